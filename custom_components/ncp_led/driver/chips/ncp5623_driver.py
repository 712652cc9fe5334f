"""Drive an NCP5623 over I2C.

A burst is one system call that sends several bytes back to back, each as an I2C
transfer of its own. Bursts are preferred, because a busy host cannot delay the later
bytes and leave the LED on a half-written colour.
"""

import logging
import math
import time
from typing import override

from ..errors import Fault, HardwareError
from ..ports import I2cPort, LinePort
from .driver import ChipDriver, Pace, Restate
from .ncp5623 import DARK, MIN_RAMP_STEPS, TICK_SECONDS, Command, Ramp, Registers
from .ncp5623_writes import Belief, plan_writes

_LOGGER = logging.getLogger(__name__)

# The pause between two system calls to the chip. The datasheet asks for none, but one
# public driver leaves 150 us, so this driver leaves a little more.
FRAME_GAP_SECONDS = 160e-6
# On some modules an enable pin switches the chip's supply. After raising that pin, wait
# this long for the supply to settle.
POWER_UP_SECONDS = 0.05
# The byte that starts the chip's built-in fade may arrive although its transfer fails.
# Sending it again is safe only until that fade is nearly over. So it is resent only if
# the failed attempt took less than this share of the safe time. The share is under
# half, so that an equally slow second attempt is still in time on a chip with a fast
# clock.
_SAFE_SHARE_OF_A_RAMP = 0.4
# A chip is taken to need a pause between bytes once this many bursts in a row failed
# part of the way, and each time a byte-by-byte retry succeeded.
_CURED_IN_A_ROW = 5
# How long a chip that seems to need a pause between bytes is written byte by byte,
# before full speed is tried again. The cause may have been passing noise, which must
# not slow the chip for good.
_PAUSED_SECONDS = 24 * 60 * 60


class _BurstRecord:
    """Detects a chip that needs a pause between bytes.

    Such a chip fails part of the way through every burst, and then accepts the
    byte-by-byte retry. A noisy wire differs: some bursts get through, and some retries
    fail.
    """

    def __init__(self) -> None:
        """Start with no failures recorded, so the chip needs no pause between bytes."""
        self._cured_in_a_row = 0
        self._was_cut = False
        self._paused_until = -math.inf

    @property
    def needs_pause(self) -> bool:
        """Whether bytes must go one by one. True for a day once the need is found."""
        return time.monotonic() < self._paused_until

    def note_cut(self) -> None:
        """Record that only the first part of a multi-byte system call arrived."""
        self._was_cut = True

    def note_write(self, *, burst: bool, whole: bool) -> None:
        """Record the outcome of a write to the chip.

        `burst` means that its bytes were sent in one system call, and `whole` that
        there was no error.
        """
        if burst:
            if whole:
                self._cured_in_a_row = 0
        elif self._was_cut:
            self._was_cut = False
            # This write was the byte-by-byte retry of a multi-byte system call that
            # failed part of the way.
            self._cured_in_a_row = self._cured_in_a_row + 1 if whole else 0
            if self._cured_in_a_row >= _CURED_IN_A_ROW:
                self._paused_until = time.monotonic() + _PAUSED_SECONDS


