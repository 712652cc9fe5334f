"""Build a simulated chip and its real driver, for I2C, GPIO or PWM control."""

from dataclasses import dataclass

from .chips.ncp500x import LocalDriver, PwmDriver, RemoteDriver
from .chips.ncp5623_driver import Ncp5623Driver
from .simulator.ncp500x import SimulatedNcp500x
from .simulator.ncp5623 import SimulatedNcp5623
from .simulator.ports import SimulatedI2c, SimulatedLine, SimulatedPwm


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


# Kept for compatibility. The integration uses the `Simulation` protocol in `wiring`.
type Simulation = I2cSimulation | GpioSimulation | PwmSimulation
