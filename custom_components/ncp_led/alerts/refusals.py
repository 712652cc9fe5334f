"""Refuse a named alert that could never work, and say why."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID, CONF_NAME, STATE_ON
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from ..checks import check_numbers
from ..const import CONF_STATES
from ..errors import RefusedError
from ..palettes import ensemble_for
from ..stored_state import valid_alert_id
from .definition import Definition
from .states import (
    GAPS,
    StateNames,
    async_load_names,
    is_ambiguous,
    is_numeric,
    typed_number,
)
from .stored_light import light_keys
from .units import as_shown

ABOUT_THE_CONDITIONS = (
    "entity_missing",
    "has_no_number",
    "limits_crossed",
    "not_for_events",
)


async def async_checked(
    hass: HomeAssistant,
    entry: ConfigEntry,
    own: ConfigSubentry | None,
    answers: Mapping[str, Any],
) -> dict[str, Any]:
    """Return all of an alert's answers as they are stored."""
    await async_load_names(hass, [entity_id := answers.get(CONF_ENTITY_ID, "")])
    name = checked_name(hass, entry, own, answers)
    states = checked_states(hass, own, answers, hass.states.get(entity_id))
    return {**answers, CONF_NAME: name, CONF_STATES: states}


def checked_name(
    hass: HomeAssistant,
    entry: ConfigEntry,
    own: ConfigSubentry | None,
    data: Mapping[str, Any],
) -> str:
    """Return the name as it is stored, if it is free and the entity not its own."""
    definition = Definition.read(data)
    try:
        name = valid_alert_id(definition.name.strip())
    except vol.Invalid as error:
        raise RefusedError("name_invalid") from error
    others = (each for each in entry.subentries.values() if each is not own)
    if any(each.data[CONF_NAME] == name for each in others):
        raise RefusedError("name_taken")
    known = er.async_get(hass).async_get(definition.entity_id or "")
    lights = ensemble_for(entry.data, entry.options).players
    sensor = definition.light_of(light_keys(len(lights), "alert"))
    keys = (sensor, own.subentry_id) if own else (sensor,)
    if (
        known
        and known.config_entry_id == entry.entry_id
        and (
            known.unique_id in (f"{entry.entry_id}_{key}" for key in keys)
            or known.original_device_class == SensorDeviceClass.CURRENT
        )
    ):
        raise RefusedError("follows_itself")
    return name


def checked_states(
    hass: HomeAssistant,
    own: ConfigSubentry | None,
    data: Mapping[str, Any],
    state: State | None,
) -> list[str]:
    """Return the states as they are stored, if the conditions make sense."""
    check_numbers(data)
    typed = [it.strip() for it in data.get(CONF_STATES, ()) if it.strip()]
    definition = Definition.read({**data, CONF_STATES: typed or [STATE_ON]})
    if definition.above >= definition.below:
        raise RefusedError("limits_crossed")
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
        # A sensor can show a text for a while, which must not hold up another edit.
        state = None
    return states_meant(hass, definition, state) if state else [*definition.states]


def states_meant(
    hass: HomeAssistant, definition: Definition, state: State
) -> list[str]:
    """Return the states as the entity has them, if the alert can open and close."""
    if definition.follows_events:
        return [*definition.states]
    names = StateNames(hass, state)
    for typed in filter(is_ambiguous, definition.states):
        if names.may_be_numeric and not names.value_of(typed):
            whole = typed.replace(",", "")
            fraction = f"{float(typed.replace(',', '.')):g}"
            raise RefusedError(
                "number_ambiguous", typed=typed, whole=whole, fraction=fraction
            )
    _require_an_opening(definition, names)
    if definition.has_limits and not names.may_be_numeric:
        raise RefusedError("has_no_number", choices=names.choices)
    _check_range(definition, names)
    if names.possible and all(
        definition.matches_value(it, names) for it in names.possible
    ):
        raise RefusedError("never_closes")
    return list(dict.fromkeys(names.value_of(it) or it for it in definition.states))


def never_opens(definition: Definition, names: StateNames) -> bool:
    """Return whether no state of the entity can open it, as an older form allowed."""
    if definition.follows_events:
        return False
    try:
        _require_an_opening(definition, names)
    except RefusedError:
        return True
    return False


def _limits(definition: Definition) -> tuple[object, ...]:
    return definition.entity_id, definition.above, definition.below


def _require_an_opening(definition: Definition, names: StateNames) -> None:
    if names.possible is None:
        usable = (names.value_of(it) or typed_number(it) for it in definition.states)
        if (
            is_numeric(names.state)
            and {*usable} == {None}
            and not definition.has_limits
        ):
            raise RefusedError("needs_a_number")
    elif not any(
        definition.matches_value(it, names) for it in (*names.possible, *GAPS)
    ):
        if definition.has_limits:
            raise RefusedError("has_no_number", choices=names.choices)
        raise RefusedError("state_impossible", choices=names.choices)


def _check_range(definition: Definition, names: StateNames) -> None:
    low, high = names.range
    if definition.has_limits:
        always = definition.above < low and high < definition.below
        fits = definition.above < high and low < definition.below and not always
    else:
        fits = any(
            it is None or low <= it <= high
            for it in map(typed_number, definition.states)
        )
    if not fits:
        least, most = (f"{it:g}".replace("inf", "∞") for it in (low, high))
        raise RefusedError("limit_out_of_range", low=least, high=most)
