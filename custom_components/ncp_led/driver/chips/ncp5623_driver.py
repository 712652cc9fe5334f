"""Drive an NCP5623 over I2C."""

import math
import time
from typing import override

from ..errors import Fault, HardwareError
from ..ports import I2cPort, LinePort
from .driver import ChipDriver, Restate
from .ncp5623 import DARK, MIN_RAMP_STEPS, TICK_SECONDS, Command, Ramp, Registers
from .ncp5623_writes import Belief, plan_writes

# Some public drivers leave 150 us between frames, and others none.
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
        self._enable = enable
        self._belief = Belief()
        self._last_frame_ended = -math.inf

    @override
    def assume(self, cue: Registers | Ramp) -> None:
        """Start from registers that an earlier run wrote, if none are known."""
        if isinstance(cue, Registers) and any(cue.pwm) and not self.traffic:
            self._belief = Belief(cue.step, list(cue.pwm))

    @override
    def halt(self) -> None:
        """Disarm the gradual dimming, if a ramp may be running."""
        if isinstance(self.written, Ramp):
            self._retry(lambda: self._send(Command.RUN, resend_within=0))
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
        self._frame(Command.RUN)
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
        writes = plan_writes(self._belief, start, restate=is_ramp or bool(restate))
        # The first loss may be a power cut, so the whole state is written again.
        # Starting over for each further one might never get to the end.
        recovering, errors = self.written is None, self.error_count
        for index, byte in enumerate(writes):
            self._send(byte, resend_within=math.inf if recovering and index else 0)
        if isinstance(cue, Ramp):
            target, run = cue.commands
            self._send(target, resend_within=math.inf if recovering else 0)
            # A run may have arrived for all that. Sent again, it must still have
            # two steps to go.
            spare_steps = cue.steps - MIN_RAMP_STEPS + 1
            seconds = spare_steps * cue.ticks * TICK_SECONDS * _SAFE_SHARE_OF_A_RAMP
            self._send(run, resend_within=seconds if recovering else 0)
        self._belief.trusted = errors == self.error_count

    def _power_up(self) -> None:
        if self._enable:
            was_powered = self._enable.claimed
            self._enable.drive(high=True)
            if not was_powered:
                time.sleep(POWER_UP_SECONDS)

    def _wait_for_gap(self) -> None:
        if (wait := self._last_frame_ended + FRAME_GAP_SECONDS - time.monotonic()) > 0:
            time.sleep(wait)

    def _send(self, byte: int, resend_within: float) -> None:
        """Send a byte, and once more if it is lost within so many seconds."""
        started = time.monotonic()
        try:
            try:
                self._frame(byte)
            except HardwareError as error:
                if time.monotonic() - started >= resend_within:
                    raise
                self._count(error)
                self._frame(byte)
        except HardwareError:
            self._belief.doubt(byte)
            raise
        self._belief.learn(byte)
        self._record(byte)

    def _frame(self, byte: int) -> None:
        self._wait_for_gap()
        try:
            self._i2c.send(byte)
        finally:
            self._last_frame_ended = time.monotonic()
