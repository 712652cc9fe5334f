"""Keep one chip showing what its lights should show.

This joins the event loop, where commands arrive, to the bus's worker thread, where the
chip is written.
"""

import asyncio
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
import math

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.exceptions import HomeAssistantError

from ..const import DOMAIN, LOGGER
from ..coordinator import SILENCE_PAUSE_SECONDS, BusDeadline
from ..driver.chips.driver import Restate
from ..driver.errors import Fault, HardwareError
from ..driver.render.lights import ChipLights
from ..driver.render.wanted import Wanted
from ..errors import translated
from .frames import FramePlayer
from .link import Link

RETRY_SECONDS = 2


@dataclass(slots=True)
class _Batch:
    """The requests that will all be served by the same write to a chip."""

    # A timer that makes these requests fail if the bus stays stuck for too long.
    deadline: BusDeadline
    # Whether the write also sends values that the chip should already hold. Of the
    # requests' `Restate` levels, the highest applies.
    restate: Restate = Restate.NOTHING
    waiters: list[asyncio.Future[None]] = field(default_factory=list)
    # What each light was to show when the write began.
    wanted: list[Wanted] = field(default_factory=list)

    def absorb(self, newer: _Batch) -> None:
        """Take over the requests of a newer batch, which then shares this deadline."""
        newer.deadline.cancel()
        self.restate = max(self.restate, newer.restate)
        self.waiters += newer.waiters

    def finish(self, error: HardwareError | None) -> None:
        """Wake every caller that waits for this write, with the error if it failed."""
        self.deadline.cancel()
        for waiter in self.waiters:
            if waiter.cancelled():
                continue
            if error:
                waiter.set_exception(translated(error))
            else:
                waiter.set_result(None)


