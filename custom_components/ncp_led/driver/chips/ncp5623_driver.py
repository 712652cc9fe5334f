"""Drive an NCP5623 over I2C."""

import math
import time
from typing import override

from ..errors import HardwareError
from ..ports import I2cPort, LinePort
from .driver import ChipDriver, Restate
from .ncp5623 import DARK, Ramp, Registers
from .ncp5623_writes import Belief, plan_writes

# The chip is reported to miss a frame that follows another within 150 us.
FRAME_GAP_SECONDS = 160e-6
# The enable pin of a module switches its supply, which needs time to rise.
POWER_UP_SECONDS = 0.05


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
    def close(self) -> None:
        """Let go of the chip, once the next driver may send to it."""
        self._wait_for_gap()
        super().close()

    @override
    def _check(self) -> None:
        self._power_up()
        self._wait_for_gap()
        try:
            self._i2c.probe()
        finally:
            self._last_frame_ended = time.monotonic()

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
        if isinstance(cue, Ramp):
            writes = [
                *plan_writes(self._belief, cue.start, restate=True),
                *cue.commands,
            ]
        else:
            writes = plan_writes(self._belief, cue, restate=bool(restate))
        for byte in writes:
            self._send(byte)
        self._belief.trusted = True

    def _power_up(self) -> None:
        if self._enable:
            was_powered = self._enable.claimed
            self._enable.drive(high=True)
            if not was_powered:
                time.sleep(POWER_UP_SECONDS)

    def _wait_for_gap(self) -> None:
        if (wait := self._last_frame_ended + FRAME_GAP_SECONDS - time.monotonic()) > 0:
            time.sleep(wait)

    def _send(self, byte: int) -> None:
        self._wait_for_gap()
        try:
            self._i2c.send(byte)
        except HardwareError:
            self._belief.doubt(byte)
            raise
        finally:
            self._last_frame_ended = time.monotonic()
        self._belief.learn(byte)
        self._record(byte)
