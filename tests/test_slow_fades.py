"""A light's state in a fade of more than ten seconds, and commands that meet one."""

import asyncio
from datetime import timedelta
import errno
from itertools import pairwise

import pytest

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from .alerts.door import changes_of
from .bench.chips import DARK
from .bench.optics import luminance
from .colours import BLUE, RED
from .conftest import DIMMABLE

WARM, COOL = {"color_temp_kelvin": 2000}, {"color_temp_kelvin": 6500}
# The commands before and in fades that change both the brightness and the colour.
SUNRISES = [
    (
        {"rgb_color": RED, "brightness": 1},
        {"color_temp_kelvin": 4000, "brightness": 255},
    ),
    (WARM | {"brightness": 1}, COOL | {"brightness": 255}),
    ({"rgb_color": BLUE, "brightness": 255}, {"rgb_color": RED, "brightness": 10}),
]


def record_states(light):
    return changes_of(light.home, light.entity_id)


def read(light, name="brightness"):
    return light.state.attributes[name]


async def command(light, action, **data):
    """Call a light action with a context of its own, and return that."""
    context = Context()
    await light.home.hass.services.async_call(
        "light", action, {"entity_id": light.entity_id, **data}, True, context
    )
    return context


def assert_sparing(states):
    gaps = [b.last_updated - a.last_updated for a, b in pairwise(states)]
    assert min(gaps) > timedelta(seconds=0.97)
    assert len(states) <= 260


@pytest.fixture
async def sunrise(home, board):
    """Return a light and its chip, a fifth of the way from dark to full."""
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=255, transition=1000)
    await asyncio.sleep(200)
    return light, chip


@pytest.fixture
async def sunset(home, board):
    """Return a light and its chip, half way from brightness 200 to dark."""
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=200)
    await light.off(transition=1000)
    await asyncio.sleep(500)
    return light, chip


@pytest.mark.parametrize(("wiring", "answers"), DIMMABLE)
@pytest.mark.parametrize("seconds", [10.5, 20, 1800])
async def test_the_state_rises_with_the_light_and_ends_as_asked(
    home, board, wiring, answers, seconds
):
    light, _ = await board.add(home, wiring, **answers)
    states, ends = record_states(light), dt_util.utcnow() + timedelta(seconds=seconds)
    context = await command(light, "turn_on", brightness=251, transition=seconds)
    assert (light.state.state, read(light) < 40) == ("on", True)
    await asyncio.sleep(seconds / 2)
    assert 85 < read(light) < 165
    await asyncio.sleep(seconds / 2 + 0.1)
    assert (read(light), read(light, "fade_ends")) == (251, None)
    levels = [state.attributes["brightness"] for state in states]
    assert levels == sorted(levels)
    assert {state.context.id for state in states} == {context.id}
    (told,) = {state.attributes["fade_ends"] for state in states[:-1]}
    assert abs(told - ends) < timedelta(seconds=0.1)
    assert_sparing(states)


@pytest.mark.parametrize(("first", "last"), SUNRISES)
@pytest.mark.parametrize("seconds", [150, 1800])
async def test_a_fade_of_colour_and_brightness_writes_few_states(
    home, board, first, last, seconds
):
    light, _ = await board.add(home)
    await light.on(**first)
    states = record_states(light)
    await light.on(**last, transition=seconds)
    await asyncio.sleep(seconds + 1)
    assert_sparing(states)
    assert {name: read(light, name) for name in last} == last
    if "color_temp_kelvin" in first:
        assert {state.attributes["color_mode"] for state in states} == {"color_temp"}


