"""How one light's wiring shows a brightness and a colour."""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple, Never, Protocol

from .ladder import MAX_BRIGHTNESS, Ladder, Path, lightness_of

type Rgb = tuple[float, float, float]

WHITE: Rgb = (255, 255, 255)
_SLIDER = range(1, MAX_BRIGHTNESS + 1)
# The largest ratio of lightness between two frames that count as equally bright.
# It stands for a third more light.
_ALIKE_IN_LIGHTNESS = lightness_of(4 / 3)


def whole(rgb: Rgb) -> Rgb:
    """Return a colour in whole numbers, as a light's state has it."""
    red, green, blue = map(round, rgb)
    return red, green, blue


class Look(NamedTuple):
    """A brightness from 1 to 255 and a colour, which one-colour lights ignore."""

    brightness: int = MAX_BRIGHTNESS
    rgb: Rgb = WHITE


class HardwareRamp[FrameT, CueT](Protocol):
    """A run of rungs on the hardware's own clock, which is not exact."""

    @property
    def cue(self) -> CueT:
        """What tells the driver to play it."""

    @property
    def start(self) -> FrameT:
        """The frame that it starts on."""

    @property
    def seconds(self) -> float:
        """The nominal duration."""

    @property
    def longest_seconds(self) -> float:
        """The time after which it is sure to be over."""

    def estimate(self, elapsed: float) -> FrameT:
        """Return the frame that most likely shows after a time."""


class Palette[FrameT, RampT = Never](ABC):
    """Turns looks into frames: whatever the wiring's driver writes.

    If the hardware can fade by itself, its driver takes ramps as well.
    """

    dark: FrameT

    @property
    def dimmable(self) -> bool:
        """Whether the wiring has more than on and off."""
        return True

    @abstractmethod
    def ladder(self, rgb: Rgb) -> Ladder[FrameT]:
        """Return the frames that show a colour."""

    @abstractmethod
    def frame(self, look: Look) -> FrameT:
        """Return the frame that shows a look."""

    @abstractmethod
    def lightness(self, frame: FrameT) -> float:
        """Return how bright a frame looks, on the scale of the ladders."""

    def frame_or_dark(self, look: Look | None) -> FrameT:
        """Return the frame that shows a look, or off for None."""
        return self.frame(look) if look else self.dark

    def brightness_of(self, frame: FrameT, rgb: Rgb) -> int:
        """Return the slider position of a colour that looks most like a frame."""

        def lightness_at(brightness: int) -> float:
            return self.lightness(self.frame(Look(brightness, rgb)))

        wanted = self.lightness(frame)
        above = bisect_left(_SLIDER, wanted, key=lightness_at)
        around = map(lightness_at, _SLIDER[max(0, above - 1) : above + 1])
        nearest = min(around, key=lambda lightness: abs(lightness - wanted))
        first = bisect_left(_SLIDER, nearest, key=lightness_at)
        last = bisect_right(_SLIDER, nearest, first, key=lightness_at)
        return _SLIDER[(first + last) // 2]

    def look_of(self, frame: FrameT, rgb: Rgb) -> Look:
        """Return the look that is most like a frame of a fade that is at a colour."""
        return Look(self.brightness_of(frame, rgb), rgb)

    def looks_alike(self, one: FrameT, other: FrameT) -> bool:
        """Return whether one lit frame can replace another without a clear jump."""
        dim, bright = sorted((self.lightness(one), self.lightness(other)))
        return bright <= dim * _ALIKE_IN_LIGHTNESS

    def fade_ladder(self, rgb: Rgb) -> Ladder[FrameT]:
        """Return the frames of a colour that can follow each other without flicker."""
        return self.ladder(rgb)

    def steady_ladder(self, frame: FrameT) -> Ladder[FrameT]:
        """Return frames below a lit one, between any two of which nothing flickers."""
        return self.ladder(WHITE)

    def ramp(
        self, start: FrameT, end: FrameT, seconds: float
    ) -> HardwareRamp[FrameT, RampT] | None:
        """Return a way for the hardware to do a whole brightness fade, if it is to."""
        return None

    def stretch(
        self, ladder: Ladder[FrameT], rungs: Sequence[FrameT], seconds: float
    ) -> HardwareRamp[FrameT, RampT] | None:
        """Return the part of a fade over some rungs that the hardware is to play."""
        return None


class ColourPalette[FrameT, RampT = Never](Palette[FrameT, RampT]):
    """A palette with more than one colour."""

    @abstractmethod
    def ladder_through(self, frame: FrameT) -> Ladder[FrameT]:
        """Return a ladder to fade on, of the colour that a lit frame shows."""

    @abstractmethod
    def blend(self, start: FrameT, end: FrameT) -> Path[FrameT]:
        """Return an even path between two lit frames of different colours."""

    @abstractmethod
    def colour_wheel(self, look: Look) -> Path[FrameT]:
        """Return a path once round all hues, from a look's own and at its level."""

    def extended_down(self, ladder: Ladder[FrameT], frame: FrameT) -> Ladder[FrameT]:
        """Return a ladder with rungs added from a lit frame up to its lowest rung.

        A dim colour fade can be stopped far below its colour's ladder. Without
        the added rungs, a fade of brightness from there would start with a jump.
        """
        return ladder

    def rise(self, foot: FrameT, frame: FrameT) -> Path[FrameT]:
        """Return an even path up to a frame, from the lightness of a dimmer one."""
        return self.blend(foot, frame)

    def colour_between(self, start: Rgb, end: Rgb, progress: float) -> Rgb:
        """Return the colour that a blend shows on its way."""
        red, green, blue = (
            first + (last - first) * progress
            for first, last in zip(start, end, strict=True)
        )
        return red, green, blue

    def in_hue(self, frame: FrameT, rgb: Rgb) -> FrameT:
        """Return a pure hue at the level of a lit frame."""
        return self.frame(Look(self.brightness_of(frame, rgb), rgb))
