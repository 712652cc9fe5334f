"""The switch of each named alert."""

from functools import partial
from typing import Any, override

from homeassistant.components.homeassistant.exposed_entities import KNOWN_ASSISTANTS
from homeassistant.components.switch import SwitchEntity
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.entity_registry import EntityOptionsType

from .alerts import alert_from
from .chip import Chip, NcpLedConfigEntry
from .const import DOMAIN
from .entity import AlertEntity

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the switches, now and as named alerts are added."""
    chip = entry.runtime_data
    titles: dict[str, str] = {}

    @callback
    def follow_subentries() -> None:
        for key in [
            it for it in chip.reconciler.named.definitions if it in entry.subentries
        ]:
            title, before = entry.subentries[key].title, titles.get(key)
            titles[key] = title
            if title != before:
                _async_update_device(hass, entry, key)
            if before is None:
                async_add_entities([_AlertSwitch(chip, key)], config_subentry_id=key)

    follow_subentries()
    entry.async_on_unload(chip.reconciler.async_add_listener(follow_subentries))


@callback
def _async_update_device(
    hass: HomeAssistant, entry: NcpLedConfigEntry, key: str
) -> None:
    """Make an alert a device, connected through its chip."""
    devices, entities = dr.async_get(hass), er.async_get(hass)
    get = partial(devices.async_get_or_create, config_entry_id=entry.entry_id)
    chip = get(identifiers={(DOMAIN, entry.entry_id)})
    device = get(
        config_subentry_id=key,
        identifiers={(DOMAIN, key)},
        model="Alert",
        name=entry.subentries[key].title,
    )
    # DeviceInfo has no field for this that every supported version takes.
    devices.async_update_device(device.id, via_device_id=chip.id)
    entity_id = entities.async_get_entity_id(
        "switch", DOMAIN, f"{entry.entry_id}_{key}"
    )
    known = entities.async_get(entity_id or "")
    if known and known.name and known.device_id is None:
        # Up to release 1.2 it had no device, whose name would now go before the user's.
        devices.async_update_device(device.id, name_by_user=known.name)
        entities.async_update_entity(known.entity_id, name=None)


class _AlertSwitch(AlertEntity, SwitchEntity):
    """On while the alert is open."""

    _attr_name = None
    _attr_translation_key = "named_alert"
    _named_after_chip = False

    def __init__(self, chip: Chip, subentry_id: str) -> None:
        """Create the switch."""
        super().__init__(chip, subentry_id)
        self._attr_device_info = dr.DeviceInfo(identifiers={(DOMAIN, subentry_id)})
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
        self._stored.async_raise(alert, "The light", self._context)
        await self.chip.reconciler.async_shown()

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Dismiss the alert."""
        self._stored.async_clear(self._named.name, self._context)
        await self.chip.reconciler.async_shown()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        self._read()
        super()._handle_coordinator_update()

    def _read(self) -> None:
        reconciler, key = self.chip.reconciler, self._subentry_id
        # Home Assistant is about to remove the switch of an alert that is gone.
        if key in self.chip.entry.subentries:
            self._named = reconciler.named.definitions[key]
            self._stored = self._named.light_of(reconciler.lights)
            self._attr_is_on = self._stored.find(self._named.name) is not None
