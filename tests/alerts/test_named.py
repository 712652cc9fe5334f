"""Alerts that are set up in the UI."""

import asyncio

import pytest

from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er

from ..bench.chips import DARK
from ..bench.clock import mark
from ..colours import BLUE, GREEN, RED
from ..messages import TEXTS

DOOR, SWITCH = "binary_sensor.door", "switch.door"
SHOWN, CLOSED = ((30, 0, 0), "on"), (DARK, "off")
EVERYWHERE = {
    "name",
    "pattern",
    "period",
    "priority",
    "duration",
    "entity_id",
    "states",
}


class Door:
    """A named alert, in red, and the entity that it follows."""

    def __init__(self, home, light, chip):
        self.home, self.light, self.chip = home, light, chip

    @property
    def seen(self):
        return self.chip.output, self.home.state(SWITCH)

    async def after(self, *states):
        seen = []
        for state in states:
            self.home.hass.states.async_set(DOOR, state)
            await asyncio.sleep(0.1)
            seen.append(self.seen)
        return seen

    async def switch(self, to):
        await self.home.act(f"switch.turn_{to}", entity_id=SWITCH)


async def add_door(home, board, **answers):
    light, chip = await board.add(home)
    answers = {"name": "Door", "rgb_color": [*RED], "entity_id": DOOR} | answers
    await light.name_alert(**{key: value for key, value in answers.items() if value})
    return Door(home, light, chip)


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
    fields = (await light.open_alert_form())["data_schema"].schema
    assert {*map(str, fields)} == EVERYWHERE | more
    assert ("breathe" in fields["pattern"].config["options"]) == bool(more)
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


async def test_it_follows_an_entity_through_gaps(home, board):
    door = await add_door(home, board)
    seen = await door.after("unknown", "on", "unavailable", "off", "unavailable", "on")
    assert seen == [CLOSED, SHOWN, SHOWN, CLOSED, CLOSED, SHOWN]
    home.hass.states.async_remove(DOOR)
    await asyncio.sleep(0.1)
    assert door.seen == SHOWN


async def test_it_opens_on_any_listed_state(home, board):
    door = await add_door(home, board, states=["open", " unavailable ", ""])
    seen = await door.after("on", "unavailable", "unknown", "open", "closed")
    assert seen == [CLOSED, SHOWN, SHOWN, SHOWN, CLOSED]


@pytest.mark.parametrize("ending", ["dismissed", "cleared", "expired"])
async def test_it_stays_closed_until_the_entity_enters_anew(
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
    assert await door.after("ajar", "unavailable", "on") == [CLOSED] * 3
    await door.light.reload()
    await door.light.name_alert("Door", priority=60)
    await asyncio.sleep(15)
    await home.cut_power()
    await home.restart()
    assert await door.after("unknown", "on", "off", "on") == [*[CLOSED] * 3, SHOWN]


@pytest.mark.parametrize(
    ("before", "after", "seen"), [("off", "on", SHOWN), ("on", "off", CLOSED)]
)
async def test_it_catches_up_at_start(lasting_home, board, before, after, seen):
    door = await add_door(lasting_home, board)
    (was,) = await door.after(before)
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    assert await door.after("unavailable", after) == [was, seen]


async def test_it_opens_at_once_if_the_entity_is_in_its_state(home, board):
    home.hass.states.async_set(DOOR, "on")
    door = await add_door(home, board)
    assert await door.after("on") == [SHOWN]


async def test_it_follows_while_the_entry_is_retrying(home, board):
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
    await light.name_alert(name="Post", rgb_color=[*GREEN])
    await light.name_alert("Door", priority=80)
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
    await door.light.name_alert("Door", rgb_color=[*BLUE])
    await asyncio.sleep(0.1)
    assert door.chip.output == (0, 0, 30)
    await asyncio.sleep(2)
    assert door.seen == CLOSED


async def test_another_entity_takes_over(home, board):
    door = await add_door(home, board)
    await door.after("on")
    await door.light.name_alert("Door", entity_id="binary_sensor.window")
    assert await door.after("off", "on") == [CLOSED, CLOSED]


async def test_removing_it_closes_it_and_takes_its_switch(home, board):
    door = await add_door(home, board)
    await door.after("on")
    await door.light.remove_alert("Door")
    assert await door.after("off", "on") == [(DARK, None)] * 2
    assert not er.async_get(home.hass).async_get(SWITCH)


async def test_it_waits_for_room_on_a_full_light(home, board, caplog):
    door = await add_door(home, board, priority=90)
    for number in range(32):
        await door.light.alert(id=number, rgb_color=BLUE)
    with pytest.raises(ServiceValidationError, match="32 open alerts"):
        await door.switch("on")
    await door.after("on", "unavailable", "on")
    assert caplog.text.count("has to wait") == 1
    await door.light.clear_alert(id="7")
    await asyncio.sleep(0.1)
    assert door.seen == SHOWN


async def test_it_shows_on_the_light_that_was_picked(home, board):
    light, chip = await board.add(home, layout="separate")
    await light.name_alert(name="Door", light="3")
    await home.act("switch.turn_on", entity_id=SWITCH)
    assert [bool(each) for each in chip.output] == [False, False, True]
    await light.name_alert("Door", light="2")
    await asyncio.sleep(0.1)
    assert [bool(each) for each in chip.output] == [False, True, False]

    await light.reconfigure("ncp5623", layout="rgb")
    await home.act("switch.turn_on", entity_id=SWITCH)
    assert all(chip.output)


@pytest.mark.parametrize("layout", ["parallel", "separate"])
async def test_it_opens_again_on_a_new_layout(home, board, layout):
    door = await add_door(home, board)
    await door.after("on")
    await door.light.reconfigure("ncp5623", layout=layout)
    assert home.state(SWITCH) == "on"
    assert any(door.chip.output)


@pytest.mark.parametrize("name", ["{{ 1 + 1 }}", "{name} %s <b>", "☂", "none"])
async def test_a_name_is_only_text(home, board, name):
    light, _ = await board.add(home)
    await light.name_alert(name=name)
    (switch,) = home.hass.states.async_all("switch")
    await home.act("switch.turn_on", entity_id=switch.entity_id)
    assert (switch.name, home.open_alerts()) == (name, [name])


@pytest.mark.parametrize(
    ("answers", "error"),
    [
        ({"name": "Door"}, "name_taken"),
        ({"name": " Door "}, "name_taken"),
        ({"name": " "}, "name_invalid"),
        ({"name": "x" * 65}, "name_invalid"),
        ({"name": "Other", "period": "nan"}, "not_a_number"),
    ],
)
@pytest.mark.parametrize("editing", [None, "Post"])
async def test_a_bad_answer_is_refused(home, board, answers, error, editing):
    door = await add_door(home, board)
    await door.light.name_alert(name="Post")
    before = [dict(each.data) for each in door.light.entry.subentries.values()]
    step = await door.light.name_alert(editing, **answers)
    assert step["errors"] == {"base": error}
    assert error in TEXTS["config_subentries"]["alert"]["error"]
    assert [each.data for each in door.light.entry.subentries.values()] == before
