"""A change in one system call, and the cases that go byte by byte."""

import asyncio
import errno
from itertools import pairwise, product
import logging
import random

import pytest

from ..bench.clock import mark
from ..bench.devices import Glitch
from ..colours import AMBER, BLUE, RED, WHITE
from custom_components.ncp_led.diagnostics import async_get_config_entry_diagnostics
from custom_components.ncp_led.driver.chips.ncp5623_driver import Ncp5623Driver
from custom_components.ncp_led.driver.errors import HardwareError
from custom_components.ncp_led.driver.simulations import SimulatedI2c

LOST = Glitch(errno.EREMOTEIO)
AT_ONCE = ("one system call", "the adapter and the chip both take it")
PACE_LINE = "The write pace of the NCP5623 at address 0x38 on /dev/i2c-1 is now "


@pytest.fixture
def driver_log(caplog):
    """Return a function that lists the chip drivers' log lines, all at DEBUG."""
    name = "custom_components.ncp_led.driver.chips"
    caplog.set_level(logging.DEBUG, name)

    def lines():
        records = [record for record in caplog.records if record.name.startswith(name)]
        assert {record.levelno for record in records} <= {logging.DEBUG}
        return [record.getMessage() for record in records]

    return lines


async def pace_of(light):
    """Return how the light's changes are sent and why, from its diagnostics."""
    report = await async_get_config_entry_diagnostics(light.home.hass, light.entry)
    return tuple(report["chip"]["pace"].values())


async def change_colour(light, times):
    for turn in range(times):
        await light.on(rgb_color=(AMBER, BLUE)[turn % 2], brightness=200 - turn % 50)


def sizes(bus):
    """Return the set of byte counts of the bus's recorded system calls."""
    return {len(data) for _, data in bus.calls}


def byte_by_byte(bus, chip, since):
    """Return whether several bytes arrived, each in its own call and after a pause."""
    times = [when for when, _ in chip.received if when >= since]
    paused = all(after - before >= 150e-6 for before, after in pairwise(times))
    return len(times) > 1 and paused and sizes(bus) == {1}


@pytest.mark.parametrize("engine", ["auto", "chip", "software"])
async def test_each_command_and_each_frame_is_one_system_call(home, board, engine):
    light, chip = await board.add(home, options={"fade_engine": engine})
    for data in ({"rgb_color": AMBER}, {"brightness": 7}, {"brightness": 0}):
        board.i2c.calls.clear()
        start = await mark()
        await light.on(**data)
        assert [data for _, data in board.i2c.calls] == [bytes(chip.bytes_since(start))]
    start = await mark()
    await light.on(rgb_color=WHITE, brightness=255, transition=2)
    await asyncio.sleep(3)
    times = [when for when, _ in chip.received if when >= start]
    assert len(times) > len({*times}) > 1
    assert not [b - a for a, b in pairwise(times) if 0 < b - a < 0.001]
    assert await pace_of(light) == AT_ONCE


async def test_the_rewrite_goes_byte_by_byte(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=AMBER)
    board.i2c.calls.clear()
    start = await mark()
    await asyncio.sleep(31)
    assert byte_by_byte(board.i2c, chip, start)


async def test_a_command_that_meets_the_rewrite_is_still_one_call(home, board):
    light, chip = await board.add(home)
    board.i2c.seconds_per_transfer = 0.01
    first = asyncio.create_task(light.on(rgb_color=RED))
    await asyncio.sleep(0.005)
    await light.entry.runtime_data.link.coordinator.async_refresh()
    board.i2c.calls.clear()
    await asyncio.gather(first, light.on(rgb_color=BLUE))
    assert (len(board.i2c.calls), chip.output) == (1, (0, 0, 30))


@pytest.mark.parametrize("arrives", [False, True])
@pytest.mark.parametrize("transition", [0, 1])
async def test_whichever_byte_is_lost_the_retry_pauses_and_keeps_the_limits(
    home, board, transition, arrives
):
    options = {"max_total_ma": 30, "fade_engine": "chip"}
    light, chip = await board.add(home, options=options)
    looks = [(BLUE, 255), ((255, 200, 120), 200), (WHITE, 9), (WHITE, 255), (RED, 0)]
    cut = 0
    for first, last, position in product(looks, looks, range(10)):
        await light.on(rgb_color=last[0], brightness=last[1])
        landing = chip.output
        await light.on(rgb_color=first[0], brightness=first[1])
        board.i2c.glitches.extend([*[None] * position, LOST._replace(arrives=arrives)])
        board.i2c.calls.clear()
        start = await mark()
        await light.on(rgb_color=last[0], brightness=last[1], transition=transition)
        if board.i2c.calls and position < len(board.i2c.calls.popleft().value):
            cut += 1
            assert byte_by_byte(board.i2c, chip, start + 1e-6)
        board.i2c.glitches.clear()
        await asyncio.sleep(1.5 * transition)
        assert (chip.output, board.broken_rules) == (landing, [])
    assert cut > 50


async def test_an_adapter_that_does_only_smbus_is_written_byte_by_byte(home, board):
    board.i2c.smbus_only = True
    light, chip = await board.add(home)
    board.i2c.calls.clear()
    start = await mark()
    await light.on(rgb_color=RED)
    assert (byte_by_byte(board.i2c, chip, start), chip.output) == (True, (30, 0, 0))
    assert await pace_of(light) == (
        "byte by byte",
        "the adapter takes only one at a time",
    )
    assert light.entry.runtime_data.link.driver.error_count == 0


