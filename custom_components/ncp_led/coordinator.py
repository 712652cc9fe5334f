"""The coordinator of one host bus, shared by every chip on it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from datetime import timedelta
from functools import partial
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, LOGGER
from .driver.errors import Fault, HardwareError
from .driver.worker import Worker
from .errors import async_update_issue, translated

type BusKey = tuple[str, ...]

REWRITE_INTERVAL = timedelta(seconds=30)
# An action on a stuck bus has to fail within five seconds.
STUCK_SECONDS = 4.5
_TICK_SECONDS = 0.25
_RETIRE_SECONDS = 1

_COORDINATORS: HassKey[dict[BusKey, BusCoordinator]] = HassKey(f"{DOMAIN}_buses")


class BusDeadline:
    """Calls back when the bus has been waited for too long.

    It counts ticks, so time in which the event loop stood still does not count.
    """

    def __init__(self, loop: asyncio.AbstractEventLoop, stuck: CALLBACK_TYPE) -> None:
        """Start to count."""
        self._loop = loop
        self._stuck = stuck
        self._ticks_left = round(STUCK_SECONDS / _TICK_SECONDS)
        self._timer = loop.call_later(_TICK_SECONDS, self._tick)

    def cancel(self) -> None:
        """Stop counting."""
        self._timer.cancel()

    def _tick(self) -> None:
        self._ticks_left -= 1
        if not self._ticks_left:
            self._stuck()
            return
        # A tick that is only a little late is made up for, to fail in time.
        due, now = self._timer.when() + _TICK_SECONDS, self._loop.time()
        when = due if due > now else now + _TICK_SECONDS
        self._timer = self._loop.call_at(when, self._tick)


class BusCoordinator(DataUpdateCoordinator[frozenset[str]]):
    """Owns the bus's one worker thread, the periodic rewrite and availability.

    Its data is the IDs of the config entries whose chips do not answer.
    """

    def __init__(self, hass: HomeAssistant, key: BusKey) -> None:
        """Start with no users. The thread starts with the first job."""
        super().__init__(
            hass,
            LOGGER,
            config_entry=None,
            name=f"{DOMAIN} {key[0]} {key[1]}",
            update_interval=REWRITE_INTERVAL,
            always_update=False,
        )
        self.data = frozenset()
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
        """Stop using the bus. The last user waits for its jobs and its thread."""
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
        """Run a job on the worker thread, or give up if the bus is stuck."""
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

    @callback
    def async_add_chip(self, entry_id: str, rewrite: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Include a chip in the periodic rewrite. Return a way to remove it."""
        self._rewrites[entry_id] = rewrite
        return partial(self._async_remove_chip, entry_id)

    @callback
    def async_report(self, entry: ConfigEntry, error: HardwareError | None) -> None:
        """Take the outcome of a write. Each change of availability is logged once."""
        was_silent = entry.entry_id in self.data
        if error or was_silent:
            async_update_issue(self.hass, entry, error)
        if was_silent == bool(error):
            return
        if error:
            LOGGER.warning("%s is unavailable: %s", entry.title, translated(error))
        else:
            LOGGER.info("%s is available again", entry.title)
        # Not async_set_updated_data, which would put off the neighbours' rewrite.
        self.data ^= {entry.entry_id}
        self.async_update_listeners()

    @override
    async def _async_update_data(self) -> frozenset[str]:
        """Write every chip's state again, since none of them can be read."""
        for rewrite in self._rewrites.values():
            rewrite()
        return self.data

    @callback
    def _async_remove_chip(self, entry_id: str) -> None:
        del self._rewrites[entry_id]
        self.data -= {entry_id}

    async def _async_retire_if_unused(self, drained: asyncio.Future[None]) -> None:
        # While a job is stuck, newcomers queue behind it and start no more threads.
        await drained
        coordinators = self.hass.data[_COORDINATORS]
        if not self._users and coordinators.get(self._key) is self:
            del coordinators[self._key]
            await self.async_shutdown()
            await self.hass.async_add_executor_job(self.worker.shutdown)
