"""List the host's I2C buses, GPIO chips and PWM controllers."""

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
# So is the bus in the name of a chip on I2C, as in 5-0040.
_BUS_OF_A_CHIP = re.compile(r"(?<![\w:.-])\d+(?=-00[0-7][0-9a-f]\b)")


class DeviceKind(StrEnum):
    """A kind of host device, by the name of the field that picks one."""

    I2C = "bus"
    GPIO = "gpio_chip"
    PWM = "pwm_chip"


@dataclass(frozen=True, slots=True)
class Device:
    """A device as it is now. Its name and place are empty where unknown."""

    path: str
    name: str
    place: str
    # For a multiplexer's channel, the path of the bus that the multiplexer is on.
    parent: str = ""
    # Its name with the numbers of this boot.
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
    """Return the board's name from its device tree, or nothing if it has none."""
    return _from_device_tree("model")


def board_compatible() -> str:
    """Return the board's most exact ID in its device tree, or nothing."""
    return _from_device_tree("compatible")


def has_pc_firmware() -> bool:
    """Return whether the host describes itself as PCs and virtual machines do."""
    return (SYS / "class/dmi/id").exists()


def lasting(text: object) -> str:
    """Return a name or a place without the numbers that may change."""
    masked = _PASSING_NUMBERS.sub("N", str(text))
    # Behind a multiplexer, only the bus's number tells one channel from the next.
    return masked if masked.count("/i2c-N") > 1 else _BUS_OF_A_CHIP.sub("N", masked)


def _device(node: Path, name: str, where: Path | None) -> Device:
    place = lasting(where) if where else ""
    masked = lasting(name) if "/N-00" in place else name
    return Device(str(node), masked, place, numbered_name=name)


def _from_device_tree(name: str) -> str:
    try:
        text = (SYS / "firmware/devicetree/base" / name).read_text(errors="replace")
    except OSError:
        return ""
    return text.partition("\0")[0].rstrip("\n")


def _nodes(prefix: str) -> Iterator[Path]:
    # Raspberry Pi OS keeps old numbers alive as links to the same device.
    return (node for node in _numbered(DEV, prefix) if not node.is_symlink())


def _numbered(folder: Path, prefix: str) -> Iterator[Path]:
    numbers: list[int] = []
    with suppress(OSError):
        suffixes = (entry.name.partition(prefix) for entry in folder.iterdir())
        numbers = [
            int(end) for start, _, end in suffixes if not start and end.isdigit()
        ]
    return (folder / f"{prefix}{number}" for number in sorted(numbers))


def _follow(link: Path) -> Path | None:
    try:
        return link.resolve(strict=True)
    except OSError:
        return None


def _i2c_bus(node: Path) -> Device:
    entry = SYS / "class/i2c-dev" / node.name
    name = place = ""
    with suppress(OSError):
        name = (entry / "name").read_text(errors="replace").strip()
    if adapter := _follow(entry / "device"):
        place = lasting(adapter.parent)
        # Two multiplexers on one bus differ only in their address, as in 1-0070.
        if multiplexer := _follow(adapter / "mux_device"):
            place += "/" + multiplexer.name.rpartition("-")[2]
    channel = re.match(r"(i2c-\d+)-mux", name)
    parent = str(DEV / channel[1]) if channel else ""
    return Device(str(node), lasting(name), place, parent)


def _gpio_chip(node: Path) -> Device:
    label = ""
    with suppress(OSError):
        label = read_chip(str(node)).label
    entry = _follow(SYS / "bus/gpio/devices" / node.name)
    return _device(node, label, entry.parent if entry else None)


def _pwm_chip(node: Path) -> Device:
    controller = _follow(node / "device")
    return _device(node, controller.name if controller else "", controller)
