"""List the host's I2C buses, GPIO chips and PWM controllers.

A device's "place" is the sysfs path of the hardware that it belongs to, such as a USB
socket. Numbers that may change at a boot or a replug are masked there as "N".
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
import re

from .gpio_info import read_chip

DEV = Path("/dev")
SYS = Path("/sys")
PWM_CLASS = SYS / "class/pwm"

# Numbers that the kernel hands out afresh at each boot or replug: a multiplexer's
# parent bus, a USB address, a hidraw node, a HID instance and a part of an adapter
# (dln2-i2c.3.auto).
_PASSING_NUMBERS = re.compile(
    r"(?<=\bi2c-)\d+|(?<=\bbus )\d+|(?<=\bdevice )\d+|(?<=\bhidraw)\d+"
    r"|(?<=:[0-9A-F]{4}\.)[0-9A-F]{4}\b"
    r"|(?<=\.)\d+(?=\.auto\b)"
)
# The bus number in the name of a chip on I2C, such as the 5 in 5-0040. This number can
# change at a boot or a replug.
_BUS_OF_A_CHIP = re.compile(r"(?<![\w:.-])\d+(?=-00[0-7][0-9a-f]\b)")


class DeviceKind(StrEnum):
    """A kind of host device. The value is the form field that picks such a device."""

    I2C = "bus"
    GPIO = "gpio_chip"
    PWM = "pwm_chip"


@dataclass(frozen=True, slots=True)
class Device:
    """An I2C bus, GPIO chip or PWM controller that the host has now.

    `place` is its hardware's path in sysfs. There and in `name`, "N" stands for numbers
    that can change at a boot. Both are empty if unknown.
    """

    path: str
    name: str
    place: str
    # For a multiplexer's channel, the path of the bus that the multiplexer is on.
    parent: str = ""
    # A GPIO chip's or PWM controller's name exactly as the kernel gives it, whereas
    # `name` may have "N" for a bus number. Empty for an I2C bus.
    numbered_name: str = ""


def list_devices(kind: DeviceKind) -> list[Device]:
    """Return the devices of one kind, in the order of their numbers."""
    match kind:
        case DeviceKind.I2C:
            return [_i2c_bus(node) for node in _nodes("i2c-")]
        case DeviceKind.GPIO:
            return [_gpio_chip(node) for node in _nodes("gpiochip")]
        case DeviceKind.PWM:
            return [_pwm_chip(node) for node in _numbered(PWM_CLASS, "pwmchip")]


def board_model() -> str:
    """Return the board's name from the device tree, or "" if there is none."""
    return _from_device_tree("model")


def board_compatible() -> str:
    """Return the board's first "compatible" ID from the device tree, or ""."""
    return _from_device_tree("compatible")


def has_pc_firmware() -> bool:
    """Return whether the host has DMI tables, as PCs and virtual machines do."""
    return (SYS / "class/dmi/id").exists()


def lasting(text: object) -> str:
    """Return a device's name or sysfs path with "N" for each number that may change."""
    masked = _PASSING_NUMBERS.sub("N", str(text))
    behind_multiplexer = masked.count("/i2c-N") > 1
    if behind_multiplexer:
        # Identical chips on two channels of an I2C multiplexer differ only in the bus
        # number in their names (the 5 in 5-0040), so do not replace that number.
        return masked
    return _BUS_OF_A_CHIP.sub("N", masked)


def _device(node: Path, name: str, where: Path | None) -> Device:
    """Describe a GPIO chip or PWM controller whose hardware is at `where` in sysfs."""
    place = lasting(where) if where else ""
    # A device on an I2C bus, such as a GPIO expander, may have the bus's changeable
    # number in its name. So numbers are replaced by "N" in such a device's name only.
    masked = lasting(name) if "/N-00" in place else name
    return Device(str(node), masked, place, numbered_name=name)


def _from_device_tree(name: str) -> str:
    """Return the first string of a device tree property, or "" if it is unreadable."""
    try:
        text = (SYS / "firmware/devicetree/base" / name).read_text(errors="replace")
    except OSError:
        return ""
    return text.partition("\0")[0].rstrip("\n")


def _nodes(prefix: str) -> Iterator[Path]:
    """Return the device files /dev/<prefix><number>, in the order of their numbers."""
    # Raspberry Pi OS keeps a device's old number as a symbolic link. Skip links, so
    # that no device is listed twice.
    return (node for node in _numbered(DEV, prefix) if not node.is_symlink())


def _numbered(folder: Path, prefix: str) -> Iterator[Path]:
    """Return a folder's entries called <prefix><number>, sorted by that number."""
    numbers: list[int] = []
    with suppress(OSError):
        suffixes = (entry.name.partition(prefix) for entry in folder.iterdir())
        numbers = [
            int(end) for start, _, end in suffixes if not start and end.isdigit()
        ]
    return (folder / f"{prefix}{number}" for number in sorted(numbers))


def _follow(link: Path) -> Path | None:
    """Return the target of a symbolic link, or None if it cannot be resolved."""
    try:
        return link.resolve(strict=True)
    except OSError:
        return None


def _i2c_bus(node: Path) -> Device:
    """Describe the I2C bus at a device file, from the bus's entry in sysfs."""
    entry = SYS / "class/i2c-dev" / node.name
    name = place = ""
    with suppress(OSError):
        name = (entry / "name").read_text(errors="replace").strip()
    if adapter := _follow(entry / "device"):
        place = lasting(adapter.parent)
        # Two multiplexers on one bus differ only in their address, the 0070 of 1-0070.
        # So append that address to the sysfs path by which this bus is recognised.
        if multiplexer := _follow(adapter / "mux_device"):
            place += "/" + multiplexer.name.rpartition("-")[2]
    channel = re.match(r"(i2c-\d+)-mux", name)
    parent = str(DEV / channel[1]) if channel else ""
    return Device(str(node), lasting(name), place, parent)


def _gpio_chip(node: Path) -> Device:
    """Describe the GPIO chip at a device file. Its label serves as its name."""
    label = ""
    with suppress(OSError):
        label = read_chip(str(node)).label
    entry = _follow(SYS / "bus/gpio/devices" / node.name)
    return _device(node, label, entry.parent if entry else None)


def _pwm_chip(node: Path) -> Device:
    """Describe the PWM controller at a folder in /sys/class/pwm."""
    controller = _follow(node / "device")
    return _device(node, controller.name if controller else "", controller)
