"""Palettes, which turn a brightness and a colour into hardware settings.

A brightness with a colour is a "look". The settings that the driver writes at one time
are a "frame". Each kind of light has its own subclass of `Palette`.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple, Never, Protocol

from .ladder import MAX_BRIGHTNESS, Ladder, Path, lightness_of

type Rgb = tuple[float, float, float]

WHITE: Rgb = (255, 255, 255)
_SLIDER = range(1, MAX_BRIGHTNESS + 1)
# Two frames count as about equally bright if one has at most a third more light than
# the other. This is that limit as a ratio of lightness (perceived brightness).
_ALIKE_IN_LIGHTNESS = lightness_of(4 / 3)


def whole(rgb: Rgb) -> Rgb:
    """Round a colour's channels to whole numbers, as a light's state reports them."""
    red, green, blue = map(round, rgb)
    return red, green, blue


class Look(NamedTuple):
    """A brightness from 1 to 255 and a colour. One-colour lights ignore the colour."""

    brightness: int = MAX_BRIGHTNESS
    rgb: Rgb = WHITE


class HardwareRamp[FrameT, CueT](Protocol):
    """A fade of brightness that the chip plays by itself, on its own inexact clock."""

    @property
    def cue(self) -> CueT:
        """The value to hand to the chip's driver to start this ramp."""

    @property
    def start(self) -> FrameT:
        """The hardware settings at the start of the ramp."""

    @property
    def seconds(self) -> float:
        """The ramp's duration if the chip's clock is exact."""

    @property
    def longest_seconds(self) -> float:
        """The ramp's duration on the slowest chip. After that it is surely over."""

    def estimate(self, elapsed: float) -> FrameT:
        """Return the frame that most likely shows `elapsed` seconds into the ramp."""


class Palette[FrameT, RampT = Never](ABC):
    """Turns a brightness and a colour into a frame, for one kind of light.

    A frame (`FrameT`) is what the driver writes at one time: registers, a level or a
    pulse width. `dark` is the frame for off. `RampT` is the command for a fade that the
    chip plays by itself, if the chip can.
    """

    dark: FrameT

    @property
    def dimmable(self) -> bool:
        """Whether the light has brightness levels, and not just on and off."""
        return True

    @abstractmethod
    def ladder(self, rgb: Rgb) -> Ladder[FrameT]:
        """Return the frames that the brightness slider can pick from for a colour."""

    @abstractmethod
    def frame(self, look: Look) -> FrameT:
        """Return the hardware settings that show a brightness and a colour."""

    @abstractmethod
    def lightness(self, frame: FrameT) -> float:
        """Return a frame's perceived brightness, in the units of `Ladder.lightness`."""

    def frame_or_dark(self, look: Look | None) -> FrameT:
        """Return the frame that shows `look`, or the frame for off if it is None."""
        return self.frame(look) if look else self.dark

    def brightness_of(self, frame: FrameT, rgb: Rgb) -> int:
        """Return the brightness, 1 to 255, at which `rgb` comes nearest to `frame`.

        If several brightness values give the same light, return the middle one.
        """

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
        """Return the colour `rgb`, at the brightness that comes nearest to `frame`."""
        return Look(self.brightness_of(frame, rgb), rgb)

    def looks_alike(self, one: FrameT, other: FrameT) -> bool:
        """Return whether one lit frame can replace another without a clear jump."""
        dim, bright = sorted((self.lightness(one), self.lightness(other)))
        return bright <= dim * _ALIKE_IN_LIGHTNESS

    def fade_ladder(self, rgb: Rgb) -> Ladder[FrameT]:
        """Return the frames that a brightness fade of a colour steps through.

        They are chosen so that going from one to the next does not flicker.
        """
        return self.ladder(rgb)

    def steady_ladder(self, frame: FrameT) -> Ladder[FrameT]:
        """Return frames to dim a lit frame with, for an effect that jumps about.

        Going from any one of them to any other does not flicker.
        """
        return self.ladder(WHITE)

    def ramp(
        self, start: FrameT, end: FrameT, seconds: float
    ) -> HardwareRamp[FrameT, RampT] | None:
        """Return a ramp with which the chip plays a whole brightness fade by itself.

        Return None if the chip cannot, or if the options leave the fade to software.
        """
        return None

    def stretch(
        self, ladder: Ladder[FrameT], rungs: Sequence[FrameT], seconds: float
    ) -> HardwareRamp[FrameT, RampT] | None:
        """Return a ramp with which the chip plays the middle of a brightness fade.

        `rungs` are the frames of `ladder` that the whole fade passes in `seconds`.
        Return None if software is to play all of the fade.
        """
        return None


class ColourPalette[FrameT, RampT = Never](Palette[FrameT, RampT]):
    """A palette for a light that can change its colour."""

    @abstractmethod
    def ladder_through(self, frame: FrameT) -> Ladder[FrameT]:
        """Return the frames for a brightness fade in the colour that `frame` shows."""

    @abstractmethod
    def blend(self, start: FrameT, end: FrameT) -> Path[FrameT]:
        """Return a steady fade between two lit frames of different colours."""

    @abstractmethod
    def colour_wheel(self, look: Look) -> Path[FrameT]:
        """Return one turn through all hues, from the hue of `look` and as bright."""

    def extended_down(self, ladder: Ladder[FrameT], frame: FrameT) -> Ladder[FrameT]:
        """Return `ladder`, extended downwards to `frame` if that frame is dimmer.

        A dim colour fade can be stopped far below its colour's dimmest setting. Without
        the added frames, a brightness fade from there would start with a jump.
        """
        # Kept for compatibility: a default for subclasses. RgbPalette overrides it.
        return ladder

    def rise(self, foot: FrameT, frame: FrameT) -> Path[FrameT]:
        """Return a steady fade up to `frame`, starting as dim as the frame `foot`."""
        # Kept for compatibility: a default for subclasses. RgbPalette overrides it.
        return self.blend(foot, frame)

    def colour_between(self, start: Rgb, end: Rgb, progress: float) -> Rgb:
        """Return the colour of a fade from `start` to `end` at `progress`, 0 to 1."""
        # Kept for compatibility: a default for subclasses. RgbPalette overrides it.
        red, green, blue = (
            first + (last - first) * progress
            for first, last in zip(start, end, strict=True)
        )
        return red, green, blue

    def in_hue(self, frame: FrameT, rgb: Rgb) -> FrameT:
        """Return a frame of the saturated colour `rgb`, as bright as `frame`."""
        # Kept for compatibility: a default for subclasses. RgbPalette overrides it.
        return self.frame(Look(self.brightness_of(frame, rgb), rgb))
