"""A clock that leaps ahead whenever the event loop and its workers are all idle."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import datetime
import math
import threading
import time
from typing import Any, NamedTuple
from unittest.mock import patch

from homeassistant.helpers import entity, script
from homeassistant.util import dt as dt_util

from custom_components.ncp_led.driver import worker

# A sleep shorter than this only advances the clock, without blocking its thread. That
# saves two thread switches for each byte that the driver sends.
_BRIEF = 0.001
# The real seconds that the event loop waits at a time while a worker thread is busy.
_POLL = 0.0002


def now() -> float:
    """Return the time, which is virtual while virtual_time is in force."""
    return time.monotonic()


async def mark() -> float:
    """Wait a moment and return the time, so that all earlier events lie before it."""
    await asyncio.sleep(0.01)
    return now()


class _Sleeper(NamedTuple):
    """A worker thread that waits until a virtual time."""

    until: float
    pool: ThreadPoolExecutor
    # Setting this event wakes the thread before its time.
    event: threading.Event


class _Lock:
    """Replaces the worker's Lock, whose timeout cannot be patched to virtual time.

    It is built on an Event, and supports only one waiting thread.
    """

    def __init__(self) -> None:
        self._free = threading.Event()
        self._free.set()

    def acquire(self, timeout: float | None = None) -> bool:
        if taken := self._free.wait(timeout):
            self._free.clear()
        return taken

    def release(self) -> None:
        assert not self._free.is_set(), "release unlocked lock"
        self._free.set()


class _Clock:
    """The virtual time, and the replacements for the functions that wait on it."""

    def __init__(self, loop: Any) -> None:
        self.now = time.monotonic()
        self._loop = loop
        self._select = loop._selector.select
        self._submit = ThreadPoolExecutor.submit
        self._lock = threading.Lock()
        self._jobs: Counter[ThreadPoolExecutor] = Counter()
        self._wait = threading.Event.wait
        self._sleepers: dict[threading.Event, _Sleeper] = {}
        self._thread = threading.local()

    def submit(
        self, pool: ThreadPoolExecutor, job: Callable[..., Any], *args: Any
    ) -> Future[Any]:
        """Submit a job to a thread pool, and count the pool as busy until it ends."""
        # The returned future is completed inside the job. So its callbacks have reached
        # the event loop before the pool counts as idle and the clock leaps.
        outer: Future[Any] = Future()

        def run() -> None:
            self._thread.pool = pool
            if outer.set_running_or_notify_cancel():
                try:
                    result = job(*args)
                except BaseException as error:  # noqa: BLE001
                    outer.set_exception(error)
                else:
                    outer.set_result(result)
            with self._lock:
                self._jobs -= Counter([pool])
            self._loop._write_to_self()

        with self._lock:
            self._submit(pool, run)
            self._jobs[pool] += 1
        return outer

    def sleep(self, seconds: float) -> None:
        if seconds >= _BRIEF and hasattr(self._thread, "pool"):
            self.wait(threading.Event(), seconds)
            return
        with self._lock:
            self.now += seconds

    def wait(self, event: threading.Event, timeout: float | None = None) -> bool:
        """Wait for an event. On a pool's thread, the timeout is in virtual time."""
        if timeout is None or not hasattr(self._thread, "pool"):
            return self._wait(event, timeout)
        alarm = threading.Event()
        with self._lock:
            sleeper = _Sleeper(self.now + timeout, self._thread.pool, event)
            self._sleepers[alarm] = sleeper
        self._loop._write_to_self()
        self._wait(alarm)
        return event.is_set()

    def select(self, timeout: float | None) -> Any:
        """Poll for the event loop's I/O. If all is idle, leap to the next timer."""
        self.wake(self.now)
        with self._lock:
            asleep = Counter(sleeper.pool for sleeper in self._sleepers.values())
            busy = any(
                asleep[pool] < min(jobs, pool._max_workers)
                for pool, jobs in self._jobs.items()
            )
        events = self._select(_POLL if busy and timeout != 0 else 0)
        if not (busy or events or timeout == 0):
            timers = [sleeper.until for sleeper in self._sleepers.values()]
            if self._loop._scheduled:
                timers.append(self._loop._scheduled[0].when())
            self.now = max(self.now, min(timers, default=self.now))
        self.wake(self.now)
        return events

    def wake(self, until: float) -> None:
        """Wake each sleeping thread that is due by `until`, or whose event is set."""
        with self._lock:
            for alarm, sleeper in list(self._sleepers.items()):
                if sleeper.until <= until or sleeper.event.is_set():
                    del self._sleepers[alarm]
                    alarm.set()


@contextmanager
def virtual_time() -> Iterator[None]:
    """Run the present event loop and its thread pools on a clock that skips waits."""
    loop: Any = asyncio.get_running_loop()
    clock = _Clock(loop)
    epoch = time.time() - clock.now

    def utcnow() -> datetime:
        return dt_util.utc_from_timestamp(time.time())

    def submit(pool: ThreadPoolExecutor, *job: Any) -> Future[Any]:
        return clock.submit(pool, *job)

    def wait(event: threading.Event, timeout: float | None = None) -> bool:
        return clock.wait(event, timeout)

    with ExitStack() as stack:
        stack.callback(clock.wake, math.inf)
        for target, name, stand_in in (
            (time, "monotonic", lambda: clock.now),
            (time, "time", lambda: epoch + clock.now),
            (time, "sleep", clock.sleep),
            (dt_util, "utcnow", utcnow),
            (entity, "timer", lambda: epoch + clock.now),
            (script, "utcnow", utcnow),
            (
                dt_util,
                "now",
                lambda time_zone=None: utcnow().astimezone(
                    time_zone or dt_util.get_default_time_zone()
                ),
            ),
            (loop, "time", lambda: clock.now),
            # At large times a float cannot hold the loop's resolution of a nanosecond,
            # and a due timer would never run. So make the resolution coarser.
            (loop, "_clock_resolution", 1e-7),
            (loop._selector, "select", clock.select),
            (ThreadPoolExecutor, "submit", submit),
            (threading.Event, "wait", wait),
            (worker, "Lock", _Lock),
        ):
            stack.enter_context(patch.object(target, name, stand_in))
        yield
