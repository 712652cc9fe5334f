"""What all simulated chips share: a record of what came in and what went out."""

from collections import deque
from collections.abc import Callable
import threading
import time
from typing import NamedTuple

_SAMPLES_KEPT = 2000
_INPUTS_KEPT = 1000


class Sample(NamedTuple):
    """The average current of each output in mA, from a monotonic time onwards."""

    time: float
    currents: tuple[float, ...]


class SimulatedChip:
    """One thread drives its pins, and any other may look at it."""

    def __init__(self, output_count: int, full_ma: float) -> None:
        """Power up dark. No output can pass the full current."""
        self.full_ma = full_ma
        # Called, on any thread, when the output changes or starts to move.
        self.on_change: Callable[[], object] = lambda: None
        self._lock = threading.RLock()
        dark = Sample(time.monotonic(), (0.0,) * output_count)
        self._samples = deque([dark], maxlen=_SAMPLES_KEPT)
        self._inputs: deque[str] = deque(maxlen=_INPUTS_KEPT)

    @property
    def moving(self) -> bool:
        """Whether the output will change with no further input."""
        return False

    @property
    def latest(self) -> Sample:
        """The present output."""
        with self._lock:
            self._catch_up()
            return self._samples[-1]

    def samples(self) -> list[Sample]:
        """Return the recent outputs, oldest first."""
        with self._lock:
            self._catch_up()
            return list(self._samples)

    def inputs(self) -> list[str]:
        """Return the recent inputs, oldest first."""
        with self._lock:
            return list(self._inputs)

    def _catch_up(self) -> None:
        """Do what the chip has done by itself since it was last looked at."""

    def _emit(self, when: float, *currents: float) -> None:
        if currents != self._samples[-1].currents:
            self._samples.append(Sample(when, currents))
            self.on_change()
