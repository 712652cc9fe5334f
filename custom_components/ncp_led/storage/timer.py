"""A one-shot timer that can be moved to another time, or cancelled."""

from collections.abc import Callable
import math
from typing import Any

from homeassistant.core import (
    CALLBACK_TYPE,
    CoreState,
    HassJob,
    HomeAssistant,
    callback,
)
from homeassistant.helpers.event import async_call_at


class Timer:
    """Runs an action at a time on the event loop's clock.

    Once Home Assistant has begun to stop, the action no longer runs.
    """

    def __init__(self, hass: HomeAssistant, action: Callable[[], Any]) -> None:
        """Take the action, a callback or a coroutine function. No time is set yet."""
        self.due = math.inf
        self._hass = hass
        self._action = HassJob(action)
        self._job = HassJob(self._run, cancel_on_shutdown=True)
        self._cancel: CALLBACK_TYPE | None = None

    @callback
    def async_set(self, due: float) -> None:
        """Set when the action runs, in place of any earlier time. Infinity cancels."""
        if self._cancel:
            self._cancel()
        self.due, self._cancel = due, None
        if due < math.inf:
            self._cancel = async_call_at(self._hass, self._job, due)

    @callback
    def _run(self, _: object) -> None:
        if not self._hass.is_stopping and self._hass.state is not CoreState.stopped:
            self._hass.async_run_hass_job(self._action)
