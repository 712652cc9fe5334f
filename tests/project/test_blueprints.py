"""The blueprints, run in Home Assistant."""

import asyncio
from itertools import pairwise
import shutil

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.const import EVENT_CALL_SERVICE
from homeassistant.core import CoreState
from homeassistant.setup import async_setup_component

from ..bench.chips import DARK
from ..bench.clock import mark
from ..messages import PROJECT

CO2, MOTION, LUX, SUN = "sensor.co2", "binary_sensor.motion", "sensor.lux", "sun.sun"
GREEN, AMBER, RED, DIM_WHITE = (0, 255, 0), (255, 170, 0), (255, 0, 0), (90, 90, 90)
NO_VALUES = ["unavailable", "unknown", "", "high", "nan", "inf", None]
PHOTO_INPUT = {"dark_brightness": 100, "bright_brightness": 10}


@pytest.fixture
def hass_config_dir(tmp_path):
    shutil.copytree(PROJECT / "blueprints", tmp_path / "config/blueprints")
    return str(tmp_path / "config")


@pytest.fixture
async def automate(home, caplog):
    """Yield a function that makes an automation. Fail if that ever logs a problem."""

    async def make(blueprint, **inputs):
        use = {"path": f"ncp_led/{blueprint}.yaml", "input": inputs}
        config = {"automation": {"id": "1", "alias": "It", "use_blueprint": use}}
        assert await async_setup_component(home.hass, "automation", config)
        assert home.state("automation.it") == "on"

    yield make
    await home.act("automation.turn_off", entity_id="all")
    assert not [
        record.message
        for record in caplog.get_records("call")
        if record.levelname in ("WARNING", "ERROR")
        and any(part in record.name for part in ("automation", "template", "service"))
    ]


async def report(home, entity_id, state, seconds=3):
    """Set a state, or remove it for None, and wait."""
    if state is None:
        home.hass.states.async_remove(entity_id)
    else:
        home.hass.states.async_set(entity_id, state)
    await asyncio.sleep(seconds)


async def finish_starting(home):
    await home.hass.async_start()
    await asyncio.sleep(3)


def colour_of(light):
    return tuple(light.state.attributes["rgb_color"])


@pytest.fixture
def gauge(home, board, automate):
    """Return a function that puts a gauge on a lit light, at 400 ppm."""

    async def make(**inputs):
        light, chip = await board.add(home)
        await light.on(brightness=200)
        await automate("gauge", sensor=CO2, light=light.entity_id, **inputs)
        await report(home, CO2, 400)
        return light, chip

    return make


@pytest.mark.parametrize(
    ("inputs", "colours"),
    [
        ({}, {-5: GREEN, 800: GREEN, 1000: AMBER, 1200: RED, 1e9: RED}),
        (
            {"green_at": 80, "red_at": 20},
            {100: GREEN, 80: GREEN, 50: AMBER, 20: RED, 0: RED},
        ),
        ({"green_at": -18.5, "red_at": -17.5}, {-18.5: GREEN, -18: AMBER, -17.5: RED}),
        ({"green_at": 0, "red_at": 0}, {-0.001: GREEN, 0: RED, 1: RED}),
    ],
    ids=["presets", "low is bad", "fractions below zero", "equal numbers"],
)
async def test_the_gauge_at_its_boundaries(home, gauge, inputs, colours):
    light, chip = await gauge(**inputs)
    for value, colour in colours.items():
        await report(home, CO2, value)
        assert colour_of(light) == colour
        assert [bool(ma) for ma in chip.output] == [bool(part) for part in colour]
        assert light.state.attributes["brightness"] == 200


async def test_the_gauge_turns_smoothly_and_one_way(home, gauge):
    light, _ = await gauge()
    hues = []
    for value in range(800, 1201, 10):
        await report(home, CO2, value, 0.1)
        hues.append(light.state.attributes["hs_color"][0])
    assert all(0 < before - after < 4.5 for before, after in pairwise(hues))


