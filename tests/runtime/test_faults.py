"""Lost frames, silent chips, power cuts and devices that come and go."""

import asyncio
import errno
import logging

import pytest

from homeassistant.exceptions import HomeAssistantError

from ..bench.clock import mark
from ..bench.devices import Glitch
from ..bench.eye import settled
from ..bench.optics import luminance
from ..colours import AMBER, BLUE, RED
from ..conftest import WIRINGS

ERRNOS = [errno.EREMOTEIO, errno.ETIMEDOUT, errno.EAGAIN, errno.EBUSY, errno.EPROTO]


def logged(caplog):
    """Return the level and text of the integration's log lines above DEBUG."""
    return [
        (record.levelno, record.getMessage())
        for record in caplog.records
        if record.name.startswith("custom_components")
        and record.levelno > logging.DEBUG
    ]


@pytest.mark.parametrize("arrives", [False, True])
@pytest.mark.parametrize("transition", [0, 0.96])
async def test_one_lost_transfer_anywhere_goes_unseen(
    home, board, wiring, arrives, transition, caplog
):
    light, chip = await board.add(home, wiring)
    device = board.device_of(wiring)
    await light.on(rgb_color=AMBER)
    lit = chip.output
    await light.off()
    dark = chip.output
    assert lit != dark
    caplog.clear()
    for position in range(18):
        for switch, expected in ((light.on, lit), (light.off, dark)):
            glitch = Glitch(ERRNOS[position % len(ERRNOS)], arrives)
            device.glitches.extend([*[None] * position, glitch])
            start = await mark()
            await switch(transition=transition)
            await asyncio.sleep(1.4)
            assert chip.output == expected
            seen = [output for _, output in chip.changes(start)]
            # An NCP5623 may dip between the bytes of one frame.
            if wiring != "ncp5623":
                assert seen == sorted(seen, reverse=expected == dark)
            device.glitches.clear()
    assert logged(caplog) == []


@pytest.mark.parametrize("arrives", [False, True])
@pytest.mark.parametrize("every", [2, 3, 4, 6])
@pytest.mark.parametrize(
    ("wiring", "options"),
    [
        *(
            ("ncp5623", {"fade_engine": engine})
            for engine in ("auto", "chip", "software")
        ),
        *((wiring, None) for wiring in WIRINGS[1:]),
    ],
)
async def test_any_number_of_lost_frames_go_unseen_if_the_chip_answers_between(
    home, board, wiring, options, every, arrives, caplog
):
    light, chip = await board.add(home, wiring, options)
    dark = chip.output
    await light.on(rgb_color=AMBER)
    lit = chip.output
    assert lit != dark
    caplog.clear()
    losses = [*[None] * (every - 1), Glitch(errno.EREMOTEIO, arrives)]
    board.device_of(wiring).glitches.extend(losses * 5000)
    for switch, expected in ((light.off, dark), (light.on, lit)):
        start = await mark()
        await switch(transition=2)
        await asyncio.sleep(3)
        seen = [output for _, output in settled(chip.changes(start))]
        key = luminance if wiring == "ncp5623" else None
        assert seen == sorted(seen, key=key, reverse=expected == dark)
        assert chip.output == expected
    assert logged(caplog) == []


async def test_a_pwm_channel_starts_although_every_second_write_is_lost(home, board):
    board.pwm.glitches.extend([Glitch(errno.EIO), None] * 100)
    light, chip = await board.add(home, "ncp500x_pwm")
    assert (light.state.state, chip.output) == ("off", 0)


async def test_a_ramp_whose_start_byte_fails_slowly_starts_over_from_a_known_step(
    home, board
):
    light, chip = await board.add(home, options={"fade_engine": "chip"})
    board.i2c.seconds_per_transfer = 0.3
    lost = Glitch(errno.ETIMEDOUT, arrives=True)
    board.i2c.glitches.extend([lost, *[None] * 7, lost])
    start = await mark()
    action = asyncio.create_task(light.on(rgb_color=RED, transition=0.24))
    await asyncio.sleep(2.65)
    board.i2c.seconds_per_transfer = 0
    await action
    await asyncio.sleep(1)
    dimming_commands = [byte for byte in chip.bytes_since(start) if byte >= 0xE0]
    assert dimming_commands == [0xE0, 0xE1, 0xE0, 0xE1, 0xE0]
    assert chip.output == (30, 0, 0)


