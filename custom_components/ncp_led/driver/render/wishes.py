"""What has been asked of a light: its state, and the alerts above it."""

from dataclasses import dataclass, replace
import math
from typing import Any

from .fades import Shade
from .palette import Look
from .patterns import Pattern
from .transition import Transition

MAX_ALERTS = 32


class TooManyAlertsError(Exception):
    """The light has no room for another alert."""


@dataclass(frozen=True, slots=True)
class LightState:
    """A light as it was set. Off keeps the look."""

    on: bool = False
    look: Look = Look()  # noqa: RUF009
    # Set if the look's colour was asked for as a temperature.
    kelvin: int | None = None
    effect: Pattern = Pattern.SOLID


@dataclass(frozen=True, slots=True)
class Alert:
    """A signal that shows above the light until it ends or is cleared."""

    id: str
    priority: int
    look: Look
    pattern: Pattern
    ends: float = math.inf
    # None for the pattern's own.
    period: float | None = None


def by_priority[T: Alert](newest_first: tuple[T, ...]) -> tuple[T, ...]:
    """Return alerts in the order in which they show."""
    return tuple(sorted(newest_first, key=lambda each: -each.priority))


def without[T: Alert](alerts: tuple[T, ...], alert_id: str | None) -> tuple[T, ...]:
    """Return all alerts but the one with an id, or none for None."""
    return tuple(each for each in alerts if alert_id not in (None, each.id))


@dataclass(frozen=True, slots=True)
class Wishes:
    """All that lasts. The alerts are in order, with the one that shows first."""

    light: LightState = LightState()
    alerts: tuple[Alert, ...] = ()
    # The long fade, if any, by which the light gets to its state.
    transition: Transition | None = None
    # The output on which stop_fade left the LED, if the light's state would look
    # different. It shows in place of the state until the next command, and is
    # never stored.
    held_shade: Shade[Any] | None = None

    @property
    def resting_look(self) -> Look | None:
        """What shows once everything has stopped moving. None is dark."""
        if self.alerts:
            return self.alerts[0].look
        return self.light.look if self.light.on else None

    def with_alert(self, alert: Alert) -> Wishes:
        """Add an alert above those of its priority, in place of its namesake."""
        others = without(self.alerts, alert.id)
        if len(others) >= MAX_ALERTS:
            raise TooManyAlertsError
        return replace(self, alerts=by_priority((alert, *others)))

    def without_alert(self, alert_id: str | None) -> Wishes:
        """Clear the alert with an id, or all of them for None."""
        return replace(self, alerts=without(self.alerts, alert_id))

    def at(self, now: float) -> Wishes:
        """Drop the alerts that have ended."""
        if all(alert.ends > now for alert in self.alerts):
            return self
        return replace(self, alerts=tuple(a for a in self.alerts if a.ends > now))
