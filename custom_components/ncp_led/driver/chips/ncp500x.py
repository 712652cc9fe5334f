"""Drive an NCP5008 or NCP5009, in each of its three wirings."""

from typing import override

from ..errors import HardwareError
from ..ports import LinePort, PwmPort
from .driver import ChipDriver, Restate

LEVELS = 7
# The current takes this long to settle, so no lit pulse may be shorter.
SHORTEST_PULSE_NS = 100_000


class RemoteDriver(ChipDriver[int]):
    """REMOTE mode: a cue is a level from 0 to 7, sent as that many pulses.

    A system call outlasts the chip's shortest times, so there are no delays.
    """

    def __init__(self, cs: LinePort, clock: LinePort) -> None:
        """Take over the two lines."""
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
            # CLOCK first: if it is broken, raising CS would latch a partial count.
            self._edge(self._clock, high=False)
            self._edge(self._cs, high=True)
        self._edge(self._cs, high=False)
        for _ in range(cue):
            self._edge(self._clock, high=True)
            self._edge(self._clock, high=False)
        self._edge(self._cs, high=True)
        self._record(cue)

    def _edge(self, line: LinePort, *, high: bool) -> None:
        try:
            line.drive(high=high)
        except HardwareError as error:
            # Repeating a level is invisible, where starting over is not.
            self._count(error)
            line.drive(high=high)


class LocalDriver(ChipDriver[int]):
    """LOCAL mode: a cue is 1 for on or 0 for off. CS is active low."""

    def __init__(self, cs: LinePort) -> None:
        """Take over the line."""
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
    """PWM on CS or EN: a cue is the nanoseconds of each period that are lit."""

    def __init__(self, pwm: PwmPort, period_ns: int, *, active_high: bool) -> None:
        """Take over the channel."""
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
            # Off keeps the output running: stopped, it rests low, which is on.
            high_ns = cue if self._active_high else self._period_ns - cue
            if restate:
                self._pwm.check()
            self._pwm.drive(self._period_ns, high_ns)
            self._record(cue)
