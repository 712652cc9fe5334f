"""What is known of real hosts and adapters, from the kernel's drivers.

None of it has been tried on hardware. docs/hosts.md has the sources.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
import errno
import re

from ..errors import Fault
from ..phrase import Phrase
from .devices import DeviceKind
from .pinouts import (
    GREEN,
    GREEN_GPIO0,
    INTERNAL,
    NOT_ON_THE_HEADER,
    RASPBERRY_PI,
    USB_SERIAL,
    YELLOW,
    Pinout,
)


class Role(IntEnum):
    """Where a device is on the host, such as on the pin header or on USB.

    A setup form preselects the device whose role has the lowest value.
    """

    HEADER = auto()
    USB = auto()
    UNKNOWN = auto()
    INTERNAL = auto()


class Computer(Enum):
    """A kind of host. Config entries store these names, so none may change."""

    RASPBERRY_PI = auto()
    PC = auto()
    YELLOW = auto()
    GREEN = auto()
    ODROID = auto()
    ARM_VIRTUAL_MACHINE = auto()


@dataclass(frozen=True, slots=True)
class Known:
    """One row of the device table: the devices that it fits, and facts about them."""

    # A pattern for the start of the device's name.
    name: str = ""
    role: Role = Role.UNKNOWN
    # The description that a setup form shows beside the device, such as "USB adapter".
    label: str = ""
    # The kind of host, such as a Raspberry Pi, that a matching device is a sign of.
    computer: Computer | None = None
    # A pattern for any part of the device's path in sysfs.
    place: str = field(default="", kw_only=True)
    # A pattern for the board's model name or "compatible" ID in the device tree. Set it
    # if these facts are true on that board only.
    compatible: str = field(default="", kw_only=True)
    # Whether an I2C adapter can detect a chip by an SMBus quick write, which has no
    # data. False if the adapter lacks it, sends data with it, or always reports
    # success.
    quick_write_is_sound: bool = field(default=True, kw_only=True)
    # For an I2C adapter that uses errno values in an unusual way: the fault that each
    # such errno stands for.
    faults: Mapping[int | None, Fault] = field(default_factory=dict, kw_only=True)
    # The channels of a PWM controller that a Raspberry Pi's device tree overlays
    # connect to the pins GPIO18 and GPIO19.
    channels: tuple[int, ...] = field(default=(), kw_only=True)
    pinout: Pinout | None = field(default=None, kw_only=True)


# A Home Assistant Yellow reports a plain Raspberry Pi Compute Module as its model. Only
# the "compatible" ID in its device tree shows that it is a Yellow.
_YELLOW = "compute-module-ha-yellow|on Home Assistant Yellow"
_GREEN = "rockchip,rk3566-ha-green"
_ODROID = "hardkernel,odroid-(c4|n2)"
_DESIGNWARE = "Synopsys DesignWare"
_PI_GPIO = "pinctrl-(bcm2835|bcm2711|rp1)$"

_PI, _PC = Computer.RASPBERRY_PI, Computer.PC
_HDMI = Phrase("HDMI port, not for LEDs", "device_hdmi")
_CAMERA = Phrase("camera and display port, not for LEDs", "device_camera")
_DISPLAY = Phrase("display port, not for LEDs", "device_display")
_BOARD = Phrase("mainboard, not for LEDs", "device_mainboard")
_SERIAL = Phrase("USB serial port, not for LEDs", "device_usb_serial")
_IN_YELLOW = Phrase("inside the Yellow, not for LEDs", "device_in_yellow")
_IN_GREEN = Phrase("inside the Green, not for LEDs", "device_in_green")
_IN_ODROID = Phrase("may serve the ODROID itself", "device_in_odroid")
_MULTIPLEXER = Phrase("multiplexer channel", "device_multiplexer")

# Values for the `role`, `label` and `computer` fields of `Known`, each shared by
# several rows of the `_DEVICES` table.
_HEADER = (Role.HEADER, Phrase("Raspberry Pi header", "device_pi_header"), _PI)
_PI_HDMI = (Role.INTERNAL, _HDMI, _PI)
_PI_CAMERA = (Role.INTERNAL, _CAMERA, _PI)
_PI_INSIDE = (Role.INTERNAL, NOT_ON_THE_HEADER, _PI)
_MAINBOARD = (Role.INTERNAL, _BOARD, _PC)
_USB = (Role.USB, Phrase("USB adapter", "device_usb"))
_YELLOW_OWN = (Role.HEADER, "Home Assistant Yellow", Computer.YELLOW)
_YELLOW_INSIDE = (Role.INTERNAL, _IN_YELLOW, Computer.YELLOW)
_GREEN_INSIDE = (Role.INTERNAL, _IN_GREEN, Computer.GREEN)
_ANY_USB = Known("", *_USB, place=r"/usb\d")


def _odroid_bus(role: Role, controller: str, sda: str, scl: str) -> Known:
    """Return the facts about an I2C bus that is on two pins of an ODROID's header."""
    label = Phrase(
        "ODROID header, pins {sda} and {scl}", "device_odroid_header", sda=sda, scl=scl
    )
    place = rf"/{controller}\.i2c"
    return Known("Meson I2C", role, label, place=place, compatible=_ODROID)


