"""The coordinator of one host bus, shared by every chip on it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from datetime import timedelta
from functools import partial
import logging
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, LOGGER
from .driver.chips.driver import PATIENCE_SECONDS
from .driver.errors import Fault, HardwareError
from .driver.worker import Worker
from .errors import translated

type BusKey = tuple[str, ...]

REWRITE_INTERVAL = timedelta(seconds=30)
# An action on a stuck bus has to fail within five seconds.
STUCK_SECONDS = 4.5
_TICK_SECONDS = 0.25
# The pause between two tries to reach a chip that has only just gone silent.
SILENCE_PAUSE_SECONDS = 0.03
# How long releasing a bus waits for its queued jobs, before it goes on without them.
_RETIRE_SECONDS = 1

# DataUpdateCoordinator logs each periodic refresh at debug level. Those lines would
# bury the ones that say why a light is on, so this logger drops them.
_REWRITE_LOGGER = LOGGER.getChild("rewrite")
_REWRITE_LOGGER.setLevel(logging.INFO)

_COORDINATORS: HassKey[dict[BusKey, BusCoordinator]] = HassKey(f"{DOMAIN}_buses")


class BusDeadline:
    """A timeout that calls `stuck` after STUCK_SECONDS of waiting for the bus.

    A stalled event loop is no fault of the bus. So the timeout counts short ticks of
    the loop, and a long stall counts as one tick.
    """

    def __init__(self, loop: asyncio.AbstractEventLoop, stuck: CALLBACK_TYPE) -> None:
        """Start the timeout."""
        self._loop = loop
        self._stuck = stuck
        self._ticks_left = round(STUCK_SECONDS / _TICK_SECONDS)
        self._timer = loop.call_later(_TICK_SECONDS, self._tick)

    def cancel(self) -> None:
        """Cancel the timeout, so that `stuck` is not called."""
        self._timer.cancel()

    def _tick(self) -> None:
        """Count down one interval of the timeout, and call `stuck` if none is left."""
        self._ticks_left -= 1
        if not self._ticks_left:
            self._stuck()
            return
        # The next call is timed from when this one was due, so that small delays do not
        # add up. If that time has already passed, it is timed from now.
        due, now = self._timer.when() + _TICK_SECONDS, self._loop.time()
        when = due if due > now else now + _TICK_SECONDS
        self._timer = self._loop.call_at(when, self._tick)


class BusCoordinator(DataUpdateCoordinator[None]):
    """Owns a bus's worker thread, and tracks which chips on the bus are available.

    The chips cannot be read, so each periodic update writes their states again.
    """

    def __init__(self, hass: HomeAssistant, key: BusKey) -> None:
        """Start with no users. The thread starts with the first job."""
        super().__init__(
            hass,
            _REWRITE_LOGGER,
            config_entry=None,
            name=f"{DOMAIN} {key[0]} {key[1]}",
            update_interval=REWRITE_INTERVAL,
            always_update=False,
        )
        # The fault of each chip that fails, by its entry's ID. This is not the `data`,
        # whose setter would put off the periodic write to the other chips on the bus.
        self.faults: dict[str, HardwareError] = {}
        self._key = key
        self._users = 0
        self._rewrites: dict[str, CALLBACK_TYPE] = {}
        self.worker = Worker(DOMAIN)

    @classmethod
    @callback
    def async_acquire(cls, hass: HomeAssistant, key: BusKey) -> BusCoordinator:
        """Return the coordinator of a bus. The caller must release it."""
        coordinators = hass.data.setdefault(_COORDINATORS, {})
        if key not in coordinators:
            coordinators[key] = cls(hass, key)
        coordinators[key]._users += 1  # noqa: SLF001
        return coordinators[key]

    async def async_release(self) -> None:
        """Stop using the bus, and wait briefly for its queued jobs.

        When the last user has left, the coordinator and its thread are shut down.
        """
        self._users -= 1
        drained = asyncio.wrap_future(self.submit(lambda: None))
        await asyncio.wait([drained], timeout=_RETIRE_SECONDS)
        retire = self._async_retire_if_unused(drained)
        if drained.done():
            await retire
        else:
            self.hass.async_create_background_task(retire, f"{self.name} release")

    def submit[T](self, job: Callable[[], T]) -> Future[T]:
        """Queue a job for the worker thread."""
        return self.worker.submit(job)

    async def async_run[T](self, job: Callable[[], T], where: str) -> T:
        """Run a job on the worker thread, and return its result.

        If the bus is stuck, raise a HardwareError that names `where`.
        """
        result = asyncio.wrap_future(self.submit(job))
        limit = asyncio.timeout(None)
        deadline = BusDeadline(self.hass.loop, partial(limit.reschedule, 0))
        try:
            async with limit:
                return await result
        except TimeoutError as error:
            raise HardwareError(Fault.BUS_STUCK, where) from error
        finally:
            deadline.cancel()

    async def async_persist(self, job: Callable[[], None], where: str) -> None:
        """Run a driver's method as `async_run` does, but wait out a brief silence."""
        # A chip that has been silent for long may be back by now, so it gets time too.
        give_up = self.hass.loop.time() + PATIENCE_SECONDS
        while True:
            try:
                return await self.async_run(job, where)
            except HardwareError as error:
                if not error.may_pass and self.hass.loop.time() >= give_up:
                    raise
            await asyncio.sleep(SILENCE_PAUSE_SECONDS)

    @callback
    def async_add_chip(self, entry_id: str, rewrite: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call `rewrite` at each periodic update. Return a function that stops that."""
        self._rewrites[entry_id] = rewrite
        return partial(self._async_remove_chip, entry_id)

    @callback
    def async_report(self, entry: ConfigEntry, error: HardwareError | None) -> None:
        """Update a chip's availability after a write. `error` is None for success.

        Each change of availability is logged once.
        """
        before = self.faults.get(entry.entry_id)
        if (before and (before.fault, before.details)) == (
            error and (error.fault, error.details)
        ):
            return
        if error is None:
            del self.faults[entry.entry_id]
            LOGGER.info("%s is available again", entry.title)
        else:
            self.faults[entry.entry_id] = error
            if before is None:
                LOGGER.warning("%s is unavailable: %s", entry.title, translated(error))
        self.async_update_listeners()

    @override
    async def _async_update_data(self) -> None:
        """Write every chip's state again, since none of them can be read."""
        for rewrite in list(self._rewrites.values()):
            rewrite()

    @callback
    def _async_remove_chip(self, entry_id: str) -> None:
        del self._rewrites[entry_id]
        self.faults.pop(entry_id, None)

    async def _async_retire_if_unused(self, drained: asyncio.Future[None]) -> None:
        """Wait for the queued jobs, then shut down unless the bus has a user."""
        # The coordinator stays registered while a job is stuck. New users of the bus
        # then queue behind that job, and do not each start another thread.
        await drained
        coordinators = self.hass.data[_COORDINATORS]
        if not self._users and coordinators.get(self._key) is self:
            del coordinators[self._key]
            await self.async_shutdown()
            await self.hass.async_add_executor_job(self.worker.shutdown)
