"""The ways to wire a chip to the host, and the driver that each one needs."""

from collections.abc import Collection
from contextlib import ExitStack, closing
from dataclasses import dataclass
import time
from typing import NamedTuple

from .chips.ncp500x import LocalDriver, PwmDriver, RemoteDriver
from .chips.ncp5623_driver import FRAME_GAP_SECONDS, POWER_UP_SECONDS, Ncp5623Driver
from .host.gpio import HostLine
from .host.i2c import HostI2c
from .host.identity import DeviceId
from .host.pwm import HostPwm


class Claim(NamedTuple):
    """An address, line or channel of a host device, which only one chip can have."""

    device: DeviceId
    number: int


@dataclass(frozen=True, slots=True)
class I2cConnection:
    """An NCP5623."""

    address: Claim
    enable: Claim | None

    @property
    def claims(self) -> tuple[Claim, ...]:
        """What the chip occupies, its bus first."""
        return (self.address, self.enable) if self.enable else (self.address,)

    def driver(self) -> Ncp5623Driver:
        """Return a driver that has opened nothing yet."""
        enable = HostLine(*self.enable) if self.enable else None
        return Ncp5623Driver(HostI2c(*self.address), enable)

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Call the chip. Return False if only data could, and that is not confirmed."""
        with ExitStack() as stack:
            if self.enable and self.enable not in in_use:
                stack.enter_context(closing(HostLine(*self.enable))).drive(high=True)
                time.sleep(POWER_UP_SECONDS)
            # The chip may be in use already, and its frames must keep their distance.
            time.sleep(FRAME_GAP_SECONDS)
            driver = stack.enter_context(closing(Ncp5623Driver(HostI2c(*self.address))))
            return driver.call(confirmed=confirmed)


@dataclass(frozen=True, slots=True)
class GpioConnection:
    """An NCP5008 or NCP5009: in REMOTE mode with a clock line, else in LOCAL mode."""

    cs: Claim
    clock: Claim | None

    @property
    def claims(self) -> tuple[Claim, ...]:
        """What the chip occupies."""
        return (self.cs, self.clock) if self.clock else (self.cs,)

    def driver(self) -> RemoteDriver | LocalDriver:
        """Return a driver that has claimed nothing yet."""
        if self.clock:
            return RemoteDriver(HostLine(*self.cs), HostLine(*self.clock))
        return LocalDriver(HostLine(*self.cs))

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Claim the lines at their idle levels, and release them."""
        with ExitStack() as stack:
            for claim in self.claims:
                if claim not in in_use:
                    line = stack.enter_context(closing(HostLine(*claim)))
                    line.drive(high=claim == self.cs)
        return True


@dataclass(frozen=True, slots=True)
class PwmConnection:
    """An NCP5005 to NCP5009 on a hardware PWM output."""

    channel: Claim
    period_ns: int
    active_high: bool

    @property
    def claims(self) -> tuple[Claim, ...]:
        """What the chip occupies."""
        return (self.channel,)

    def driver(self) -> PwmDriver:
        """Return a driver that has exported nothing yet."""
        port = HostPwm(*self.channel)
        return PwmDriver(port, self.period_ns, active_high=self.active_high)

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Run the output dark, which shows whether it takes the frequency."""
        if (
            self.channel not in in_use
            or HostPwm(*self.channel).read_period_ns() != self.period_ns
        ):
            with closing(self.driver()) as driver:
                driver.switch_off()
        return True


type HostConnection = I2cConnection | GpioConnection | PwmConnection
