"""Keep an alert from feeding itself, through any entity that depends on it."""

import math
from typing import Self

from homeassistant.core import Context

_LONGEST_CHAIN = 16
# Openings and closings are a burst if they come this close, or this near to a beat.
_BURST_GAP_SECONDS = 0.25
_SLOWEST_BEAT_SECONDS = 60
_LONGEST_BURST = 40
# How much longer than usual the entity has to be quiet for a burst to go on.
_PAUSES = (0.1, 1, 3, math.inf)


class AlertContext(Context):
    """The context of a change of alerts: its cause's, but an object of its own.

    Helpers hand the very object on, so a change that one causes can be told from
    another change by the same user or script.
    """

    __slots__ = ("_chain",)

    # A mark for each change of alerts that has led to this one, and for itself.
    _chain: tuple[object, ...]

    @classmethod
    def caused_by(cls, cause: Context | None) -> Self:
        """Return the context for a cause, which may be a change of alerts itself."""
        cause = cause or Context()
        context = cls(cause.user_id, cause.parent_id, cause.id)
        context.origin_event = cause.origin_event
        earlier = cause._chain if isinstance(cause, cls) else ()  # noqa: SLF001
        context._chain = (*earlier[-_LONGEST_CHAIN:], object())
        return context

    def led_to(self, other: Context) -> bool:
        """Return whether a change comes from this one, maybe through other alerts."""
        return isinstance(other, AlertContext) and self._chain[-1] in other._chain  # noqa: SLF001


class FeedbackGuard:
    """Judges each closing. An opening is never held back, so a loop ends open.

    For what hands no context on, a long burst is paused. If that stills the entity
    and going on restarts it, each time, the alert is the cause.
    """

    def __init__(self) -> None:
        """Start with no suspicion."""
        self._opened_in: AlertContext | None = None
        self._last_change = -math.inf
        self._gaps = (math.inf, math.inf)
        self._burst: float = 0
        self._pauses = 0

    def opened(self, context: AlertContext, now: float) -> None:
        """Note that the entity has opened the alert."""
        self._opened_in = context
        self._count(now)

    def moved_by_itself(self) -> None:
        """Note that the entity has changed during a pause. A slow beat is its own."""
        slow = self._gaps[0] > _BURST_GAP_SECONDS
        self._burst, self._pauses = -math.inf if slow else 0, 0

    def resumed(self, now: float) -> None:
        """Note that a closing which was put off has happened."""
        self._last_change, self._pauses = now, self._pauses + 1

    def wait_to_close(self, context: Context, now: float) -> float:
        """Return how long a state has to last to close the alert: maybe for ever."""
        if self._opened_in and self._opened_in.led_to(context):
            return math.inf
        self._count(now)
        if self._burst < _LONGEST_BURST:
            return 0
        closed_for = self._gaps[0]
        return 2 * closed_for + _PAUSES[self._pauses]

    def _count(self, now: float) -> None:
        gap = now - self._last_change
        beat = abs(gap - self._gaps[0]) if gap <= _SLOWEST_BEAT_SECONDS else math.inf
        if min(gap, beat) > _BURST_GAP_SECONDS:
            self._burst = self._pauses = 0
        self._gaps = self._gaps[1], gap
        self._burst, self._last_change = self._burst + 1, now
