"""Drive an NCP5008 or NCP5009 by two GPIO lines, by one line, or by PWM."""

from typing import override

from ..errors import HardwareError
from ..ports import LinePort, PwmPort
from .driver import ChipDriver, Restate

LEVELS = 7
# The LED current takes this long to settle, so a PWM pulse must light the LED for at
# least this long.
SHORTEST_PULSE_NS = 100_000


class RemoteDriver(ChipDriver[int]):
    """Dims the chip to a level from 0 to 7 by pulses on its CLOCK pin (REMOTE mode).

    The chip counts the pulses while its CS pin is low, and takes the count as its level
    when CS rises. Each edge is a system call, which takes longer than the chip's
    minimum pulse width, so the driver adds no delays.
    """

    def __init__(self, cs: LinePort, clock: LinePort) -> None:
        """Take the GPIO lines that are wired to the CS and CLOCK pins."""
        super().__init__(0, cs, clock)
        self._cs = cs
        self._clock = clock

    @override
    def _write(self, output: int, restate: Restate) -> None:
        if not self._must_write(output, restate):
            return
        if self.written is None:
            # The pins' levels are unknown, so return both to idle. When CS rises, the
            # chip takes the CLOCK pulses so far as its brightness. So CLOCK goes first:
            # if that line is broken, the write fails before the chip takes a wrong
            # brightness.
            self._edge(self._clock, high=False)
            self._edge(self._cs, high=True)
        self._edge(self._cs, high=False)
        for _ in range(output):
            self._edge(self._clock, high=True)
            self._edge(self._clock, high=False)
        self._edge(self._cs, high=True)
        self._record(output)

    def _edge(self, line: LinePort, *, high: bool) -> None:
        """Set a line's level, and try once more if that fails."""
        try:
            line.drive(high=high)
        except HardwareError as error:
            # Setting a line to the same level twice has no effect on the LED. Starting
            # the whole write again would make the chip take the CLOCK pulses sent so
            # far as its brightness, which would show as a flicker.
            self._count(error)
            line.drive(high=high)


class LocalDriver(ChipDriver[int]):
    """Switches the LED by the chip's CS pin alone (the datasheet's LOCAL mode).

    `show` takes 1 for on, which sets the pin low, or 0 for off.
    """

    def __init__(self, cs: LinePort) -> None:
        """Take the GPIO line that is wired to the CS pin."""
        super().__init__(0, cs)
        self._cs = cs

    @override
    def _write(self, output: int, restate: Restate) -> None:
        if self._must_write(output, restate):
            self._cs.drive(high=not output)
            self._record(output)


class PwmDriver(ChipDriver[int]):
    """Dims by PWM on the chip's CS or EN pin. `show` takes the ns lit per period."""

    def __init__(self, pwm: PwmPort, period_ns: int, *, active_high: bool) -> None:
        """Take the PWM channel, its period, and whether a high pin lights the LED."""
        super().__init__(0, pwm)
        self._pwm = pwm
        self._period_ns = period_ns
        self._active_high = active_high

    @override
    def _write(self, output: int, restate: Restate) -> None:
        if self._must_write(output, restate):
            # A disabled PWM output rests low, which turns an active-low pin fully on.
            # So the output stays enabled even when the LED is off.
            high_ns = output if self._active_high else self._period_ns - output
            if restate:
                self._pwm.check()
            self._pwm.drive(self._period_ns, high_ns)
            self._record(output)
