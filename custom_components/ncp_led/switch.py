"""The switch of each named alert."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .chip import Chip, NcpLedConfigEntry
from .entity import AlertEntity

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
    def add_new_switches() -> None:
        for key in [key for key in chip.memory.named if key not in added]:
            added.add(key)
            async_add_entities([_AlertSwitch(chip, key)], config_subentry_id=key)

    add_new_switches()
    entry.async_on_unload(chip.memory.async_add_listener(add_new_switches))


class _AlertSwitch(AlertEntity, SwitchEntity):
    """On while the alert is open."""

    _attr_translation_key = "named_alert"

    def __init__(self, chip: Chip, subentry_id: str) -> None:
        """Create the switch."""
        super().__init__(chip, subentry_id)
        # A device belongs to one subentry at most, so the chip's cannot be shared.
        self._attr_device_info = None
        self._subentry_id = subentry_id
        self._read()

    @property
    @override
    def is_on(self) -> bool:
        """Whether the alert is open."""
        return self._named.is_open

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Open the alert."""
        self._named.async_open()
        await self.chip.memory.async_shown()

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Dismiss the alert."""
        self._named.async_close()
        await self.chip.memory.async_shown()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        # Home Assistant is about to remove the switch of an alert that is gone.
        if self._subentry_id in self.chip.entry.subentries:
            self._read()
            super()._handle_coordinator_update()

    def _read(self) -> None:
        self._named = self.chip.memory.named[self._subentry_id]
        self._attr_name = self.chip.entry.subentries[self._subentry_id].title
