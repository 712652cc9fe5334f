"""The preview of a simulated chip."""

from typing import override

from homeassistant.components.image import ImageEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.util import dt as dt_util

from .driver.simulator.picture import draw
from .entity import SimulationEntity
from .runtime.chip import Chip, NcpLedConfigEntry
from .runtime.simulation_feed import SimulationFeed
from .texts import async_texts

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the preview."""
    chip = entry.runtime_data
    async_add_entities([PreviewImage(hass, chip, chip.feed)] if chip.feed else [])


class PreviewImage(SimulationEntity, ImageEntity):
    """A picture of a simulated LED's glow and currents, drawn on each request."""

    _attr_content_type = "image/svg+xml"
    _attr_translation_key = "preview"

    def __init__(self, hass: HomeAssistant, chip: Chip, feed: SimulationFeed) -> None:
        """Create the preview."""
        SimulationEntity.__init__(self, chip, feed, "preview")
        ImageEntity.__init__(self, hass)
        self._attr_image_last_updated = dt_util.utcnow()
        self._texts = async_texts(hass, "common")
        self._outputs = [output.picture for output in chip.wiring.simulated_outputs]

    @override
    def image(self) -> bytes:
        """Draw the picture."""
        samples, full_ma = self.simulator.samples(), self.simulator.full_ma
        currents = self._feed.seen.currents
        return draw(currents, samples, self._outputs, full_ma, self._texts).encode()

    @callback
    @override
    def _handle_output(self) -> None:
        self._attr_image_last_updated = dt_util.utcnow()
        super()._handle_output()
