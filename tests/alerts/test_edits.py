"""Editing a named alert that is dismissed, timed or has an unavailable entity."""

import asyncio

import pytest

from ..bench.home import assert_saved
from .door import CLOSED, SENSOR, SHOWN, SWITCH, add_door, changes_of


async def test_unlisting_unavailable_closes_the_alert_that_it_opened(home, board):
    door = await add_door(home, board, states=["unavailable"])
    await door.after("off", "unavailable")
    await door.edit(states=["on"])
    assert await door.after("unavailable", "on") == [CLOSED, SHOWN]


async def test_editing_the_states_ends_a_delay_while_unavailable(home, board):
    door = await add_door(home, board, delay=60)
    await door.after("on", "unavailable")
    await door.edit(states=["off"])
    await asyncio.sleep(100)
    assert door.seen == CLOSED


async def test_another_duration_counts_from_the_opening(home, board):
    door = await add_door(home, board, duration=100)
    await door.after("on")
    await asyncio.sleep(90)
    await door.edit(duration=120)
    await asyncio.sleep(29)
    assert door.seen == SHOWN
    await asyncio.sleep(2)
    assert door.seen == CLOSED


async def test_a_kept_open_alert_keeps_its_place_for_another_entity(home, board):
    door = await add_door(home, board, keep_open=True)
    await door.after("on", "off")
    await door.light.alert(id="newer")
    home.hass.states.async_set("binary_sensor.gate", "on")
    seen = changes_of(home, SWITCH, SENSOR)
    await door.edit(entity_id="binary_sensor.gate")
    assert (seen, home.open_alerts()) == ([], ["newer", "Door"])


async def test_a_dismissal_outlasts_a_change_of_layout(home, board):
    door = await add_door(home, board)
    await door.after("on")
    await door.switch("off")
    assert_saved(await door.light.reconfigure("ncp5623", layout="separate"))
    assert home.state(SWITCH) == "off"


async def test_an_edit_on_a_clock_that_is_ahead_loses_no_alert(
    wall_clock, lasting_home, board
):
    door = await add_door(lasting_home, board, duration=3600)
    await door.after("on")
    await lasting_home.hass.async_stop()
    wall_clock.error = 8 * 3600
    await lasting_home.restart()
    await door.edit(priority=60)
    assert await door.after("on") == [CLOSED]
    wall_clock.error = 0
    await asyncio.sleep(60)
    assert door.seen == SHOWN


@pytest.mark.parametrize("edit", [{"duration": 3000}, {"duration": None}])
async def test_an_edit_does_not_reopen_an_alert_that_ran_out_during_an_outage(
    lasting_home, board, edit
):
    door = await add_door(lasting_home, board, duration=600)
    await door.after("on")
    await lasting_home.hass.async_stop()
    await asyncio.sleep(900)
    await lasting_home.restart()
    await door.after("on")
    await door.edit(**edit)
    assert await door.after("on") == [CLOSED]
