"""stop_fade keeps the LED as it is, even where no state of the light looks the same."""

import asyncio
from itertools import pairwise
import math

from hypothesis import example, given, settings, strategies as st
import pytest

from homeassistant.exceptions import HomeAssistantError

from ...bench.chips import DARK
from ...bench.clock import mark
from ...bench.direct import direct
from ...bench.eye import settled
from ...bench.optics import luminance, uv
from ...colours import BLUE, GREEN, RED, WHITE
from .test_fade_properties import DEFAULT, colours, ends, limits, seeded
from custom_components.ncp_led.driver.render.ncp5623.palettes import (
    ParallelPalette,
    RgbPalette,
)
from custom_components.ncp_led.driver.render.ncp5623.ramps import FadeEngine
from custom_components.ncp_led.driver.render.running_fades import Attribute

FIVE_PERCENT = 13
dim = st.integers(1, 20)
gains = st.just((1, 1, 1)) | st.tuples(*[st.floats(0.3, 1)] * 3)


async def start_dim_fade(light, seconds=4, **arguments):
    """Go half of the way from red to blue, at 5 %."""
    await light.on(rgb_color=RED, brightness=FIVE_PERCENT, **arguments)
    await light.on(rgb_color=BLUE, transition=seconds, **arguments)
    await asyncio.sleep(seconds / 2 + 0.01)


@pytest.fixture
async def stopped(home, board):
    """Return a light stopped at a purple below purple's floor, its chip and output."""
    light, chip = await board.add(home)
    await start_dim_fade(light)
    purple = chip.output
    await light.stop_fade()
    return light, chip, purple


def outputs_since(chip, start):
    return [output for _, output in settled(chip.changes(start))]


async def test_a_dim_purple_stays_and_the_state_says_purple(stopped):
    light, chip, purple = stopped
    assert chip.output == purple
    for red, green, blue in (purple, light.state.attributes["rgb_color"]):
        assert green == 0
        assert 0.4 < red / blue < 2.5


@pytest.mark.parametrize("repeats_brightness", [False, True])
@pytest.mark.parametrize("brightness", [26, 255])
async def test_stops_in_colour_fades_leave_the_brightness_as_it_was_set(
    home, board, brightness, repeats_brightness
):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=brightness)
    red = chip.output
    named = {"brightness": brightness} if repeats_brightness else {}
    for rgb in (BLUE, GREEN, WHITE):
        await light.on(rgb_color=rgb, transition=4, **named)
        await asyncio.sleep(2.01)
        shown = chip.output
        await light.stop_fade()
        await asyncio.sleep(35)
        assert (light.state.attributes["brightness"], chip.output) == (
            brightness,
            shown,
        )
    await light.on(rgb_color=RED)
    assert chip.output == red


@pytest.mark.parametrize("beside", ["an effect ends", "an effect starts", "a reload"])
async def test_only_a_new_brightness_counts_as_a_fade_of_it(home, board, beside):
    light, _ = await board.add(home)
    effect = "candle" if beside == "an effect ends" else "off"
    await light.on(rgb_color=RED, brightness=255, effect=effect)
    if beside == "an effect starts":
        await light.on(brightness=255, effect="breathe", transition=60)
    if beside == "a reload":
        await light.on(rgb_color=BLUE, brightness=255, transition=20)
        await light.reload()
    else:
        await light.on(rgb_color=BLUE, transition=20)
    if beside == "an effect ends":
        await light.on(effect="off", transition=60)
    await asyncio.sleep(10)
    await light.stop_fade()
    assert light.state.attributes["brightness"] == 255


async def test_a_held_frame_outlasts_the_rewrite_and_a_second_stop(stopped):
    light, chip, purple = stopped
    state, start = light.state, await mark()
    await light.stop_fade()
    await asyncio.sleep(65)
    assert chip.bytes_since(start)
    assert (chip.changes(start), light.state) == ([], state)
    chip.cut_power()
    await asyncio.sleep(31)
    assert chip.output == purple


