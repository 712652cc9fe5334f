"""The switch of each named alert."""

from typing import Any, override

from homeassistant.components.homeassistant.exposed_entities import KNOWN_ASSISTANTS
from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.entity_registry import EntityOptionsType

from .alerts import alert_from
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
        for key in [key for key in chip.memory.named.definitions if key not in added]:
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

    @override
    def get_initial_entity_options(self) -> EntityOptionsType:
        """Keep a new switch from voice assistants, which would dismiss a leak."""
        return {assistant: {"should_expose": False} for assistant in KNOWN_ASSISTANTS}

    @override
    async def async_added_to_hass(self) -> None:
        """Catch up with what has happened since the switch was made."""
        await super().async_added_to_hass()
        self._read()

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Open the alert."""
        named = self._named
        alert = alert_from(named.name, named.data, self.hass.loop.time())
        self._kept.async_raise(alert, "The light", self._context)
        await self.chip.memory.async_shown()

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Dismiss the alert."""
        self._kept.async_clear(self._named.name, self._context)
        await self.chip.memory.async_shown()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        self._read()
        super()._handle_coordinator_update()

    def _read(self) -> None:
        memory, key = self.chip.memory, self._subentry_id
        # Home Assistant is about to remove the switch of an alert that is gone.
        if key in self.chip.entry.subentries:
            self._named = memory.named.definitions[key]
            self._kept = self._named.light_of(memory.lights)
            self._attr_name = self.chip.entry.subentries[key].title
            self._attr_is_on = self._kept.find(self._named.name) is not None
