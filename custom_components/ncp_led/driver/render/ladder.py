"""A ladder: the hardware values that show one colour, from dimmest to brightest.

A frame is what the driver writes to show one brightness, such as a chip's register
values. A frame that is in a ladder is called a rung.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass

# "Lightness" is perceived brightness: light ** (1 / EYE_GAMMA). Equal steps of
# lightness look equally large.
EYE_GAMMA = 2.2
MAX_BRIGHTNESS = 255
# Two perceived brightnesses within this ratio differ only by a rounding error.
_ALIKE = 1 + 1e-9

# An animation: a function from its progress, 0 to 1, to the hardware values to show.
type Path[FrameT] = Callable[[float], FrameT]


def lightness_of(light: float) -> float:
    """Return the lightness, or perceived brightness, of a physical amount of light."""
    return float(light ** (1 / EYE_GAMMA))


def slider_light(brightness: int, gamma: float, floor: float, top: float) -> float:
    """Return the amount of light that a brightness from 1 to 255 asks for.

    Brightness 1 gives `floor` and 255 gives `top`, with a gamma curve between them.
    """
    position = (brightness - 1) / (MAX_BRIGHTNESS - 1)
    return floor + (top - floor) * float(position**gamma)


@dataclass(frozen=True, slots=True)
class Ladder[FrameT]:
    """The brightness levels at which the hardware can show one colour, dimmest first.

    `frames[n]` is what the driver writes for level n, and `lightness[n]` is that
    level's perceived brightness.
    """

    frames: Sequence[FrameT]
    lightness: Sequence[float]

    def nearest(self, lightness: float) -> FrameT:
        """Return the frame whose perceived brightness is nearest to `lightness`."""
        rungs = self.lightness
        index = bisect_left(rungs, lightness, hi=len(rungs) - 1)
        if index and lightness - rungs[index - 1] < rungs[index] - lightness:
            index -= 1
        return self.frames[index]

    def on_slider(self, brightness: int, gamma: float, scale: float = 1) -> FrameT:
        """Return the entry of `frames` for a light's brightness from 1 to 255.

        Brightness 1 is the dimmest entry. Brightness 255 has `scale` times the light of
        the brightest entry, and a gamma curve runs between the two.
        """
        floor = self.lightness[0] ** EYE_GAMMA
        top = max(floor, scale * self.lightness[-1] ** EYE_GAMMA)
        return self.nearest(lightness_of(slider_light(brightness, gamma, floor, top)))

    def rungs(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> list[FrameT]:
        """Return `start`, the entries of `frames` between it and `end`, and `end`.

        "Between" is by brightness. `start` and `end` need not be in `frames`, and
        either may be the brighter one.
        """
        frames = list(self._between(start, end, lightness).frames)
        if frames[0] != start:
            frames.reverse()
        return frames

    def walk(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> Path[FrameT]:
        """Return a fade from `start` to `end` that steps through this list's `frames`.

        Perceived brightness changes at a steady rate and never turns back. `start` and
        `end` need not be in `frames`.
        """
        first, last = lightness(start), lightness(end)
        part = self._between(start, end, lightness)
        return lambda progress: part.nearest(first + (last - first) * progress)

    def _between(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> Ladder[FrameT]:
        """Return a copy cut to the brightness range from `start` to `end`.

        `start` and `end` themselves are added as its outer entries, dimmer one first.
        """
        dim, bright = sorted((start, end), key=lightness)
        low, high = lightness(dim), lightness(bright)
        # Leave out frames that are exactly as bright as `start` or `end`. Writing
        # them would change nothing that can be seen.
        inner = slice(
            bisect_right(self.lightness, low * _ALIKE),
            bisect_left(self.lightness, high / _ALIKE),
        )
        return Ladder(
            [dim, *self.frames[inner], bright], [low, *self.lightness[inner], high]
        )