@pytest.mark.parametrize(
    ("wiring", "first", "last"),
    [
        *(("ncp5623", *ends) for ends in SUNRISES),
        ("ncp5623", {"brightness": 255}, {"brightness": 0}),
        ("ncp500x_remote", {"brightness": 1}, {"brightness": 255}),
    ],
)
@pytest.mark.parametrize("after", [3, 170, 777, 1333, 1790])
async def test_the_state_is_what_stop_fade_leaves(
    home, board, wiring, first, last, after
):
    light, _ = await board.add(home, wiring)
    await light.on(**first)
    await light.on(**last, transition=1800)
    await asyncio.sleep(after)
    before = light.state.attributes
    await light.stop_fade()
    assert read(light) == pytest.approx(before["brightness"], abs=3)
    assert light.state.attributes.get("rgb_color") == before.get("rgb_color")
    assert read(light, "color_mode") == before["color_mode"]
    assert read(light, "fade_ends") is None


async def test_a_fade_of_ten_seconds_reports_its_target_at_once(home, board):
    light, _ = await board.add(home)
    for brightness in range(100, 120):
        await asyncio.sleep(0.37)
        await light.on(brightness=brightness, transition=10)
        assert (read(light), read(light, "fade_ends")) == (brightness, None)


async def test_a_quick_fade_beside_a_slow_one_reports_its_target(sunrise):
    light, _ = sunrise
    await light.on(rgb_color=BLUE, transition=5)
    assert (read(light, "rgb_color"), read(light) < 60) == (BLUE, True)
    await asyncio.sleep(6)
    await light.on(rgb_color=RED, transition=600)
    await light.on(brightness=222, transition=5)
    assert (read(light, "rgb_color")[0] < 255, read(light)) == (True, 222)
    await light.off(transition=5)
    assert (light.state.state, read(light, "fade_ends")) == ("off", None)


async def test_a_sunset_is_on_until_it_is_dark_and_keeps_its_context(home, board):
    light, chip = await board.add(home)
    await light.on(**COOL, brightness=200)
    await light.on(**WARM, transition=900)
    states = record_states(light)
    context = await command(light, "turn_off", transition=600)
    await light.alert(rgb_color=BLUE, duration=300)
    await asyncio.sleep(599.5)
    assert (light.state.state, chip.output != DARK) == ("on", True)
    await asyncio.sleep(0.6)
    assert (light.state.state, chip.output) == ("off", DARK)
    assert {state.context.id for state in states} == {context.id}
    assert len(states) > 50
    await light.on()
    assert (read(light), read(light, "color_temp_kelvin")) == (200, 2000)


@pytest.mark.parametrize("step", [-10, 10])
async def test_a_step_counts_from_what_shows(sunrise, step):
    light, _ = sunrise
    before = read(light)
    await light.on(brightness_step_pct=step)
    assert read(light) == pytest.approx(before + 2.55 * step, abs=2)


@pytest.mark.parametrize("data", [{}, {"transition": 0}, {"transition": 3}])
async def test_a_bare_turn_on_lets_a_sunrise_go_on(sunrise, data):
    light, chip = sunrise
    before, ends, cause = chip.output, read(light, "fade_ends"), light.state.context
    await light.on(**data)
    assert (chip.output, read(light, "fade_ends")) == (before, ends)
    await asyncio.sleep(801)
    assert (read(light), light.state.context.id) == (255, cause.id)


@pytest.mark.parametrize("seconds", [3, 600])
@pytest.mark.parametrize("reload", [False, True])
async def test_a_bare_turn_on_undoes_a_fade_to_off(sunrise, seconds, reload):
    light, chip = sunrise
    before, brightness = chip.output, read(light)
    await light.off(transition=seconds)
    await asyncio.sleep(seconds / 3)
    if reload and seconds > 10:
        await light.reload()
    await light.on()
    assert luminance(chip.output) == pytest.approx(luminance(before), rel=0.1)
    assert (read(light), read(light, "fade_ends")) == (brightness, None)


@pytest.mark.parametrize("reload", [False, True])
async def test_a_bare_turn_on_in_a_sunset_is_exact(sunset, reload):
    light, _ = sunset
    if reload:
        await light.reload()
    assert read(light) == pytest.approx(100, abs=8)
    await light.off(transition=100)
    await light.on()
    assert read(light) == 200


