"""Ports that lead to a simulated chip."""

from collections.abc import Callable

from ..errors import Fault, HardwareError


class _SimulatedPort:
    where = "the simulator"

    def check(self) -> None:
        """Succeed: a simulated pin is always there."""

    def close(self) -> None:
        """Do nothing: no descriptor is open."""


class SimulatedI2c(_SimulatedPort):
    """A BurstPort."""

    takes_bursts = True

    def __init__(
        self, receive: Callable[[int], None], answers: Callable[[], bool] = lambda: True
    ) -> None:
        """Lead to a chip's byte decoder, which gets a frame only while it answers."""
        self._receive = receive
        self._answers = answers

    def probe(self) -> bool:
        """Call the chip."""
        if not self._answers():
            raise HardwareError(Fault.NO_ANSWER, self.where)
        return True

    def send(self, byte: int) -> None:
        """Pass on a byte."""
        self.probe()
        self._receive(byte)

    def send_burst(self, data: bytes) -> int:
        """Pass on bytes. As on Linux, a failure after the first shortens the count."""
        for sent, byte in enumerate(data):
            if sent and not self._answers():
                return sent
            self.send(byte)
        return len(data)


class SimulatedLine(_SimulatedPort):
    """A LinePort."""

    claimed = True

    def __init__(self, pin: Callable[[bool], None]) -> None:
        """Lead to a chip's pin."""
        self._pin = pin

    def drive(self, *, high: bool) -> None:
        """Pass on a level."""
        self._pin(high)


class SimulatedPwm(_SimulatedPort):
    """A PwmPort."""

    def __init__(self, pin: Callable[[int, int], None]) -> None:
        """Lead to a chip's pin."""
        self._pin = pin

    def drive(self, period_ns: int, high_ns: int) -> None:
        """Pass on a waveform."""
        self._pin(period_ns, high_ns)
