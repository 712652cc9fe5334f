"""Palettes of the lights that have one number to set, where 0 is dark."""

import math
from typing import override

from ..chips.ncp500x import LEVELS, SHORTEST_PULSE_NS
from ..chips.ncp5623 import (
    FULL_PWM,
    SLOTS,
    CurrentLimits,
    Registers,
    divisor,
    lit_slots,
)
from .ladder import MAX_BRIGHTNESS, Ladder, lightness_of, slider_light
from .palette import Look, Palette, Rgb


class _NumberPalette(Palette[int]):
    dark = 0

    def __init__(self, lightness: dict[int, float]) -> None:
        self._ladder = Ladder(list(lightness), list(lightness.values()))
        self._lightness = {self.dark: 0.0, **lightness}

    @override
    def ladder(self, rgb: Rgb) -> Ladder[int]:
        return self._ladder

    @override
    def lightness(self, frame: int) -> float:
        return self._lightness[frame]


class LevelPalette(_NumberPalette):
    """A few levels, each with an equal part of the slider and of a fade."""

    def __init__(self, levels: int = LEVELS) -> None:
        """Make a palette of so many levels. One level is a switch."""
        super().__init__({level: float(level) for level in range(1, levels + 1)})
        self._levels = levels

    @property
    @override
    def dimmable(self) -> bool:
        """Whether there is more than one level."""
        return self._levels > 1

    @override
    def frame(self, look: Look) -> int:
        """Return the level."""
        return math.ceil(look.brightness * self._levels / MAX_BRIGHTNESS)


class PulsePalette(_NumberPalette):
    """Hardware PWM, which is fine enough for a pulse per slider position."""

    def __init__(self, period_ns: int, gamma: float) -> None:
        """Spread the slider from the shortest pulse to the whole period."""
        self._pulses = [
            round(slider_light(brightness, gamma, SHORTEST_PULSE_NS, period_ns))
            for brightness in range(1, MAX_BRIGHTNESS + 1)
        ]
        super().__init__({pulse: lightness_of(pulse) for pulse in self._pulses})

    @override
    def frame(self, look: Look) -> int:
        """Return the lit nanoseconds."""
        return self._pulses[look.brightness - 1]


class SeparatePalette(_NumberPalette):
    """One PWM of an NCP5623 whose IMAX is fixed, with a third of its current."""

    def __init__(self, limits: CurrentLimits, gamma: float) -> None:
        """Fix IMAX at the lowest step that delivers the third, for the finest PWM."""
        slots = limits.slot_budget / 3
        chosen = min(divisor(1), max(limits.least_divisor, int(SLOTS / slots + 1e-6)))
        super().__init__(
            {
                pwm: lightness_of(lit_slots(pwm))
                for pwm in range(1, FULL_PWM + 1)
                if lit_slots(pwm) <= slots * chosen
            }
        )
        self._step = divisor(chosen)
        self._gamma = gamma

    @override
    def frame(self, look: Look) -> int:
        """Return the PWM value."""
        return self._ladder.on_slider(look.brightness, self._gamma)

    def combine(self, one: int, two: int, three: int) -> Registers:
        """Return the registers for the frames of the three lights."""
        return Registers(self._step, (one, two, three))
