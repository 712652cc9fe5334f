"""Drive an NCP5623 over I2C."""

import math
import time
from typing import override

from ..errors import Fault, HardwareError
from ..ports import BurstPort, I2cPort, LinePort
from .driver import ChipDriver, Restate
from .ncp5623 import DARK, MIN_RAMP_STEPS, TICK_SECONDS, Command, Ramp, Registers
from .ncp5623_writes import Belief, plan_writes
from .pace import BurstRecord, Pace

# Between system calls. One public driver leaves 150 us, and the others nothing.
FRAME_GAP_SECONDS = 160e-6
# The enable pin of a module switches its supply, which needs time to rise.
POWER_UP_SECONDS = 0.05
# Leaves time for a second frame like the first, on the fastest chip.
_SAFE_SHARE_OF_A_RAMP = 0.4


class Ncp5623Driver(ChipDriver[Registers | Ramp]):
    """Writes registers and starts ramps. Its traffic is the data bytes."""

    def __init__(self, i2c: I2cPort, enable: LinePort | None = None) -> None:
        """Take over the chip's address and, if it has one, its enable line."""
        super().__init__(DARK, i2c, *([enable] if enable else []))
        self._i2c = i2c
        self._burst_port = i2c if isinstance(i2c, BurstPort) else None
        self._bursts = BurstRecord()
        self._enable = enable
        self._belief = Belief()
        self._last_frame_ended = -math.inf

    @property
    @override
    def pace(self) -> Pace:
        """How a change is sent. Recovery and a rewrite always go byte by byte."""
        if not (self._burst_port and self._burst_port.takes_bursts):
            return Pace.SINGLE_BYTES
        return Pace.CHIP_NEEDS_PAUSE if self._bursts.needs_pause else Pace.AT_ONCE

    @override
    def assume(self, cue: Registers | Ramp) -> None:
        """Start from registers that an earlier run wrote, if none are known."""
        if isinstance(cue, Registers) and any(cue.pwm) and not self.traffic:
            self._belief = Belief(cue.step, list(cue.pwm))

    @override
    def halt(self) -> None:
        """Disarm the gradual dimming, if a ramp may be running."""
        if isinstance(self.written, Ramp):
            self._retry(lambda: self._send(bytes([Command.RUN])))
            self.written = None

    @override
    def close(self) -> None:
        """Let go of the chip, once the next driver may send to it."""
        self._wait_for_gap()
        super().close()

    def call(self, *, confirmed: bool) -> bool:
        """Try once to reach the chip, unseen. Return False if that needs confirming.

        Where a quick write cannot tell, the chip gets the byte that disarms its
        dimming. An adapter with no sound quick write has only that way.
        """
        self._wait_for_gap()
        try:
            if (answered := self._i2c.probe()) or not confirmed:
                return answered
        except HardwareError as error:
            # Some adapters turn a quick write into a read, which the chip refuses.
            if error.fault is not Fault.NO_ANSWER:
                raise
        finally:
            self._last_frame_ended = time.monotonic()
        self._transfer(bytes([Command.RUN]))
        return True

    @override
    def _check(self) -> None:
        self._power_up()
        self.call(confirmed=True)

    @override
    def _write(self, cue: Registers | Ramp, restate: Restate) -> None:
        is_ramp = isinstance(cue, Ramp)
        # Any write would cut a running ramp short.
        if not self._must_write(cue, Restate.NOTHING if is_ramp else restate):
            return
        # A ramp from another step than intended could run the long way round, so
        # allow for an unnoticed power cut before each.
        if is_ramp or restate is Restate.EVERYTHING:
            self._belief.trusted = False
        if not self._belief.trusted:
            self._power_up()
        start = cue.start if isinstance(cue, Ramp) else cue
        data = bytes(plan_writes(self._belief, start, restate=is_ramp or bool(restate)))
        if isinstance(cue, Ramp):
            data += bytes(cue.commands)
        is_change = self.written not in (None, cue)
        burst = is_change and len(data) > 1 and self.pace is Pace.AT_ONCE
        calls = [data] if burst else [bytes([byte]) for byte in data]
        errors, whole = self.error_count, False
        try:
            for index, call in enumerate(calls):
                # The first loss may be a power cut, so the whole state is written
                # again. Starting over for each further one might never get to the end.
                again = index and self.written is None
                self._send(call, _time_to_resend(cue, call[0]) if again else 0)
            self._belief.trusted = whole = errors == self.error_count
        finally:
            self._bursts.note_write(burst=burst, whole=whole)

    def _power_up(self) -> None:
        if self._enable:
            was_powered = self._enable.claimed
            self._enable.drive(high=True)
            if not was_powered:
                time.sleep(POWER_UP_SECONDS)

    def _wait_for_gap(self) -> None:
        if (wait := self._last_frame_ended + FRAME_GAP_SECONDS - time.monotonic()) > 0:
            time.sleep(wait)

    def _send(self, data: bytes, resend_within: float = 0) -> None:
        """Make one system call, and once more if it fails within so many seconds."""
        started, sent = time.monotonic(), 0
        try:
            try:
                sent = self._transfer(data)
            except HardwareError as error:
                if time.monotonic() - started >= resend_within:
                    raise
                self._count(error)
                sent = self._transfer(data)
        finally:
            for byte in data[:sent]:
                self._belief.learn(byte)
            self._record(*data[:sent])
            if sent < len(data):
                self._belief.doubt(data[sent])
        if sent < len(data):
            self._bursts.note_cut()
            # The kernel keeps the reason to itself. If it lasts, the retry gets it.
            raise HardwareError(Fault.NO_ANSWER, self.where)

    def _transfer(self, data: bytes) -> int:
        self._wait_for_gap()
        try:
            if self._burst_port and len(data) > 1:
                return self._burst_port.send_burst(data)
            self._i2c.send(*data)
            return 1
        finally:
            self._last_frame_ended = time.monotonic()


def _time_to_resend(cue: Registers | Ramp, byte: int) -> float:
    """Return for how long a byte that may have arrived can be sent again."""
    if isinstance(cue, Ramp) and byte == cue.commands[-1]:
        # A second run must still have two steps to go.
        spare_steps = cue.steps - MIN_RAMP_STEPS + 1
        return spare_steps * cue.ticks * TICK_SECONDS * _SAFE_SHARE_OF_A_RAMP
    return math.inf