@pytest.mark.parametrize("code", [errno.EIO, errno.EACCES, errno.EPROTO])
async def test_a_silent_chip_is_reported_once_and_comes_back(
    home, board, wiring, code, caplog
):
    light, chip = await board.add(home, wiring)
    device = board.device_of(wiring)
    await light.on(brightness=100)
    lit = chip.output
    caplog.clear()
    device.failure = code
    with pytest.raises(HomeAssistantError, match=device.path) as failure:
        await light.off()
    assert failure.value.translation_domain == "ncp_led"
    await asyncio.sleep(100)
    assert light.state.state == "unavailable"
    assert [level for level, _ in logged(caplog)] == [logging.WARNING]
    assert device.path in logged(caplog)[0][1]

    chip.cut_power()
    device.failure = None
    await asyncio.sleep(5)
    assert (light.state.state, chip.output) == ("on", lit)
    assert [level for level, _ in logged(caplog)] == [logging.WARNING, logging.INFO]


async def test_a_failed_action_changes_nothing_and_spares_the_neighbour(home, board):
    light, chip = await board.add(home)
    neighbour_chip = board.wire_ncp5623(0x39)
    neighbour = await home.add("ncp5623", address="0x39")
    await light.on(rgb_color=BLUE)
    chip.connected = False
    with pytest.raises(HomeAssistantError, match="address 0x38 on /dev/i2c-1"):
        await light.on(rgb_color=RED)
    await neighbour.on(rgb_color=RED)
    assert (neighbour.state.state, neighbour_chip.output) == ("on", (30, 0, 0))
    chip.connected = True
    await asyncio.sleep(5)
    assert (light.state.attributes["rgb_color"], chip.output) == (BLUE, (0, 0, 30))


@pytest.mark.parametrize("engine", ["auto", "chip", "software"])
async def test_a_fault_in_a_fade_ends_on_its_target(home, board, engine):
    light, chip = await board.add(home, options={"fade_engine": engine})
    await light.on(rgb_color=RED, transition=2)
    await asyncio.sleep(1)
    chip.connected = False
    chip.cut_power()
    await asyncio.sleep(3)
    assert light.state.state == "unavailable"
    chip.connected = True
    await asyncio.sleep(5)
    assert (light.state.state, chip.output) == ("on", (30, 0, 0))


@pytest.mark.parametrize("wiring", ["ncp5623", "ncp500x_remote"])
async def test_an_unnoticed_power_cut_heals(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on(rgb_color=AMBER, brightness=200)
    lit = chip.output
    chip.cut_power()
    assert chip.output != lit
    await asyncio.sleep(31)
    assert chip.output == lit


async def test_a_ramp_after_an_unnoticed_power_cut_starts_from_a_known_step(
    home, board
):
    light, chip = await board.add(home, options={"fade_engine": "chip"})
    await light.on(rgb_color=RED)
    chip.cut_power()
    await light.on(brightness=60, transition=2)
    await asyncio.sleep(0.1)
    assert chip.output == (15, 0, 0)


async def test_a_device_that_vanishes_and_returns_under_another_number(
    home, board, wiring
):
    light, chip = await board.add(home, wiring)
    await light.on(brightness=100)
    lit, device = chip.output, board.unplug(board.device_of(wiring))
    chip.cut_power()
    await asyncio.sleep(31)
    assert light.state.state == "unavailable"
    board.plug(device, 7)
    await asyncio.sleep(5)
    assert (light.state.state, chip.output) == ("on", lit)


async def test_a_replug_between_two_commands_goes_unseen(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on()
    lit = chip.output
    await light.off()
    board.plug(board.unplug(board.device_of(wiring)), 7)
    await light.on()
    assert chip.output == lit


async def test_a_chip_that_is_absent_at_start_up_is_retried(
    lasting_home, board, wiring
):
    light, chip = await board.add(lasting_home, wiring)
    await light.on(brightness=100)
    lit = chip.output
    await lasting_home.hass.async_stop()
    device = board.unplug(board.device_of(wiring))
    chip.cut_power()
    await lasting_home.restart()
    await asyncio.sleep(1)
    assert light.state.state == "unavailable"
    board.plug(device, 5)
    await asyncio.sleep(5)
    assert (light.state.state, chip.output) == ("on", lit)


async def test_a_bug_in_a_library_is_logged_and_survived(home, board, caplog):
    light, chip = await board.add(home)
    chip.write, write = None, chip.write
    with pytest.raises(HomeAssistantError, match="TypeError"):
        await light.on(rgb_color=RED)
    assert "Unexpected error" in caplog.text
    caplog.clear()
    chip.write = write
    await asyncio.sleep(3)
    await light.on(rgb_color=RED)
    assert chip.output == (30, 0, 0)


async def test_a_chip_left_on_an_old_alert_is_taken_over_within_its_limits(home, board):
    light, chip = await board.add(home, options={"max_total_ma": 10})
    await light.on(rgb_color=RED)
    resting = chip.output
    await light.alert(rgb_color=BLUE)
    board.i2c.failure = errno.EIO
    await light.clear_alert()
    await light.reload()
    board.i2c.failure = None
    await asyncio.sleep(10)
    assert not board.broken_rules
    assert chip.output == resting
