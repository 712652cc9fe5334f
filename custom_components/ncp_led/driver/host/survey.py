"""The host's devices, in the light of what is known about them."""

from dataclasses import replace
from itertools import count
import platform
import re

from .devices import (
    Device,
    DeviceKind,
    board_compatible,
    board_model,
    has_pc_firmware,
    list_devices,
)
from .known import Computer, Known, Role, known, known_board

_USUAL_PATHS = {
    DeviceKind.I2C: "/dev/i2c-1",
    DeviceKind.GPIO: "/dev/gpiochip0",
    DeviceKind.PWM: "/sys/class/pwm/pwmchip0",
}


def this_computer() -> Computer | None:
    """Return the kind of host, if anything gives it away. This blocks."""
    if board := known_board(board_model(), board_compatible()):
        return board
    # A container sees no device tree, but may see devices.
    for survey in map(Survey, DeviceKind):
        for path in survey.devices:
            if computer := survey.facts(path).computer:
                return computer
    is_pc = has_pc_firmware() and platform.machine() == "x86_64"
    return Computer.PC if is_pc else None


class Survey:
    """The devices of one kind as they are now. Making one blocks."""

    def __init__(self, kind: DeviceKind) -> None:
        """Look at the host."""
        self.kind = kind
        self.devices = {device.path: device for device in list_devices(kind)}
        self._board = board_model(), board_compatible()

    def facts(self, path: str) -> Known:
        """Return what is known of a device. A channel has its adapter's quirks."""
        own, *parents = (
            known(self.kind, each.name, each.place, *self._board)
            for each in self._lineage(path)
        )
        if not parents:
            return own
        if parents[-1].role is Role.INTERNAL:
            return parents[-1]
        return replace(parents[-1], role=own.role, label=own.label)

    @property
    def default(self) -> Device:
        """The header's device, or the next best. It may stand in for a missing one."""
        usual = _USUAL_PATHS[self.kind]
        best = min(
            self.devices,
            key=lambda path: (self.facts(path).role, path != usual),
            default=None,
        )
        if best and self.facts(best).role is not Role.INTERNAL:
            return self.devices[best]
        paths = (re.sub(r"\d+$", str(number), usual) for number in count(1))
        while usual in self.devices:
            usual = next(paths)
        return Device(usual, "not found", "")

    @property
    def on_a_pc(self) -> bool:
        """Whether the host is a PC or a virtual machine."""
        return this_computer() is Computer.PC

    def across_multiplexers(self, path: str) -> set[str]:
        """Return the other buses whose chips can hear a bus, or be heard on it."""
        above = {device.path for device in self._lineage(path)}
        below = {
            other
            for other in self.devices
            if any(device.path == path for device in self._lineage(other))
        }
        return (above | below) - {path}

    def _lineage(self, path: str) -> list[Device]:
        lineage = [self.devices.get(path, Device(path, "", ""))]
        while (
            parent := self.devices.get(lineage[-1].parent)
        ) and parent not in lineage:
            lineage.append(parent)
        return lineage
