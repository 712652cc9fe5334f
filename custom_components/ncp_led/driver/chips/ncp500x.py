"""Drive an NCP5008 or NCP5009, in each of its three wirings."""

from typing import override

from ..errors import HardwareError
from ..ports import LinePort, PwmPort
from .driver import ChipDriver, Restate

LEVELS = 7
# The LED current takes this long to settle, so a PWM pulse must light the LED for at
# least this long.
SHORTEST_PULSE_NS = 100_000


class RemoteDriver(ChipDriver[int]):
    """Drives REMOTE mode. A cue is a level from 0 to 7, sent as pulses on CLOCK.

    The chip counts the pulses while CS is low, and takes the count as its level when CS
    rises. Each edge is a system call, which takes longer than the chip's minimum pulse
    width, so the driver adds no delays.
    """

    def __init__(self, cs: LinePort, clock: LinePort) -> None:
        """Take the GPIO lines that are wired to the CS and CLOCK pins."""
        super().__init__(0, cs, clock)
        self._cs = cs
        self._clock = clock

    @override
    def _check(self) -> None:
        self._cs.check()
        self._clock.check()

    @override
    def _write(self, cue: int, restate: Restate) -> None:
        if not self._must_write(cue, restate):
            return
        if self.written is None:
            # The lines' levels are unknown, so return both to idle. CLOCK goes first:
            # if that line is broken, the write fails before a rising CS can latch a
            # partial count.
            self._edge(self._clock, high=False)
            self._edge(self._cs, high=True)
        self._edge(self._cs, high=False)
        for _ in range(cue):
            self._edge(self._clock, high=True)
            self._edge(self._clock, high=False)
        self._edge(self._cs, high=True)
        self._record(cue)

    def _edge(self, line: LinePort, *, high: bool) -> None:
        """Set a line's level, and try once more if that fails."""
        try:
            line.drive(high=high)
        except HardwareError as error:
            # Setting a line to the same level twice has no effect on the LED. Starting
            # the whole write again would latch a partial count, which shows.
            self._count(error)
            line.drive(high=high)


class LocalDriver(ChipDriver[int]):
    """Drives LOCAL mode. A cue is 1 for on or 0 for off, and a low CS means on."""

    def __init__(self, cs: LinePort) -> None:
        """Take the GPIO line that is wired to the CS pin."""
        super().__init__(0, cs)
        self._cs = cs

    @override
    def _check(self) -> None:
        self._cs.check()

    @override
    def _write(self, cue: int, restate: Restate) -> None:
        if self._must_write(cue, restate):
            self._cs.drive(high=not cue)
            self._record(cue)


class PwmDriver(ChipDriver[int]):
    """Dims by PWM on the CS or EN pin. A cue is the lit time per period, in ns."""

    def __init__(self, pwm: PwmPort, period_ns: int, *, active_high: bool) -> None:
        """Take the PWM channel, its period, and whether a high pin lights the LED."""
        super().__init__(0, pwm)
        self._pwm = pwm
        self._period_ns = period_ns
        self._active_high = active_high

    @override
    def _check(self) -> None:
        self._pwm.check()

    @override
    def _write(self, cue: int, restate: Restate) -> None:
        if self._must_write(cue, restate):
            # A disabled PWM output rests low, which turns an active-low pin fully on.
            # So the output stays enabled even when the LED is off.
            high_ns = cue if self._active_high else self._period_ns - cue
            if restate:
                self._pwm.check()
            self._pwm.drive(self._period_ns, high_ns)
            self._record(cue)
