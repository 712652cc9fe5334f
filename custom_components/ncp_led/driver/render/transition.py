"""Running fades, described by brightness, colour and time so that they can be stored.

They hold no register values, so a fade can continue after a restart, or after the
light's options change.
"""

from dataclasses import dataclass

from .clip import CLOCK_SLACK
from .palette import Look, Rgb

# A fade with fewer seconds than this left is not resumed after a restart.
LASTING_SECONDS = 5
# In a fade that is longer than this, a light's state is what it shows on the way.
SLOW_SECONDS = 10


@dataclass(frozen=True, slots=True)
class AttributeFade[T]:
    """The fade of one property of a light, such as its colour.

    `start` is the property's value when the fade began. `began` and `ends` are times in
    seconds. The target value is not kept here, since it is part of the light's state.
    """

    start: T
    began: float
    ends: float

    @property
    def is_slow(self) -> bool:
        """Whether the light's state follows this fade, and does not leap to its end."""
        return self.ends - self.began > SLOW_SECONDS + CLOCK_SLACK

    def unless_over(self, now: float) -> AttributeFade[T] | None:
        """Return this fade if it has not ended by `now`, or else None."""
        return self if now + CLOCK_SLACK < self.ends else None

    def progress(self, now: float) -> float:
        """Return the share of this fade's time that has passed by `now`."""
        return max(0, now - self.began) / (self.ends - self.began)

    def moved[U](self, seconds: float, start: U) -> AttributeFade[U]:
        """Return a copy of this fade, `seconds` later and from the value `start`."""
        return AttributeFade(start, self.began + seconds, self.ends + seconds)


@dataclass(frozen=True, slots=True)
class Transition:
    """All of a light's running fades, in the form in which they are stored.

    `ends` is the time at which the last fade ends. All other times are relative to
    `ends`, and so are zero or negative. A fade whose `start` value is None began with
    the light off.
    """

    ends: float
    # The period from the light's latest command until all its fades have ended.
    # `whole.start` is the brightness and colour that showed when that command came.
    whole: AttributeFade[Look | None]
    brightness: AttributeFade[Look | None] | None = None
    colour: AttributeFade[Rgb] | None = None

    def over_at(self, *, to_off: bool) -> float:
        """Return when nothing is left to see: in a fade to off, once it is dark.

        A colour fade that runs beside a fade to off may last longer than that.
        """
        return self.ends + (self.brightness.ends if to_off and self.brightness else 0)
