"""One wake-up at a time, which can be moved."""

from collections.abc import Callable
import math
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_at


class Timer:
    """Calls back on the event loop's clock. It does not hold up a stop."""

    def __init__(self, hass: HomeAssistant, action: Callable[[Any], Any]) -> None:
        """Take a callback or a coroutine function. Nothing is due yet."""
        self.due = math.inf
        self._hass = hass
        self._job = HassJob(action, cancel_on_shutdown=True)
        self._cancel: CALLBACK_TYPE | None = None

    @callback
    def async_set(self, due: float) -> None:
        """Replace the time, which is infinity for never."""
        if self._cancel:
            self._cancel()
        self.due, self._cancel = due, None
        if due < math.inf:
            self._cancel = async_call_at(self._hass, self._job, due)
