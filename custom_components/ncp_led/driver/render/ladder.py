"""The settings of one colour, in order of brightness."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass

# Lightness is light ** (1 / EYE_GAMMA): equal steps of it look equal.
EYE_GAMMA = 2.2
MAX_BRIGHTNESS = 255
_ALIKE = 1 + 1e-9

# The frame to show at each point, from 0 to 1, of a fade or a pattern.
type Path[FrameT] = Callable[[float], FrameT]


def lightness_of(light: float) -> float:
    """Return how bright an amount of light looks."""
    return float(light ** (1 / EYE_GAMMA))


def slider_light(brightness: int, gamma: float, floor: float, top: float) -> float:
    """Return the light that a slider position from 1 to 255 asks for."""
    position = (brightness - 1) / (MAX_BRIGHTNESS - 1)
    return floor + (top - floor) * float(position**gamma)


@dataclass(frozen=True, slots=True)
class Ladder[FrameT]:
    """Frames, the rungs, with their lightness, which never falls."""

    frames: Sequence[FrameT]
    lightness: Sequence[float]

    def nearest(self, lightness: float) -> FrameT:
        """Return the rung that looks most like a lightness."""
        rungs = self.lightness
        index = bisect_left(rungs, lightness, hi=len(rungs) - 1)
        if index and lightness - rungs[index - 1] < rungs[index] - lightness:
            index -= 1
        return self.frames[index]

    def on_slider(self, brightness: int, gamma: float, scale: float = 1) -> FrameT:
        """Return the rung for a slider whose top is a share of the ladder's."""
        floor = self.lightness[0] ** EYE_GAMMA
        top = max(floor, scale * self.lightness[-1] ** EYE_GAMMA)
        return self.nearest(lightness_of(slider_light(brightness, gamma, floor, top)))

    def rungs(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> list[FrameT]:
        """Return any two frames and the rungs between them, in that order."""
        frames = list(self._between(start, end, lightness).frames)
        return frames if frames[0] == start else frames[::-1]

    def walk(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> Path[FrameT]:
        """Return an even, one-way path over the rungs between any two frames."""
        first, last = lightness(start), lightness(end)
        part = self._between(start, end, lightness)
        return lambda progress: part.nearest(first + (last - first) * progress)

    def _between(
        self, start: FrameT, end: FrameT, lightness: Callable[[FrameT], float]
    ) -> Ladder[FrameT]:
        dim, bright = sorted((start, end), key=lightness)
        low, high = lightness(dim), lightness(bright)
        # A rung that looks the same as an end would be a write for nothing.
        inner = slice(
            bisect_right(self.lightness, low * _ALIKE),
            bisect_left(self.lightness, high / _ALIKE),
        )
        return Ladder(
            [dim, *self.frames[inner], bright], [low, *self.lightness[inner], high]
        )
