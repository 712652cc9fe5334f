"""Combine the outputs of the lights that share one chip."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, overload

from .palette import Look, Palette
from .player import AnyPlayer, Player


class Motion[OutputT](NamedTuple):
    """A chip's animation, which needs no replanning before the time `until`."""

    # A function from a time to the value to write and the time of the next change. Any
    # thread may call it. None while the chip's built-in dimming plays a fade.
    play: Callable[[float], tuple[OutputT, float]] | None
    until: float


class ChipLights[OutputT]:
    """All the lights on one chip, each with a `Player` that decides what it shows.

    It combines their outputs into the one value that the chip's driver writes.
    """

    @overload
    def __init__[FrameT, RampT](
        self: ChipLights[FrameT | RampT], palette: Palette[FrameT, RampT]
    ) -> None: ...

    @overload
    def __init__[FrameT](
        self,
        palette: Palette[FrameT],
        count: int,
        combine: Callable[[FrameT, FrameT, FrameT], OutputT],
    ) -> None: ...

    def __init__(
        self,
        palette: Palette[Any, Any],
        count: int = 1,
        combine: Callable[..., OutputT] = lambda frame: frame,
    ) -> None:
        """Make a `Player` for each of the chip's `count` lights.

        `combine` joins the lights' outputs into the one value that the driver writes.
        """
        self.players: Sequence[AnyPlayer] = [Player(palette) for _ in range(count)]
        self._combine = combine

    @property
    def resting_output(self) -> OutputT:
        """The value to write once all fades have ended, with no blink or effect."""
        return self._combine(*(player.resting_frame for player in self.players))

    def lit_output(self, look: Look) -> OutputT:
        """Return the value to write for every light to show one look."""
        return self._combine(*(player.palette.frame(look) for player in self.players))

    def freeze(self, now: float) -> OutputT:
        """End all animation, and return the value for the chip to keep from `now`."""
        return self._combine(*(player.freeze(now) for player in self.players))

    def output(self, now: float) -> OutputT:
        """Return the value that the chip's driver should write at `now`."""
        return self._combine(*[player.output(now) for player in self.players])

    def next_change(self) -> float:
        """Return when the result of `output()` next changes, or infinity if never."""
        return min(player.next_change() for player in self.players)

    def motion(self) -> Motion[OutputT]:
        """Return the chip's animation from the time of the last `output()` call on.

        The thread that writes to the hardware plays it.
        """
        clips, ends = zip(*(player.motion() for player in self.players), strict=True)
        if None in clips:
            return Motion(None, min(ends))
        if len(clips) == 1:
            return Motion(clips[0].play, min(ends))

        def play(now: float) -> tuple[OutputT, float]:
            frames, changes = zip(*[clip.play(now) for clip in clips], strict=True)
            return self._combine(*frames), min(changes)

        return Motion(play, min(ends))