@pytest.mark.parametrize("signal", ["alert", "flash", "identify"])
async def test_a_held_frame_returns_after_a_signal(home, stopped, signal):
    light, chip, purple = stopped
    if signal == "alert":
        await light.alert(rgb_color=GREEN, duration=2)
    elif signal == "flash":
        await light.on(flash="short")
    else:
        await home.press("button.ncp5623_identify")
    assert chip.output != purple
    await asyncio.sleep(4)
    assert chip.output == purple


async def test_a_fade_can_be_held_below_an_alert(home, board, stopped):
    light, chip, purple = stopped
    await light.alert(rgb_color=GREEN)
    await start_dim_fade(light)
    await light.stop_fade()
    assert chip.output == (0, 30, 0)
    await light.clear_alert()
    assert chip.output == purple


@pytest.mark.parametrize("command", [{"brightness": 0}, {}, {"transition": 60}])
async def test_a_held_frame_returns_after_a_failed_command(stopped, command):
    light, chip, purple = stopped
    attributes, chip.connected = light.state.attributes, False
    with pytest.raises(HomeAssistantError):
        await light.on(**command, rgb_color=GREEN)
    await asyncio.sleep(5)
    chip.cut_power()
    chip.connected = True
    await asyncio.sleep(5)
    assert (chip.output, light.state.attributes) == (purple, attributes)


@pytest.mark.parametrize("seconds", [4, 20])
async def test_a_stop_that_fails_holds_nothing(home, board, seconds):
    light, chip = await board.add(home)
    await light.on(rgb_color=BLUE, brightness=FIVE_PERCENT)
    blue = chip.output
    await start_dim_fade(light, seconds)
    chip.connected = False
    with pytest.raises(HomeAssistantError):
        await asyncio.gather(light.on(flash="short"), light.stop_fade())
    chip.connected = True
    await asyncio.sleep(seconds + 5)
    assert (chip.output, light.state.attributes["rgb_color"]) == (blue, BLUE)


@pytest.mark.parametrize("named", [(), ("brightness",), ("rgb_color",), ("effect",)])
async def test_a_command_that_repeats_the_state_ends_the_hold(stopped, named):
    light, chip, purple = stopped
    command = {name: light.state.attributes[name] for name in named}
    await light.on(**command)
    at_the_floor, start = chip.output, await mark()
    assert luminance(at_the_floor) > 4 / 3 * luminance(purple)
    await light.on(**command)
    assert chip.bytes_since(start) == []
    await light.off()
    await light.on()
    assert chip.output == at_the_floor


@pytest.mark.parametrize("command", [{}, {"brightness": 100}, {"brightness": 0}])
async def test_a_brightness_fade_from_a_held_frame_goes_one_way_with_no_jump(
    stopped, command
):
    light, chip, purple = stopped
    start = await mark()
    await light.on(**command, transition=60)
    await asyncio.sleep(61)
    outputs = [purple, *outputs_since(chip, start)]
    lights = [luminance(output) for output in outputs if output != DARK]
    assert lights == sorted(lights, reverse=outputs[-1] == DARK)
    assert all(after < 1.5 * before for before, after in pairwise(lights))
    await light.on(**command)
    assert chip.output == outputs[-1] != purple


async def test_a_colour_fade_starts_from_a_held_frame(stopped):
    light, chip, purple = stopped
    await light.on(rgb_color=GREEN, transition=60)
    assert chip.output[::2] == pytest.approx(purple[::2], rel=0.1)
    await asyncio.sleep(61)
    assert chip.output[0] == chip.output[2] == 0 < chip.output[1]


async def test_a_fault_does_not_brighten_the_fade_from_a_held_frame(stopped):
    light, chip, _ = stopped
    await light.on(transition=6000)
    await asyncio.sleep(1)
    before, chip.connected = chip.output, False
    await asyncio.sleep(31)
    assert light.state.state == "unavailable"
    chip.connected = True
    await asyncio.sleep(5)
    assert chip.output == before


