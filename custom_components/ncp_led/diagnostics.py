"""Diagnostics. Nothing in them is secret, so nothing is redacted."""

from dataclasses import asdict
from typing import Any

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .driver.host.devices import DeviceKind, list_devices
from .driver.simulator.chip import SimulatedChip
from .runtime.chip import Chip, NcpLedConfigEntry
from .storage.json_format import dump_entry
from .storage.records import Now
from .storage.store import async_get_store


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: NcpLedConfigEntry
) -> dict[str, Any]:
    """Describe the wiring and the host, and the chip if it has been set up."""
    loaded = entry.state is ConfigEntryState.LOADED
    record = (await async_get_store(hass)).records.get(entry.entry_id)
    return {
        "wiring": dict(entry.data),
        "options": dict(entry.options),
        "named_alerts": [dict(alert.data) for alert in entry.subentries.values()],
        "stored": record and dump_entry(record, Now.of(hass)),
        "host": await hass.async_add_executor_job(_host_devices),
        "chip": _chip(entry.runtime_data) if loaded else None,
    }


def _host_devices() -> dict[str, Any]:
    """List the host's I2C buses, GPIO chips and PWM controllers. This blocks."""
    return {
        kind.value: [asdict(device) for device in list_devices(kind)]
        for kind in DeviceKind
    }


def _chip(chip: Chip) -> dict[str, Any]:
    """Describe a running chip: its availability, recent writes and error counts."""
    driver, simulator = chip.link.driver, chip.link.simulator
    written, pace = driver.written, driver.pace
    return {
        "where": driver.where,
        "available": chip.writer.available,
        "pace": pace and {"changes": pace.how, "because": pace.why},
        "last_written": None
        if written is None
        else chip.wiring.describe_output(written),
        "recent_writes": [
            {
                "time": dt_util.utc_from_timestamp(when).isoformat(),
                "value": chip.wiring.describe_write(value),
            }
            for when, value in driver.traffic.copy()
        ],
        "errors": {fault.value: count for fault, count in (+driver.errors).items()},
        "simulator": _simulator(simulator) if simulator else None,
    }


def _simulator(simulator: SimulatedChip) -> dict[str, Any]:
    """Describe what a simulated chip has received, and the currents that it gave."""
    return {
        "received": simulator.inputs(),
        "emitted": [
            {"time": round(when, 4), "ma": [round(current, 4) for current in currents]}
            for when, currents in simulator.samples()
        ],
    }