async def test_a_chip_that_needs_a_pause_gets_it_and_is_tried_again_daily(home, board):
    chip = board.wire_ncp5623(pause=150e-6)
    light = await home.add("ncp5623")
    driver = light.entry.runtime_data.link.driver
    await change_colour(light, 20)
    await light.reload()
    await light.on(rgb_color=RED, brightness=255)
    assert (driver.error_count, chip.output) == (5, (30, 0, 0))
    assert "without a pause" in (await pace_of(light))[1]

    await asyncio.sleep(24 * 3600)
    await change_colour(light, 20)
    assert driver.error_count == 6

    chip.pause = 0
    await asyncio.sleep(24 * 3600)
    await change_colour(light, 20)
    board.i2c.glitches.extend([None, LOST])
    await change_colour(light, 1)
    assert (driver.error_count, await pace_of(light)) == (7, AT_ONCE)


@pytest.mark.parametrize(
    "noise", [[None, LOST, *[None] * 30], [None, LOST], [None, None, LOST]]
)
async def test_a_noisy_wire_is_not_blamed_on_the_chip(home, board, noise):
    light, _ = await board.add(home)
    board.i2c.glitches.extend(noise * 1000)
    await change_colour(light, 100)
    assert light.entry.runtime_data.link.driver.error_count > 10
    assert await pace_of(light) == AT_ONCE


@pytest.mark.parametrize("share", [0.02, 0.05])
async def test_random_noise_under_an_effect_is_not_blamed_on_the_chip(
    home, board, share
):
    light, _ = await board.add(home)
    dice = random.Random(1)
    board.i2c.glitches.extend(
        LOST if dice.random() < share else None for _ in range(9000)
    )
    await light.on(effect="breathe")
    await asyncio.sleep(90)
    assert light.entry.runtime_data.link.driver.error_count > 100
    assert await pace_of(light) == AT_ONCE


async def test_a_lost_first_byte_does_not_show_that_the_chip_needs_a_pause(home, board):
    light, _ = await board.add(home)
    for brightness in range(100, 200, 10):
        board.i2c.glitches.append(LOST)
        await light.on(brightness=brightness)
    assert light.entry.runtime_data.link.driver.error_count == 10
    assert await pace_of(light) == AT_ONCE


async def test_an_adapter_that_refuses_plain_writes_is_not_asked_again(home, board):
    light, _ = await board.add(home)
    board.i2c.glitches.append(Glitch(errno.EOPNOTSUPP))
    await change_colour(light, 3)
    assert "the adapter takes only one" in (await pace_of(light))[1]


async def test_a_chip_that_keeps_being_unplugged_is_not_taken_to_need_a_pause(
    home, board
):
    light, chip = await board.add(home)
    for _ in range(8):
        await light.on(effect="breathe")
        for chip.connected in (False, True):
            await asyncio.sleep(3)
    assert light.entry.runtime_data.link.driver.error_count >= 8
    assert await pace_of(light) == AT_ONCE


async def test_the_start_and_the_end_of_a_chip_s_pause_are_each_logged_once(
    home, board, driver_log
):
    paused = PACE_LINE + (
        "byte by byte, because the chip kept losing frames without a pause"
    )
    resumed = PACE_LINE + (
        "one system call, because the chip's day of being written byte by byte is over"
    )
    chip = board.wire_ncp5623(pause=150e-6)
    light = await home.add("ncp5623")
    await change_colour(light, 20)
    assert driver_log() == [paused]

    await asyncio.sleep(24 * 3600 + 31)
    assert driver_log() == [paused, resumed]
    await change_colour(light, 20)
    assert driver_log() == [paused, resumed, paused]

    chip.pause = 0
    await asyncio.sleep(24 * 3600 + 31)
    await change_colour(light, 20)
    assert driver_log() == [paused, resumed, paused, resumed]


@pytest.mark.parametrize("from_the_start", [True, False])
async def test_an_adapter_that_takes_only_single_bytes_is_logged_once(
    home, board, driver_log, from_the_start
):
    board.i2c.smbus_only = from_the_start
    light, _ = await board.add(home)
    board.i2c.smbus_only = True
    await change_colour(light, 5)
    await light.reload()
    await change_colour(light, 5)
    assert driver_log() == [
        PACE_LINE + "byte by byte, because the adapter takes only one at a time"
    ]


async def test_frames_retries_and_rewrites_log_no_change_of_pace(
    home, board, driver_log
):
    light, chip = await board.add(home)
    board.i2c.glitches.extend([None, LOST])
    await light.on(effect="breathe")
    await asyncio.sleep(10)
    await light.on(effect="off")
    await asyncio.sleep(31)
    assert len(chip.received) > 100
    assert light.entry.runtime_data.link.driver.error_count == 1
    assert driver_log() == []


def test_a_bus_that_never_opened_logs_no_change_of_pace(driver_log):
    port = SimulatedI2c(print, answers=lambda: False)
    port.takes_bursts = False
    with pytest.raises(HardwareError):
        Ncp5623Driver(port).switch_off()
    assert driver_log() == []


def test_the_simulator_stops_at_the_first_failure():
    received = []
    port = SimulatedI2c(received.append, lambda: len(received) < 2)
    assert (port.send_burst(b"\x40\x60\x80"), received) == (2, [0x40, 0x60])
    with pytest.raises(HardwareError, match="no_answer"):
        port.send_burst(b"\x80\x20")
