"""Refuse a named alert that could never work, and say why."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_NAME, STATE_ON
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from ..checks import check_numbers
from ..errors import RefusedError
from ..palettes import ensemble_for
from ..stored_state import valid_alert_id
from .definition import CONF_STATES, Definition
from .kept_light import light_keys
from .states import GAPS, StateNames, async_load_names, is_numeric, number_in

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
    """Return a form's answers as they are stored, with the entity's own states."""
    check_numbers(answers)
    states = [state.strip() for state in answers[CONF_STATES] if state.strip()]
    data = {**answers, CONF_STATES: states or [STATE_ON]}
    definition = Definition.read(data)
    await async_load_names(hass, [definition.entity_id or ""])
    data[CONF_NAME] = _free_name(entry, own, definition.name)
    _check_conditions(definition)
    if entity_id := definition.entity_id:
        _check_not_its_own(hass, entry, own, definition)
        if state := hass.states.get(entity_id):
            data[CONF_STATES] = states_meant(hass, definition, state)
    return data


def _free_name(entry: ConfigEntry, own: ConfigSubentry | None, typed: str) -> str:
    try:
        name = valid_alert_id(typed.strip())
    except vol.Invalid as error:
        raise RefusedError("name_invalid") from error
    others = (each for each in entry.subentries.values() if each is not own)
    if any(each.data[CONF_NAME] == name for each in others):
        raise RefusedError("name_taken")
    return name


def _check_conditions(definition: Definition) -> None:
    if definition.above >= definition.below:
        raise RefusedError("limits_crossed")
    if definition.has_limits or definition.delay:
        if not definition.entity_id:
            raise RefusedError("entity_missing")
        if definition.follows_events:
            raise RefusedError("not_for_events")


def _check_not_its_own(
    hass: HomeAssistant,
    entry: ConfigEntry,
    own: ConfigSubentry | None,
    definition: Definition,
) -> None:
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


def states_meant(
    hass: HomeAssistant, definition: Definition, state: State
) -> list[str]:
    """Return the states as the entity has them, if one of them can occur."""
    typed, names = list(definition.states), StateNames(hass, state)
    if definition.follows_events:
        return typed
    if (possible := names.possible) is None:
        usable = any(it.casefold() in GAPS or number_in(it) is not None for it in typed)
        if is_numeric(state) and not (usable or definition.has_limits):
            raise RefusedError("needs_a_number")
        return typed
    choices = ", ".join(names.of(value)[0] for value in possible)
    if definition.has_limits:
        if all(number_in(value) is None for value in possible):
            raise RefusedError("has_no_number", choices=choices)
        return typed
    values = [*possible, *GAPS]
    meant = [
        it if it in values else next((v for v in values if names.means(it, v)), it)
        for it in typed
    ]
    if not {*meant} & {*values}:
        raise RefusedError("state_impossible", choices=choices)
    return list(dict.fromkeys(meant))