@pytest.mark.parametrize("effect", ["blink", "breathe", "candle", "colorloop"])
async def test_an_effect_goes_on_over_a_held_frame(home, board, stopped, effect):
    light, chip, purple = stopped
    await start_dim_fade(light, effect=effect)
    before = chip.output
    await light.stop_fade()
    assert chip.output == pytest.approx(before, rel=0.1)
    start = await mark()
    await asyncio.sleep(20)
    outputs = outputs_since(chip, start)
    assert len(outputs) > 4
    assert max(map(max, outputs)) <= 1.05 * max(purple)
    assert light.state.attributes["effect"] == effect


@settings(seeded, max_examples=300)
@given(colours, colours, dim | ends, dim | ends, st.floats(0.01, 0.99), limits, gains)
@example(RED, BLUE, FIVE_PERCENT, FIVE_PERCENT, 0.5, DEFAULT, (1, 1, 1))
@example(RED, WHITE, 5, 5, 0.12, DEFAULT, (1, 1, 1))
@example(WHITE, (0, 255, 255), 1, 1, 0.5, DEFAULT, (1, 1, 1))
@example(WHITE, BLUE, 255, 255, 0.5, DEFAULT, (1, 1, 0.5))
def test_any_fade_stops_at_its_light_and_colour(
    start, end, first, last, share, limit, gain
):
    palette = RgbPalette(limit, 2.2, FadeEngine.AUTO, "rgb", gain)
    with direct(palette, limit) as bench:
        bench.play(start, first)
        # The second fade starts from whatever the first was stopped on.
        for rgb, brightness in ((end, last), (start, first)):
            bench.start_fade(rgb, brightness, 10, Attribute.EVERYTHING)
            bench.watch(10 * share)
            shown = bench.chip.output
            light, state = bench.stop_fade()
            assert light / 1.5 <= bench.light <= light * 1.5
            # Unless the fade took one more step just as it was stopped.
            if light and light == luminance(shown):
                assert math.dist(uv(bench.chip.output), uv(shown)) <= 0.05
            assert len({light for _, light in settled(bench.watch(12))}) == 1
        bench.play(state.look.rgb, state.look.brightness * state.on)
        frame = palette.frame_or_dark(state.look if state.on else None)
        currents = [part * limit.full_scale_ma for part in frame.outputs]
        assert bench.chip.output == pytest.approx(currents)


@seeded
@given(
    colours,
    colours,
    dim,
    st.floats(0.1, 0.9),
    ends,
    limits,
    st.sampled_from(FadeEngine),
)
def test_a_brightness_fade_after_any_stop_moves_one_way_within_the_limits(
    start, end, level, share, last, limit, engine
):
    with direct(RgbPalette(limit, 2.2, engine, "rgb", (1, 1, 1)), limit) as bench:
        bench.play(start, level)
        bench.start_fade(end, level, 10, Attribute.COLOUR)
        bench.watch(10 * share)
        _, state = bench.stop_fade()
        bench.watch(1)
        bench.start_fade(state.look.rgb, last, 3, Attribute.EVERYTHING)
        lights = [light for _, light in settled(bench.watch(5))]
        assert lights == sorted(lights, reverse=lights[-1] < lights[0])


def test_a_fade_stops_between_two_slider_positions_that_are_far_apart():
    # With a gamma of 1, brightness 2 has ten times the light of brightness 1.
    with direct(ParallelPalette(DEFAULT, 1, FadeEngine.AUTO), DEFAULT) as bench:
        bench.play(WHITE, 1)
        bench.start_fade(WHITE, 2, 10, Attribute.EVERYTHING)
        bench.watch(5)
        light, _ = bench.stop_fade()
        assert bench.light == light
