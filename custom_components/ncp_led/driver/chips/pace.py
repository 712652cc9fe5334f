"""The write pace: whether a change goes out in one system call, or byte by byte.

A burst is one system call that sends several bytes back to back, each as an I2C
transfer of its own. Bursts are preferred, because a busy host cannot delay the later
bytes and leave the LED on a half-written colour.
"""

from enum import Enum
import math
import time

# A chip is taken to need a pause between bytes once this many bursts in a row were cut
# short, and each time the byte-by-byte retry went through.
_CURED_IN_A_ROW = 5
# How long such a chip is written byte by byte before bursts are tried again. The cause
# may have been passing noise, which must not slow the chip for good.
_PAUSED_SECONDS = 24 * 60 * 60


class Pace(Enum):
    """How the bytes of a change are sent, and why."""

    AT_ONCE = "one system call", "the adapter and the chip both take it"
    SINGLE_BYTES = "byte by byte", "the adapter takes only one at a time"
    CHIP_NEEDS_PAUSE = "byte by byte", "the chip kept losing frames without a pause"

    def __init__(self, how: str, why: str) -> None:
        """Take the way of sending and the reason, in words for diagnostics and logs."""
        self.how = how
        self.why = why


class BurstRecord:
    """Tracks failed bursts, to detect a chip that needs a pause between bytes.

    Such a chip cuts every burst short, and then takes every byte of the slower retry. A
    noisy wire differs: some bursts get through, and some retries fail.
    """

    def __init__(self) -> None:
        """Start by assuming that the chip takes bursts."""
        self._cured_in_a_row = 0
        self._was_cut = False
        self._paused_until = -math.inf

    @property
    def needs_pause(self) -> bool:
        """Whether the chip is being written byte by byte for a day, without bursts."""
        return time.monotonic() < self._paused_until

    def note_cut(self) -> None:
        """Record that a burst was cut short: its first byte arrived, but not all."""
        self._was_cut = True

    def note_write(self, *, burst: bool, whole: bool) -> None:
        """Record a write: whether it was a burst, and whether it met no error."""
        if burst:
            if whole:
                self._cured_in_a_row = 0
        elif self._was_cut:
            self._was_cut = False
            # This write was the byte-by-byte retry of a burst that was cut short.
            self._cured_in_a_row = self._cured_in_a_row + 1 if whole else 0
            if self._cured_in_a_row >= _CURED_IN_A_ROW:
                self._paused_until = time.monotonic() + _PAUSED_SECONDS
