"""Two chips can be told apart, and their entity IDs do not show it."""

from homeassistant.helpers import device_registry as dr, entity_registry as er

from .bench.home import assert_saved

TITLE = "Simulated NCP5623"


async def add(home, **answers):
    return await home.add("ncp5623", bus="simulated", **answers)


async def test_later_chips_get_a_number_that_stays_out_of_entity_ids(home):
    first, second, third = [await add(home) for _ in range(3)]
    await second.name_alert(name="Door")
    assert [chip.state.name for chip in (first, second, third)] == [
        TITLE,
        f"{TITLE} (2)",
        f"{TITLE} (3)",
    ]
    one, two = (
        {
            entity.entity_id
            for entity in er.async_entries_for_config_entry(
                er.async_get(home.hass), light.entry_id
            )
        }
        for light in (first, second)
    )
    assert two == {f"{entity_id}_2" for entity_id in one} | {"switch.door"}


async def test_reconfigure_keeps_a_title_unless_it_names_another_chip(home, board):
    await board.add(home)
    await add(home)
    light = await add(home)
    assert_saved(await light.reconfigure("ncp5623", channel_order="bgr"))
    assert light.entry.title == f"{TITLE} (2)"
    board.wire_ncp5623(0x39)
    assert_saved(await light.reconfigure("ncp5623", bus=board.i2c.path, address="0x39"))
    assert light.entry.title == "NCP5623 (2)"


async def test_new_entity_ids_follow_the_user_s_name_for_a_later_chip(home):
    await add(home)
    light = await add(home)
    device_id = er.async_get(home.hass).async_get(light.entity_id).device_id
    dr.async_get(home.hass).async_update_device(device_id, name_by_user="Hall")
    assert_saved(await light.reconfigure("ncp5623", layout="separate"))
    assert home.lights(light.entry_id)[0].entity_id == "light.hall_led_1"


async def test_a_named_chip_is_listed_and_offered_ids_by_its_name(home):
    await add(home)
    light = await add(home)
    entities = er.async_get(home.hass)
    light.edit_device(name_by_user="Desk")
    offered = {
        entities.async_regenerate_entity_id(entity)
        for entity in er.async_entries_for_device(
            entities, light.device().id, include_disabled_entities=True
        )
    }
    assert offered >= {"light.desk", "sensor.desk_alert", "sensor.desk_bus_errors"}
    await light.reload()
    assert (light.entry.title, light.state.name) == ("Desk", "Desk")
    assert light.entity_id == "light.simulated_ncp5623_2"


async def test_the_title_follows_each_name_of_the_device_unless_the_user_gave_it(home):
    first, second = await add(home), await add(home)
    first.edit_device(name_by_user="Desk")
    titles = []
    for name in ("Desk", "Hall (left)", None):
        second.edit_device(name_by_user=name)
        titles.append(second.entry.title)
    assert titles == ["Desk (2)", "Hall (left)", TITLE]
    assert second.device().name == TITLE
    home.hass.config_entries.async_update_entry(second.entry, title="Mine")
    second.edit_device(name_by_user="Porch")
    assert second.entry.title == "Mine"


async def test_a_new_title_names_the_device_and_its_entities_at_once(home):
    await add(home)
    light = await add(home)
    entities = er.async_get(home.hass)
    home.hass.config_entries.async_update_entry(light.entry, title="Hall")
    assert (light.device().name, light.state.name) == ("Hall", "Hall")
    offered = entities.async_regenerate_entity_id(entities.async_get(light.entity_id))
    assert offered == "light.hall"

    entities.async_update_entity(light.entity_id, new_entity_id=offered)
    await home.hass.async_block_till_done()
    assert home.hass.states.get(offered).name == "Hall"


async def test_a_title_that_the_user_has_set_back_stays(lasting_home):
    light = await add(lasting_home)
    light.edit_device(name_by_user="Desk")
    lasting_home.hass.config_entries.async_update_entry(light.entry, title=TITLE)
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    assert light.entry.title == TITLE


async def test_an_empty_title_leaves_the_device_a_name(home):
    light = await add(home)
    home.hass.config_entries.async_update_entry(light.entry, title="")
    assert light.device().name == TITLE
    await light.reload()
    assert (light.device().name, light.state.name) == (TITLE, TITLE)
