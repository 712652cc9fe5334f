"""Find a saved bus, GPIO chip or PWM controller after its number has changed."""

from dataclasses import dataclass, replace
import os
from pathlib import Path
from typing import Self

from ..errors import Fault, HardwareError
from .devices import Device, DeviceKind, lasting, list_devices
from .gpio_info import read_chip
from .known import Role, known

_MISSING = {
    DeviceKind.I2C: Fault.NO_I2C_BUS,
    DeviceKind.GPIO: Fault.NO_GPIO_CHIP,
    DeviceKind.PWM: Fault.NO_PWM_CHIP,
}


@dataclass(frozen=True, slots=True)
class DeviceId:
    """Identifies the device that the user chose, whatever number it has later."""

    kind: DeviceKind
    path: str
    name: str
    # The device's path in sysfs, with "N" for each number that can change at a boot.
    # Empty if the name alone identifies the device.
    place: str
    # If several devices had the same name and sysfs path when this one was chosen: the
    # device paths of them all. `path` then tells which is meant, for as long as that
    # set of paths stays the same.
    twins: tuple[str, ...] = ()

    @classmethod
    def of(cls, kind: DeviceKind, path: str) -> Self:
        """Identify the device that is at a path now."""
        devices = list_devices(kind)
        device = next((found for found in devices if found.path == path), None)
        if device is None:
            raise HardwareError(_MISSING[kind], path)
        _require_readable(kind, path, path)
        namesakes = sum(other.name == device.name for other in devices)
        # A GPIO chip with a unique label is identified by that label alone. The
        # exception is a label that held an I2C bus number, as a GPIO expander's may:
        # with that number replaced by "N", it could fit an expander on another bus.
        nothing_masked = device.name == device.numbered_name
        by_label = kind is DeviceKind.GPIO and namesakes == 1 and nothing_masked
        identity = cls(kind, path, device.name, "" if by_label else device.place)
        matches = identity._matches(devices)
        return replace(identity, twins=matches) if len(matches) > 1 else identity

    @property
    def key(self) -> tuple[str, ...]:
        """A dictionary key that stays the same when the device's number changes."""
        by_path = self.twins or not self.name
        return (
            self.kind,
            *map(lasting, (self.name, self.place)),
            self.path if by_path else "",
        )

    def locate(self, where: str) -> str:
        """Return the device's present path, never that of a different device.

        Raise HardwareError, which names `where`, if the device is missing or cannot be
        told from others.
        """
        devices = list_devices(self.kind)
        matches = self._matches(devices) or self._linked(devices)
        if self.twins and matches == self.twins:
            return self.path
        if not self.twins and len(matches) == 1:
            return matches[0]
        _require_readable(self.kind, self.path, where)
        if any(self._resembles(device) for device in devices):
            raise HardwareError(Fault.DEVICE_UNCLEAR, where, field=self.kind.value)
        raise HardwareError(_MISSING[self.kind], where)

    def _matches(self, devices: list[Device]) -> tuple[str, ...]:
        """Return the paths of the devices with the saved name and sysfs location.

        If no name was saved, a device must also be at the saved `path`.
        """
        # A saved name or sysfs path may hold numbers that change at a boot. `devices`
        # has "N" for such numbers, so do the same to the saved values before comparing.
        names = (self.name, lasting(self.name)) if self.place else (self.name,)
        return tuple(
            device.path
            for device in devices
            if (device.name in names or device.numbered_name == self.name != "")
            and lasting(self.place) in ("", device.place)
            and (self.name or device.path == self.path)
        )

    def _linked(self, devices: list[Device]) -> tuple[str, ...]:
        """Return the device that the saved path points to, if it is a symbolic link.

        An entry may have saved a link to a bus, with no name to find the bus by.
        """
        if self.name or not Path(self.path).is_symlink():
            return ()
        target = os.path.realpath(self.path)
        return tuple(device.path for device in devices if device.path == target)

    def _resembles(self, device: Device) -> bool:
        """Return whether a device is enough like the saved one to ask the user."""
        return (
            device.path == self.path
            or (bool(self.name) and lasting(device.name) == lasting(self.name))
            or (bool(self.place) and device.place == lasting(self.place))
            # The saved device and this device are both on a board's pin header, as when
            # a backup has moved to another model of Raspberry Pi.
            or all(
                known(self.kind, candidate.name, candidate.place).role is Role.HEADER
                for candidate in (self, device)
            )
        )


def _require_readable(kind: DeviceKind, path: str, where: str) -> None:
    """Raise HardwareError if the path is a GPIO chip that cannot be opened.

    Such a chip is listed with an empty label. Without this test, a missing permission
    would be taken for a different chip.
    """
    if kind is DeviceKind.GPIO and Path(path).exists():
        try:
            read_chip(path)
        except OSError as error:
            raise HardwareError.from_os_error(error, where) from error
