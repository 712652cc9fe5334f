"""Alerts, which share a light without touching its state."""

import asyncio
from datetime import timedelta
from itertools import product

import pytest
import voluptuous as vol

from homeassistant.exceptions import ServiceValidationError

from ..bench.chips import DARK
from ..bench.clock import mark
from ..bench.eye import settled
from ..colours import BLUE, GREEN, RED


def sensor(home):
    state = home.hass.states.get("sensor.ncp5623_alert")
    return state.state, state.attributes["open_alerts"]


async def test_an_alert_shows_on_every_wiring_while_the_light_is_off(
    home, board, wiring
):
    light, chip = await board.add(home, wiring)
    await light.on()
    full = chip.output
    await light.off()
    dark, state = chip.output, light.state
    await light.alert()
    assert chip.output == full
    await light.clear_alert(id="default")
    assert (chip.output, light.state) == (dark, state)


@pytest.mark.parametrize("pattern", ["blink", "breathe", "heartbeat"])
async def test_patterns_move_on_every_wiring(home, board, wiring, pattern):
    light, chip = await board.add(home, wiring)
    await light.alert(pattern=pattern)
    start = await mark()
    await asyncio.sleep(8)
    assert len(chip.changes(start)) >= 8


async def test_the_highest_shows_then_the_newest_and_an_id_replaces(home, board):
    light, chip = await board.add(home)
    await light.alert(id="leak", priority=90, rgb_color=BLUE)
    await light.alert(id="door", rgb_color=RED)
    await light.alert(id="post", rgb_color=GREEN)
    assert (chip.output, sensor(home)) == (
        (0, 0, 30),
        ("leak", ["leak", "post", "door"]),
    )
    await light.alert(id="leak", priority=0, rgb_color=BLUE)
    assert (chip.output, sensor(home)) == (
        (0, 30, 0),
        ("post", ["post", "door", "leak"]),
    )
    await light.clear_alert(id="post")
    await light.clear_alert(id="never raised")
    assert chip.output == (30, 0, 0)
    await light.clear_alert()
    assert (chip.output, sensor(home)) == (DARK, ("none", []))


async def test_the_light_comes_back_as_it_has_been_set_meanwhile(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=GREEN, transition=2)
    await asyncio.sleep(1)
    await light.alert(rgb_color=RED)
    await light.on(rgb_color=BLUE, transition=1)
    await asyncio.sleep(3)
    assert (chip.output, light.state.attributes["rgb_color"]) == ((30, 0, 0), BLUE)
    await home.press("button.ncp5623_clear_alerts")
    assert chip.output == (0, 0, 30)


async def test_a_duration_runs_even_below_another_alert(home, board):
    light, chip = await board.add(home)
    await light.alert(id="low", priority=1, duration=2)
    await light.alert(id="high", rgb_color=RED, duration=5)
    await asyncio.sleep(2.1)
    assert (chip.output, sensor(home)) == ((30, 0, 0), ("high", ["high"]))
    await asyncio.sleep(3)
    assert (chip.output, sensor(home)) == (DARK, ("none", []))


@pytest.mark.parametrize(
    "duration",
    [
        300,
        "300",
        "00:05:00",
        "00:05",
        {"minutes": 4, "seconds": 60},
        timedelta(minutes=5),
    ],
    ids=str,
)
async def test_a_duration_in_each_of_its_forms(home, board, duration):
    light, _ = await board.add(home)
    await light.alert(duration=duration)
    await asyncio.sleep(299.9)
    assert home.open_alerts() == ["default"]
    await asyncio.sleep(0.2)
    assert home.open_alerts() == []


async def test_open_alerts_survive_a_restart_and_keep_ageing(lasting_home, board):
    light, chip = await board.add(lasting_home)
    await light.alert(id="lasting", rgb_color=BLUE)
    await light.alert(id="timed", rgb_color=RED, duration=100)
    await light.alert(id="brief", priority=0, duration=10)
    await lasting_home.hass.async_stop()
    await asyncio.sleep(60)
    await lasting_home.restart()
    assert sensor(lasting_home) == ("timed", ["timed", "lasting"])
    await asyncio.sleep(41)
    assert (chip.output, light.state.state) == ((0, 0, 30), "off")


