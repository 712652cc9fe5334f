"""The wiring forms."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import voluptuous as vol

from homeassistant.helpers.selector import SelectOptionDict

from ._selectors import SIMULATED_OPTION, choice, device_picker, dropdown, number
from .const import Wiring
from .driver.host.devices import Device, DeviceKind, list_devices
from .driver.host.gpio_info import LineInfo
from .wiring import WIRINGS

__all__ = [
    "accepted_by",
    "choice",
    "device_picker",
    "lines_form",
    "number",
    "wiring_form",
]

# Where a Raspberry Pi has the pins of its header.
_USUAL_PATHS = {
    DeviceKind.I2C: "/dev/i2c-1",
    DeviceKind.GPIO: "/dev/gpiochip0",
    DeviceKind.PWM: "/sys/class/pwm/pwmchip0",
}


def wiring_form(wiring: Wiring) -> vol.Schema:
    """Return a wiring's first form. This looks at the host, so it blocks."""
    kind = WIRINGS[wiring].main_device
    # The usual device stands in for none, so that picking it explains how to get it.
    devices = list_devices(kind) or [Device(_USUAL_PATHS[kind], "not found", "")]
    paths = [device.path for device in devices]
    default = _USUAL_PATHS[kind] if _USUAL_PATHS[kind] in paths else paths[0]
    picker = device_picker(devices, SIMULATED_OPTION)
    return vol.Schema(
        {vol.Required(kind.value, default=default): picker, **WIRINGS[wiring].fields()}
    )


def lines_form(fields: Iterable[str], lines: Iterable[LineInfo]) -> vol.Schema:
    """Return a form that asks for GPIO lines."""
    picker = dropdown(
        [SelectOptionDict(value=str(line.offset), label=_label(line)) for line in lines]
    )
    # The frontend would fill a required list with line 0, which may drive anything.
    return vol.Schema({vol.Optional(field): picker for field in fields})


def accepted_by(form: vol.Schema, earlier: Mapping[str, Any]) -> dict[str, Any]:
    """Return those of some earlier answers that a form still offers."""
    accepted = {}
    for field, selector in form.schema.items():
        with suppress(KeyError, vol.Invalid):
            accepted[str(field)] = selector(earlier[str(field)])
    return accepted


def _label(line: LineInfo) -> str:
    name = f": {line.name}" if line.name else ""
    holder = f" (held by {line.holder})" if line.holder else ""
    return f"{line.offset}{name}{holder}"
