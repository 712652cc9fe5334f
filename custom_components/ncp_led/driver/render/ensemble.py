"""The lights that share one chip."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, overload

from .palette import Palette
from .player import AnyPlayer, Player
from .wishes import Wishes


class Motion[CueT](NamedTuple):
    """What a chip shows until a time."""

    # From a time to its cue and the next change, for any thread. None during a ramp.
    play: Callable[[float], tuple[CueT, float]] | None
    until: float


class Ensemble[CueT]:
    """One player for each light, and the one cue that they make for their chip."""

    @overload
    def __init__[FrameT, RampT](
        self: Ensemble[FrameT | RampT], palette: Palette[FrameT, RampT]
    ) -> None: ...

    @overload
    def __init__[FrameT](
        self,
        palette: Palette[FrameT],
        count: int,
        combine: Callable[[FrameT, FrameT, FrameT], CueT],
    ) -> None: ...

    def __init__(
        self,
        palette: Palette[Any, Any],
        count: int = 1,
        combine: Callable[..., CueT] = lambda frame: frame,
    ) -> None:
        """Take a function from a frame of each light to the chip's cue."""
        self.players: Sequence[AnyPlayer] = [Player(palette) for _ in range(count)]
        self.combine = combine

    @property
    def resting_cue(self) -> CueT:
        """What the chip shows once everything has stopped moving."""
        return self.resting_cue_for(*(player.wishes for player in self.players))

    def resting_cue_for(self, *wishes: Wishes) -> CueT:
        """Return what the chip would rest on for other wishes of each light."""
        return self.combine(*map(self.players[0].resting_frame_for, wishes))

    def cue(self, now: float) -> CueT:
        """Return what the chip should be showing."""
        return self.combine(*[player.cue(now) for player in self.players])

    def next_change(self) -> float:
        """Return when the last cue is outdated, which is infinity for never."""
        return min(player.next_change() for player in self.players)

    def motion(self) -> Motion[CueT]:
        """Return what follows the last cue, until something has to be decided."""
        clips, ends = zip(*(player.motion() for player in self.players), strict=True)
        if None in clips:
            return Motion(None, min(ends))
        if len(clips) == 1:
            return Motion(clips[0].play, min(ends))

        def play(now: float) -> tuple[CueT, float]:
            frames, changes = zip(*[clip.play(now) for clip in clips], strict=True)
            return self.combine(*frames), min(changes)

        return Motion(play, min(ends))
