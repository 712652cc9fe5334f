"""Palettes of the lights that have a whole NCP5623 to themselves."""

import colorsys
import math
from typing import override

from ..chips.ncp5623 import DARK, SLOTS, CurrentLimits, Ramp, Registers, divisor
from .ladder import EYE_GAMMA, Ladder, Path, lightness_of
from .ncp5623_ladders import (
    EQUAL_WEIGHTS,
    colour_ladder,
    parallel_ladder,
    registers_for,
)
from .ncp5623_ramps import FadeEngine, plan_ramp
from .optics import Optics, Triple, scaled, weigh
from .palette import ColourPalette, Look, Palette, Rgb


class _RegisterPalette(Palette[Registers]):
    dark = DARK

    def __init__(self, weights: Triple, gamma: float, engine: FadeEngine) -> None:
        self._weights = weights
        self._gamma = gamma
        self._engine = engine

    @override
    def lightness(self, frame: Registers) -> float:
        return lightness_of(weigh(self._weights, frame.outputs))

    @override
    def ramp(self, start: Registers, end: Registers, seconds: float) -> Ramp | None:
        return plan_ramp(start, end, seconds, self._engine, self.lightness)


class ParallelPalette(_RegisterPalette):
    """One LED on all three outputs, whose PWMs add up to one finer control."""

    def __init__(self, limits: CurrentLimits, gamma: float, engine: FadeEngine) -> None:
        """Build the one ladder."""
        super().__init__(EQUAL_WEIGHTS, gamma, engine)
        self._ladder = parallel_ladder(limits)

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the one ladder."""
        return self._ladder

    @override
    def frame(self, look: Look) -> Registers:
        """Return the registers for a brightness."""
        return self._ladder.on_slider(look.brightness, self._gamma)


class RgbPalette(_RegisterPalette, ColourPalette[Registers]):
    """A red, a green and a blue LED, in any order."""

    def __init__(
        self,
        limits: CurrentLimits,
        gamma: float,
        engine: FadeEngine,
        channel_order: str,
        gains: Rgb,
    ) -> None:
        """Take the white balance as factors on the red, green and blue currents."""
        self._optics = Optics.for_order(channel_order)
        super().__init__(self._optics.luminance, gamma, engine)
        self._limits = limits
        self._colours = ["rgb".index(colour) for colour in channel_order]
        self._gains = gains

    @override
    def ladder(self, rgb: Rgb) -> Ladder[Registers]:
        """Return the ladder of a colour other than black."""
        return self._ladder_for(self._shares(rgb))

    @override
    def frame(self, look: Look) -> Registers:
        """Return the registers for a look. A darker colour lowers the slider's top."""
        shares = self._shares(look.rgb)
        if not (lead := max(shares)):
            return DARK
        return self._ladder_for(shares).on_slider(look.brightness, self._gamma, lead)

    @override
    def ladder_through(self, frame: Registers) -> Ladder[Registers]:
        """Return the ladder of a frame's own currents."""
        return self._ladder_for(frame.outputs)

    @override
    def blend(self, start: Registers, end: Registers) -> Path[Registers]:
        """Return a path that is straight and even in both u'v' and lightness."""
        first, last = self.lightness(start), self.lightness(end)
        # Mixes with equal denominators blend linearly in u'v'.
        (from1, from2, from3), (to1, to2, to3) = (
            scaled(frame.outputs, 1 / weigh(self._optics.denominator, frame.outputs))
            for frame in (start, end)
        )

        def path(progress: float) -> Registers:
            mix = (
                from1 + (to1 - from1) * progress,
                from2 + (to2 - from2) * progress,
                from3 + (to3 - from3) * progress,
            )
            light = (first + (last - first) * progress) ** EYE_GAMMA
            currents = scaled(mix, light / weigh(self._weights, mix))
            return self._approximate(currents, start.step, end.step)

        return path

    @override
    def colour_wheel(self, look: Look) -> Path[Registers]:
        """Return the pure hues, none with an output above the look's highest."""
        plain = self.frame(look)
        lead = max(plain.outputs)
        first_hue, _, _ = colorsys.rgb_to_hsv(*look.rgb)

        def path(progress: float) -> Registers:
            rgb = colorsys.hsv_to_rgb((first_hue + progress) % 1, 1, 255)
            return self._approximate(scaled(self._shares(rgb), lead), plain.step)

        return path

    def _shares(self, rgb: Rgb) -> Triple:
        one, two, three = (
            (rgb[colour] / 255) ** self._gamma * self._gains[colour]
            for colour in self._colours
        )
        return one, two, three

    def _ladder_for(self, currents: Triple) -> Ladder[Registers]:
        lead = max(currents)
        # Rounded, so that lighter and darker forms of a colour share one ladder.
        one, two, three = (round(current / lead, 6) for current in currents)
        return colour_ladder((one, two, three), self._optics, self._limits)

    def _approximate(self, currents: Triple, *other_steps: int) -> Registers:
        """Return lit registers near some currents, far faster than a ladder could.

        Tries the step with the finest PWM, and those given: staying on the step
        of a fade's ends saves writes.
        """
        least_divisor, budget = self._limits.least_divisor, self._limits.slot_budget
        wanted = scaled(currents, SLOTS)
        excess = max(1, max(currents) * least_divisor, sum(wanted) / budget)
        wanted = scaled(wanted, 1 / excess)
        lead = max(wanted)
        finest = max(least_divisor, min(divisor(1), int(SLOTS / lead + 1e-6)))

        best, least_error = (finest, (0, 0, 0)), math.inf
        for candidate in (*map(divisor, other_steps), finest):
            exact = scaled(wanted, max(candidate, 1 / lead))
            slots = _whole_slots(exact, 0.5)
            if sum(slots) > budget * candidate:
                slots = _whole_slots(exact, 1e-9)
            error = math.dist(scaled(slots, 1 / candidate), wanted)
            if error < least_error - 1e-9 and sum(slots) <= budget * candidate:
                best, least_error = (candidate, slots), error
        return registers_for(*best)


def _whole_slots(exact: Triple, lift: float) -> tuple[int, int, int]:
    """Round slot counts to ones that exist: down, after adding a lift."""
    one, two, three = (
        SLOTS if slots + 2 * lift >= SLOTS else min(SLOTS - 2, int(slots + lift))
        for slots in exact
    )
    return one, two, three
