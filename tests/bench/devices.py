"""The kernel's side of an I2C adapter, a GPIO chip and a PWM controller."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
import errno
from functools import partial
import os
import struct
import time
from typing import Any, NamedTuple, override

from .chips import Change, Ncp5623

# From linux/i2c-dev.h and linux/i2c.h.
_I2C_SLAVE, _I2C_FUNCS, _I2C_SMBUS = 0x0703, 0x0705, 0x0720
_FUNC_I2C, _FUNC_QUICK, _FUNC_WRITE_BYTE = 1, 0x10000, 0x40000
_SMBUS_QUICK, _SMBUS_BYTE = 0, 1
# From linux/gpio.h.
_CHIP_INFO, _LINE_INFO = 0x8044B401, 0xC100B405
_GET_LINE, _SET_VALUES = 0xC250B407, 0xC010B40F
_FLAG_OUTPUT = 8
# A transfer that takes at least this long sleeps before it takes effect, so that a test
# can act while it is under way. Quicker ones share one sleep at the end.
_QUICK_TRANSFER_SECONDS = 0.001


def os_error(code: int) -> OSError:
    """Return what a system call raises for an errno."""
    return OSError(code, os.strerror(code))


class Glitch(NamedTuple):
    """A transfer that fails with an errno. With `arrives`, it still takes effect."""

    code: int
    arrives: bool = False


@dataclass
class Handle:
    """A file descriptor that is open on a fake device."""

    device: Device
    # The I2C address, the GPIO line or the PWM channel.
    number: int | None = None
    # Whether the device has been unplugged since the descriptor was opened.
    stale: bool = False


@dataclass(eq=False)
class Device:
    """What all devices have: a name, a place in sysfs, and ways to fail."""

    name: str
    place: str
    path: str = field(default="", init=False)
    # What happens to each coming transfer, in order. None lets a transfer succeed.
    glitches: deque[Glitch | None] = field(default_factory=deque, init=False)
    # If set, every transfer fails with this errno.
    failure: int | None = field(default=None, init=False)
    # If set, opening the device fails with this errno.
    refusal: int | None = field(default=None, init=False)
    seconds_per_transfer: float = field(default=0, init=False)
    transfers: int = field(default=0, init=False)

    def ioctl(self, handle: Handle, request: int, argument: Any) -> Handle | None:
        """Serve an ioctl. Return a handle if the request opens a new descriptor."""
        raise os_error(errno.ENOTTY)

    def release(self, handle: Handle) -> None:
        """Free whatever a descriptor held, now that it has been closed."""

    def _transfer(self, effect: Callable[[], object]) -> None:
        """Wait for as long as a transfer takes, then complete it."""
        if self.seconds_per_transfer:
            time.sleep(self.seconds_per_transfer)
        self._complete(effect)

    def _complete(self, effect: Callable[[], object]) -> None:
        """Apply a transfer's effect, or raise the failure that a test has set up."""
        self.transfers += 1
        glitch = self.glitches.popleft() if self.glitches else None
        if self.failure:
            raise os_error(self.failure)
        if glitch is None or glitch.arrives:
            effect()
        if glitch:
            raise os_error(glitch.code)


class Quick(Enum):
    """How an adapter handles an SMBus quick write, which should send no data."""

    SOUND = auto()
    MISSING = auto()
    ALWAYS_SUCCEEDS = auto()
    SENDS_ZERO = auto()
    READS = auto()


