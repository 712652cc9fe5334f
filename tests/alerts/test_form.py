"""The form of a named alert."""

import pytest

from homeassistant.helpers.data_entry_flow import FlowManagerIndexView

from ..bench.home import fill
from ..messages import TEXTS
from .door import SENSOR, add_door

ERRORS = TEXTS["config_subentries"]["alert"]["error"]
STATES = {
    "lock.front": ("locked", {}),
    "binary_sensor.cellar": ("unavailable", {"device_class": "moisture"}),
    "select.mode": ("Day", {"options": ["Day", "Night"]}),
    "sensor.washer": ("idle", {"device_class": "enum", "options": ["idle", "done"]}),
    "climate.hall": ("off", {"hvac_modes": ["off", "heat"]}),
    "input_number.level": ("5.0", {}),
    "sensor.plain": ("5.0", {}),
    "sensor.co2": ("500", {"unit_of_measurement": "ppm"}),
    "person.resident": ("home", {}),
}


@pytest.fixture
async def light(home, board):
    for entity_id, (state, attributes) in STATES.items():
        home.hass.states.async_set(entity_id, state, attributes)
    door = await add_door(home, board)
    await door.light.name_alert(name="Post")
    return door.light


def stored(light):
    return [dict(each.data) for each in light.entry.subentries.values()]


def as_sent(light, step):
    """Return a form's fields as the frontend gets them."""
    view = FlowManagerIndexView(light.home.hass.config_entries.subentries)
    fields = view._prepare_result_json(step)["data_schema"]  # noqa: SLF001
    return {field["name"]: field for field in fields}


@pytest.mark.parametrize(
    ("answers", "error", "listed"),
    [
        ({"name": "Door"}, "name_taken", ""),
        ({"name": " Door "}, "name_taken", ""),
        ({"name": " "}, "name_invalid", ""),
        ({"name": "x" * 65}, "name_invalid", ""),
        ({"period": "nan"}, "not_a_number", ""),
        ({"entity_id": "sensor.plain", "above": "inf"}, "not_a_number", ""),
        ({"entity_id": "sensor.plain", "delay": "nan"}, "not_a_number", ""),
        ({"entity_id": "sensor.plain", "above": 5, "below": 5}, "limits_crossed", ""),
        ({"above": 0}, "entity_missing", ""),
        ({"delay": 5}, "entity_missing", ""),
        ({"entity_id": "event.bell", "delay": 5}, "not_for_events", ""),
        ({"entity_id": "input_number.level"}, "needs_a_number", ""),
        ({"entity_id": "sensor.co2"}, "needs_a_number", ""),
        ({"entity_id": SENSOR, "states": ["none"]}, "follows_itself", ""),
        ({"entity_id": "lock.front"}, "state_impossible", "Unlocked"),
        ({"entity_id": "select.mode"}, "state_impossible", "Day, Night"),
        ({"entity_id": "sensor.washer"}, "state_impossible", "idle, done"),
        (
            {"entity_id": "climate.hall", "states": ["cool"]},
            "state_impossible",
            "Off, Heat",
        ),
        (
            {"entity_id": "binary_sensor.cellar", "states": ["Open"]},
            "state_impossible",
            "Dry, Wet",
        ),
        (
            {"entity_id": "binary_sensor.cellar", "below": 1},
            "has_no_number",
            "Dry, Wet",
        ),
    ],
)
@pytest.mark.parametrize("editing", [None, "Post"])
async def test_a_bad_answer_is_refused_and_the_others_are_kept(
    light, answers, error, listed, editing
):
    before = stored(light)
    others = {"priority": 7, "keep_open": True}
    step = await light.name_alert(editing, **{"name": "Other"} | others | answers)
    in_section = error != "not_a_number" and answers.keys() & {
        "above",
        "below",
        "delay",
    }
    assert step["errors"] == {"conditions" if in_section else "base": error}
    assert listed in ERRORS[error].format(**step["description_placeholders"])
    assert stored(light) == before
    shown = fill(step["data_schema"], {})
    shown |= shown.pop("conditions")
    fit = {key: it for key, it in answers.items() if it not in ("nan", "inf")}
    assert shown.items() >= (others | fit).items()


async def test_it_cannot_follow_its_own_switch(light):
    step = await light.name_alert("Post", entity_id="switch.post")
    assert step["errors"] == {"base": "follows_itself"}


@pytest.mark.parametrize(
    ("entity_id", "typed", "saved"),
    [
        ("binary_sensor.cellar", ["Wet", "ON"], ["on"]),
        ("lock.front", ["on", "jammed", "Unknown"], ["on", "jammed", "unknown"]),
        ("select.mode", ["night"], ["Night"]),
        ("input_number.level", ["7"], ["7"]),
        ("sensor.plain", ["on"], ["on"]),
        ("person.resident", ["Work"], ["Work"]),
        ("lock.not_there_yet", [" "], ["on"]),
    ],
)
async def test_states_are_saved_as_the_entity_has_them(light, entity_id, typed, saved):
    await light.name_alert("Post", entity_id=entity_id, states=typed)
    assert stored(light)[-1]["states"] == saved


async def test_limits_suit_a_list_of_numbers(light):
    light.home.hass.states.async_set("select.speed", "1", {"options": ["1", "2"]})
    await light.name_alert("Post", entity_id="select.speed", above=1)
    assert stored(light)[-1]["above"] == 1


async def test_the_states_come_from_a_list_and_the_rest_is_folded_until_used(light):
    fields = as_sent(light, await light.open_alert_form())
    assert fields["states"]["context"] == {"filter_entity": "entity_id"}
    assert fields["states"]["selector"]["state"]["multiple"]
    assert not fields["conditions"]["expanded"]
    await light.name_alert("Post", entity_id="sensor.plain", above=0)
    assert as_sent(light, await light.open_alert_form("Post"))["conditions"]["expanded"]


async def test_a_limit_can_be_emptied_and_outlasts_the_answers_of_1_1(light):
    await light.name_alert("Post", entity_id="sensor.plain", above=1, below=9)
    await light.name_alert("Post", below=None)
    flows = light.home.hass.config_entries.subentries
    step = await light.open_alert_form("Post")
    answers = {"name": "Post", "entity_id": "sensor.plain", "duration": {"minutes": 2}}
    await flows.async_configure(step["flow_id"], answers)
    saved = stored(light)[-1]
    assert (saved["above"], saved["duration"], "below" in saved) == (1, 120, False)
