"""What earlier releases left in the registries is converted, and only once."""

import asyncio

import pytest

from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)

from .alerts.door import CLOSED, SHOWN, SWITCH, add_door, store_unchecked
from .bench.home import assert_saved

TITLE = "Simulated NCP5623"


@pytest.fixture
def home(lasting_home):
    return lasting_home


async def update_from(home, leave_as_it_was):
    """Leave the home as an earlier release would have, and start this one on it."""
    await home.hass.async_stop()
    await home.restart("homeassistant")
    entries = home.hass.config_entries
    for entry in entries.async_entries("ncp_led"):
        entries.async_update_entry(entry, minor_version=2)
    leave_as_it_was()
    await home.hass.async_stop()
    await home.restart()


async def test_namesakes_are_numbered_and_the_user_s_are_not(home):
    lights = [await home.add("ncp5623", bus="simulated") for _ in range(4)]

    def retitle():
        for light, title in zip(lights, (TITLE, TITLE, "Hall", "Hall"), strict=True):
            home.hass.config_entries.async_update_entry(light.entry, title=title)

    await update_from(home, retitle)
    names = [light.state.name for light in lights]
    assert names == [TITLE, f"{TITLE} (2)", "Hall", "Hall"]


async def test_a_chip_whose_device_was_named_gets_that_title(home):
    light = await home.add("ncp5623", bus="simulated")
    await update_from(home, lambda: light.edit_device(name_by_user="Desk"))
    assert light.entry.title == "Desk"


@pytest.mark.parametrize("name", [None, "Back door"])
async def test_a_switch_with_no_device_keeps_its_name_and_area(home, board, name):
    door = await add_door(home, board)
    hall = ar.async_get(home.hass).async_create("Hall").id

    def take_the_device_away():
        entities = er.async_get(home.hass)
        entities.async_update_entity(SWITCH, device_id=None, name=name, area_id=hall)
        dr.async_get(home.hass).async_remove_device(door.light.device("Door").id)

    await update_from(home, take_the_device_away)
    await door.after("on")
    assert door.light.device("Door").area_id == hall
    assert home.hass.states.get(SWITCH).name == (name or "Door")
    assert home.open_alerts() == ["Door"]


@pytest.mark.parametrize("device_area", [None, "Cellar"])
async def test_a_switch_s_area_moves_to_its_device(home, board, device_area):
    door = await add_door(home, board)
    areas = ar.async_get(home.hass)
    ids = {name: areas.async_create(name).id for name in ("Hall", "Cellar")}

    def give_areas():
        entities = er.async_get(home.hass)
        door.light.edit_device("Door", area_id=ids.get(device_area))
        entities.async_update_entity(SWITCH, device_id=None)
        entities.async_update_entity(SWITCH, area_id=ids["Hall"])
        entities.async_update_entity(SWITCH, device_id=door.light.device("Door").id)

    await update_from(home, give_areas)
    assert door.light.device("Door").area_id == ids[device_area or "Hall"]
    assert er.async_get(home.hass).async_get(SWITCH).area_id is None


async def test_an_area_still_moves_if_a_power_cut_undid_the_move(home, board):
    door = await add_door(home, board)
    hall = ar.async_get(home.hass).async_create("Hall").id
    entities = er.async_get(home.hass)
    entities.async_update_entity(SWITCH, device_id=None)
    entities.async_update_entity(SWITCH, area_id=hall)
    await home.hass.async_stop()
    await home.restart()
    assert door.light.device("Door").area_id == hall


async def test_a_switch_that_the_user_has_named_keeps_an_area_of_its_own(home, board):
    await add_door(home, board)
    hall = ar.async_get(home.hass).async_create("Hall").id
    er.async_get(home.hass).async_update_entity(SWITCH, name="Dismiss", area_id=hall)
    await update_from(home, lambda: None)
    assert er.async_get(home.hass).async_get(SWITCH).area_id == hall


async def test_a_power_factor_that_was_retyped_keeps_its_meaning(home, board):
    known = er.async_get(home.hass).async_get_or_create(
        "sensor", "test", "1", original_device_class="power_factor"
    )
    attributes = {"device_class": "power_factor"}
    home.hass.states.async_set(known.entity_id, "0.9", attributes)
    door = await add_door(home, board, entity_id=known.entity_id, below=0.8)
    door.attributes = attributes
    await update_from(home, lambda: store_unchecked(door, unit="%"))
    assert await door.after("0.95", "0.5") == [CLOSED, SHOWN]


async def test_names_that_differ_only_in_case_stay_two_and_can_be_edited(home, board):
    door = await add_door(home, board)
    await door.light.name_alert(name="Other", priority=10)

    def rename():
        entry = door.light.entry
        other = [*entry.subentries.values()][1]
        data = other.data | {"name": "door"}
        home.hass.config_entries.async_update_subentry(
            entry, other, title="door", data=data
        )

    await update_from(home, rename)
    assert_saved(await door.light.name_alert("door", priority=50))
    for name in ("Door", "door", "DOOR"):
        await door.light.alert(id=name)
    assert home.open_alerts() == ["DOOR", "door", "Door"]


async def test_a_title_that_differs_stays_through_an_edit(home, board):
    door = await add_door(home, board)

    def subentry():
        return next(iter(door.light.entry.subentries.values()))

    def retitle():
        entries = home.hass.config_entries
        entries.async_update_subentry(door.light.entry, subentry(), title="Porch")

    await update_from(home, retitle)
    await door.edit(priority=70)
    assert (subentry().data["name"], subentry().title) == ("Door", "Porch")
    await door.edit(name="Hall")
    await asyncio.sleep(0.1)
    assert (subentry().title, door.light.device("Hall").name) == ("Hall", "Hall")
