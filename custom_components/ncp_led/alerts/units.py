"""Keep the meaning of an alert's numbers when its entity changes its unit.

An alert stores its limits as the user gave them, together with their unit. They are
never rewritten for another unit, since a conversion rounds.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

from homeassistant.components.sensor import UNIT_CONVERTERS, SensorDeviceClass
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_ABOVE,
    CONF_BELOW,
    CONF_ENTITY_ID,
)
from homeassistant.core import State

from ..const import CONF_STATES
from .states import number_in, typed_number

CONF_UNIT = "unit"

# The unit converters of these device classes are right only for one gas, or for a
# difference of temperatures. So they are used only for an entity of that class.
_NEED_THEIR_CLASS = (
    "carbon_monoxide",
    "nitrogen_dioxide",
    "nitrogen_monoxide",
    "ozone",
    "sulphur_dioxide",
    "temperature_delta",
)
_GENERAL_CONVERTERS = [
    converter
    for device_class, converter in UNIT_CONVERTERS.items()
    if device_class not in _NEED_THEIR_CLASS
]
_LIMITS = (CONF_ABOVE, CONF_BELOW)

type _Data = Mapping[str, Any]
type _Conversion = Callable[[float], float]


def unit_of(state: State) -> str | None:
    """Return an entity's present unit, if it has one.

    A power factor with no unit runs to 1 in place of 100 %. That counts as the unit "".
    """
    if unit := state.attributes.get(ATTR_UNIT_OF_MEASUREMENT):
        return str(unit)
    device_class = state.attributes.get(ATTR_DEVICE_CLASS)
    return "" if device_class == SensorDeviceClass.POWER_FACTOR else None


def value_in_unit(value: str, state: State, unit: str | None) -> str:
    """Convert a value of an entity from the entity's present unit to an alert's."""
    convert = _conversion(state, unit_of(state), unit)
    if convert is None or (number := number_in(value)) is None:
        return value
    try:
        # Rounded, so that 86 °F is 30 °C and not a hair above.
        return f"{convert(number):.10g}"
    except ArithmeticError, TypeError:
        # The conversion failed, as for 0 km/kWh, which has no value in kWh/100km. An
        # empty string is treated as not a number.
        return ""


def with_unit_on_record(data: _Data, state: State) -> _Data:
    """Return an alert's data, with the entity's unit as the unit of its thresholds.

    A unit that the alert already has is kept if it converts to the entity's unit, or if
    Home Assistant does not know the entity's unit.
    """
    recorded, unit = data.get(CONF_UNIT), unit_of(state)
    if unit in (None, recorded) or not _numbers_in(data):
        return data
    is_known = any(unit in converter.VALID_UNITS for converter in _GENERAL_CONVERTERS)
    if recorded is not None and (_conversion(state, recorded, unit) or not is_known):
        return data
    return {**data, CONF_UNIT: unit}


def as_shown(data: _Data, state: State | None) -> dict[str, Any]:
    """Return an alert's data for a form, with its numbers in the entity's unit.

    The stored "unit" key is left out.
    """
    shown = {key: value for key, value in data.items() if key != CONF_UNIT}
    convert = state and _conversion(state, data.get(CONF_UNIT), unit_of(state))
    if convert:
        with suppress(ArithmeticError, TypeError):
            return _converted(shown, convert)
    return shown


def as_stored(answers: _Data, earlier: _Data, state: State | None) -> dict[str, Any]:
    """Return a form's answers with their unit. `earlier` is the data before the edit.

    Numbers that the user has left as they were shown keep their stored values and unit.
    """
    stored, unit = dict(answers), earlier.get(CONF_UNIT)
    same_entity = answers.get(CONF_ENTITY_ID) == earlier.get(CONF_ENTITY_ID)
    if state and _conversion(state, unit, unit_of(state)):
        shown = as_shown(earlier, state)
        if _numbers_in(answers) == _numbers_in(shown):
            stored = _with_numbers_of(earlier, answers, shown)
    elif unit is not None and same_entity and _numbers_in(answers):
        # The form showed the numbers unconverted, so they are still in the stored unit.
        stored[CONF_UNIT] = unit
    return dict(with_unit_on_record(stored, state)) if state else stored


def _numbers_in(data: _Data) -> dict[str, object]:
    """Return an alert's limits, and those of its states that are numbers."""
    numbers = {limit: data[limit] for limit in _LIMITS if limit in data}
    states = data.get(CONF_STATES, ())
    if exact := [typed for typed in states if typed_number(typed) is not None]:
        numbers[CONF_STATES] = exact
    return numbers


def _with_numbers_of(earlier: _Data, answers: _Data, shown: _Data) -> dict[str, Any]:
    """Return a form's answers with the numbers and the unit of the `earlier` data.

    `shown` is `earlier` as the form showed it, converted to the entity's unit.
    """
    stored = {key: value for key, value in answers.items() if key not in _LIMITS}
    stored |= {key: earlier[key] for key in (*_LIMITS, CONF_UNIT) if key in earlier}
    originals = dict(
        zip(shown.get(CONF_STATES, ()), earlier.get(CONF_STATES, ()), strict=True)
    )
    if states := answers.get(CONF_STATES):
        stored[CONF_STATES] = [originals.get(text, text) for text in states]
    return stored


def _converted(data: _Data, convert: _Conversion) -> dict[str, Any]:
    """Return an alert's data with its thresholds and its numeric states converted."""

    def exact_value(typed: str) -> str:
        number = typed_number(typed)
        return typed if number is None else f"{convert(number):.10g}"

    sides = {CONF_ABOVE: CONF_ABOVE, CONF_BELOW: CONF_BELOW}
    if convert(1) > convert(2):
        # An inverse unit swaps Above and Below: more kWh/100km is fewer km/kWh.
        sides = {CONF_ABOVE: CONF_BELOW, CONF_BELOW: CONF_ABOVE}
    converted: dict[str, Any] = {}
    for key, value in data.items():
        if key in sides:
            converted[sides[key]] = float(f"{convert(value):.6g}")
        elif key == CONF_STATES:
            converted[key] = [exact_value(typed) for typed in value]
        else:
            converted[key] = value
    return converted


def _conversion(state: State, old: str | None, new: str | None) -> _Conversion | None:
    """Return the function from one unit to another, if they differ and convert."""
    if old is None or new is None or old == new:
        return None
    return _find_conversion(str(state.attributes.get(ATTR_DEVICE_CLASS)), old, new)


@lru_cache
def _find_conversion(device_class: str, old: str, new: str) -> _Conversion | None:
    for converter in (UNIT_CONVERTERS.get(device_class), *_GENERAL_CONVERTERS):
        if converter and {old or None, new or None} <= converter.VALID_UNITS:
            return converter.converter_factory(old or None, new or None)
    return None
