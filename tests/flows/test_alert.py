"""The form of a named alert."""

import asyncio
import re

import pytest

from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.data_entry_flow import FlowManagerIndexView

from ..alerts.door import SENSOR, add_door
from ..bench.clock import mark
from ..bench.home import answer, assert_saved, fill
from ..messages import TEXTS, asked_in, refusal_in

ERRORS = TEXTS["config_subentries"]["alert"]["error"]
STATES = {
    "binary_sensor.window": ("off", {"device_class": "window"}),
    "sensor.soil": ("30", {"device_class": "moisture", "unit_of_measurement": "%"}),
    "lock.front": ("locked", {}),
    "binary_sensor.cellar": ("unavailable", {"device_class": "moisture"}),
    "select.mode": ("Day", {"options": ["Day", "Night"]}),
    "sensor.washer": ("idle", {"device_class": "enum", "options": ["idle", "done"]}),
    "climate.hall": ("off", {"hvac_modes": ["off", "heat"]}),
    "input_number.level": ("5.0", {"min": 0, "max": 10}),
    "sensor.battery": ("80", {"device_class": "battery", "unit_of_measurement": "%"}),
    "sensor.text": ("rinsing", {}),
    "event.bell": ("unknown", {"event_types": ["ring", "knock"]}),
    "event.remote": ("unknown", {"event_types": ["on", "off"]}),
    "media_player.hall": ("idle", {}),
    "person.guest": ("home", {}),
    "todo.shopping": ("3", {}),
    "sensor.next_alarm": ("unknown", {"device_class": "timestamp"}),
    "button.bell": ("unknown", {}),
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
    """Return what the form has saved for each alert, without any bookkeeping."""
    fields = {"name", "entity_id", "states", "above", "below", "unit", "delay"}
    fields |= {"rgb_color", "brightness", "pattern", "period", "priority"}
    fields |= {"duration", "keep_open"}
    return [
        {field: value for field, value in subentry.data.items() if field in fields}
        for subentry in light.entry.subentries.values()
    ]


def as_sent(light, step):
    """Return a form's fields as the frontend gets them."""
    view = FlowManagerIndexView(light.home.hass.config_entries.subentries)
    fields = view._prepare_result_json(step)["data_schema"]  # noqa: SLF001
    return {field["name"]: field for field in fields}


async def walk(light, editing=None, **answers):
    """Go through the alert's flow, and return each form shown before any error."""
    flows, forms = light.home.hass.config_entries.subentries, []
    step = await light.open_alert_form(editing)
    while step["type"] == "form" and not step["errors"]:
        forms.append(step)
        values = fill(step["data_schema"], answers)
        step = await flows.async_configure(step["flow_id"], values)
    return forms


CELLAR, LEVEL = "binary_sensor.cellar", "input_number.level"
# Each case has the answers, the key of the error, and words from its message.
BAD_ANYWHERE = [
    ({"name": "Door"}, "name_taken", ""),
    ({"name": " Door "}, "name_taken", ""),
    ({"name": "DOOR"}, "name_taken", ""),
    ({"rgb_color": [0, 0, 0]}, "colour_black", ""),
    ({"name": ""}, "name_invalid", ""),
    ({"name": " "}, "name_invalid", ""),
    ({"name": "x" * 65}, "name_invalid", ""),
    ({"entity_id": SENSOR}, "follows_itself", ""),
    ({"period": "nan"}, "not_a_number", ""),
    ({"entity_id": "sensor.plain", "above": "inf"}, "not_a_number", ""),
    ({"entity_id": CELLAR, "delay": "nan"}, "not_a_number", ""),
    ({"entity_id": "sensor.plain", "above": 5, "below": 5}, "limits_crossed", ""),
    ({"entity_id": LEVEL}, "needs_a_number", ""),
    ({"entity_id": "lock.front", "states": ["1,000"]}, "state_impossible", ""),
    (
        {"entity_id": "sensor.co2", "states": ["1,000"]},
        "number_ambiguous",
        "1000 or 1.",
    ),
    ({"entity_id": "sensor.plain", "states": ["2,500"]}, "number_ambiguous", "or 2.5"),
    ({"priority": 101}, "out_of_range", "from 0 to 100."),
    ({"period": 0.1}, "out_of_range", "from 0.4 to 60 s."),
    ({"brightness": 0}, "out_of_range", "from 1 to 255."),
    ({"duration": 0}, "out_of_range", "from 0.1 to 31536000 s."),
    ({"entity_id": CELLAR, "delay": -1}, "out_of_range", "from 0 to"),
    ({"entity_id": "sensor.co2"}, "needs_a_number", ""),
    ({"entity_id": LEVEL, "above": 10}, "limit_out_of_range", "0 and 10"),
    ({"entity_id": LEVEL, "below": 11}, "limit_out_of_range", "0 and 10"),
    ({"entity_id": LEVEL, "states": ["50"]}, "limit_out_of_range", "0 and 10"),
    ({"entity_id": "todo.shopping", "below": 0}, "limit_out_of_range", "0 and"),
    ({"entity_id": "sensor.battery", "below": 0}, "limit_out_of_range", "0 and 100"),
    ({"entity_id": "lock.front", "states": ["on"]}, "state_impossible", "Unlocked"),
    ({"entity_id": "select.mode", "states": ["on"]}, "state_impossible", "Day, Night"),
    (
        {"entity_id": "sensor.washer", "states": ["on"]},
        "state_impossible",
        "idle, done",
    ),
    (
        {"entity_id": "climate.hall", "states": ["cool"]},
        "state_impossible",
        "Off, Heat",
    ),
    ({"entity_id": CELLAR, "states": ["Open"]}, "state_impossible", "Dry, Wet"),
    ({"entity_id": CELLAR, "states": ["Wet", "Dry"]}, "never_closes", ""),
]
BAD_IN_STEPS = [
    ({"entity_id": "person.resident"}, "states_missing", ""),
    ({"entity_id": "media_player.hall"}, "states_missing", ""),
    ({"entity_id": "sensor.text"}, "states_missing", ""),
    ({"entity_id": "lock.front"}, "states_missing", ""),
    (
        {"entity_id": "event.bell", "states": ["rung"]},
        "state_impossible",
        "ring, knock",
    ),
]
# Only a program can send these, in one step: the forms do not offer the fields.
BAD_AT_ONCE = [
    ({"above": 0}, "entity_missing", ""),
    ({"delay": 5}, "entity_missing", ""),
    ({"entity_id": "event.bell", "delay": 5}, "not_for_events", ""),
    ({"entity_id": CELLAR, "below": 1}, "has_no_number", "Dry, Wet"),
    ({"entity_id": "person.resident", "below": 1}, "has_no_number", "Home"),
    ({"entity_id": "sensor.next_alarm", "below": 1}, "has_no_number", ""),
    ({"entity_id": "sensor.text", "below": 1}, "has_no_number", "rinsing"),
]


@pytest.mark.parametrize(("answers", "error", "listed"), BAD_ANYWHERE + BAD_IN_STEPS)
@pytest.mark.parametrize("editing", [None, "Post"])
async def test_a_bad_answer_is_refused_and_asked_for_again_alone(
    light, answers, error, listed, editing
):
    before = stored(light)
    step = await light.name_alert(editing, **{"name": "Other"} | answers)
    assert refusal_in(step)[1] == error
    assert listed in ERRORS[error].format(**step["description_placeholders"])
    assert stored(light) == before
    at_fault = answers.keys() - {"entity_id"} or {"entity_id", "above", "states"}
    assert at_fault & {*asked_in(step)}
    assert len(asked_in(step)) <= 3


async def test_no_answer_is_lost_over_a_refusal_in_each_step(light):
    flows = light.home.hass.config_entries.subentries
    good = {"entity_id": "sensor.co2", "above": 900, "keep_open": True, "priority": 7}
    bad = {"name": "Post", "delay": -1, "period": 99, "rgb_color": [0, 0, 0]}
    cures = {"name": "Air", "delay": 5, "period": None, "rgb_color": [1, 2, 3]}
    step = await light.name_alert(style="done", **good, **bad)
    for field, cure in cures.items():
        assert asked_in(step) == [field]
        bad[field] = cure
        step = await answer(flows, step, good | bad)
    del cures["period"]
    assert stored(light)[-1] == good | cures | {
        "states": ["on"],
        "unit": "ppm",
        "brightness": 255,
        "pattern": "solid",
    }


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize(("answers", "error", "listed"), BAD_ANYWHERE + BAD_AT_ONCE)
async def test_a_program_s_bad_answer_is_refused(light, answers, error, listed, nested):
    before, answers = stored(light), {"name": "Other"} | answers
    if nested:
        limits = {*answers} & {"above", "below", "delay"}
        answers["conditions"] = {key: answers.pop(key) for key in limits}
    step = await light.name_alert_at_once(**answers)
    assert refusal_in(step)[1] == error
    assert listed in ERRORS[error].format(**step["description_placeholders"])
    assert stored(light) == before


@pytest.mark.parametrize("answers", [{"priority": "high"}, {"colour": "red"}])
async def test_a_program_s_answers_are_checked_against_the_schema(light, answers):
    step = await light.name_alert_at_once(name="Other", **answers)
    assert step["errors"] == {"base": "not_accepted"}
    assert next(iter(answers)) in step["description_placeholders"]["reason"]


@pytest.mark.parametrize("others", [{}, {"entity_id": CELLAR, "priority": 7}])
async def test_a_program_sends_the_refused_answer_again_or_all(light, others):
    step = await light.name_alert_at_once(name="Post", entity_id=CELLAR, priority=7)
    flows = light.home.hass.config_entries.subentries
    step = await flows.async_configure(step["flow_id"], {"name": "Leak"} | others)
    assert (step["data"]["entity_id"], step["data"]["priority"]) == (CELLAR, 7)


async def test_a_program_s_answers_are_saved_at_once_with_their_defaults(light):
    step = await light.name_alert_at_once(
        name="Air", entity_id="sensor.co2", conditions={"above": 900}
    )
    assert step["data"] == {
        "name": "Air",
        "entity_id": "sensor.co2",
        "states": ["on"],
        "above": 900,
        "unit": "ppm",
        "rgb_color": [255] * 3,
        "brightness": 255,
        "pattern": "solid",
        "priority": 50,
    }


@pytest.mark.parametrize(
    ("answers", "asked", "states"),
    [
        ({}, None, ["on"]),
        ({"entity_id": "0" * 32}, None, ["on"]),
        ({"entity_id": "button.bell"}, None, ["on"]),
        ({"entity_id": CELLAR}, ["states", "delay", "keep_open"], ["on"]),
        ({"entity_id": "event.bell"}, ["states"], ["on"]),
        ({"entity_id": "event.remote"}, ["states"], ["*"]),
        ({"entity_id": "event.bell", "states": ["knock"]}, ["states"], ["knock"]),
        *(
            (
                {"entity_id": entity_id, "above": 7},
                ["above", "below", "delay", "keep_open"],
                ["on"],
            )
            for entity_id in ("sensor.co2", "sensor.plain", LEVEL)
        ),
    ],
)
async def test_each_kind_of_entity_is_asked_what_fits(light, answers, asked, states):
    forms = await walk(light, name="Other", **answers)
    assert [asked_in(form) for form in forms] == [
        ["name", "entity_id", "style"],
        *([asked] if asked else []),
        ["rgb_color", "pattern", "priority", "duration"],
    ]
    saved = stored(light)[-1]
    assert (saved["name"], saved["states"]) == ("Other", states)


async def test_limits_are_asked_in_the_entity_s_unit(light):
    forms = await walk(light, name="Air", entity_id="sensor.co2")
    box = as_sent(light, forms[1])["above"]["selector"]["number"]
    assert box["unit_of_measurement"] == "ppm"


@pytest.mark.parametrize(
    "answers",
    [
        {"entity_id": CELLAR, "states": ["off"], "conditions": {"keep_open": True}},
        {"entity_id": "sensor.co2", "conditions": {"above": 1, "delay": 5}},
        {"entity_id": "sensor.co2", "states": ["unknown"], "conditions": {"below": 1}},
        {"entity_id": LEVEL, "states": ["7"]},
        {"entity_id": "event.bell"},
        {"entity_id": "event.remote", "states": ["*"]},
        {"entity_id": "event.bell", "states": ["on", "unavailable"]},
        {"entity_id": "button.bell", "states": ["on", "unavailable"]},
        {
            "entity_id": "event.bell",
            "states": ["unavailable"],
            "conditions": {"delay": 5},
        },
        {"entity_id": "sensor.not_there_yet", "conditions": {"above": 1}},
    ],
    ids=str,
)
async def test_an_edit_keeps_whatever_it_does_not_touch(light, answers):
    look = {"rgb_color": [1, 2, 3], "brightness": 9, "period": 3, "duration": 60}
    assert_saved(
        await light.name_alert_at_once(name="Other", priority=3, **look, **answers)
    )
    before = stored(light)[-1]
    forms = await walk(light, "Other", name="New")
    assert stored(light)[-1] == before | {"name": "New"}
    assert max(len(asked_in(form)) for form in forms) <= 5


@pytest.mark.parametrize(
    ("entity_id", "left"),
    [
        (CELLAR, {"delay"}),
        ("event.bell", set()),
        (None, set()),
        (LEVEL, {"above", "delay"}),
    ],
)
async def test_an_edit_drops_the_conditions_that_the_new_entity_cannot_have(
    light, entity_id, left
):
    assert_saved(
        await light.name_alert(
            "Post", entity_id="sensor.co2", above=5, delay=5, period=3
        )
    )
    assert_saved(await light.name_alert("Post", entity_id=entity_id))
    assert stored(light)[-1].keys() & {"above", "delay", "period"} == left | {"period"}


@pytest.mark.parametrize(
    ("first", "states", "second", "left"),
    [
        (CELLAR, ["on", "unavailable"], "event.bell", ["on", "unavailable"]),
        (CELLAR, ["off"], "switch.pump", ["off"]),
        (CELLAR, ["unavailable"], "sensor.co2", ["unavailable"]),
        (CELLAR, ["on", "unavailable"], "sensor.co2", ["unavailable"]),
        (CELLAR, ["on"], "sensor.text", None),
        ("person.resident", ["not_home"], "person.guest", ["not_home"]),
    ],
)
async def test_another_entity_gets_the_states_that_fit_it(
    light, first, states, second, left
):
    assert_saved(await light.name_alert("Post", entity_id=first, states=states))
    step = await light.name_alert("Post", entity_id=second)
    assert (None if step.get("errors") else stored(light)[-1]["states"]) == left


@pytest.mark.parametrize("at_once", [False, True])
async def test_limits_outlast_a_sensor_that_shows_a_text_for_now(light, at_once):
    assert_saved(await light.name_alert("Post", entity_id="sensor.plain", below=5))
    light.home.hass.states.async_set("sensor.plain", "idle")
    edit = light.name_alert_at_once if at_once else light.name_alert
    await edit("Post", name="New", entity_id="sensor.plain")
    assert (stored(light)[-1]["name"], stored(light)[-1]["below"]) == ("New", 5)


async def test_an_edit_does_not_undo_a_new_entity_id(light):
    registry = er.async_get(light.home.hass)
    old = registry.async_get_or_create("binary_sensor", "test", "1").entity_id
    assert_saved(await light.name_alert("Post", entity_id=old))
    step = await light.open_alert_form("Post")
    registry.async_update_entity(old, new_entity_id="binary_sensor.gate")
    await asyncio.sleep(0.1)
    assert_saved(await answer(light.home.hass.config_entries.subentries, step, {}))
    assert stored(light)[-1]["entity_id"] == "binary_sensor.gate"


async def test_a_style_replaces_the_look_of_an_edited_alert(light):
    assert_saved(await light.name_alert("Post", period=30))
    assert_saved(await light.name_alert("Post", style="danger"))
    saved = stored(light)[-1]
    assert "period" not in saved
    assert (saved["rgb_color"], saved["pattern"], saved["priority"]) == (
        [255, 0, 0],
        "blink",
        100,
    )


@pytest.mark.parametrize("wiring", ["ncp500x_remote", "ncp500x_local", "ncp500x_pwm"])
async def test_styles_in_one_colour_differ_in_rhythm_and_name_no_colour(
    home, board, wiring
):
    light, chip = await board.add(home, wiring)
    await light.on(brightness=255)
    picker = as_sent(light, await light.open_alert_form())["style"]["selector"][
        "select"
    ]
    labels = TEXTS["selector"][picker["translation_key"]]["options"]
    changes = []
    for style in picker["options"][1:]:
        assert not re.search("red|amber|blue|green|steady", labels[style])
        assert_saved(await light.name_alert(name=style, style=style))
        await light.alert(id=style)
        start = await mark()
        await asyncio.sleep(12)
        changes.append(len(chip.changes(start)))
        await light.clear_alert()
    danger, warning, notice, done = changes
    assert danger > 2 * warning > 0
    assert notice > 2 * done > 0
    assert len({(alert["pattern"], alert["period"]) for alert in stored(light)}) == 4


async def test_a_name_that_is_taken_meanwhile_loses_no_answer(light):
    flows = light.home.hass.config_entries.subentries
    first = {"name": "Twin", "style": "done"}
    step = await flows.async_configure(
        (await light.open_alert_form())["flow_id"], first
    )
    await light.name_alert(name="Twin")
    step = await answer(flows, step, {"priority": 77})
    assert (step["step_id"], step["errors"]) == ("user", {"name": "name_taken"})
    await answer(flows, step, {"name": "Other"})
    assert stored(light)[-1]["priority"] == 77


async def test_an_alert_cannot_follow_its_own_switch(light):
    step = await light.name_alert("Post", entity_id="switch.post")
    assert step["errors"] == {"entity_id": "follows_itself"}


@pytest.mark.parametrize(
    ("entity_id", "typed", "saved"),
    [
        ("binary_sensor.cellar", ["Wet", "ON"], ["on"]),
        ("lock.front", ["on", "jammed", "Unknown"], ["on", "jammed", "unknown"]),
        ("select.mode", ["night"], ["Night"]),
        ("input_number.level", ["7"], ["7"]),
        ("sensor.plain", ["on"], ["on"]),
        ("person.resident", ["Work"], ["Work"]),
        ("switch.not_there_yet", [" ", "Off"], ["off"]),
    ],
)
async def test_states_are_saved_as_the_entity_has_them(light, entity_id, typed, saved):
    assert_saved(await light.name_alert("Post", entity_id=entity_id, states=typed))
    assert stored(light)[-1]["states"] == saved


async def test_limits_suit_a_list_of_numbers(light):
    light.home.hass.states.async_set("select.speed", "1", {"options": ["1", "2"]})
    assert_saved(await light.name_alert("Post", entity_id="select.speed", above=1))
    assert stored(light)[-1]["above"] == 1


async def test_a_limit_can_be_emptied_and_outlasts_a_program_that_gives_none(light):
    assert_saved(
        await light.name_alert("Post", entity_id="sensor.plain", above=1, below=9)
    )
    assert_saved(await light.name_alert("Post", below=None))
    flows = light.home.hass.config_entries.subentries
    step = await light.open_alert_form("Post")
    answers = {"name": "Post", "entity_id": "sensor.plain", "duration": {"minutes": 2}}
    await flows.async_configure(step["flow_id"], answers)
    saved = stored(light)[-1]
    assert (saved["above"], saved["duration"], "below" in saved) == (1, 120, False)


async def test_the_form_offers_whole_priorities_and_a_program_may_send_a_fraction(
    light,
):
    *_, look = await walk(light, "Post")
    slider = as_sent(light, look)["priority"]["selector"]["number"]
    assert (slider["mode"], slider["step"]) == ("slider", 1)
    assert_saved(await light.name_alert_at_once(name="Half", priority=50.5))
    await light.alert(id="Half")
    await light.alert(id="newer", priority=50)
    assert light.home.open_alerts() == ["newer", "Half"]


def rename_elsewhere(light, **changes):
    """Change the subentry of the alert "Post", and return it."""
    *_, alert = light.entry.subentries.values()
    data = alert.data | {"name": changes.pop("name", alert.data["name"])}
    entries = light.home.hass.config_entries
    entries.async_update_subentry(light.entry, alert, data=data, **changes)
    return alert


@pytest.mark.parametrize(("typed", "saved"), [("Post", "Mail"), ("Box", "Box")])
@pytest.mark.parametrize("stage", ["first step", "last step", "at once"])
async def test_an_open_dialog_undoes_no_rename(light, stage, typed, saved):
    flows = light.home.hass.config_entries.subentries
    step = await light.open_alert_form("Post")
    if stage == "last step":
        values = fill(step["data_schema"], {"name": typed})
        step = await flows.async_configure(step["flow_id"], values)
    alert = rename_elsewhere(light, name="Mail", title="Mail")
    assert_saved(await light.name_alert(name="Post"))
    if stage == "at once":
        assert_saved(await flows.async_configure(step["flow_id"], {"name": typed}))
    else:
        assert_saved(await answer(flows, step, {"name": typed}))
    assert (alert.data["name"], alert.title) == (saved, saved)


@pytest.mark.parametrize(
    ("wiring", "folded"), [("ncp5623", True), ("ncp500x_pwm", False)]
)
async def test_the_speed_that_a_style_sets_is_in_view(home, board, wiring, folded):
    light, _ = await board.add(home, wiring)
    step = await home.hass.config_entries.subentries.async_configure(
        (await light.open_alert_form())["flow_id"], {"name": "Leak", "style": "danger"}
    )
    assert step["data_schema"].schema["more"].options["collapsed"] is folded


RED, AMBER, BLUE, GREEN = [255, 0, 0], [255, 160, 0], [0, 120, 255], [0, 255, 0]


def presets_in(alert):
    keys = ("rgb_color", "priority", "duration", "keep_open")
    return tuple(map(alert.get, keys))


@pytest.mark.parametrize(
    ("answers", "presets"),
    [
        ({}, (AMBER, 60, None, None)),
        ({"entity_id": "binary_sensor.window"}, (AMBER, 60, None, None)),
        ({"entity_id": "sensor.soil", "below": 9}, (AMBER, 60, None, None)),
        ({"entity_id": CELLAR, "style": "done"}, (GREEN, 20, None, True)),
        ({"entity_id": CELLAR, "keep_open": False}, (RED, 100, None, False)),
        ({"entity_id": "event.bell"}, (BLUE, 70, 30, None)),
        ({"entity_id": "button.bell"}, (BLUE, 70, 30, None)),
        ({"entity_id": "input_button.bell"}, (BLUE, 70, 30, None)),
        ({"entity_id": "scene.dinner"}, (BLUE, 70, 30, None)),
        ({"entity_id": "event.bell", "style": "done"}, (GREEN, 70, 30, None)),
        ({"entity_id": "event.bell", "style": "warning"}, (AMBER, 70, 30, None)),
        ({"entity_id": "event.bell", "style": "danger"}, (RED, 100, None, None)),
    ],
    ids=str,
)
async def test_the_presets_suit_the_entity(light, answers, presets):
    await walk(light, name="Other", **answers)
    assert presets_in(stored(light)[-1]) == presets


@pytest.mark.parametrize("has_state", [False, True])
@pytest.mark.parametrize(
    "kind", ["smoke", "gas", "carbon_monoxide", "moisture", "heat", "safety"]
)
async def test_a_hazard_is_a_danger_that_stays_open(light, kind, has_state):
    hass = light.home.hass
    sensor = er.async_get(hass).async_get_or_create(
        "binary_sensor", "test", "1", original_device_class=kind
    )
    if has_state:
        hass.states.async_set(sensor.entity_id, "off", {"device_class": kind})
    await walk(light, name="Other", entity_id=sensor.entity_id)
    assert presets_in(stored(light)[-1]) == (RED, 100, None, True)


async def test_danger_shows_at_night_whatever_counts_as_urgent_later(home, board):
    light, chip = await board.add(home)
    assert_saved(await light.name_alert(name="Smoke", style="danger", pattern="solid"))
    await light.set_options(urgent_priority=100)
    await home.act(
        "number.set_value", entity_id="number.ncp5623_alert_brightness", value=0
    )
    await light.alert(id="Smoke")
    assert any(chip.output)


@pytest.mark.parametrize(
    ("own", "edit", "presets"),
    [
        ({}, {}, (BLUE, 70, 30, None)),
        ({}, {"style": "danger"}, (RED, 100, None, None)),
        ({}, {"style": "auto", "entity_id": CELLAR}, (RED, 100, None, True)),
        ({"duration": 9}, {"style": "done"}, (GREEN, 70, 9, None)),
    ],
)
async def test_a_new_style_replaces_only_a_preset_duration(light, own, edit, presets):
    await walk(light, name="Bell", entity_id="event.bell", **own)
    await walk(light, "Bell", **edit)
    assert presets_in(stored(light)[-1]) == presets


async def test_an_edit_keeps_the_earlier_names_and_says_that_it_is_saved(light):
    for old, new in (("Post", "Mail"), ("Mail", "Box"), ("Box", "Box")):
        step = await light.name_alert(old, name=new)
        assert (step["reason"], step.get("translation_domain")) == (
            "reconfigure_successful",
            None,
        )
    await light.alert(id="Post")
    assert light.home.open_alerts() == ["Box"]


async def test_a_reloaded_page_gets_each_step_again(light):
    flows = light.home.hass.config_entries.subentries
    step = await light.open_alert_form()
    while step["type"] == "form":
        again = await flows.async_configure(step["flow_id"])
        assert as_sent(light, again) == as_sent(light, step)
        values = fill(step["data_schema"], {"name": "Leak", "entity_id": CELLAR})
        step = await flows.async_configure(step["flow_id"], values)


async def test_a_limit_keeps_its_meaning_when_the_first_step_is_asked_again(light):
    hass = light.home.hass
    flows, answers = hass.config_entries.subentries, {"entity_id": "sensor.loft"}
    hass.states.async_set("sensor.loft", "20", {"unit_of_measurement": "°C"})
    step = await light.open_alert_form()
    while step["step_id"] != "look":
        values = fill(step["data_schema"], answers | {"name": "Hot", "above": 30})
        step = await flows.async_configure(step["flow_id"], values)
    await light.name_alert(name="Hot")
    step = await answer(flows, step, {})
    hass.states.async_set("sensor.loft", "68", {"unit_of_measurement": "°F"})
    assert_saved(await answer(flows, step, {"name": "Loft"}))
    assert (stored(light)[-1]["above"], stored(light)[-1]["unit"]) == (86, "°F")
