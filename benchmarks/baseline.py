"""The baseline: a plain light as a user would write it, to compare against.

Also two simple ways to turn a brightness and a colour into NCP5623 commands.
"""

import asyncio
from collections.abc import Sequence
from typing import Any, override

from smbus2 import SMBus

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_RGB_COLOR,
    ColorMode,
    LightEntity,
)

from tests.bench.optics import linear

ADDRESS = 0x38


def as_bytes(step: int, pwm: Sequence[int]) -> tuple[int, ...]:
    """Return the bytes that set IMAX and the three PWMs."""
    return 0x20 | step, 0x40 | pwm[0], 0x60 | pwm[1], 0x80 | pwm[2]


def pwm_alone(brightness: int, rgb: Sequence[float]) -> tuple[int, ...]:
    """Return commands that fix IMAX at its top, and dim and mix with the PWMs alone."""
    (light,) = linear([brightness])
    return as_bytes(30, [round(31 * light * share) for share in linear(rgb)])


def imax_step(brightness: int, rgb: Sequence[float]) -> tuple[int, ...]:
    """Return commands that set the brightness with IMAX, and the colour with PWMs."""
    step = round(30 * brightness / 255)
    return as_bytes(step, [round(31 * share) for share in linear(rgb)])


class PlainLight(LightEntity):
    """The baseline light. It writes four bytes in an executor job for each command."""

    _attr_color_mode = ColorMode.RGB
    _attr_name = "Plain"
    _attr_should_poll = False

    def __init__(self, bus: SMBus) -> None:
        """Take the open I2C bus that the chip is on."""
        self._attr_supported_color_modes = {ColorMode.RGB}
        self._attr_unique_id = "plain"
        self._bus = bus
        # Without this lock, commands could overtake each other in the executor, and the
        # LED might not end on the last one.
        self._turn = asyncio.Lock()

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Write all four registers."""
        async with self._turn:
            brightness = kwargs.get(ATTR_BRIGHTNESS, self.brightness or 255)
            rgb = kwargs.get(ATTR_RGB_COLOR, self.rgb_color or (255, 255, 255))
            await self.hass.async_add_executor_job(self._write, brightness, rgb)
            self._attr_is_on = True
            self._attr_brightness, self._attr_rgb_color = brightness, rgb
            self.async_write_ha_state()

    def _write(self, brightness: int, rgb: Sequence[int]) -> None:
        for byte in pwm_alone(brightness, rgb):
            self._bus.write_byte(ADDRESS, byte)
