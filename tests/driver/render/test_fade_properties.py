"""Step, wander and dips, for any colour, ends, time, limit and clock. All seeded."""

from hypothesis import example, given, settings, strategies as st
import pytest

from ...bench.direct import direct
from ...bench.eye import count_dips, judge_fade, settled
from ...bench.optics import judge
from ...colours import AMBER, BLUE, GREEN, RED, WHITE
from custom_components.ncp_led.driver.chips.ncp5623 import CurrentLimits
from custom_components.ncp_led.driver.render.ncp5623.palettes import (
    ParallelPalette,
    RgbPalette,
)
from custom_components.ncp_led.driver.render.ncp5623.ramps import FadeEngine
from custom_components.ncp_led.driver.render.palette import Look
from custom_components.ncp_led.driver.render.patterns import Pattern
from custom_components.ncp_led.driver.render.running_fades import Attribute

PURE = [WHITE, RED, GREEN, BLUE]
DEFAULT = CurrentLimits(48, 37, 75)

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
channels = st.integers(0, 255)
colours = st.one_of(
    st.sampled_from(PURE),
    st.tuples(channels, channels).flatmap(lambda two: st.permutations((255, *two))),
    st.tuples(channels, channels, channels).filter(any),
).map(tuple)
lit = st.just(255) | st.integers(1, 255)
ends = st.just(0) | lit
times = st.just(2) | st.floats(2, 40)
clocks = st.sampled_from([0.8, 1, 1.2])
engines = st.sampled_from([FadeEngine.AUTO, FadeEngine.SOFTWARE])
limits = st.just(DEFAULT) | st.builds(
    CurrentLimits, st.floats(30, 200), st.floats(2, 37), st.floats(2, 90)
)


def rgb_palette(limit, engine=FadeEngine.AUTO):
    return RgbPalette(limit, 2.2, engine, "rgb", (1, 1, 1))


def assert_even(bench, rgb, first, last, seconds, largest_step):
    bench.play(rgb, 255)
    full = bench.light
    bench.play(rgb, last)
    landing = bench.light
    bench.play(rgb, first)
    lights = bench.play(rgb, last, seconds)
    assert bench.light == landing
    assert count_dips(lights) <= 8
    # A fade with a single change makes that change at once, so it cannot be even.
    if len(held := settled(lights)) > 2:
        fade = judge_fade(held, full, seconds)
        assert fade.one_way
        assert fade.step <= largest_step + 1e-6
        assert fade.wander <= max(10, fade.step)
        assert fade.end == pytest.approx(1, abs=0.05)


@settings(seeded, max_examples=400)
@given(colours, ends, ends, times, limits, clocks, engines)
@example(WHITE, 255, 0, 2, DEFAULT, 1.2, FadeEngine.AUTO)
@example(AMBER, 0, 255, 2, DEFAULT, 0.8, FadeEngine.AUTO)
@example((255, 98, 35), 83, 1, 2, DEFAULT, 0.8, FadeEngine.AUTO)
@example((30, 42, 40), 1, 255, 11, CurrentLimits(30, 10, 29), 1.2, FadeEngine.AUTO)
@example((255, 64, 177), 255, 1, 4.5, CurrentLimits(48, 36, 13), 1.2, FadeEngine.AUTO)
def test_a_brightness_fade_is_even(rgb, first, last, seconds, limit, clock, engine):
    palette = rgb_palette(limit, engine)
    slider = [palette.frame(Look(n, rgb)).outputs for n in range(1, 256)]
    largest_step = max(3 if rgb in PURE else 6, judge(slider, rgb).largest_jump)
    with direct(palette, limit, clock) as bench:
        assert_even(bench, rgb, first, last, seconds, largest_step)


@settings(seeded, max_examples=50)
@given(ends, ends, times, limits, clocks, engines)
def test_a_brightness_fade_of_parallel_outputs_is_even(
    first, last, seconds, limit, clock, engine
):
    with direct(ParallelPalette(limit, 2.2, engine), limit, clock) as bench:
        assert_even(bench, WHITE, first, last, seconds, 3)


