"""Limit how often a named alert may close.

An alert can follow a helper that depends on the alert itself, and would then open and
close without end. Openings are never held back, so that no real one is late.
"""

import math
from typing import Self

from homeassistant.core import Context

_CLOSINGS_IN_A_BURST = 20
_SECONDS_PER_CLOSING = 0.25


def next_closing(allowed_from: float, now: float) -> float:
    """Return the earliest time of an alert's next closing, after one at `now`.

    `allowed_from` is the result for the closing before. An alert that has been quiet
    may close 20 times at once, and after that 4 times a second.
    """
    rested = now - _CLOSINGS_IN_A_BURST * _SECONDS_PER_CLOSING
    return max(allowed_from, rested) + _SECONDS_PER_CLOSING


class FeedbackGuard:
    """Kept for compatibility: release 1.2's limit on how often an alert may close."""

    def __init__(self) -> None:
        """Start as for an alert that has never closed."""
        self._allowed_from = -math.inf

    def opened(self, context: Context, now: float) -> None:
        """Do nothing: only an alert's closing is rate-limited, never its opening."""

    def moved_by_itself(self) -> None:
        """Do nothing. Release 1.2 called this if an entity changed on its own."""

    def resumed(self, now: float) -> None:
        """Do nothing. Release 1.2 called this after an alert's wait to close."""

    def wait_to_close(self, context: Context, now: float) -> float:
        """Count an alert's closing for the rate limit. Return the seconds to wait."""
        due = max(now, self._allowed_from)
        self._allowed_from = next_closing(self._allowed_from, due)
        return due - now


class AlertContext(Context):
    """Kept for compatibility: release 1.2's context for a change of alerts."""

    __slots__ = ()

    @classmethod
    def caused_by(cls, cause: Context | None) -> Self:
        """Return a copy of the context `cause`, or a new context if `cause` is None."""
        return cls(cause.user_id, cause.parent_id, cause.id) if cause else cls()

    def led_to(self, other: Context) -> bool:
        """Return whether another context is this very object."""
        return other is self
