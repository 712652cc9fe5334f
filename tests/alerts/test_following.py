"""How a named alert follows its entity: states, numbers, delays and events."""

import asyncio
from datetime import timedelta

import pytest

from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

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

BELL = "event.bell"


def register(home):
    """Put the door's sensor in the entity registry, and return the registry."""
    registry = er.async_get(home.hass)
    registry.async_get_or_create(
        "binary_sensor", "test", "1", suggested_object_id="door"
    )
    return registry


@pytest.mark.parametrize("known_to_the_form", [False, True])
@pytest.mark.parametrize(
    ("language", "entity_id", "device_class", "typed", "idle", "active"),
    [
        ("en", DOOR, "moisture", "Wet", "off", "on"),
        ("en", DOOR, "door", "OPEN", "off", "on"),
        ("en", DOOR, "door", "Off", "on", "off"),
        ("de", DOOR, "moisture", "nass", "off", "on"),
        ("de", DOOR, "moisture", "Wet", "off", "on"),
        ("en", "person.resident", None, "Away", "home", "not_home"),
        ("en", "person.resident", None, "work", "home", "Work"),
        ("en", "sensor.level", None, "5", "50", "5.0"),
        ("en", "sensor.level", None, "5.00", "text", "5"),
        ("en", "lock.front", None, "Unavailable", "locked", "unavailable"),
    ],
)
async def test_a_state_counts_as_people_know_it(
    home,
    board,
    known_to_the_form,
    language,
    entity_id,
    device_class,
    typed,
    idle,
    active,
):
    home.hass.config.language = language
    attributes = {"device_class": device_class}
    if known_to_the_form:
        home.hass.states.async_set(entity_id, idle, attributes)
    door = await add_door(
        home, board, entity_id=entity_id, states=[typed], keep_open=False
    )
    door.attributes = attributes
    assert await door.after(idle, active, idle) == [CLOSED, SHOWN, CLOSED]


async def test_a_state_counts_by_the_name_that_its_integration_gives_it(home, board):
    known = er.async_get(home.hass).async_get_or_create(
        "sensor", "moon", "1", translation_key="phase"
    )
    door = await add_door(home, board, entity_id=known.entity_id, states=["Full moon"])
    assert await door.after("new_moon", "full_moon") == [CLOSED, SHOWN]


async def test_a_shown_name_that_was_stored_counts_from_the_start(lasting_home, board):
    door = await add_door(lasting_home, board, states=["Wet"])
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    door.attributes = {"device_class": "moisture"}
    assert await door.after("on") == [SHOWN]


@pytest.mark.parametrize(
    ("limits", "opening", "closing"),
    [
        ({"above": 1200}, ["1200.5", "1e4"], ["1200", "-3"]),
        ({"below": 20}, ["19.99", "0"], ["20.0", "100"]),
        ({"above": 0}, ["0.1"], ["0"]),
        ({"above": -1, "below": 1}, ["0", "-0.5"], ["-1", "1"]),
    ],
)
async def test_limits_are_exclusive_and_ignore_what_is_no_number(
    home, board, limits, opening, closing
):
    door = await add_door(home, board, entity_id="sensor.value", **limits)
    gaps = ("unavailable", "unknown", "on", "nan", "inf", "")
    for inside, outside in zip(opening, closing, strict=True):
        assert await door.after(inside, *gaps) == [SHOWN] * 7
        assert await door.after(outside, *gaps) == [CLOSED] * 7


async def test_limits_go_with_a_listed_gap(home, board):
    answers = {"entity_id": "sensor.battery", "below": 20, "states": ["unavailable"]}
    door = await add_door(home, board, **answers)
    assert await door.after("50", "unavailable", "50") == [CLOSED, SHOWN, CLOSED]


async def test_a_delay_needs_an_unbroken_match(home, board):
    door = await add_door(home, board, delay=300, states=["on", "ajar"])
    for state in ("on", "off", "on"):
        await door.after(state)
        await asyncio.sleep(200)
    await door.after("ajar", "unavailable", "on")
    await door.light.reload()
    await door.edit(priority=60)
    await asyncio.sleep(99)
    assert door.seen == CLOSED
    await asyncio.sleep(1)
    assert door.seen == SHOWN


@pytest.mark.parametrize("by", ["restart", "disabling"])
async def test_a_delay_starts_afresh_after_an_interruption(lasting_home, board, by):
    door = await add_door(lasting_home, board, delay="00:01:00")
    await door.after("on")
    await asyncio.sleep(50)
    await door.interrupt(by)
    await door.after("on")
    await asyncio.sleep(59)
    assert door.seen == CLOSED
    await asyncio.sleep(1)
    assert door.seen == SHOWN


async def test_a_kept_open_alert_lasts_until_dismissed_or_expired(lasting_home, board):
    door = await add_door(lasting_home, board, keep_open=True, duration=100)
    assert await door.after("on", "off") == [SHOWN, SHOWN]
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    assert await door.after("off") == [SHOWN]
    await door.switch("off")
    assert await door.after("off", "on", "off") == [CLOSED, SHOWN, SHOWN]
    await asyncio.sleep(100)
    assert door.seen == CLOSED


