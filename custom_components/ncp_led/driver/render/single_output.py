"""Turn brightness into a hardware value, for lights set by one number (0 is off)."""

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
    """The base class for one-colour lights that are set by writing a single number."""

    dark = 0

    def __init__(self, lightness: dict[int, float]) -> None:
        """Take the perceived brightness of each non-zero value, dimmest first."""
        self._ladder = Ladder(list(lightness), list(lightness.values()))
        self._lightness = {self.dark: 0.0, **lightness}

    @override
    def ladder(self, rgb: Rgb) -> Ladder[int]:
        return self._ladder

    @override
    def lightness(self, frame: int) -> float:
        return self._lightness[frame]


class LevelPalette(_NumberPalette):
    """A light with a few fixed levels, such as the NCP5008/9's seven.

    Each level gets an equal part of the brightness slider, and of a fade's time.
    """

    def __init__(self, levels: int = LEVELS) -> None:
        """Take the number of lit levels. With 1, the light is only on or off."""
        super().__init__({level: float(level) for level in range(1, levels + 1)})
        self._levels = levels

    @property
    @override
    def dimmable(self) -> bool:
        """Whether there is more than one level."""
        return self._levels > 1

    @override
    def frame(self, look: Look) -> int:
        """Return the hardware's brightness level, from 1 up, for `look.brightness`."""
        return math.ceil(look.brightness * self._levels / MAX_BRIGHTNESS)


class PulsePalette(_NumberPalette):
    """A light on hardware PWM. Each brightness gets a pulse width of its own."""

    def __init__(self, period_ns: int, gamma: float) -> None:
        """Spread brightness 1 to 255 from the shortest pulse to the whole period."""
        self._pulses = [
            round(slider_light(brightness, gamma, SHORTEST_PULSE_NS, period_ns))
            for brightness in range(1, MAX_BRIGHTNESS + 1)
        ]
        super().__init__({pulse: lightness_of(pulse) for pulse in self._pulses})

    @override
    def frame(self, look: Look) -> int:
        """Return for how many nanoseconds of each PWM period the light is lit."""
        return self._pulses[look.brightness - 1]


class SeparatePalette(_NumberPalette):
    """One of three independent lights on an NCP5623, each dimmed by its PWM alone.

    The chip's overall current applies to all three lights, and so stays fixed. Each
    light may draw a third of the total current limit.
    """

    def __init__(self, limits: CurrentLimits, gamma: float) -> None:
        """Choose the chip's fixed overall current, and list the usable PWM values.

        The current is the lowest that lets one light draw a third of the total current
        limit. The lower it is, the more PWM values stay within that third.
        """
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
        """Return the value of the light's PWM register for `look.brightness`."""
        return self._ladder.on_slider(look.brightness, self._gamma)

    def combine(self, one: int, two: int, three: int) -> Registers:
        """Return the chip's registers, given the PWM values of its three lights."""
        return Registers(self._step, (one, two, three))
