"""The ways to wire a chip to the host, and the driver that each one needs."""

from collections.abc import Collection
from contextlib import ExitStack, closing
from dataclasses import dataclass
import time
from typing import NamedTuple

from .chips.driver import Restate
from .chips.ncp500x import SHORTEST_PULSE_NS, LocalDriver, PwmDriver, RemoteDriver
from .chips.ncp5623_driver import FRAME_GAP_SECONDS, POWER_UP_SECONDS, Ncp5623Driver
from .host.gpio import HostLine
from .host.i2c import HostI2c
from .host.identity import DeviceId
from .host.pwm import HostPwm


class Claim(NamedTuple):
    """An I2C address, GPIO line or PWM channel, which only one chip may use."""

    device: DeviceId
    number: int


@dataclass(frozen=True, slots=True)
class I2cConnection:
    """Where an NCP5623 is wired: its I2C address and its enable line, if any."""

    address: Claim
    enable: Claim | None

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The chip's I2C address, followed by its enable line if it has one."""
        return (self.address, self.enable) if self.enable else (self.address,)

    def driver(self) -> Ncp5623Driver:
        """Return a new driver for the chip. The bus is opened on first use."""
        enable = HostLine(*self.enable) if self.enable else None
        return Ncp5623Driver(HostI2c(*self.address), enable)

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Return True if the chip answers, and raise HardwareError if it does not.

        Return False if the adapter can test only by sending a data byte, and the user
        has not `confirmed` that the device is an NCP5623. An enable line that is
        `in_use` by the running config entry is left alone.
        """
        with ExitStack() as stack:
            if self.enable and self.enable not in in_use:
                stack.enter_context(closing(HostLine(*self.enable))).drive(high=True)
                time.sleep(POWER_UP_SECONDS)
            # The running config entry may just have written to this chip, so leave the
            # usual pause between two I2C transfers.
            time.sleep(FRAME_GAP_SECONDS)
            driver = stack.enter_context(closing(Ncp5623Driver(HostI2c(*self.address))))
            return driver.call(confirmed=confirmed)


@dataclass(frozen=True, slots=True)
class GpioConnection:
    """The GPIO lines of an NCP5008 or NCP5009.

    With a `clock` line the chip can be dimmed (the datasheet's REMOTE mode). Without
    one it is only switched on and off (LOCAL mode).
    """

    cs: Claim
    clock: Claim | None

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The chip's CS line, followed by its CLOCK line if it has one."""
        return (self.cs, self.clock) if self.clock else (self.cs,)

    def driver(self) -> RemoteDriver | LocalDriver:
        """Return a new driver for the chip. The GPIO lines are opened on first use."""
        if self.clock:
            return RemoteDriver(HostLine(*self.cs), HostLine(*self.clock))
        return LocalDriver(HostLine(*self.cs))

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Briefly drive CS high and CLOCK low. Raise HardwareError if that fails.

        Lines that are `in_use` by the running config entry are skipped. The result is
        always True, and `confirmed` is ignored.
        """
        with ExitStack() as stack:
            for claim in self.claims:
                if claim not in in_use:
                    line = stack.enter_context(closing(HostLine(*claim)))
                    line.drive(high=claim == self.cs)
        return True


@dataclass(frozen=True, slots=True)
class PwmConnection:
    """The hardware PWM channel that dims an NCP5005 to NCP5009, and its settings."""

    channel: Claim
    period_ns: int
    active_high: bool

    @property
    def claims(self) -> tuple[Claim, ...]:
        """The host resources that the chip uses: just its PWM channel."""
        return (self.channel,)

    def driver(self) -> PwmDriver:
        """Return a new driver for the chip. The channel is exported on first use."""
        port = HostPwm(*self.channel)
        return PwmDriver(port, self.period_ns, active_high=self.active_high)

    def test(self, in_use: Collection[Claim], *, confirmed: bool = False) -> bool:
        """Start the PWM with the LED off, or raise HardwareError if that is refused.

        A channel that is `in_use` by the running config entry keeps its brightness, and
        is left alone if it already has the wanted period. The result is always True,
        and `confirmed` is ignored.
        """
        lit_ns = 0
        if self.channel in in_use:
            port = HostPwm(*self.channel)
            if port.read_period_ns() == self.period_ns:
                return True
            high = port.read_high_share()
            if lit := high if self.active_high else 1 - high:
                lit_ns = max(SHORTEST_PULSE_NS, round(lit * self.period_ns))
        with closing(self.driver()) as driver:
            driver.show(lit_ns, Restate.EVERYTHING)
        return True
