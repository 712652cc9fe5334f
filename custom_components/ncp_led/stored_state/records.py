"""All that is kept of a config entry. A record never changes: a new one replaces it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
import math
from typing import Any, NamedTuple, Self

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..const import FULL_PERCENT
from ..driver.render.clip import CLOCK_SLACK
from ..driver.render.transition import Transition
from ..driver.render.wishes import MAX_ALERTS, Alert, LightState, by_priority, without

# The wall clock has been set, if it moves this far against the event loop's.
_CLOCK_STEP_SECONDS = 2


class Now(NamedTuple):
    """A time on the event loop's clock, which is steady, and on the wall clock."""

    loop: float
    wall: float

    @classmethod
    def of(cls, hass: HomeAssistant) -> Self:
        """Read both clocks."""
        return cls(hass.loop.time(), dt_util.utcnow().timestamp())

    def on_the_wall(self, time: float, so_far: float = math.inf) -> float:
        """Return a steady time on the wall clock: as so far, unless that was set."""
        wall = self.wall + time - self.loop
        return so_far if abs(wall - so_far) < _CLOCK_STEP_SECONDS else wall


@dataclass(frozen=True, slots=True)
class OpenAlert(Alert):
    """An alert that also knows its end on the wall clock, for after a restart."""

    wall_end: float = math.inf
    # If it was read from disk: its end, had no time passed since it was written.
    latest: float | None = None

    @classmethod
    def of(cls, alert: Alert, wall_end: float, latest: float | None = None) -> Self:
        """Add the ends to an alert."""
        looks = (alert.id, alert.priority, alert.look, alert.pattern)
        return cls(*looks, alert.ends, alert.period, wall_end, latest)

    def ending_as(self, other: OpenAlert, later: float) -> Self:
        """Return the alert with the end of another, some seconds later."""
        latest = other.latest and other.latest + later
        ends, wall_end = other.ends + later, other.wall_end + later
        return replace(self, ends=ends, wall_end=wall_end, latest=latest)

    def retimed(self, now: Now) -> Self:
        """Return the alert with its two ends in agreement, after the clock was set.

        One that was raised in this run goes by the steady clock. For one from disk
        only the wall clock can tell the time spent down, which is never negative.
        """
        if self.ends == math.inf:
            return self
        if self.latest is None:
            return replace(self, wall_end=now.on_the_wall(self.ends, self.wall_end))
        ends = min(now.loop + self.wall_end - now.wall, self.latest)
        steady = abs(ends - self.ends) < _CLOCK_STEP_SECONDS
        return self if steady else replace(self, ends=ends)


class RunningFade(NamedTuple):
    """A long fade, and its end on the wall clock. Once it runs, no clock moves it."""

    transition: Transition
    wall_end: float = math.inf

    def at(self, now: Now) -> RunningFade | None:
        """Follow the wall clock, for as long as the fade runs."""
        ends = self.transition.ends
        if ends <= now.loop + CLOCK_SLACK:
            return None
        return RunningFade(self.transition, now.on_the_wall(ends, self.wall_end))


