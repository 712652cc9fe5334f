"""What a chip driver needs from the host, or from the simulator in its place.

A port opens itself on first use and again after a failure, raises only
HardwareError, and may be closed twice. One thread at a time may use it.
"""

from typing import Protocol, runtime_checkable


class Port(Protocol):
    """What all ports have in common."""

    @property
    def where(self) -> str:
        """Name the port for a message."""

    def close(self) -> None:
        """Let go of whatever is open."""


class I2cPort(Port, Protocol):
    """One address on an I2C bus."""

    def probe(self) -> bool:
        """Call the address with no data byte. Return False if the adapter cannot."""

    def send(self, byte: int) -> None:
        """Send a frame of one data byte."""


@runtime_checkable
class BurstPort(I2cPort, Protocol):
    """An I2cPort that may take several frames in one system call."""

    @property
    def takes_bursts(self) -> bool:
        """Whether the adapter does, which is known once the port has been used."""

    def send_burst(self, data: bytes) -> int:
        """Send a frame for each byte, up to the first failure. Return how many went.

        Only a failure of the first is raised.
        """


class LinePort(Port, Protocol):
    """One GPIO output."""

    @property
    def claimed(self) -> bool:
        """Whether the line is being driven."""

    def check(self) -> None:
        """Make sure that the line is there and free, without driving it."""

    def drive(self, *, high: bool) -> None:
        """Set the level. An unclaimed line is claimed at that very level."""


class PwmPort(Port, Protocol):
    """One PWM output."""

    def check(self) -> None:
        """Make sure that the channel is there, without changing its output."""

    def drive(self, period_ns: int, high_ns: int) -> None:
        """Bring the output to this waveform: from any state, after a check."""
