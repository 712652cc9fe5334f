"""Alerts that are set up in the UI."""

import asyncio

import pytest

from homeassistant.components.homeassistant.exposed_entities import (
    async_expose_entity,
    async_should_expose,
)
from homeassistant.core import Context
from homeassistant.helpers import device_registry as dr, entity_registry as er

from ..bench.chips import DARK
from ..bench.clock import mark
from ..bench.home import assert_saved, fill
from ..colours import BLUE, GREEN, RED
from .door import CLOSED, DOOR, SENSOR, SHOWN, SWITCH, add_door, changes_of

EVERYWHERE = {"name", "entity_id", "style", "pattern", "period", "priority", "duration"}


@pytest.mark.parametrize(
    ("wiring", "layout", "more"),
    [
        ("ncp5623", "rgb", {"rgb_color", "brightness"}),
        ("ncp5623", "separate", {"light", "brightness"}),
        ("ncp5623", "parallel", {"brightness"}),
        ("ncp500x_remote", None, {"brightness"}),
        ("ncp500x_pwm", None, {"brightness"}),
        ("ncp500x_local", None, set()),
    ],
)
async def test_the_form_asks_what_the_wiring_can_show(
    home, board, wiring, layout, more
):
    light, chip = await board.add(home, wiring, layout=layout)
    first = await light.open_alert_form()
    flows = home.hass.config_entries.subentries
    look = await flows.async_configure(
        first["flow_id"], {"name": "A", "style": "warning"}
    )
    fields = first["data_schema"].schema | look["data_schema"].schema
    fields |= fields.pop("more").schema.schema
    assert {*map(str, fields)} == EVERYWHERE | more
    assert ("breathe" in fields["pattern"].config["options"]) == bool(more)
    assert fill(look["data_schema"], {})["pattern"] == (
        "breathe" if layout == "rgb" else "blink"
    )
    dark = chip.output
    await light.name_alert(name="Door")
    await home.act("switch.turn_on", entity_id=SWITCH)
    assert chip.output != dark


async def test_the_switch_and_the_actions_share_one_alert(home, board):
    door = await add_door(home, board, entity_id=None, duration=10)
    assert door.seen == CLOSED
    await door.switch("on")
    assert (door.seen, home.open_alerts()) == (SHOWN, ["Door"])
    await door.light.clear_alert(id="Door")
    assert door.seen == CLOSED
    await door.light.alert(id="Door", rgb_color=RED)
    assert door.seen == SHOWN
    await door.switch("off")
    assert door.seen == CLOSED
    await door.switch("on")
    await asyncio.sleep(10.1)
    assert door.seen == CLOSED


async def test_an_alert_follows_an_entity_through_gaps(home, board):
    door = await add_door(home, board)
    seen = await door.after("unknown", "on", "unavailable", "off", "unavailable", "on")
    assert seen == [CLOSED, SHOWN, SHOWN, CLOSED, CLOSED, SHOWN]
    home.hass.states.async_remove(DOOR)
    await asyncio.sleep(0.1)
    assert door.seen == SHOWN


async def test_an_alert_opens_on_any_listed_state(home, board):
    door = await add_door(home, board, states=["open", " unavailable ", ""])
    seen = await door.after("on", "unavailable", "unknown", "open", "closed")
    assert seen == [CLOSED, SHOWN, SHOWN, SHOWN, CLOSED]


@pytest.mark.parametrize("ending", ["dismissed", "cleared", "expired"])
async def test_a_closed_alert_stays_closed_until_its_entity_matches_anew(
    lasting_home, board, ending
):
    home = lasting_home
    door = await add_door(home, board, states=["on", "ajar"], duration=60)
    await door.after("on")
    if ending == "dismissed":
        await door.switch("off")
    elif ending == "cleared":
        await door.light.clear_alert()
    else:
        await asyncio.sleep(60)
    assert await door.after("on", "unavailable", "on") == [CLOSED] * 3
    await door.light.reload()
    await door.edit(priority=60)
    await asyncio.sleep(15)
    await home.cut_power()
    await home.restart()
    assert await door.after("unknown", "on", "off", "on") == [*[CLOSED] * 3, SHOWN]


@pytest.mark.parametrize(
    ("before", "after", "seen"), [("off", "on", SHOWN), ("on", "off", CLOSED)]
)
async def test_an_alert_catches_up_with_its_entity_at_start(
    lasting_home, board, before, after, seen
):
    door = await add_door(lasting_home, board)
    (was,) = await door.after(before)
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    assert await door.after("unavailable", after) == [was, seen]


async def test_a_new_alert_opens_at_once_if_its_entity_matches(home, board):
    home.hass.states.async_set(DOOR, "on")
    door = await add_door(home, board)
    assert await door.after("on") == [SHOWN]


async def test_an_alert_follows_its_entity_while_the_chip_is_absent(home, board):
    door = await add_door(home, board)
    door.chip.connected = False
    await door.light.reload()
    await door.after("on")
    assert home.open_alerts() == ["Door"]
    door.chip.connected = True
    await asyncio.sleep(10)
    assert door.seen == SHOWN


