"""A model of why one named alert is open: by its entity, by a call, or by both."""

from dataclasses import dataclass, field
import math

from .bench.clock import now

HUSH_SECONDS = 600
URGENT_PRIORITY = 90


@dataclass
class Reasons:
    """The times until which an alert has each reason to be open. 0 stands for none."""

    held_until: float = 0
    called_until: float = 0
    call: dict = field(default_factory=dict)
    # When the user dismissed the alert while its entity matched.
    dismissed_at: float | None = None

    @property
    def last_end(self):
        """The time by which all that is timed has ended."""
        ends = (0, self.held_until, self.called_until)
        return max(end for end in ends if end < math.inf)

    def is_held(self, own):
        """Return whether the entity holds the alert, which a hush does not change."""
        hushed_at_most = self.dismissed_at is None or is_urgent(own)
        return now() < self.held_until and hushed_at_most

    def add_call(self, own, fields):
        seconds = fields.get("duration") or own["duration"] or math.inf
        self.call, self.called_until = fields, now() + seconds
        if "duration" not in fields:
            self.dismissed_at = None

    def dismiss(self, *, matches):
        self.called_until = 0
        if not matches:
            self.held_until = 0
        elif self.dismissed_at is None:
            self.dismissed_at = now()

    def end_match(self, own):
        if not own["keep_open"]:
            self.called_until = 0
        if not own["keep_open"] or self.dismissed_at is not None:
            self.held_until, self.dismissed_at = 0, None

    def end_hush(self, own, after=HUSH_SECONDS):
        """Bring an urgent alert back if it was dismissed at least so long ago."""
        if is_urgent(own) and now() >= (self.dismissed_at or math.inf) + after:
            self.dismissed_at = None

    def shown(self, own):
        """Return the priority and the look, or None if the alert is closed."""
        plain = {"brightness": 255, "rgb_color": tuple(own["rgb_color"])}
        if now() >= self.called_until:
            is_open = now() < self.held_until and self.dismissed_at is None
            return (own["priority"], plain) if is_open else None
        look = {key: self.call.get(key, value) for key, value in plain.items()}
        if is_urgent(own) and self.is_held(own):
            return own["priority"], look | {"brightness": plain["brightness"]}
        return self.call.get("priority", own["priority"]), look


def is_urgent(own):
    return own["priority"] >= URGENT_PRIORITY
