"""A PWM output, through python-periphery."""

from collections.abc import Iterator
from contextlib import contextmanager
import errno
from pathlib import Path
from typing import override

from periphery import PWM

from ..errors import Fault, HardwareError
from .identity import DeviceId

_FAULTS: dict[int | None, Fault] = {
    errno.EBUSY: Fault.PWM_HELD,
    errno.EINVAL: Fault.PWM_REFUSED,
    errno.ERANGE: Fault.PWM_REFUSED,
}


class _LastingPwm(PWM):
    """A channel that keeps running once Python has forgotten it."""

    @override
    def close(self) -> None:
        """Stay exported: a stopped output rests low, which lights an NCP5008."""


class HostPwm:
    """A PwmPort on /sys/class/pwm/pwmchipN."""

    def __init__(self, chip: DeviceId, channel: int) -> None:
        """Remember the channel. Nothing is exported yet."""
        self._chip_id = chip
        self._path = chip.path
        self._channel = channel

    @property
    def where(self) -> str:
        """Name the channel and its controller."""
        return f"channel {self._channel} of {self._path}"

    def check(self) -> None:
        """Make sure that the channel is there and can be had."""
        with self._translating_errors():
            self._open()

    def read_period_ns(self) -> int:
        """Return the period that the channel has now."""
        with self._translating_errors():
            return self._open().period_ns

    def drive(self, period_ns: int, high_ns: int) -> None:
        """Write what differs, in an order that the kernel accepts."""
        with self._translating_errors():
            pwm = self._open()
            # Not every controller can change its polarity, so work with either.
            inverted = pwm.polarity == "inversed"
            duty_ns = period_ns - high_ns if inverted else high_ns
            if pwm.duty_cycle_ns > period_ns:
                pwm.duty_cycle_ns = duty_ns
            if pwm.period_ns != period_ns:
                pwm.period_ns = period_ns
            if pwm.duty_cycle_ns != duty_ns:
                pwm.duty_cycle_ns = duty_ns
            if not pwm.enabled:
                pwm.enable()

    def close(self) -> None:
        """Do nothing: the channel holds no descriptor, and must keep running."""

    def _open(self) -> PWM:
        # Each time: a path, unlike a descriptor, can come to mean another device.
        self._path = self._chip_id.locate(self.where)
        count = int(Path(self._path, "npwm").read_text())
        if self._channel >= count:
            raise HardwareError(Fault.NO_PWM_CHANNEL, self.where, last=str(count - 1))
        number = int(self._path.rpartition("pwmchip")[2])
        return _LastingPwm(number, self._channel)

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except LookupError as error:
            raise HardwareError(Fault.NO_PWM_CHIP, self.where) from error
        except OSError as error:
            fault = _FAULTS.get(error.errno, Fault.IO_ERROR)
            raise HardwareError.from_os_error(error, self.where, fault) from error
