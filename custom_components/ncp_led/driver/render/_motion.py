"""Frames that can be played without asking the players again."""

from collections.abc import Callable
from typing import NamedTuple


class Motion[CueT](NamedTuple):
    """What a chip shows until a time."""

    # From a time to its cue and the next change, for any thread. None during a ramp.
    play: Callable[[float], tuple[CueT, float]] | None
    until: float
