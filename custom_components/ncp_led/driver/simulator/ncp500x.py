"""A simulated NCP5008, with the 30 kOhm on Iref that the datasheet's plots use.

The model reports the peak inductor current, because the datasheet does not define the
LED current.
"""

import time

from .chip import SimulatedChip

_MA_PER_LEVEL = 1.24 / 30 * 746
_REGISTER_BITS = 7


class SimulatedNcp500x(SimulatedChip):
    """An NCP5008 that is driven by levels on CS and CLOCK, or by PWM on CS or EN."""

    def __init__(self, *, local: bool, active_high: bool = False) -> None:
        """Power up in LOCAL or REMOTE mode."""
        super().__init__(1, _MA_PER_LEVEL * (_REGISTER_BITS + 0.5))
        self._local = local
        self._active_high = active_high
        self._cs_high = True
        self._clock_high = False
        self._pulses = 0

    def cs(self, high: bool) -> None:  # noqa: FBT001
        """Set the CS pin. In REMOTE mode, a rising edge latches the pulse count."""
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
        """Set the CLOCK pin. A rising edge counts as a pulse while CS is low."""
        with self._lock:
            if high and not self._clock_high and not self._cs_high:
                self._pulses += 1
                self._inputs.append("CLOCK")
            self._clock_high = high

    def waveform(self, period_ns: int, high_ns: int) -> None:
        """Apply a PWM signal, which scales the current by the share of lit time."""
        with self._lock:
            self._inputs.append(f"high for {high_ns} of {period_ns} ns")
            high_share = high_ns / period_ns
            lit_share = high_share if self._active_high else 1 - high_share
            self._emit(time.monotonic(), self.full_ma * lit_share)
