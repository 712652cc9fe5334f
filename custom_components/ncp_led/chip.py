"""One config entry's chip, as its entities see it."""

from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback

from ._alerts.kept_light import KeptLight
from ._alerts.memory import async_get_memory
from ._settings import Options, Settings
from .const import DEFAULT_OPTIONS, Startup
from .driver.render._controls import Controls
from .driver.render.wishes import Alert, Wishes
from .light_commands import turned_off
from .link import Link
from .simulation_feed import SimulationFeed
from .writer import ChipWriter

type NcpLedConfigEntry = ConfigEntry[Chip]


class Chip[CueT = Any]:
    """The players of a chip's lights, and the writer that serves them."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        link: Link[CueT],
        *,
        starting: bool,
    ) -> None:
        """Restore the lights. Starting is Home Assistant's, not a reload."""
        self.entry = entry
        self.link = link
        self.wiring = link.wiring
        self.layout = self.wiring.layout
        self.options: Options = {**DEFAULT_OPTIONS, **entry.options}
        self.settings = Settings.read(self.options)
        self.ensemble = self.wiring.lights(self.settings)
        self.writer = ChipWriter(entry, link, self.ensemble)
        self.feed = SimulationFeed(hass, link.simulator) if link.simulator else None
        # Of all the entities that this wiring has, enabled or not.
        self.unique_ids: set[str] = set()
        self._loop = hass.loop
        self._startup = self.settings.startup if starting else Startup.RESTORE
        self.memory = async_get_memory(hass, entry)
        self.kept = dict(zip(self.ensemble.players, self.memory.lights, strict=True))
        for player, kept in self.kept.items():
            self.async_restore(
                player, Wishes(kept.light, self._shown_of(kept, kept.alerts))
            )
        self._stop_listening: list[CALLBACK_TYPE] = []

    @property
    def estimated_ma(self) -> float | None:
        """The current at rest, which stays put through a fade or an effect."""
        return self.wiring.estimated_ma(self.ensemble.resting_cue)

    @callback
    def async_restore(self, player: Controls, stored: Wishes) -> None:
        """Give a light its stored state, as the startup option amends it."""
        light = stored.light
        if self._startup == Startup.ON:
            light = replace(light, on=True)
        elif self._startup == Startup.OFF:
            light = turned_off(light)
        player.restore(replace(stored, light=light).at(self._loop.time()))

    async def async_start(self) -> None:
        """Bring the chip to its lights' restored state, with no blink."""
        left = (
            Wishes(
                kept.left_showing.light, self._shown_of(kept, kept.left_showing.alerts)
            )
            for kept in self.memory.lights
        )
        self.link.driver.assume(self.ensemble.resting_cue_for(*left))
        self.memory.shown = self.writer.async_flush
        self._stop_listening = [
            self.memory.async_add_listener(self._async_alerts_changed),
            self.writer.async_add_listener(self._async_keep_lights),
        ]
        self._async_alerts_changed()
        await self.writer.async_start()
        self._async_keep_lights()

    async def async_stop(self) -> None:
        """Leave the chip steady, on the state that is stored."""
        await self.writer.async_stop()
        while self._stop_listening:
            self._stop_listening.pop()()
        self.memory.shown = None
        for kept in self.memory.lights:
            landed = self.writer.landed
            kept.left_showing = Wishes(kept.light, kept.alerts) if landed else Wishes()
        if self.feed:
            self.feed.async_stop()

    def _shown_of(
        self, kept: KeptLight, alerts: tuple[Alert, ...]
    ) -> tuple[Alert, ...]:
        return kept.dimmed(alerts, self.settings.urgent_priority)

    @callback
    def _async_alerts_changed(self) -> None:
        for player, kept in self.kept.items():
            before = player.wishes
            player.show_alerts(
                self._shown_of(kept, kept.alerts), self.settings.alert_turn_seconds
            )
            if player.wishes != before:
                self.writer.async_write_soon()

    @callback
    def _async_keep_lights(self) -> None:
        self.memory.async_keep(self.writer.confirmed)
