"""Colour science: the colour and luminance of three LEDs at given currents.

The LEDs are taken to be the sRGB primaries. Colours are compared in the CIE u'v' plane,
where equal distances look about equally different.
"""

from collections.abc import Callable
from dataclasses import dataclass
import math
from typing import Self

type Triple = tuple[float, float, float]

# The CIE X, Y and Z values of the sRGB red, green and blue.
_PRIMARIES = {
    "r": (0.4124, 0.2126, 0.0193),
    "g": (0.3576, 0.7152, 0.1192),
    "b": (0.1805, 0.0722, 0.9505),
}


def weigh(weights: Triple, currents: Triple) -> float:
    """Return the weighted sum of three currents."""
    return (
        weights[0] * currents[0] + weights[1] * currents[1] + weights[2] * currents[2]
    )


def scaled(currents: Triple, factor: float) -> Triple:
    """Return three currents times a factor."""
    return currents[0] * factor, currents[1] * factor, currents[2] * factor


@dataclass(frozen=True, slots=True)
class Optics:
    """How much each of LED1, LED2 and LED3 adds to the terms of a colour in CIE u'v'.

    Each field has one weight for each LED: `x` for CIE X, `luminance` for CIE Y, and
    `denominator` for X + 15 Y + 3 Z, which u' and v' are both divided by.
    """

    x: Triple
    luminance: Triple
    denominator: Triple

    @classmethod
    def for_order(cls, channel_order: str) -> Self:
        """Return the `Optics` for LEDs wired in a colour order such as "bgr"."""
        x, y, z = zip(*(_PRIMARIES[colour] for colour in channel_order), strict=True)
        one, two, three = (x[led] + 15 * y[led] + 3 * z[led] for led in range(3))
        return cls(x, y, (one, two, three))

    def chromaticity(self, currents: Triple) -> tuple[float, float]:
        """Return the CIE u' and v' of three LED currents that are not all zero."""
        denominator = weigh(self.denominator, currents)
        return (
            4 * weigh(self.x, currents) / denominator,
            9 * weigh(self.luminance, currents) / denominator,
        )

    def errors(self, wanted: Triple) -> list[Triple]:
        """Return three weights for each LED, to measure colour error quickly.

        The weights are (u, v, d). Multiply each by its LED's current and add them up
        over the LEDs: `hypot(u, v) / d` is then the distance in CIE u'v' between those
        currents and the `wanted` ones.
        """
        u, v = self.chromaticity(wanted)
        terms = zip(self.x, self.luminance, self.denominator, strict=True)
        return [(4 * x - u * d, 9 * y - v * d, d) for x, y, d in terms]

    def share_that_shows(self, led: int, currents: Triple, distance: float) -> float:
        """Return the current at which one LED visibly tints the light of the others.

        At that current, LED number `led` moves the colour by `distance` in CIE u'v',
        compared with being dark. The other two LEDs stay at their `currents`.
        """
        one, two, three = (currents[other] * (other != led) for other in range(3))
        others = one, two, three
        alone = self.chromaticity((led == 0, led == 1, led == 2))
        whole_distance = math.dist(self.chromaticity(others), alone)
        weight = weigh(self.denominator, others) / self.denominator[led]
        return weight * distance / (whole_distance - distance)

    def between(self, start: Triple, end: Triple) -> Callable[[float], Triple]:
        """Return a function from progress, 0 to 1, to currents between two colours.

        The colour moves from `start` to `end` in a straight line in CIE u'v'. Only the
        ratio of the returned currents has a meaning, not their size.
        """
        # Once both sets of currents are scaled to the same u'v' denominator, a
        # linear blend of the currents is also a linear blend of u' and v'.
        (from1, from2, from3), (to1, to2, to3) = (
            scaled(mix, 1 / weigh(self.denominator, mix)) for mix in (start, end)
        )
        return lambda progress: (
            from1 + (to1 - from1) * progress,
            from2 + (to2 - from2) * progress,
            from3 + (to3 - from3) * progress,
        )
