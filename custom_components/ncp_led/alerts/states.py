"""An entity's states as people know them."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
import math
import re

from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import HomeAssistant, State, split_entity_id, valid_entity_id
from homeassistant.helpers import entity_registry as er, translation

# They say nothing about the thing itself.
GAPS = (STATE_UNAVAILABLE, STATE_UNKNOWN)
# Their state is the time of the latest event.
EVENT_DOMAINS = ("event", "button", "input_button", "scene")
_NUMBER_DOMAINS = ("counter", "input_number", "number", "todo", "zone")
# They have states beyond those that Home Assistant has names for.
_OPEN_ENDED = ("device_tracker", "group", "person", "sensor")
# Domains and device classes.
_NEVER_NUMBERS = ("date", "device_tracker", "group", "image", "person", "timestamp")
_SHARES = ("battery", "humidity", "moisture")
_RANGE_IN = {
    "counter": ("minimum", "maximum"),
    "input_number": ("min", "max"),
    "number": ("min", "max"),
}
# The attribute in which an entity lists its own states.
_LISTED_IN = {
    "climate": "hvac_modes",
    "input_select": "options",
    "select": "options",
    "sensor": "options",
    "water_heater": "operation_list",
}
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
# Such as 1,000.5, 1.000,5 and 1 000, but not 1.000, which is how states write 1.
_THOUSANDS = re.compile(
    r"[-+]?[1-9]\d{0,2}(?!\.\d{3}$)(?P<separator>[,.\s])\d{3}((?P=separator)\d{3})*"
    r"((?!(?P=separator))[,.]\d+)?"
)


def number_in(text: str) -> float | None:
    """Return the number that a state is, if any."""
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
    """Return whether an entity's state is always a number, gaps aside."""
    if state.domain == "sensor":
        # Home Assistant lets no other sensor have one of these.
        return any(map(state.attributes.get, (ATTR_UNIT_OF_MEASUREMENT, "state_class")))
    return state.domain in _NUMBER_DOMAINS


async def async_load_names(hass: HomeAssistant, entity_ids: Iterable[str]) -> None:
    """Fetch the names of some entities' states, ahead of their integrations."""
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
    """What the values of an entity's state, or of its event type, are called."""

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
        # Texts and the start of their keys, in the order in which the UI looks.
        self._tables = [
            (
                translation.async_get_cached_translations(hass, language, kind, owner),
                f"component.{owner}.{kind}.{key}.",
            )
            for language in _languages(hass)
            for kind, owner, key in places
        ]

    def of(self, value: str) -> list[str]:
        """Return all that a value is called, from the name that the UI shows."""
        names = (texts.get(start + value) for texts, start in self._tables)
        return [*filter(None, names), value]

    def means(self, typed: str, value: str) -> bool:
        """Return whether something that a user has typed stands for a value."""
        if (number := typed_number(typed)) is not None and number == number_in(value):
            return True
        return typed.casefold() in map(str.casefold, self.of(value))

    def value_of(self, typed: str) -> str | None:
        """Return the known value or the gap that something typed stands for."""
        values = [*(self.possible or ()), *GAPS]
        meant = (value for value in values if self.means(typed, value))
        return typed if typed in values else next(meant, None)

    @property
    def choices(self) -> str:
        """The known values as the UI shows them, or else the present one."""
        return ", ".join(self.of(it)[0] for it in self.possible or [self.state.state])

    @property
    def may_be_numeric(self) -> bool:
        """Whether it is one now, or nothing speaks against that."""
        values = self.possible or [self.state.state]
        kinds = {self.state.domain, self.state.attributes.get(ATTR_DEVICE_CLASS)}
        untold = values[0] in GAPS and not kinds & {*_NEVER_NUMBERS}
        return is_numeric(self.state) or untold or {*map(number_in, values)} != {None}

    @property
    def range(self) -> tuple[float, float]:
        """The least and the most that a number can be."""
        get = self.state.attributes.get
        if get(ATTR_DEVICE_CLASS) in _SHARES and get(ATTR_UNIT_OF_MEASUREMENT) == "%":
            return 0, 100
        if self.state.domain in ("todo", "zone"):
            return 0, math.inf
        low, high = _RANGE_IN.get(self.state.domain, ("", ""))
        return get(low, -math.inf), get(high, math.inf)

    @cached_property
    def possible(self) -> list[str] | None:
        """All the values that the entity can have, gaps aside, if that is known."""
        state = self.state
        if state.domain in EVENT_DOMAINS:
            return [*map(str, state.attributes.get("event_types") or ())]
        if listed := state.attributes.get(_LISTED_IN.get(state.domain, "")):
            return [*map(str, listed)]
        if state.domain in (*_OPEN_ENDED, *_LISTED_IN):
            return None
        texts, start = self._tables[-1]
        named = [key.removeprefix(start) for key in texts if key.startswith(start)]
        present = [] if state.state in (*GAPS, *named) else [state.state]
        return [*named, *present] if named else None


def _languages(hass: HomeAssistant) -> list[str]:
    return list(dict.fromkeys((hass.config.language, translation.LOCALE_EN)))
