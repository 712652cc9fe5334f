"""Join the host's present devices with the facts that `known` has about them."""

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
    """Return the kind of host, or None if it cannot be told. This blocks."""
    if board := known_board(board_model(), board_compatible()):
        return board
    # A container cannot read the device tree, but the devices that are passed to it may
    # show the kind of host.
    for survey in map(Survey, DeviceKind):
        for path in survey.devices:
            if computer := survey.facts(path).computer:
                return computer
    is_pc = has_pc_firmware() and platform.machine() == "x86_64"
    return Computer.PC if is_pc else None


class Survey:
    """A snapshot of the host's devices of one kind. Creating a survey blocks."""

    def __init__(self, kind: DeviceKind) -> None:
        """List the host's devices of one kind, and read which board the host is."""
        self.kind = kind
        self.devices = {device.path: device for device in list_devices(kind)}
        self._board = board_model(), board_compatible()

    def facts(self, path: str) -> Known:
        """Return what is known about a device, or a blank `Known` if it is missing.

        A channel of an I2C multiplexer has the quirks of the adapter that the
        multiplexer is on.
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
        """The device that a form presets.

        If no device is safe to preset, this is a placeholder called "not found", at a
        path where there is no device.
        """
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
        """Whether the host is a PC or an x86 virtual machine."""
        return this_computer() is Computer.PC

    def across_multiplexers(self, path: str) -> set[str]:
        """Return the buses that share their I2C addresses with the bus at a path.

        These are the buses above and below it, through any number of multiplexers.
        """
        above = {device.path for device in self._lineage(path)}
        below = {
            other
            for other in self.devices
            if any(device.path == path for device in self._lineage(other))
        }
        return (above | below) - {path}

    def _is_safe_default(self, path: str) -> bool:
        """Return whether a form may preset a device: not if the host itself uses it."""
        role = self.facts(path).role
        if role is Role.UNKNOWN:
            # A PC has no pin header for add-ons, so assume that an unknown device there
            # serves the PC itself.
            return not self.on_a_pc
        return role is not Role.INTERNAL

    def _lineage(self, path: str) -> list[Device]:
        """Return the device at a path, then each parent bus above its multiplexers."""
        lineage = [self.devices.get(path, Device(path, "", ""))]
        while (
            parent := self.devices.get(lineage[-1].parent)
        ) and parent not in lineage:
            lineage.append(parent)
        return lineage