@dataclass(eq=False)
class I2cAdapter(Device):
    """A fake I2C adapter. It supports quick write, send byte and one-byte writes."""

    name: str = "bcm2835 (i2c@7e804000)"
    place: str = "platform/soc/fe804000.i2c"
    quick: Quick = Quick.SOUND
    smbus_only: bool = False
    no_answer: int = errno.EREMOTEIO
    # If this adapter is a multiplexer's channel: the bus that the multiplexer is on.
    parent: I2cAdapter | None = None
    # If a multiplexer is on this bus: the channel used last, which stays connected.
    last_channel: I2cAdapter | None = None
    chips: dict[int, Ncp5623] = field(default_factory=dict)
    kernel_owned: set[int] = field(default_factory=set)
    called: set[int | None] = field(default_factory=set)
    # The kernel's delay between two transfers of the same system call.
    seconds_between_transfers: float = 0
    # The data bytes that each system call was to send.
    calls: deque[Change[bytes]] = field(default_factory=lambda: deque(maxlen=1000))

    @override
    def ioctl(self, handle: Handle, request: int, argument: Any) -> None:
        """Serve the i2c-dev requests for functions, address and SMBus transfers."""
        if request == _I2C_FUNCS:
            has_quick = self.quick is not Quick.MISSING
            plain = 0 if self.smbus_only else _FUNC_I2C
            argument.value = plain | _FUNC_WRITE_BYTE | (_FUNC_QUICK * has_quick)
        elif request == _I2C_SLAVE:
            if argument in self.kernel_owned:
                raise os_error(errno.EBUSY)
            handle.number = argument
        else:
            assert request == _I2C_SMBUS
            assert argument.read_write == 0
            assert argument.size in (_SMBUS_QUICK, _SMBUS_BYTE)
            byte = argument.command if argument.size == _SMBUS_BYTE else None
            self._send(handle.number or 0, [byte])

    def writev(self, handle: Handle, buffers: Sequence[bytes]) -> int:
        """Send each buffer as a transfer of its own, as i2c-dev does."""
        if self.smbus_only:
            raise os_error(errno.EOPNOTSUPP)
        assert {*map(len, buffers)} == {1}, "more than one data byte in a frame"
        return self._send(handle.number or 0, [*b"".join(buffers)])

    def _send(self, address: int, frames: Sequence[int | None]) -> int:
        """Make a transfer for each byte, or a quick write for None. Return the count.

        As in Linux, a failure of the first transfer raises, and a later one only
        shortens the count. The transfers' times are computed and not measured, because
        a real kernel does not wait for Python between them.
        """
        self.called.add(address)
        ended, sent = time.monotonic(), 0
        self.calls.append(Change(ended, bytes(b for b in frames if b is not None)))
        try:
            for byte in frames:
                began = ended + self.seconds_between_transfers * bool(sent)
                ended = began + self.seconds_per_transfer
                if self.seconds_per_transfer >= _QUICK_TRANSFER_SECONDS:
                    time.sleep(self.seconds_per_transfer)
                self._complete(partial(self._frame, address, byte, began, ended))
                sent += 1
        except OSError:
            if not sent:
                raise
        finally:
            if (wait := ended - time.monotonic()) > 0:
                time.sleep(wait)
        return sent

    def _frame(
        self, address: int, byte: int | None, began: float, ended: float
    ) -> None:
        """Deliver one transfer to every chip that hears it. Raise if none answers."""
        if byte is None and self.quick is not Quick.SOUND:
            if self.quick is Quick.ALWAYS_SUCCEEDS:
                return
            if self.quick is not Quick.SENDS_ZERO:
                missing = self.quick is Quick.MISSING
                raise os_error(errno.EOPNOTSUPP if missing else self.no_answer)
            byte = 0
        if self.parent:
            self.parent.last_channel = self
        joined = filter(None, (self, self.parent, self.last_channel))
        chips = [bus.chips[address] for bus in joined if address in bus.chips]
        if not (listening := [chip for chip in chips if chip.call(began)]):
            raise os_error(self.no_answer)
        if byte is not None:
            for chip in listening:
                chip.write(byte, ended)


