"""Write to one address on an I2C bus, through smbus2."""

from contextlib import suppress
import errno
import fcntl
import os
from typing import cast

from smbus2 import I2cFunc, SMBus
from smbus2.smbus2 import I2C_SLAVE

from ..errors import Fault, HardwareError
from ..phrase import Phrase
from .identity import DeviceId
from .known import Known
from .survey import Survey

# The errno values by which different I2C adapters report that no chip answered.
_NO_ACKNOWLEDGE = (errno.EREMOTEIO, errno.ENXIO, errno.EIO, errno.ENODEV)


class HostI2c:
    """One address on a /dev/i2c-N. Implements the `I2cPort` protocol."""

    def __init__(self, bus: DeviceId, address: int) -> None:
        """Remember the address. Nothing is opened yet."""
        self._bus_id = bus
        self._path = bus.path
        self._address = address
        self._bus: SMBus | None = None
        self._adapter = Known()
        self.takes_bursts = False
        self._refuses_writes = False

    @property
    def where(self) -> str:
        """The address and its bus, in words for an error message."""
        return Phrase(
            "address {address} on {path}",
            "where_address",
            address=f"{self._address:#x}",
            path=self._path,
        )

    def probe(self) -> bool:
        """Test for a chip with an SMBus quick write, which carries no data.

        Return True if the chip answers, and False if the adapter has no quick write
        that can be trusted. Raise HardwareError if nothing answers.
        """
        bus = self._bus or self._open()
        if not (self._adapter.quick_write_is_sound and bus.funcs & I2cFunc.SMBUS_QUICK):
            return False
        try:
            bus.write_quick(self._address)
        except OSError as error:
            if error.errno == errno.EOPNOTSUPP:
                return False
            raise self._failed(error) from error
        return True

    def send(self, byte: int) -> None:
        """Send one data byte, with the SMBus "send byte" command."""
        bus = self._bus or self._open()
        try:
            bus.write_byte(self._address, byte)
        except OSError as error:
            raise self._failed(error) from error

    def send_burst(self, data: bytes) -> int:
        """Send bytes in one system call, and return how many were sent.

        Each byte needs a transfer of its own, with its own START and STOP. The I2C_RDWR
        ioctl would join them, but writev does one write for each buffer. Linux does not
        document that, so `scripts/test --kernel` checks it.
        """
        bus = self._bus or self._open()
        try:
            sent = os.writev(_descriptor(bus), [bytes([byte]) for byte in data])
        except OSError as error:
            self._refuses_writes |= error.errno == errno.EOPNOTSUPP
            raise self._failed(error) from error
        if sent < len(data):
            self.close()
        return sent

    def close(self) -> None:
        """Close the bus."""
        bus, self._bus = self._bus, None
        if bus:
            with suppress(OSError):
                bus.close()

    def _open(self) -> SMBus:
        """Find the bus under its present number, open it and select the address."""
        self._path = self._bus_id.locate(self.where)
        self._adapter = Survey(self._bus_id.kind).facts(self._path)
        # SMBus(path) leaks its descriptor if it fails after opening the file. So the
        # object is created first and opened afterwards, and can always be closed.
        self._bus = bus = SMBus()
        try:
            bus.open(self._path)
            fcntl.ioctl(_descriptor(bus), I2C_SLAVE, self._address)
        except OSError as error:
            self.close()
            kernel_owns_address = error.errno == errno.EBUSY
            fault = Fault.ADDRESS_OWNED if kernel_owns_address else Fault.IO_ERROR
            raise HardwareError.from_os_error(error, self.where, fault) from error
        self.takes_bursts = bool(bus.funcs & I2cFunc.I2C) and not self._refuses_writes
        return bus

    def _failed(self, error: OSError) -> HardwareError:
        """Close the bus after a failed transfer, and return the error to raise."""
        if error.errno in self._adapter.faults:
            fault = self._adapter.faults[error.errno]
        elif error.errno == errno.ETIMEDOUT:
            fault = Fault.BUS_STUCK
        elif error.errno in _NO_ACKNOWLEDGE:
            fault = Fault.NO_ANSWER
        else:
            fault = Fault.IO_ERROR
        # The adapter may have been replugged, so look for it afresh next time.
        self.close()
        return HardwareError.from_os_error(error, self.where, fault)


def _descriptor(bus: SMBus) -> int:
    """Return the file descriptor of a bus that is known to be open."""
    return cast("int", bus.fd)
