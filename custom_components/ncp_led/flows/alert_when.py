"""The alert form's second step: which states, numbers or events open the alert."""

from collections.abc import Mapping
from typing import Any

from homeassistant.const import CONF_ABOVE, STATE_OFF, STATE_ON
from homeassistant.helpers.typing import VolDictType

from ..alerts.definition import Definition
from ..alerts.states import EVENT_DOMAINS, GAPS, StateNames, is_numeric, number_in
from ..alerts.units import unit_of
from ..const import CONF_STATES
from ..errors import RefusedError
from . import alert_fields as fields


class WhenStep:
    """Decides whether the alert form asks for states, thresholds or event types.

    It also decides which states the form starts with.
    """

    def __init__(
        self,
        names: StateNames,
        data: Mapping[str, Any],
        earlier_entity: str | None,
        recorded_unit: str | None = None,
    ) -> None:
        """Choose the kind of step, and its preset states, for the entity of `names`.

        `data` is the alert's data so far. `earlier_entity` is the ID of the entity for
        which the states in `data` were chosen. `recorded_unit` is the unit of the
        saved limits, which is shown while the entity has none.
        """
        self.entity_id = names.state.entity_id
        self._names = names
        unit = unit_of(names.state)
        self._unit = recorded_unit if unit is None else unit
        earlier = Definition.read(data)
        entity_is_new = earlier.entity_id != earlier_entity
        # An alert for "unavailable" alone fits any entity, even one with events.
        only_gaps = {*earlier.states} <= {*GAPS} and not earlier.has_limits
        if names.state.domain in EVENT_DOMAINS and not only_gaps:
            self.step_id = "events"
        elif _is_a_number(names) or (earlier.has_limits and not entity_is_new):
            self.step_id = "limits"
        else:
            self.step_id = "states"

        # The states that the form starts with.
        self.preset = [*data.get(CONF_STATES, ())]
        # Stored states that the form hides, as they would puzzle the user: the unused
        # "on" of an alert with numeric thresholds, and the placeholder that means "any
        # type of event".
        self._hidden: list[str] = []
        fitting = [*filter(names.value_of, self.preset)]
        if not entity_is_new:
            if self.step_id == "events" or earlier.has_limits:
                self._hidden = [typed for typed in self.preset if typed not in fitting]
                self.preset = fitting
        elif not only_gaps and not self._is_like(earlier_entity, earlier):
            self._preset_for_new_entity(fitting if earlier_entity else [])

    def _preset_for_new_entity(self, fitting: list[str]) -> None:
        """Choose the states that the form starts with, after a change of entity.

        `fitting` has the previously chosen states that the new entity can have too. If
        it has none but unavailable or unknown, "on" is added for an on/off entity.
        """
        self.preset = fitting
        if all(self._names.value_of(typed) in GAPS for typed in fitting):
            self.preset = [*self._usual_states(), *fitting]
            if fitting and self.step_id == "events":
                self._hidden = self._every_event()

    def _is_like(self, earlier_entity: str | None, earlier: Definition) -> bool:
        """Return whether the states chosen for `earlier_entity` can stay for a new one.

        They can if both entities are in one domain whose states cannot be listed, such
        as two persons.
        """
        return (
            (earlier_entity or "").startswith(f"{self._names.state.domain}.")
            and not self._names.possible
            and self.step_id == "states"
            and not earlier.has_limits
        )

    def _every_event(self) -> list[str]:
        """Return the states to store for "any event": a word that is no event type.

        An alert that lists none of its entity's event types opens for every type.
        """
        return ["*" if self._names.value_of(STATE_ON) else STATE_ON]

    def _usual_states(self) -> list[str]:
        """Return "on" for an entity that is only ever on or off, and else nothing."""
        is_binary = {*(self._names.possible or ())} == {STATE_ON, STATE_OFF}
        return [STATE_ON] if is_binary and self.step_id == "states" else []

    @property
    def usual_and_rare(self) -> tuple[VolDictType, VolDictType]:
        """The step's fields that are in view, and those that are folded away."""
        names = self._names
        if self.step_id == "events":
            # A button or a scene has no event types, so there is nothing to ask.
            if names.state.domain != "event":
                return {}, {}
            return fields.event_types(names), {}
        states = fields.states(self.entity_id)
        limits = fields.limits(self._unit)
        if self.step_id == "limits":
            return limits | fields.TIMING, states
        if names.may_be_numeric:
            return states | fields.TIMING, limits
        return states | fields.TIMING, {}

    def states_in(self, data: Mapping[str, Any]) -> list[str]:
        """Return the states to store for the step's answers, or raise RefusedError."""
        names, typed = self._names, [*filter(str.strip, data.get(CONF_STATES, ()))]
        if self.step_id == "events":
            if names.possible and not all(map(names.value_of, typed)):
                raise RefusedError("state_impossible", choices=names.choices)
            if typed == self.preset and self._hidden:
                return [*self._hidden, *typed]
            return typed or self._every_event()
        if Definition.read(data).has_limits:
            return [*self._hidden, *typed]
        if not typed:
            if self.step_id == "limits":
                raise RefusedError("needs_a_number", field_name=CONF_ABOVE)
            raise RefusedError("states_missing")
        return typed


def _is_a_number(names: StateNames) -> bool:
    """Return whether an entity is numeric, or has a number and no list of states."""
    for_now = not names.possible and number_in(names.state.state) is not None
    return for_now or is_numeric(names.state)
