"""Alerts that feed themselves, and entities that only look as if they did."""

import asyncio

import pytest

from homeassistant.core import Context, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.setup import async_setup_component

from ..repairs import issues
from .door import (
    CLOSED,
    DOOR,
    SENSOR,
    SHOWN,
    SWITCH,
    add_door,
    changes_of,
    store_unchecked,
)


async def settles(door):
    seen = changes_of(door.home, SWITCH)
    await asyncio.sleep(20)
    count = len(seen)
    await asyncio.sleep(200)
    assert len(seen) == count < 50
    (issue_id,) = issues(door.home)
    assert (door.seen, issue_id.startswith("alert_feeds_itself")) == (SHOWN, True)


@pytest.mark.parametrize("delay", [0, 5])
@pytest.mark.parametrize(("own", "state"), [(SENSOR, "none"), (SWITCH, "off")])
async def test_one_that_was_stored_following_itself_settles(
    home, board, own, state, delay
):
    door = await add_door(home, board)
    store_unchecked(door, entity_id=own, states=[state], delay=delay)
    await settles(door)
    await door.switch("off")
    await asyncio.sleep(20)
    assert door.seen == CLOSED
    await door.light.name_alert("Door", entity_id=DOOR, states=["on"])
    assert issues(home) == []


@pytest.mark.parametrize("delay", [0, 5])
async def test_so_does_one_that_follows_itself_through_a_template(home, board, delay):
    door = await add_door(home, board, delay=delay)
    quiet = {"name": "door", "state": f"{{{{ is_state('{SENSOR}', 'none') }}}}"}
    assert await async_setup_component(
        home.hass, "template", {"template": {"binary_sensor": quiet}}
    )
    await settles(door)


@pytest.mark.parametrize("lag", [0, 0.05])
async def test_and_through_something_that_hands_no_context_on(home, board, lag):
    door, hass = await add_door(home, board), home.hass

    @callback
    def mirror(event):
        state = "on" if event.data["new_state"].state == "off" else "off"
        hass.loop.call_later(lag, hass.states.async_set, DOOR, state)

    stop = async_track_state_change_event(hass, SWITCH, mirror)
    hass.states.async_set(DOOR, "on")
    await settles(door)
    stop()


async def test_one_alert_can_follow_another(home, board):
    door = await add_door(home, board)
    await door.light.name_alert(name="Chime", entity_id=SWITCH, priority=1)
    for _ in range(3):
        await door.after("on")
        assert home.open_alerts() == ["Door", "Chime"]
        await door.after("off")
        assert (home.open_alerts(), issues(home)) == ([], [])


async def test_an_automation_may_answer_it_by_closing_the_door(home, board):
    door = await add_door(home, board, entity_id="input_boolean.door")
    config = {
        "input_boolean": {"door": None},
        "automation": {
            "triggers": {"trigger": "state", "entity_id": SWITCH, "to": "on"},
            "actions": {
                "action": "input_boolean.turn_off",
                "entity_id": door.entity_id,
            },
        },
    }
    for domain in config:
        assert await async_setup_component(home.hass, domain, config)
    seen = changes_of(home, SWITCH)
    await home.act("input_boolean.turn_on", entity_id=door.entity_id)
    await asyncio.sleep(1)
    assert ([state.state for state in seen], issues(home)) == (["on", "off"], [])


@pytest.mark.parametrize("gap", [0, 0.01, 0.07, 0.11, 0.2])
@pytest.mark.parametrize(("last", "seen"), [("on", SHOWN), ("off", CLOSED)])
async def test_a_sensor_that_chatters_ends_up_right(home, board, gap, last, seen):
    door, script = await add_door(home, board), Context()
    for state in (*("on", "off") * 100, "on", last):
        home.hass.states.async_set(DOOR, state, context=script)
        await asyncio.sleep(gap)
    await asyncio.sleep(1)
    assert (door.seen, issues(home)) == (seen, [])


@pytest.mark.parametrize("lag", [{"delay_off": 6}, {"delay_on": 30}])
async def test_a_slow_loop_settles_too(home, board, lag):
    door = await add_door(home, board)
    quiet = {"name": "door", "state": f"{{{{ is_state('{SENSOR}', 'none') }}}}"} | lag
    assert await async_setup_component(
        home.hass, "template", {"template": {"binary_sensor": quiet}}
    )
    await asyncio.sleep(1000)
    await settles(door)


async def test_an_entity_with_a_beat_of_its_own_is_held_up_once(home, board):
    door, seen = await add_door(home, board), []
    for state in ("on", "off") * 60:
        seen += await door.after(state)
        await asyncio.sleep(5)
    assert (seen.count(CLOSED), door.seen, issues(home)) == (59, CLOSED, [])


async def test_a_contact_that_bounces_and_then_pulses_is_no_loop(home, board):
    door = await add_door(home, board)
    for pause in (*[0.15] * 20, 1.1, 600):
        for state, seconds in (("on", 0.05), ("off", pause)):
            home.hass.states.async_set(DOOR, state)
            await asyncio.sleep(seconds)
    assert (door.seen, issues(home)) == (CLOSED, [])


async def test_no_change_is_missed_in_a_burst(home, board):
    door = await add_door(home, board)
    for _ in range(60):
        home.hass.states.async_set(DOOR, "off")
        assert await door.after("on") == [SHOWN]
        await door.switch("off")


async def test_two_alerts_with_one_cause_are_no_loop(home, board):
    door = await add_door(home, board)
    other, _ = await board.add(home, "ncp500x_remote")
    await door.light.name_alert(name="Chime", entity_id=SWITCH, priority=90)
    await other.name_alert(name="Mirror", entity_id=SENSOR, states=["Door"])
    await door.after("on")
    assert (home.state(SENSOR), home.state("switch.mirror")) == ("Chime", "off")
    assert issues(home) == []


async def test_two_alerts_that_follow_each_other_settle(home, board):
    door = await add_door(home, board)
    await door.light.name_alert(name="Echo", entity_id=SWITCH, priority=1)
    await door.light.name_alert("Door", entity_id="switch.echo", states=["off"])
    await settles(door)


async def test_its_own_chip_s_current_is_refused(home):
    light = await home.add("ncp5623", bus="simulated")
    entity_id = er.async_get(home.hass).async_get_entity_id(
        "sensor", "ncp_led", f"{light.entry_id}_led1_current"
    )
    step = await light.name_alert(name="Door", entity_id=entity_id, below=1)
    assert step["errors"] == {"base": "follows_itself"}
