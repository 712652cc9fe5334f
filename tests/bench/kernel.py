"""A fake kernel: serves /dev and /sys from a temporary folder and fake devices."""

import builtins
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
import errno
import fcntl
import io
import os
from pathlib import Path
import re
import shutil
import threading
from typing import Any, override
from unittest.mock import patch

from smbus2 import smbus2

from .devices import Device, GpioChip, Handle, I2cAdapter, PwmController, os_error

_OURS = re.compile(r"/sys(/|$)|/dev$|/dev/(i2c-|gpiochip)")
_PWM_FILE = re.compile(r"(/sys/class/pwm/pwmchip\d+)/(?:pwm(\d+)/(\w+)|export)$")


class _Attribute(io.StringIO):
    """A sysfs file that is open for writing."""

    def __init__(self, store: Callable[[str], None]) -> None:
        super().__init__()
        self._store = store

    @override
    def write(self, text: str) -> int:
        self._store(text.strip())
        return len(text)


class Kernel:
    """The fake host's devices. While this is installed, no real device is reachable."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.devices: dict[str, Device] = {}
        self.handles: dict[int, Handle] = {}
        self.calls_on_the_loop: list[str] = []
        self._loop_thread = threading.current_thread()
        (root / "dev").mkdir(parents=True)

    def plug[T: Device](self, device: T, number: int) -> T:
        """Add a device under a number, such as 1 for /dev/i2c-1."""
        home = self.root / "sys/devices" / device.place
        home.mkdir(parents=True, exist_ok=True)
        if isinstance(device, I2cAdapter):
            device.path = f"/dev/i2c-{number}"
            entry = self._entry(device)
            self._link(entry / "device", home / f"i2c-{number}")
            (entry / "name").write_text(f"{device.name}\n")
        elif isinstance(device, GpioChip):
            device.path = f"/dev/gpiochip{number}"
            self._link(self._entry(device), home / f"gpiochip{number}")
        else:
            device.path = f"/sys/class/pwm/pwmchip{number}"
            self._link(self._entry(device) / "device", home)
            assert isinstance(device, PwmController)
            (self._entry(device) / "npwm").write_text(f"{device.channel_count}\n")
        (self.root / device.path[1:]).touch()
        self.devices[device.path] = device
        return device

    def name(self, model: str, *compatible: str) -> None:
        """Give the host a device tree, with a board model and compatible strings."""
        file = self.root / "sys/firmware/devicetree/base/model"
        file.parent.mkdir(parents=True)
        file.write_text(f"{model}\0")
        strings = "".join(f"{board_id}\0" for board_id in compatible)
        file.with_name("compatible").write_text(strings)

    def alias(self, path: str, device: Device) -> None:
        """Make a link to a device under another number, as a udev rule does."""
        (self.root / path[1:]).symlink_to(Path(device.path).name)

    def unplug[T: Device](self, device: T) -> T:
        """Remove a device. Descriptors that are open on it go stale."""
        del self.devices[device.path]
        for handle in list(self.handles.values()):
            if handle.device is device and not handle.stale:
                handle.stale = True
                device.release(handle)
        entry = self._entry(device)
        if entry.is_symlink():
            entry.unlink()
        else:
            shutil.rmtree(entry)
        if isinstance(device, PwmController):
            device.exported.clear()
        else:
            (self.root / device.path[1:]).unlink()
        return device

    @contextmanager
    def installed(self) -> Iterator[None]:
        """Patch the file and ioctl functions, so that they reach the fake devices."""
        ioctl, open_file = self._ioctl(fcntl.ioctl), self._open_file(io.open)
        stand_ins: list[tuple[object, str, object]] = [
            (os, name, self._redirected(getattr(os, name)))
            for name in ("stat", "lstat", "readlink", "scandir")
        ]
        stand_ins += [
            (os, "open", self._open(os.open)),
            (os, "close", self._close(os.close)),
            (os, "pwrite", self._pwrite(os.pwrite)),
            (os, "writev", self._writev(os.writev)),
            (fcntl, "ioctl", ioctl),
            (smbus2, "ioctl", ioctl),
            (io, "open", open_file),
            (builtins, "open", open_file),
        ]
        with ExitStack() as stack:
            for module, name, stand_in in stand_ins:
                stack.enter_context(patch.object(module, name, stand_in))
            yield

    def _entry(self, device: Device) -> Path:
        """Return the path of a device's entry in the fake sysfs."""
        folders = {I2cAdapter: "class/i2c-dev", GpioChip: "bus/gpio/devices"}
        folder = folders.get(type(device), "class/pwm")
        return self.root / "sys" / folder / Path(device.path).name

    def _link(self, link: Path, target: Path) -> None:
        """Create a folder, and a relative symbolic link to it, as sysfs has them."""
        target.mkdir(exist_ok=True)
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(target.relative_to(link.parent, walk_up=True))

    def _note(self, call: str) -> None:
        """Record a device call if it is made on the event loop, where none belongs."""
        if threading.current_thread() is self._loop_thread:
            self.calls_on_the_loop.append(call)

    def _inside(self, path: Any) -> Any:
        """Map a path in /sys or to a device into the fake root. Leave others alone."""
        if isinstance(path, str | Path) and _OURS.match(str(path)):
            self._note(str(path))
            return f"{self.root}{path}"
        return path

    def _redirected(self, real: Callable[..., Any]) -> Callable[..., Any]:
        """Wrap a function that takes a path, so that it looks in the fake root."""
        return lambda path=".", *args, **kwargs: real(
            self._inside(path), *args, **kwargs
        )

    def _open(self, real: Callable[..., int]) -> Callable[..., int]:
        """Wrap os.open, to track the descriptors that are opened on fake devices."""

        def os_open(path: Any, *args: Any, **kwargs: Any) -> int:
            pwm_file = _PWM_FILE.match(str(path))
            device = self.devices.get(pwm_file[1] if pwm_file else str(path))
            if device and device.refusal:
                raise os_error(device.refusal)
            descriptor = real(self._inside(path), *args, **kwargs)
            if device:
                channel = int(pwm_file[2]) if pwm_file else None
                self.handles[descriptor] = Handle(device, channel)
            return descriptor

        return os_open

    def _close(self, real: Callable[[int], None]) -> Callable[[int], None]:
        """Wrap os.close, to tell a fake device when its descriptor is closed."""

        def close(descriptor: int) -> None:
            if handle := self.handles.pop(descriptor, None):
                self._note("close")
                if not handle.stale:
                    handle.device.release(handle)
            real(descriptor)

        return close

    def _pwrite(self, real: Callable[..., int]) -> Callable[..., int]:
        """Wrap os.pwrite, to pass a duty cycle to a fake PWM controller."""

        def pwrite(descriptor: int, data: bytes, offset: int) -> int:
            if (handle := self.handles.get(descriptor)) is None:
                return real(descriptor, data, offset)
            self._note("write")
            # An open sysfs file stays open when its device goes, but writes to it fail.
            if handle.stale:
                raise os_error(errno.ENODEV)
            assert isinstance(handle.device, PwmController)
            handle.device.write(handle.number or 0, "duty_cycle", data.decode())
            return len(data)

        return pwrite

    def _writev(self, real: Callable[..., int]) -> Callable[..., int]:
        """Wrap os.writev, to pass bytes to a fake I2C adapter."""

        def writev(descriptor: int, buffers: list[bytes]) -> int:
            if (handle := self.handles.get(descriptor)) is None:
                return real(descriptor, buffers)
            self._note("write")
            if handle.stale:
                raise os_error(errno.ENODEV)
            assert isinstance(handle.device, I2cAdapter)
            return handle.device.writev(handle, buffers)

        return writev

    def _ioctl(self, real: Callable[..., Any]) -> Callable[..., Any]:
        """Wrap ioctl, to pass requests on a fake device's descriptor to that device."""

        def ioctl(descriptor: int, *args: Any) -> Any:
            if (handle := self.handles.get(descriptor)) is None:
                return real(descriptor, *args)
            self._note("ioctl")
            if handle.stale:
                raise os_error(errno.ENODEV)
            request, argument = args
            if line := handle.device.ioctl(handle, request, argument):
                argument.fd = os.dup(descriptor)
                self.handles[argument.fd] = line
            return 0

        return ioctl

    def _open_file(self, real: Callable[..., Any]) -> Callable[..., Any]:
        """Wrap the built-in open, to serve a fake PWM controller's sysfs files."""

        def open_file(file: Any, mode: str = "r", *args: Any, **kwargs: Any) -> Any:
            inside = self._inside(file)
            match = _PWM_FILE.match(str(file))
            controller = self.devices.get(match[1]) if match else None
            if not match or not isinstance(controller, PwmController):
                return real(inside, mode, *args, **kwargs)
            if mode == "r":
                return io.StringIO(controller.read(int(match[2]), match[3]))
            if controller.refusal:
                raise os_error(controller.refusal)
            if match[2] is None:
                return _Attribute(lambda text: self._export(controller, int(text)))
            return _Attribute(
                lambda text: controller.write(int(match[2]), match[3], text)
            )

        return open_file

    def _export(self, controller: PwmController, channel: int) -> None:
        """Export a PWM channel, and create its folder in the fake sysfs."""
        controller.export(channel)
        (folder := self._entry(controller) / f"pwm{channel}").mkdir()
        (folder / "duty_cycle").touch()