@pytest.mark.parametrize("data", [{"rgb_color": BLUE}, {"effect": "candle"}])
async def test_a_colour_or_an_effect_ends_a_sunset_where_it_is(sunset, data):
    light, _ = sunset
    before = read(light)
    await light.on(**data)
    await asyncio.sleep(600)
    assert read(light) == before
    await light.off()
    await light.on()
    assert read(light) == before


@pytest.mark.parametrize("how", ["toggle", "scene", "black"])
async def test_a_sunset_can_be_put_out(home, sunset, how):
    light, chip = sunset
    if how == "scene":
        await async_setup_component(home.hass, "scene", {})
        await home.hass.async_block_till_done()
        await home.act("scene.apply", entities={light.entity_id: "off"})
    elif how == "black":
        await light.on(rgb_color=(0, 0, 0))
    else:
        await light.act("light.toggle")
    assert (light.state.state, chip.output) == ("off", DARK)
    await light.on()
    assert read(light) == 200


async def test_a_snapshot_of_a_sunrise_holds_what_showed(home, sunrise):
    light, chip = sunrise
    before = luminance(chip.output)
    await async_setup_component(home.hass, "scene", {})
    await home.hass.async_block_till_done()
    await home.act("scene.create", scene_id="was", snapshot_entities=[light.entity_id])
    await light.on(rgb_color=BLUE, brightness=255)
    await home.act("scene.turn_on", entity_id="scene.was")
    assert luminance(chip.output) == pytest.approx(before, rel=0.1)


@pytest.mark.parametrize(("second", "dark_after"), [(6000, 500), (60, 60)])
async def test_a_second_turn_off_only_brings_the_end_nearer(sunset, second, dark_after):
    light, chip = sunset
    await light.off(transition=second)
    await asyncio.sleep(dark_after - 1)
    assert (light.state.state, chip.output != DARK) == ("on", True)
    await asyncio.sleep(1.1)
    assert (light.state.state, chip.output) == ("off", DARK)


async def test_a_transition_that_is_no_number_counts_as_zero(home, board):
    light, chip = await board.add(home, options={"default_transition": 5})
    await light.on(rgb_color=RED, transition="nan")
    await light.on(rgb_color=BLUE, transition=600)
    await light.off(transition="nan")
    assert (light.state.state, chip.output) == ("off", DARK)


@pytest.mark.parametrize("seconds", [0, 600])
async def test_a_fault_is_nobody_s_doing_and_the_fade_goes_on(board, sunrise, seconds):
    light, _ = sunrise
    states, ends, context = record_states(light), read(light, "fade_ends"), Context()
    cause = light.state.context
    data = {"entity_id": light.entity_id, "transition": seconds}
    board.i2c.failure = errno.EIO
    with pytest.raises(HomeAssistantError):
        await light.home.hass.services.async_call(
            "light", "turn_off", data, True, context
        )
    board.i2c.failure = None
    await asyncio.sleep(3)
    assert [state.state for state in states[:2]] == ["unavailable", "on"]
    assert not {context.id, cause.id} & {state.context.id for state in states[:2]}
    assert abs(read(light, "fade_ends") - ends) < timedelta(seconds=0.1)
    await asyncio.sleep(800)
    assert (read(light), light.state.context.id) == (255, cause.id)


async def test_a_dimmed_alert_keeps_up_with_a_sunrise_below_it(home, sunrise):
    light, chip = sunrise
    before = luminance(chip.output)
    await home.act(
        "number.set_value", entity_id="number.ncp5623_alert_brightness", value=1
    )
    await light.alert(rgb_color=RED)
    assert luminance(chip.output) == pytest.approx(before, rel=0.1)
    await asyncio.sleep(400)
    dimmed = luminance(chip.output)
    await light.clear_alert()
    assert dimmed == pytest.approx(luminance(chip.output), rel=0.1)


