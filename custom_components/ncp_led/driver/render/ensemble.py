"""The lights that share one chip."""

from collections.abc import Callable, Sequence
from typing import Any, overload

from ._controls import Controls
from ._motion import Motion
from .palette import Palette
from .player import Player
from .wishes import Wishes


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
        self._players = [Player(palette) for _ in range(count)]
        self.players: Sequence[Controls] = self._players
        self.combine = combine

    @property
    def resting_cue(self) -> CueT:
        """What the chip shows once everything has stopped moving."""
        return self.combine(*(player.resting_frame for player in self._players))

    def resting_cue_for(self, *wishes: Wishes) -> CueT:
        """Return what the chip would rest on for other wishes of each light."""
        palette = self._players[0].palette
        looks = (each.resting_look for each in wishes)
        return self.combine(
            *(palette.frame(it) if it else palette.dark for it in looks)
        )

    def cue(self, now: float) -> CueT:
        """Return what the chip should be showing."""
        return self.combine(*[player.cue(now) for player in self._players])

    def next_change(self) -> float:
        """Return when the last cue is outdated, which is infinity for never."""
        return min(player.next_change() for player in self._players)

    def motion(self) -> Motion[CueT]:
        """Return what follows the last cue, until something has to be decided."""
        clips, ends = zip(*(player.motion() for player in self._players), strict=True)
        if None in clips:
            return Motion(None, min(ends))
        if len(clips) == 1:
            return Motion(clips[0].play, min(ends))

        def play(now: float) -> tuple[CueT, float]:
            frames, changes = zip(*[clip.play(now) for clip in clips], strict=True)
            return self.combine(*frames), min(changes)

        return Motion(play, min(ends))
