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
    """A LinePort on /dev/gpiochipN."""

    def __init__(self, chip: DeviceId, offset: int) -> None:
        """Remember the line. Nothing is claimed yet."""
        self._chip_id = chip
        self._path = chip.path
        self._offset = offset
        self._line: GPIO | None = None
        self._failed_last_time = False

    @property
    def where(self) -> str:
        """Name the line and its chip."""
        return Phrase(
            "line {line} of {path}",
            "where_line",
            line=str(self._offset),
            path=self._path,
        )

    @property
    def claimed(self) -> bool:
        """Whether the line is ours."""
        return self._line is not None

    def check(self) -> None:
        """Make sure that the line is ours, or there and free."""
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
        """Set the level, claiming the line if need be."""
        try:
            if self._line:
                self._line.write(high)
            else:
                self._claim("high" if high else "low")
        except OSError as error:
            _drop_frames(error)
            # A released line may float, so hold on to it through a single failure.
            if self._failed_last_time:
                self.close()
            self._failed_last_time = True
            raise HardwareError.from_os_error(error, self.where) from error
        self._failed_last_time = False

    def leave_as_input(self) -> None:
        """Stop the line from driving, which on a Raspberry Pi releasing it does not."""
        self.close()
        try:
            self._claim("in")
        except (HardwareError, OSError) as error:
            # A line that cannot be had is not ours to change.
            _drop_frames(error)
        self.close()

    def close(self) -> None:
        """Release the line."""
        line, self._line = self._line, None
        if line:
            with suppress(OSError):
                line.close()

    def _claim(self, direction: str) -> None:
        # Not at the top: it takes memory, and most chips on I2C never need it.
        from periphery import GPIO  # noqa: PLC0415

        self.check()
        self._line = GPIO(self._path, self._offset, direction, label=CONSUMER)


def _drop_frames(error: Exception) -> None:
    """Close the chip, which a failed claim keeps open as long as its frames live."""
    traceback.clear_frames(error.__traceback__)
    error.__context__ = None
