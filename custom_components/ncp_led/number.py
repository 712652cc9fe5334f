"""The alert brightness of each light."""

import math
from typing import override

from homeassistant.components.number import NumberEntity, NumberMode
from homeassistant.const import PERCENTAGE, EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .entity import PlayerEntity
from .logs import log_command
from .runtime.chip import NcpLedConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a chip's numbers."""
    chip = entry.runtime_data
    async_add_entities(
        _AlertBrightness(chip, player, "alert_brightness")
        for player in chip.lights.players
    )


class _AlertBrightness(PlayerEntity, NumberEntity):
    """The brightness of a light's alerts, except the urgent ones."""

    _attr_entity_category = EntityCategory.CONFIG
    _attr_mode = NumberMode.SLIDER
    _attr_native_unit_of_measurement = PERCENTAGE
    _needs_chip = False

    @property
    @override
    def native_value(self) -> int:
        """The alert brightness in percent."""
        return self.chip.record.lights[self.index].alert_brightness

    @override
    async def async_set_native_value(self, value: float) -> None:
        """Dim the alerts at once. 0 hides them, so a value above 0 is at least 1."""
        if math.isnan(value):
            raise ServiceValidationError(
                translation_domain=DOMAIN, translation_key="not_a_number"
            )
        percent = max(round(value), int(value > 0))
        log_command(
            self.light_name, "alert_brightness", self._context, {"percent": percent}
        )
        self.chip.async_set_alert_brightness(self.index, percent)
        self.async_write_ha_state()
        await self.chip.writer.async_flush()
