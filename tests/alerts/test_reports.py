"""Reports that change nothing, and entities that are no longer provided."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er

from ..bench.calls import recorded_calls
from ..repairs import issues
from .door import CLOSED, SHOWN, add_door


@pytest.mark.parametrize(
    ("condition", "idle", "active"),
    [({"above": 30}, ["1", "2.5", "30"], "31"), ({"states": ["c"]}, ["a", "b"], "c")],
)
async def test_a_report_that_changes_nothing_costs_next_to_nothing(
    home, board, condition, idle, active
):
    home.hass.states.async_set("sensor.meter", idle[-1])
    door = await add_door(home, board, entity_id="sensor.meter", **condition)
    await asyncio.sleep(10)
    costs = []
    for count, state in enumerate([*idle, active]):
        door.attributes = {"reports": count}
        with recorded_calls() as calls:
            assert await door.after(state) == [SHOWN if state == active else CLOSED]
        costs.append(len(calls))
    assert max(costs[:-1]) < costs[-1] / 8


async def test_an_edit_is_judged_by_the_latest_idle_report(home, board):
    home.hass.states.async_set("sensor.meter", "1")
    door = await add_door(home, board, entity_id="sensor.meter", above=30)
    await door.after("25")
    await door.edit(above=20)
    assert await door.after("26", "19") == [SHOWN, CLOSED]


async def add_door_of(home, board, provider=None, **answers):
    """Return an open alert whose entity has then stopped being provided."""
    known = er.async_get(home.hass).async_get_or_create(
        "binary_sensor", "test", "door", config_entry=provider
    )
    door = await add_door(home, board, entity_id=known.entity_id, **answers)
    await door.after("on", "unavailable")
    known.write_unavailable_state(home.hass)
    return door


@pytest.mark.parametrize("keep_open", [False, True])
async def test_an_entity_that_is_no_longer_provided_is_missing(home, board, keep_open):
    door = await add_door_of(home, board, keep_open=keep_open)
    await asyncio.sleep(299)
    assert (door.seen, issues(home)) == (SHOWN, [])
    await asyncio.sleep(2)
    assert (door.seen, len(issues(home))) == (SHOWN if keep_open else CLOSED, 1)
    assert (await door.after("on"), issues(home)) == ([SHOWN], [])


async def test_an_alert_for_unavailable_stays_open_for_it(home, board):
    door = await add_door_of(home, board, states=["unavailable"])
    await asyncio.sleep(600)
    assert (door.seen, issues(home)) == (SHOWN, [])


@pytest.mark.parametrize(
    "failing", [ConfigEntryState.SETUP_RETRY, ConfigEntryState.SETUP_ERROR]
)
async def test_the_wait_begins_once_the_entity_s_entry_has_loaded(home, board, failing):
    provider = MockConfigEntry(domain="test", state=failing)
    provider.add_to_hass(home.hass)
    door = await add_door_of(home, board, provider)
    await asyncio.sleep(3599)
    provider.mock_state(home.hass, ConfigEntryState.LOADED)
    await asyncio.sleep(299)
    assert (door.seen, issues(home)) == (SHOWN, [])
    await asyncio.sleep(2)
    assert (door.seen, len(issues(home))) == (CLOSED, 1)
    await door.after("on")
    provider.mock_state(home.hass, ConfigEntryState.NOT_LOADED)
    await asyncio.sleep(301)
    assert (door.seen, issues(home)) == (SHOWN, [])
