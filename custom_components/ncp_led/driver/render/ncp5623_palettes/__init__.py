"""Palettes for a light that uses all three outputs of an NCP5623.

Read the palettes here first. They take the registers for a fixed colour from
`ncp5623_ladders`, and those for a changing colour from `blends.py`.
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

# The largest distance in CIE u'v' between two frames that count as one colour.
_ALIKE_IN_COLOUR = 0.04

_steady_ladder = lru_cache(maxsize=4)(steady_ladder)


@lru_cache(maxsize=8)
def _colour_fade_ladder(
    shares: Triple, optics: Optics, limits: CurrentLimits, scale: float
) -> Ladder[Registers]:
    """Return the settings for brightness fades of a colour, from a small cache."""
    return fade_ladder(colour_mixes(shares, optics, limits), optics.luminance, scale)


class _RegisterPalette(Palette[Registers, Ramp]):
    """What the parallel and RGB palettes share: perceived brightness, and ramps."""

    dark = DARK

    def __init__(self, weights: Triple, gamma: float, engine: FadeEngine) -> None:
        """Take `weights`: how much each output's current adds to the light."""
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
    """One LED fed by all three outputs. The three PWMs add up to one finer control."""

    def __init__(self, limits: CurrentLimits, gamma: float, engine: FadeEngine) -> None:
        """Work out the settings for the brightness slider and for fades."""
        super().__init__(EQUAL_WEIGHTS, gamma, engine)
        self._ladder = parallel_ladder(limits)
        self._fade_ladder = fade_ladder(parallel_mixes(limits), EQUAL_WEIGHTS)

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the settings that the brightness slider picks from."""
        return self._ladder

    @override
    def fade_ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the settings that a fade steps through."""
        return self._fade_ladder

    @override
    def steady_ladder(self, frame: Registers) -> Ladder[Registers]:
        """Return settings that climb to `frame` without lowering any register."""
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
        # For LED1 to LED3, the index of its colour in an RGB triple.
        self._colours = ["rgb".index(colour) for colour in channel_order]
        self._gains = gains
        # The colour of the last `frame()` call, and its ladder if that has been built.
        self._latest: tuple[Rgb, Ladder[Registers] | None] = (0, 0, 0), None

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the brightness slider's settings for a colour other than black."""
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
        # For a new colour, only the settings near this brightness are worked out. If
        # the same colour comes again, all of its settings are, and are kept.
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
        """Return the settings for brightness fades of a colour other than black."""
        shares = self._shares(rgb)
        return _colour_fade_ladder(*self._key(shares), max(shares))

    @override
    def ladder_through(self, frame: Registers) -> Ladder[Registers]:
        """Return the settings for brightness fades of the colour that `frame` shows."""
        return _colour_fade_ladder(*self._key(frame.outputs), 1)

    @override
    def extended_down(
        self, ladder: Ladder[Registers], frame: Registers
    ) -> Ladder[Registers]:
        """Extend `ladder` down to `frame`, with that frame's PWMs at each IMAX step."""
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
        """Return settings that climb to `frame` without lowering any register."""
        return _steady_ladder(frame, self._weights, self._optics)

    @override
    def blend(self, start: Registers, end: Registers) -> Path[Registers]:
        """Return a fade in which colour (CIE u'v') and brightness change steadily."""
        gains = self._shares(WHITE)
        return blend(start, end, start.outputs, self._optics, self._limits, gains=gains)

    @override
    def rise(self, foot: Registers, frame: Registers) -> Path[Registers]:
        """Return a fade up to `frame`, in its colour, starting as dim as `foot`."""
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
        """Return one turn through the saturated hues, starting at the hue of `look`.

        No output gets more current than the strongest output has in `look`.
        """
        plain = self.frame(look)
        return lambda progress: self.in_hue(plain, wheel_colour(look.rgb, progress))

    @override
    def in_hue(self, frame: Registers, rgb: Rgb) -> Registers:
        """Return registers for the saturated colour `rgb`, as strong as `frame`.

        No output gets more current than the strongest output has in `frame`.
        """
        red, green, blue = (rgb[colour] / 255 for colour in self._colours)
        return fitted_hue(
            max(frame.outputs), self._shares(rgb), (red, green, blue), self._limits
        )

    def _shares(self, rgb: Rgb) -> Triple:
        """Return the currents, 0 to 1, of LED1 to LED3 for a colour, with the gains."""
        one, two, three = [
            (rgb[colour] / 255) ** self._gamma * self._gains[colour]
            for colour in self._colours
        ]
        return one, two, three

    def _colour_of(self, currents: Triple, lead: float) -> Rgb:
        """Return the RGB colour of three currents, with its top channel at `lead`."""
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
