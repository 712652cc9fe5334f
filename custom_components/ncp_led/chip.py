"""One config entry's chip, as its entities see it."""

from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from ._settings import Options, Settings
from .const import DEFAULT_OPTIONS, Startup
from .driver.render._controls import Controls
from .driver.render.wishes import Wishes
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
        """Prepare the lights, all off. Starting is Home Assistant's, not a reload."""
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
        self._stored = {player: Wishes() for player in self.ensemble.players}

    @property
    def estimated_ma(self) -> float | None:
        """The current at rest, which stays put through a fade or an effect."""
        return self.wiring.estimated_ma(self.ensemble.resting_cue)

    @callback
    def async_restore(self, player: Controls, stored: Wishes) -> None:
        """Give a light its stored state, as the startup option amends it."""
        self._stored[player] = stored
        light = stored.light
        if self._startup == Startup.ON:
            light = replace(light, on=True)
        elif self._startup == Startup.OFF:
            light = turned_off(light)
        player.restore(replace(stored, light=light).at(self._loop.time()))

    async def async_start(self) -> None:
        """Bring the chip to its lights' restored state, with no blink."""
        self.link.driver.assume(self.ensemble.resting_cue_for(*self._stored.values()))
        await self.writer.async_start()

    async def async_stop(self) -> None:
        """Leave the chip steady, on the state that is stored."""
        await self.writer.async_stop()
        if self.feed:
            self.feed.async_stop()
