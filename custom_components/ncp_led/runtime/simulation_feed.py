"""Tell entities when a simulated chip's output has changed."""

import asyncio
from functools import partial
import math

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from ..driver.simulator.chip import Sample, SimulatedChip, seen_since

_REFRESH_SECONDS = 0.2


class SimulationFeed:
    """Calls listeners when a simulated chip's output changes, at most 5 times in 1 s.

    A pulse or a gap that falls between two looks is shown late, at the second, or a
    quick pattern could seem steady. No timer runs while the output is steady.
    """

    def __init__(self, hass: HomeAssistant, simulator: SimulatedChip) -> None:
        """Start watching a chip."""
        self.simulator = simulator
        self._loop = hass.loop
        self._listeners: list[CALLBACK_TYPE] = []
        self._announced = simulator.latest
        self._looked_at = hass.loop.time()
        self._seen: Sample | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._stopped = False
        simulator.on_change = partial(hass.loop.call_soon_threadsafe, self._look_soon)

    @property
    def seen(self) -> Sample:
        """The output to show: that of the last look, or else the present one."""
        return self._seen or self.simulator.latest

    @callback
    def async_add_listener(self, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Add a listener for changes of output. Return a function that removes it."""
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    @callback
    def async_stop(self) -> None:
        """Stop watching the simulated chip, so that no listener is called again."""
        self._stopped = True
        if self._timer:
            self._timer.cancel()

    @callback
    def _look_soon(self) -> None:
        """Schedule a check of the chip's output, unless one is already scheduled."""
        if self._timer is None and not self._stopped:
            self._timer = self._loop.call_later(_REFRESH_SECONDS, self._look)

    @callback
    def _look(self) -> None:
        """Announce the largest change since the last look, and look again if needed."""
        self._timer = None
        since, self._looked_at = self._looked_at, self._loop.time()
        samples, before = seen_since(since, self.simulator.samples()), self._announced
        self._announced = self._seen = max(
            reversed(samples),
            key=lambda seen: math.dist(seen.currents, before.currents),
        )
        if self._seen is not samples[-1] or self.simulator.moving:
            self._look_soon()
        if self._seen is not before:
            for listener in list(self._listeners):
                listener()
