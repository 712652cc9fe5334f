"""A path played against the clock."""

import math

from .ladder import Path

FRAME_SECONDS = 0.02
# Timers may fire a hair early.
CLOCK_SLACK = 1e-6
# A pattern may return to a frame, so its search must not leap over a pulse.
_LONGEST_STRIDE_IN_A_LOOP = 4


class Clip[FrameT]:
    """Frames at 50 a second from a start time. It repeats, or holds its last."""

    def __init__(
        self, path: Path[FrameT], start: float, seconds: float, *, loops: bool = False
    ) -> None:
        """Play a path over so many seconds."""
        self._path = path
        self._start = start
        self._length = round(seconds / FRAME_SECONDS)
        self._loops = loops
        self._latest: tuple[int, FrameT] | None = None

    @property
    def end(self) -> float:
        """When the path has been played once."""
        return self._start + self._length * FRAME_SECONDS

    def frame(self, now: float) -> FrameT:
        """Return the frame that shows at a time."""
        return self._frame(self._index(now))

    def next_change(self, now: float) -> float:
        """Return when another frame is due, which is infinity for never."""
        same = self._index(now)
        present = self._frame(same)
        last = same + self._length if self._loops else self._length
        stride = 1
        while same < last:
            ahead = min(same + stride, last)
            if self._frame(ahead) != present:
                first = self._first_change(present, same, ahead)
                return self._start + first * FRAME_SECONDS
            same = ahead
            if not self._loops or stride < _LONGEST_STRIDE_IN_A_LOOP:
                stride *= 2
        return math.inf

    def _first_change(self, present: FrameT, same: int, different: int) -> int:
        while different - same > 1:
            middle = (same + different) // 2
            if self._frame(middle) == present:
                same = middle
            else:
                different = middle
        return different

    def _index(self, now: float) -> int:
        return max(0, math.floor((now - self._start + CLOCK_SLACK) / FRAME_SECONDS))

    def _frame(self, index: int) -> FrameT:
        # The frame found by the search is usually the next one to be asked for.
        if self._latest is None or self._latest[0] != index:
            if self._loops:
                progress = index % self._length / self._length
            else:
                progress = index / self._length if index < self._length else 1
            self._latest = index, self._path(progress)
        return self._latest[1]


def still[FrameT](frame: FrameT) -> Clip[FrameT]:
    """Return a clip that never changes."""
    return Clip(lambda _: frame, 0, 0)
