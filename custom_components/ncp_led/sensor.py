"""Sensors: each light's alerts, diagnostics, and a simulated chip's currents."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import (
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
    EntityCategory,
    UnitOfElectricCurrent,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import LOGGER
from .driver.render.player import AnyPlayer
from .entity import AlertEntity, NcpLedEntity, PlayerEntity, SimulationEntity
from .runtime.chip import Chip, NcpLedConfigEntry
from .runtime.simulation_feed import SimulationFeed

PARALLEL_UPDATES = 0

_NO_ALERT = "none"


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


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a chip's sensors."""
    chip = entry.runtime_data
    sensors: list[SensorEntity] = [
        *(AlertSensor(chip, player) for player in chip.lights.players),
        *(
            DiagnosticSensor(chip, description)
            for description in DIAGNOSTICS
            if description.exists_fn(chip)
        ),
    ]
    if feed := chip.feed:
        outputs = range(len(feed.simulator.latest.currents))
        sensors += [SimulatedCurrentSensor(chip, feed, output) for output in outputs]
    async_add_entities(sensors)


class AlertSensor(PlayerEntity, AlertEntity, SensorEntity):
    """A sensor for a light's highest-priority alert, which also lists all open ones."""

    def __init__(self, chip: Chip, player: AnyPlayer) -> None:
        """Create the sensor."""
        super().__init__(chip, player, "alert")
        self._topic = self.index

    @property
    @override
    def native_value(self) -> str:
        """The id of the open alert with the highest priority, or "none"."""
        if not (alerts := self.chip.alerts.open_on(self.index)):
            return _NO_ALERT
        # An id such as "unavailable" is quoted, so that it is not taken for that state.
        top = alerts[0].name
        return (
            f'"{top}"' if top in (_NO_ALERT, STATE_UNAVAILABLE, STATE_UNKNOWN) else top
        )

    @property
    @override
    def extra_state_attributes(self) -> dict[str, list[str]]:
        """The ids of the open alerts, highest priority first."""
        alerts = self.chip.alerts.open_on(self.index)
        return {"open_alerts": [alert.name for alert in alerts]}


class SimulatedCurrentSensor(SimulationEntity, SensorEntity):
    """What one output of a simulated chip emits."""

    _attr_device_class = SensorDeviceClass.CURRENT
    _attr_native_unit_of_measurement = UnitOfElectricCurrent.MILLIAMPERE
    _attr_suggested_display_precision = 2

    def __init__(self, chip: Chip, feed: SimulationFeed, output: int) -> None:
        """Create the sensor."""
        _, key, translation_key = chip.wiring.simulated_outputs[output]
        super().__init__(chip, feed, key)
        self._attr_translation_key = translation_key
        self._attr_translation_placeholders = {"number": str(output + 1)}
        self._output = output

    @property
    @override
    def native_value(self) -> float:
        """The output's current in mA, averaged over the PWM period."""
        return round(self._feed.seen.currents[self._output], 3)


class DiagnosticSensor(NcpLedEntity, SensorEntity):
    """A diagnostic sensor. It limits its updates, to spare the recorder's database."""

    entity_description: DiagnosticDescription

    def __init__(self, chip: Chip, description: DiagnosticDescription) -> None:
        """Create the sensor."""
        super().__init__(chip, description.key)
        self.entity_description = description
        self._attr_native_value = description.value_fn(chip)
        self._needs_chip = description.needs_chip

    @override
    async def async_added_to_hass(self) -> None:
        """Allow one update in each cooldown from now on."""
        self._pacer = Debouncer(
            self.hass,
            LOGGER,
            cooldown=self.entity_description.cooldown_seconds,
            immediate=True,
            function=self._handle_coordinator_update,
        )
        self.async_on_remove(self._pacer.async_shutdown)
        self.async_on_remove(self.chip.writer.async_add_listener(self._handle_write))
        await super().async_added_to_hass()

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        self._attr_native_value = self.entity_description.value_fn(self.chip)
        super()._handle_coordinator_update()

    @callback
    def _handle_write(self) -> None:
        if self.entity_description.value_fn(self.chip) != self.native_value:
            self._pacer.async_schedule_call()
