"""Base entities."""

from typing import Any, override

from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.update_coordinator import CoordinatorEntity
from homeassistant.util import slugify

from .alerts.manager import Topic
from .const import DOMAIN
from .coordinator import BusCoordinator
from .devices import has_numbered_name, light_keys, unique_id_of
from .driver.render.player import AnyPlayer
from .runtime.chip import Chip
from .runtime.simulation_feed import SimulationFeed


class NcpLedEntity(CoordinatorEntity[BusCoordinator]):
    """An entity of a chip."""

    _attr_has_entity_name = True
    _named_after_chip = True
    _needs_chip = True

    def __init__(self, chip: Chip, key: str) -> None:
        """Create an entity of the chip's device. `key` ends its unique ID."""
        super().__init__(chip.link.coordinator)
        self.chip = chip
        entry = chip.entry
        self._attr_unique_id = unique_id_of(entry.entry_id, key)
        chip.unique_ids.add(self._attr_unique_id)
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, entry.entry_id)},
            manufacturer="onsemi",
            model=chip.model,
            name=entry.title.strip() or chip.model,
        )

    @callback
    @override
    def add_to_platform_start(self, *args: Any, **kwargs: Any) -> None:
        """Suggest an entity ID without the number of a title such as "NCP5623 (2)"."""
        super().add_to_platform_start(*args, **kwargs)
        entry, model = self.chip.entry, self.chip.model
        if self._named_after_chip and has_numbered_name(self.hass, entry):
            name = f"{model} {self.suggested_object_id or ''}"
            self.entity_id = f"{self.platform.domain}.{slugify(name)}"

    @property
    @override
    def available(self) -> bool:
        """Whether the chip answers. Always True for an entity that needs no chip."""
        return self.chip.writer.available or not self._needs_chip

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        """Write a change of availability, which is not the last command's doing."""
        self._write_state(Context())

    @callback
    def _write_state(self, cause: Context) -> None:
        """Write the state with the context of its cause, for the logbook."""
        self.async_set_context(cause)
        self.async_write_ha_state()


class PlayerEntity(NcpLedEntity):
    """An entity that belongs to one light of a chip, such as that light's button."""

    def __init__(self, chip: Chip, player: AnyPlayer, key: str) -> None:
        """Create the entity, with its light's number in its name if there are three."""
        players = chip.lights.players
        self.index = index = players.index(player)
        super().__init__(chip, light_keys(len(players), key)[index])
        self._attr_translation_key = key
        if len(players) > 1:
            self._attr_translation_key = f"led_{key}"
            self._attr_translation_placeholders = {"number": str(index + 1)}
        self.player = player

    @property
    def light_name(self) -> str:
        """What the log calls the entity's light."""
        return self.chip.alerts.light_name(self.index)


class AlertEntity(NcpLedEntity):
    """An entity that shows alerts. It stays available while the chip is silent."""

    _needs_chip = False
    _topic: Topic

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the alerts."""
        await super().async_added_to_hass()
        self.async_on_remove(
            self.chip.alerts.async_add_listener(self._topic, self._write_state)
        )


class SimulationEntity(NcpLedEntity):
    """An entity that shows a simulated chip's output, not the light's state."""

    def __init__(self, chip: Chip, feed: SimulationFeed, key: str) -> None:
        """Create the entity."""
        super().__init__(chip, key)
        self._feed = feed
        self.simulator = feed.simulator

    @override
    async def async_added_to_hass(self) -> None:
        """Follow the simulated chip."""
        await super().async_added_to_hass()
        self.async_on_remove(self._feed.async_add_listener(self._handle_output))

    @callback
    def _handle_output(self) -> None:
        self.async_write_ha_state()


@callback
def async_remove_stale_entities(hass: HomeAssistant, chip: Chip) -> None:
    """Remove the entities that the chip no longer has since it was reconfigured."""
    registry = er.async_get(hass)
    for known in er.async_entries_for_config_entry(registry, chip.entry.entry_id):
        if known.unique_id not in chip.unique_ids:
            registry.async_remove(known.entity_id)
