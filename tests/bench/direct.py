"""Run a light's player and driver directly on a chip model, without Home Assistant.

That is fast enough for tests to judge thousands of fades.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
import time
from typing import Any
from unittest.mock import patch

from .chips import Change, Ncp5623
from .optics import luminance
from custom_components.ncp_led.driver.chips.driver import Restate
from custom_components.ncp_led.driver.chips.ncp5623 import CurrentLimits
from custom_components.ncp_led.driver.chips.ncp5623_driver import Ncp5623Driver
from custom_components.ncp_led.driver.render.ncp5623.palettes import ParallelPalette
from custom_components.ncp_led.driver.render.palette import Look, Palette, Rgb
from custom_components.ncp_led.driver.render.patterns import Pattern
from custom_components.ncp_led.driver.render.player import Player
from custom_components.ncp_led.driver.render.running_fades import Attribute
from custom_components.ncp_led.driver.render.wanted import LightState


class Direct:
    """One light on an NCP5623 model. Also serves as the driver's I2C port and clock."""

    where = "the bench"
    takes_bursts = True

    def __init__(
        self, palette: Palette[Any, Any], limits: CurrentLimits, clock: float
    ) -> None:
        self.now = 100.0
        self.chip = Ncp5623(limits.bias_kohm, clock)
        self.chip.limits = (limits.led_ma, limits.total_ma)
        self._weigh = sum if isinstance(palette, ParallelPalette) else luminance
        self._player = Player(palette)
        self._driver = Ncp5623Driver(self)

    @property
    def light(self) -> float:
        """The chip's present light output."""
        return self._weigh(self.chip.output)

    def play(
        self,
        rgb: Rgb,
        brightness: int,
        seconds: float = 0,
        effect: Pattern = Pattern.SOLID,
    ) -> list[Change[float]]:
        """Fade to a colour and a brightness, or to off for brightness 0.

        Return the light output over time, starting with that before the command.
        """
        look = Look(brightness or 1, rgb)
        light = replace(self._player.wanted.light, on=brightness > 0, look=look)
        self._player.set_light(replace(light, effect=effect), seconds)
        return self.watch(1.5 * seconds + 0.05)

    def start_fade(
        self, rgb: Rgb, brightness: int, seconds: float, named: Attribute
    ) -> None:
        """Start to fade the brightness, the colour or both. Brightness 0 means off."""
        light = self._player.wanted.light
        look = Look(brightness, rgb) if brightness else light.look
        light = replace(light, on=brightness > 0, look=look)
        self._player.set_light(light, seconds, named)

    def stop_fade(self) -> tuple[float, LightState]:
        """Stop the fade. Return the light output just before, and the new state."""
        self._driver.show(self._player.output(now := self.now), Restate.NOTHING)
        before = self.light
        self._player.stop_fade(now)
        self._driver.show(self._player.output(now), Restate.NOTHING)
        return before, self._player.wanted.light

    def watch(self, seconds: float) -> list[Change[float]]:
        """Play for some seconds. Return the light output, timed from this call."""
        before, start = self.light, self.now
        self.now += 0.005
        while self.now < start + seconds:
            self._driver.show(self._player.output(self.now), Restate.NOTHING)
            self._player.written(self.now)
            self.now = max(self.now, min(start + seconds, self._player.next_change()))
        self.now += 0.005
        assert not self.chip.broken_rules
        changes = self.chip.changes(start)
        return [
            Change(0, before),
            *(Change(when - start, self._weigh(output)) for when, output in changes),
        ]

    def sleep(self, seconds: float) -> None:
        """Advance the clock without waiting. This replaces time.sleep."""
        self.now += seconds

    def probe(self) -> bool:
        """Return whether the chip model acknowledges its address."""
        return self.chip.call(self.now)

    def send(self, byte: int) -> None:
        """Give the chip model one byte, which takes as long as it would at 100 kHz."""
        self.now += 0.0002
        self.chip.write(byte, self.now)

    def send_burst(self, data: bytes) -> int:
        """Give the chip model several bytes with no pause between them."""
        for byte in data:
            self.send(byte)
        return len(data)

    def close(self) -> None:
        """Do nothing, since this port opens no file."""


@contextmanager
def direct(
    palette: Palette[Any, Any], limits: CurrentLimits, clock: float = 1
) -> Iterator[Direct]:
    """Yield a Direct in virtual time. `clock` is the chip's oscillator speed, or 1."""
    bench = Direct(palette, limits, clock)
    with (
        patch.object(time, "monotonic", lambda: bench.now),
        patch.object(time, "sleep", bench.sleep),
    ):
        yield bench
