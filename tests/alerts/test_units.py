"""Limits and typed numbers keep their meaning, whatever the unit or the notation."""

import pytest

from ..bench.home import answer, assert_saved, fill
from ..colours import BLUE
from .door import CLOSED, SHOWN, add_door, changes_of

SENSOR = "sensor.loft"


def set_unit(door, unit, device_class=None):
    door.attributes = {"unit_of_measurement": unit, "device_class": device_class}


async def add_sensor(home, board, unit, device_class=None, **answers):
    attributes = {"unit_of_measurement": unit, "device_class": device_class}
    home.hass.states.async_set(SENSOR, "unknown", attributes)
    door = await add_door(home, board, entity_id=SENSOR, **answers)
    door.attributes = attributes
    return door


def stored(door):
    (subentry,) = door.light.entry.subentries.values()
    keys = subentry.data.keys() & {"above", "below", "unit"}
    return {key: subentry.data[key] for key in keys}


async def second_step(door, **answers):
    """Return the second step of the edit form, and save nothing."""
    flows = door.home.hass.config_entries.subentries
    step = await door.light.open_alert_form("Door")
    step = await flows.async_configure(
        step["flow_id"], fill(step["data_schema"], answers)
    )
    flows.async_abort(step["flow_id"])
    return step["data_schema"]


async def limits_shown(door, **answers):
    shown = fill(await second_step(door, **answers), {})
    return {key: shown[key] for key in shown.keys() & {"above", "below"}}


@pytest.mark.parametrize(
    ("old", "new", "device_class", "above", "closed_at", "open_at", "shown"),
    [
        ("°C", "°F", "temperature", 30, "86", "86.1", {"above": 86}),
        ("°C", "°F", None, 30, "86", "86.1", {"above": 86}),
        ("°F", "°C", None, 72, "22.2222222222222", "22.3", {"above": 22.2222}),
        ("°C", "°F", "temperature_delta", 5, "9", "9.1", {"above": 9}),
        ("W", "kW", "power", 2000, "2", "2.001", {"above": 2}),
        ("%", None, "power_factor", 80, "0.8", "0.81", {"above": 0.8}),
        (None, "%", "power_factor", 0.8, "80", "81", {"above": 80}),
        ("kWh/100km", "km/kWh", None, 20, "5", "4.9", {"below": 5}),
        ("ppm", "mg/m³", None, 30, "30", "31", {"above": 30}),
        ("lx", "°C", None, 30, "30", "31", {"above": 30}),
    ],
)
async def test_a_limit_keeps_its_meaning_and_an_edit_shows_the_present_unit(
    lasting_home, board, old, new, device_class, above, closed_at, open_at, shown
):
    door = await add_sensor(lasting_home, board, old, device_class, above=above)
    await door.interrupt("restart")
    set_unit(door, new, device_class)
    assert await door.after(closed_at, open_at, closed_at) == [CLOSED, SHOWN, CLOSED]
    assert await limits_shown(door) == shown
    await door.edit(priority=7)
    assert await door.after(closed_at, open_at) == [CLOSED, SHOWN]


async def test_a_change_of_unit_neither_blinks_nor_undoes_a_dismissal(home, board):
    door = await add_sensor(home, board, "°F", above=86)
    await door.after("95")
    changes = changes_of(home, "switch.door")
    set_unit(door, "°C")
    assert (await door.after("35"), changes) == ([SHOWN], [])
    await door.switch("off")
    set_unit(door, "K")
    assert await door.after("308") == [CLOSED]


async def test_a_limit_that_is_edited_counts_in_the_present_unit(home, board):
    door = await add_sensor(home, board, "°C", above=30)
    set_unit(door, "°F")
    await door.after("70")
    assert_saved(
        await door.light.name_alert_at_once("Door", name="Door", entity_id=SENSOR)
    )
    assert stored(door) == {"above": 30, "unit": "°C"}
    await door.edit(below=104)
    assert stored(door) == {"above": 86, "below": 104, "unit": "°F"}


async def test_a_limit_is_converted_for_another_sensor(home, board):
    door = await add_sensor(home, board, "°C", above=30)
    home.hass.states.async_set("sensor.shed", "70", {"unit_of_measurement": "°F"})
    assert await limits_shown(door, entity_id="sensor.shed") == {"above": 86}


async def test_an_alert_with_no_unit_on_record_adopts_the_first(home, board):
    door = await add_sensor(home, board, None, above=30)
    assert stored(door) == {"above": 30}
    for unit, value in (("°C", "22"), ("degrees", "22"), (None, "22"), ("°F", "71.6")):
        set_unit(door, unit)
        assert await door.after(value) == [CLOSED]
    assert stored(door) == {"above": 30, "unit": "°C"}


async def test_an_exact_value_keeps_its_meaning_in_another_unit(home, board):
    door = await add_sensor(home, board, "kW", states=["2,5", "unavailable"])
    set_unit(door, "W")
    assert await door.after("2.5", "2500.0", "0") == [CLOSED, SHOWN, CLOSED]
    await door.edit(priority=7)
    assert await door.after("2500") == [SHOWN]


