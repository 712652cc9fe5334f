"""The one thread of a bus."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
import math
from operator import attrgetter
import threading
import time


@dataclass(slots=True, eq=False)
class Repeat:
    """A job for a time. It is given the time, and returns when it is due again."""

    job: Callable[[float], float]
    due: float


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
        self._interrupt = threading.Event()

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
            self._interrupt = threading.Event()
            self._pool.submit(self._keep_time, self._interrupt)

    def _keep_time(self, interrupt: threading.Event) -> None:
        while repeats := self._repeats:
            repeat = min(repeats, key=attrgetter("due"))
            wait = repeat.due - time.monotonic()
            if wait == math.inf or (wait > 0 and interrupt.wait(wait)):
                return
            if repeat in self._repeats:
                repeat.due = repeat.job(max(repeat.due, time.monotonic()))
            # Checked last, so that a stream of jobs cannot starve the repeats.
            if interrupt.is_set():
                return