class ChipWriter[OutputT]:
    """Writes the state of a chip's lights to the chip, one write at a time.

    Commands change each light's state, fade and alerts (temporary signals, such as a
    flash), which `lights` holds. The writer reads these only when the chip is free,
    so of several quick commands only the newest is written.

    A light's state is confirmed once it has reached the chip. A write that meets a
    brief silence is repeated. After a write has failed for good, each light goes back
    to its last confirmed state, but its alerts carry on. Use this class from the event
    loop only.
    """

    def __init__(
        self, entry: ConfigEntry, link: Link[OutputT], lights: ChipLights[OutputT]
    ) -> None:
        """Set up the writer. Nothing is written until `async_start` is called."""
        self._entry = entry
        self._driver = link.driver
        self._coordinator = link.coordinator
        self._loop = link.coordinator.hass.loop
        self._lights = lights
        self._frames = FramePlayer(link.coordinator, link.driver, self._frame_trouble)
        self._listeners: list[CALLBACK_TYPE] = []
        self._confirmed = self._wanted()
        self._errors_seen = 0
        # `_waiting` collects the requests for the next write to the chip. `_writing`
        # holds the requests that the write under way serves.
        self._waiting: _Batch | None = None
        self._writing: _Batch | None = None
        self._job: Future[None] | None = None
        self._timer: asyncio.TimerHandle | None = None
        self._leave_bus: CALLBACK_TYPE | None = None
        self._halted = self._stopped = False
        # Whether `async_stop` succeeded in writing the lights' final state, with no
        # fade or effect left running.
        self.landed = False

    @property
    def started(self) -> bool:
        """Whether the writer has been started."""
        return self._leave_bus is not None

    @property
    def available(self) -> bool:
        """Whether the last write to the chip succeeded."""
        return self._entry.entry_id not in self._coordinator.faults

    @property
    def confirmed(self) -> list[Wanted]:
        """Each light's state, fade and alerts, as last written with success."""
        return self._confirmed

    @callback
    def async_add_listener(self, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Add a listener, and return a function that removes it.

        The listener is called when a command or a new alert has reached the chip, or
        the driver's error count has changed. It is not called for the frames of a fade.
        """
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    async def async_start(self) -> None:
        """Write the chip's whole state, and have the coordinator repeat that regularly.

        If the first write fails, no error is raised. It is retried in the background.
        """
        self._confirmed = self._wanted()
        self._leave_bus = self._coordinator.async_add_chip(
            self._entry.entry_id, partial(self._request, Restate.EVERYTHING)
        )
        with suppress(HomeAssistantError):
            await self._wait_for(Restate.EVERYTHING)

    async def async_write(self, restate: Restate = Restate.IF_CHEAP) -> None:
        """Write what the lights should show now, and wait until the chip has it.

        Raise HomeAssistantError if the write fails, or if `async_halt` or `async_stop`
        has been called.
        """
        if self._halted:
            raise HomeAssistantError(
                translation_domain=DOMAIN, translation_key="stopped"
            )
        await self._wait_for(restate)

    @callback
    def async_write_soon(self) -> None:
        """Schedule a write for the event loop's next turn, without waiting for it.

        All changes that the calling callback makes then go out in one write.
        """
        if not self._halted:
            self._enqueue(Restate.IF_CHEAP)
            self._loop.call_soon(self._dispatch)

    async def async_flush(self) -> None:
        """Wait for a write that is queued or under way, unless the chip is unavailable.

        A failure of that write is not raised.
        """
        if (batch := self._waiting or self._writing) and self.available:
            batch.waiters.append(waiter := self._loop.create_future())
            self._dispatch()
            with suppress(HomeAssistantError):
                await waiter

    async def async_halt(self) -> None:
        """Stop writing to the chip, and leave the LED as it is. Safe to call twice.

        Commands that are still queued count as done, but are not written. The lights
        store their new state, so it shows once the config entry is reloaded.
        """
        if self._halted or self._leave_bus is None:
            return
        self._halted = True
        self._wake_at(math.inf)
        with suppress(HomeAssistantError):
            await self._wait_for(Restate.NOTHING)
        self._leave_bus()

    async def async_stop(self) -> None:
        """Stop normal writing, then write one last state for the LED to keep.

        A short fade jumps to its target, and a long fade is held at its present
        brightness. Calling this twice is safe.
        """
        await self.async_halt()
        if self._stopped or not self.started:
            return
        self._stopped = True
        output = self._lights.freeze(self._loop.time())
        land = partial(self._driver.show, output, Restate.NOTHING)
        with suppress(HardwareError):
            await self._coordinator.async_persist(land, self._driver.where)
            self._confirmed, self.landed = self._wanted(), True

    def _wanted(self) -> list[Wanted]:
        return [player.wanted for player in self._lights.players]

    def _wait_for(self, restate: Restate) -> asyncio.Future[None]:
        """Request a write, and return a future for its outcome."""
        waiter: asyncio.Future[None] = self._loop.create_future()
        self._enqueue(restate).waiters.append(waiter)
        self._dispatch()
        return waiter

    @callback
    def _request(self, restate: Restate) -> None:
        """Request a write without waiting for it. Do nothing after `async_halt`."""
        if not self._halted:
            self._enqueue(restate)
            self._dispatch()

    def _enqueue(self, restate: Restate) -> _Batch:
        """Queue a write request, and return the `_Batch` of all queued requests."""
        if self._waiting is None:
            self._waiting = _Batch(BusDeadline(self._loop, self._time_out))
        self._waiting.restate = max(self._waiting.restate, restate)
        return self._waiting

    def _dispatch(self) -> None:
        """Start one write for all queued requests, unless a write is under way.

        If the chip already shows what is wanted, the requests succeed with no write.
        """
        if self._job or self._waiting is None or not self.started:
            return
        batch, self._waiting = self._waiting, None
        was_moving = self._frames.async_stop()
        output = self._lights.output(self._loop.time())
        batch.wanted = self._wanted()
        restate = batch.restate if self.available else Restate.EVERYTHING
        up_to_date = not was_moving and output == self._driver.written
        if up_to_date and restate is not Restate.EVERYTHING and not self._halted:
            self._succeed(batch)
            return
        self._writing = batch
        driver = self._driver
        if self._halted:
            self._job = self._coordinator.submit(driver.halt)
        else:
            self._job = self._coordinator.submit(partial(driver.show, output, restate))
        self._job.add_done_callback(self._job_done_in_thread)

    def _job_done_in_thread(self, job: Future[None]) -> None:
        """Pass a finished write from the worker thread to the event loop."""
        # A write on a stuck bus may end after Home Assistant has closed its loop.
        if not self._loop.is_closed():
            self._loop.call_soon_threadsafe(self._job_done, job)

    @callback
    def _job_done(self, job: Future[None]) -> None:
        """Give a finished write's outcome to its callers, and start any next write."""
        self._job = None
        # `_writing` is None if the write timed out: its callers already have an error.
        if batch := self._writing:
            if error := job.exception():
                self._retry_or_fail(error)
                return
            self._writing = None
            self._succeed(batch)
        self._dispatch()

    @callback
    def _frame_trouble(self, error: Exception | None) -> None:
        """Handle a write error during a fade or an effect.

        `error` is None if the write failed at first but succeeded on a retry.
        """
        if error:
            self._retry_or_fail(error)
        else:
            # No state has changed, but the listeners must see the new error count.
            self._notify()

    @callback
    def _time_out(self) -> None:
        """Fail the pending writes, because the bus has been stuck for too long."""
        self._fail(HardwareError(Fault.BUS_STUCK, self._driver.where))

    def _succeed(self, batch: _Batch) -> None:
        """Record that a write succeeded, and start any fade or effect that follows."""
        now = self._loop.time()
        for player in self._lights.players:
            player.written(now)
        batch.finish(None)
        if self._waiting or self._halted:
            self._wake_at(math.inf)
        else:
            motion = self._lights.motion()
            self._frames.async_play(motion, self._lights.next_change())
            self._wake_at(motion.until)
        changed, self._confirmed = batch.wanted != self._confirmed, batch.wanted
        # Entities write their states from here on. That can run an automation at once,
        # whose command then replaces the animation that was started above.
        # Once `async_halt` is called, a request can succeed without sending a byte. So
        # its success does not show that the chip is available.
        if not self._halted:
            self._coordinator.async_report(self._entry, None)
        # A command can undo another that never reached the chip. That changes nothing
        # here, but an entity may have written the state of the undone command.
        if changed or batch.waiters or self._errors_seen != self._driver.error_count:
            self._notify()

    def _notify(self) -> None:
        """Tell the listeners of a new confirmed state or a new error count."""
        self._errors_seen = self._driver.error_count
        for listener in list(self._listeners):
            listener()

    def _retry_or_fail(self, error: BaseException) -> None:
        """Write again shortly if the chip has only just gone silent, or else give up.

        The pause is a timer on the event loop, so other chips can use the bus in it.
        """
        if not (isinstance(error, HardwareError) and error.may_pass):
            self._fail(error)
            return
        self._frames.async_stop()
        newer = self._enqueue(Restate.NOTHING)
        if failed := self._writing:
            failed.absorb(newer)
            self._writing, self._waiting = None, failed
        self._wake_at(math.inf)
        self._timer = self._loop.call_later(SILENCE_PAUSE_SECONDS, self._dispatch)

    def _fail(self, error: BaseException) -> None:
        """Handle a failed write: give waiting callers the error, and retry later.

        Each light goes back to the last state that reached the chip.
        """
        if not isinstance(error, HardwareError):
            LOGGER.error("Unexpected error in the driver", exc_info=error)
            error = HardwareError(
                Fault.IO_ERROR, self._driver.where, reason=repr(error)
            )
        self._frames.async_stop()
        if self._job:
            self._job.cancel()
        for player, wanted in zip(self._lights.players, self._confirmed, strict=True):
            newest = player.wanted
            player.restore(wanted)
            player.show_alerts(newest.alerts, newest.alert_brightness)
        for batch in filter(None, (self._writing, self._waiting)):
            batch.finish(error)
        self._writing = self._waiting = None
        self._wake_at(self._loop.time() + RETRY_SECONDS)
        self._coordinator.async_report(self._entry, error)

    def _wake_at(self, when: float) -> None:
        """Schedule a write at a time on the event loop's clock. Infinity cancels."""
        if self._timer:
            self._timer.cancel()
            self._timer = None
        if when < math.inf and not self._halted:
            self._timer = self._loop.call_at(when, self._request, Restate.NOTHING)