async def test_an_alert_closes_once_it_is_no_longer_to_be_kept_open(home, board):
    door = await add_door(home, board, keep_open=True)
    await door.after("on", "off")
    await door.edit(keep_open=False)
    assert await door.after("off") == [CLOSED]


async def test_no_change_is_too_short(home, board):
    door = await add_door(home, board)
    await door.after("on")
    await door.switch("off")
    seen = changes_of(home, SWITCH)
    for state in ("off", "on") * 10:
        home.hass.states.async_set(DOOR, state)
    await asyncio.sleep(0.01)
    assert [state.state for state in seen] == ["on", *("off", "on") * 9]


async def ring(door, kind="ring", ago=0):
    """Report an event from `ago` seconds ago, and return the entity's new state."""
    time = (dt_util.utcnow() - timedelta(seconds=ago)).isoformat(
        timespec="milliseconds"
    )
    door.attributes = {"event_types": ["ring", "motion"], "event_type": kind}
    await door.after(time)
    return time


@pytest.mark.parametrize(("states", "motion"), [(None, SHOWN), (["Ring"], CLOSED)])
async def test_each_new_event_opens_the_alert(home, board, states, motion):
    home.hass.states.async_set(BELL, "unknown")
    door = await add_door(home, board, entity_id=BELL, states=states, duration=10)
    await ring(door, "motion")
    assert door.seen == motion
    await ring(door)
    await asyncio.sleep(8)
    await ring(door)
    await asyncio.sleep(8)
    assert await door.after("unavailable") == [SHOWN]
    await asyncio.sleep(2)
    assert door.seen == CLOSED


async def test_an_old_event_is_not_new(lasting_home, board):
    door = await add_door(lasting_home, board, entity_id=BELL)
    older = await ring(door, ago=600)
    assert door.seen == CLOSED
    old = await ring(door)
    await door.switch("off")
    assert await door.after("unavailable", old) == [CLOSED] * 2
    await door.edit(states=["ring"])
    await asyncio.sleep(15)
    await lasting_home.cut_power()
    await lasting_home.restart()
    # After a power cut, the restored state can be older than the last event.
    assert await door.after(older, "unknown", old) == [CLOSED] * 3
    await ring(door)
    assert door.seen == SHOWN


async def test_an_event_is_new_on_a_clock_that_was_set_back(home, board):
    door = await add_door(home, board, entity_id=BELL)
    await ring(door, ago=-3600)
    await door.switch("off")
    await ring(door)
    assert door.seen == SHOWN


async def test_a_button_opens_an_alert_like_an_event(home, board):
    assert await async_setup_component(
        home.hass, "input_button", {"input_button": {"bell": None}}
    )
    door = await add_door(home, board, entity_id="input_button.bell")
    await home.act("input_button.press", entity_id="input_button.bell")
    await asyncio.sleep(0.1)
    assert door.seen == SHOWN


async def test_an_event_entity_can_be_watched_for_its_absence(home, board):
    door = await add_door(home, board, entity_id=BELL, states=["unavailable"])
    time = await ring(door)
    assert await door.after(time, "unavailable", time) == [CLOSED, SHOWN, CLOSED]


@pytest.mark.parametrize("dismissed", [False, True])
async def test_a_new_entity_id_changes_nothing_else(home, board, dismissed):
    registry = register(home)
    door = await add_door(home, board)
    await door.after("on")
    if dismissed:
        await door.switch("off")
    seen = changes_of(home, SWITCH, SENSOR)
    registry.async_update_entity(DOOR, new_entity_id="binary_sensor.gate")
    home.hass.states.async_remove(DOOR)
    await asyncio.sleep(1)
    # Another entity takes the old ID.
    await door.after("off")
    door.entity_id = "binary_sensor.gate"
    await door.after("on")
    (subentry,) = door.light.entry.subentries.values()
    assert (seen, issues(home), subentry.data["entity_id"]) == ([], [], door.entity_id)
    assert await door.after("off", "on") == [CLOSED, SHOWN]


async def test_two_alerts_follow_the_same_new_entity_id(home, board):
    registry = register(home)
    door = await add_door(home, board)
    await door.light.name_alert(name="Draught", entity_id=DOOR, priority=1)
    door.entity_id = "binary_sensor.gate"
    registry.async_update_entity(DOOR, new_entity_id=door.entity_id)
    await door.after("off", "on")
    assert home.open_alerts() == ["Door", "Draught"]


