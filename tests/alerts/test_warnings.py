"""No ordinary act loses a warning."""

import asyncio

import pytest

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import (
    area_registry as ar,
    entity_registry as er,
    floor_registry as fr,
)
from homeassistant.util import dt as dt_util

from ..bench.chips import DARK
from ..colours import BLUE, GREEN, RED
from .door import CLOSED, DOOR, SENSOR, SHOWN, SWITCH, add_door, changes_of

RED_LIT, GREEN_LIT, BLUE_LIT = (30, 0, 0), (0, 30, 0), (0, 0, 30)
DISMISSALS = {
    "switch": lambda door: door.switch("off"),
    "by name": lambda door: door.light.clear_alert(id="Door"),
    "all": lambda door: door.light.clear_alert(),
    "button": lambda door: door.home.press("button.ncp5623_clear_alerts"),
}


async def urgent_door(home, board, **answers):
    """Return an urgent alert that its entity holds open."""
    door = await add_door(home, board, **{"priority": 90} | answers)
    assert await door.after("on") == [SHOWN]
    return door


@pytest.mark.parametrize("target", ["area_id", "floor_id"])
async def test_an_area_reaches_neither_the_switch_nor_the_button(home, board, target):
    door = await add_door(home, board)
    floor = fr.async_get(home.hass).async_create("Basement").floor_id
    area = ar.async_get(home.hass).async_create("Cellar", floor_id=floor).id
    for device in (None, "Door"):
        door.light.edit_device(device, area_id=area)
    place = {target: area if target == "area_id" else floor}
    await home.act("switch.turn_on", **place)
    assert await door.after("off", "on") == [CLOSED, SHOWN]
    for action in ("switch.turn_off", "button.press"):
        await home.act(action, **place)
    assert door.seen == SHOWN


@pytest.mark.parametrize("how", DISMISSALS)
async def test_an_urgent_alert_is_only_hushed(home, board, how):
    door = await urgent_door(home, board)
    await DISMISSALS[how](door)
    await asyncio.sleep(500)
    # None of these prolongs the hush, or ends it.
    await DISMISSALS[how](door)
    await door.light.reload()
    await door.after("unavailable")
    await asyncio.sleep(99)
    assert door.seen == CLOSED
    await asyncio.sleep(1)
    assert door.seen == SHOWN


async def test_a_restart_ends_a_hush(lasting_home, board):
    door = await urgent_door(lasting_home, board)
    await door.switch("off")
    await door.interrupt("restart")
    assert door.seen == SHOWN


@pytest.mark.parametrize("keep_open", [False, True])
async def test_a_hushed_alert_whose_cause_goes_is_dismissed(home, board, keep_open):
    door = await urgent_door(home, board, keep_open=keep_open)
    await door.switch("off")
    await door.after("off")
    await asyncio.sleep(700)
    assert await door.after("off", "on") == [CLOSED, SHOWN]


async def test_the_end_of_its_duration_is_no_hush(home, board):
    door = await urgent_door(home, board, duration=5)
    await asyncio.sleep(3600)
    assert door.seen == CLOSED


async def test_a_dismissed_alert_comes_back_once_it_is_urgent(home, board):
    door = await urgent_door(home, board, priority=80)
    await door.switch("off")
    await asyncio.sleep(3600)
    assert door.seen == CLOSED
    await door.light.set_options(urgent_priority=80)
    assert door.seen == SHOWN


@pytest.mark.parametrize("priority", [60, 90])
@pytest.mark.parametrize("history", ["held", "kept open", "switched off and on"])
async def test_a_timed_call_gives_the_look_back(lasting_home, board, history, priority):
    door = await urgent_door(lasting_home, board, keep_open=True, priority=priority)
    await door.light.alert(id="bins", rgb_color=GREEN, priority=55)
    if history == "kept open":
        await door.after("off")
    elif history != "held":
        await door.switch("off")
        await door.switch("on")
    await door.light.alert(id="Door", color_name="blue", duration=30)
    await door.interrupt("restart")
    assert door.seen == (BLUE_LIT, "on")
    await asyncio.sleep(31)
    assert door.seen == SHOWN


@pytest.mark.parametrize(
    "fields",
    [
        {"priority": 1},
        {"brightness": 1},
        {"brightness_pct": 1},
        {"rgb_color": (0, 0, 0)},
        {"rgb_color": (1, 0, 0)},
    ],
    ids=str,
)
async def test_no_call_weakens_an_urgent_alert_that_is_held(home, board, fields):
    door = await urgent_door(home, board)
    await door.light.alert(id="bins", rgb_color=GREEN)
    await door.light.alert(id="Door", **fields)
    assert door.seen == SHOWN