@dataclass(frozen=True, slots=True)
class LightRecord:
    """A light's state, and its open alerts with the one that shows first."""

    layout: str
    light: LightState = field(default_factory=LightState)
    alerts: tuple[OpenAlert, ...] = ()
    alert_brightness: int = FULL_PERCENT
    # Those that only the time spent down has ended, by a clock that may be ahead.
    overdue: tuple[OpenAlert, ...] = ()
    fade: RunningFade | None = None

    @property
    def next_end(self) -> float:
        """When its fade or one of its alerts ends, which is infinity for never."""
        fade = self.fade.transition.ends if self.fade else math.inf
        return min((fade, *(each.ends for each in self.alerts)))

    @property
    def with_overdue(self) -> tuple[OpenAlert, ...]:
        """The open alerts, and those that return if the clock is set back."""
        return (*self.alerts, *self.overdue)[:MAX_ALERTS]

    def find(self, alert_id: str) -> OpenAlert | None:
        """Return the open alert with an id."""
        return next((each for each in self.alerts if each.id == alert_id), None)

    def has_room_for(self, alert_id: str) -> bool:
        """Return whether an alert with an id can be opened."""
        return len(self.alerts) < MAX_ALERTS or self.find(alert_id) is not None

    def with_state(self, light: LightState, fade: Transition | None, now: Now) -> Self:
        """Return the record with another state, and the fade that leads to it."""
        running = self.fade
        if not (running and running.transition == fade):
            running = RunningFade(fade).at(now) if fade else None
        return replace(self, light=light, fade=running)

    def with_alert(self, alert: Alert, now: Now) -> Self:
        """Open an alert as the newest, in place of any with its id."""
        opened = OpenAlert.of(alert, now.on_the_wall(alert.ends))
        others = self.without_alert(alert.id)
        return others.ranked(opened, *others.alerts)

    def without_alert(self, alert_id: str | None) -> Self:
        """Close the alert with an id, or all of them for None."""
        alerts, overdue = (
            without(self.alerts, alert_id),
            without(self.overdue, alert_id),
        )
        return replace(self, alerts=alerts, overdue=overdue)

    def ranked(self, *alerts: OpenAlert) -> Self:
        """Return the record with other alerts, given from the newest on."""
        return replace(self, alerts=by_priority(alerts)[:MAX_ALERTS])

    def at(self, now: Now) -> Self:
        """Follow the wall clock, and drop what has ended."""
        alerts = [each.retimed(now) for each in self.with_overdue]
        time = now.loop + CLOCK_SLACK
        overdue = (each for each in alerts if each.ends <= time < (each.latest or 0))
        record = replace(
            self, overdue=tuple(overdue), fade=self.fade and self.fade.at(now)
        )
        return record.ranked(*(each for each in alerts if each.ends > time))


@dataclass(frozen=True, slots=True)
class NamedRecord:
    """How far a named alert has come. It owns the open alert that it defines."""

    # The subentry's data as it was last acted on, so that any edit can be found.
    defined: Mapping[str, Any]
    # The followed entity's, which outlasts its entity ID.
    registry_id: str | None = None
    # The entity has opened it and matched ever since, so a dismissal holds.
    entered: bool = False
    # When the newest event happened that is not to open it again.
    last_event: float | None = None
    # It is to open as soon as the light has room.
    waiting: bool = False
    # The entity is gone.
    lost: bool = False
    # The rest is not stored: when its delay began, when it may next close, and
    # whether it waits for that.
    matching_since: float | None = field(default=None, compare=False)
    next_closing: float = field(default=-math.inf, compare=False)
    closing: bool = field(default=False, compare=False)


@dataclass(frozen=True, slots=True)
class EntryRecord:
    """The lights by the keys of their entities, and the named alerts by subentry."""

    lights: Mapping[str, LightRecord] = field(default_factory=dict)
    named: Mapping[str, NamedRecord] = field(default_factory=dict)
    # A digest of the wiring and options under which the lights last reached the chip.
    shown_under: str | None = None

    def with_light(self, key: str, light: LightRecord) -> Self:
        """Replace one light's record."""
        return replace(self, lights={**self.lights, key: light})

    def with_named(self, key: str, named: NamedRecord) -> Self:
        """Replace one named alert's record."""
        return replace(self, named={**self.named, key: named})

    def joined_with(self, newer: EntryRecord) -> EntryRecord:
        """Add a record that began empty while this one could not be read."""
        lights = dict(newer.lights)
        for key, new in newer.lights.items():
            old = self.lights.get(key, new)
            if old.layout == new.layout:
                missed = (each for each in old.alerts if not new.find(each.id))
                base = old if new.light == LightState() else new
                lights[key] = base.ranked(*new.alerts, *missed)
            dimmed = old if new.alert_brightness == FULL_PERCENT else new
            lights[key] = replace(lights[key], alert_brightness=dimmed.alert_brightness)
        entered = {key: each for key, each in newer.named.items() if each.entered}
        named = {**newer.named, **self.named, **entered}
        # The chip was left with what the newer one has.
        shown_under = newer.shown_under if lights == newer.lights else None
        return EntryRecord(lights, named, shown_under)