async def test_adding_editing_and_removing_cause_no_blink(home, board):
    door = await add_door(home, board)
    light = door.light
    await light.on(rgb_color=BLUE, effect="blink")
    await door.after("on")
    start, state = await mark(), light.state
    assert_saved(await light.name_alert(name="Post", rgb_color=[*GREEN]))
    assert_saved(await light.name_alert("Door", priority=80))
    await light.name_alert("Door", name="Front door")
    await light.remove_alert("Post")
    await asyncio.sleep(1)
    assert (door.chip.changes(start), light.state) == ([], state)
    assert (door.seen, home.open_alerts()) == (SHOWN, ["Front door"])
    assert home.hass.states.get(SWITCH).name == "Front door"
    assert home.state("switch.post") is None


async def test_an_edit_shows_at_once_and_keeps_the_end(home, board):
    door = await add_door(home, board, duration=10)
    await door.after("on")
    await asyncio.sleep(8)
    await door.edit(rgb_color=[*BLUE])
    await asyncio.sleep(0.1)
    assert door.chip.output == (0, 0, 30)
    await asyncio.sleep(2)
    assert door.seen == CLOSED


async def test_an_alert_that_is_given_another_entity_ignores_the_old_one(home, board):
    door = await add_door(home, board)
    await door.after("on")
    await door.edit(entity_id="binary_sensor.window")
    assert await door.after("off", "on") == [CLOSED, CLOSED]


async def test_removing_an_alert_closes_it_and_takes_its_switch(home, board):
    door = await add_door(home, board)
    await door.after("on")
    await door.light.remove_alert("Door")
    assert await door.after("off", "on") == [(DARK, None)] * 2
    assert not er.async_get(home.hass).async_get(SWITCH)


async def test_an_alert_shows_on_the_light_that_was_picked(home, board):
    light, chip = await board.add(home, layout="separate")
    await light.name_alert(name="Door", light="3")
    await home.act("switch.turn_on", entity_id=SWITCH)
    assert [bool(ma) for ma in chip.output] == [False, False, True]
    await light.name_alert("Door", light="2")
    await asyncio.sleep(0.1)
    assert [bool(ma) for ma in chip.output] == [False, True, False]

    await light.reconfigure("ncp5623", layout="rgb")
    await home.act("switch.turn_on", entity_id=SWITCH)
    assert all(chip.output)


@pytest.mark.parametrize("layout", ["parallel", "separate"])
async def test_an_alert_opens_again_on_a_new_layout(home, board, layout):
    door = await add_door(home, board)
    await door.after("on")
    assert_saved(await door.light.reconfigure("ncp5623", layout=layout))
    assert home.state(SWITCH) == "on"
    assert any(door.chip.output)


@pytest.mark.parametrize("name", ["{{ 1 + 1 }}", "{name} %s <b>", "☂", "none"])
async def test_a_name_is_only_text(home, board, name):
    light, _ = await board.add(home)
    await light.name_alert(name=name)
    (switch,) = home.hass.states.async_all("switch")
    await home.act("switch.turn_on", entity_id=switch.entity_id)
    assert (switch.name, home.open_alerts()) == (name, [name])


async def test_an_edit_that_leaves_an_alert_open_changes_no_state(home, board):
    door = await add_door(home, board)
    await door.after("on")
    await door.light.alert(id="newer", rgb_color=RED)
    await door.light.alert(id="lower", priority=1)
    seen = changes_of(home, SWITCH, SENSOR, door.light.entity_id)
    for edit in (
        {"rgb_color": [*BLUE]},
        {"duration": 100},
        {"pattern": "blink", "period": 2},
        {"priority": 49},
        {"states": ["on", "unknown"], "delay": 30, "keep_open": True},
    ):
        await door.edit(**edit)
    assert (seen, home.open_alerts()) == ([], ["newer", "Door", "lower"])


async def test_another_entity_that_matches_holds_the_alert_open(home, board):
    door = await add_door(home, board)
    await door.after("on")
    home.hass.states.async_set("binary_sensor.window", "on")
    seen = changes_of(home, SWITCH, SENSOR)
    await door.edit(entity_id="binary_sensor.window", delay=60)
    assert (await door.after("off"), seen) == ([SHOWN], [])
    door.entity_id = "binary_sensor.window"
    assert await door.after("off") == [CLOSED]


@pytest.fixture(params=["disabled", "not loaded", "absent"])
async def while_away(request, lasting_home, board):
    """Return a function that makes an edit while the entry is down, then loads it."""

    async def run(door, edit):
        home, light = lasting_home, door.light
        if request.param == "absent":
            door.chip.connected = False
            await light.reload()
        else:
            await light.set_disabled(disabled=True)
        if request.param == "not loaded":
            await home.hass.async_stop()
            await home.restart("light")
        await edit()
        door.chip.connected = True
        await light.set_disabled(disabled=False)
        await asyncio.sleep(15)

    return run


async def test_removing_an_alert_closes_it_in_any_state_of_its_entry(
    lasting_home, board, while_away
):
    door = await add_door(lasting_home, board, entity_id=None)
    await door.switch("on")
    await while_away(door, lambda: door.light.remove_alert("Door"))
    assert (door.seen, lasting_home.open_alerts()) == ((DARK, None), [])


