"""Slow an alert that feeds itself, by a plain limit on how often it closes."""

import math
from typing import Self

from homeassistant.core import Context

_CLOSINGS_IN_A_BURST = 20
_SECONDS_PER_CLOSING = 0.25


def next_closing(allowed_from: float, now: float) -> float:
    """Return from when an alert may close again, after a closing that was allowed."""
    rested = now - _CLOSINGS_IN_A_BURST * _SECONDS_PER_CLOSING
    return max(allowed_from, rested) + _SECONDS_PER_CLOSING


class FeedbackGuard:
    """The limit behind release 1.2's methods, of which only the last has a job."""

    def __init__(self) -> None:
        """Start with a whole burst to spend."""
        self._allowed_from = -math.inf

    def opened(self, context: Context, now: float) -> None:
        """Do nothing: an opening is never held back."""

    def moved_by_itself(self) -> None:
        """Do nothing: causes are not guessed at."""

    def resumed(self, now: float) -> None:
        """Do nothing: the closing has been counted."""

    def wait_to_close(self, context: Context, now: float) -> float:
        """Count a closing, and return how long it has to wait."""
        due = max(now, self._allowed_from)
        self._allowed_from = next_closing(self._allowed_from, due)
        return due - now


class AlertContext(Context):
    """Release 1.2's copy of the context of a change of alerts."""

    __slots__ = ()

    @classmethod
    def caused_by(cls, cause: Context | None) -> Self:
        """Return the context for a cause."""
        return cls(cause.user_id, cause.parent_id, cause.id) if cause else cls()

    def led_to(self, other: Context) -> bool:
        """Return whether a change was made with this very context."""
        return other is self
