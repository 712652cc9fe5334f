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
# Two outputs of a light count as about equally bright if one has at most a third more
# luminance than the other. This is that limit as a ratio of perceived brightness.
_ALIKE_IN_LIGHTNESS = lightness_of(4 / 3)


def whole(rgb: Rgb) -> Rgb:
    """Round a colour's channels to whole numbers, as a light's state reports them."""
    red, green, blue = map(round, rgb)
    return red, green, blue


class Look(NamedTuple):
    """A brightness from 1 to 255 and a colour. One-colour lights ignore the colour."""

    brightness: int = MAX_BRIGHTNESS
    rgb: Rgb = WHITE


class HardwareRamp[FrameT, OutputT](Protocol):
    """A fade of brightness that the chip plays by itself, on its own inexact clock."""

    @property
    def output(self) -> OutputT:
        """The value to hand to the chip's driver to start this hardware fade."""

    @property
    def start(self) -> FrameT:
        """The values in the chip's registers when this hardware fade starts."""

    @property
    def seconds(self) -> float:
        """How long this hardware fade takes if the chip's clock is exact."""

    @property
    def longest_seconds(self) -> float:
        """How long this hardware fade takes on a chip with the slowest clock."""

    def estimate(self, elapsed: float) -> FrameT:
        """Return the chip's likely values `elapsed` seconds into this hardware fade."""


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
        """Return the hardware values for a colour's steady brightnesses, dim first."""

    @abstractmethod
    def frame(self, look: Look) -> FrameT:
        """Return the hardware settings that show a brightness and a colour."""

    @abstractmethod
    def lightness(self, frame: FrameT) -> float:
        """Return the perceived brightness of the hardware values `frame`.

        The scale is the same as that of `Ladder.lightness`.
        """

    def frame_or_dark(self, look: Look | None) -> FrameT:
        """Return the hardware values that show `look`, or those for off if None."""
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
        """Return whether two lit frames look so alike that a swap shows no jump."""
        dim, bright = sorted((self.lightness(one), self.lightness(other)))
        return bright <= dim * _ALIKE_IN_LIGHTNESS

    def fade_ladder(self, rgb: Rgb) -> Ladder[FrameT]:
        """Return the frames that a brightness fade of a colour steps through.

        They are chosen so that going from one to the next does not flicker.
        """
        return self.ladder(rgb)

    def steady_ladder(self, frame: FrameT) -> Ladder[FrameT]:
        """Return hardware values for dimming `frame` in a random effect (the candle).

        The light can jump from any of them to any other with no dark moment in between.
        """
        return self.ladder(WHITE)

    def ramp(
        self, start: FrameT, end: FrameT, seconds: float
    ) -> HardwareRamp[FrameT, RampT] | None:
        """Return a plan for the chip's built-in dimming to play a whole fade.

        Return None if the chip cannot play this brightness fade, or if the
        `fade_engine` option does not ask for that.
        """
        return None

    def stretch(
        self, ladder: Ladder[FrameT], rungs: Sequence[FrameT], seconds: float
    ) -> HardwareRamp[FrameT, RampT] | None:
        """Return a plan for the chip's built-in dimming to play the middle of a fade.

        `ladder` lists the hardware values for fading the colour over its full
        brightness range. `rungs` lists the ones that this fade passes through in
        `seconds`. Return None if software is to play all of the fade.
        """
        return None


class ColourPalette[FrameT, RampT = Never](Palette[FrameT, RampT]):
    """Turns brightness and colour into hardware values, for a multi-colour light."""

    @abstractmethod
    def ladder_through(self, frame: FrameT) -> Ladder[FrameT]:
        """Return the frames for a brightness fade in the colour that `frame` shows."""

    @abstractmethod
    def blend(self, start: FrameT, end: FrameT) -> Path[FrameT]:
        """Return a steady fade between two lit frames of different colours."""

    @abstractmethod
    def colour_wheel(self, look: Look) -> Path[FrameT]:
        """Return an animation once round the hue circle, from the hue of `look.rgb`.

        It keeps the brightness of `look`.
        """

    @abstractmethod
    def extended_down(self, ladder: Ladder[FrameT], frame: FrameT) -> Ladder[FrameT]:
        """Return the brightness levels `ladder`, with more added down to `frame`.

        Nothing is added unless `frame` is dimmer than all of them. That happens when a
        dim colour fade is stopped half way, on a colour that normally cannot be so dim.
        Without the added levels, a brightness fade from `frame` would start with a
        jump.
        """

    @abstractmethod
    def rise(self, foot: FrameT, frame: FrameT) -> Path[FrameT]:
        """Return a steady fade up to `frame`, starting as dim as the frame `foot`."""

    @abstractmethod
    def colour_between(self, start: Rgb, end: Rgb, progress: float) -> Rgb:
        """Return the colour of a fade from `start` to `end` at `progress`, 0 to 1."""

    @abstractmethod
    def in_hue(self, frame: FrameT, rgb: Rgb) -> FrameT:
        """Return a frame of the saturated colour `rgb`, as bright as `frame`."""
