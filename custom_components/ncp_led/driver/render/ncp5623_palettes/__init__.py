"""Turn brightness and colour into registers, for a light on all 3 NCP5623 outputs.

Read the classes here first. They take the registers for a fixed colour from
`ncp5623_ladders`, and the registers for a changing colour from `blends.py`.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import dist
from typing import override

from ...chips.ncp5623 import DARK, CurrentLimits, Ramp, Registers, divisor, lit_slots
from ..ladder import Ladder, Path, lightness_of, slider_light
from ..ncp5623_ladders import EQUAL_WEIGHTS, colour_ladder, parallel_ladder
from ..ncp5623_ladders.fading import fade_ladder, steady_ladder
from ..ncp5623_ladders.mixes import CLOSEST, colour_mixes, parallel_mixes
from ..ncp5623_ramps import FadeEngine, plan_ramp, plan_stretch
from ..optics import Optics, Triple, scaled, weigh
from ..palette import WHITE, ColourPalette, Look, Palette, Rgb
from ..patterns import wheel_colour
from .blends import blend, fitted_hue

__all__ = ["ParallelPalette", "RgbPalette"]

# Two colours count as looking the same up to this distance in the CIE u'v' plane.
_ALIKE_IN_COLOUR = 0.04

_steady_ladder = lru_cache(maxsize=4)(steady_ladder)


@lru_cache(maxsize=8)
def _colour_fade_ladder(
    shares: Triple, optics: Optics, limits: CurrentLimits, scale: float
) -> Ladder[Registers]:
    """Return the register values that a colour's brightness fades step through."""
    return fade_ladder(colour_mixes(shares, optics, limits), optics.luminance, scale)


class _RegisterPalette(Palette[Registers, Ramp]):
    """The base class for lights that use all three outputs of an NCP5623.

    It computes the perceived brightness of register values, and decides when the chip's
    built-in dimming plays a fade.
    """

    dark = DARK

    def __init__(self, weights: Triple, gamma: float, engine: FadeEngine) -> None:
        """Take `weights`: how much light each of the three outputs gives per mA."""
        self._weights = weights
        self._gamma = gamma
        self._engine = engine

    @override
    def lightness(self, frame: Registers) -> float:
        return lightness_of(weigh(self._weights, frame.outputs))

    @override
    def ramp(self, start: Registers, end: Registers, seconds: float) -> Ramp | None:
        if self._engine is not FadeEngine.CHIP:
            return None
        return plan_ramp(start, end, seconds, self._engine, self.lightness)

    @override
    def stretch(
        self, ladder: Ladder[Registers], rungs: Sequence[Registers], seconds: float
    ) -> Ramp | None:
        if self._engine is not FadeEngine.AUTO:
            return None
        return plan_stretch(ladder.frames, rungs, seconds, self.lightness)


class ParallelPalette(_RegisterPalette):
    """A light whose one LED is wired to all three outputs of the chip.

    The outputs' currents add up, so their three PWM values give finer dimming than one.
    """

    def __init__(self, limits: CurrentLimits, gamma: float, engine: FadeEngine) -> None:
        """Precompute the register values for steady brightness levels and for fades."""
        super().__init__(EQUAL_WEIGHTS, gamma, engine)
        self._ladder = parallel_ladder(limits)
        self._fade_ladder = fade_ladder(parallel_mixes(limits), EQUAL_WEIGHTS)

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values for all steady brightnesses, dimmest first."""
        return self._ladder

    @override
    def fade_ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values that a fade steps through, dimmest first."""
        return self._fade_ladder

    @override
    def steady_ladder(self, frame: Registers) -> Ladder[Registers]:
        """Return register values from dim up to `frame`, for flicker-free effects.

        No register's value falls from one entry to the next.
        """
        return _steady_ladder(frame, EQUAL_WEIGHTS, None)

    @override
    def frame(self, look: Look) -> Registers:
        """Return the registers for a brightness."""
        return self._ladder.on_slider(look.brightness, self._gamma)


