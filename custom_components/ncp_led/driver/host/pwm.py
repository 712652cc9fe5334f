"""A PWM output, through python-periphery."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
import errno
from functools import cache
import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, override

from ..errors import Fault, HardwareError
from ..phrase import Phrase
from .identity import DeviceId

if TYPE_CHECKING:
    from periphery import PWM

_FAULTS: dict[int | None, Fault] = {
    errno.EBUSY: Fault.PWM_HELD,
    errno.EINVAL: Fault.PWM_REFUSED,
    errno.ERANGE: Fault.PWM_REFUSED,
}


@cache
def _lasting_pwm() -> type[PWM]:
    # Not at the top: it takes memory, and most chips on I2C never need it.
    from periphery import PWM  # noqa: PLC0415

    class LastingPwm(PWM):
        """A channel that keeps running once Python has forgotten it."""

        @override
        def close(self) -> None:
            """Stay exported: a stopped output rests low, which lights an NCP5008."""

    return LastingPwm


class _Running(NamedTuple):
    """A channel as it was left. Its open file fails if the device is replaced."""

    duty_file: int
    period_ns: int
    inverted: bool


class HostPwm:
    """A PwmPort on /sys/class/pwm/pwmchipN."""

    def __init__(self, chip: DeviceId, channel: int) -> None:
        """Remember the channel. Nothing is exported yet."""
        self._chip_id = chip
        self._path = chip.path
        self._channel = channel
        self._running: _Running | None = None

    @property
    def where(self) -> str:
        """Name the channel and its controller."""
        return Phrase(
            "channel {channel} of {path}",
            "where_channel",
            channel=str(self._channel),
            path=self._path,
        )

    def check(self) -> None:
        """Make sure that the channel is there and can be had."""
        self.close()
        with self._translating_errors():
            self._open()

    def read_period_ns(self) -> int:
        """Return the period that the channel has now."""
        with self._translating_errors():
            return self._open().period_ns

    def drive(self, period_ns: int, high_ns: int) -> None:
        """Write the waveform. If the period is as it was left, that is one write."""
        running = self._running
        if running is None or running.period_ns != period_ns:
            with self._translating_errors():
                self._start(period_ns, high_ns)
            return
        duty_ns = period_ns - high_ns if running.inverted else high_ns
        try:
            os.pwrite(running.duty_file, b"%d\n" % duty_ns, 0)
        except OSError:
            with self._translating_errors():
                raise

    def close(self) -> None:
        """Let go of the channel, which keeps running."""
        running, self._running = self._running, None
        if running:
            with suppress(OSError):
                os.close(running.duty_file)

    def _start(self, period_ns: int, high_ns: int) -> None:
        """Write what differs, in an order that the kernel accepts."""
        self.close()
        pwm = self._open()
        # Not every controller can change its polarity, so work with either.
        inverted = pwm.polarity == "inversed"
        duty_ns = period_ns - high_ns if inverted else high_ns
        settings = [("period_ns", period_ns), ("duty_cycle_ns", duty_ns)]
        if pwm.duty_cycle_ns > period_ns:
            settings.reverse()
        # A channel that has been exported is busy only for another's frequency.
        with self._translating_errors(_FAULTS | {errno.EBUSY: Fault.PWM_SHARED}):
            _write(pwm, [*settings, ("enabled", True)])
        duty_file = os.open(f"{pwm.devpath}/duty_cycle", os.O_WRONLY)
        self._running = _Running(duty_file, period_ns, inverted)

    def _open(self) -> PWM:
        # Each time: a path, unlike a descriptor, can come to mean another device.
        self._path = self._chip_id.locate(self.where)
        count = int(Path(self._path, "npwm").read_text())
        if self._channel >= count:
            raise HardwareError(Fault.NO_PWM_CHANNEL, self.where, last=str(count - 1))
        number = int(self._path.rpartition("pwmchip")[2])
        return _lasting_pwm()(number, self._channel)

    @contextmanager
    def _translating_errors(
        self, faults: Mapping[int | None, Fault] = _FAULTS
    ) -> Iterator[None]:
        try:
            yield
        except LookupError as error:
            raise HardwareError(Fault.NO_PWM_CHIP, self.where) from error
        except OSError as error:
            self.close()
            fault = faults.get(error.errno, Fault.IO_ERROR)
            raise HardwareError.from_os_error(error, self.where, fault) from error


def _write(pwm: PWM, settings: list[tuple[str, int]]) -> None:
    """Write those that differ. Once the controller has answered, a loss is retried."""
    answered = False
    for name, value in settings:
        if getattr(pwm, name) != value:
            try:
                setattr(pwm, name, value)
            except OSError:
                if not answered:
                    raise
                setattr(pwm, name, value)
            answered = True
