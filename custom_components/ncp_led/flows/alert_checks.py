"""Refuse a named alert that could never work, and say why."""

from collections.abc import Iterable, Mapping
from typing import Any

from homeassistant.components.light import ATTR_RGB_COLOR
from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import (
    CONF_ABOVE,
    CONF_BELOW,
    CONF_ENTITY_ID,
    CONF_NAME,
    STATE_ON,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, State, valid_entity_id
from homeassistant.helpers import entity_registry as er

from ..alerts.definition import Definition
from ..alerts.names import fault_of
from ..alerts.states import StateNames, is_ambiguous, typed_number
from ..alerts.units import as_shown
from ..const import CONF_STATES
from ..devices import light_keys, unique_id_of
from ..driver.render.palette import WHITE
from ..errors import RefusedError
from ..wiring import wiring_of
from .alert_fields import CONDITION


def checked_name(
    hass: HomeAssistant,
    entry: ConfigEntry,
    own: ConfigSubentry | None,
    data: Mapping[str, Any],
) -> str:
    """Return the name to store. `own` is the alert that is being edited, if any.

    Raise RefusedError if the name is invalid or taken, or if the alert would watch an
    entity that the alert itself changes.
    """
    definition = Definition.read(data)
    name = definition.name.strip()
    if fault := fault_of(name, entry, own):
        raise RefusedError(fault, CONF_NAME)
    if _follows_itself(hass, entry, own, definition):
        raise RefusedError("follows_itself", CONF_ENTITY_ID)
    return name


def check_look(data: Mapping[str, Any]) -> None:
    """Raise RefusedError if an alert would leave the LED dark."""
    if not any(data.get(ATTR_RGB_COLOR, WHITE)):
        raise RefusedError("colour_black", ATTR_RGB_COLOR)


def _follows_itself(
    hass: HomeAssistant,
    entry: ConfigEntry,
    own: ConfigSubentry | None,
    definition: Definition,
) -> bool:
    """Return whether an alert watches its own switch, or a sensor of its light."""
    known = er.async_get(hass).async_get(definition.entity_id or "")
    if known is None or known.config_entry_id != entry.entry_id:
        return False
    light_count = wiring_of(entry.data).layout.light_count
    sensor = definition.light_of(light_keys(light_count, "alert"))
    keys = (sensor, own.subentry_id) if own else (sensor,)
    return (
        known.unique_id in (unique_id_of(entry.entry_id, key) for key in keys)
        or known.original_device_class == SensorDeviceClass.CURRENT
    )


def checked_states(
    hass: HomeAssistant,
    own: ConfigSubentry | None,
    data: Mapping[str, Any],
    state: State | None,
) -> list[str]:
    """Return the states to store, or raise RefusedError if the alert cannot work."""
    typed = [text.strip() for text in data.get(CONF_STATES, ()) if text.strip()]
    if valid_entity_id(entity_id := data.get(CONF_ENTITY_ID, "")):
        names = StateNames(hass, state or State(entity_id, STATE_UNKNOWN))
        typed = _untranslated(names, typed)
    definition = Definition.read({**data, CONF_STATES: typed or [STATE_ON]})
    if definition.above >= definition.below:
        raise RefusedError("limits_crossed", CONF_ABOVE, CONF_BELOW)
    if definition.has_limits or definition.delay:
        if not definition.entity_id:
            raise RefusedError("entity_missing")
        if definition.follows_events:
            raise RefusedError("not_for_events")
    if (
        own
        and definition.has_limits
        and _limits(definition) == _limits(Definition.read(as_shown(own.data, state)))
    ):
        # A numeric sensor can report text for a while. That must not block an edit
        # which leaves the alert's thresholds alone, so skip the check against the
        # entity's state.
        state = None
    return _states_meant(hass, definition, state) if state else [*definition.states]


def _states_meant(
    hass: HomeAssistant, definition: Definition, state: State
) -> list[str]:
    """Turn typed names into states, such as "Wet" into "on".

    Raise RefusedError if the entity could never open the alert, or never close it.
    """
    names = StateNames(hass, state)
    values = _untranslated(names, definition.states)
    if definition.follows_events:
        return values
    for typed in filter(is_ambiguous, definition.states):
        if names.may_be_numeric and not (
            definition.has_limits or names.value_of(typed)
        ):
            whole = typed.replace(",", "")
            fraction = f"{float(typed.replace(',', '.')):g}"
            raise RefusedError(
                "number_ambiguous",
                CONF_STATES,
                typed=typed,
                whole=whole,
                fraction=fraction,
            )
    never_opens = definition.never_opens(names)
    if definition.has_limits and (never_opens or not names.may_be_numeric):
        raise RefusedError("has_no_number", *CONDITION, choices=names.choices)
    if never_opens and names.possible is None:
        raise RefusedError("needs_a_number", *CONDITION)
    if never_opens:
        raise RefusedError("state_impossible", CONF_STATES, choices=names.choices)
    _check_range(definition, names)
    if names.possible and all(
        definition.match(value, names) for value in names.possible
    ):
        raise RefusedError("never_closes", *CONDITION)
    return values


def _untranslated(names: StateNames, typed: Iterable[str]) -> list[str]:
    """Replace each name of a state by the state, which is the same in any language."""
    return [*dict.fromkeys(names.value_of(text) or text for text in typed)]


def _limits(definition: Definition) -> tuple[object, ...]:
    """Return an alert's entity and limits, to tell whether an edit changes them."""
    return definition.entity_id, definition.above, definition.below


def _check_range(definition: Definition, names: StateNames) -> None:
    """Raise RefusedError if the entity's value can never cross the alert's numbers."""
    low, high = names.range
    if definition.has_limits:
        always = definition.above < low and high < definition.below
        fits = definition.above < high and low < definition.below and not always
    else:
        numbers = map(typed_number, definition.states)
        fits = any(number is None or low <= number <= high for number in numbers)
    if not fits:
        least, most = (f"{end:g}".replace("inf", "∞") for end in (low, high))
        raise RefusedError("limit_out_of_range", *CONDITION, low=least, high=most)
