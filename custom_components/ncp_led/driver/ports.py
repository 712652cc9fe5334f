"""The interfaces through which a chip driver reaches I2C, GPIO and PWM.

`host` implements these ports on Linux, and `simulations` for simulated chips. A port
opens itself on first use and again after a failure, raises only HardwareError, and may
be closed twice. Only one thread at a time may use a port.
"""

from typing import Protocol


class Port(Protocol):
    """What all ports have in common."""

    @property
    def where(self) -> str:
        """The port in words for a message, such as "address 0x38 on /dev/i2c-1"."""

    def close(self) -> None:
        """Close any file descriptor that the port has open."""


class I2cPort(Port, Protocol):
    """One address on an I2C bus."""

    def probe(self) -> bool:
        """Test whether a device answers at the address, without sending data.

        Return True if one does, and raise HardwareError if none does. Return False if
        the adapter cannot make this test.
        """

    def send(self, byte: int) -> None:
        """Send one data byte as an I2C transfer of its own."""

    @property
    def takes_bursts(self) -> bool:
        """Whether the adapter supports `send_burst`. Valid once the port was used."""

    def send_burst(self, data: bytes) -> int:
        """Send a burst: one system call, in which each byte is a transfer of its own.

        Return how many were acknowledged. Sending stops at the first failure.
        HardwareError is raised only if the very first byte fails.
        """


class LinePort(Port, Protocol):
    """One GPIO output."""

    @property
    def claimed(self) -> bool:
        """Whether this port holds the GPIO line and is driving it."""

    def drive(self, *, high: bool) -> None:
        """Set the GPIO line high or low.

        If the port does not hold the line yet, it requests the line at that level, so
        there is no stray pulse.
        """


class PwmPort(Port, Protocol):
    """One PWM output."""

    def check(self) -> None:
        """Raise HardwareError if the channel is missing. Do not change its output."""

    def drive(self, period_ns: int, high_ns: int) -> None:
        """Set the output's period, and the time in each period that it is high.

        The port may skip values that it has already set. The first call after `check`
        skips no such value, so it repairs an output that another program has changed.
        """
