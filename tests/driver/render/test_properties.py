"""What holds for any colour, brightness, resistor and limit. All seeded."""

from itertools import pairwise, permutations
import random
from statistics import fmean
import time

from hypothesis import given, settings, strategies as st
import pytest

from ...bench.chips import Ncp5623
from ...bench.optics import judge, luminance
from custom_components.ncp_led.driver.chips.ncp5623 import CurrentLimits
from custom_components.ncp_led.driver.chips.ncp5623_writes import Belief, plan_writes
from custom_components.ncp_led.driver.render.ncp5623.palettes import (
    ParallelPalette,
    RgbPalette,
)
from custom_components.ncp_led.driver.render.ncp5623.ramps import FadeEngine
from custom_components.ncp_led.driver.render.palette import Look
from custom_components.ncp_led.driver.render.single_output import SeparatePalette

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)
colours = st.tuples(*[st.integers(0, 255)] * 3).filter(any)
looks = st.builds(Look, st.integers(1, 255), colours)
gammas = st.floats(1, 3)
gains = st.tuples(*[st.floats(0.01, 1)] * 3)


@st.composite
def limits(draw):
    kohm = draw(st.floats(30, 200))
    lowest_peak = 1440 / kohm / 30
    led_ma = draw(st.floats(lowest_peak, 37))
    return CurrentLimits(kohm, led_ma, draw(st.floats(lowest_peak * 3 / 32, 90)))


def rgb_palette(limit=None, gamma=2.2, gain=(1, 1, 1)):
    limit = limit or CurrentLimits(48, 37, 75)
    return RgbPalette(limit, gamma, FadeEngine.AUTO, "rgb", gain)


class Wired:
    """A chip model that is given registers byte by byte."""

    def __init__(self, limit, *, forgets=False):
        self.chip = Ncp5623(limit.bias_kohm, forgets=forgets)
        self.chip.limits = (limit.led_ma, limit.total_ma)
        self.belief = Belief()

    def show(self, registers, *, restate=False):
        """Return the output after each byte."""
        outputs = []
        for byte in plan_writes(self.belief, registers, restate=restate):
            self.chip.write(byte, time.monotonic())
            self.belief.learn(byte)
            outputs.append(self.chip.output)
        self.belief.trusted = True
        assert not self.chip.broken_rules
        return outputs

    def sweep(self, frame_for):
        outputs = []
        for brightness in range(1, 256):
            self.show(frame_for(brightness))
            outputs.append(self.chip.output)
        return outputs


def slider(palette, rgb):
    return [palette.frame(Look(n, rgb)).outputs for n in range(1, 256)]


def assert_lit_and_rising(lights):
    assert min(lights) > 0
    assert all(after >= before - 1e-12 for before, after in pairwise(lights))


@seeded
@given(limits(), gammas, gains, colours)
def test_a_colour_is_never_dark_backward_or_over_a_limit(limit, gamma, gain, rgb):
    palette = rgb_palette(limit, gamma, gain)
    outputs = Wired(limit).sweep(lambda n: palette.frame(Look(n, rgb)))
    assert_lit_and_rising([luminance(output) for output in outputs])
    assert not any(out[led] for out in outputs for led in range(3) if not rgb[led])


@seeded
@given(limits(), gammas, gains, looks)
def test_a_new_colour_gets_the_rung_that_its_whole_ladder_has(limit, gamma, gain, look):
    palette = rgb_palette(limit, gamma, gain)
    first, again = palette.frame(look), palette.frame(look)
    assert first == again
    assert first in palette.ladder(look.rgb).frames


@settings(seeded, max_examples=50)
@given(limits(), gammas)
def test_parallel_and_separate_lights_are_never_dark_backward_or_over_a_limit(
    limit, gamma
):
    parallel = ParallelPalette(limit, gamma, FadeEngine.AUTO)
    separate = SeparatePalette(limit, gamma)
    for frame_for in (
        lambda n: parallel.frame(Look(n)),
        lambda n: separate.combine(*[separate.frame(Look(n))] * 3),
    ):
        outputs = Wired(limit).sweep(frame_for)
        assert_lit_and_rising([sum(output) for output in outputs])


@seeded
@given(limits(), st.lists(st.tuples(st.none() | looks, st.booleans())), st.booleans())
def test_no_byte_of_a_change_takes_an_output_above_both_its_ends(
    limit, commands, forgets
):
    palette, wired = rgb_palette(limit), Wired(limit, forgets=forgets)
    for look, restate in commands:
        old = wired.chip.output
        registers = palette.frame(look) if look else palette.dark
        between = wired.show(registers, restate=restate)
        new = wired.chip.output
        assert new == pytest.approx(
            [share * limit.full_scale_ma for share in registers.outputs]
        )
        for output in between:
            assert sum(output) <= max(sum(old), sum(new)) + 1e-9
            assert all(
                map(
                    lambda ma, *ends: ma <= max(ends) + 1e-9,
                    output,
                    old,
                    new,
                    strict=True,
                )
            )


@seeded
@given(limits(), gammas, gains, looks, looks)
def test_colour_fades_and_loops_stay_lit_and_within_the_limits(
    limit, gamma, gain, first, last
):
    palette, wired = rgb_palette(limit, gamma, gain), Wired(limit)
    blend = palette.blend(palette.frame(first), palette.frame(last))
    for path in (blend, palette.colour_wheel(first)):
        for step in range(21):
            wired.show(path(step / 20))
            assert any(wired.chip.output)


def test_any_colour_meets_the_quality_table():
    dice, palette = random.Random(5623), rgb_palette()
    pairs = [(dice.randrange(256), dice.randrange(256)) for _ in range(100)]
    mean_errors = []
    for rgb in {rgb for pair in pairs for rgb in permutations((255, *pair))}:
        quality = judge(slider(palette, rgb), rgb)
        assert quality.dark_or_backward == 0, rgb
        assert quality.levels >= 80, rgb
        assert quality.contrast >= 30, rgb
        assert quality.largest_jump <= 6, rgb
        assert quality.worst_error <= 0.025, rgb
        mean_errors.append(quality.mean_error)
    assert fmean(mean_errors) <= 0.005


@pytest.mark.parametrize("green", [50, 79])
def test_deep_blues_that_no_register_fits_keep_their_hue(green):
    quality = judge(slider(rgb_palette(), (0, green, 255)), (0, green, 255))
    assert quality.worst_error <= 0.025
    assert quality.largest_jump <= 12
