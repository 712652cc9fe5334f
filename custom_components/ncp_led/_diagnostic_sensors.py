"""Figures about a chip, which are disabled by default."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, UnitOfElectricCurrent
from homeassistant.core import callback
from homeassistant.helpers.debounce import Debouncer

from .chip import Chip
from .const import LOGGER
from .entity import NcpLedEntity


@dataclass(frozen=True, kw_only=True)
class DiagnosticDescription(SensorEntityDescription):
    """A diagnostic sensor."""

    entity_category: EntityCategory | None = EntityCategory.DIAGNOSTIC
    entity_registry_enabled_default: bool = False
    exists_fn: Callable[[Chip], bool] = lambda _: True
    needs_chip: bool = True
    cooldown_seconds: float
    value_fn: Callable[[Chip], float | None]


DIAGNOSTICS = (
    DiagnosticDescription(
        key="estimated_current",
        translation_key="estimated_current",
        device_class=SensorDeviceClass.CURRENT,
        native_unit_of_measurement=UnitOfElectricCurrent.MILLIAMPERE,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=2,
        exists_fn=lambda chip: chip.estimated_ma is not None,
        cooldown_seconds=1,
        value_fn=lambda chip: chip.estimated_ma,
    ),
    DiagnosticDescription(
        key="bus_errors",
        translation_key="bus_errors",
        state_class=SensorStateClass.TOTAL_INCREASING,
        needs_chip=False,
        cooldown_seconds=10,
        value_fn=lambda chip: chip.link.driver.error_count,
    ),
)


class DiagnosticSensor(NcpLedEntity, SensorEntity):
    """A figure about the chip, at a pace that spares the recorder."""

    entity_description: DiagnosticDescription

    def __init__(self, chip: Chip, description: DiagnosticDescription) -> None:
        """Create the sensor."""
        super().__init__(chip, description.key)
        self.entity_description = description
        self._attr_native_value = description.value_fn(chip)

    @property
    @override
    def available(self) -> bool:
        """Whether the figure is known."""
        return super().available or not self.entity_description.needs_chip

    @override
    async def async_added_to_hass(self) -> None:
        """Start pacing the updates."""
        self._pacer = Debouncer(
            self.hass,
            LOGGER,
            cooldown=self.entity_description.cooldown_seconds,
            immediate=True,
            function=self._handle_coordinator_update,
        )
        self.async_on_remove(self._pacer.async_shutdown)
        await super().async_added_to_hass()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        self._attr_native_value = self.entity_description.value_fn(self.chip)
        super()._handle_coordinator_update()

    @callback
    @override
    def _handle_write(self) -> None:
        if self.entity_description.value_fn(self.chip) != self.native_value:
            self._pacer.async_schedule_call()