@pytest.mark.parametrize("cure", ["edit", "remove", "remove the entry", "return"])
async def test_a_deleted_entity_closes_its_alert_with_a_repair_issue(
    lasting_home, board, cure
):
    home = lasting_home
    registry = register(home)
    door = await add_door(home, board, keep_open=True)
    await door.after("on")
    registry.async_remove(DOOR)
    await asyncio.sleep(0.1)
    assert door.seen == CLOSED
    await door.switch("on")
    await home.hass.async_stop()
    await home.restart()
    (issue,) = ir.async_get(home.hass).issues.values()
    assert (issue.translation_key, issue.active) == ("alert_entity_lost", True)
    assert {"Door", DOOR} < {*issue.translation_placeholders.values()}
    assert door.seen == SHOWN
    await door.switch("off")

    if cure == "edit":
        await door.edit(entity_id="binary_sensor.window")
    elif cure == "remove":
        await door.light.remove_alert("Door")
    elif cure == "return":
        register(home)
        assert await door.after("on") == [SHOWN]
    else:
        await home.hass.config_entries.async_remove(door.light.entry_id)
    assert issues(home) == []


async def test_an_entity_that_is_deleted_while_the_entry_is_disabled(home, board):
    registry = register(home)
    door = await add_door(home, board)
    await door.after("on")
    await door.light.set_disabled(disabled=True)
    registry.async_remove(DOOR)
    home.hass.states.async_remove(DOOR)
    await door.light.set_disabled(disabled=False)
    assert (door.seen, len(issues(home))) == (CLOSED, 1)


async def test_an_entity_with_no_registry_entry_is_missed_after_a_while(home, board):
    door = await add_door(home, board)
    await door.after("on")
    home.hass.states.async_remove(DOOR)
    await asyncio.sleep(299)
    assert (door.seen, issues(home)) == (SHOWN, [])
    await asyncio.sleep(2)
    assert (door.seen, len(issues(home))) == (CLOSED, 1)
    assert (await door.after("on"), issues(home)) == ([SHOWN], [])


@pytest.mark.parametrize("keep_open", [False, True])
@pytest.mark.parametrize("dismissed", [False, True])
async def test_an_entity_that_is_slow_to_report_loses_no_dismissal_or_kept_alert(
    lasting_home, board, dismissed, keep_open
):
    door = await add_door(lasting_home, board, keep_open=keep_open)
    await door.after("on")
    if dismissed:
        await door.switch("off")
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    await asyncio.sleep(360)
    assert door.seen == (SHOWN if keep_open and not dismissed else CLOSED)
    assert len(issues(lasting_home)) == 1
    assert await door.after("on") == [CLOSED if dismissed else SHOWN]


async def test_a_new_id_is_followed_for_an_entry_that_never_loaded(lasting_home, board):
    home = lasting_home
    light, _ = await board.add(home)
    register(home)
    await light.set_disabled(disabled=True)
    await home.hass.async_stop()
    await home.restart("homeassistant")
    await light.name_alert(name="Door", entity_id=DOOR)
    er.async_get(home.hass).async_update_entity(
        DOOR, new_entity_id="binary_sensor.gate"
    )
    await light.set_disabled(disabled=False)
    home.hass.states.async_set("binary_sensor.gate", "on")
    await asyncio.sleep(1)
    assert (home.state(SWITCH), issues(home)) == ("on", [])


async def test_a_stored_alert_that_cannot_open_is_reported(lasting_home, board):
    home = lasting_home
    door = await add_door(home, board)
    store_unchecked(door, entity_id="lock.front")
    await home.hass.async_stop()
    await home.restart()
    door.entity_id = "lock.front"
    await door.after("locked")
    assert [issue.startswith("alert_never_opens") for issue in issues(home)] == [True]
    await door.edit(states=["Unlocked"])
    assert issues(home) == []


async def test_a_gap_that_is_listed_does_not_close_a_ring(home, board):
    home.hass.states.async_set(BELL, "unknown")
    door = await add_door(home, board, entity_id=BELL, states=["ring", "unavailable"])
    assert await door.after("unavailable", await ring(door)) == [SHOWN, SHOWN]


@pytest.mark.parametrize(("seconds", "seen"), [(20, SHOWN), (40, CLOSED)])
async def test_a_ring_while_disabled_counts_for_its_duration(
    home, board, seconds, seen
):
    home.hass.states.async_set(BELL, "unknown")
    door = await add_door(home, board, entity_id=BELL, duration=30)
    await door.light.set_disabled(disabled=True)
    await ring(door)
    await asyncio.sleep(seconds)
    await door.light.set_disabled(disabled=False)
    assert door.seen == seen


async def test_a_deleted_entity_closes_all_that_follow_it(home, board):
    registry = register(home)
    door = await add_door(home, board)
    for name in ("Draught", "Cat"):
        await door.light.name_alert(name=name, entity_id=DOOR)
    await door.after("on")
    registry.async_remove(DOOR)
    await asyncio.sleep(0.1)
    assert (home.open_alerts(), len(issues(home))) == ([], 3)


async def test_one_band_hands_over_to_the_next_in_one_change(home, board):
    door = await add_door(home, board, entity_id="sensor.cold", above=-16, below=-9)
    await door.light.name_alert(name="Thaw", entity_id="sensor.cold", above=-10)
    await door.after("-14")
    seen = changes_of(home, SENSOR)
    await door.after("-5", "-14")
    assert [state.state for state in seen] == ["Thaw", "Door"]
