"""A path played against the clock."""

import math

from .ladder import Path

FRAME_SECONDS = 0.02
# Timers may fire a hair early.
CLOCK_SLACK = 1e-6
# A pattern may return to a frame, so its search must not leap over a pulse.
_LONGEST_STRIDE_IN_A_PATTERN = 2
# A pattern that never repeats may stand still for hours. It is asked again.
_FURTHEST_SEARCH_IN_A_PATTERN = 100


class Clip[FrameT]:
    """Frames at 50 a second from a start time. It repeats, or holds its last.

    It is a function of time alone, so any thread may ask it.
    """

    def __init__(
        self,
        path: Path[FrameT],
        start: float,
        seconds: float,
        *,
        loops: bool = False,
        one_way: bool = True,
    ) -> None:
        """Play a path over so many seconds. One way, it shows no frame twice."""
        self._path = path
        self._start = start
        self._length = round(seconds / FRAME_SECONDS)
        self._loops = loops
        self._one_way = one_way and not loops
        self._latest: tuple[int, FrameT] | None = None
        # A loop may run all day, so it works out each frame and its hold once.
        self._looped: dict[int, tuple[FrameT, float]] = {}

    @property
    def end(self) -> float:
        """When the path has been played once."""
        return self._start + self._length * FRAME_SECONDS

    def frame(self, now: float) -> FrameT:
        """Return the frame that shows at a time."""
        index = self._index(now)
        known = self._loops and self._looped.get(index % self._length)
        return known[0] if known else self._frame(index)

    def next_change(self, now: float) -> float:
        """Return when another frame may be due, which is infinity for never."""
        return self.play(now)[1]

    def play(self, now: float) -> tuple[FrameT, float]:
        """Return the frame for a time, and its next change."""
        index = self._index(now)
        if not self._loops:
            frame, hold = self._search(index)
        elif known := self._looped.get(index % self._length):
            frame, hold = known
        else:
            frame, hold = self._looped[index % self._length] = self._search(index)
        return frame, self._start + (index + hold) * FRAME_SECONDS

    def _search(self, index: int) -> tuple[FrameT, float]:
        """Return a frame, and for how many frames it holds."""
        present = self._frame(index)
        last = index + self._length if self._loops else self._length
        give_up = math.inf
        if not self._one_way and not self._loops:
            give_up = index + _FURTHEST_SEARCH_IN_A_PATTERN
        same, stride = index, 1
        while same < last:
            ahead = min(same + stride, last)
            if self._frame(ahead) != present or ahead > give_up:
                return present, self._first_change(present, same, ahead) - index
            same = ahead
            if self._one_way or stride < _LONGEST_STRIDE_IN_A_PATTERN:
                stride *= 2
        return present, math.inf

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
        latest = self._latest
        if latest is None or latest[0] != index:
            if self._loops:
                progress = index % self._length / self._length
            else:
                progress = index / self._length if index < self._length else 1
            latest = self._latest = index, self._path(progress)
        return latest[1]


def still[FrameT](frame: FrameT) -> Clip[FrameT]:
    """Return a clip that never changes."""
    return Clip(lambda _: frame, 0, 0)


def next_change[FrameT](clip: Clip[FrameT] | None, until: float, now: float) -> float:
    """Return when a clip that plays until a time, or a ramp for None, is outdated."""
    return min(clip.next_change(now), until) if clip else until