@pytest.mark.parametrize(("first", "last"), SUNRISES[:2])
@pytest.mark.parametrize("seconds", [100, 600])
async def test_a_sunrise_through_colours_never_reads_dimmer(
    home, board, first, last, seconds
):
    light, _ = await board.add(home)
    await light.on(**first)
    states = record_states(light)
    await light.on(**last, transition=seconds)
    await asyncio.sleep(seconds + 1)
    levels = [state.attributes["brightness"] for state in states]
    assert (levels == sorted(levels), len(set(levels)) > 50) == (True, True)


@pytest.mark.parametrize(("first", "last"), SUNRISES)
@pytest.mark.parametrize("after", [120, 240, 360])
@pytest.mark.parametrize("transition", [0, 1])
async def test_steps_in_a_fade_of_colour_and_brightness_count_from_what_shows(
    home, board, first, last, after, transition
):
    light, chip = await board.add(home)
    for step, least, most in [(-10, 0.1, 0.85), (10, 1.15, 2.5)]:
        await light.on(**first)
        await light.on(**last, transition=600)
        await asyncio.sleep(after)
        ends = read(light, "fade_ends")
        for _ in range(2 if step < 0 else 1):
            before = luminance(chip.output)
            await light.on(brightness_step_pct=step, transition=transition)
            await asyncio.sleep(1.1)
            assert least < luminance(chip.output) / before < most
        assert read(light, "fade_ends") == ends


async def test_a_brightness_does_not_flare_in_a_fade_below_its_colour_s_floor(
    home, board
):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=1)
    await light.on(rgb_color=BLUE, brightness=5, transition=600)
    await asyncio.sleep(60)
    before = luminance(chip.output)
    await light.on(brightness=1)
    assert luminance(chip.output) < 1.2 * before


async def test_a_slow_colour_that_ends_a_sunset_keeps_the_brightness(sunset):
    light, _ = sunset
    before, states = read(light), record_states(light)
    await light.on(rgb_color=BLUE, transition=20)
    await asyncio.sleep(21)
    assert {state.attributes["brightness"] for state in states} == {before}
    assert read(light, "rgb_color") == BLUE


async def test_a_coloured_flash_lets_a_sunset_go_on(sunset):
    light, chip = sunset
    await light.on(rgb_color=BLUE, flash="short")
    assert (chip.output[0], chip.output[2] > 0) == (0, True)
    await asyncio.sleep(501)
    assert (light.state.state, chip.output) == ("off", DARK)


async def test_each_state_carries_the_newest_running_fade_s_context(home, board):
    light, _ = await board.add(home)
    await light.on(rgb_color=RED, brightness=50)
    first = await command(light, "turn_on", **COOL, brightness=255, transition=600)
    await asyncio.sleep(100)
    second = await command(light, "turn_on", brightness=20, transition=100)
    await asyncio.sleep(50)
    assert light.state.context.id == second.id
    await asyncio.sleep(451)
    assert light.state.context.id == first.id


async def test_a_group_lets_a_sunrise_go_on_and_puts_a_sunset_out(home, board):
    light, chip = await board.add(home)
    step = await home.hass.config_entries.flow.async_init(
        "group", context={"source": "user"}
    )
    step = await home.submit(step, next_step_id="light")
    await home.submit(step, name="All", entities=[light.entity_id])
    await home.act("light.turn_on", entity_id="light.all", transition=600)
    await asyncio.sleep(60)
    before = chip.output
    await home.act("light.turn_on", entity_id="light.all")
    assert (chip.output, read(light, "fade_ends") is None) == (before, False)
    await home.act("light.turn_off", entity_id="light.all", transition=600)
    await asyncio.sleep(60)
    await home.act("light.toggle", entity_id="light.all")
    assert (light.state.state, chip.output) == ("off", DARK)


async def test_fade_ends_follows_a_correction_of_the_clock(wall_clock, sunrise):
    light, _ = sunrise
    wall_clock.error += 3600
    await asyncio.sleep(100)
    left = read(light, "fade_ends") - dt_util.utcnow()
    assert left.total_seconds() == pytest.approx(700, abs=1)
