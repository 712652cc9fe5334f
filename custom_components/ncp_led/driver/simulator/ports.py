"""Ports that lead to a simulated chip."""

from collections.abc import Callable

from ..errors import Fault, HardwareError
from ..phrase import Phrase


class _SimulatedPort:
    where: str = Phrase("the simulator", "where_simulator")

    def check(self) -> None:
        """Do nothing, since a simulated pin cannot be missing or in use."""

    def close(self) -> None:
        """Do nothing, since a simulated port opens no file."""


class SimulatedI2c(_SimulatedPort):
    """The I2C port of a simulated chip. It implements BurstPort."""

    takes_bursts = True

    def __init__(
        self, receive: Callable[[int], None], answers: Callable[[], bool] = lambda: True
    ) -> None:
        """Take two functions of the chip: one receives a byte, one says if it answers.

        Kept for compatibility: `answers` is optional. Without it, the chip always
        answers.
        """
        self._receive = receive
        self._answers = answers

    def probe(self) -> bool:
        """Return True if the chip answers, and raise HardwareError if it does not."""
        if not self._answers():
            raise HardwareError(Fault.NO_ANSWER, self.where)
        return True

    def send(self, byte: int) -> None:
        """Give the chip one byte, or raise HardwareError if it does not answer."""
        self.probe()
        self._receive(byte)

    def send_burst(self, data: bytes) -> int:
        """Give the chip several bytes, and return how many it took.

        As on Linux, only a failure of the first byte raises an error.
        """
        for sent, byte in enumerate(data):
            if sent and not self._answers():
                return sent
            self.send(byte)
        return len(data)


class SimulatedLine(_SimulatedPort):
    """A GPIO line that leads to a simulated chip's pin. It implements LinePort."""

    claimed = True

    def __init__(self, pin: Callable[[bool], None]) -> None:
        """Take the function that sets the level of the chip's pin."""
        self._pin = pin

    def drive(self, *, high: bool) -> None:
        """Set the level of the simulated chip's pin."""
        self._pin(high)


class SimulatedPwm(_SimulatedPort):
    """A PWM output that leads to a simulated chip's pin. It implements PwmPort."""

    def __init__(self, pin: Callable[[int, int], None]) -> None:
        """Take the function that gives the chip a period and a high time, in ns."""
        self._pin = pin

    def drive(self, period_ns: int, high_ns: int) -> None:
        """Apply a PWM signal to the simulated chip's pin."""
        self._pin(period_ns, high_ns)