@pytest.mark.parametrize("state", NO_VALUES)
async def test_a_gauge_without_a_value_is_dim_white(home, gauge, state):
    light, chip = await gauge()
    green = chip.output
    await report(home, CO2, state)
    red, *others = chip.output
    assert others == [red, red]
    assert 0 < sum(chip.output) < sum(green) / 2
    await report(home, CO2, 400)
    assert (chip.output, light.state.attributes["brightness"]) == (green, 200)


@pytest.mark.parametrize("transition", [0, 5, 600])
@pytest.mark.parametrize(("value", "colour"), [(1500, RED), ("unknown", DIM_WHITE)])
async def test_a_gauge_that_is_off_stays_off_and_is_right_when_turned_on(
    home, gauge, value, colour, transition
):
    light, chip = await gauge()
    await light.off()
    await report(home, CO2, value)
    await home.act("automation.trigger", entity_id="automation.it")
    await light.reload()
    assert (light.state.state, chip.output) == ("off", DARK)
    await light.on(transition=transition)
    await asyncio.sleep(0.1)
    assert colour_of(light) == colour
    assert chip.output[0] >= chip.output[1]
    await asyncio.sleep(transition + 1)
    assert light.state.attributes["brightness"] == 200


@pytest.mark.parametrize("transition", [5, 600])
@pytest.mark.parametrize("reddening", [False, True])
async def test_the_gauge_lets_the_light_fade_out(home, gauge, transition, reddening):
    light, chip = await gauge()
    if reddening:
        await light.on(rgb_color=[255, 0, 80], transition=transition)
    await light.off(transition=transition)
    for value in (1500, "unknown", 1000):
        await report(home, CO2, value, transition / 4)
    await light.reload()
    await asyncio.sleep(transition / 4 + 1)
    assert (light.state.state, chip.output) == ("off", DARK)
    await light.on()
    await asyncio.sleep(0.1)
    assert (colour_of(light), light.state.attributes["brightness"]) == (AMBER, 200)


@pytest.mark.parametrize("brightness", [10, 60, 255])
@pytest.mark.parametrize("colour", [RED, (0, 0, 255), (255, 255, 255), (20, 255, 0)])
@pytest.mark.parametrize("colour_seconds", [1200, 6000])
async def test_no_sunset_looks_like_a_rise_to_the_gauge(
    home, gauge, brightness, colour, colour_seconds
):
    light, chip = await gauge()
    await light.on(brightness=brightness)
    await light.on(rgb_color=colour, transition=colour_seconds)
    await light.off(transition=1800)
    for value in range(1000, 1010):
        await report(home, CO2, value, 180.1)
    assert (light.state.state, chip.output) == ("off", DARK)


async def test_the_gauge_follows_during_a_sunrise(home, gauge):
    light, _ = await gauge()
    await light.off()
    await light.on(brightness=255, transition=600)
    await asyncio.sleep(200)
    await report(home, CO2, 1500, 60)
    assert colour_of(light) == RED
    for value in range(1500, 440, -10):
        await report(home, CO2, value, 2)
    assert colour_of(light) == GREEN
    await asyncio.sleep(130)
    assert light.state.attributes["brightness"] == 255


async def test_the_gauge_catches_up_after_a_slow_dimming(home, gauge):
    light, _ = await gauge()
    await light.on(brightness=50, transition=60)
    await report(home, CO2, 1500, 63)
    assert (colour_of(light), light.state.attributes["brightness"]) == (RED, 50)


async def test_an_alert_shows_above_the_gauge(home, gauge):
    light, chip = await gauge()
    await light.alert(id="bell", color_name="blue")
    await report(home, CO2, 1500)
    assert [bool(ma) for ma in chip.output] == [False, False, True]
    await light.clear_alert()
    assert [bool(ma) for ma in chip.output] == [True, False, False]


