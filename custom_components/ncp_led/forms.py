"""The fields of the wiring forms."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import permutations
from typing import Any, Literal

import voluptuous as vol

from homeassistant.const import CONF_ADDRESS, UnitOfFrequency
from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.helpers.typing import VolDictType

from .const import (
    CONF_ACTIVE_HIGH,
    CONF_BIAS_KOHM,
    CONF_CHANNEL_ORDER,
    CONF_GPIO_CHIP,
    CONF_LAYOUT,
    CONF_PART,
    CONF_PWM_CHANNEL,
    CONF_PWM_FREQUENCY,
    SIMULATED,
    Layout,
    Wiring,
)
from .driver.host.devices import Device, DeviceKind, list_devices
from .driver.host.gpio_info import LineInfo
from .wiring import MAIN_DEVICE

# Where a Raspberry Pi has the pins of its header.
_USUAL_PATHS = {
    DeviceKind.I2C: "/dev/i2c-1",
    DeviceKind.GPIO: "/dev/gpiochip0",
    DeviceKind.PWM: "/sys/class/pwm/pwmchip0",
}
_CS_PARTS = ("ncp5008", "ncp5009")
_EN_PARTS = ("ncp5005", "ncp5006", "ncp5007")


def choice(field: str, values: Iterable[str]) -> SelectSelector:
    """Return a list of fixed values, which are translated under the field's name."""
    return _dropdown([str(value) for value in values], translation_key=field)


def number(
    low: float,
    high: float,
    unit: str | None = None,
    step: float | Literal["any"] = "any",
) -> NumberSelector:
    """Return a box for a number."""
    config = NumberSelectorConfig(
        min=low, max=high, step=step, mode=NumberSelectorMode.BOX
    )
    if unit:
        config["unit_of_measurement"] = unit
    return NumberSelector(config)


def device_picker(
    devices: Iterable[Device], *others: SelectOptionDict
) -> SelectSelector:
    """Return a list of the host's devices, each with its name."""
    options = [
        SelectOptionDict(
            value=each.path,
            label=f"{each.path} ({each.name})" if each.name else each.path,
        )
        for each in devices
    ]
    return _dropdown([*options, *others], translation_key="device")


def wiring_form(wiring: Wiring) -> vol.Schema:
    """Return a wiring's first form. This looks at the host, so it blocks."""
    kind = MAIN_DEVICE[wiring]
    simulated = SelectOptionDict(value=SIMULATED, label="Simulated chip (no hardware)")
    # The usual device stands in for none, so that picking it explains how to get it.
    devices = list_devices(kind) or [Device(_USUAL_PATHS[kind], "not found", "")]
    paths = [device.path for device in devices]
    default = _USUAL_PATHS[kind] if _USUAL_PATHS[kind] in paths else paths[0]
    fields: VolDictType = {
        vol.Required(kind.value, default=default): device_picker(devices, simulated)
    }
    if wiring is Wiring.I2C:
        gpio_chips = device_picker(list_devices(DeviceKind.GPIO), simulated)
        fields |= _ncp5623_fields() | {vol.Optional(CONF_GPIO_CHIP): gpio_chips}
    elif wiring is Wiring.PWM:
        fields |= _pwm_fields() | _part_field(*_CS_PARTS, *_EN_PARTS)
    else:
        fields |= _part_field(*_CS_PARTS)
    return vol.Schema(fields)


def lines_form(fields: Iterable[str], lines: Iterable[LineInfo]) -> vol.Schema:
    """Return a form that asks for GPIO lines."""
    picker = _dropdown(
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


def _dropdown(
    options: list[str] | list[SelectOptionDict], translation_key: str | None = None
) -> SelectSelector:
    config = SelectSelectorConfig(options=options, mode=SelectSelectorMode.DROPDOWN)
    if translation_key:
        config["translation_key"] = translation_key
    return SelectSelector(config)


def _ncp5623_fields() -> VolDictType:
    layouts = (Layout.RGB, Layout.SEPARATE, Layout.PARALLEL)
    orders = map("".join, permutations("rgb"))
    return {
        vol.Required(CONF_ADDRESS, default="0x38"): choice(
            CONF_ADDRESS, ("0x38", "0x39")
        ),
        vol.Required(CONF_LAYOUT, default=Layout.RGB.value): choice(
            CONF_LAYOUT, layouts
        ),
        vol.Required(CONF_CHANNEL_ORDER, default="rgb"): choice(
            CONF_CHANNEL_ORDER, orders
        ),
        vol.Required(CONF_BIAS_KOHM, default=48): number(30, 200, "kΩ"),
    }


def _pwm_fields() -> VolDictType:
    # At the top frequency, the shortest pulse is already half of the period.
    frequency = number(50, 5000, UnitOfFrequency.HERTZ)
    return {
        vol.Required(CONF_PWM_CHANNEL, default=0): number(0, 255, step=1),
        vol.Required(CONF_PWM_FREQUENCY, default=200): frequency,
        vol.Required(CONF_ACTIVE_HIGH, default=False): BooleanSelector(),
    }


def _part_field(*parts: str) -> VolDictType:
    return {vol.Required(CONF_PART, default=parts[0]): choice(CONF_PART, parts)}
