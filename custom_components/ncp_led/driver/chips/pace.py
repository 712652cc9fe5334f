"""Whether a change goes to its chip in one system call, or byte by byte."""

from collections import deque
from enum import Enum
import math
import time

# A chip needs the pause if that has cured so many of its latest bursts.
_CURED, _LATEST = 4, 8
# A spell of noise must not slow a chip for years.
_PAUSED_SECONDS = 24 * 60 * 60


class Pace(Enum):
    """How the bytes of a change are sent, and why."""

    AT_ONCE = "one system call", "the adapter and the chip both take it"
    SINGLE_BYTES = "byte by byte", "the adapter does only SMBus"
    CHIP_NEEDS_PAUSE = "byte by byte", "the chip kept losing frames without a pause"

    def __init__(self, how: str, why: str) -> None:
        """Name the two parts."""
        self.how = how
        self.why = why


class BurstRecord:
    """Tells a chip that needs a pause between its frames from a noisy wire.

    Noise strikes with the pause as well, so a cut burst counts against the chip
    only if nothing is lost of the slower write that follows.
    """

    def __init__(self) -> None:
        """Start with no suspicion."""
        self._cured: deque[bool] = deque(maxlen=_LATEST)
        self._cut = False
        self._paused_until = -math.inf

    @property
    def needs_pause(self) -> bool:
        """Whether bursts are to be left alone for now."""
        return time.monotonic() < self._paused_until

    def note(self, *, burst: bool, whole: bool) -> None:
        """Take in how one write went."""
        if whole and (burst or self._cut):
            self._cured.append(not burst)
            if not burst and sum(self._cured) >= _CURED:
                self._paused_until = time.monotonic() + _PAUSED_SECONDS
        self._cut = burst and not whole
