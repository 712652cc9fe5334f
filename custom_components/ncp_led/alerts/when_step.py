"""The form's second step, which asks when an alert opens in the entity's own terms."""

from collections.abc import Mapping
from typing import Any

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, STATE_OFF, STATE_ON
from homeassistant.helpers.typing import VolDictType

from ..const import CONF_STATES
from ..errors import RefusedError
from . import form_fields as fields
from .definition import Definition
from .states import EVENT_DOMAINS, GAPS, StateNames, is_numeric, number_in


class WhenStep:
    """What to ask about one entity, and which earlier states still fit it."""

    def __init__(
        self, names: StateNames, data: Mapping[str, Any], earlier_entity: str | None
    ) -> None:
        """Take the alert's data so far, and the entity that it was meant for."""
        self.entity_id, domain = names.state.entity_id, names.state.domain
        self._names = names
        earlier = Definition.read(data)
        is_new = earlier.entity_id != earlier_entity
        # An event entity can be watched for its absence, like any other.
        only_gaps = {*earlier.states} <= {*GAPS} and not earlier.has_limits
        if domain in EVENT_DOMAINS and not only_gaps:
            self.step_id = "events"
        elif _is_a_number(names) or (earlier.has_limits and not is_new):
            self.step_id = "limits"
        else:
            self.step_id = "states"

        self.preset = [*data.get(CONF_STATES, ())]
        fitting = [*filter(names.value_of, self.preset)]
        # What stands for "every event", or is left beside limits, is not shown.
        self._unseen: list[str] = []
        if not is_new and (self.step_id == "events" or earlier.has_limits):
            self._unseen = [it for it in self.preset if it not in fitting]
            self.preset = fitting
        elif is_new and not only_gaps and not self._is_like(earlier_entity, earlier):
            gaps = [typed for typed in fitting if names.value_of(typed) in GAPS]
            if earlier_entity and fitting != gaps:
                self.preset = fitting
            else:
                self.preset = [*self._usual_states(), *gaps]
                if gaps and self.step_id == "events":
                    self._unseen = self._every_event()

    def _is_like(self, earlier_entity: str | None, earlier: Definition) -> bool:
        """Return whether both are of one kind, whose states cannot be checked."""
        return (
            (earlier_entity or "").startswith(f"{self._names.state.domain}.")
            and not self._names.possible
            and self.step_id == "states"
            and not earlier.has_limits
        )

    def _every_event(self) -> list[str]:
        """Return a state that is none of the event types, which stands for all."""
        return ["*" if self._names.value_of(STATE_ON) else STATE_ON]

    def _usual_states(self) -> list[str]:
        two_way = {*(self._names.possible or ())} == {STATE_ON, STATE_OFF}
        return [STATE_ON] if two_way and self.step_id == "states" else []

    @property
    def usual_and_rare(self) -> tuple[VolDictType, VolDictType]:
        """Its fields. A button has none."""
        names = self._names
        if self.step_id == "events":
            has_types = names.state.domain == "event"
            return fields.event_types(names) if has_types else {}, {}
        states = fields.states(self.entity_id)
        limits = fields.limits(names.state.attributes.get(ATTR_UNIT_OF_MEASUREMENT))
        if self.step_id == "limits":
            return limits | fields.TIMING, states
        return states | fields.TIMING, limits if names.may_be_numeric else {}

    def states_in(self, data: Mapping[str, Any]) -> list[str]:
        """Return the states that the answers mean, unless they leave it open."""
        names, typed = self._names, [*filter(str.strip, data.get(CONF_STATES, ()))]
        if self.step_id == "events":
            if names.possible and not all(map(names.value_of, typed)):
                raise RefusedError("state_impossible", choices=names.choices)
            if typed == self.preset and self._unseen:
                return [*self._unseen, *typed]
            return typed or self._every_event()
        if Definition.read(data).has_limits:
            return [*self._unseen, *typed]
        if not typed:
            if self.step_id == "limits":
                raise RefusedError("needs_a_number")
            raise RefusedError("states_missing")
        return typed


def _is_a_number(names: StateNames) -> bool:
    for_now = not names.possible and number_in(names.state.state) is not None
    return for_now or is_numeric(names.state)