@pytest.mark.parametrize("wet", [False, True])
async def test_renaming_an_alert_leaves_nothing_behind(
    lasting_home, board, while_away, wet
):
    door = await add_door(lasting_home, board)
    await (door.after("on") if wet else door.switch("on"))

    async def rename():
        await door.after("on" if wet else "off")
        await door.edit(name="Gate")

    await while_away(door, rename)
    assert (lasting_home.open_alerts(), door.seen) == (["Gate"], SHOWN)


async def test_a_new_colour_shows_in_any_state_of_its_entry(
    lasting_home, board, while_away
):
    door = await add_door(lasting_home, board, entity_id=None)
    await door.switch("on")
    await while_away(door, lambda: door.edit(rgb_color=[*BLUE]))
    assert door.seen == ((0, 0, 30), "on")


async def test_a_new_entity_id_is_followed_in_any_state_of_its_entry(
    lasting_home, board, while_away
):
    def registry():
        return er.async_get(lasting_home.hass)

    registry().async_get_or_create(
        "binary_sensor", "test", "1", suggested_object_id="door"
    )
    door = await add_door(lasting_home, board)

    async def rename():
        registry().async_update_entity(DOOR, new_entity_id="binary_sensor.gate")

    await while_away(door, rename)
    door.entity_id = "binary_sensor.gate"
    assert await door.after("on", "off") == [SHOWN, CLOSED]


async def test_an_alert_s_name_alone_opens_it_as_it_is_defined(home, board):
    door = await add_door(home, board, duration=10)
    await door.light.alert(id="Door")
    assert door.seen == SHOWN
    await asyncio.sleep(10.1)
    assert door.seen == CLOSED


async def test_an_alert_s_name_reaches_it_through_any_light_of_its_chip(home, board):
    light, chip = await board.add(home, layout="separate")
    await light.name_alert(name="Door", light="3")
    await light.alert(id="Door")
    assert [bool(ma) for ma in chip.output] == [False, False, True]
    await light.clear_alert(id="Door")
    assert chip.output == DARK


async def test_a_new_switch_is_not_exposed_until_the_user_says_so(lasting_home, board):
    door = await add_door(lasting_home, board)
    hass = lasting_home.hass
    assert not async_should_expose(hass, "conversation", SWITCH)
    assert async_should_expose(hass, "conversation", door.light.entity_id)
    async_expose_entity(hass, "conversation", SWITCH, should_expose=True)
    await door.light.reload()
    assert async_should_expose(hass, "conversation", SWITCH)


async def test_each_change_carries_the_context_of_its_cause(home, board):
    door = await add_door(home, board, delay=2, duration=3)
    hass, seen = home.hass, changes_of(home, SWITCH, SENSOR)
    light = {"entity_id": door.light.entity_id}

    def call(action, data):
        return lambda context: hass.services.async_call(
            *action.split("."), data, blocking=True, context=context
        )

    def report(state):
        async def act(context):
            hass.states.async_set(DOOR, state, context=context)
            await asyncio.sleep(2.1)

        return act

    for cause in (
        call("ncp_led.alert", light | {"id": "Door"}),
        call("ncp_led.clear_alert", light),
        report("on"),
        report("off"),
        call("switch.turn_on", {"entity_id": SWITCH}),
        call("button.press", {"entity_id": "button.ncp5623_clear_alerts"}),
        call("switch.turn_on", {"entity_id": SWITCH}),
    ):
        seen.clear()
        await cause(context := Context(parent_id="an automation"))
        await hass.async_block_till_done()
        assert [state.context.as_dict() for state in seen] == [context.as_dict()] * 2
    await asyncio.sleep(3.1)
    assert (door.seen, hass.states.get(SWITCH).context == context) == (CLOSED, False)


async def test_a_switch_that_starts_disabled_is_not_exposed(lasting_home, board):
    hass = lasting_home.hass
    light, _ = await board.add(lasting_home)
    hass.config_entries.async_update_entry(light.entry, pref_disable_new_entities=True)
    await light.name_alert(name="Door")
    assert er.async_get(hass).async_get(SWITCH).disabled
    er.async_get(hass).async_update_entity(SWITCH, disabled_by=None)
    await light.reload()
    assert lasting_home.state(SWITCH) == "off"
    assert not async_should_expose(hass, "conversation", SWITCH)


async def test_an_alert_is_a_device_of_its_chip_under_its_own_name(home, board):
    door = await add_door(home, board)
    entities, devices = er.async_get(home.hass), dr.async_get(home.hass)
    own = entities.async_get(SWITCH).device_id
    chip = entities.async_get(door.light.entity_id).device_id
    assert devices.async_get(own).via_device_id == chip
    await door.edit(name="Gate")
    assert (devices.async_get(own).name, home.hass.states.get(SWITCH).name) == (
        "Gate",
    ) * 2
    await door.light.remove_alert("Gate")
    assert (devices.async_get(own), bool(devices.async_get(chip))) == (None, True)
