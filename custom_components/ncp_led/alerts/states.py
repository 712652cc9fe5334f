"""Match what a user has typed to an entity's states, by their displayed names."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
import math
import re

from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_RESTORED,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, State, split_entity_id, valid_entity_id
from homeassistant.helpers import entity_registry as er, translation

from ..const import DOMAIN

# The states which say only that Home Assistant has no value for an entity.
NO_VALUE = (STATE_UNAVAILABLE, STATE_UNKNOWN)
# The domains whose state is the time of the entity's latest event.
EVENT_DOMAINS = ("event", "button", "input_button", "scene")
_NUMBER_DOMAINS = ("counter", "input_number", "number", "todo", "zone")
# The domains whose entities can have more states than Home Assistant has names for.
_PARTLY_NAMED = ("device_tracker", "group", "person")
# The domains and device classes whose state is never a number.
_NEVER_NUMBERS = ("date", "device_tracker", "group", "image", "person", "timestamp")
# The device classes that run from 0 to 100 %.
_SHARES = ("battery", "humidity", "moisture")
# By domain, the attributes that hold an entity's least and greatest value.
_RANGE_IN = {
    "counter": ("minimum", "maximum"),
    "input_number": ("min", "max"),
    "number": ("min", "max"),
}
# By domain, the attribute in which an entity lists its possible states.
_LISTED_IN = {
    "climate": "hvac_modes",
    "input_select": "options",
    "select": "options",
    "sensor": "options",
    "water_heater": "operation_list",
}
# Every attribute that has a say in what an entity's state means to an alert.
DESCRIBING_ATTRIBUTES = (
    ATTR_DEVICE_CLASS,
    ATTR_RESTORED,
    ATTR_UNIT_OF_MEASUREMENT,
    "event_types",
    "state_class",
    *dict.fromkeys(_LISTED_IN.values()),
)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
# A number with thousands separators, such as 1,000.5, 1.000,5 or 1 000. Not 1.000,
# which in an entity's state means 1.
_THOUSANDS = re.compile(
    r"[-+]?[1-9]\d{0,2}(?!\.\d{3}$)(?P<separator>[,.\s])\d{3}((?P=separator)\d{3})*"
    r"((?!(?P=separator))[,.]\d+)?"
)


def number_in(text: str) -> float | None:
    """Parse a state as a finite number, or return None."""
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    return None


def typed_number(typed: str) -> float | None:
    """Return the number that a user has typed, with a decimal point or comma.

    Return None for other text, and for a number that can be read in two ways.
    """
    if is_ambiguous(typed):
        return None
    if grouped := _THOUSANDS.fullmatch(typed):
        typed = typed.replace(grouped["separator"], "")
    return number_in(typed.replace(",", "."))


def is_ambiguous(typed: str) -> bool:
    """Return whether text is like "1,000", which is 1 to some and 1000 to others."""
    return bool(_AMBIGUOUS.fullmatch(typed))


def is_numeric(state: State) -> bool:
    """Return whether an entity's state is a number whenever it has a value."""
    if state.domain == "sensor":
        # Home Assistant allows a unit or a state class only on a numeric sensor.
        return any(map(state.attributes.get, (ATTR_UNIT_OF_MEASUREMENT, "state_class")))
    return state.domain in _NUMBER_DOMAINS


async def async_load_names(hass: HomeAssistant, entity_ids: Iterable[str]) -> None:
    """Load the translated names of some entities' states into the cache.

    Home Assistant loads them only with each entity's integration, which may be later.
    """
    registry, integrations = er.async_get(hass), set()
    for entity_id in filter(valid_entity_id, entity_ids):
        integrations.add(split_entity_id(entity_id)[0])
        if (known := registry.async_get(entity_id)) and known.translation_key:
            integrations.add(known.platform)
    await asyncio.gather(
        *(
            translation.async_get_translations(hass, language, "entity", integrations)
            for language in _languages(hass)
            if integrations
        )
    )


