"""A fade as it was asked for, which any palette can take up at any time."""

from dataclasses import dataclass

from .clip import CLOCK_SLACK
from .palette import Look, Rgb

# A fade with less than this to go is not worth carrying over a restart.
LASTING_SECONDS = 5


@dataclass(frozen=True, slots=True)
class Course[T]:
    """The way from a start to the light's state, between two times."""

    start: T
    began: float
    ends: float

    def unless_over(self, now: float) -> Course[T] | None:
        """Return the course while it runs."""
        return self if now + CLOCK_SLACK < self.ends else None

    def progress(self, now: float) -> float:
        """Return how far it has come, from 0 to 1."""
        return max(0, now - self.began) / (self.ends - self.began)

    def moved[U](self, seconds: float, start: U) -> Course[U]:
        """Return the course some seconds later, and from another start."""
        return Course(start, self.began + seconds, self.ends + seconds)


@dataclass(frozen=True, slots=True)
class Transition:
    """A light's fades in looks, where None is off. Other times count from the end."""

    ends: float
    # From the latest command, and what showed then, to the end.
    whole: Course[Look | None]
    brightness: Course[Look | None] | None = None
    colour: Course[Rgb] | None = None
    # Where the chip was left standing, if it was.
    held_at: float | None = None
