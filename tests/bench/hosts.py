"""Boards laid out like real hosts, and USB adapters as their kernel drivers behave."""

from collections.abc import Callable
import errno
import shutil

from .board import Board
from .devices import GpioChip, I2cAdapter, PwmController, Quick

_USB_PORT = "pci0000:00/0000:00:14.0/usb1/1-2/1-2:1.0"
_RP1 = "platform/axi/1000120000.pcie"

USB_ADAPTERS: dict[str, Callable[[], I2cAdapter]] = {
    # i2c-tiny-usb.c, with firmware that reads in place of a quick write.
    "tiny": lambda: I2cAdapter(
        "i2c-tiny-usb at bus 001 device 004", _USB_PORT, Quick.READS, errno.ENXIO
    ),
    # hid-mcp2221.c
    "mcp2221": lambda: I2cAdapter(
        "MCP2221 usb-i2c bridge", _USB_PORT, Quick.SENDS_ZERO, errno.ENXIO
    ),
    # hid-cp2112.c
    "cp2112": lambda: I2cAdapter(
        "CP2112 SMBus Bridge on hidraw0", _USB_PORT, Quick.MISSING, errno.ETIMEDOUT
    ),
    # hid-ft260.c: "old_ft260" is before Linux 6.2, and "ft260" from 6.2 on.
    "old_ft260": lambda: I2cAdapter(
        "FT260 usb-i2c bridge on hidraw0", _USB_PORT, Quick.SENDS_ZERO, errno.EIO
    ),
    "ft260": lambda: I2cAdapter(
        "FT260 usb-i2c bridge", _USB_PORT, Quick.MISSING, errno.EIO
    ),
    # i2c-dln2.c
    "dln2": lambda: I2cAdapter(
        "dln2-i2c-1-2:1.0-0",
        f"{_USB_PORT}/dln2-i2c.1.auto",
        Quick.MISSING,
        errno.EPROTO,
    ),
}


def pi3(board: Board, *, i2c: bool = True) -> None:
    """Make the board a Raspberry Pi 3, with the devices that an emulated one shows."""
    _clear(board)
    board.name("Raspberry Pi 3 Model B", "raspberrypi,3-model-b", "brcm,bcm2837")
    board.plug(I2cAdapter("bcm2835 (i2c@7e205000)", "platform/soc/3f205000.i2c"), 0)
    board.plug(GpioChip("raspberrypi-exp-gpio", "platform/soc/firmware"), 1)
    if i2c:
        board.i2c = board.plug(I2cAdapter(place="platform/soc/3f804000.i2c"), 1)
    board.plug(I2cAdapter("bcm2835 (i2c@7e805000)", "platform/soc/3f805000.i2c"), 2)
    board.gpio = board.plug(_header("pinctrl-bcm2835", 54), 0)
    board.pwm = board.plug(_pwm("3f20c000.pwm"), 0)


def pi4(board: Board, *, i2c: bool = True) -> None:
    """Make the board a Raspberry Pi 4, whose kernel reports no answer as EIO."""
    _clear(board)
    if i2c:
        board.i2c = board.plug(I2cAdapter(no_answer=errno.EIO), 1)
    board.plug(_hdmi("fef04500.i2c"), 20)
    board.plug(_hdmi("fef09500.i2c"), 21)
    board.gpio = board.plug(_header("pinctrl-bcm2711", 58), 0)
    board.plug(GpioChip("raspberrypi-exp-gpio", "platform/soc/firmware"), 1)
    board.pwm = board.plug(_pwm("fe20c000.pwm"), 0)


def pi5(board: Board, *, i2c: bool = True) -> None:
    """Make the board a Raspberry Pi 5, numbered as by an older kernel."""
    _clear(board)
    if i2c:
        bus = I2cAdapter("Synopsys DesignWare I2C adapter", f"{_RP1}/1f00074000.i2c")
        board.i2c = board.plug(bus, 1)
    board.plug(_hdmi("107d508200.i2c"), 11)
    board.plug(_hdmi("107d508280.i2c"), 12)
    for number, at in enumerate(
        ("107d508500", "107d508520", "107d517c00", "107d517c20")
    ):
        board.plug(GpioChip(f"gpio-brcmstb@{at}", f"platform/soc/{at}.gpio"), number)
    board.gpio = board.plug(_header("pinctrl-rp1", 54), 4)
    board.plug(_pwm("107d517a80.pwm"), 0)
    board.pwm = board.plug(_pwm("1f00098000.pwm", 4), 2)
    board.plug(_pwm("1f0009c000.pwm", 4), 6)


