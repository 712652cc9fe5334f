"""What has been asked of a light: its state, and the alerts that show in its place."""

from dataclasses import dataclass, replace
import math
from typing import Any

from .fades import Shade
from .palette import Look
from .patterns import Pattern
from .transition import Transition

FULL_PERCENT = 100


@dataclass(frozen=True, slots=True)
class LightState:
    """The state that commands have given a light.

    `look`, the brightness and colour, is remembered while the light is off.
    """

    on: bool = False
    look: Look = Look()  # noqa: RUF009
    # The colour temperature, if the colour was asked for in kelvin and not as RGB.
    kelvin: int | None = None
    effect: Pattern = Pattern.SOLID


@dataclass(frozen=True, slots=True)
class Alert:
    """A signal that shows in place of a light's state until it ends or is cleared."""

    id: str
    priority: int
    look: Look
    pattern: Pattern
    ends: float = math.inf
    # The pattern's period in seconds. None means the pattern's default period.
    period: float | None = None
    # What the alert goes back to, if it has this look only for a while.
    afterwards: Alert | None = None


@dataclass(frozen=True, slots=True)
class AlertRules:
    """The options that decide which of a light's open alerts show."""

    # Alerts of at least this priority are never dimmed or hidden, not even by a flash.
    urgent_priority: float = 90
    # How long each alert of the top priority shows in turn. With 0, the newest shows.
    turn_seconds: float = 0
    # Whether other alerts stay hidden while the light is on or fading to off.
    only_urgent_while_lit: bool = False

    def is_urgent(self, alert: Alert) -> bool:
        """Return whether an alert shows as it is, whatever else goes on."""
        return alert.priority >= self.urgent_priority

    def depend_on_the_light(self, wanted: Wanted) -> bool:
        """Return whether the light's own brightness can change what `shown` returns."""
        dims = wanted.alert_brightness < FULL_PERCENT
        return bool(wanted.alerts) and (dims or self.only_urgent_while_lit)

    def shown(self, wanted: Wanted, lit: int) -> tuple[Alert, ...]:
        """Return the alerts in `wanted` that may show, dimmed by the alert brightness.

        `lit` is the brightness of the light itself, or 0 if it is dark. Dimming stops
        there, so that it never darkens a lit room.
        """
        share = wanted.alert_brightness / FULL_PERCENT
        if not share or (lit and self.only_urgent_while_lit):
            return tuple(filter(self.is_urgent, wanted.alerts))
        if share == 1:
            return wanted.alerts

        def dimmed(alert: Alert) -> Alert:
            if self.is_urgent(alert):
                return alert
            own, rgb = alert.look
            brightness = max(1, round(own * share), min(own, lit))
            return replace(alert, look=Look(brightness, rgb))

        return tuple(map(dimmed, wanted.alerts))


@dataclass(frozen=True, slots=True)
class Wanted:
    """All that has been asked of one light: its state, alerts and any running fade.

    The alerts are sorted with the highest priority first. The fade is only included if
    it is long enough to be resumed after a restart.
    """

    light: LightState = LightState()
    alerts: tuple[Alert, ...] = ()
    # The running fade towards the light's state, if it lasts long enough to be worth
    # resuming after a restart.
    transition: Transition | None = None
    # The exact output at which the stop_fade action stopped a fade, if no brightness
    # and colour that can be set look the same. The LED keeps this output until the next
    # command. It is not saved across restarts.
    held_shade: Shade[Any] | None = None
    # The percentage that scales the brightness of alerts that are not urgent.
    alert_brightness: int = FULL_PERCENT

    def at(self, now: float) -> Wanted:
        """Return a version of this object without the alerts that ended by `now`."""
        if all(alert.ends > now for alert in self.alerts):
            return self
        still_open = tuple(alert for alert in self.alerts if alert.ends > now)
        return replace(self, alerts=still_open)
