"""Alerts in a feedback loop, and busy entities that must not be taken for one."""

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


async def is_only_slowed(door, caplog, *, warns=True, most=10):
    """Check that a looping alert goes on changing, up to `most` times a second.

    Then end the loop, by giving the alert another entity.
    """
    await asyncio.sleep(10)
    seen = changes_of(door.home, SENSOR)
    await asyncio.sleep(20)
    assert 4 <= len(seen) <= most * 20
    # Of two alerts in one loop, either or both may reach the limit.
    warned = [line for line in caplog.messages if "are slowed" in line]
    assert (issues(door.home), bool(warned)) == ([], warns)
    assert len(warned) == len({*warned})
    await door.light.name_alert_at_once("Door", name="Door", entity_id="switch.other")


@pytest.mark.parametrize("delay", [0, 5])
@pytest.mark.parametrize(("own", "state"), [(SENSOR, "none"), (SWITCH, "off")])
async def test_an_alert_that_was_stored_following_itself_is_only_slowed(
    home, board, own, state, delay, caplog
):
    door = await add_door(home, board)
    store_unchecked(door, entity_id=own, states=[state], delay=delay)
    await is_only_slowed(door, caplog, warns=not delay)


@pytest.mark.parametrize("delay", [0, 5])
async def test_an_alert_that_follows_itself_through_a_template_is_only_slowed(
    home, board, delay, caplog
):
    door = await add_door(home, board, delay=delay)
    quiet = {"name": "door", "state": f"{{{{ is_state('{SENSOR}', 'none') }}}}"}
    assert await async_setup_component(
        home.hass, "template", {"template": {"binary_sensor": quiet}}
    )
    await is_only_slowed(door, caplog, warns=not delay)


@pytest.mark.parametrize("lag", [0, 0.05])
async def test_a_loop_that_passes_no_context_on_is_only_slowed(
    home, board, lag, caplog
):
    door, hass = await add_door(home, board), home.hass

    @callback
    def mirror(event):
        state = "on" if event.data["new_state"].state == "off" else "off"
        hass.loop.call_later(lag, hass.states.async_set, DOOR, state)

    stop = async_track_state_change_event(hass, SWITCH, mirror)
    hass.states.async_set(DOOR, "on")
    await is_only_slowed(door, caplog)
    stop()
    await asyncio.sleep(1)


async def test_one_alert_can_follow_another(home, board):
    door = await add_door(home, board)
    await door.light.name_alert(name="Chime", entity_id=SWITCH, priority=1)
    for _ in range(3):
        await door.after("on")
        assert home.open_alerts() == ["Door", "Chime"]
        await door.after("off")
        assert (home.open_alerts(), issues(home)) == ([], [])


async def test_an_automation_may_answer_an_alert_by_closing_the_door(home, board):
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


async def test_an_entity_with_a_beat_of_its_own_is_never_held_up(home, board, caplog):
    door = await add_door(home, board)
    for _ in range(200):
        assert await door.after("on", "on", "off") == [SHOWN, SHOWN, CLOSED]
    assert "slowed" not in caplog.text


async def test_a_template_over_all_sensors_is_followed(home, board):
    door = await add_door(home, board)
    count = "states.sensor | selectattr('state', 'eq', 'unavailable') | list | count"
    gone = {"name": "door", "state": f"{{{{ {count} > 0 }}}}"}
    config = {"template": {"binary_sensor": gone}}
    assert await async_setup_component(home.hass, "template", config)
    for state, seen in [("unavailable", SHOWN), ("12", CLOSED)] * 3:
        home.hass.states.async_set("sensor.attic", state)
        await asyncio.sleep(2.5)
        assert (door.seen, issues(home)) == (seen, [])


async def test_an_alert_closes_after_a_load_has_cycled_while_the_meter_goes_on(
    home, board
):
    door = await add_door(home, board, entity_id="sensor.power", above=500)
    assert SHOWN in await door.after(*["900", "50"] * 200)
    assert (await door.after(*map(str, range(51, 56))))[2:] == [CLOSED] * 3


@pytest.mark.parametrize("by", ["restart", "disabling"])
async def test_a_closing_that_is_put_off_is_not_forgotten(lasting_home, board, by):
    home = lasting_home
    door = await add_door(home, board)
    for state in ("on", "off") * 30:
        home.hass.states.async_set(DOOR, state)
    await asyncio.sleep(0.01)
    assert door.seen == SHOWN
    await door.interrupt(by)
    await door.after("off", "off", "off")
    assert door.seen == CLOSED


async def test_a_contact_that_bounces_and_then_pulses_is_no_loop(home, board):
    door = await add_door(home, board)
    seen = changes_of(home, SWITCH)
    for pause in (*[0.15] * 20, 1.1, 600):
        for state, seconds in (("on", 0.05), ("off", pause)):
            home.hass.states.async_set(DOOR, state)
            await asyncio.sleep(seconds)
    assert [state.state for state in seen] == ["on", "off"] * 22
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


async def test_two_alerts_that_follow_each_other_are_only_slowed(home, board, caplog):
    door = await add_door(home, board)
    await door.light.name_alert(name="Echo", entity_id=SWITCH, priority=1)
    await door.edit(entity_id="switch.echo", states=["off"])
    await is_only_slowed(door, caplog, most=20)


async def test_an_alert_cannot_follow_its_own_chip_s_current(home):
    light = await home.add("ncp5623", bus="simulated")
    entity_id = er.async_get(home.hass).async_get_entity_id(
        "sensor", "ncp_led", f"{light.entry_id}_led1_current"
    )
    step = await light.name_alert(name="Door", entity_id=entity_id, below=1)
    assert step["errors"] == {"entity_id": "follows_itself"}
