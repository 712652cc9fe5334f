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
# A slower transfer is waited for, so that a test can step in while it lasts.
_QUICK_TRANSFER_SECONDS = 0.001


def os_error(code: int) -> OSError:
    """Return what a system call raises for an errno."""
    return OSError(code, os.strerror(code))


class Glitch(NamedTuple):
    """A transfer that reports an error, perhaps after it has taken effect."""

    code: int
    arrives: bool = False


@dataclass
class Handle:
    """An open descriptor."""

    device: Device
    # The I2C address, the GPIO line or the PWM channel.
    number: int | None = None
    # Whether the device has been unplugged since.
    stale: bool = False


@dataclass(eq=False)
class Device:
    """What all devices have: a name, a place in sysfs, and ways to fail."""

    name: str
    place: str
    path: str = field(default="", init=False)
    # One entry for each coming transfer. None lets it through.
    glitches: deque[Glitch | None] = field(default_factory=deque, init=False)
    # An errno for every transfer, and one for every open.
    failure: int | None = field(default=None, init=False)
    refusal: int | None = field(default=None, init=False)
    seconds_per_transfer: float = field(default=0, init=False)
    transfers: int = field(default=0, init=False)

    def ioctl(self, handle: Handle, request: int, argument: Any) -> Handle | None:
        """Serve a request. Return the new handle, if it makes one."""
        raise os_error(errno.ENOTTY)

    def release(self, handle: Handle) -> None:
        """Take the closing of a descriptor."""

    def _transfer(self, effect: Callable[[], object]) -> None:
        if self.seconds_per_transfer:
            time.sleep(self.seconds_per_transfer)
        self._complete(effect)

    def _complete(self, effect: Callable[[], object]) -> None:
        self.transfers += 1
        glitch = self.glitches.popleft() if self.glitches else None
        if self.failure:
            raise os_error(self.failure)
        if glitch is None or glitch.arrives:
            effect()
        if glitch:
            raise os_error(glitch.code)


class Quick(Enum):
    """What an adapter makes of a quick write."""

    SOUND = auto()
    MISSING = auto()
    ALWAYS_SUCCEEDS = auto()
    SENDS_ZERO = auto()
    READS = auto()


@dataclass(eq=False)
class I2cAdapter(Device):
    """An adapter for quick write, send byte and plain writes of one byte."""

    name: str = "bcm2835 (i2c@7e804000)"
    place: str = "platform/soc/fe804000.i2c"
    quick: Quick = Quick.SOUND
    smbus_only: bool = False
    no_answer: int = errno.EREMOTEIO
    # For a multiplexer's channel, and for the bus that it is on.
    parent: I2cAdapter | None = None
    last_channel: I2cAdapter | None = None
    chips: dict[int, Ncp5623] = field(default_factory=dict)
    kernel_owned: set[int] = field(default_factory=set)
    called: set[int | None] = field(default_factory=set)
    # What the kernel takes to wake up after one transfer of a call and start the next.
    seconds_between_transfers: float = 0
    # The data bytes that each system call was to send.
    calls: deque[Change[bytes]] = field(default_factory=lambda: deque(maxlen=1000))

    @override
    def ioctl(self, handle: Handle, request: int, argument: Any) -> None:
        """Serve a request."""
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
        """Stop at the first failure, which after the first frame shortens the count.

        The kernel needs no Python between frames, so they keep a time of their own.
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
        for chip in listening if byte is not None else ():
            chip.write(byte or 0, ended)


@dataclass(eq=False)
class GpioChip(Device):
    """A wire is told None when its line stops driving."""

    name: str = "pinctrl-bcm2711"
    place: str = "platform/soc/fe200000.gpio"
    holders: dict[int, str] = field(default_factory=dict)
    wires: dict[int, Callable[[bool | None], None]] = field(default_factory=dict)
    line_count: int = 28
    # As on a Raspberry Pi without strict_gpiod.
    keeps_outputs: bool = False
    outputs: set[int | None] = field(default_factory=set)
    ever_claimed: set[int] = field(default_factory=set)

    @override
    def ioctl(self, handle: Handle, request: int, argument: Any) -> Handle | None:
        """Serve a request."""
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
            # A claim that fails has not driven the line.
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
        """Free a line."""
        if handle.number is not None:
            del self.holders[handle.number]
            if handle.stale or not self.keeps_outputs:
                self._drive(handle.number, None)

    def _drive(self, line: int | None, level: bool | None) -> None:
        (self.outputs.discard if level is None else self.outputs.add)(line)
        if line in self.wires:
            self.wires[line](level)


@dataclass(eq=False)
class PwmController(Device):
    """Its polarity is fixed, and a stopped output rests low."""

    name: str = "fe20c000.pwm"
    place: str = "platform/soc/fe20c000.pwm"
    channel_count: int = 2
    polarity: str = "normal"
    shortest_period_ns: int = 1
    # As in pwm-pca9685.c.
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
        others = (it for number, it in self.exported.items() if number != channel)
        periods = {it["period"] for it in (state, *others) if it["enable"]}
        if self.shares_period and state["enable"] and len(periods) > 1:
            raise os_error(errno.EBUSY)
        self._transfer(lambda: self._apply(channel, state))

    def _apply(self, channel: int, state: dict[str, int]) -> None:
        self.exported[channel] = state
        period, duty = state["period"], state["duty_cycle"]
        high = period - duty if self.polarity == "inversed" else duty
        if channel in self.wires:
            self.wires[channel](period, high if state["enable"] else 0)
