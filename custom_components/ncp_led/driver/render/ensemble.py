"""The lights that share one chip."""

from collections.abc import Callable
from typing import Any

from .palette import Palette
from .player import Player


class Ensemble:
    """One player for each light, and the one cue that they make for their chip."""

    def __init__(
        self,
        palette: Palette[Any],
        count: int = 1,
        combine: Callable[..., object] = lambda frame: frame,
    ) -> None:
        """Take a function from a frame of each light to the chip's cue."""
        self.players = [Player(palette) for _ in range(count)]
        self.combine = combine

    @property
    def resting_cue(self) -> object:
        """What the chip shows once everything has stopped moving."""
        return self.combine(*(player.resting_frame for player in self.players))

    def cue(self, now: float) -> object:
        """Return what the chip should be showing."""
        return self.combine(*[player.cue(now) for player in self.players])

    def next_change(self) -> float:
        """Return when to ask for a cue again, which is infinity for never."""
        return min(player.next_change() for player in self.players)
