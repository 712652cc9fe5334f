"""What is known of real hosts and adapters, from the kernel's drivers.

None of it has been tried on hardware. docs/hosts.md has the sources.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
import errno
import re

from ..errors import Fault
from .devices import DeviceKind
from .pinouts import GREEN, GREEN_GPIO0, RASPBERRY_PI, YELLOW, Pinout


class Role(IntEnum):
    """What a device is for. The lowest makes the best default."""

    HEADER = auto()
    USB = auto()
    UNKNOWN = auto()
    INTERNAL = auto()


class Computer(Enum):
    """The kind of host that a device gives away."""

    RASPBERRY_PI = auto()
    PC = auto()
    YELLOW = auto()
    GREEN = auto()
    ODROID = auto()
    ARM_VIRTUAL_MACHINE = auto()


@dataclass(frozen=True, slots=True)
class Known:
    """The devices whose name starts with one pattern, and whose place has another."""

    name: str = ""
    role: Role = Role.UNKNOWN
    label: str = ""
    computer: Computer | None = None
    place: str = field(default="", kw_only=True)
    # How the board's model ends, if this holds on that board alone.
    model: str = field(default="", kw_only=True)
    # The same, for how the board's ID in its device tree starts.
    compatible: str = field(default="", kw_only=True)
    # False if a quick write succeeds at every address, or sends data, or is missing.
    quick_write_is_sound: bool = field(default=True, kw_only=True)
    # Where an errno means something else than on most adapters.
    faults: Mapping[int | None, Fault] = field(default_factory=dict, kw_only=True)
    # A PWM controller's channels on GPIO18 and GPIO19, where the overlays put them.
    channels: tuple[int, ...] = field(default=(), kw_only=True)
    pinout: Pinout | None = field(default=None, kw_only=True)


_PI, _PC = Computer.RASPBERRY_PI, Computer.PC
_HEADER = (Role.HEADER, "Raspberry Pi header", _PI)
_PI_HDMI = (Role.INTERNAL, "HDMI port, not for LEDs", _PI)
_PI_CAMERA = (Role.INTERNAL, "camera and display port, not for LEDs", _PI)
_PI_INSIDE = (Role.INTERNAL, "not on the header", _PI)
_MAINBOARD = (Role.INTERNAL, "mainboard, not for LEDs", _PC)
_USB = (Role.USB, "USB adapter")
_YELLOW = "on Home Assistant Yellow"
_YELLOW_OWN = (Role.HEADER, "Home Assistant Yellow", Computer.YELLOW)
_YELLOW_INSIDE = (Role.INTERNAL, "inside the Yellow, not for LEDs", Computer.YELLOW)
_GREEN = "rockchip,rk3566-ha-green"
_GREEN_INSIDE = (Role.INTERNAL, "inside the Green, not for LEDs", Computer.GREEN)
_ODROID = "hardkernel,odroid-(c4|n2)"
_ANY_USB = Known("", *_USB, place=r"/usb\d")
_DESIGNWARE = "Synopsys DesignWare"
_PI_GPIO = "pinctrl-(bcm2835|bcm2711|rp1)$"

# The first that fits counts.
_DEVICES = {
    DeviceKind.I2C: (
        Known("", *_YELLOW_OWN, place=r"/(fe804000|1f00074000)\.i2c$", model=_YELLOW),
        Known(f"bcm2835 |{_DESIGNWARE}", *_YELLOW_INSIDE, model=_YELLOW),
        Known(r"bcm2835 \(i2c@7e804000\)", *_HEADER),
        Known(r"bcm2835 \(i2c@7e805000\)", *_PI_HDMI),
        Known(r"bcm2835 \(i2c@7e205000\)", *_PI_CAMERA),
        Known(_DESIGNWARE, *_HEADER, place=r"/1f00074000\.i2c"),
        Known(_DESIGNWARE, *_PI_CAMERA, place=r"/1f0008[08]000\.i2c"),
        Known(_DESIGNWARE, *_MAINBOARD, place=r"/(pci0000|AMDI?00|INT3|8086)"),
        Known(
            r"(fef0[49]500|107d5082[08]0)\.i2c", *_PI_HDMI, quick_write_is_sound=False
        ),
        Known("SMBus (I801|PIIX4)", *_MAINBOARD),
        Known(
            "i915 gmbus|AUX |DPDDC-|DPMST|AMDGPU|NVIDIA|Radeon|nvkm-",
            Role.INTERNAL,
            "display port, not for LEDs",
            _PC,
        ),
        Known(".*HDMI", Role.INTERNAL, "HDMI port, not for LEDs"),
        Known("i2c-tiny-usb", *_USB),
        Known("MCP2221|FT260", *_USB, quick_write_is_sound=False),
        Known("CP2112", *_USB, faults={errno.ETIMEDOUT: Fault.NO_ANSWER}),
        Known(
            "dln2-i2c",
            *_USB,
            quick_write_is_sound=False,
            faults={errno.EPROTO: Fault.NO_ANSWER},
        ),
        Known(r"i2c-\w+-mux", Role.UNKNOWN, "multiplexer channel"),
        _ANY_USB,
        Known("", *_GREEN_INSIDE, compatible=_GREEN),
        *(
            Known("Meson I2C", role, label, place=place, compatible=_ODROID)
            for role, label, place in (
                (Role.HEADER, "ODROID header, pins 3 and 5", r"/ffd1d000\.i2c"),
                (Role.UNKNOWN, "ODROID header, pins 27 and 28", r"/ffd1c000\.i2c"),
            )
        ),
    ),
    DeviceKind.GPIO: (
        Known(_PI_GPIO, *_YELLOW_OWN, model=_YELLOW, pinout=YELLOW),
        Known(_PI_GPIO, *_HEADER, pinout=RASPBERRY_PI),
        Known("gpio-brcmstb@|raspberrypi-exp-gpio", *_PI_INSIDE),
        Known("(mcp2221|cp2112)_gpio$|dln2$", *_USB),
        # Such as those of a Zigbee stick, which may hold its radio's reset.
        Known("cp210x|ftdi-cbus", Role.INTERNAL, "USB serial port, not for LEDs"),
        Known("gpio0$", *_GREEN_INSIDE, compatible=_GREEN, pinout=GREEN_GPIO0),
        Known(r"gpio\d$", *_GREEN_INSIDE, compatible=_GREEN, pinout=GREEN),
        Known(r"(INT|AMD)\w{4,5}:\d\d$", *_MAINBOARD),
    ),
    DeviceKind.PWM: (
        Known(r"\w+\.pwm", *_YELLOW_INSIDE, model=_YELLOW),
        Known(r"(20|3f|fe)20c000\.pwm", *_HEADER, channels=(0, 1)),
        Known(r"1f00098000\.pwm", *_HEADER, channels=(2, 3)),
        Known(r"(107d517a80|1f0009c000)\.pwm", *_PI_INSIDE),
        _ANY_USB,
        Known("", *_GREEN_INSIDE, compatible=_GREEN),
        Known(
            r"\w+\.pwm",
            Role.INTERNAL,
            "may serve the ODROID itself",
            compatible=_ODROID,
        ),
    ),
}
# What a board's model and its ID, joined by a space, say that it is.
_BOARDS = {
    _YELLOW: Computer.YELLOW,
    _GREEN: Computer.GREEN,
    _ODROID: Computer.ODROID,
    "Raspberry Pi": _PI,
    "linux,dummy-virt": Computer.ARM_VIRTUAL_MACHINE,
}


def known_board(model: str, compatible: str) -> Computer | None:
    """Return the kind of host that a device tree describes, if it is known."""
    named = (
        it for sign, it in _BOARDS.items() if re.search(sign, f"{model} {compatible}")
    )
    return next(named, None)


def known(
    kind: DeviceKind, name: str, place: str, model: str = "", compatible: str = ""
) -> Known:
    """Return what is known of a device on a model of board, which may be nothing."""
    for each in _DEVICES[kind]:
        if (
            re.match(each.name, name)
            and re.search(each.place, place)
            and model.endswith(each.model)
            and re.match(each.compatible, compatible)
        ):
            return each
    return Known()
