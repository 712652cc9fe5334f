"""Wire a simulated chip to its real driver, by simulated I2C, GPIO or PWM ports."""

from collections.abc import Callable
from dataclasses import dataclass

from .chips.ncp500x import LocalDriver, PwmDriver, RemoteDriver
from .chips.ncp5623_driver import Ncp5623Driver
from .errors import Fault, HardwareError
from .phrase import Phrase
from .simulator.ncp500x import SimulatedNcp500x
from .simulator.ncp5623 import SimulatedNcp5623


class _SimulatedPort:
    where: str = Phrase("the simulator", "where_simulator")

    def check(self) -> None:
        """Do nothing, since a simulated pin cannot be missing or in use."""

    def close(self) -> None:
        """Do nothing, since a simulated port opens no file."""


class SimulatedI2c(_SimulatedPort):
    """The I2C port of a simulated chip. It implements I2cPort."""

    takes_bursts = True

    def __init__(
        self, receive: Callable[[int], None], answers: Callable[[], bool]
    ) -> None:
        """Take the chip's functions that receive a byte, and say if it answers."""
        self._receive = receive
        self._answers = answers

    def probe(self) -> bool:
        """Return True if the chip answers, and raise HardwareError if it does not."""
        if not self._answers():
            raise HardwareError(Fault.NO_ANSWER, self.where)
        return True

    def send(self, byte: int) -> None:
        """Give the chip one byte, or raise HardwareError if it does not answer."""
        self.probe()
        self._receive(byte)

    def send_burst(self, data: bytes) -> int:
        """Give the chip several bytes, and return how many it took.

        As on Linux, only a failure of the first byte raises an error.
        """
        for sent, byte in enumerate(data):
            if sent and not self._answers():
                return sent
            self.send(byte)
        return len(data)


class SimulatedLine(_SimulatedPort):
    """A GPIO line that leads to a simulated chip's pin. It implements LinePort."""

    claimed = True

    def __init__(self, pin: Callable[[bool], None]) -> None:
        """Take the function that sets the level of the chip's pin."""
        self._pin = pin

    def drive(self, *, high: bool) -> None:
        """Set the level of the simulated chip's pin."""
        self._pin(high)


class SimulatedPwm(_SimulatedPort):
    """A PWM output that leads to a simulated chip's pin. It implements PwmPort."""

    def __init__(self, pin: Callable[[int, int], None]) -> None:
        """Take the function that gives the chip a period and a high time, in ns."""
        self._pin = pin

    def drive(self, period_ns: int, high_ns: int) -> None:
        """Apply a PWM signal to the simulated chip's pin."""
        self._pin(period_ns, high_ns)


@dataclass(frozen=True, slots=True)
class I2cSimulation:
    """The settings from which a simulated NCP5623 and its driver are built."""

    bias_kohm: float
    has_enable: bool

    def build(self) -> tuple[Ncp5623Driver, SimulatedNcp5623]:
        """Return a new driver, and the new simulated chip that it writes to."""
        chip = SimulatedNcp5623(self.bias_kohm, enabled=not self.has_enable)
        enable = SimulatedLine(chip.enable) if self.has_enable else None
        return Ncp5623Driver(SimulatedI2c(chip.receive, chip.answers), enable), chip


@dataclass(frozen=True, slots=True)
class GpioSimulation:
    """The settings of a simulated NCP5008 on GPIO lines.

    If `local`, one line switches the chip on and off. If not, two lines dim it.
    """

    local: bool

    def build(self) -> tuple[RemoteDriver | LocalDriver, SimulatedNcp500x]:
        """Return a new driver, and the new simulated chip that it writes to."""
        chip = SimulatedNcp500x(local=self.local)
        if self.local:
            return LocalDriver(SimulatedLine(chip.cs)), chip
        return RemoteDriver(SimulatedLine(chip.cs), SimulatedLine(chip.clock)), chip


@dataclass(frozen=True, slots=True)
class PwmSimulation:
    """The settings of a simulated NCP5008 that is dimmed by a PWM output."""

    period_ns: int
    active_high: bool

    def build(self) -> tuple[PwmDriver, SimulatedNcp500x]:
        """Return a new driver, and the new simulated chip that it writes to."""
        chip = SimulatedNcp500x(local=True, active_high=self.active_high)
        port = SimulatedPwm(chip.waveform)
        return PwmDriver(port, self.period_ns, active_high=self.active_high), chip
