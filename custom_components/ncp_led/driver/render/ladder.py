"""A ladder: the hardware settings that show one colour, from dimmest to brightest.

A frame is one such setting, as the driver writes it. A frame that is in a ladder is
called a rung.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass

# "Lightness" is perceived brightness: light ** (1 / EYE_GAMMA). Equal steps of
# lightness look equally large.
EYE_GAMMA = 2.2
MAX_BRIGHTNESS = 255
# Two lightness values within this ratio differ only by a rounding error.
_ALIKE = 1 + 1e-9

# A function from progress (0 to 1) through a fade or a pattern to the frame to show.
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
    """The hardware settings ("rungs") that show one colour, dimmest first.

    `lightness[n]` is the perceived brightness of `frames[n]`.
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
        """Return the ladder's frame for a brightness from 1 to 255.

        Brightness 1 is the dimmest frame. Brightness 255 has `scale` times the light of
        the brightest frame.
        """
        floor = self.lightness[0] ** EYE_GAMMA
        top = max(floor, scale * self.lightness[-1] ** EYE_GAMMA)
        return self.nearest(lightness_of(slider_light(brightness, gamma, floor, top)))

    def rungs(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> list[FrameT]:
        """Return `start`, the ladder's frames between it and `end`, and `end`.

        The two ends need not be in the ladder, and either may be the brighter one.
        """
        frames = list(self._between(start, end, lightness).frames)
        if frames[0] != start:
            frames.reverse()
        return frames

    def walk(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> Path[FrameT]:
        """Return a fade from `start` to `end` that uses the ladder's frames.

        Perceived brightness changes at a steady rate and never turns back. The two ends
        need not be in the ladder.
        """
        first, last = lightness(start), lightness(end)
        part = self._between(start, end, lightness)
        return lambda progress: part.nearest(first + (last - first) * progress)

    def _between(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> Ladder[FrameT]:
        """Return the part of the ladder between two frames, with both added as ends."""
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
