"""Whether a change goes to its chip in one system call, or byte by byte."""

from enum import Enum
import math
import time

_CURED_IN_A_ROW = 5
# A spell of noise must not slow a chip for years.
_PAUSED_SECONDS = 24 * 60 * 60


class Pace(Enum):
    """How the bytes of a change are sent, and why."""

    AT_ONCE = "one system call", "the adapter and the chip both take it"
    SINGLE_BYTES = "byte by byte", "the adapter takes only one at a time"
    CHIP_NEEDS_PAUSE = "byte by byte", "the chip kept losing frames without a pause"

    def __init__(self, how: str, why: str) -> None:
        """Name the two parts."""
        self.how = how
        self.why = why


class BurstRecord:
    """Tells a chip that needs a pause between its frames from a noisy wire.

    Such a chip cuts every burst short, and loses nothing of the slower retry.
    """

    def __init__(self) -> None:
        """Start with no suspicion."""
        self._cured_in_a_row = 0
        self._was_cut = False
        self._paused_until = -math.inf

    @property
    def needs_pause(self) -> bool:
        """Whether bursts are to be left alone for now."""
        return time.monotonic() < self._paused_until

    def note_cut(self) -> None:
        """Take in a burst whose first frame went through, and a later one did not."""
        self._was_cut = True

    def note_write(self, *, burst: bool, whole: bool) -> None:
        """Take in how a write went."""
        if burst:
            if whole:
                self._cured_in_a_row = 0
        elif self._was_cut:
            self._was_cut = False
            self._cured_in_a_row = self._cured_in_a_row + 1 if whole else 0
            if self._cured_in_a_row >= _CURED_IN_A_ROW:
                self._paused_until = time.monotonic() + _PAUSED_SECONDS