async def test_a_value_that_has_no_counterpart_changes_nothing(home, board):
    door = await add_sensor(home, board, "kWh/100km", above=20)
    set_unit(door, "km/kWh")
    assert await door.after("4", "0", "6", "0") == [SHOWN, SHOWN, CLOSED, CLOSED]


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("2,5", "2.5"),
        ("-0,125", "-0.125"),
        ("1234,567", "1234.567"),
        ("1.000", "1"),
        ("1,000.5", "1000.5"),
        ("1.000,5", "1000.5"),
        ("1 000", "1000"),
        ("1,000,000", "1000000"),
    ],
)
async def test_a_typed_number_counts_in_any_notation(home, board, typed, value):
    door = await add_sensor(home, board, "W", states=[typed])
    assert await door.after("7", value, "7") == [CLOSED, SHOWN, CLOSED]


async def test_an_option_that_looks_like_an_ambiguous_number_is_itself(home, board):
    home.hass.states.async_set("select.speed", "800", {"options": ["800", "1,200"]})
    door = await add_door(home, board, entity_id="select.speed", states=["1,200"])
    door.attributes = {"options": ["800", "1,200"]}
    assert await door.after("1,200", "800") == [SHOWN, CLOSED]


@pytest.mark.parametrize(
    ("entity_id", "attributes", "idle", "active"),
    [
        ("sensor.shed", {"unit_of_measurement": "°C"}, "20", "31"),
        ("binary_sensor.shed", {}, "off", "on"),
        ("event.shed", {"event_types": ["ring"]}, "unknown", "2100-01-01T00:00:00Z"),
        ("button.shed", {}, "unknown", "2100-01-01T00:00:00Z"),
    ],
)
async def test_unavailable_stays_listed_for_any_new_entity(
    home, board, entity_id, attributes, idle, active
):
    door = await add_sensor(home, board, "°C", above=30, states=["unavailable"])
    door.entity_id, door.attributes = entity_id, attributes
    await door.after(idle)
    await door.edit(entity_id=entity_id)
    assert await door.after("unavailable") == [SHOWN]
    await door.after(idle)
    await door.switch("off")
    assert await door.after(active) == [SHOWN]


@pytest.mark.parametrize("unit_at_the_edit", ["°C", None])
async def test_an_edit_of_the_states_leaves_the_limit_and_its_unit(
    home, board, unit_at_the_edit
):
    door = await add_sensor(home, board, "°F", above=72)
    set_unit(door, unit_at_the_edit)
    await door.after("unavailable")
    await door.edit(states=["unavailable"])
    assert stored(door) == {"above": 72, "unit": "°F"}


async def test_a_new_sensor_with_no_unit_does_not_inherit_one(home, board):
    door = await add_sensor(home, board, "°F", above=30)
    home.hass.states.async_set("sensor.shed", "22")
    await door.edit(entity_id="sensor.shed")
    assert stored(door) == {"above": 30}


async def test_adopting_a_unit_leaves_an_alert_as_an_action_opened_it(home, board):
    door = await add_sensor(home, board, None, above=30)
    await door.light.alert(id="Door", rgb_color=BLUE)
    set_unit(door, "°C")
    assert await door.after("20") == [((0, 0, 30), "on")]
    assert stored(door)["unit"] == "°C"


async def test_a_limit_is_converted_if_the_unit_changes_while_its_dialog_is_open(
    home, board
):
    door = await add_sensor(home, board, "°C", above=30)
    flows, step = (
        home.hass.config_entries.subentries,
        await door.light.open_alert_form(),
    )
    answers = {"name": "Hot", "entity_id": SENSOR, "above": 40}
    while step["step_id"] != "look":
        values = fill(step["data_schema"], answers)
        step = await flows.async_configure(step["flow_id"], values)
    # Another dialog takes the name, which sends this one back to its first step.
    await door.light.name_alert(name="Hot")
    set_unit(door, "°F")
    await door.after("70")
    step = await answer(flows, step, {})
    saved = (await answer(flows, step, {"name": "Very hot"}))["data"]
    assert (saved["above"], saved["unit"]) == (104, "°F")


async def test_a_power_factor_that_is_edited_without_a_unit_keeps_its_meaning(
    home, board
):
    door = await add_sensor(home, board, "%", "power_factor", below=80)
    set_unit(door, None, "power_factor")
    assert await door.after("0.95", "0.75") == [CLOSED, SHOWN]
    assert "unit_of_measurement" not in (await second_step(door)).schema["below"].config
    await door.edit(below=0.7)
    assert await door.after("0.75", "0.65") == [CLOSED, SHOWN]
    home.hass.states.async_remove(SENSOR)
    await door.edit(priority=7)
    set_unit(door, "%", "power_factor")
    assert await door.after("75", "65") == [CLOSED, SHOWN]


@pytest.mark.parametrize(("entity_id", "unit"), [(SENSOR, "°F"), ("number.new", None)])
async def test_a_limit_shows_its_unit_while_its_own_sensor_is_gone(
    home, board, entity_id, unit
):
    door = await add_sensor(home, board, "°F", above=86)
    home.hass.states.async_remove(SENSOR)
    box = (await second_step(door, entity_id=entity_id)).schema["above"]
    assert box.config.get("unit_of_measurement") == unit


async def test_a_power_factor_below_one_percent_converts_too(home, board):
    door = await add_sensor(home, board, "%", "power_factor", below=0.95)
    set_unit(door, None, "power_factor")
    assert await door.after("0.5", "0.009") == [CLOSED, SHOWN]
