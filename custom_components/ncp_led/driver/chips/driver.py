"""The base class of all chip drivers, with retries and a record of what was sent."""

from abc import ABC, abstractmethod
from collections import Counter, deque
from collections.abc import Callable
from enum import Enum, IntEnum
import time

from ..errors import Fault, HardwareError
from ..ports import Port

_ATTEMPTS = 3
# How long a chip may be silent before that counts as a fault. A silence of a quarter of
# a second has to go unnoticed, and a command to a chip that is gone has to fail in 1 s.
PATIENCE_SECONDS = 0.5
_TRAFFIC_KEPT = 100


class Restate(IntEnum):
    """How much a write repeats of what the chip should already hold.

    The chips cannot be read, so repeating values is the only way to repair a chip that
    lost power unnoticed.
    """

    # Write only what has changed.
    NOTHING = 0
    # Unchanged values may be sent again, but only in a write that changes something.
    IF_CHEAP = 1
    # Write the whole state, even if nothing has changed.
    EVERYTHING = 2


class Pace(Enum):
    """Whether a write's bytes go out in one system call or one by one, and why."""

    AT_ONCE = "one system call", "the adapter and the chip both take it"
    SINGLE_BYTES = "byte by byte", "the adapter takes only one at a time"
    CHIP_NEEDS_PAUSE = "byte by byte", "the chip kept losing frames without a pause"

    def __init__(self, how: str, why: str) -> None:
        """Take two texts for diagnostics and logs: how bytes are sent, and why."""
        self.how = how
        self.why = why


class ChipDriver[OutputT](ABC):
    """Makes one chip show an output: register values, a level or a pulse width.

    The methods block, and only one thread at a time may call them. Any thread may read
    the attributes.
    """

    def __init__(self, dark: OutputT, *ports: Port) -> None:
        """Take `dark`, the value that turns the LED off, and the ports to the chip.

        The first port's `where` names the chip in messages.
        """
        self._dark = dark
        self._ports = ports
        # The last value that `show` wrote, or None if the chip's state is not known.
        self.written: OutputT | None = None
        # The latest values sent, each with its wall-clock time, for diagnostics.
        self.traffic: deque[tuple[float, int]] = deque(maxlen=_TRAFFIC_KEPT)
        self.errors: Counter[Fault] = Counter(dict.fromkeys(Fault, 0))
        self.error_count = 0
        # When the first of an unbroken run of failed operations began. None if the last
        # operation succeeded.
        self._failing_since: float | None = None

    @property
    def where(self) -> str:
        """Where the chip is wired, in words for an error message or the log."""
        return self._ports[0].where

    @property
    def pace(self) -> Pace | None:
        """Whether the bytes of one write go out in one system call or one by one.

        None for a chip that can be written in only one way.
        """
        return None

    @property
    def ports_in_use(self) -> list[bool]:
        """For each port: whether it holds its GPIO line, or else has been working."""
        works = self.written is not None
        return [getattr(port, "claimed", works) for port in self._ports]

    def assume(self, output: OutputT) -> None:  # noqa: B027
        """Tell the driver what the chip was left showing before a restart.

        This is only a hint, since the chip may have lost power since then.
        """

    def show(self, output: OutputT, restate: Restate) -> None:
        """Make the chip show `output`.

        Raise HardwareError if three attempts fail.
        """
        self._retry(self._write, output, restate)
        self.written = output

    def halt(self) -> None:  # noqa: B027
        """Stop any fade that the chip is running by itself, at its present level."""

    def switch_off(self) -> None:
        """Turn the LED off, even if the chip is believed to be off already."""
        self.show(self._dark, Restate.EVERYTHING)

    def close(self) -> None:
        """Close the chip's ports, without turning the LED off."""
        for port in self._ports:
            port.close()

    @abstractmethod
    def _write(self, output: OutputT, restate: Restate) -> None:
        """Try once to send `output` to the chip."""

    def _must_write(self, output: OutputT, restate: Restate) -> bool:
        return restate is Restate.EVERYTHING or output != self.written

    def _record(self, value: int) -> None:
        """Add a value that was just sent to `traffic`, the log for diagnostics."""
        self.traffic.append((time.time(), value))

    def _count(self, error: HardwareError) -> None:
        """Add an error to the counts, unless the chip is already known to be down."""
        # A chip that is down is retried every few seconds. Counting those failures
        # would hide how often the bus loses a transfer.
        if self._failing_since is None:
            self.errors[error.fault] += 1
            self.error_count += 1

    def _retry[*Ts](self, action: Callable[[*Ts], None], *arguments: *Ts) -> None:
        """Run an action until it succeeds. Raise the error of the last attempt."""
        began = time.monotonic() if self._failing_since is None else self._failing_since
        attempts_left = _ATTEMPTS
        while True:
            try:
                action(*arguments)
            except HardwareError as error:
                self._count(error)
                self.written = None
                attempts_left -= 1
                if not attempts_left:
                    self._failing_since = began
                    error.may_pass = time.monotonic() - began < PATIENCE_SECONDS
                    raise
            else:
                self._failing_since = None
                return
