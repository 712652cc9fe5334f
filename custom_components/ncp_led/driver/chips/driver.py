"""What the drivers of all chips share: retries and a record of the traffic."""

from abc import ABC, abstractmethod
from collections import Counter, deque
from collections.abc import Callable
from enum import IntEnum
import time

from ..errors import Fault, HardwareError
from ..ports import Port
from .pace import Pace

_ATTEMPTS = 3
_TRAFFIC_KEPT = 100


class Restate(IntEnum):
    """How much of what the chip should already hold is written again."""

    NOTHING = 0
    # Where that costs a command no more than its four bytes.
    IF_CHEAP = 1
    EVERYTHING = 2


class ChipDriver[CueT](ABC):
    """Puts cues on one chip.

    Methods block, and one thread at a time may call them. Any thread may read
    the attributes.
    """

    def __init__(self, dark: CueT, *ports: Port) -> None:
        """Take over the ports, of which the first names the chip."""
        self._dark = dark
        self._ports = ports
        self.written: CueT | None = None
        self.traffic: deque[tuple[float, int]] = deque(maxlen=_TRAFFIC_KEPT)
        self.errors: Counter[Fault] = Counter(dict.fromkeys(Fault, 0))
        self.error_count = 0
        self._failing = False

    @property
    def where(self) -> str:
        """Name the chip's wiring for a message."""
        return self._ports[0].where

    @property
    def pace(self) -> Pace | None:
        """How a change is sent, if there is more than one way."""
        return None

    def check(self) -> None:
        """Make sure that the chip can be reached, without changing its light."""
        self._retry(self._check)

    def assume(self, cue: CueT) -> None:  # noqa: B027
        """Learn what an earlier run left on the chip, unless it lost power since."""

    def show(self, cue: CueT, restate: Restate) -> None:
        """Write a cue. A lost frame is retried."""
        self._retry(lambda: self._write(cue, restate))
        self.written = cue

    def halt(self) -> None:  # noqa: B027
        """Stop whatever the chip is playing by itself, where it is."""

    def switch_off(self) -> None:
        """Leave the chip dark, whatever it holds."""
        self.show(self._dark, Restate.EVERYTHING)

    def close(self) -> None:
        """Let go of the host. The chip keeps its light."""
        for port in self._ports:
            port.close()

    @abstractmethod
    def _check(self) -> None:
        """Try once to reach the chip."""

    @abstractmethod
    def _write(self, cue: CueT, restate: Restate) -> None:
        """Try once to write a cue."""

    def _must_write(self, cue: CueT, restate: Restate) -> bool:
        return restate is Restate.EVERYTHING or cue != self.written

    def _record(self, *values: int) -> None:
        now = time.time()
        for value in values:
            self.traffic.append((now, value))

    def _count(self, error: HardwareError) -> None:
        # Calling a chip that is known to be gone says nothing new about the bus.
        if not self._failing:
            self.errors[error.fault] += 1
            self.error_count += 1

    def _retry(self, action: Callable[[], None]) -> None:
        for attempts_left in reversed(range(_ATTEMPTS)):
            try:
                action()
            except HardwareError as error:
                self._count(error)
                self.written = None
                if not attempts_left:
                    self._failing = True
                    raise
            else:
                self._failing = False
                return
