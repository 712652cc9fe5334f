"""A clip: an animation that gives the frame to show at any time."""

import math

from .ladder import Path

FRAME_SECONDS = 0.02
# Seconds added to the current time before comparing it with a deadline, since timers
# can fire slightly early.
CLOCK_SLACK = 1e-6
# When looking ahead for the next change in a pattern such as blink, advance at most
# this many animation frames at a time. A longer stride could step over a whole pulse of
# the fastest heartbeat pattern, which lasts two frames.
_LONGEST_STRIDE_IN_A_PATTERN = 2
# An effect on top of a slow fade can leave the light unchanged for hours. Looking ahead
# for its next change stops after this many animation frames, and resumes once playback
# gets that far.
_FURTHEST_SEARCH_IN_A_PATTERN = 100


class Clip[FrameT]:
    """An animation at 50 frames a second, from a start time.

    At its end the clip either repeats or stays on its last frame. Its frames depend on
    the time alone, so any thread may call it.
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
        """Play `path` from the time `start`, taking `seconds`.

        `one_way` promises that the path never returns to a frame that it has left, as
        in a fade. That allows a faster search for the next change.
        """
        self._path = path
        self._start = start
        self._length = round(seconds / FRAME_SECONDS)
        self._loops = loops
        self._one_way = one_way and not loops
        self._latest: tuple[int, FrameT] | None = None
        # A cache, since a repeating animation can run all day. It maps a frame number
        # to that frame and the number of frames for which the output stays the same.
        self._looped: dict[int, tuple[FrameT, float]] = {}

    @property
    def end(self) -> float:
        """The time at which the clip has been played through once."""
        return self._start + self._length * FRAME_SECONDS

    def frame(self, now: float) -> FrameT:
        """Return the frame that shows at a time."""
        index = self._index(now)
        if self._loops and (known := self._looped.get(index % self._length)):
            return known[0]
        return self._frame(index)

    def next_change(self, now: float) -> float:
        """Return the time at which the frame may next change, or infinity if never."""
        return self.play(now)[1]

    def play(self, now: float) -> tuple[FrameT, float]:
        """Return the frame at `now`, and the time at which it may next change."""
        index = self._index(now)
        if not self._loops:
            frame, hold = self._search(index)
        elif known := self._looped.get(index % self._length):
            frame, hold = known
        else:
            frame, hold = self._looped[index % self._length] = self._search(index)
        return frame, self._start + (index + hold) * FRAME_SECONDS

    def _search(self, index: int) -> tuple[FrameT, float]:
        """Return frame number `index`, and for how many frames it stays the same.

        The search looks ahead in doubling strides, and then bisects. If the animation
        can return to an earlier value, as blinking does, the search checks every second
        frame instead, and so can miss a change that lasts one frame. That is safe as
        long as every pulse of an effect lasts two frames or more: at worst it misses
        one small step at the peak or trough of a smooth effect.
        """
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
        """Return the number of the first frame that differs from `present`.

        Frame number `same` is known to equal `present`, and `different` not to.
        """
        while different - same > 1:
            middle = (same + different) // 2
            if self._frame(middle) == present:
                same = middle
            else:
                different = middle
        return different

    def _index(self, now: float) -> int:
        """Return the number of the frame that shows at `now`, counted from 0."""
        return max(0, math.floor((now - self._start + CLOCK_SLACK) / FRAME_SECONDS))

    def _frame(self, index: int) -> FrameT:
        """Return frame number `index`."""
        # The last frame that was computed is cached, since the search for the next
        # change usually ends on the frame that is played next.
        latest = self._latest
        if latest is None or latest[0] != index:
            if self._loops:
                progress = index % self._length / self._length
            elif index < self._length:
                progress = index / self._length
            else:
                progress = 1
            latest = self._latest = index, self._path(progress)
        return latest[1]


def still[FrameT](frame: FrameT) -> Clip[FrameT]:
    """Return a clip that shows one frame for ever."""
    return Clip(lambda _: frame, 0, 0)
