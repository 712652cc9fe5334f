"""A named alert as the user has defined it, and which states match it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
import math
from typing import Any, Literal, Self

from homeassistant.const import (
    CONF_ABOVE,
    CONF_BELOW,
    CONF_DELAY,
    CONF_ENTITY_ID,
    CONF_NAME,
    STATE_ON,
)

from ..const import CONF_LIGHT, CONF_STATES
from .fields import ATTR_DURATION, ATTR_PRIORITY, DEFAULT_PRIORITY
from .states import (
    EVENT_DOMAINS,
    NO_VALUE,
    StateNames,
    is_numeric,
    number_in,
    typed_number,
)
from .units import CONF_UNIT, value_in_unit

SUBENTRY_TYPE = "alert"
CONF_KEEP_OPEN = "keep_open"
_WITHIN_LIMITS = "limits"

# What a state means to an alert: which of its listed states it is, False for none of
# them, or None if it should change nothing, as unavailable does unless it is listed.
type Match = str | Literal[False] | None


@dataclass(frozen=True)
class Definition:
    """A named alert's settings, parsed from the data of its subentry."""

    # The subentry's data, which also holds the colour, brightness, pattern and period.
    data: Mapping[str, Any]
    name: str
    entity_id: str | None
    states: tuple[str, ...]
    above: float
    below: float
    delay: float
    keep_open: bool
    priority: int
    duration: float

    @classmethod
    def read(cls, data: Mapping[str, Any]) -> Self:
        """Read a subentry's data, with the default for each field that is missing."""
        return cls(
            data=dict(data),
            name=data[CONF_NAME],
            entity_id=data.get(CONF_ENTITY_ID),
            states=tuple(data.get(CONF_STATES, [STATE_ON])),
            above=data.get(CONF_ABOVE, -math.inf),
            below=data.get(CONF_BELOW, math.inf),
            delay=data.get(CONF_DELAY, 0),
            keep_open=data.get(CONF_KEEP_OPEN, False),
            priority=int(data.get(ATTR_PRIORITY, DEFAULT_PRIORITY)),
            duration=data.get(ATTR_DURATION, math.inf),
        )

    @staticmethod
    @lru_cache
    def plain(key: str) -> Definition:
        """Return the defaults for an alert that is not named, from its stored key."""
        light, _, alert_id = key.partition("/")
        number = int(light) + 1 if light.isdecimal() else 1
        return Definition.read({CONF_NAME: alert_id, CONF_LIGHT: number})

    @cached_property
    def has_limits(self) -> bool:
        """Whether the alert compares a number with limits, in place of its states."""
        return (self.above, self.below) != (-math.inf, math.inf)

    @property
    def condition(self) -> tuple[object, ...]:
        """The states and thresholds that open the alert, for comparing definitions."""
        return self.states, self.above, self.below

    @property
    def outlasts_its_match(self) -> bool:
        """Whether the alert stays open after its entity stops meeting the condition."""
        return self.keep_open or self.follows_events

    @cached_property
    def follows_events(self) -> bool:
        """Whether each event of a doorbell, button or scene opens the alert.

        An alert that lists only unavailable or unknown waits for those states instead.
        """
        domain = (self.entity_id or "").partition(".")[0]
        return domain in EVENT_DOMAINS and not self._folded_states <= {*NO_VALUE}

    def light_of[T](self, lights: Sequence[T]) -> T:
        """Pick the alert's light from a chip's lights, or the last one if too few."""
        return lights[min(len(lights), int(self.data.get(CONF_LIGHT, 1))) - 1]

    def match(self, value: str, names: StateNames) -> Match:
        """Return what one of an entity's states means to the alert."""
        if value in NO_VALUE:
            return value if value in self._folded_states else None
        if self.follows_events:
            return False
        value = value_in_unit(value, names.state, self.data.get(CONF_UNIT))
        if not self.has_limits:
            listed = (typed for typed in self.states if names.means(typed, value))
            return next(listed, False)
        if (number := number_in(value)) is None:
            return None
        return _WITHIN_LIMITS if self.above < number < self.below else False

    def event_types(self, names: StateNames) -> list[str]:
        """Return the entity's types of event that the alert lists, if it lists any."""
        return [
            kind
            for kind in names.possible or ()
            if any(names.means(typed, kind) for typed in self.states)
        ]

    def never_opens(self, names: StateNames) -> bool:
        """Return whether no state that the entity can have would open the alert."""
        if self.follows_events:
            return False
        if names.possible is not None:
            values = (*names.possible, *NO_VALUE)
            return not any(self.match(value, names) for value in values)
        has_a_value = any(
            names.value_of(typed) or typed_number(typed) is not None
            for typed in self.states
        )
        return is_numeric(names.state) and not (self.has_limits or has_a_value)

    @cached_property
    def _folded_states(self) -> set[str]:
        """The states that open the alert, in lower case."""
        return {state.casefold() for state in self.states}
