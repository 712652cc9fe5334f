"""What can be asked of a light, whatever its frames are."""

from typing import Protocol

from ._courses import Aspect
from .palette import Look
from .patterns import Pattern
from .wishes import Alert, LightState, Wishes


class Controls(Protocol):
    """The side of a player that entities use. See Player for each member."""

    wishes: Wishes

    @property
    def dimmable(self) -> bool:
        """Whether the light has more than on and off."""

    @property
    def in_colour(self) -> bool:
        """Whether it has more than one colour."""

    @property
    def effects(self) -> list[Pattern]:
        """The effects that it can show."""

    def set_light(
        self, light: LightState, transition: float = 0, named: Aspect = ...
    ) -> None:
        """Take the light to a new state."""

    def stop_fade(self, now: float) -> None:
        """Hold the light where it is."""

    def show_alerts(self, alerts: tuple[Alert, ...], turn_seconds: float) -> None:
        """Replace the open alerts."""

    def flash(self, look: Look, now: float, seconds: float) -> None:
        """Blink for a while."""

    def identify(self, now: float) -> None:
        """Show which light this is."""

    def restore(self, wishes: Wishes) -> None:
        """Go straight back to earlier wishes."""

    def freeze(self) -> None:
        """Stop moving for good."""

    def written(self, now: float) -> None:
        """Note that the last cue has reached the chip."""
