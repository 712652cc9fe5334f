"""Pick the alert that shows, and play it."""

import math
from operator import attrgetter

from ..clip import CLOCK_SLACK, Clip
from ..palette import Palette
from ..patterns import pattern_clip
from ..wishes import Alert

_SHORTEST_TURN_SECONDS = 0.1
_beat_of = attrgetter("id", "pattern", "period")


class AlertLayer[FrameT, RampT]:
    """The first alert shows, or those of its priority take turns."""

    def __init__(self, palette: Palette[FrameT, RampT]) -> None:
        """Start with nothing to show."""
        self.turn_ends = math.inf
        self._palette = palette
        # The ids of those that take turns, from the one whose turn it is.
        self._queue: list[str] = []
        self._showing: tuple[Alert, float, Clip[FrameT]] | None = None

    def clip(
        self, alerts: tuple[Alert, ...], turn_seconds: float, now: float
    ) -> Clip[FrameT] | None:
        """Return what shows of the open alerts, which are in order."""
        equals = {a.id: a for a in alerts if a.priority == alerts[0].priority}
        self._take_turns(list(equals)[: None if turn_seconds else 1], turn_seconds, now)
        if not self._queue:
            self._showing = None
            return None
        alert, began = equals[self._queue[0]], now
        if self._showing:
            old, old_began, clip = self._showing
            # An alert that is raised again, or dimmed, keeps its beat.
            if _beat_of(old) == _beat_of(alert):
                if old.look == alert.look:
                    return clip
                began = old_began
        clip = pattern_clip(
            self._palette, alert.look, alert.pattern, began, alert.period
        )
        self._showing = alert, began, clip
        return clip

    def _take_turns(self, ids: list[str], seconds: float, now: float) -> None:
        # A newcomer goes first. One that is only raised again keeps its place.
        before = self._queue
        queue = [each for each in ids if each not in before]
        queue += [each for each in before if each in ids]
        if queue[:1] == before[:1] and now + CLOCK_SLACK >= self.turn_ends:
            queue = queue[1:] + queue[:1]
        if len(queue) < 2:
            self.turn_ends = math.inf
        elif queue[:1] != before[:1]:
            self.turn_ends = now + max(_SHORTEST_TURN_SECONDS, seconds)
        self._queue = queue
