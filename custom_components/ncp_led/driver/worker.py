"""The one thread of a bus."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
import math
from operator import attrgetter
from threading import Lock
import time

_DUE = attrgetter("due")


@dataclass(slots=True, eq=False)
class Repeat:
    """A job for a time. It is given the time, and returns when it is due again."""

    job: Callable[[float], float]
    due: float


class _Interrupt:
    """An event for one waiter, which is done with it once it is set.

    Waiting is most of a frame's CPU, and a lock does it for less than an Event.
    """

    def __init__(self) -> None:
        self.is_set = False
        self._lock = Lock()
        self._lock.acquire()
        self.wait = self._lock.acquire

    def set(self) -> None:
        if not self.is_set:
            self.is_set = True
            self._lock.release()


class Worker:
    """Runs jobs in order, and keeps time for repeats between them.

    Frames are repeats, so they need nothing from the event loop and go on while
    it is held up. The methods are for the event loop only.
    """

    def __init__(self, name: str) -> None:
        """Start idle. The thread starts with the first job."""
        # Its own thread, so that a stuck bus takes none from Home Assistant.
        self._pool = ThreadPoolExecutor(1, thread_name_prefix=name)
        self._repeats: tuple[Repeat, ...] = ()
        self._interrupt = _Interrupt()

    def submit[T](self, job: Callable[[], T]) -> Future[T]:
        """Queue a job."""
        future = self._pool.submit(job)
        self._take_turns()
        return future

    def repeat(self, job: Callable[[float], float], due: float) -> Callable[[], None]:
        """Start a repeat. Return a way to end it, after a run that is under way."""
        self._repeats += (repeat := Repeat(job, due),)
        self._take_turns()

        def end() -> None:
            self._repeats = tuple(each for each in self._repeats if each is not repeat)
            if not self._repeats:
                self._interrupt.set()

        return end

    def shutdown(self) -> None:
        """Wait for the thread to end. This blocks, unlike the rest."""
        self._interrupt.set()
        self._pool.shutdown()

    def _take_turns(self) -> None:
        """Go on with the repeats behind the jobs that are queued."""
        self._interrupt.set()
        if self._repeats:
            self._interrupt = _Interrupt()
            self._pool.submit(self._keep_time, self._interrupt)

    def _keep_time(self, interrupt: _Interrupt) -> None:
        while repeats := self._repeats:
            repeat = min(repeats, key=_DUE)
            wait = repeat.due - time.monotonic()
            if wait == math.inf or (wait > 0 and interrupt.wait(timeout=wait)):
                return
            if repeat in self._repeats:
                repeat.due = repeat.job(max(repeat.due, time.monotonic()))
            # Checked last, so that a stream of jobs cannot starve the repeats.
            if interrupt.is_set:
                return
