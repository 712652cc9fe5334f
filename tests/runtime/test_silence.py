"""A chip that is silent for a moment, as beside a motor or a relay."""

import asyncio
import errno

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError

from ..bench.chips import DARK
from ..bench.clock import mark, now
from ..bench.eye import settled
from ..colours import BLUE, RED
from .test_faults import logged


def silence(device, seconds):
    device.failure = errno.EREMOTEIO
    asyncio.get_running_loop().call_later(seconds, setattr, device, "failure", None)


@pytest.mark.parametrize("seconds", [0.01, 0.1, 0.25])
async def test_a_command_lands_late(home, board, wiring, seconds, caplog):
    light, chip = await board.add(home, wiring)
    dark = chip.output
    await light.on()
    changes, start = async_capture_events(home.hass, EVENT_STATE_CHANGED), now()
    caplog.clear()
    silence(board.device_of(wiring), seconds)
    await light.off()
    assert (chip.output, logged(caplog)) == (dark, [])
    assert seconds <= now() - start < seconds + 0.05
    assert [change.data["new_state"].state for change in changes] == ["off"]


async def test_only_the_newest_command_lands(home, board):
    light, chip = await board.add(home)
    start = await mark()
    silence(board.i2c, 0.2)
    first = asyncio.create_task(light.on(rgb_color=BLUE))
    await asyncio.sleep(0.1)
    await asyncio.gather(first, light.on(rgb_color=RED))
    assert [output for _, output in chip.changes(start)] == [(30, 0, 0)]


@pytest.mark.parametrize("after", [0, 0.1, 0.3, 1, 1.9, 3.9])
@pytest.mark.parametrize("engine", ["auto", "chip", "software"])
async def test_a_fade_goes_on(home, board, engine, after, caplog):
    light, chip = await board.add(home, options={"fade_engine": engine})
    caplog.clear()
    start = await mark()
    asyncio.get_running_loop().call_later(after, silence, board.i2c, 0.2)
    await asyncio.sleep(0.001)
    await light.on(rgb_color=RED, transition=4)
    await asyncio.sleep(6)
    changes = settled(chip.changes(start))
    reds = [red for _, (red, _, _) in changes]
    assert (reds == sorted(reds), reds[-1], logged(caplog)) == (True, 30, [])
    assert changes[-1].time - start == pytest.approx(4, rel=0.15)


async def test_a_neighbour_does_not_wait(home, board):
    light, chip = await board.add(home)
    other = board.wire_ncp5623(0x39)
    neighbour = await home.add("ncp5623", address="0x39")
    chip.connected = False
    waiting = asyncio.create_task(light.on(rgb_color=RED))
    start = await mark()
    await neighbour.on(rgb_color=RED)
    assert (other.output, now() - start < 0.005) == ((30, 0, 0), True)
    chip.connected = True
    await waiting
    assert chip.output == (30, 0, 0)


async def test_a_chip_that_is_gone_fails_within_a_second(home, board, wiring):
    light, _ = await board.add(home, wiring)
    board.device_of(wiring).failure, start = errno.EREMOTEIO, now()
    with pytest.raises(HomeAssistantError):
        await light.on()
    assert (light.state.state, 0.25 < now() - start < 1) == ("unavailable", True)


async def test_each_silence_is_timed_afresh(home, board):
    light, chip = await board.add(home)
    for command, output in [(light.on, (30, 0, 0)), (light.off, DARK)] * 3:
        silence(board.i2c, 0.25)
        await command(**{"rgb_color": RED} if any(output) else {})
        assert chip.output == output


async def test_a_reload_in_a_silence_loses_no_command(home, board):
    light, chip = await board.add(home)
    silence(board.i2c, 0.25)
    command = asyncio.create_task(light.on(rgb_color=RED))
    await asyncio.sleep(0.05)
    await asyncio.gather(light.reload(), command)
    assert (light.entry.state, chip.output) == (ConfigEntryState.LOADED, (30, 0, 0))


async def test_a_chip_that_was_unavailable_gets_time_to_go_dark(home, board):
    light, chip = await board.add(home)
    await light.on()
    board.i2c.failure = errno.EREMOTEIO
    await asyncio.sleep(31)
    assert light.state.state == "unavailable"
    silence(board.i2c, 0.05)
    await light.set_disabled(disabled=True)
    assert chip.output == DARK


@pytest.mark.parametrize("ending", ["disable", "remove", "stop"])
async def test_the_last_write_waits_too(lasting_home, board, ending):
    light, chip = await board.add(lasting_home, options={"shutdown": "off"})
    await light.on()
    silence(board.i2c, 0.25)
    if ending == "disable":
        await light.set_disabled(disabled=True)
    elif ending == "remove":
        await lasting_home.hass.config_entries.async_remove(light.entry_id)
        await asyncio.sleep(15)
    else:
        await lasting_home.hass.async_stop()
    assert chip.output == DARK
