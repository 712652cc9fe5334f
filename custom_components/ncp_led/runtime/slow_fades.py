"""Follow a light's slow fades, so that its state can be what it shows on the way."""

from collections.abc import Callable
from datetime import datetime, timedelta
import math

from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.util import dt as dt_util

from ..driver.render.player import AnyPlayer
from ..driver.render.track import Progress
from ..driver.render.wanted import LightState
from ..storage.timer import Timer

# How late a timer may be without the next state having to wait for another second.
_LATE_SECONDS = 0.02
# `ends_at` moves only if it is out by this much, as after a correction of the clock.
_CLOCK_STEP = timedelta(seconds=0.5)


def _key(ends: float) -> float:
    """Identify a fade by its end, less the rounding errors that resuming it adds."""
    return round(ends, 4)


class SlowFades:
    """Reads a light's slow fades whenever they change, at most once a second.

    No timer runs while there is no slow fade.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        player: AnyPlayer,
        write_state: Callable[[Context], None],
    ) -> None:
        """Take the function that writes the light's state with a given context."""
        # When the last slow fade ends. None if there is none.
        self.ends_at: datetime | None = None
        self._hass = hass
        self._player = player
        self._write_state = write_state
        self._progress: Progress | None = None
        # The context of each slow fade's command, by `_key`, the newest last.
        self._causes: dict[float, Context] = {}
        self._timer = Timer(hass, self._report)

    @property
    def light(self) -> LightState:
        """The state to report: what showed at the last reading, or what was asked."""
        return self._progress.light if self._progress else self._player.wanted.light

    @callback
    def async_read(self, cause: Context | None = None) -> None:
        """Read the fades now, and not again until `async_follow` is called.

        `cause` is the context of the command that started any fade that is new.
        """
        self.async_stop()
        now = self._hass.loop.time()
        self._progress = progress = self._player.progress(now)
        if progress is None:
            self.ends_at = None
            return
        for key in map(_key, progress.ends):
            self._causes.setdefault(key, cause or Context())
        ends_at = dt_util.utcnow() + timedelta(seconds=max(progress.ends) - now)
        if not self.ends_at or abs(ends_at - self.ends_at) > _CLOCK_STEP:
            self.ends_at = ends_at

    @callback
    def async_follow(self) -> None:
        """Set a timer for the next reading, if there is a slow fade and no timer."""
        if self._timer.due < math.inf or not (progress := self._progress):
            return
        # A replaced fade is forgotten only now, since a failed write brings it back.
        for key in self._causes.keys() - map(_key, progress.ends):
            del self._causes[key]
        now, ends = self._hass.loop.time(), max(progress.ends)
        # The time that is left is divided evenly, so that the final state also comes a
        # second after the one before it.
        soonest = now + (ends - now) / max(1, math.floor(ends - now + _LATE_SECONDS))
        when = max(soonest, min(progress.changes_at, *progress.ends))
        if when > ends - 1 + _LATE_SECONDS:
            when = ends
        self._timer.async_set(when)

    @callback
    def async_stop(self) -> None:
        """Cancel the next reading."""
        self._timer.async_set(math.inf)

    @callback
    def _report(self) -> None:
        """Take a reading, and write the state with the newest fade's context."""
        cause = next(reversed(self._causes.values()))
        self.async_read()
        self.async_follow()
        self._write_state(cause)
