"""Colours next to each other are about as bright, down to brightness 1."""

from itertools import pairwise

from hypothesis import given, settings, strategies as st
import pytest

from homeassistant.util.color import color_hs_to_RGB, color_temperature_to_rgb

from ...bench.optics import judge, luminance
from ...colours import WHITE
from .test_properties import gains, gammas, limits, rgb_palette, seeded, slider
from custom_components.ncp_led.driver.render.palette import Look

KELVINS = [color_temperature_to_rgb(kelvin) for kelvin in range(2000, 6501, 50)]


def light(palette, brightness, rgb):
    return luminance(palette.frame(Look(brightness, rgb)).outputs)


def largest_ratio(palette, brightness, colours):
    lights = [light(palette, brightness, rgb) for rgb in colours]
    return max(max(a / b, b / a) for a, b in pairwise(lights))


@pytest.mark.parametrize("brightness", [1, 5, 26, 128, 255])
def test_neighbouring_colours_are_about_equally_bright(brightness):
    palette = rgb_palette()
    assert largest_ratio(palette, brightness, KELVINS) <= 1.15
    for saturation in range(10, 101, 10):
        hues = [color_hs_to_RGB(hue % 360, saturation) for hue in range(0, 361, 2)]
        most = 1.2 if saturation <= 70 else 2.5
        assert largest_ratio(palette, brightness, hues) <= most, saturation
    for hue in range(0, 360, 15):
        tints = [color_hs_to_RGB(hue, saturation) for saturation in range(0, 101, 2)]
        assert largest_ratio(palette, brightness, tints) <= 2, hue


def test_every_colour_temperature_dims_at_least_180_to_1():
    palette = rgb_palette()
    assert min(light(palette, 255, c) / light(palette, 1, c) for c in KELVINS) >= 180
    assert judge(slider(palette, WHITE)).contrast == pytest.approx(780)


def test_a_wake_up_light_that_is_made_by_a_loop_never_darkens():
    palette = rgb_palette()
    lights = [
        light(palette, round(2.55 * step), color_temperature_to_rgb(2000 + 30 * step))
        for step in range(1, 101)
    ]
    assert min(after / before for before, after in pairwise(lights)) >= 0.92


# A total current limit of a few PWM slots cannot show most colours, so leave it out.
roomy_limits = limits().filter(lambda limit: limit.slot_budget * 30 >= 40)
channels = st.floats(0, 255) | st.floats(0, 60)


@settings(seeded, max_examples=40)
@given(roomy_limits, gammas, gains, st.permutations(range(3)), channels)
def test_the_floor_has_no_jump_under_any_options(limit, gamma, gain, order, other):
    palette = rgb_palette(limit, gamma, gain)
    # The steps are even in perceived brightness. With a gamma of 1, even steps of the
    # channel's value would jump over the range in which the floor rises.
    values = [255 * (step / 400) ** (2.2 / gamma) for step in range(401)]
    way = [tuple((255, other, value)[led] for led in order) for value in values]
    # Under a low peak limit, IMAX cannot bridge the way from one slot to two.
    assert largest_ratio(palette, 1, way) <= max(1.3, limit.least_divisor / 14.9)
