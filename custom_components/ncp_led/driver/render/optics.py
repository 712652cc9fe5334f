"""How a mix of three currents looks, taking the LEDs as sRGB primaries."""

from collections.abc import Callable
from dataclasses import dataclass
import math
from typing import Self

type Triple = tuple[float, float, float]

# CIE X, Y and Z of each primary.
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
    """What LED1, LED2 and LED3 each add to the terms of CIE u'v'."""

    x: Triple
    luminance: Triple
    denominator: Triple

    @classmethod
    def for_order(cls, channel_order: str) -> Self:
        """Return the optics of a board with its colours in an order like "bgr"."""
        x, y, z = zip(*(_PRIMARIES[colour] for colour in channel_order), strict=True)
        one, two, three = (x[led] + 15 * y[led] + 3 * z[led] for led in range(3))
        return cls(x, y, (one, two, three))

    def chromaticity(self, currents: Triple) -> tuple[float, float]:
        """Return u' and v' of a lit mix."""
        denominator = weigh(self.denominator, currents)
        return (
            4 * weigh(self.x, currents) / denominator,
            9 * weigh(self.luminance, currents) / denominator,
        )

    def errors(self, wanted: Triple) -> list[Triple]:
        """Return what each LED adds to a mix's miss in u' and v', and their divisor."""
        u, v = self.chromaticity(wanted)
        terms = zip(self.x, self.luminance, self.denominator, strict=True)
        return [(4 * x - u * d, 9 * y - v * d, d) for x, y, d in terms]

    def share_that_shows(self, led: int, currents: Triple, distance: float) -> float:
        """Return the current at which an LED moves the other two's colour so far."""
        one, two, three = (currents[each] * (each != led) for each in range(3))
        others = one, two, three
        alone = self.chromaticity((led == 0, led == 1, led == 2))
        way = math.dist(self.chromaticity(others), alone)
        weight = weigh(self.denominator, others) / self.denominator[led]
        return weight * distance / (way - distance)

    def between(self, start: Triple, end: Triple) -> Callable[[float], Triple]:
        """Return the ratios of currents on the straight way in u'v' between two."""
        # Mixes with equal denominators blend linearly.
        (from1, from2, from3), (to1, to2, to3) = (
            scaled(mix, 1 / weigh(self.denominator, mix)) for mix in (start, end)
        )
        return lambda progress: (
            from1 + (to1 - from1) * progress,
            from2 + (to2 - from2) * progress,
            from3 + (to3 - from3) * progress,
        )