def yellow(board: Board, *, i2c: bool = True, module: int = 4) -> None:
    """Make the board a Home Assistant Yellow with a Compute Module 4 or 5.

    The device tree's model names only the Compute Module, as real boot logs show.
    """
    (pi4 if module == 4 else pi5)(board, i2c=i2c)
    plain = f"raspberrypi,{module}-compute-module"
    model = f"Raspberry Pi Compute Module {module} Rev 1.0"
    board.name(model, f"{plain}-ha-yellow", plain)
    if module == 4:
        bus = I2cAdapter("bcm2835 (i2c@7e205c00)", "platform/soc/fe205c00.i2c")
        board.plug(bus, 6)


def green(board: Board, adapter: str | None = None) -> None:
    """Make the board a Home Assistant Green, with a USB adapter or none."""
    _clear(board)
    board.name("Green", "rockchip,rk3566-ha-green", "rockchip,rk3566")
    for number, at in enumerate(("fdd40000", "fe5a0000")):
        board.plug(I2cAdapter("rk3x-i2c", f"platform/{at}.i2c"), number)
    for number in range(5):
        board.plug(GpioChip(f"gpio{number}", f"platform/pinctrl/{number}.gpio"), number)
    board.plug(_pwm("fdd70000.pwm"), 0)
    board.plug(GpioChip("cp210x", "platform/usb2/2-1/2-1:1.0"), 5)
    if adapter:
        board.i2c = board.plug(USB_ADAPTERS[adapter](), 9)
        board.gpio = board.plug(GpioChip(f"{adapter}_gpio", _USB_PORT), 6)


def odroid(board: Board, model: str = "c4", *, i2c: bool = True) -> None:
    """Make the board an ODROID-C4 or N2."""
    _clear(board)
    board.name(f"Hardkernel ODROID-{model.upper()}", f"hardkernel,odroid-{model}")
    board.plug(_pwm("ffd1b000.pwm"), 0)
    for number, at in ((1, "ffd1c000"), (0, "ffd1d000")) if i2c else ():
        place = f"platform/soc/ffd00000.bus/{at}.i2c"
        board.i2c = board.plug(I2cAdapter("Meson I2C adapter", place), number)


def bare(board: Board, *compatible: str) -> None:
    """Make the board one with no devices at all."""
    _clear(board)
    if compatible:
        board.name(*compatible, *compatible)


def pca9685(bus_number: int, adapter: str = _USB_PORT) -> PwmController:
    """Return a PWM board at 0x40 on a bus."""
    name = f"{bus_number}-0040"
    return PwmController(
        name, f"{adapter}/i2c-{bus_number}/{name}", 16, shares_period=True
    )


def pc(board: Board, adapter: str | None = None) -> None:
    """Make the board a PC, with a USB adapter or none."""
    _clear(board)
    for number, name in enumerate(
        (
            "SMBus I801 adapter at efa0",
            "i915 gmbus dpa",
            "AUX A/DDI A/PHY A",
            "Synopsys DesignWare I2C adapter",
        )
    ):
        place = f"pci0000:00/0000:00:0{number}.0"
        board.plug(I2cAdapter(name, place, no_answer=errno.ENXIO), number)
    board.plug(GpioChip("INT34BB:00", "platform/INT34BB:00"), 0)
    # pwm-lpss-platform.c
    board.plug(PwmController("80860F09:00", "platform/80860F09:00", 1), 0)
    if adapter:
        board.i2c = board.plug(USB_ADAPTERS[adapter](), 9)


def multiplexer(board: Board, first_number: int = 22) -> list[I2cAdapter]:
    """Put a PCA9542 on the board's bus, and return its two channels.

    As with i2c-mux-pca954x.c, a channel stays connected to the parent bus.
    """
    parent = board.i2c
    name = parent.path.removeprefix("/dev/")
    return [
        board.plug(
            I2cAdapter(
                f"{name}-mux (chan_id {channel})",
                f"{parent.place}/{name}",
                parent.quick,
                parent.no_answer,
                parent=parent,
            ),
            first_number + channel,
        )
        for channel in range(2)
    ]


def _clear(board: Board) -> None:
    for device in list(board.devices.values()):
        board.unplug(device)
    shutil.rmtree(board.root / "sys/firmware", ignore_errors=True)


def _hdmi(name: str) -> I2cAdapter:
    # i2c-brcmstb.c
    return I2cAdapter(name, f"platform/soc/{name}", Quick.ALWAYS_SUCCEEDS)


def _header(label: str, lines: int) -> GpioChip:
    return GpioChip(label, f"platform/{label}", line_count=lines, keeps_outputs=True)


def _pwm(name: str, channels: int = 2) -> PwmController:
    return PwmController(name, f"platform/soc/{name}", channel_count=channels)