# The facts about known devices, by kind. A device gets the first `Known` that matches.
_DEVICES = {
    DeviceKind.I2C: (
        Known(
            "", *_YELLOW_OWN, place=r"/(fe804000|1f00074000)\.i2c$", compatible=_YELLOW
        ),
        Known(f"bcm2835 |{_DESIGNWARE}", *_YELLOW_INSIDE, compatible=_YELLOW),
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
            _DISPLAY,
            _PC,
        ),
        Known(".*HDMI", Role.INTERNAL, _HDMI),
        Known("i2c-tiny-usb", *_USB),
        Known("MCP2221|FT260", *_USB, quick_write_is_sound=False),
        Known("CP2112", *_USB, faults={errno.ETIMEDOUT: Fault.NO_ANSWER}),
        Known(
            "dln2-i2c",
            *_USB,
            quick_write_is_sound=False,
            faults={errno.EPROTO: Fault.NO_ANSWER},
        ),
        Known(r"i2c-\w+-mux", Role.UNKNOWN, _MULTIPLEXER),
        _ANY_USB,
        Known("", *_GREEN_INSIDE, compatible=_GREEN),
        _odroid_bus(Role.HEADER, "ffd1d000", "3", "5"),
        _odroid_bus(Role.UNKNOWN, "ffd1c000", "27", "28"),
    ),
    DeviceKind.GPIO: (
        Known(_PI_GPIO, *_YELLOW_OWN, compatible=_YELLOW, pinout=YELLOW),
        Known(_PI_GPIO, *_HEADER, pinout=RASPBERRY_PI),
        Known("gpio-brcmstb@|raspberrypi-exp-gpio", *_PI_INSIDE, pinout=INTERNAL),
        Known("(mcp2221|cp2112)_gpio$|dln2$", *_USB),
        # The GPIO pins of a USB serial adapter may reset the radio of a Zigbee stick.
        # So the adapter is marked INTERNAL, which keeps a form from preselecting it.
        Known("cp210x|ftdi-cbus", Role.INTERNAL, _SERIAL, pinout=USB_SERIAL),
        Known("gpio0$", *_GREEN_INSIDE, compatible=_GREEN, pinout=GREEN_GPIO0),
        Known(r"gpio\d$", *_GREEN_INSIDE, compatible=_GREEN, pinout=GREEN),
        Known(r"(INT|AMD)\w{4,5}:\d\d$", *_MAINBOARD, pinout=INTERNAL),
    ),
    DeviceKind.PWM: (
        Known(r"\w+\.pwm", *_YELLOW_INSIDE, compatible=_YELLOW),
        Known(r"(20|3f|fe)20c000\.pwm", *_HEADER, channels=(0, 1)),
        Known(r"1f00098000\.pwm", *_HEADER, channels=(2, 3)),
        Known(r"(107d517a80|1f0009c000)\.pwm", *_PI_INSIDE),
        # Intel's PWM controllers, which may drive the backlight of the PC's display.
        Known(r"8086\w{4}:\d\d$", *_MAINBOARD),
        _ANY_USB,
        Known("", *_GREEN_INSIDE, compatible=_GREEN),
        Known(r"\w+\.pwm", Role.INTERNAL, _IN_ODROID, compatible=_ODROID),
    ),
}
# Patterns to search for in a board's model name and device tree ID, joined by a space.
# The first match counts. A Home Assistant Yellow also matches "Raspberry Pi", so it
# comes first.
_BOARDS = {
    _YELLOW: Computer.YELLOW,
    _GREEN: Computer.GREEN,
    _ODROID: Computer.ODROID,
    "Raspberry Pi": _PI,
    "linux,dummy-virt": Computer.ARM_VIRTUAL_MACHINE,
}


def known_board(model: str, compatible: str) -> Computer | None:
    """Return the kind of host that a device tree describes, if it is known."""
    for pattern, computer in _BOARDS.items():
        if re.search(pattern, f"{model} {compatible}"):
            return computer
    return None


def known(
    kind: DeviceKind, name: str, place: str, model: str = "", compatible: str = ""
) -> Known:
    """Return what is known about a device, or a blank `Known` if nothing is.

    `place` is the device's path in sysfs. `model` and `compatible` identify the board,
    as its device tree does.
    """
    for row in _DEVICES[kind]:
        if (
            re.match(row.name, name)
            and re.search(row.place, place)
            and re.search(row.compatible, f"{model} {compatible}")
        ):
            return row
    return Known()