class StateNames:
    """The displayed names of one entity's states, or of its event types."""

    def __init__(self, hass: HomeAssistant, state: State) -> None:
        """Look up the entity's texts, in Home Assistant's language and in English."""
        self.state = state
        domain = state.domain
        path = "state_attributes.event_type.state" if domain == "event" else "state"
        places = [
            ("entity_component", domain, f"{device_class}.{path}")
            for device_class in (state.attributes.get(ATTR_DEVICE_CLASS), "_")
        ]
        known = er.async_get(hass).async_get(state.entity_id)
        if known and (key := known.translation_key):
            places.insert(0, ("entity", known.platform, f"{domain}.{key}.{path}"))
        # Each table of translations, with the prefix of this entity's keys in it. They
        # are in the order in which the frontend searches them.
        self._tables = [
            (
                translation.async_get_cached_translations(hass, language, kind, owner),
                f"component.{owner}.{kind}.{key}.",
            )
            for language in _languages(hass)
            for kind, owner, key in places
        ]
        # Only the frontend has names for unavailable and unknown, so ours repeat them.
        ours = translation.async_get_cached_translations(
            hass, hass.config.language, "common", DOMAIN
        )
        self._tables.insert(0, (ours, f"component.{DOMAIN}.common.state_"))

    def of(self, value: str) -> list[str]:
        """Return every name of a state, with the one that the UI shows first."""
        names = (texts.get(start + value) for texts, start in self._tables)
        return [*filter(None, names), value]

    def means(self, typed: str, value: str) -> bool:
        """Return whether `typed` is a name of the state `value`, or an equal number."""
        if (number := typed_number(typed)) is not None and number == number_in(value):
            return True
        return typed.casefold() in map(str.casefold, self.of(value))

    def value_of(self, typed: str) -> str | None:
        """Return the state that typed text names, if the entity is known to have it."""
        values = [*(self.possible or ()), *NO_VALUE]
        if self.state.domain in _PARTLY_NAMED:
            values += self._named_states
        meant = (value for value in values if self.means(typed, value))
        return typed if typed in values else next(meant, None)

    @property
    def choices(self) -> str:
        """The entity's possible states for a message, or its present one if unknown."""
        return ", ".join(
            self.of(value)[0] for value in self.possible or [self.state.state]
        )

    @property
    def may_be_numeric(self) -> bool:
        """Whether the entity's state is a number, or could be once it has a value."""
        values = self.possible or [self.state.state]
        kinds = {self.state.domain, self.state.attributes.get(ATTR_DEVICE_CLASS)}
        cannot_tell = values[0] in NO_VALUE and kinds.isdisjoint(_NEVER_NUMBERS)
        has_a_number = any(number_in(value) is not None for value in values)
        return is_numeric(self.state) or cannot_tell or has_a_number

    @property
    def range(self) -> tuple[float, float]:
        """The least and the greatest value of a numeric entity, as far as known."""
        get = self.state.attributes.get
        if get(ATTR_DEVICE_CLASS) in _SHARES and get(ATTR_UNIT_OF_MEASUREMENT) == "%":
            return 0, 100
        if self.state.domain in ("todo", "zone"):
            return 0, math.inf
        low, high = _RANGE_IN.get(self.state.domain, ("", ""))
        return get(low, -math.inf), get(high, math.inf)

    @cached_property
    def possible(self) -> list[str] | None:
        """The entity's possible states or event types, or None if they are unknown.

        Unavailable and unknown are not among them.
        """
        state = self.state
        if state.domain in EVENT_DOMAINS:
            return [*map(str, state.attributes.get("event_types") or ())]
        if listed := state.attributes.get(_LISTED_IN.get(state.domain, "")):
            return [*map(str, listed)]
        if state.domain in (*_PARTLY_NAMED, *_LISTED_IN):
            return None
        named = self._named_states
        if named and state.state not in (*NO_VALUE, *named):
            named.append(state.state)
        return named or None

    @property
    def _named_states(self) -> list[str]:
        """The states that Home Assistant has names for in the entity's domain."""
        # The last of the translation tables is the domain's general one in English.
        texts, start = self._tables[-1]
        return [key.removeprefix(start) for key in texts if key.startswith(start)]


def _languages(hass: HomeAssistant) -> list[str]:
    """Return Home Assistant's configured language, then English, with no repeat."""
    return list(dict.fromkeys((hass.config.language, translation.LOCALE_EN)))