async def test_a_value_of_the_same_colour_sends_no_command(home, gauge):
    await gauge()
    calls = async_capture_events(home.hass, EVENT_CALL_SERVICE)
    await report(home, CO2, 500)
    assert not calls
    await report(home, CO2, 900)
    assert len(calls) == 1


async def test_a_burst_of_values_ends_on_the_last(home, gauge):
    light, _ = await gauge()
    for value in range(800, 1201, 10):
        home.hass.states.async_set(CO2, value)
    await asyncio.sleep(3)
    assert colour_of(light) == RED


async def test_the_gauge_catches_up_with_a_chip_that_was_away(home, gauge):
    light, chip = await gauge()
    chip.connected = False
    await asyncio.sleep(32)
    await report(home, CO2, 1500)
    chip.connected = True
    await asyncio.sleep(7)
    assert colour_of(light) == RED


async def test_the_gauge_catches_up_when_it_is_switched_on(home, gauge):
    light, _ = await gauge()
    await home.act("automation.turn_off", entity_id="automation.it")
    await report(home, CO2, 1500)
    assert colour_of(light) == GREEN
    await home.act("automation.turn_on", entity_id="automation.it")
    await asyncio.sleep(3)
    assert colour_of(light) == RED


@pytest.mark.parametrize(("value", "colour"), [(1500, RED), (None, DIM_WHITE)])
async def test_no_stale_green_after_a_restart(home, board, automate, value, colour):
    light, _ = await board.add(home)
    await light.on(rgb_color=GREEN)
    await report(home, CO2, value)
    home.hass.set_state(CoreState.not_running)
    await automate("gauge", sensor=CO2, light=light.entity_id)
    await finish_starting(home)
    assert colour_of(light) == colour


@pytest.fixture
def display(home, board, automate):
    """Return a function that automates a backlight which has long been dark."""

    async def make(lux=None, wiring="ncp500x_remote", **inputs):
        light, chip = await board.add(home, wiring)
        await report(home, SUN, "above_horizon")
        await report(home, MOTION, "off")
        if lux is not None:
            await report(home, LUX, lux)
            inputs["light_sensor"] = LUX
        await automate("display", motion_sensor=MOTION, light=light.entity_id, **inputs)
        await asyncio.sleep(700)
        assert light.state.state == "off"
        return light, chip

    return make


@pytest.mark.parametrize(
    "reports",
    [
        [("on", 600), ("off", 59)],
        [("on", 10), ("off", 50), ("on", 600), ("off", 59)],
        [("on", 10), ("unavailable", 30), ("on", 600), ("off", 59)],
        [("on", 10), ("unavailable", 59)],
        [("on", 10), (None, 59)],
    ],
    ids=["steady motion", "a pause", "a gap", "a dead sensor", "a deleted sensor"],
)
async def test_the_display_is_lit_until_a_minute_after_motion(home, display, reports):
    _, chip = await display()
    for state, seconds in reports:
        await report(home, MOTION, state, seconds)
        assert chip.output == 7
    await asyncio.sleep(3.5)
    assert 0 < chip.output < 7
    await asyncio.sleep(3)
    assert chip.output == 0


async def test_the_display_works_on_every_wiring(home, display, wiring):
    light, _ = await display(100, wiring)
    await report(home, MOTION, "on")
    await report(home, LUX, 1000)
    assert light.state.state == "on"
    await report(home, MOTION, "off", 66)
    assert light.state.state == "off"


async def test_only_motion_wakes_the_display(home, display):
    light, chip = await display(100)
    start = await mark()
    for state in ("unavailable", "unknown", "off"):
        await report(home, MOTION, state)
    await report(home, LUX, 1000)
    await report(home, SUN, "below_horizon")
    await home.act("automation.trigger", entity_id="automation.it")
    await light.reload()
    assert chip.changes(start) == []


