"""A GPIO output, through python-periphery."""

from contextlib import suppress
import traceback
from typing import TYPE_CHECKING

from ..errors import Fault, HardwareError
from ..phrase import Phrase
from .gpio_info import read_line
from .identity import DeviceId

if TYPE_CHECKING:
    from periphery import GPIO

CONSUMER = "ncp_led"


class HostLine:
    """One output line of a /dev/gpiochipN. Implements the `LinePort` protocol."""

    def __init__(self, chip: DeviceId, offset: int) -> None:
        """Take the GPIO chip and the line's number on it. Nothing is opened yet."""
        self._chip_id = chip
        self._path = chip.path
        self._offset = offset
        self._line: GPIO | None = None
        self._failed_last_time = False

    @property
    def where(self) -> str:
        """The line and its GPIO chip, in words for an error message."""
        return Phrase(
            "line {line} of {path}",
            "where_line",
            line=str(self._offset),
            path=self._path,
        )

    @property
    def claimed(self) -> bool:
        """Whether this object holds the GPIO line, so no other program can use it."""
        return self._line is not None

    def check(self) -> None:
        """Raise HardwareError if the line is missing or another program holds it."""
        if self._line:
            return
        self._path = self._chip_id.locate(self.where)
        try:
            holder = read_line(self._path, self._offset).holder
        except OSError as error:
            raise HardwareError.from_os_error(error, self.where) from error
        if holder:
            raise HardwareError(Fault.LINE_HELD, self.where, holder=holder)

    def drive(self, *, high: bool) -> None:
        """Set the line high or low, first requesting it from the kernel if need be."""
        try:
            if self._line:
                self._line.write(high)
            else:
                self._claim("high" if high else "low")
        except OSError as error:
            _drop_frames(error)
            # A line that is given back to the kernel may float and light the LED. So
            # keep the line after one failure, and release it only after two in a row.
            if self._failed_last_time:
                self.close()
            self._failed_last_time = True
            raise HardwareError.from_os_error(error, self.where) from error
        self._failed_last_time = False

    def leave_as_input(self) -> None:
        """Make the line an input, and release it. Errors are ignored.

        On a Raspberry Pi, a line that is only released goes on driving its last level.
        """
        self.close()
        try:
            self._claim("in")
        except (HardwareError, OSError) as error:
            # The line is gone, or another program holds it. Leave it as it is.
            _drop_frames(error)
        self.close()

    def close(self) -> None:
        """Release the line."""
        line, self._line = self._line, None
        if line:
            with suppress(OSError):
                line.close()

    def _claim(self, direction: str) -> None:
        """Request the line from the kernel as an input, or a high or low output."""
        # Importing python-periphery takes memory, and most I2C setups never need the
        # library. So it is imported on first use.
        from periphery import GPIO  # noqa: PLC0415

        self.check()
        self._line = GPIO(self._path, self._offset, direction, label=CONSUMER)


def _drop_frames(error: Exception) -> None:
    """Clear an error's traceback frames, so that the GPIO chip's file is closed.

    If python-periphery fails to open a line, it keeps that file open for as long as the
    traceback refers to its half-built GPIO object.
    """
    traceback.clear_frames(error.__traceback__)
    error.__context__ = None
