"""Alerts while the chip is silent, stuck or not there at all."""

import asyncio

import pytest

from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.exceptions import HomeAssistantError

from ..bench.chips import DARK
from ..bench.clock import now
from ..colours import BLUE, GREEN, RED

SENSOR = "sensor.ncp5623_alert"


async def test_alerts_change_while_the_chip_is_silent(home, board):
    light, chip = await board.add(home)
    await light.alert(id="washer", rgb_color=GREEN)
    chip.connected = False
    await light.alert(id="leak", priority=10, rgb_color=RED)
    await light.clear_alert(id="washer")
    assert (light.state.state, home.state(SENSOR)) == ("unavailable", "leak")
    chip.connected = True
    await asyncio.sleep(5)
    assert (light.state.state, chip.output) == ("off", (30, 0, 0))


async def test_an_alert_outlasts_a_failure_on_every_wiring(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on()
    lit = chip.output
    await light.off()
    board.device_of(wiring).failure = 5
    await light.alert()
    board.device_of(wiring).failure = None
    await asyncio.sleep(5)
    assert chip.output == lit


async def test_a_failed_light_action_takes_no_alert_with_it(home, board):
    light, chip = await board.add(home)
    chip.connected = False
    failed, raised = await asyncio.gather(
        light.on(rgb_color=BLUE), light.alert(rgb_color=RED), return_exceptions=True
    )
    assert (type(failed), raised) == (HomeAssistantError, None)
    chip.connected = True
    await asyncio.sleep(5)
    assert (light.state.state, chip.output) == ("off", (30, 0, 0))


async def test_a_stuck_bus_holds_an_alert_up_for_5_s_at_most(home, board):
    light, chip = await board.add(home)
    board.i2c.seconds_per_transfer = 20
    start = now()
    await light.alert(id="first")
    await light.alert(id="second", rgb_color=RED)
    assert now() - start < 5
    board.i2c.seconds_per_transfer = 0
    await asyncio.sleep(25)
    assert chip.output == (30, 0, 0)


async def test_the_button_and_the_number_work_while_the_chip_is_silent(home, board):
    light, chip = await board.add(home)
    await light.alert()
    chip.connected = False
    await asyncio.sleep(31)
    await home.press("button.ncp5623_clear_alerts")
    await light.alert(id="washer")
    number = "number.ncp5623_alert_brightness"
    await home.act("number.set_value", entity_id=number, value=0)
    chip.connected = True
    await asyncio.sleep(5)
    assert (home.open_alerts(), chip.output) == (["washer"], DARK)


@pytest.mark.parametrize("by", ["reload", "restart"])
async def test_alerts_change_while_the_chip_is_absent_from_the_start(
    lasting_home, board, by
):
    home = lasting_home
    light, chip = await board.add(home)
    await light.alert(id="washer", rgb_color=GREEN)
    chip.connected = False
    if by == "reload":
        await light.reload()
    else:
        await home.hass.async_stop()
        await home.restart()
        await asyncio.sleep(1)
    assert light.entry.state is ConfigEntryState.LOADED
    assert home.state(SENSOR) == "washer"

    await light.alert(id="leak", rgb_color=RED)
    await light.alert(id="brief", duration=30)
    await light.clear_alert(id="washer")
    assert home.open_alerts() == ["brief", "leak"]
    await asyncio.sleep(60)
    assert (home.state(SENSOR), home.open_alerts()) == ("leak", ["leak"])
    chip.connected = True
    await asyncio.sleep(100)
    assert (chip.output, home.state(SENSOR)) == ((30, 0, 0), "leak")
    assert "restored" not in home.hass.states.get(SENSOR).attributes


async def test_an_alert_raised_during_a_reload_is_kept(home, board):
    light, chip = await board.add(home)
    board.i2c.seconds_per_transfer = 0.01
    reload = asyncio.create_task(light.reload())
    raised = 0
    while not reload.done() and raised < 32:
        raised += 1
        await light.alert(id=raised, rgb_color=RED)
        await asyncio.sleep(0)
    await reload
    await asyncio.sleep(1)
    assert (len(home.open_alerts()), chip.output) == (raised, (30, 0, 0))


@pytest.mark.parametrize("retrying", [False, True])
async def test_a_disabled_entry_rests_and_then_catches_up(home, board, retrying):
    light, chip = await board.add(home)
    entries = home.hass.config_entries
    await light.name_alert(name="Door", entity_id="binary_sensor.door")
    await light.alert(id="leak", priority=90, rgb_color=RED)
    if retrying:
        chip.connected = False
        await light.reload()
    await entries.async_set_disabled_by(light.entry_id, ConfigEntryDisabler.USER)
    await light.alert(id="unheard")
    home.hass.states.async_set("binary_sensor.door", "on")
    await asyncio.sleep(1)
    assert home.state(SENSOR) in (None, "unavailable")
    chip.connected = True
    await entries.async_set_disabled_by(light.entry_id, None)
    assert (home.open_alerts(), chip.output) == (["leak", "Door"], (30, 0, 0))
