"""The base class of simulated chips, which records their inputs and outputs."""

from collections import deque
from collections.abc import Callable, Sequence
import math
import threading
import time
from typing import NamedTuple

_SAMPLES_KEPT = 2000
_INPUTS_KEPT = 1000
# An output that lasts less than this many seconds is a state between the bytes of one
# change. No eye would see it.
_SHORTEST_SEEN = 0.004


class Sample(NamedTuple):
    """The average current of each output in mA, from a monotonic time onwards."""

    time: float
    currents: tuple[float, ...]


def seen_since(start: float, samples: Sequence[Sample]) -> list[Sample]:
    """Return the samples that an eye would see from `start` on. The last always is."""
    ends = [*(sample.time for sample in samples[1:]), math.inf]
    return [
        sample
        for sample, until in zip(samples, ends, strict=True)
        if until > start and until - sample.time >= _SHORTEST_SEEN
    ]


class SimulatedChip:
    """A simulated chip's recent inputs and output currents.

    One thread drives the chip's pins, and any thread may read these records.
    """

    def __init__(self, output_count: int, full_ma: float) -> None:
        """Start with all outputs off. `full_ma` is the most that one output gives."""
        self.full_ma = full_ma
        # Called, on any thread, when the output changes or the chip starts to fade by
        # itself.
        self.on_change: Callable[[], object] = lambda: None
        self._lock = threading.RLock()
        dark = Sample(time.monotonic(), (0.0,) * output_count)
        self._samples = deque([dark], maxlen=_SAMPLES_KEPT)
        self._inputs: deque[str] = deque(maxlen=_INPUTS_KEPT)

    @property
    def moving(self) -> bool:
        """Whether the chip is fading by itself, so its output changes with no input."""
        return False

    @property
    def latest(self) -> Sample:
        """The present output currents, and the time at which they began."""
        with self._lock:
            self._catch_up()
            return self._samples[-1]

    def samples(self) -> list[Sample]:
        """Return the recent outputs, oldest first."""
        with self._lock:
            self._catch_up()
            return list(self._samples)

    def inputs(self) -> list[str]:
        """Return the recent bytes or pin changes as text, oldest first."""
        with self._lock:
            return list(self._inputs)

    def _catch_up(self) -> None:
        """Record the output changes of the chip's built-in fade since the last call.

        A simulated chip has no timer, so a fade is worked out when its output is read.
        """

    def _emit(self, when: float, *currents: float) -> None:
        """Record new output currents and call `on_change`, unless they are the same."""
        if currents != self._samples[-1].currents:
            self._samples.append(Sample(when, currents))
            self.on_change()
