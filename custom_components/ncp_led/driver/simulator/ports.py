"""Ports that lead to a simulated chip."""

from collections.abc import Callable


class _SimulatedPort:
    where = "the simulator"

    def check(self) -> None:
        """Succeed: a simulated pin is always there."""

    def close(self) -> None:
        """Do nothing: no descriptor is open."""


class SimulatedI2c(_SimulatedPort):
    """An I2cPort."""

    def __init__(self, receive: Callable[[int], None]) -> None:
        """Lead to a chip's byte decoder."""
        self._receive = receive

    def probe(self) -> bool:
        """Answer."""
        return True

    def send(self, byte: int) -> None:
        """Pass on a byte."""
        self._receive(byte)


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