@pytest.mark.parametrize(
    ("lux", "sun", "level"),
    [
        (None, "above_horizon", 7),
        (None, "below_horizon", 1),
        (None, None, 1),
        ("unavailable", "below_horizon", 1),
        ("unknown", "above_horizon", 7),
        (0, "above_horizon", 1),
        (-1, "above_horizon", 1),
        (5, "above_horizon", 1),
        (40, "above_horizon", 4),
        (300, "below_horizon", 7),
    ],
)
async def test_the_display_wakes_at_the_room_s_level(home, display, lux, sun, level):
    light, chip = await display(lux)
    await light.on(brightness=255)
    await light.off()
    await report(home, SUN, sun, 100)
    start = await mark()
    await report(home, MOTION, "on")
    assert max(shown for _, shown in chip.changes(start)) == chip.output == level


async def test_a_display_that_was_just_bright_does_not_dazzle(home, display):
    light, chip = await display(1000)
    await report(home, MOTION, "on")
    await report(home, MOTION, "off", 66)
    await report(home, LUX, 0)
    start = await mark()
    await report(home, MOTION, "on")
    assert [level for _, level in chip.changes(start)] == [1]
    assert light.state.state == "on"


async def test_a_lit_display_dims_at_sunset(home, display):
    _, chip = await display()
    await report(home, MOTION, "on")
    await report(home, SUN, "below_horizon")
    assert chip.output == 1


@pytest.mark.parametrize(
    ("inputs", "levels"),
    [({}, [2, 3, 4, 5, 6, 7]), (PHOTO_INPUT, [6, 5, 4, 3, 2, 1])],
    ids=["presets", "photo input"],
)
async def test_the_display_follows_the_room_either_way(home, display, inputs, levels):
    _, chip = await display(0, **inputs)
    await report(home, MOTION, "on")
    in_the_dark, start = chip.output, await mark()
    for exponent in range(50):
        await report(home, LUX, round(1.15**exponent - 1, 2))
    assert [level for _, level in chip.changes(start)] == levels
    await report(home, LUX, 0)
    assert chip.output == in_the_dark


async def test_equal_limits_of_light_make_a_switch_with_a_margin(home, display):
    _, chip = await display(0, dark_lux=100, bright_lux=100, own_lux=0)
    await report(home, MOTION, "on")
    for lux, level in ((100, 1), (110, 1), (200, 7), (90, 7), (50, 1)):
        await report(home, LUX, lux)
        assert chip.output == level


@pytest.mark.parametrize("own_lux", [0, 50])
@pytest.mark.parametrize("lux", [8, 17, 37, 78, 165, 300])
async def test_a_noisy_sensor_does_not_move_the_display(home, display, lux, own_lux):
    _, chip = await display(lux * 0.85, own_lux=own_lux)
    await report(home, MOTION, "on")
    steady, start = chip.output, await mark()
    for factor in (1.15, 0.85, 1, 0.9, 1.1) * 2:
        await report(home, LUX, lux * factor)
    assert chip.changes(start) == []
    await report(home, LUX, 1000 if lux < 50 else 0)
    assert chip.output != steady


@pytest.mark.parametrize("room", [0, 20, 100])
@pytest.mark.parametrize("fade_out", [5, 30])
@pytest.mark.parametrize(
    "inputs",
    [{}, PHOTO_INPUT, PHOTO_INPUT | {"dark_lux": 25, "bright_lux": 35}],
    ids=["presets", "photo input", "steep"],
)
async def test_a_display_that_lights_its_own_sensor_holds_its_level(
    home, display, inputs, fade_out, room
):
    _, chip = await display(room, fade_out=fade_out, **inputs)

    async def shine(seconds):
        for _ in range(seconds):
            glow = 50 * (chip.output + 0.5) / 7.5 if chip.output else 0
            await report(home, LUX, room + glow, 1)

    await report(home, MOTION, "on")
    level, start = chip.output, await mark()
    for state in ("off", "on", "off"):
        await shine(20)
        await report(home, MOTION, state, 0)
    await shine(59)
    assert chip.changes(start) == []
    await shine(3)
    await report(home, MOTION, "on", 0)
    await shine(20)
    assert chip.output == level