async def test_the_thirty_third_alert_is_refused(home, board):
    light, _ = await board.add(home)
    for number in range(32):
        await light.alert(id=number)
    with pytest.raises(ServiceValidationError, match="already has 32 open alerts"):
        await light.alert(id="one more")
    await light.alert(id="0")
    assert (sensor(home)[0], len(sensor(home)[1])) == ("0", 32)


@pytest.mark.parametrize(
    "data",
    [
        {"id": ""},
        {"id": "x" * 65},
        {"id": ["a"]},
        {"id": "\ud800"},
        {"priority": 101},
        {"priority": "nan"},
        {"rgb_color": (1, 2)},
        {"rgb_color": (0, 0, 256)},
        {"rgb_color": 5},
        {"brightness": 0},
        {"pattern": "candle"},
        {"color_name": "ultraviolet"},
        {"color_name": ["red"]},
        {"rgb_color": RED, "color_name": "red"},
        {"period": 0.39},
        {"period": 61},
        {"period": "nan"},
        {"duration": 0},
        {"duration": "inf"},
        {"duration": "five minutes"},
        {"duration": "-00:05:00"},
        {"duration": {"days": 366}},
        {"duration": {"days": 1e30}},
        {"duration": {"seconds": "nan"}},
        {"duration": {}},
        {"duration": [5]},
    ],
    ids=ascii,
)
async def test_a_bad_value_is_named_and_changes_nothing(home, board, data):
    light, chip = await board.add(home)
    with pytest.raises(vol.Invalid, match=next(iter(data))):
        await light.alert(**data)
    assert (chip.output, sensor(home)) == (DARK, ("none", []))


@pytest.mark.parametrize(
    ("alert_id", "shown"),
    [
        ("{{ 1 + 1 }}", "{{ 1 + 1 }}"),
        ("%s {0} <b>", "%s {0} <b>"),
        ("ü" * 64, "ü" * 64),
        ("unavailable", '"unavailable"'),
        ("none", '"none"'),
    ],
)
async def test_an_id_is_only_text(home, board, alert_id, shown):
    light, _ = await board.add(home)
    await light.alert(id=alert_id)
    await light.reload()
    assert sensor(home) == (shown, [alert_id])


@pytest.mark.parametrize(
    ("name", "rgb"),
    [("green", GREEN), ("lime", GREEN), ("Navy", BLUE), ("dark red", RED)],
)
async def test_a_colour_name_shows_at_its_brightest(home, board, name, rgb):
    light, chip = await board.add(home)
    await light.alert(color_name=name)
    assert chip.output == tuple(30 * channel / 255 for channel in rgb)


@pytest.mark.parametrize("period", [0.4, 3, 60])
@pytest.mark.parametrize("pattern", ["blink", "breathe", "heartbeat"])
async def test_a_pattern_repeats_with_its_period(home, board, wiring, pattern, period):
    light, chip = await board.add(home, wiring)
    await light.alert(pattern=pattern, period=period)
    await light.reload()
    start = await mark()
    await asyncio.sleep(4 * period)
    seen = settled(chip.changes(start))
    top = max(output for _, output in seen)
    peaks = [when for when, output in seen if output == top]
    gaps = [later - first for first, later in product(peaks, repeat=2)]
    assert any(gap == pytest.approx(3 * period, abs=0.05) for gap in gaps)
    assert len(peaks) <= 4 * (2 if pattern == "heartbeat" else 1) + 1


async def test_alerts_of_the_top_priority_take_turns(home, board):
    light, chip = await board.add(home, options={"alert_turn_seconds": 2})
    await light.alert(id="post", priority=10, rgb_color=RED)
    await light.alert(id="washer", rgb_color=GREEN)
    await light.alert(id="dryer", rgb_color=BLUE)
    state = home.hass.states.get("sensor.ncp5623_alert")
    seen = []
    await asyncio.sleep(1)
    for _ in range(4):
        seen.append(chip.output)
        # An automation that keeps raising one of them must not starve the other.
        await light.alert(id="dryer", rgb_color=BLUE)
        await asyncio.sleep(2)
    assert seen == [(0, 0, 30), (0, 30, 0)] * 2
    assert home.hass.states.get("sensor.ncp5623_alert") == state

    await light.clear_alert(id="dryer")
    start = await mark()
    await asyncio.sleep(20)
    assert (chip.output, chip.changes(start)) == ((0, 30, 0), [])
