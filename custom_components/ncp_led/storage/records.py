"""The immutable records that hold all that is kept of a config entry.

Two clocks are used. The event loop's clock is steady, but means nothing after a
restart. The wall clock lasts over a restart, but may be wrong and be corrected at any
time. Times are on the event loop's clock unless they are said to be on the wall clock.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
import math
from typing import Any, NamedTuple, Self

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ..const import Layout
from ..driver.chips.ncp5623 import Registers
from ..driver.render.clip import CLOCK_SLACK
from ..driver.render.transition import Transition
from ..driver.render.wanted import FULL_PERCENT, LightState

# How often to check whether the wall clock has been set, while something has an end.
CLOCK_CHECK_SECONDS = 20
_PARTS = ("state", "alert_brightness")


class Now(NamedTuple):
    """The present time, on the event loop's clock and on the wall clock."""

    loop: float
    wall: float

    @classmethod
    def of(cls, hass: HomeAssistant) -> Self:
        """Read both clocks."""
        return cls(hass.loop.time(), dt_util.utcnow().timestamp())


class Deadline(NamedTuple):
    """When something ends, which by default is never.

    `latest` is the end on the event loop's clock. A deadline read from disk also has
    its end on the `wall` clock, since only that tells how long Home Assistant was down.
    Its `latest` assumes no downtime, so a wall clock that is behind cannot prolong it.
    """

    latest: float = math.inf
    wall: float = math.inf

    def time(self, now: Now) -> float:
        """Return the end, by what the wall clock says at present."""
        return min(self.latest, now.loop + self.wall - now.wall)

    def is_over(self, now: Now) -> bool:
        """Return whether the end has come, or seems to have by the wall clock."""
        return self.time(now) <= now.loop + CLOCK_SLACK

    def is_surely_over(self, now: Now) -> bool:
        """Return whether the end has come, even if the wall clock is ahead."""
        return self.latest <= now.loop + CLOCK_SLACK


class Call(NamedTuple):
    """What an action or a switch has opened an alert with, and until when."""

    fields: Mapping[str, Any]
    deadline: Deadline


@dataclass(frozen=True, slots=True)
class AlertRecord:
    """Why an alert is open, and what a named one remembers of its entity.

    Its entity (`held`) and an action (`call`) can each keep it open. They are stored
    apart, so that when a call's duration ends, the entity's alert is still there.
    """

    # Counts up with each opening. Of two alerts of one priority, the higher rank shows.
    rank: int = 0
    # Until when the entity holds the alert open, or has kept it open.
    held: Deadline | None = None
    call: Call | None = None
    # When the user dismissed the alert while its entity held it. Minus infinity if read
    # from disk, so that a restart ends a hush.
    dismissed_at: float | None = None
    # The listed state with which the entity opened the alert, for as long as it still
    # matches. Empty if that may have been any of them.
    match: str | None = None
    entity_id: str | None = None
    # The entity's ID in the entity registry, which survives a rename.
    registry_id: str | None = None
    # The wall clock's time of the last event that has been handled.
    last_event: float | None = None
    # Whether the entity has been deleted, or has long had no state.
    lost: bool = False
    # The fields below are not saved.
    # When the entity began to match, while the alert waits out its delay.
    matching_since: float | None = field(default=None, compare=False)
    # The earliest time at which the entity may close the alert again.
    next_closing: float = field(default=-math.inf, compare=False)

    @property
    def deadlines(self) -> Iterator[Deadline]:
        """The deadlines of `held` and `call`, leaving out any that never ends."""
        for deadline in (self.held, self.call and self.call.deadline):
            if deadline and deadline.latest < math.inf:
                yield deadline


@dataclass(frozen=True, slots=True)
class LightRecord:
    """What has been asked of a light, apart from its alerts."""

    state: LightState = field(default_factory=LightState)
    fade: Transition | None = None
    alert_brightness: int = FULL_PERCENT

    @property
    def fade_end(self) -> float:
        """The time at which the fade is over, or infinity if there is none."""
        return self.fade.over_at(to_off=not self.state.on) if self.fade else math.inf

    def at(self, now: float) -> Self:
        """Return the record without a fade that is over by `now`."""
        return replace(self, fade=None) if self.fade_end <= now + CLOCK_SLACK else self


@dataclass(frozen=True, slots=True)
class EntryRecord:
    """All that is stored of a config entry."""

    layout: Layout
    lights: tuple[LightRecord, ...]
    # A named alert is known by its subentry's ID, and any other by `key_of`.
    alerts: Mapping[str, AlertRecord] = field(default_factory=dict)
    # An NCP5623's last register values, so that the next start causes no blink.
    registers: Registers | None = None
    # What has changed while the main file was unreadable, and so must not be restored
    # from it later. An item is the key of a closed alert, "0/" for all alerts of light
    # 0, or a field of a light, such as "state 0" or "alert_brightness 0".
    touched: frozenset[str] = frozenset()

    @property
    def is_timed(self) -> bool:
        """Whether a fade or an alert has an end, which is saved by the wall clock."""
        fading = any(light.fade for light in self.lights)
        return fading or any(any(alert.deadlines) for alert in self.alerts.values())

    def touched_since(self, before: EntryRecord) -> set[str]:
        """Return the items for `touched`: alerts removed, and light fields changed."""
        touched = before.alerts.keys() - self.alerts.keys()
        for index, (old, new) in enumerate(
            zip(before.lights, self.lights, strict=False)
        ):
            parts = (
                part for part in _PARTS if getattr(old, part) != getattr(new, part)
            )
            touched.update(f"{part} {index}" for part in parts)
        return touched

    def joined_with(self, newer: EntryRecord) -> EntryRecord:
        """Return this record with all that has changed in `newer`.

        `newer` was begun while the file with this record could not be read.
        """
        if self.layout != newer.layout:
            return newer
        alerts = {
            key: alert
            for key, alert in self.alerts.items()
            if newer.touched.isdisjoint((key, key[:2]))
        }
        top_rank = max((alert.rank for alert in alerts.values()), default=0)
        for key, alert in newer.alerts.items():
            if alert.rank or key not in alerts:
                alerts[key] = replace(alert, rank=top_rank + alert.rank)
        lights = []
        for index, (old, new) in enumerate(zip(self.lights, newer.lights, strict=True)):
            is_set = f"state {index}" in newer.touched or new.state != LightState()
            is_dimmed = (
                f"alert_brightness {index}" in newer.touched
                or new.alert_brightness != FULL_PERCENT
            )
            percent = (new if is_dimmed else old).alert_brightness
            lights.append(replace(new if is_set else old, alert_brightness=percent))
        return replace(newer, lights=tuple(lights), alerts=alerts)


def key_of(light: int, alert_id: str) -> str:
    """Return the key of an alert that is not named. Lights count from 0."""
    return f"{light}/{alert_id}"
