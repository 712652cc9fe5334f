"""A simulated NCP5008, with the 30 kOhm on Iref that the datasheet's plots use.

Its output is the peak inductor current, the only one that the datasheet defines.
"""

import time

from .chip import SimulatedChip

_MA_PER_LEVEL = 1.24 / 30 * 746
_REGISTER_BITS = 7


class SimulatedNcp500x(SimulatedChip):
    """Takes edges on CS and CLOCK, or a waveform on CS or EN."""

    def __init__(self, *, local: bool, active_high: bool = False) -> None:
        """Power up in LOCAL or REMOTE mode."""
        super().__init__(1, _MA_PER_LEVEL * (_REGISTER_BITS + 0.5))
        self._local = local
        self._active_high = active_high
        self._cs_high = True
        self._clock_high = False
        self._pulses = 0

    def cs(self, high: bool) -> None:  # noqa: FBT001
        """Take the level of CS."""
        with self._lock:
            if high == self._cs_high:
                return
            self._cs_high = high
            self._inputs.append("CS high" if high else "CS low")
            if self._local:
                self._emit(time.monotonic(), 0.0 if high else self.full_ma)
            elif not high:
                self._pulses = 0
            elif 1 <= self._pulses <= _REGISTER_BITS:
                self._emit(time.monotonic(), _MA_PER_LEVEL * (self._pulses + 0.5))
            else:
                self._emit(time.monotonic(), 0.0)

    def clock(self, high: bool) -> None:  # noqa: FBT001
        """Take the level of CLOCK."""
        with self._lock:
            if high and not self._clock_high and not self._cs_high:
                self._pulses += 1
                self._inputs.append("CLOCK")
            self._clock_high = high

    def waveform(self, period_ns: int, high_ns: int) -> None:
        """Take a PWM signal."""
        with self._lock:
            self._inputs.append(f"high for {high_ns} of {period_ns} ns")
            high = high_ns / period_ns
            lit = high if self._active_high else 1 - high
            self._emit(time.monotonic(), self.full_ma * lit)
