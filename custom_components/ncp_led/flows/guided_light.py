"""Light the LED of a chip that is not saved yet, for the guided check."""

import asyncio
from collections.abc import Collection
from contextlib import suppress
from functools import partial
import math
from typing import Any

from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import HomeAssistant
from homeassistant.helpers.event import async_call_later
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..coordinator import BusCoordinator
from ..driver.chips.driver import Restate
from ..driver.connections import Claim
from ..driver.errors import HardwareError
from ..driver.host.gpio import HostLine
from ..driver.render.clip import Clip
from ..driver.render.lights import Motion
from ..errors import RefusedError, refusing_faults
from ..runtime.frames import FramePlayer
from ..wiring.base import ChipWiring, Question

# How long a question waits for its answer before the LED is switched off.
PATIENCE_SECONDS = 5 * 60
_FLASH_SECONDS = 1
# The share of each period for which a flashing LED is lit. It is small, so that the
# wrong polarity looks clearly different: lit, with short gaps.
_LIT_SHARE = 0.15

_SHOWING: HassKey[dict[GuidedLight[Any], set[Claim]]] = HassKey(f"{DOMAIN}_checks")


def checks_on(hass: HomeAssistant, claims: Collection[Claim]) -> list[GuidedLight[Any]]:
    """Return the running guided checks that use any of these addresses or lines."""
    showing = hass.data.get(_SHOWING, {})
    return [light for light, taken in showing.items() if taken.intersection(claims)]


class GuidedLight[OutputT]:
    """Drives the LED during one question of the guided check."""

    def __init__(
        self,
        hass: HomeAssistant,
        wiring: ChipWiring[OutputT],
        question: Question[OutputT],
    ) -> None:
        """Acquire the bus's coordinator and start the timeout. Nothing is lit yet."""
        self.question = question
        self._hass = hass
        self._lines = [wiring.host.line(field) for field in wiring.host.lines]
        connection = wiring.connection()
        self._driver = connection.driver()
        self._bus = BusCoordinator.async_acquire(hass, connection.claims[0].device.key)
        self._frames = FramePlayer(
            self._bus, self._driver, partial(LOGGER.debug, "A flash was lost: %s")
        )
        hass.data.setdefault(_SHOWING, {})[self] = set(connection.claims)
        self._ending: asyncio.Task[None] | None = None
        self._listeners = (
            async_call_later(hass, PATIENCE_SECONDS, self._async_give_up),
            hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._async_give_up),
        )

    @property
    def over(self) -> bool:
        """Whether this test of the LED has ended, as after an answer or a timeout."""
        return self._ending is not None

    async def async_start(self) -> None:
        """Light the LED, and flash it if the question is about flashes."""
        lit, dark = self.question.lit, self.question.dark
        show = partial(self._driver.show, lit, Restate.EVERYTHING)
        try:
            with refusing_faults():
                await self._bus.async_run(show, self._driver.where)
        except RefusedError:
            await self.async_end()
            raise
        if dark is not None and not self.over:
            now = self._hass.loop.time()
            flashes = Clip(
                lambda at: lit if at < _LIT_SHARE else dark,
                now,
                _FLASH_SECONDS,
                loops=True,
            )
            self._frames.async_play(Motion(flashes.play, math.inf), now)

    def async_end(self, *, keep_lines: bool = False) -> asyncio.Task[None]:
        """Start to switch the LED off and release the chip, and return that task.

        The GPIO lines become inputs, unless `keep_lines` is set. Ending twice is safe.
        """
        if self._ending is None:
            self._frames.async_stop()
            for stop_listening in self._listeners:
                stop_listening()
            self._ending = self._hass.async_create_task(self._async_let_go(keep_lines))
        return self._ending

    async def _async_give_up(self, _: object) -> None:
        """Switch the LED off when the question times out or Home Assistant stops."""
        await self.async_end()

    async def _async_let_go(self, keep_lines: bool) -> None:  # noqa: FBT001
        """Switch the LED off, close the driver and release the bus."""
        with suppress(HardwareError):
            await self._bus.async_persist(self._driver.switch_off, self._driver.where)
        self._bus.submit(self._driver.close)
        if not keep_lines:
            for line in self._lines:
                self._bus.submit(HostLine(*line).leave_as_input)
        await self._bus.async_release()
        del self._hass.data[_SHOWING][self]
