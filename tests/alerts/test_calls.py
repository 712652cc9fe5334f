"""Which alert an action's id means, and which look the call gives it."""

import asyncio

import pytest
import voluptuous as vol

from homeassistant.util import dt as dt_util

from ..bench.chips import DARK
from ..colours import BLUE, GREEN
from .door import CLOSED, SHOWN, add_door

BLUE_LIT = (0, 0, 30)


@pytest.mark.parametrize("keep_open", [False, True])
async def test_another_case_opens_and_clears_it(home, board, keep_open):
    door = await add_door(home, board, keep_open=keep_open)
    await door.light.alert(id="DOOR")
    assert (door.seen, home.open_alerts()) == (SHOWN, ["Door"])
    await door.light.clear_alert(id="door")
    assert door.seen == CLOSED
    await door.light.rename_alert("Door", "Porch", "menu")
    await door.light.alert(id="door")
    assert home.open_alerts() == ["Porch"]


@pytest.mark.parametrize("by_hand_first", [False, True])
@pytest.mark.parametrize("states", [["on"], ["on", "off"]])
async def test_another_case_ends_nothing_that_the_entity_opened(
    home, board, states, by_hand_first
):
    door = await add_door(home, board, keep_open=True)
    if by_hand_first:
        await door.light.alert(id="Door")
    await door.after(*states)
    await door.light.alert(id="door", duration=1)
    await door.light.clear_alert(id="door")
    await asyncio.sleep(2)
    assert door.seen == SHOWN
    await door.light.clear_alert(id="Door")
    assert door.seen == CLOSED


async def test_another_case_does_not_dismiss_a_doorbell(home, board):
    door = await add_door(home, board, entity_id="button.bell")
    await door.after("unknown")
    await door.after(dt_util.utcnow().isoformat())
    await door.light.clear_alert(id="door")
    assert door.seen == SHOWN


@pytest.mark.parametrize(
    "look",
    [
        {"rgb_color": GREEN},
        {"hs_color": [120, 100]},
        {"color_name": "green"},
        {"color_temp_kelvin": 3000},
        {"brightness": 9},
        {"brightness_pct": 9},
        {"pattern": "solid"},
        {"period": 2},
    ],
    ids=str,
)
async def test_a_call_with_a_look_keeps_its_own_id_and_its_own_look(home, board, look):
    door = await add_door(home, board, priority=90)
    await door.light.alert(id="door", priority=60, **look)
    own = door.chip.output
    assert (home.open_alerts(), own != SHOWN[0]) == (["door"], True)
    await door.light.alert(id="Door")
    assert (home.open_alerts(), door.seen) == (["Door", "door"], SHOWN)
    await door.light.clear_alert(id="Door")
    assert door.seen == (own, "off")


async def test_one_call_clears_an_own_alert_and_not_its_namesake_too(home, board):
    first, _ = await board.add(home, layout="separate")
    await first.name_alert(name="Door", light="3")
    await first.alert(id="Door")
    await first.alert(id="door", brightness=9)
    await home.act("ncp_led.clear_alert", entity_id="all", id="door")
    assert home.open_alerts("sensor.ncp5623_led_1_alert") == []
    assert home.state("switch.door") == "on"


async def test_a_priority_or_a_duration_keeps_the_look(home, board):
    door = await add_door(home, board, priority=90)
    await door.light.alert(id="bins", rgb_color=BLUE, priority=60)
    await door.light.alert(id="Door", duration=1)
    assert door.seen == SHOWN
    await asyncio.sleep(1.1)
    await door.light.alert(id="Door", priority=10)
    assert door.seen == (BLUE_LIT, "on")
    await door.light.clear_alert(id="bins")
    assert door.seen == SHOWN


@pytest.mark.parametrize("look", [{}, {"rgb_color": (255, 0, 0)}])
@pytest.mark.parametrize("call_first", [False, True])
async def test_no_duration_closes_what_the_entity_holds(home, board, call_first, look):
    door = await add_door(home, board)
    await door.after("off" if call_first else "on")
    await door.light.alert(id="Door", duration=1, **look)
    await door.after("on")
    await asyncio.sleep(10)
    assert await door.after("on", "off") == [SHOWN, CLOSED]


@pytest.mark.parametrize("name", ["Door", "door"])
async def test_a_dismissed_alert_is_not_held(home, board, name):
    door = await add_door(home, board)
    await door.after("on")
    await door.switch("off")
    await door.light.alert(id=name, duration=5)
    await asyncio.sleep(6)
    assert door.seen == CLOSED


async def test_another_case_cannot_hide_what_the_entity_opened(home, board):
    door = await add_door(home, board, priority=95)
    await door.light.alert(id="bins", rgb_color=BLUE)
    await door.after("on")
    await door.light.alert(id="door", priority=20)
    assert door.seen == SHOWN


async def test_an_entity_that_is_picked_later_holds_the_alert_too(home, board):
    door = await add_door(home, board)
    home.hass.states.async_set("binary_sensor.other", "on")
    await door.light.alert(id="Door", duration=30)
    await door.edit(entity_id="binary_sensor.other")
    await asyncio.sleep(31)
    assert door.seen == SHOWN


async def test_the_alert_s_own_duration_still_counts(home, board):
    door = await add_door(home, board, duration=10)
    await door.after("on")
    await door.light.alert(id="Door", duration=1)
    await asyncio.sleep(9)
    assert door.seen == SHOWN
    await asyncio.sleep(1)
    assert door.seen == CLOSED


async def test_no_other_id_opens_a_paused_alert(home, board):
    door = await add_door(home, board)
    await door.light.rename_alert("Door", "Porch", "menu")
    await door.light.enable_device("Porch", enabled=False)
    for name in ("Door", "porch"):
        await door.light.alert(id=name)
    assert (home.open_alerts(), door.chip.output) == ([], DARK)


@pytest.mark.parametrize(
    "look",
    [
        {"hs_color": [30, 80], "brightness_pct": 40},
        {"color_temp_kelvin": 2700},
        {"color_temp_kelvin": 1500, "brightness_pct": 1},
    ],
    ids=str,
)
async def test_a_light_s_fields_mean_the_same_and_are_stored(lasting_home, board, look):
    light, chip = await board.add(lasting_home)
    await light.on(**look)
    lit = chip.output
    await light.off()
    await light.alert(**look)
    await lasting_home.hass.async_stop()
    chip.cut_power()
    await lasting_home.restart()
    assert chip.output == lit


@pytest.mark.parametrize(
    "fields",
    [
        {"rgb_color": BLUE, "color_name": "red"},
        {"hs_color": [0, 0], "color_temp_kelvin": 3000},
        {"brightness": 1, "brightness_pct": 1},
    ],
)
async def test_two_colours_or_brightnesses_are_named(home, board, fields):
    light, _ = await board.add(home)
    with pytest.raises(vol.Invalid, match=f"^{' and '.join(fields)} each set the"):
        await light.alert(**fields)


@pytest.mark.parametrize(
    "fields",
    [
        {"hs_color": [361, 0]},
        {"hs_color": ["nan", 0]},
        {"hs_color": 5},
        {"color_temp_kelvin": "warm"},
        {"brightness_pct": 0},
        {"brightness_pct": 101},
    ],
    ids=str,
)
async def test_a_bad_value_is_refused_by_its_field(home, board, fields):
    light, _ = await board.add(home)
    with pytest.raises(vol.Invalid, match=next(iter(fields))):
        await light.alert(**fields)
