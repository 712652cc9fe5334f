"""Read a GPIO chip's label and lines with ioctls that do not reserve any line.

python-periphery can give this information only after it has reserved a line.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
import fcntl
import os
import struct

from ..phrase import Phrase

# From linux/gpio.h, uAPI v2. Only the leading fields of a line's info are read.
_GET_CHIP_INFO = 0x8044B401
_GET_LINE_INFO = 0xC100B405
_CHIP_INFO = struct.Struct("32s32sI")
_LINE_INFO = struct.Struct("32s32sIIQ176x")
_LINE_USED = 1
_KERNEL = Phrase("kernel", "holder_kernel")


@dataclass(frozen=True, slots=True)
class ChipInfo:
    """A GPIO chip's label and number of lines, as the kernel reports them."""

    label: str
    line_count: int


@dataclass(frozen=True, slots=True)
class LineInfo:
    """A GPIO line. `holder` names the driver or program that uses it, or is None."""

    offset: int
    name: str
    holder: str | None


def read_chip(path: str) -> ChipInfo:
    """Return the label and the number of lines of the GPIO chip at a path."""
    with _opened(path) as descriptor:
        return _chip_info(descriptor)


def read_line(path: str, offset: int) -> LineInfo:
    """Return the name of one line of a GPIO chip, and who uses the line, if anyone."""
    with _opened(path) as descriptor:
        return _line_info(descriptor, offset)


def read_lines(path: str) -> list[LineInfo]:
    """Return the name of each line of a GPIO chip, and who uses the line, if anyone."""
    with _opened(path) as descriptor:
        offsets = range(_chip_info(descriptor).line_count)
        return [_line_info(descriptor, offset) for offset in offsets]


@contextmanager
def _opened(path: str) -> Iterator[int]:
    """Open a file read-only for a `with` block, and yield its descriptor."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


def _text(field: bytes) -> str:
    """Decode a C string that ends at its first zero byte."""
    return field.partition(b"\0")[0].decode(errors="replace")


def _chip_info(descriptor: int) -> ChipInfo:
    buffer = bytearray(_CHIP_INFO.size)
    fcntl.ioctl(descriptor, _GET_CHIP_INFO, buffer)
    _, label, line_count = _CHIP_INFO.unpack(buffer)
    return ChipInfo(_text(label), line_count)


def _line_info(descriptor: int, offset: int) -> LineInfo:
    buffer = bytearray(_LINE_INFO.pack(b"", b"", offset, 0, 0))
    fcntl.ioctl(descriptor, _GET_LINE_INFO, buffer)
    name, consumer, _, _, flags = _LINE_INFO.unpack(buffer)
    holder = None
    if flags & _LINE_USED:
        # Some GPIO controllers report a pin with another function, such as I2C, as in
        # use, but do not say by whom. Name the kernel as its user then.
        holder = _text(consumer) or _KERNEL
    return LineInfo(offset, _text(name), holder)