@pytest.mark.parametrize("state", NO_VALUES)
async def test_a_lit_display_keeps_its_level_without_a_value(home, display, state):
    _, chip = await display(40)
    await report(home, MOTION, "on")
    start = await mark()
    await report(home, LUX, state)
    await report(home, MOTION, "off")
    await report(home, MOTION, "on")
    assert chip.changes(start) == []
    await report(home, MOTION, "off", 66)
    assert chip.output == 0


@pytest.mark.parametrize("fade_out", [5, 120])
@pytest.mark.parametrize("lux", [None, 1000, "unavailable"])
async def test_motion_during_the_fade_out_brings_it_back(home, display, lux, fade_out):
    _, chip = await display(lux, fade_out=fade_out)
    await report(home, MOTION, "on")
    await report(home, MOTION, "off", 60 + fade_out / 2)
    assert 0 < chip.output < 7
    for seconds in (1, 200):
        await report(home, MOTION, "on", seconds)
        assert chip.output == 7
    await report(home, MOTION, "off", 61 + fade_out)
    assert chip.output == 0


@pytest.mark.parametrize("fade_out", [5, 120])
async def test_reports_of_light_do_not_hold_the_display_on(home, display, fade_out):
    _, chip = await display(1000, fade_out=fade_out)
    await report(home, MOTION, "on")
    await report(home, MOTION, "off", 0)
    for second in range(61 + fade_out):
        await report(home, LUX, 1000 + second, 1)
    assert chip.output == 0


@pytest.mark.parametrize("first", [MOTION, LUX])
async def test_motion_and_light_in_one_report(home, display, first):
    _, chip = await display(0)
    states = {MOTION: "on", LUX: "1000"}
    for entity_id in (first, *states):
        home.hass.states.async_set(entity_id, states[entity_id])
    await asyncio.sleep(3)
    assert chip.output == 7


async def test_a_display_turned_off_by_hand_waits_for_new_motion(home, display):
    light, chip = await display(100)
    await report(home, MOTION, "on")
    await light.off()
    await report(home, LUX, 1000)
    assert chip.output == 0
    await report(home, MOTION, "off")
    await report(home, MOTION, "on")
    assert chip.output == 7


@pytest.mark.parametrize("fading", [False, True])
async def test_a_display_turned_on_by_hand_goes_out_again(home, display, fading):
    light, chip = await display(fade_out=30)
    await light.on(brightness=128)
    if fading:
        await asyncio.sleep(75)
        await light.on()
    await asyncio.sleep(59)
    assert chip.output == 4
    await asyncio.sleep(32)
    assert chip.output == 0


async def test_an_alert_shows_above_the_display(home, display):
    light, chip = await display(0)
    await light.alert(id="leak", priority=100)
    for state in ("on", "off"):
        await report(home, MOTION, state, 70)
        assert (light.state.state, chip.output) == (state, 7)
    await light.clear_alert()
    assert chip.output == 0


@pytest.mark.parametrize("lit", [False, True])
@pytest.mark.parametrize("motion", ["on", "off", None])
async def test_the_display_catches_up_after_a_restart(
    home, board, automate, motion, lit
):
    light, _ = await board.add(home, "ncp500x_remote")
    if lit:
        await light.on()
    await report(home, MOTION, motion)
    home.hass.set_state(CoreState.not_running)
    await automate("display", motion_sensor=MOTION, light=light.entity_id)
    await finish_starting(home)
    assert (light.state.state == "on") == (lit or motion == "on")
    await asyncio.sleep(66)
    assert (light.state.state == "on") == (motion == "on")


async def test_the_display_catches_up_with_a_light_that_was_away(home, display):
    light, _ = await display()
    await light.set_disabled(disabled=True)
    await report(home, MOTION, "on")
    await light.set_disabled(disabled=False)
    await asyncio.sleep(1)
    assert light.state.state == "on"
