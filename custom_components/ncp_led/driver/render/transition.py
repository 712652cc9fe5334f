"""Running fades, described by brightness, colour and time so that they can be stored.

They hold no hardware settings, so they can go on after a restart or new options.
"""

from dataclasses import dataclass

from .clip import CLOCK_SLACK
from .palette import Look, Rgb

# A fade with fewer seconds than this left is not resumed after a restart.
LASTING_SECONDS = 5


@dataclass(frozen=True, slots=True)
class Course[T]:
    """The fade of one property, such as the colour, from `start` to the light's state.

    `began` and `ends` are times in seconds. The target is not kept here.
    """

    start: T
    began: float
    ends: float

    def unless_over(self, now: float) -> Course[T] | None:
        """Return this fade if it has not ended by `now`, or else None."""
        return self if now + CLOCK_SLACK < self.ends else None

    def progress(self, now: float) -> float:
        """Return the share of this fade's time that has passed by `now`."""
        return max(0, now - self.began) / (self.ends - self.began)

    def moved[U](self, seconds: float, start: U) -> Course[U]:
        """Return a copy of this fade that is `seconds` later and has another start."""
        return Course(start, self.began + seconds, self.ends + seconds)


@dataclass(frozen=True, slots=True)
class Transition:
    """All of a light's running fades, in the form in which they are stored.

    `ends` is the time at which the last fade ends. Every other time in here is relative
    to `ends`, and so is zero or negative. A start of None means off.
    """

    ends: float
    # The span from the latest command to the end of the last fade. Its start is the
    # brightness and colour that showed when that command came.
    whole: Course[Look | None]
    brightness: Course[Look | None] | None = None
    colour: Course[Rgb] | None = None
    # The time at which the fade was paused because Home Assistant stopped. The chip
    # still shows the frame of that time. None if the fade was not paused.
    held_at: float | None = None
