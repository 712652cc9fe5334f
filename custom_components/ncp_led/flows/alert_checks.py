"""Refuse a named alert that could never work, and say why."""

from collections.abc import Iterable, Mapping
from typing import Any

import voluptuous as vol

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
from ..alerts.states import (
    GAPS,
    StateNames,
    async_load_names,
    is_ambiguous,
    is_numeric,
    typed_number,
)
from ..alerts.stored_light import light_keys
from ..alerts.units import as_shown
from ..const import CONF_STATES
from ..devices import unique_id_of
from ..errors import RefusedError
from ..stored_state import valid_alert_id
from ..wiring import wiring_of
from ..wiring.settings import Settings
from .wiring_test import check_numbers

# The error keys to show on the form's "conditions" section, as release 1.2 did, when an
# API client gives all of an alert's answers in one step.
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
    """Return all of an alert's answers as they are stored, or raise RefusedError.

    `own` is the subentry that is being edited, or None for a new alert.
    """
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
    """Return the alert's name to store.

    Raise RefusedError if the name is invalid or taken, or if the alert would watch an
    entity that the alert itself changes.
    """
    definition = Definition.read(data)
    name = free_name(definition.name, entry, own)
    if _follows_itself(hass, entry, own, definition):
        raise RefusedError("follows_itself")
    return name


def free_name(typed: str, entry: ConfigEntry, own: ConfigSubentry | None) -> str:
    """Return a name to store. Raise RefusedError if it is invalid or another's."""
    try:
        name = valid_alert_id(typed.strip())
    except vol.Invalid as error:
        raise RefusedError("name_invalid") from error
    others = (subentry for subentry in entry.subentries.values() if subentry is not own)
    if any(subentry.data[CONF_NAME] == name for subentry in others):
        raise RefusedError("name_taken")
    return name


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
    lights = wiring_of(entry.data).lights(Settings.read(entry.options)).players
    sensor = definition.light_of(light_keys(len(lights), "alert"))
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
    check_numbers(data)
    typed = [text.strip() for text in data.get(CONF_STATES, ()) if text.strip()]
    if valid_entity_id(entity_id := data.get(CONF_ENTITY_ID, "")):
        names = StateNames(hass, state or State(entity_id, STATE_UNKNOWN))
        typed = _untranslated(names, typed)
    definition = Definition.read({**data, CONF_STATES: typed or [STATE_ON]})
    if definition.above >= definition.below:
        raise _about_condition("limits_crossed", definition)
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
    return states_meant(hass, definition, state) if state else [*definition.states]


def states_meant(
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
                "number_ambiguous", typed=typed, whole=whole, fraction=fraction
            )
    _require_an_opening(definition, names)
    if definition.has_limits and not names.may_be_numeric:
        raise _about_condition("has_no_number", definition, choices=names.choices)
    _check_range(definition, names)
    if names.possible and all(
        definition.matches_value(value, names) for value in names.possible
    ):
        raise _about_condition("never_closes", definition)
    return values


def never_opens(definition: Definition, names: StateNames) -> bool:
    """Return whether no state of its entity can open a saved alert.

    The form refuses such an alert, but older releases did not, and entities change.
    """
    if definition.follows_events:
        return False
    try:
        _require_an_opening(definition, names)
    except RefusedError:
        return True
    return False


def _about_condition(key: str, definition: Definition, **texts: str) -> RefusedError:
    """Return a refusal that shows at the alert's first limit, or else at its states."""
    given = (limit for limit in (CONF_ABOVE, CONF_BELOW) if limit in definition.data)
    return RefusedError(key, field_name=next(given, CONF_STATES), **texts)


def _untranslated(names: StateNames, typed: Iterable[str]) -> list[str]:
    """Replace each name of a state by the state, which is the same in any language."""
    return [*dict.fromkeys(names.value_of(text) or text for text in typed)]


def _limits(definition: Definition) -> tuple[object, ...]:
    """Return an alert's entity and limits, to tell whether an edit changes them."""
    return definition.entity_id, definition.above, definition.below


def _require_an_opening(definition: Definition, names: StateNames) -> None:
    """Raise RefusedError if no state of the entity could open the alert."""
    if names.possible is None:
        has_a_value = any(
            names.value_of(typed) or typed_number(typed) is not None
            for typed in definition.states
        )
        if is_numeric(names.state) and not (definition.has_limits or has_a_value):
            raise RefusedError("needs_a_number", field_name=CONF_ABOVE)
    elif not any(
        definition.matches_value(value, names) for value in (*names.possible, *GAPS)
    ):
        if definition.has_limits:
            raise _about_condition("has_no_number", definition, choices=names.choices)
        raise RefusedError("state_impossible", choices=names.choices)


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
        raise _about_condition("limit_out_of_range", definition, low=least, high=most)