@dataclass(eq=False)
class GpioChip(Device):
    """A fake GPIO chip.

    `wires` maps a line to a function that is called with each new level, or with None
    when the line stops being driven.
    """

    name: str = "pinctrl-bcm2711"
    place: str = "platform/soc/fe200000.gpio"
    holders: dict[int, str] = field(default_factory=dict)
    wires: dict[int, Callable[[bool | None], None]] = field(default_factory=dict)
    line_count: int = 28
    # Whether a released line keeps its level, as on a Raspberry Pi without the
    # strict_gpiod setting.
    keeps_outputs: bool = False
    outputs: set[int | None] = field(default_factory=set)
    ever_claimed: set[int] = field(default_factory=set)

    @override
    def ioctl(self, handle: Handle, request: int, argument: Any) -> Handle | None:
        """Serve the GPIO requests to describe, claim and set lines."""
        if request == _CHIP_INFO:
            info = (b"gpiochip", self.name.encode(), self.line_count)
            struct.pack_into("32s32sI", argument, 0, *info)
        elif request == _LINE_INFO:
            (line,) = struct.unpack_from("I", argument, 64)
            if line >= self.line_count:
                raise os_error(errno.EINVAL)
            names = (f"GPIO{line}".encode(), self.holders.get(line, "").encode())
            used = line in self.holders
            struct.pack_into("32s32sIIQ", argument, 0, *names, line, 0, used)
        elif request == _GET_LINE:
            line = argument.offsets[0]
            if line in self.holders:
                raise os_error(errno.EBUSY)
            # Raise any planned failure first, so that a failed claim drives nothing.
            self._transfer(lambda: None)
            level = bool(argument.config.attrs[0].attr.data.values)
            self._drive(line, level if argument.config.flags & _FLAG_OUTPUT else None)
            self.ever_claimed.add(line)
            self.holders[line] = argument.consumer.decode()
            return Handle(self, line)
        else:
            assert request == _SET_VALUES
            self._transfer(lambda: self._drive(handle.number, bool(argument.bits)))
        return None

    @override
    def release(self, handle: Handle) -> None:
        """Free the line that a closed descriptor held."""
        if handle.number is not None:
            del self.holders[handle.number]
            if handle.stale or not self.keeps_outputs:
                self._drive(handle.number, None)

    def _drive(self, line: int | None, level: bool | None) -> None:
        """Set a line's level, or stop driving it for None, and tell its wire."""
        if level is None:
            self.outputs.discard(line)
        else:
            self.outputs.add(line)
        if line in self.wires:
            self.wires[line](level)


@dataclass(eq=False)
class PwmController(Device):
    """A fake PWM controller with a fixed polarity. A disabled output rests low."""

    name: str = "fe20c000.pwm"
    place: str = "platform/soc/fe20c000.pwm"
    channel_count: int = 2
    polarity: str = "normal"
    shortest_period_ns: int = 1
    # Whether all channels must have the same period, as in Linux's pwm-pca9685.c.
    shares_period: bool = False
    kernel_owned: set[int] = field(default_factory=set)
    wires: dict[int, Callable[[int, int], None]] = field(default_factory=dict)
    exported: dict[int, dict[str, int]] = field(default_factory=dict)

    def export(self, channel: int) -> None:
        """Hand a channel to user space."""
        if channel in self.kernel_owned:
            raise os_error(errno.EBUSY)
        self.exported[channel] = {"period": 0, "duty_cycle": 0, "enable": 0}

    def read(self, channel: int, attribute: str) -> str:
        """Read one of a channel's files."""
        if self.failure:
            raise os_error(self.failure)
        return str({**self.exported[channel], "polarity": self.polarity}[attribute])

    def write(self, channel: int, attribute: str, text: str) -> None:
        """Write one of a channel's files."""
        if attribute == "polarity":
            raise os_error(errno.EINVAL)
        state = {**self.exported[channel], attribute: int(text)}
        if state["period"] < max(self.shortest_period_ns, state["duty_cycle"]):
            raise os_error(errno.EINVAL)
        states = {**self.exported, channel: state}.values()
        periods = {settings["period"] for settings in states if settings["enable"]}
        if self.shares_period and state["enable"] and len(periods) > 1:
            raise os_error(errno.EBUSY)
        self._transfer(lambda: self._apply(channel, state))

    def _apply(self, channel: int, state: dict[str, int]) -> None:
        """Store a channel's new settings, and give its wire the resulting signal."""
        self.exported[channel] = state
        period, duty = state["period"], state["duty_cycle"]
        high = period - duty if self.polarity == "inversed" else duty
        if channel in self.wires:
            self.wires[channel](period, high if state["enable"] else 0)
