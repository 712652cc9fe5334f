"""Diagnostics. Nothing in them is secret, so nothing is redacted."""

from dataclasses import asdict
from typing import Any

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .chip import Chip, NcpLedConfigEntry
from .const import Layout
from .driver.chips.ncp5623 import Ramp, Registers
from .driver.host.devices import DeviceKind, list_devices
from .driver.simulator.chip import SimulatedChip


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: NcpLedConfigEntry
) -> dict[str, Any]:
    """Describe the wiring and the host, and the chip if it has been set up."""
    loaded = entry.state is ConfigEntryState.LOADED
    return {
        "wiring": dict(entry.data),
        "options": dict(entry.options),
        "host": await hass.async_add_executor_job(_host_devices),
        "chip": _chip(entry.runtime_data) if loaded else None,
    }


def _host_devices() -> dict[str, Any]:
    return {
        kind.value: [asdict(device) for device in list_devices(kind)]
        for kind in DeviceKind
    }


def _chip(chip: Chip) -> dict[str, Any]:
    driver, simulator = chip.link.driver, chip.link.simulator
    form = "{}" if chip.layout is Layout.BACKLIGHT else "{:#04x}"
    return {
        "where": driver.where,
        "available": chip.writer.available,
        "last_written": _cue(driver.written),
        "recent_writes": [
            {
                "time": dt_util.utc_from_timestamp(when).isoformat(),
                "value": form.format(value),
            }
            for when, value in driver.traffic.copy()
        ],
        "errors": {fault.value: count for fault, count in (+driver.errors).items()},
        "simulator": _simulator(simulator) if simulator else None,
    }


def _cue(cue: object) -> object:
    if isinstance(cue, Ramp):
        return {"ramp_from": _cue(cue.start), "to": cue.target_step, "ticks": cue.ticks}
    if isinstance(cue, Registers):
        return {"imax": cue.step, "pwm": list(cue.pwm), "shut_down": not any(cue.pwm)}
    return cue


def _simulator(simulator: SimulatedChip) -> dict[str, Any]:
    return {
        "received": simulator.inputs(),
        "emitted": [
            {"time": round(when, 4), "ma": [round(current, 4) for current in currents]}
            for when, currents in simulator.samples()
        ],
    }
