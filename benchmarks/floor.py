"""Measure how much the light output jumps between neighbouring colours.

Each colour has a floor: its light output at brightness 1. If neighbouring colours had
very different floors, dragging the colour picker would change the brightness.
"""

from collections.abc import Iterable
from functools import cache
from itertools import pairwise

from homeassistant.util.color import color_hs_to_RGB, color_temperature_to_rgb

from .quality import FOR_30_MA, Rgb, emitted
from tests.bench.optics import luminance

HUES = range(0, 361, 2)
SATURATIONS = range(0, 101, 2)
_KELVINS = range(2000, 6501, 50)
_LOW = (1, 5, 13, 26)
_HIGH = (64, 128, 192, 224, 255)


@cache
def lights(rgb: Rgb) -> dict[int, float]:
    """Return a colour's light output at a few brightness values, by brightness."""
    return {at: luminance(emitted(FOR_30_MA(at, rgb))) for at in (*_LOW, *_HIGH)}


def picked(hue: float, saturation: float) -> Rgb:
    """Return the RGB colour that the colour picker gives for a hue and saturation."""
    return color_hs_to_RGB(hue % 360, saturation)


def neighbours_table() -> list[list[str]]:
    """Return a table of the largest ratio of light between neighbouring colours."""
    whites = [color_temperature_to_rgb(kelvin) for kelvin in _KELVINS]
    rings = {
        saturation: [picked(hue, saturation) for hue in HUES]
        for saturation in SATURATIONS
    }
    ways = {
        "50 K apart": [whites],
        "2° of hue, up to 70 % saturation": [
            ring for saturation, ring in rings.items() if saturation <= 70
        ],
        "2° of hue, at any saturation": [*rings.values()],
        "2 % of saturation": [*map(list, zip(*rings.values(), strict=True))],
    }
    narrowest = min(lights(rgb)[255] / lights(rgb)[1] for rgb in whites)
    return [
        ["Largest ratio of light", f"Brightness 1 to {_LOW[-1]}", "Above"],
        *(
            [name, *(f"{_largest_ratio(way, at):.2f}" for at in (_LOW, _HIGH))]
            for name, way in ways.items()
        ),
        ["Least range of a colour temperature", f"{narrowest:.0f} to 1", ""],
    ]


def _largest_ratio(ways: Iterable[list[Rgb]], positions: tuple[int, ...]) -> float:
    """Return the largest ratio of light between neighbours in any list of colours."""
    return max(
        max(one[at] / other[at], other[at] / one[at])
        for way in ways
        for one, other in pairwise(map(lights, way))
        for at in positions
    )
