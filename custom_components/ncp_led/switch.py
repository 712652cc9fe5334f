"""The switch of each named alert."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .devices import async_add_alert_device
from .entity import AlertEntity
from .logs import log_command
from .runtime.chip import Chip, NcpLedConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the switches, now and as named alerts are added."""
    chip = entry.runtime_data
    added: set[str] = set()

    @callback
    def follow_subentries(_: object = None) -> None:
        """Add a device and a switch for each new alert."""
        for key in list(entry.subentries):
            if key not in added:
                added.add(key)
                async_add_alert_device(hass, entry, key)
                async_add_entities([_AlertSwitch(chip, key)], config_subentry_id=key)

    follow_subentries()
    entry.async_on_unload(chip.alerts.async_add_listener(None, follow_subentries))


class _AlertSwitch(AlertEntity, SwitchEntity):
    """On while the alert is open."""

    # Actions for an area or a floor, voice assistants and bridges skip an entity that
    # has a category. Otherwise "turn off the cellar" would dismiss a leak.
    _attr_entity_category = EntityCategory.CONFIG
    _attr_name = None
    _attr_translation_key = "named_alert"
    _named_after_chip = False

    def __init__(self, chip: Chip, subentry_id: str) -> None:
        """Create the switch."""
        super().__init__(chip, subentry_id)
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, subentry_id)})
        self._topic = self._key = subentry_id

    @property
    @override
    def is_on(self) -> bool:
        """Whether the alert is open."""
        return self._key in self.chip.alerts.open

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Open the alert."""
        log_command(self.entity_id, "turn_on", self._context)
        self.chip.alerts.async_open(self._key, {}, self._context)
        await self.chip.writer.async_flush()

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Dismiss the alert."""
        log_command(self.entity_id, "turn_off", self._context)
        self.chip.alerts.async_dismiss([self._key], self._context)
        await self.chip.writer.async_flush()