@pytest.mark.parametrize(("priority", "seen"), [(90, SHOWN), (60, CLOSED)])
async def test_an_earlier_name_cannot_touch_what_is_urgent(home, board, priority, seen):
    door = await urgent_door(home, board, priority=priority)
    await door.edit(name="Leak")
    await door.light.alert(id="Door", rgb_color=GREEN)
    assert door.chip.output == (RED_LIT if seen == SHOWN else GREEN_LIT)
    await door.light.clear_alert(id="Door")
    assert door.seen == seen


async def test_a_call_with_no_id_erases_no_urgent_alert(home, board, caplog):
    light, chip = await board.add(home)
    await light.alert(rgb_color=RED, priority=100)
    for _ in range(3):
        await light.alert(rgb_color=BLUE, priority=10, duration=1)
    await asyncio.sleep(2)
    assert (chip.output, caplog.text.count("`id: default`")) == (RED_LIT, 1)
    await light.alert(rgb_color=GREEN, priority=100)
    assert chip.output == GREEN_LIT
    await light.alert(id="default", rgb_color=BLUE, priority=10)
    await light.alert(rgb_color=RED, priority=1)
    assert chip.output == RED_LIT


async def test_a_named_alert_opens_on_a_full_light_and_is_stored(lasting_home, board):
    door = await add_door(lasting_home, board, priority=90)
    for number in range(31):
        await door.light.alert(id=number, rgb_color=BLUE)
    await door.after("on")
    await door.light.alert(id=31)
    with pytest.raises(ServiceValidationError, match="32"):
        await door.light.alert(id=32)
    await door.switch("off")
    await door.switch("on")
    await door.interrupt("restart")
    assert (door.seen, len(lasting_home.open_alerts())) == (SHOWN, 33)


async def test_another_listed_state_is_a_new_match(lasting_home, board):
    answers = {"entity_id": "sensor.tank", "states": ["low", "empty"]}
    door = await add_door(lasting_home, board, **answers)
    await door.after("low")
    await door.switch("off")
    await door.interrupt("restart")
    assert await door.after("low", "unknown", "low", "empty") == [*[CLOSED] * 3, SHOWN]


async def test_an_urgent_opening_is_on_disk_at_once(lasting_home, board, disk):
    home = lasting_home
    door = await add_door(home, board, priority=90, keep_open=True)
    await asyncio.sleep(60)
    await door.light.on(rgb_color=BLUE)
    await asyncio.sleep(0.2)
    await door.after("on")
    assert len([when for when in disk.writes if when > disk.writes[-1] - 1]) == 2
    await home.cut_power()
    await home.restart()
    assert door.seen == SHOWN


async def test_urgent_openings_wait_for_one_another(lasting_home, board, disk):
    door = await add_door(lasting_home, board, priority=90)
    await asyncio.sleep(60)
    disk.writes.clear()
    await door.after(*["on", "off", "off"] * 200)
    assert 12 <= len(disk.writes) <= 14


async def test_a_rename_to_an_open_id_closes_nothing(home, board):
    door = await add_door(home, board, priority=10)
    await door.after("on")
    await door.light.alert(id="Smoke", priority=100, rgb_color=BLUE)
    await door.light.rename_alert("Door", "Smoke", "menu")
    await door.after("off")
    assert (home.open_alerts(), door.chip.output) == (["Smoke"], BLUE_LIT)
    await door.light.clear_alert(id="Smoke")
    assert door.chip.output == DARK


async def test_a_new_alert_erases_no_open_one_of_its_name(home, board):
    light, chip = await board.add(home)
    await light.alert(id="Door", priority=100, rgb_color=BLUE)
    await light.name_alert(name="Door", entity_id=DOOR)
    for state in ("on", "off"):
        home.hass.states.async_set(DOOR, state)
    await asyncio.sleep(0.1)
    assert (home.open_alerts(), chip.output) == (["Door"], BLUE_LIT)


async def test_a_named_alert_shows_on_its_own_light_alone(home, board):
    light, chip = await board.add(home, layout="separate")
    await light.name_alert(name="Door", light="2")
    await home.act("ncp_led.alert", entity_id="all", id="Door", brightness=200)
    assert [bool(ma) for ma in chip.output] == [False, True, False]
    await home.act("switch.turn_off", entity_id=SWITCH)
    assert chip.output == DARK


@pytest.mark.parametrize("opened_by", ["ring", "switch"])
async def test_a_new_entity_says_whether_the_alert_is_open(home, board, opened_by):
    door = await add_door(home, board, entity_id="button.bell")
    await door.after("unknown")
    if opened_by == "ring":
        await door.after(dt_util.utcnow().isoformat())
    else:
        await door.switch("on")
    assert door.seen == SHOWN
    home.hass.states.async_set("binary_sensor.gate", "off")
    await door.edit(entity_id="binary_sensor.gate")
    await asyncio.sleep(0.1)
    assert door.seen == CLOSED


