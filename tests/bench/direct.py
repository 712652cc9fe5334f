"""A player and its driver straight on a chip model, for thousands of quick fades."""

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
from custom_components.ncp_led.driver.render.ncp5623_palettes import ParallelPalette
from custom_components.ncp_led.driver.render.palette import Look, Palette, Rgb
from custom_components.ncp_led.driver.render.patterns import Pattern
from custom_components.ncp_led.driver.render.player import Player
from custom_components.ncp_led.driver.render.track import Aspect
from custom_components.ncp_led.driver.render.wishes import LightState


class Direct:
    """It is the driver's I2C port and its clock, too."""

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
        """How much light there is now."""
        return self._weigh(self.chip.output)

    def play(
        self,
        rgb: Rgb,
        brightness: int,
        seconds: float = 0,
        effect: Pattern = Pattern.SOLID,
    ) -> list[Change[float]]:
        """Fade to a look, or off for 0. Return the light from before the command on."""
        look = Look(brightness or 1, rgb)
        light = replace(self._player.wishes.light, on=brightness > 0, look=look)
        self._player.set_light(replace(light, effect=effect), seconds)
        return self.watch(1.5 * seconds + 0.05)

    def start_fade(
        self, rgb: Rgb, brightness: int, seconds: float, named: Aspect
    ) -> None:
        """Start a fade of what is named, or to off for 0."""
        light = self._player.wishes.light
        look = Look(brightness, rgb) if brightness else light.look
        light = replace(light, on=brightness > 0, look=look)
        self._player.set_light(light, seconds, named)

    def stop_fade(self) -> tuple[float, LightState]:
        """Hold the light where it is. Return its light until then, and its state."""
        self._driver.show(self._player.cue(now := self.now), Restate.NOTHING)
        before = self.light
        self._player.stop_fade(now)
        self._driver.show(self._player.cue(now), Restate.NOTHING)
        return before, self._player.wishes.light

    def watch(self, seconds: float) -> list[Change[float]]:
        """Let time pass, and return the light with times from the start."""
        before, start = self.light, self.now
        self.now += 0.005
        while self.now < start + seconds:
            self._driver.show(self._player.cue(self.now), Restate.NOTHING)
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
        """Move the clock."""
        self.now += seconds

    def probe(self) -> bool:
        """Call the chip."""
        return self.chip.call(self.now)

    def send(self, byte: int) -> None:
        """Send a frame at 100 kHz."""
        self.now += 0.0002
        self.chip.write(byte, self.now)

    def send_burst(self, data: bytes) -> int:
        """Send frames back to back."""
        for byte in data:
            self.send(byte)
        return len(data)

    def close(self) -> None:
        """Do nothing."""


@contextmanager
def direct(
    palette: Palette[Any, Any], limits: CurrentLimits, clock: float = 1
) -> Iterator[Direct]:
    """Run a palette on a chip whose oscillator has a speed."""
    bench = Direct(palette, limits, clock)
    with (
        patch.object(time, "monotonic", lambda: bench.now),
        patch.object(time, "sleep", bench.sleep),
    ):
        yield bench
