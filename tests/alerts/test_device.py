"""What a named alert's device page offers: Disable, Delete and an area."""

import asyncio

import pytest

from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util

from ..bench.chips import DARK
from ..colours import BLUE
from ..repairs import issues
from .door import CLOSED, SHOWN, SWITCH, add_door

RED_LIT, BLUE_LIT = (30, 0, 0), (0, 0, 30)


async def enable(door, *, enabled):
    await door.light.enable_device("Door", enabled=enabled)
    await asyncio.sleep(0.1)


@pytest.mark.parametrize("interruption", ["restart", "disabling"])
async def test_a_paused_alert_gives_way_until_it_is_enabled(
    lasting_home, board, interruption
):
    door = await add_door(lasting_home, board, keep_open=True)
    await door.light.alert(id="post", priority=1, rgb_color=BLUE)
    assert await door.after("on") == [SHOWN]
    await enable(door, enabled=False)
    assert door.chip.output == BLUE_LIT
    await door.interrupt(interruption)
    await door.after("off", "on")
    assert (door.chip.output, lasting_home.open_alerts()) == (BLUE_LIT, ["post"])
    await enable(door, enabled=True)
    assert door.chip.output == RED_LIT
    await asyncio.sleep(31)
    assert door.seen == SHOWN


@pytest.mark.parametrize("fields", [{}, {"rgb_color": BLUE}])
async def test_the_action_skips_a_paused_alert_even_on_a_full_light(
    home, board, fields
):
    door = await add_door(home, board)
    await enable(door, enabled=False)
    await door.light.alert(id="Door", **fields)
    assert door.chip.output == DARK
    for number in range(32):
        await door.light.alert(id=str(number))
    await door.light.alert(id="Door", **fields)
    assert "Door" not in home.open_alerts()


async def test_an_event_during_a_pause_is_not_shown_later(home, board):
    door = await add_door(home, board, entity_id="button.bell")
    await door.after("unknown")
    await enable(door, enabled=False)
    await door.after(dt_util.utcnow().isoformat())
    await enable(door, enabled=True)
    await asyncio.sleep(31)
    assert door.seen == CLOSED
    assert await door.after(dt_util.utcnow().isoformat()) == [SHOWN]


async def test_a_paused_alert_has_no_repair_issue(home, board):
    entities = er.async_get(home.hass)
    known = entities.async_get_or_create("binary_sensor", "test", "door")
    door = await add_door(home, board, entity_id=known.entity_id)
    entities.async_remove(known.entity_id)
    await asyncio.sleep(301)
    assert len(issues(home)) == 1
    await enable(door, enabled=False)
    assert issues(home) == []
    await enable(door, enabled=True)
    assert len(issues(home)) == 1
    await asyncio.sleep(31)


async def test_disabling_only_the_switch_pauses_nothing(home, board):
    door = await add_door(home, board)
    er.async_get(home.hass).async_update_entity(
        SWITCH, disabled_by=er.RegistryEntryDisabler.USER
    )
    assert await door.after("on") == [(RED_LIT, None)]


@pytest.mark.parametrize("paused", [False, True])
async def test_delete_closes_the_alert_and_frees_its_name(home, board, paused):
    door = await add_door(home, board)
    await door.after("on")
    await enable(door, enabled=not paused)
    await door.light.delete_device("Door")
    assert await door.after("off", "on") == [(DARK, None)] * 2
    await door.light.name_alert(name="Door", entity_id=door.entity_id)
    assert home.state(SWITCH) == "on"
