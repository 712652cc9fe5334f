"""The write pace: whether a change goes out in one system call, or byte by byte.

A burst is one system call that sends several bytes back to back, each as an I2C
transfer of its own. Bursts are preferred, because a busy host cannot delay the later
bytes and leave the LED on a half-written colour.
"""

from enum import Enum
import math
import time

# A chip is taken to need a pause between bytes once this many bursts (several bytes in
# one system call) in a row failed part of the way, and each time a byte-by-byte retry
# succeeded.
_CURED_IN_A_ROW = 5
# How long a chip that seems to need a pause between bytes is written byte by byte,
# before full speed is tried again. The cause may have been passing noise, which must
# not slow the chip for good.
_PAUSED_SECONDS = 24 * 60 * 60


class Pace(Enum):
    """Whether a write's bytes go out in one system call or one by one, and why."""

    AT_ONCE = "one system call", "the adapter and the chip both take it"
    SINGLE_BYTES = "byte by byte", "the adapter takes only one at a time"
    CHIP_NEEDS_PAUSE = "byte by byte", "the chip kept losing frames without a pause"

    def __init__(self, how: str, why: str) -> None:
        """Take two texts for diagnostics and logs: how bytes are sent, and why."""
        self.how = how
        self.why = why


class BurstRecord:
    """Detects a chip that needs a pause between bytes.

    Such a chip fails part of the way through every burst (several bytes in one system
    call), and then accepts the byte-by-byte retry. A noisy wire differs: some bursts
    get through, and some retries fail.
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