class RgbPalette(_RegisterPalette, ColourPalette[Registers, Ramp]):
    """A red, a green and a blue LED, wired to the three outputs in any order."""

    def __init__(
        self,
        limits: CurrentLimits,
        gamma: float,
        engine: FadeEngine,
        channel_order: str,
        gains: Rgb,
    ) -> None:
        """Take `gains`, the white balance, as factors on the red, green and blue."""
        self._optics = Optics.for_order(channel_order)
        super().__init__(self._optics.luminance, gamma, engine)
        self._limits = limits
        # For each of the chip's three outputs, the index of its LED's colour in (r, g,
        # b).
        self._colours = ["rgb".index(colour) for colour in channel_order]
        self._gains = gains
        # A cache: the colour of the last `frame()` call, and the register values for
        # all brightnesses of that colour, or None if they have not been computed.
        self._latest: tuple[Rgb, Ladder[Registers] | None] = (0, 0, 0), None

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values for all steady brightnesses of a colour.

        `rgb` must not be black.
        """
        return colour_ladder(*self._key(self._shares(rgb)))

    @override
    def frame(self, look: Look) -> Registers:
        """Return the registers for a brightness and a colour.

        A colour with no channel at 255, such as (128, 0, 0), has less light at full
        brightness.
        """
        shares = self._shares(look.rgb)
        if not (lead := max(shares)):
            return DARK
        # For a new colour, save time by computing only the register values near this
        # brightness. If the next call has the same colour, compute and cache the values
        # for all brightnesses.
        rgb, ladder = self._latest
        if rgb == look.rgb:
            self._latest = rgb, (ladder := ladder or self.ladder(rgb))
            return ladder.on_slider(look.brightness, self._gamma, lead)
        self._latest = look.rgb, None
        mixes = colour_mixes(*(key := self._key(shares)))
        top = max(mixes.dimmest, lead * mixes.brightest)
        light = slider_light(look.brightness, self._gamma, mixes.dimmest, top)
        return colour_ladder(*key, near=light).nearest(lightness_of(light))

    @override
    def fade_ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the register values that a colour's brightness fades step through.

        `rgb` must not be black.
        """
        shares = self._shares(rgb)
        return _colour_fade_ladder(*self._key(shares), max(shares))

    @override
    def ladder_through(self, frame: Registers) -> Ladder[Registers]:
        """Return the register values for fading the brightness of `frame`'s colour."""
        return _colour_fade_ladder(*self._key(frame.outputs), 1)

    @override
    def extended_down(
        self, ladder: Ladder[Registers], frame: Registers
    ) -> Ladder[Registers]:
        """Return `ladder` with dimmer register values added, down to `frame`.

        The added entries keep the PWM values of `frame`, and differ only in the chip's
        overall current.
        """
        slots, limits = sum(map(lit_slots, frame.pwm)), self._limits
        added = []
        for step in range(frame.step, divisor(limits.least_divisor) + 1):
            rung = Registers(step, frame.pwm)
            over_the_limit = slots > limits.slot_budget * divisor(step)
            if over_the_limit or self.lightness(rung) * CLOSEST > ladder.lightness[0]:
                break
            added.append(rung)
        if not added:
            return ladder
        return Ladder(
            [*added, *ladder.frames], [*map(self.lightness, added), *ladder.lightness]
        )

    @override
    def steady_ladder(self, frame: Registers) -> Ladder[Registers]:
        """Return register values from dim up to `frame`, for flicker-free effects.

        No register's value falls from one entry to the next.
        """
        return _steady_ladder(frame, self._weights, self._optics)

    @override
    def blend(self, start: Registers, end: Registers) -> Path[Registers]:
        """Return a fade in which colour (CIE u'v') and brightness change steadily."""
        gains = self._shares(WHITE)
        return blend(start, end, start.outputs, self._optics, self._limits, gains=gains)

    @override
    def rise(self, foot: Registers, frame: Registers) -> Path[Registers]:
        """Return a fade in `frame`'s colour, from `foot`'s brightness to `frame`'s."""
        return blend(foot, frame, frame.outputs, self._optics, self._limits)

    @override
    def colour_between(self, start: Rgb, end: Rgb, progress: float) -> Rgb:
        """Return the colour at `progress`, 0 to 1, on a straight line in CIE u'v'."""
        mix = self._optics.between(self._shares(start), self._shares(end))(progress)
        return self._colour_of(mix, max(start) + (max(end) - max(start)) * progress)

    @override
    def looks_alike(self, one: Registers, other: Registers) -> bool:
        """Return whether two lit frames are close in both light and colour."""
        colours = (self._optics.chromaticity(frame.outputs) for frame in (one, other))
        return super().looks_alike(one, other) and dist(*colours) <= _ALIKE_IN_COLOUR

    @override
    def colour_wheel(self, look: Look) -> Path[Registers]:
        """Return an animation once round the hue circle, from the hue of `look.rgb`.

        No LED gets more current than the highest LED current that `look` itself needs.
        """
        plain = self.frame(look)
        return lambda progress: self.in_hue(plain, wheel_colour(look.rgb, progress))

    @override
    def in_hue(self, frame: Registers, rgb: Rgb) -> Registers:
        """Return registers for the saturated colour `rgb`, about as bright as `frame`.

        No LED gets more current than the highest LED current in `frame`.
        """
        red, green, blue = (rgb[colour] / 255 for colour in self._colours)
        return fitted_hue(
            max(frame.outputs), self._shares(rgb), (red, green, blue), self._limits
        )

    def _shares(self, rgb: Rgb) -> Triple:
        """Return the three outputs' relative currents, 0 to 1, for a colour.

        Gamma and the white balance are applied.
        """
        one, two, three = [
            (rgb[colour] / 255) ** self._gamma * self._gains[colour]
            for colour in self._colours
        ]
        return one, two, three

    def _colour_of(self, currents: Triple, lead: float) -> Rgb:
        """Convert three LED currents to RGB, scaled so that max(r, g, b) is `lead`."""
        red, green, blue = (
            (currents[self._colours.index(colour)] / gain) ** (1 / self._gamma)
            for colour, gain in enumerate(self._gains)
        )
        return scaled((red, green, blue), lead / max(red, green, blue))

    def _key(self, currents: Triple) -> tuple[Triple, Optics, CurrentLimits]:
        """Return the arguments for `colour_mixes`, which are also its cache's key."""
        lead = max(currents)
        # The ratio is rounded, so that lighter and darker forms of a colour get the
        # same cache key.
        one, two, three = [round(current / lead, 6) for current in currents]
        return (one, two, three), self._optics, self._limits
