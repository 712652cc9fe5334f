"""Keep an alert from feeding itself, through any entity that depends on it."""

import math
from typing import Self

from homeassistant.core import Context

# Openings and closings that follow each other this closely are a burst.
_BURST_GAP_SECONDS = 0.25
_LONGEST_BURST = 40
# How long the entity has to be quiet before a long burst goes on, each time.
_PAUSES = (0.1, 1, math.inf)


class AlertContext(Context):
    """The context of a change of alerts: its cause's, but an object of its own.

    Helpers hand the very object on, so a change that one causes can be told from
    another change by the same user or script.
    """

    __slots__ = ()

    @classmethod
    def caused_by(cls, cause: Context | None) -> Self:
        """Return the context for a cause, which may be a change of alerts itself."""
        if isinstance(cause, cls):
            return cause
        cause = cause or Context()
        context = cls(cause.user_id, cause.parent_id, cause.id)
        context.origin_event = cause.origin_event
        return context


class FeedbackGuard:
    """Judges each closing. An opening is never held back, so a loop ends open.

    For what hands no context on, a long burst is paused. If that stills the entity
    and going on restarts it, twice, the alert is the cause. Else the entity chatters.
    """

    def __init__(self) -> None:
        """Start with no suspicion."""
        self._opened_in: Context | None = None
        self._last_change = -math.inf
        self._burst = 0
        self._pauses = 0

    def opened(self, context: Context, now: float) -> None:
        """Note that the entity has opened the alert."""
        self._opened_in = context
        self._count(now)

    def moved_by_itself(self) -> None:
        """Note that the entity has changed while the alert did not."""
        self._pauses = 0

    def resumed(self, now: float) -> None:
        """Note that a closing which was put off has happened."""
        self._last_change, self._pauses = now, self._pauses + 1

    def wait_to_close(self, context: Context, now: float) -> float:
        """Return how long a state has to last to close the alert: maybe for ever."""
        if context is self._opened_in:
            return math.inf
        self._count(now)
        return _PAUSES[self._pauses] if self._burst >= _LONGEST_BURST else 0

    def _count(self, now: float) -> None:
        if now - self._last_change > _BURST_GAP_SECONDS:
            self._burst = self._pauses = 0
        self._burst, self._last_change = self._burst + 1, now
