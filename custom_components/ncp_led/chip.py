"""One config entry's chip, as its entities see it."""

from dataclasses import replace

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from .const import CONF_STARTUP, DEFAULT_OPTIONS, Startup
from .driver.render._controls import Controls
from .driver.render.wishes import Wishes
from .light_commands import turned_off
from .link import Link
from .palettes import Options, ensemble_for
from .simulation_feed import SimulationFeed
from .wiring import layout_of
from .writer import ChipWriter

type NcpLedConfigEntry = ConfigEntry[Chip]


class Chip:
    """The players of a chip's lights, and the writer that serves them."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, link: Link, *, starting: bool
    ) -> None:
        """Prepare the lights, all off. Starting is Home Assistant's, not a reload."""
        self.entry = entry
        self.link = link
        self.layout = layout_of(entry.data)
        self.options: Options = {**DEFAULT_OPTIONS, **entry.options}
        self.ensemble = ensemble_for(entry.data, self.options)
        self.writer = ChipWriter(entry, link, self.ensemble)
        self.feed = SimulationFeed(hass, link.simulator) if link.simulator else None
        # Of all the entities that this wiring has, enabled or not.
        self.unique_ids: set[str] = set()
        self._loop = hass.loop
        self._startup = self.options[CONF_STARTUP] if starting else Startup.RESTORE
        self._stored = {player: Wishes() for player in self.ensemble.players}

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
