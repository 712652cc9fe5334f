"""A simulated NCP5008 LED driver.

Its current is set by a 30 kOhm resistor, as in the datasheet's plots. The model reports
the peak current in the chip's boost inductor, because the datasheet does not define the
LED current.
"""

import time

from .chip import SimulatedChip

_MA_PER_LEVEL = 1.24 / 30 * 746
_REGISTER_BITS = 7


class SimulatedNcp500x(SimulatedChip):
    """An NCP5008, driven through its CS and CLOCK pins or by a PWM signal."""

    def __init__(self, *, local: bool, active_high: bool = False) -> None:
        """Start with the LED off.

        If `local`, the CS pin switches the LED directly. If not, pulses on the CLOCK
        pin set its brightness. `active_high` means that a high PWM signal lights it.
        """
        super().__init__(1, _MA_PER_LEVEL * (_REGISTER_BITS + 0.5))
        self._local = local
        self._active_high = active_high
        self._cs_high = True
        self._clock_high = False
        self._pulses = 0

    def cs(self, high: bool) -> None:  # noqa: FBT001
        """Set the CS pin, which switches the LED directly if the chip is `local`.

        Otherwise a rising edge makes the number of CLOCK pulses the new brightness.
        """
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
