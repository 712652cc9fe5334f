"""A named alert as the user has defined it, and which states match it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
import math
from typing import Any, Self

from homeassistant.const import (
    CONF_ABOVE,
    CONF_BELOW,
    CONF_DELAY,
    CONF_ENTITY_ID,
    CONF_NAME,
    STATE_ON,
)
from homeassistant.core import State

from ..const import CONF_LIGHT, CONF_STATES
from .states import EVENT_DOMAINS, GAPS, StateNames, is_numeric, number_in, typed_number
from .units import CONF_UNIT, value_in_unit

SUBENTRY_TYPE = "alert"
CONF_KEEP_OPEN = "keep_open"


@dataclass(frozen=True, slots=True)
class Definition:
    """A named alert's settings, parsed from the data of its subentry."""

    # The subentry's data, which also holds the colour, pattern, priority and duration.
    data: Mapping[str, Any]
    name: str
    entity_id: str | None
    states: tuple[str, ...]
    above: float
    below: float
    delay: float
    keep_open: bool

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
        )

    @property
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

    @property
    def follows_events(self) -> bool:
        """Whether each event of a doorbell, button or scene opens the alert.

        An alert that lists only unavailable or unknown waits for those states instead.
        """
        domain = (self.entity_id or "").partition(".")[0]
        return domain in EVENT_DOMAINS and not self._folded_states <= {*GAPS}

    def light_of[T](self, lights: Sequence[T]) -> T:
        """Pick the alert's light from a chip's lights, or the last one if too few."""
        return lights[min(len(lights), int(self.data.get(CONF_LIGHT, 1))) - 1]

    def matches(self, state: State, names: StateNames) -> bool | None:
        """Return whether an entity's state meets the alert's condition.

        Return None for a state that should change nothing, such as unavailable.
        """
        return self.matches_value(state.state, names)

    def matches_value(self, value: str, names: StateNames) -> bool | None:
        """Return whether a state value meets the alert's condition.

        Return None for a value that should change nothing, such as unavailable.
        """
        if value in GAPS:
            return True if value in self._folded_states else None
        value = value_in_unit(value, names.state, self.data.get(CONF_UNIT))
        if self.has_limits:
            number = number_in(value)
            return None if number is None else self.above < number < self.below
        return any(names.means(typed, value) for typed in self.states)

    def wants_event(self, state: State, names: StateNames) -> bool:
        """Return whether an entity's latest event is of a type that opens the alert.

        If the alert lists none of the entity's types, every type does.
        """
        listed = [
            kind
            for kind in names.possible or ()
            if any(names.means(typed, kind) for typed in self.states)
        ]
        return not listed or state.attributes.get("event_type") in listed

    def never_opens(self, names: StateNames) -> bool:
        """Return whether no state that the entity can have would open the alert."""
        if self.follows_events:
            return False
        if names.possible is not None:
            values = (*names.possible, *GAPS)
            return not any(self.matches_value(value, names) for value in values)
        has_a_value = any(
            names.value_of(typed) or typed_number(typed) is not None
            for typed in self.states
        )
        return is_numeric(names.state) and not (self.has_limits or has_a_value)

    @property
    def _folded_states(self) -> set[str]:
        """The states that open the alert, in lower case."""
        return {state.casefold() for state in self.states}
