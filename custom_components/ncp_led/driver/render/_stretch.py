"""The part of a fade that hardware plays by itself."""

from typing import Protocol


class Stretch[FrameT, CueT](Protocol):
    """A run of rungs on the hardware's own clock, which is not exact."""

    @property
    def cue(self) -> CueT:
        """What tells the driver to play it."""

    @property
    def start(self) -> FrameT:
        """The frame that it starts on."""

    @property
    def seconds(self) -> float:
        """The nominal duration."""

    @property
    def longest_seconds(self) -> float:
        """The time after which it is sure to be over."""

    def estimate(self, elapsed: float) -> FrameT:
        """Return the frame that most likely shows after a time."""
