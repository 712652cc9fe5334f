"""The buttons of each light."""

from typing import override

from homeassistant.components.button import ButtonDeviceClass, ButtonEntity
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import PlayerEntity
from .logs import log_command
from .runtime.chip import NcpLedConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a chip's buttons."""
    chip = entry.runtime_data
    for player in chip.lights.players:
        async_add_entities(
            [_Identify(chip, player, "identify"), _Clear(chip, player, "clear_alerts")]
        )


class _Identify(PlayerEntity, ButtonEntity):
    """Flashes a light, so that the user can see which one it is."""

    _attr_device_class = ButtonDeviceClass.IDENTIFY
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @override
    async def async_press(self) -> None:
        """Flash the light."""
        log_command(self.light_name, "identify", self._context)
        self.player.identify(self.hass.loop.time())
        await self.chip.writer.async_write()


class _Clear(PlayerEntity, ButtonEntity):
    """Closes all of a light's alerts."""

    # Actions for an area or a floor, voice assistants and bridges skip an entity that
    # has a category.
    _attr_entity_category = EntityCategory.CONFIG
    _needs_chip = False

    @override
    async def async_press(self) -> None:
        """Close the alerts."""
        log_command(self.light_name, "clear_alert", self._context, {"id": "all"})
        self.chip.alerts.async_dismiss_all(self.index, self._context)
        await self.chip.writer.async_flush()
