"""An I2C address, through smbus2."""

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

# Adapters disagree on how to report a missing acknowledge.
_NO_ACKNOWLEDGE = (errno.EREMOTEIO, errno.ENXIO, errno.EIO, errno.ENODEV)


class HostI2c:
    """A BurstPort on /dev/i2c-N."""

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
        """Name the address and its bus."""
        return Phrase(
            "address {address} on {path}",
            "where_address",
            address=f"{self._address:#x}",
            path=self._path,
        )

    def probe(self) -> bool:
        """Call the address by quick write, if the adapter has a sound one."""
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
        """Send one byte by SMBus send byte."""
        bus = self._bus or self._open()
        try:
            bus.write_byte(self._address, byte)
        except OSError as error:
            raise self._failed(error) from error

    def send_burst(self, data: bytes) -> int:
        """Send each byte as a transfer of its own, with its own START and STOP.

        Linux serves writev on this device with one write for each buffer. It does
        not document that, so the kernel test holds it. I2C_RDWR would join them.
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
        self._path = self._bus_id.locate(self.where)
        self._adapter = Survey(self._bus_id.kind).facts(self._path)
        # Opened in two steps, because smbus2 leaks the descriptor if the second fails.
        self._bus = bus = SMBus()
        try:
            bus.open(self._path)
            fcntl.ioctl(_descriptor(bus), I2C_SLAVE, self._address)
        except OSError as error:
            self.close()
            fault = (
                Fault.ADDRESS_OWNED if error.errno == errno.EBUSY else Fault.IO_ERROR
            )
            raise HardwareError.from_os_error(error, self.where, fault) from error
        self.takes_bursts = bool(bus.funcs & I2cFunc.I2C) and not self._refuses_writes
        return bus

    def _failed(self, error: OSError) -> HardwareError:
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
    return cast("int", bus.fd)
