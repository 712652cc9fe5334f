"""The worker thread on which all I/O of one bus runs."""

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
    """A job that the worker runs again and again, and the time of its next run.

    The job is called with the present monotonic time, and returns the time of its next
    run, or infinity for never.
    """

    job: Callable[[float], float]
    due: float


class _Interrupt:
    """Wakes the worker thread while it waits for a repeating job to fall due.

    This is like a threading.Event that has one waiter and is set only once. During a
    fade, most of the CPU time goes on the waits between writes, and a bare lock waits
    more cheaply than an Event.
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
    """Runs one-off jobs in order on one thread, and timed repeating jobs between.

    The frames of a fade are written by a repeating job, so they go on while the event
    loop is blocked. Call the methods from the event loop only, except `shutdown`.
    """

    def __init__(self, name: str) -> None:
        """Start idle. The thread starts with the first job."""
        # The worker does not use Home Assistant's executor, so that a stuck bus cannot
        # tie up the threads that other integrations need.
        self._pool = ThreadPoolExecutor(1, thread_name_prefix=name)
        self._repeats: tuple[Repeat, ...] = ()
        self._interrupt = _Interrupt()

    def submit[T](self, job: Callable[[], T]) -> Future[T]:
        """Queue a job to run once on the worker thread."""
        future = self._pool.submit(job)
        self._requeue_repeats()
        return future

    def repeat(self, job: Callable[[float], float], due: float) -> Callable[[], None]:
        """Run a job at the time `due`, and again at each time that the job returns.

        Return a function that cancels the job. A run that has begun still finishes.
        """
        self._repeats += (repeat := Repeat(job, due),)
        self._requeue_repeats()

        def end() -> None:
            self._repeats = tuple(
                other for other in self._repeats if other is not repeat
            )
            if not self._repeats:
                self._interrupt.set()

        return end

    def shutdown(self) -> None:
        """Wait for the thread to end. This blocks, so keep it off the event loop."""
        self._interrupt.set()
        self._pool.shutdown()

    def _requeue_repeats(self) -> None:
        """Let queued one-off jobs run first, and resume the repeating jobs after."""
        self._interrupt.set()
        if self._repeats:
            self._interrupt = _Interrupt()
            self._pool.submit(self._run_repeats, self._interrupt)

    def _run_repeats(self, interrupt: _Interrupt) -> None:
        """Run each repeating job when due, until interrupted or all have ended."""
        while repeats := self._repeats:
            repeat = min(repeats, key=_DUE) if repeats[1:] else repeats[0]
            wait = repeat.due - time.monotonic()
            if wait == math.inf or (wait > 0 and interrupt.wait(timeout=wait)):
                return
            if repeat in self._repeats:
                repeat.due = repeat.job(max(repeat.due, time.monotonic()))
            # Give way to one-off jobs only after running a repeating job that is due.
            # Otherwise a stream of one-off jobs could starve the repeating jobs.
            if interrupt.is_set:
                return