async def test_a_kept_open_alert_outlasts_a_new_layout(home, board):
    door = await urgent_door(home, board, keep_open=True)
    await door.after("off")
    await door.light.reconfigure("ncp5623", layout="parallel")
    assert (home.state(SENSOR), any(door.chip.output)) == ("Door", True)


async def test_a_new_layout_closes_only_the_alerts_that_are_not_named(home, board):
    light, _ = await board.add(home)
    await light.name_alert(name="Post")
    for name in ("Post", "washer"):
        await light.alert(id=name)
    await light.reconfigure("ncp5623", layout="parallel")
    assert home.open_alerts() == ["Post"]


async def test_the_return_from_a_hush_is_nobody_s_doing(home, board):
    await urgent_door(home, board)
    context, seen = Context(), changes_of(home, SWITCH)
    await home.hass.services.async_call(
        "switch", "turn_off", {"entity_id": SWITCH}, blocking=True, context=context
    )
    await asyncio.sleep(601)
    assert [state.context == context for state in seen] == [True, False]


@pytest.mark.parametrize("keep_open", [False, True])
@pytest.mark.parametrize("dismissed", ["before", "after"])
async def test_a_dismissal_is_final_while_the_entity_is_missing(
    home, board, dismissed, keep_open
):
    door = await urgent_door(home, board, keep_open=keep_open)
    if dismissed == "before":
        await door.switch("off")
    home.hass.states.async_remove(DOOR)
    await asyncio.sleep(400)
    await door.switch("off")
    await asyncio.sleep(3600)
    assert (door.seen, await door.after("on")) == (CLOSED, [SHOWN])


async def test_an_edit_of_a_paused_alert_holds(home, board):
    known = er.async_get(home.hass).async_get_or_create("binary_sensor", "test", "1")
    door = await add_door(home, board, entity_id=known.entity_id)
    await door.light.enable_device("Door", enabled=False)
    home.hass.states.async_set("binary_sensor.leak", "on")
    await door.edit(entity_id="binary_sensor.leak")
    await door.light.enable_device("Door", enabled=True)
    await asyncio.sleep(31)
    assert door.seen == SHOWN


async def test_an_alert_that_turns_urgent_is_on_disk_at_once(lasting_home, board):
    light, chip = await board.add(lasting_home)
    await asyncio.sleep(60)
    await light.alert(rgb_color=BLUE, priority=10)
    await asyncio.sleep(1)
    await light.alert(rgb_color=RED, priority=100)
    await asyncio.sleep(0.1)
    await lasting_home.cut_power()
    await lasting_home.restart()
    assert chip.output == RED_LIT


async def test_an_alert_that_ran_out_opens_for_its_new_entity(lasting_home, board):
    door = await urgent_door(lasting_home, board, duration=3600, keep_open=True)
    await lasting_home.hass.async_stop()
    await asyncio.sleep(7200)
    await lasting_home.restart()
    lasting_home.hass.states.async_set("binary_sensor.leak", "on")
    await door.edit(entity_id="binary_sensor.leak", duration=None)
    await asyncio.sleep(0.1)
    assert door.seen == SHOWN


async def test_a_stop_leaves_a_held_alert_in_its_own_look(lasting_home, board):
    door = await urgent_door(lasting_home, board)
    await door.light.alert(id="Door", rgb_color=GREEN, duration=5)
    await lasting_home.hass.async_stop()
    assert door.chip.output == RED_LIT
    await lasting_home.restart()


async def test_an_entity_that_is_not_there_yet_is_no_new_match(home, board):
    known = er.async_get(home.hass).async_get_or_create("binary_sensor", "test", "1")
    answers = {"entity_id": known.entity_id, "states": ["on", "unavailable"]}
    door = await add_door(home, board, **answers)
    await door.after("on")
    await door.switch("off")
    known.write_unavailable_state(home.hass)
    assert await door.after("on", "unavailable") == [CLOSED, SHOWN]


async def test_a_doorbell_that_is_edited_into_smoke_does_not_run_out(home, board):
    door = await add_door(home, board, entity_id="button.bell", duration=30)
    door.entity_id, door.attributes = "binary_sensor.smoke", {"device_class": "smoke"}
    await door.after("off")
    await door.edit(entity_id=door.entity_id, style="auto", pattern="solid")
    await door.after("on", "off")
    await asyncio.sleep(3600)
    assert door.seen == SHOWN
