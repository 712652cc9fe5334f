"""Find a device again after its number has changed."""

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
    """What tells the device that the user chose from all others."""

    kind: DeviceKind
    path: str
    name: str
    # Empty if the name is enough.
    place: str
    # Where even the place is not enough, the path has to do. It is trusted for
    # as long as the look-alikes stay on these paths.
    twins: tuple[str, ...] = ()

    @classmethod
    def of(cls, kind: DeviceKind, path: str) -> Self:
        """Identify the device that is at a path now."""
        devices = list_devices(kind)
        device = next((each for each in devices if each.path == path), None)
        if device is None:
            raise HardwareError(_MISSING[kind], path)
        _require_readable(kind, path, path)
        namesakes = sum(each.name == device.name for each in devices)
        # Without its bus's number, the label of an expander says too little.
        is_whole = device.name == device.numbered_name
        by_label = kind is DeviceKind.GPIO and namesakes == 1 and is_whole
        identity = cls(kind, path, device.name, "" if by_label else device.place)
        matches = identity._matches(devices)
        return replace(identity, twins=matches) if len(matches) > 1 else identity

    @property
    def key(self) -> tuple[str, ...]:
        """A value that is the same for one device under any number."""
        by_path = self.twins or not self.name
        return (
            self.kind,
            *map(lasting, (self.name, self.place)),
            self.path if by_path else "",
        )

    def locate(self, where: str) -> str:
        """Return the device's present path, and never a stranger's."""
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
        # Up to release 1.2, some passing numbers were stored with the rest.
        names = (self.name, lasting(self.name)) if self.place else (self.name,)
        return tuple(
            device.path
            for device in devices
            if (device.name in names or device.numbered_name == self.name != "")
            and lasting(self.place) in ("", device.place)
            and (self.name or device.path == self.path)
        )

    def _linked(self, devices: list[Device]) -> tuple[str, ...]:
        """Follow a link to a bus, which releases up to 1.1 could save, with no name."""
        if self.name or not Path(self.path).is_symlink():
            return ()
        target = os.path.realpath(self.path)
        return tuple(device.path for device in devices if device.path == target)

    def _resembles(self, device: Device) -> bool:
        return (
            device.path == self.path
            or (bool(self.name) and lasting(device.name) == lasting(self.name))
            or (bool(self.place) and device.place == lasting(self.place))
            # As when a backup has moved to another model of Raspberry Pi.
            or all(
                known(self.kind, each.name, each.place).role is Role.HEADER
                for each in (self, device)
            )
        )


def _require_readable(kind: DeviceKind, path: str, where: str) -> None:
    """Tell a GPIO chip that hides its label from one that has another."""
    if kind is DeviceKind.GPIO and Path(path).exists():
        try:
            read_chip(path)
        except OSError as error:
            raise HardwareError.from_os_error(error, where) from error
