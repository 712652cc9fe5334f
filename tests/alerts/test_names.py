"""A named alert has one name, on whichever page it is renamed."""

import asyncio

import pytest

from homeassistant.helpers import issue_registry as ir

from ..bench.chips import DARK
from ..bench.clock import mark
from ..bench.eye import settled
from ..colours import BLUE
from .door import CLOSED, SENSOR, SHOWN, SWITCH, add_door, changes_of

PAGES = ["form", "menu", "device"]
on_each_page = pytest.mark.parametrize("page", PAGES)


def names_of(door):
    """Return what the form, the list of alerts and the device's page show."""
    subentry = next(iter(door.light.entry.subentries.values()))
    device = door.light.device(name := subentry.data["name"])
    return name, subentry.title, device.name_by_user or device.name


@pytest.mark.parametrize("second", PAGES)
@pytest.mark.parametrize("first", PAGES)
async def test_the_last_rename_counts_everywhere(lasting_home, board, first, second):
    door = await add_door(lasting_home, board)
    await door.after("on")
    for page, old, new in ((first, "Door", "Porch"), (second, "Porch", "Hall")):
        await door.light.rename_alert(old, new, page)
        assert (names_of(door), lasting_home.state(SENSOR)) == ((new,) * 3, new)
    await door.interrupt("restart")
    assert (names_of(door), lasting_home.open_alerts()) == (("Hall",) * 3, ["Hall"])
    for name in ("Door", "Porch", "Hall"):
        await door.light.clear_alert(id=name)
        assert door.seen == CLOSED
        await door.light.alert(id=name)
        assert (door.seen, lasting_home.open_alerts()) == (SHOWN, ["Hall"])


@on_each_page
async def test_an_open_alert_keeps_its_look_its_beat_and_its_end(home, board, page):
    door = await add_door(home, board)
    start = await mark()
    await door.light.alert(id="Door", rgb_color=BLUE, pattern="blink", duration=3.2)
    changes = changes_of(home, SWITCH, SENSOR)
    await asyncio.sleep(0.7)
    await door.light.rename_alert("Door", "Porch", page)
    assert {state.state for state in changes} <= {"on", "Porch"}
    await asyncio.sleep(5)
    times, outputs = zip(*settled(door.chip.changes(start)), strict=True)
    assert {*outputs} == {(0, 0, 30), DARK}
    expected = [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.2]
    assert [time - start for time in times] == pytest.approx(expected, abs=0.01)


@on_each_page
async def test_a_repair_issue_follows_the_name(home, board, page):
    door = await add_door(home, board)
    await asyncio.sleep(301)
    await door.light.rename_alert("Door", "Porch", page)
    (issue,) = ir.async_get(home.hass).issues.values()
    assert issue.translation_placeholders["name"] == "Porch"


@pytest.mark.parametrize("name", ["Mail", "mail", "x" * 65, " ", ""])
@pytest.mark.parametrize("page", ["menu", "device"])
async def test_a_name_that_cannot_be_used_is_put_back(home, board, page, name):
    door = await add_door(home, board)
    await door.light.name_alert(name="Mail")
    await door.light.rename_alert("Door", name, page)
    assert names_of(door) == ("Door",) * 3


async def test_clearing_the_device_s_name_renames_nothing(home, board):
    door = await add_door(home, board)
    await door.light.rename_alert("Door", "Porch", "device")
    await door.light.rename_alert("Porch", None, "device")
    assert names_of(door) == ("Porch",) * 3


@pytest.mark.parametrize("page", ["menu", "device"])
async def test_a_rename_counts_while_the_integration_is_not_loaded(
    lasting_home, board, page
):
    door = await add_door(lasting_home, board)
    await door.light.set_disabled(disabled=True)
    await door.interrupt("restart")
    await door.light.rename_alert("Door", "Porch", page)
    await door.light.set_disabled(disabled=False)
    await door.light.alert(id="Door")
    assert (names_of(door), lasting_home.open_alerts()) == (("Porch",) * 3, ["Porch"])


@pytest.mark.parametrize("seconds", [1.5, 3, 7])
@on_each_page
async def test_a_power_cut_soon_after_a_rename_loses_nothing(
    lasting_home, board, page, seconds
):
    """The three files that a rename changes are saved at different times."""
    door = await add_door(lasting_home, board, keep_open=True)
    await door.light.rename_alert("Door", "Porch", "device")
    await asyncio.sleep(30)
    await door.after("on", "off")
    await asyncio.sleep(1.1)
    await door.light.rename_alert("Porch", "Hall", page)
    await asyncio.sleep(seconds)
    await lasting_home.cut_power()
    await lasting_home.restart()
    assert (names_of(door), lasting_home.open_alerts()) == (("Hall",) * 3, ["Hall"])


@on_each_page
async def test_an_alert_stays_open_if_renamed_while_disabled(home, board, page):
    door = await add_door(home, board, keep_open=True)
    await door.after("on", "off")
    await door.light.set_disabled(disabled=True)
    await door.light.rename_alert("Door", "Porch", page)
    await door.light.set_disabled(disabled=False)
    assert home.open_alerts() == ["Porch"]


async def test_a_rename_and_a_removal_reach_an_alert_called_through_another_light(
    home, board
):
    first, _ = await board.add(home, layout="separate")
    await first.name_alert(name="Door", light="3")
    await first.alert(id="Door", brightness=9)
    await first.rename_alert("Door", "Porch", "menu")
    assert home.open_alerts("sensor.ncp5623_led_3_alert") == ["Porch"]
    await first.remove_alert("Porch")
    assert home.open_alerts("sensor.ncp5623_led_3_alert") == []


@pytest.mark.parametrize("renamed", ["Door", "Mail"])
async def test_a_rename_changes_no_turn(home, board, renamed):
    door = await add_door(home, board)
    await door.light.set_options(alert_turn_seconds=10)
    await door.light.name_alert(name="Mail", rgb_color=[*BLUE])
    for name in ("Mail", "Door"):
        await door.light.alert(id=name)
    start = await mark()
    await asyncio.sleep(4)
    await door.light.rename_alert(renamed, "Porch", "menu")
    await asyncio.sleep(7)
    ((when, output),) = settled(door.chip.changes(start))
    assert (when - start, output) == (pytest.approx(10, abs=0.1), (0, 0, 30))


async def test_the_pencil_can_go_back_to_an_earlier_name_while_disabled(
    lasting_home, board
):
    door = await add_door(lasting_home, board)
    await door.light.rename_alert("Door", "Porch", "device")
    await door.light.set_disabled(disabled=True)
    await door.interrupt("restart")
    await door.light.rename_alert("Porch", "Door", "device")
    await door.light.set_disabled(disabled=False)
    assert names_of(door) == ("Door",) * 3


async def test_an_earlier_name_goes_to_the_alert_that_takes_it(home, board):
    door = await add_door(home, board)
    await door.light.rename_alert("Door", "Porch", "menu")
    await door.light.name_alert(name="Door")
    await door.light.rename_alert("Door", "Hall", "menu")
    await door.light.alert(id="Door")
    assert home.open_alerts() == ["Hall"]
