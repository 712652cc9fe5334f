"""The host's devices, in the light of what is known about them."""

from dataclasses import replace
from itertools import count
import platform
import re

from ..phrase import Phrase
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
        """Return what is known of a device, which is nothing if it is not there.

        A multiplexer's channel has the quirks of the adapter that it is behind.
        """
        if path not in self.devices:
            return Known()
        own, *parents = (
            known(self.kind, device.name, device.place, *self._board)
            for device in self._lineage(path)
        )
        if not parents:
            return own
        if parents[-1].role is Role.INTERNAL:
            return parents[-1]
        return replace(parents[-1], role=own.role, label=own.label)

    @property
    def default(self) -> Device:
        """The device that a form presets, or a made-up one if none is safe to use."""
        usual = _USUAL_PATHS[self.kind]
        best = min(
            self.devices,
            key=lambda path: (self.facts(path).role, path != usual),
            default=None,
        )
        if best and self._is_safe_default(best):
            return self.devices[best]
        paths = (re.sub(r"\d+$", str(number), usual) for number in count(1))
        while usual in self.devices:
            usual = next(paths)
        return Device(usual, Phrase("not found", "device_not_found"), "")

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

    def _is_safe_default(self, path: str) -> bool:
        role = self.facts(path).role
        if role is Role.UNKNOWN:
            # A PC has no header, so whatever is not on USB serves the PC itself.
            return not self.on_a_pc
        return role is not Role.INTERNAL

    def _lineage(self, path: str) -> list[Device]:
        """Return a device, then the bus that its multiplexer is on, and so on up."""
        lineage = [self.devices.get(path, Device(path, "", ""))]
        while (
            parent := self.devices.get(lineage[-1].parent)
        ) and parent not in lineage:
            lineage.append(parent)
        return lineage
