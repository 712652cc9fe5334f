"""Keep one chip showing what its lights want, with one write under way at most."""

import asyncio
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from functools import partial
import math

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.exceptions import HomeAssistantError

from ..const import DOMAIN, LOGGER
from ..coordinator import BusDeadline
from ..driver.chips.driver import Restate
from ..driver.errors import Fault, HardwareError
from ..driver.render.ensemble import Ensemble
from ..driver.render.wishes import LightState, Wishes
from ..link import Link
from .batch import Batch
from .frames import FramePlayer

__all__ = ["RETRY_SECONDS", "ChipWriter", "FramePlayer"]

RETRY_SECONDS = 2


class ChipWriter[CueT]:
    """Asks the players for a cue whenever the chip is free, so the newest wins.

    A light's state counts once it is on the wire. After a failure the players
    return to the last one that was, and keep their alerts. For the event loop only.
    """

    def __init__(
        self, entry: ConfigEntry, link: Link[CueT], ensemble: Ensemble[CueT]
    ) -> None:
        """Prepare to write. Requests wait for the start."""
        self._entry = entry
        self._driver = link.driver
        self._coordinator = link.coordinator
        self._loop = link.coordinator.hass.loop
        self._ensemble = ensemble
        self._frames = FramePlayer(link.coordinator, link.driver, self._frame_trouble)
        self._listeners: list[CALLBACK_TYPE] = []
        self._confirmed = self._wishes()
        self._errors_seen = 0
        self._waiting: Batch | None = None
        self._writing: Batch | None = None
        self._job: Future[None] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._leave_bus: CALLBACK_TYPE | None = None
        self._halted = self._stopped = False
        # Whether the stop has left the chip on its resting state.
        self.landed = False

    @property
    def started(self) -> bool:
        """Whether the writer has been started."""
        return self._leave_bus is not None

    @property
    def available(self) -> bool:
        """Whether the chip answered the last time."""
        return self._entry.entry_id not in self._coordinator.data

    @property
    def confirmed(self) -> list[LightState]:
        """The states of the lights that last reached the chip."""
        return [wishes.light for wishes in self._confirmed]

    @property
    def confirmed_wishes(self) -> list[Wishes]:
        """The same, with the fades that lead to them."""
        return self._confirmed

    @callback
    def async_add_listener(self, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Listen for wishes that reach the chip and for errors, but not for frames."""
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    async def async_start(self) -> None:
        """Write the whole state, and keep it there. A failure is retried."""
        self._confirmed = self._wishes()
        self._leave_bus = self._coordinator.async_add_chip(
            self._entry.entry_id, partial(self._request, Restate.EVERYTHING)
        )
        with suppress(HomeAssistantError):
            await self._wait_for(Restate.EVERYTHING)

    async def async_write(self, restate: Restate = Restate.IF_CHEAP) -> None:
        """Return once the players' present wishes are on the wire."""
        if self._halted:
            raise HomeAssistantError(
                translation_domain=DOMAIN, translation_key="stopped"
            )
        await self._wait_for(restate)

    @callback
    def async_write_soon(self) -> None:
        """Write once the present callback has made all its changes. Nobody waits."""
        if not self._halted:
            self._enqueue(Restate.IF_CHEAP)
            self._loop.call_soon(self._dispatch)

    async def async_flush(self) -> None:
        """Wait for a write that is due, unless the chip is gone. This never fails."""
        if self._waiting and self.available:
            with suppress(HomeAssistantError):
                await self._wait_for(Restate.NOTHING)

    async def async_halt(self) -> None:
        """Write no more, and leave the light where it is. Halting twice is safe.

        Commands that are still waiting count, for whoever writes next.
        """
        if self._halted or self._leave_bus is None:
            return
        self._halted = True
        self._wake_at(math.inf)
        with suppress(HomeAssistantError):
            await self._wait_for(Restate.NOTHING)
        self._leave_bus()

    async def async_stop(self) -> None:
        """Halt, and land on the resting state. Stopping twice is safe."""
        await self.async_halt()
        if self._stopped or not self.started:
            return
        self._stopped = True
        now = self._loop.time()
        for player in self._ensemble.players:
            player.freeze(now)
        cue, driver = self._ensemble.cue(now), self._driver
        with suppress(HardwareError):
            land = partial(driver.show, cue, Restate.NOTHING)
            await self._coordinator.async_run(land, driver.where)
            self._confirmed, self.landed = self._wishes(), True

    def _wishes(self) -> list[Wishes]:
        return [player.wishes for player in self._ensemble.players]

    def _wait_for(self, restate: Restate) -> asyncio.Future[None]:
        waiter: asyncio.Future[None] = self._loop.create_future()
        self._enqueue(restate).waiters.append(waiter)
        self._dispatch()
        return waiter

    @callback
    def _request(self, restate: Restate) -> None:
        if not self._halted:
            self._enqueue(restate)
            self._dispatch()

    def _enqueue(self, restate: Restate) -> Batch:
        if self._waiting is None:
            self._waiting = Batch(BusDeadline(self._loop, self._time_out))
        self._waiting.restate = max(self._waiting.restate, restate)
        return self._waiting

    def _dispatch(self) -> None:
        if self._job or self._waiting is None or not self.started:
            return
        batch, self._waiting = self._waiting, None
        was_moving = self._frames.async_stop()
        cue = self._ensemble.cue(self._loop.time())
        batch.wishes = self._wishes()
        restate = batch.restate if self.available else Restate.EVERYTHING
        holds = not was_moving and cue == self._driver.written
        if holds and restate is not Restate.EVERYTHING and not self._halted:
            self._succeed(batch)
            return
        self._writing = batch
        write = partial(self._driver.show, cue, restate)
        self._job = self._coordinator.submit(
            self._driver.halt if self._halted else write
        )
        self._job.add_done_callback(self._job_done_in_thread)

    def _job_done_in_thread(self, job: Future[None]) -> None:
        # A write that was stuck can outlast Home Assistant.
        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._job_done, job)

    @callback
    def _job_done(self, job: Future[None]) -> None:
        self._job = None
        # There is no batch if it has timed out meanwhile.
        if batch := self._writing:
            if error := job.exception():
                self._fail(error)
            else:
                self._writing = None
                self._succeed(batch)
        self._dispatch()

    @callback
    def _frame_trouble(self, error: Exception | None) -> None:
        if error:
            self._fail(error)
        else:
            self._confirm(self._confirmed)

    @callback
    def _time_out(self) -> None:
        self._fail(HardwareError(Fault.BUS_STUCK, self._driver.where))

    def _succeed(self, batch: Batch) -> None:
        now = self._loop.time()
        for player in self._ensemble.players:
            player.written(now)
        # A halt need not have called the chip.
        if not self._halted:
            self._coordinator.async_report(self._entry, None)
        self._confirm(batch.wishes)
        batch.finish(None)
        if self._waiting or self._halted:
            self._wake_at(math.inf)
            return
        motion = self._ensemble.motion()
        self._frames.async_play(motion, self._ensemble.next_change())
        self._wake_at(motion.until)

    def _confirm(self, wishes: list[Wishes]) -> None:
        errors = self._driver.error_count
        if wishes != self._confirmed or errors != self._errors_seen:
            self._confirmed, self._errors_seen = wishes, errors
            for listener in self._listeners:
                listener()

    def _fail(self, error: BaseException) -> None:
        if not isinstance(error, HardwareError):
            LOGGER.error("Unexpected error in the driver", exc_info=error)
            error = HardwareError(
                Fault.IO_ERROR, self._driver.where, reason=repr(error)
            )
        self._frames.async_stop()
        if self._job:
            self._job.cancel()
        for player, wishes in zip(self._ensemble.players, self._confirmed, strict=True):
            player.restore(replace(wishes, alerts=player.wishes.alerts))
        self._coordinator.async_report(self._entry, error)
        for batch in filter(None, (self._writing, self._waiting)):
            batch.finish(error)
        self._writing = self._waiting = None
        self._wake_at(self._loop.time() + RETRY_SECONDS)

    def _wake_at(self, when: float) -> None:
        if self._timer:
            self._timer.cancel()
            self._timer = None
        if when < math.inf and not self._halted:
            self._timer = self._loop.call_at(when, self._request, Restate.NOTHING)