class Ncp5623Driver(ChipDriver[Registers | Ramp]):
    """Writes an NCP5623's registers and starts its built-in fades.

    `traffic` records the data bytes that the chip acknowledged.
    """

    def __init__(self, i2c: I2cPort, enable: LinePort | None = None) -> None:
        """Take the chip's I2C port, and the GPIO line of its enable pin, if any."""
        super().__init__(DARK, i2c, *([enable] if enable else []))
        self._i2c = i2c
        self._bursts = _BurstRecord()
        # Whether bytes went out together or one by one as of the last write, kept so
        # that a switch between the two can be logged.
        self._last_pace = Pace.AT_ONCE
        self._enable = enable
        self._belief = Belief()
        self._last_transfer_ended = -math.inf

    @property
    @override
    def pace(self) -> Pace:
        """Whether the bytes of one write go out in one system call or one by one.

        Whatever this says, a retry goes byte by byte, and so does a write that only
        repeats what the chip should already hold.
        """
        if not self._i2c.takes_bursts:
            return Pace.SINGLE_BYTES
        if self._bursts.needs_pause:
            return Pace.CHIP_NEEDS_PAUSE
        return Pace.AT_ONCE

    @override
    def assume(self, output: Registers | Ramp) -> None:
        """Assume that the chip still holds the register values from before a restart.

        The first write then does not make the LED blink. The hint is ignored unless
        `output` is a steady, lit state and this driver has sent nothing yet.
        """
        if isinstance(output, Registers) and any(output.pwm) and not self.traffic:
            self._belief = Belief(output.step, list(output.pwm))

    @override
    def halt(self) -> None:
        """Stop the chip's built-in fade at its present brightness, if one may run."""
        if isinstance(self.written, Ramp):
            self._retry(lambda: self._send(bytes([Command.RUN])))
            self.written = None

    @override
    def close(self) -> None:
        """Wait out the usual pause between two I2C transfers, then close the ports."""
        self._wait_for_gap()
        super().close()

    def call(self, *, confirmed: bool) -> bool:
        """Test once whether the chip answers, without changing the LED.

        Return True if it answers, and raise HardwareError if it does not. The test is
        an SMBus quick write, which carries no data. Where that cannot tell, the chip is
        sent a harmless byte, the one that stops gradual dimming.

        Some adapters have no reliable quick write, and a data byte could upset another
        kind of device at the address. So on those, return False and send nothing,
        unless the user has `confirmed` that the device is an NCP5623.
        """
        self._wait_for_gap()
        try:
            if (answered := self._i2c.probe()) or not confirmed:
                return answered
        except HardwareError as error:
            # Some adapters turn the probe, an I2C write with no data, into a read,
            # which the write-only chip refuses. So if the probe gets no answer, go on
            # to test with a real byte.
            if error.fault is not Fault.NO_ANSWER:
                raise
        finally:
            self._last_transfer_ended = time.monotonic()
        self._transfer(bytes([Command.RUN]))
        return True

    @override
    def _write(self, output: Registers | Ramp, restate: Restate) -> None:
        is_ramp = isinstance(output, Ramp)
        # Any write would cut the chip's built-in fade (a `Ramp`) short, so the same
        # `Ramp` is never written twice, whatever `restate` asks.
        if not self._must_write(output, Restate.NOTHING if is_ramp else restate):
            return
        # After an unnoticed power cut, the chip's built-in fade would start from the
        # wrong current level. Its counter could then wrap around, through full current.
        # So every register is written again before each such fade.
        if is_ramp or restate is Restate.EVERYTHING:
            self._belief.trusted = False
        if not self._belief.trusted:
            self._power_up()
        start = output.start if isinstance(output, Ramp) else output
        data = bytes(plan_writes(self._belief, start, restate=is_ramp or bool(restate)))
        if isinstance(output, Ramp):
            data += bytes(output.commands)
        state_unknown, pace = self.written is None, self.pace
        is_change = not state_unknown and output != self.written
        burst = is_change and len(data) > 1 and pace is Pace.AT_ONCE
        calls = [data] if burst or len(data) == 1 else [bytes([byte]) for byte in data]
        errors, whole = self.error_count, False
        try:
            for index, call in enumerate(calls):
                # A lost byte may mean a power cut, so normally it fails this attempt,
                # and the retry writes every register. While the chip's state is
                # unknown, as in that retry, any byte but the first is just sent again
                # if lost: on a noisy wire, starting over each time might never reach
                # the end.
                if state_unknown and index > 0:
                    self._send(call, resend_within=_time_to_resend(output, call[0]))
                else:
                    self._send(call)
            self._belief.trusted = whole = errors == self.error_count
        finally:
            self._bursts.note_write(burst=burst, whole=whole)
            # A write changes the pace only if it fails or has to open the bus.
            if state_unknown or not whole or pace is not self._last_pace:
                self._log_change_of_pace()

    def _log_change_of_pace(self) -> None:
        """Log a switch between sending bytes together and sending them one by one."""
        # Log nothing until the chip has acknowledged a byte. Before that the bus may
        # not be open, so it is unknown whether the adapter can send bytes together.
        if (pace := self.pace) is self._last_pace or not self.traffic:
            return
        reason = pace.why
        if pace is Pace.AT_ONCE and self._last_pace is Pace.CHIP_NEEDS_PAUSE:
            reason = "the chip's day of being written byte by byte is over"
        self._last_pace = pace
        _LOGGER.debug(
            "The write pace of the NCP5623 at %s is now %s, because %s",
            self.where,
            pace.how,
            reason,
        )

    def _power_up(self) -> None:
        """Raise the enable line, if any, and wait for the supply if it was off."""
        if self._enable:
            was_powered = self._enable.claimed
            self._enable.drive(high=True)
            if not was_powered:
                time.sleep(POWER_UP_SECONDS)

    def _wait_for_gap(self) -> None:
        """Sleep until FRAME_GAP_SECONDS have passed since the last system call."""
        wait = self._last_transfer_ended + FRAME_GAP_SECONDS - time.monotonic()
        if wait > 0:
            time.sleep(wait)

    def _send(self, data: bytes, resend_within: float = 0) -> None:
        """Send bytes in one system call, and note what the chip's registers now hold.

        A call that fails in less than `resend_within` seconds is made once more. Raise
        HardwareError unless every byte was acknowledged.
        """
        give_up, sent = resend_within and time.monotonic() + resend_within, 0
        try:
            try:
                sent = self._transfer(data)
            except HardwareError as error:
                if time.monotonic() >= give_up:
                    raise
                self._count(error)
                sent = self._transfer(data)
        finally:
            now = time.time()
            for byte in data[:sent]:
                self._belief.learn(byte)
                self.traffic.append((now, byte))
            if sent < len(data):
                self._belief.doubt(data[sent])
        if sent < len(data):
            self._bursts.note_cut()
            # Linux gives no error code for a multi-byte write that stops part of the
            # way, so report that the chip did not answer. If the fault lasts, the
            # byte-by-byte retry gets the real error.
            raise HardwareError(Fault.NO_ANSWER, self.where)

    def _transfer(self, data: bytes) -> int:
        """Make one system call to send bytes. Return how many were acknowledged."""
        self._wait_for_gap()
        try:
            if len(data) > 1:
                return self._i2c.send_burst(data)
            self._i2c.send(data[0])
            return 1
        finally:
            self._last_transfer_ended = time.monotonic()


def _time_to_resend(output: Registers | Ramp, byte: int) -> float:
    """Return the seconds within which a byte that failed may safely be sent again.

    A byte can reach the chip although its transfer reports an error. Receiving it twice
    does no harm, except for the byte that starts the chip's built-in fade.
    """
    if isinstance(output, Ramp) and byte == output.commands[-1]:
        # The chip's built-in fade may be running already. If it is started again with
        # fewer than two current levels to go, its counter wraps around, through full
        # current.
        spare_steps = output.steps - MIN_RAMP_STEPS + 1
        return spare_steps * output.ticks * TICK_SECONDS * _SAFE_SHARE_OF_A_RAMP
    return math.inf
