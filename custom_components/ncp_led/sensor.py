"""Sensors: each light's alerts, diagnostics, and a simulated chip's currents."""

from typing import override

from homeassistant.components.sensor import SensorDeviceClass, SensorEntity
from homeassistant.const import UnitOfElectricCurrent
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from ._alert_entity import AlertEntity
from ._alerts.sensor_state import open_alerts, top_alert
from ._diagnostic_sensors import DIAGNOSTICS, DiagnosticDescription, DiagnosticSensor
from .chip import Chip, NcpLedConfigEntry
from .driver.render._controls import Controls
from .entity import PlayerEntity, SimulationEntity
from .simulation_feed import SimulationFeed

__all__ = [
    "DIAGNOSTICS",
    "AlertSensor",
    "DiagnosticDescription",
    "DiagnosticSensor",
    "SimulatedCurrentSensor",
    "async_setup_entry",
]

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant,
    entry: NcpLedConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up a chip's sensors."""
    chip = entry.runtime_data
    sensors: list[SensorEntity] = [
        *(AlertSensor(chip, player) for player in chip.ensemble.players),
        *(DiagnosticSensor(chip, each) for each in DIAGNOSTICS if each.exists_fn(chip)),
    ]
    if feed := chip.feed:
        outputs = range(len(feed.simulator.latest.currents))
        sensors += [SimulatedCurrentSensor(chip, feed, output) for output in outputs]
    async_add_entities(sensors)


class AlertSensor(PlayerEntity, AlertEntity, SensorEntity):
    """The id of the alert on top, with a list of all that are open."""

    def __init__(self, chip: Chip, player: Controls) -> None:
        """Create the sensor."""
        super().__init__(chip, player, "alert")

    @property
    @override
    def native_value(self) -> str:
        """The id."""
        return top_alert(self.kept)

    @property
    @override
    def extra_state_attributes(self) -> dict[str, list[str]]:
        """The ids of the open alerts."""
        return open_alerts(self.kept)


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
        """The average current."""
        return round(self.simulator.latest.currents[self._output], 3)
