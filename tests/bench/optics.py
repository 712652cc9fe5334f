"""Colour science to judge a brightness slider as the eye would.

The three LEDs are taken to be the sRGB primaries, which mix to white at equal currents.
"""

from collections.abc import Sequence
from itertools import pairwise
import math
from statistics import fmean
from typing import NamedTuple

type Mix = Sequence[float]


def luminance(mix: Mix) -> float:
    """Return CIE Y of red, green and blue currents."""
    return math.sumprod(mix, (0.2126, 0.7152, 0.0722))


def l_star(relative_luminance: float) -> float:
    """Return CIE L*, from 0 to 100."""
    if relative_luminance <= (6 / 29) ** 3:
        return (29 / 3) ** 3 * relative_luminance
    return 116 * math.cbrt(relative_luminance) - 16


def uv(mix: Mix) -> tuple[float, float]:
    """Return the CIE u'v' chromaticity of red, green and blue currents, not all 0."""
    x = math.sumprod(mix, (0.4124, 0.3576, 0.1805))
    z = math.sumprod(mix, (0.0193, 0.1192, 0.9505))
    total = x + 15 * luminance(mix) + 3 * z
    return 4 * x / total, 9 * luminance(mix) / total


def linear(rgb: Mix, gamma: float = 2.2) -> list[float]:
    """Return each LED's share of full current for an RGB colour from 0 to 255."""
    return [(value / 255) ** gamma for value in rgb]


def colour_error(mix: Mix, rgb: Mix) -> float:
    """Return the CIE u'v' distance between three LED currents and an RGB colour."""
    return math.dist(uv(mix), uv(linear(rgb)))


class Quality(NamedTuple):
    """How good a brightness slider is. Jumps are in CIE L*, colour errors in u'v'."""

    dark_or_backward: int
    levels: int
    contrast: float
    largest_jump: float
    worst_error: float
    mean_error: float


def judge(outputs: Sequence[Mix], rgb: Mix = (255, 255, 255)) -> Quality:
    """Return the quality of a slider, from the LED currents at each brightness."""
    lights = [luminance(mix) for mix in outputs]
    lit = [light for light in lights if light]
    steps = [l_star(light / max(lit)) for light in lights]
    wanted = uv(linear(rgb))
    errors = [math.dist(uv(mix), wanted) for mix in outputs if any(mix)]
    return Quality(
        lights.count(0) + sum(b < a - 1e-12 for a, b in pairwise(lights)),
        len({round(light, 9) for light in lit}),
        max(lit) / min(lit),
        max(abs(b - a) for a, b in pairwise(steps)),
        max(errors),
        fmean(errors),
    )