@seeded
@given(colours, colours, lit, lit, st.floats(0.2, 20), limits)
@example(RED, BLUE, 200, 200, 4, DEFAULT)
@example((255, 40, 0), (255, 206, 166), 1, 255, 900, DEFAULT)
def test_a_colour_fade_hardly_dips(start, end, first, last, seconds, limit):
    with direct(rgb_palette(limit), limit) as bench:
        bench.play(start, first)
        lights = bench.play(end, last, seconds)
    assert count_dips(lights) <= 8
    assert all(light for _, light in lights)


# The light of one slot of each LED at the lowest step, in mA.
ONE_SLOT = 1 / 32
dim = st.integers(1, 20)


@pytest.mark.parametrize("effect", [Pattern.BREATHE, Pattern.CANDLE, Pattern.COLORLOOP])
@seeded
@given(colours, colours, lit, lit, st.floats(0.1, 3.9))
@example(RED, (0, 255, 0), 200, 200, 1.87)
@example(RED, (255, 133, 76), 255, 255, 1)
@example((180, 143, 255), (180, 143, 255), 8, 2, 2.867)
@example((167, 255, 69), (255, 0, 33), 7, 20, 1.499)
def test_stop_fade_makes_no_jump_in_a_running_effect(
    effect, start, end, first, last, seconds
):
    with direct(rgb_palette(DEFAULT), DEFAULT) as bench:
        bench.play(start, first, effect=effect)
        bench.start_fade(end, last, 4, Attribute.EVERYTHING)
        bench.watch(seconds)
        before, state = bench.stop_fade()
        # An effect goes down to single slots, where no change is small.
        assert before / 1.5 - ONE_SLOT <= bench.light <= before * 1.5 + ONE_SLOT
        assert bench.light > 0
        assert state.effect is effect


@seeded
@given(colours, colours, dim, st.floats(0.01, 0.8), st.sampled_from([0, 1]))
@example(RED, WHITE, 5, 0.12, 0)
@example(RED, WHITE, 5, 0.02, 1)
def test_a_brightness_in_a_dim_colour_fade_does_not_flare(
    start, end, level, share, seconds
):
    with direct(rgb_palette(DEFAULT), DEFAULT) as bench:
        brightest = max(bench.play(rgb, level + 1)[-1].value for rgb in (end, start))
        bench.play(start, level)
        bench.start_fade(end, level, 10, Attribute.COLOUR)
        bench.watch(10 * share)
        bench.start_fade(end, level + 1, seconds, Attribute.BRIGHTNESS)
        # At this brightness, one more PWM slot of green can double the light.
        assert max(light for _, light in settled(bench.watch(10))) <= 2 * brightest


@pytest.mark.parametrize(
    ("effect", "period", "most"),
    [(Pattern.BREATHE, 4, 12), (Pattern.CANDLE, 12, 0), (Pattern.COLORLOOP, 18, 0)],
)
@settings(seeded, max_examples=60)
@given(colours, lit, limits)
@example(AMBER, 255, DEFAULT)
def test_an_effect_hardly_dips(effect, period, most, rgb, brightness, limit):
    with direct(rgb_palette(limit), limit) as bench:
        bench.play(rgb, brightness, effect=effect)
        lights = bench.watch(period)
    assert count_dips(lights) <= most
    # A dim or tightly limited light can have too few settings for an effect to show.
    if limit == DEFAULT and brightness == 255 == max(rgb):
        assert len(lights) > 20


def test_judge_fade_finds_the_chip_engine_s_fade_uneven():
    with direct(rgb_palette(DEFAULT, FadeEngine.CHIP), DEFAULT) as bench:
        bench.play(WHITE, 255)
        full = bench.light
        fade = judge_fade(settled(bench.play(WHITE, 0, 2)), full, 2)
    assert (fade.step > 20, fade.wander > 30) == (True, True)


def test_count_dips_finds_the_dips_between_slider_positions():
    with direct(rgb_palette(DEFAULT), DEFAULT) as bench:
        assert sum(count_dips(bench.play(WHITE, n)) for n in range(1, 256)) > 40


def test_a_fade_to_off_stays_dark_if_it_starts_between_two_blinks():
    with direct(rgb_palette(DEFAULT), DEFAULT) as bench:
        bench.play(RED, 200, effect=Pattern.BLINK)
        bench.start_fade(BLUE, 200, 4, Attribute.COLOUR)
        bench.watch(0.7)
        assert {light for _, light in bench.play(BLUE, 0, 1)} == {0}
