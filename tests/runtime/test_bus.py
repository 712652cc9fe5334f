"""Sharing a bus, and what commands cost on it."""

import asyncio
import time

import pytest

from homeassistant.exceptions import HomeAssistantError

from ..bench.clock import mark, now
from ..bench.home import bus_threads
from ..colours import AMBER, BLUE, RED


async def test_chips_on_one_bus_share_one_thread_until_the_last_unloads(home, board):
    first, _ = await board.add(home)
    board.wire_ncp5623(0x39)
    second = await home.add("ncp5623", address="0x39")
    assert len(bus_threads()) == 1
    for light, left in ((first, 1), (second, 0)):
        await home.hass.config_entries.async_unload(light.entry_id)
        await home.hass.async_block_till_done()
        assert (len(bus_threads()), len(board.handles)) == (left, left)


async def test_only_the_newest_of_many_commands_is_written(home, board):
    light, chip = await board.add(home)
    board.i2c.seconds_per_transfer = 0.002
    start = await mark()
    await asyncio.gather(
        *(light.on(rgb_color=RED, brightness=n) for n in range(1, 256))
    )
    assert chip.output == (30, 0, 0)
    assert light.state.attributes["brightness"] == 255
    assert len(chip.bytes_since(start)) <= 8


async def test_a_plain_command_costs_four_bytes_and_a_repeat_none(home, board):
    light, chip = await board.add(home)
    for data in ({"rgb_color": AMBER}, {"brightness": 7}, {"brightness": 0}):
        start = await mark()
        await light.on(**data)
        assert 1 <= len(chip.bytes_since(start)) <= 4
        start = await mark()
        await light.on(**data)
        assert chip.bytes_since(start) == []


async def test_an_idle_chip_is_only_rewritten_and_invisibly(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on(brightness=100)
    device, start = board.device_of(wiring), await mark()
    transfers = device.transfers
    await asyncio.sleep(28)
    assert device.transfers == transfers
    await asyncio.sleep(300)
    # The rewrite reads a PWM channel back, and finds nothing to write.
    assert (device.transfers > transfers) == (wiring != "ncp500x_pwm")
    assert chip.changes(start) == []


async def test_a_stuck_bus_fails_in_time_and_holds_up_no_other(home, board):
    stuck, stuck_chip = await board.add(home)
    chip = board.wire_ncp5623(bus=board.another_bus(3))
    other = await home.add("ncp5623", bus="/dev/i2c-3")
    await stuck.on(rgb_color=BLUE)
    board.i2c.seconds_per_transfer = 60
    start = now()
    attempts = [asyncio.create_task(stuck.on(rgb_color=RED)) for _ in range(3)]
    await other.on(rgb_color=RED)
    assert (chip.output, now() - start < 0.1) == ((30, 0, 0), True)
    for attempt in attempts:
        with pytest.raises(HomeAssistantError, match=r"stuck.*0x38 on /dev/i2c-1"):
            await attempt
    assert now() - start < 5
    assert stuck.state.state == "unavailable"

    await asyncio.sleep(40)
    assert len(bus_threads()) == 2
    board.i2c.seconds_per_transfer = 0
    await asyncio.sleep(25)
    assert (stuck.state.state, stuck_chip.output) == ("on", (0, 0, 30))


@pytest.mark.parametrize("stalls", [[5], [4.49], [60], [3, 3, 3, 3]])
async def test_a_stalled_event_loop_is_not_a_stuck_bus(home, board, stalls):
    light, chip = await board.add(home)
    board.i2c.seconds_per_transfer = 0.01
    commands = asyncio.gather(light.on(rgb_color=RED), light.on(rgb_color=BLUE))
    await asyncio.sleep(0.005)
    for seconds in stalls:
        time.sleep(seconds)  # noqa: ASYNC251
        await asyncio.sleep(0)
    await commands
    assert (light.state.state, chip.output) == ("on", (0, 0, 30))


async def test_a_stalled_event_loop_does_not_fail_a_set_up(home, board):
    light, _ = await board.add(home)
    await home.hass.config_entries.async_unload(light.entry_id)
    await home.hass.async_block_till_done()
    board.i2c.seconds_per_transfer = 0.01
    setting_up = asyncio.create_task(light.reload())
    await asyncio.sleep(0.005)
    time.sleep(5)  # noqa: ASYNC251
    await setting_up
    assert light.state.state == "off"


async def test_a_stuck_bus_fails_in_time_on_a_busy_host(home, board):
    light, _ = await board.add(home)
    board.i2c.seconds_per_transfer = 20
    start, action = now(), asyncio.create_task(light.on())
    while not action.done():
        time.sleep(0.06)  # noqa: ASYNC251
        await asyncio.sleep(0)
    assert ("stuck" in str(action.exception()), now() - start < 5) == (True, True)
    board.i2c.seconds_per_transfer = 0
    await asyncio.sleep(20)


async def test_a_reload_on_a_stuck_bus_starts_no_second_thread(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=BLUE)
    board.i2c.seconds_per_transfer = 100
    await light.reload()
    await asyncio.sleep(60)
    assert light.state.state == "unavailable"
    assert len(bus_threads()) == 1
    board.i2c.seconds_per_transfer = 0
    await asyncio.sleep(150)
    assert (light.state.state, chip.output) == ("on", (0, 0, 30))


async def test_a_cancelled_action_still_reaches_the_chip(home, board):
    light, chip = await board.add(home)
    board.i2c.seconds_per_transfer = 0.1
    action = asyncio.create_task(light.on(rgb_color=RED))
    await asyncio.sleep(0.05)
    action.cancel()
    await asyncio.sleep(1)
    assert (light.state.state, chip.output) == ("on", (30, 0, 0))


async def test_a_command_during_an_unload_is_refused(home, board):
    light, _ = await board.add(home)
    entity = home.hass.data["light"].get_entity(light.entity_id)
    await home.hass.config_entries.async_unload(light.entry_id)
    with pytest.raises(HomeAssistantError, match="being reloaded"):
        await entity.async_turn_on()
