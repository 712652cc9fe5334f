"""The fields of each step of a named alert's form, and what they start with."""

from collections.abc import Mapping
from typing import Any, override

import voluptuous as vol

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_RGB_COLOR
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    CONF_ABOVE,
    CONF_BELOW,
    CONF_DELAY,
    CONF_ENTITY_ID,
    CONF_NAME,
    STATE_OFF,
    STATE_ON,
    Platform,
    UnitOfTime,
)
from homeassistant.core import State
from homeassistant.helpers.selector import (
    BooleanSelector,
    ColorRGBSelector,
    EntitySelector,
    SelectOptionDict,
    SelectSelector,
    StateSelector,
    TextSelector,
)
from homeassistant.helpers.typing import VolDictType

from ..alerts.definition import CONF_KEEP_OPEN, Definition
from ..alerts.fields import (
    ATTR_DURATION,
    ATTR_PATTERN,
    ATTR_PERIOD,
    ATTR_PRIORITY,
    DEFAULT_PRIORITY,
    as_seconds,
)
from ..alerts.states import EVENT_DOMAINS, NO_VALUE, StateNames, is_numeric, number_in
from ..alerts.units import unit_of
from ..const import (
    ALERT_PATTERNS,
    BRIGHTNESS_RANGE,
    CONF_LIGHT,
    CONF_STATES,
    MAX_ALERT_SECONDS,
    PERIOD_RANGE,
)
from ..driver.render.ladder import MAX_BRIGHTNESS
from ..driver.render.palette import WHITE
from ..driver.render.patterns import Pattern
from ..driver.render.player import AnyPlayer
from ..errors import RefusedError
from ..wiring.selectors import PRIORITY, NumberBox, any_number, choice

# The style that picks one of the others by the entity.
AUTO = "auto"
# The colour, pattern and priority that each choice under Style presets. Danger has the
# highest priority, which is urgent whatever the option `urgent_priority` is.
STYLES = {
    "danger": ([255, 0, 0], Pattern.BLINK, 100),
    "warning": ([255, 160, 0], Pattern.BREATHE, 60),
    "notice": ([0, 120, 255], Pattern.SOLID, 40),
    "done": ([0, 255, 0], Pattern.SOLID, 20),
}
# On a light with one colour, a steady alert would look like the lit lamp. So there the
# styles differ in pattern and in period, in seconds. None of them needs dimming.
_RHYTHMS = {
    "danger": (Pattern.BLINK, 0.5),
    "warning": (Pattern.BLINK, 2),
    "notice": (Pattern.HEARTBEAT, 1.2),
    "done": (Pattern.HEARTBEAT, 4),
}
# The device classes of the binary sensors whose warning must not be missed.
_HAZARDS = ("carbon_monoxide", "gas", "heat", "moisture", "safety", "smoke")
# Nothing closes an event's alert, so it gets a time limit. That would run out unseen
# below an open Warning, so it also gets a priority above Warning's.
_EVENT_SECONDS = 30
_EVENT_PRIORITY = 70
# The fields that say when an alert opens. A fault in one may be cured in another.
CONDITION = (CONF_STATES, CONF_ABOVE, CONF_BELOW)


class _Seconds(NumberBox):
    """A number box for seconds, which also takes "00:05:00" from a program."""

    def __init__(self, least: float) -> None:
        super().__init__(least, MAX_ALERT_SECONDS, UnitOfTime.SECONDS)

    @override
    def __call__(self, data: Any) -> float:
        return as_seconds(data)


TIMING: VolDictType = {
    vol.Optional(CONF_DELAY): _Seconds(0),
    vol.Optional(CONF_KEEP_OPEN): BooleanSelector(),
}


def basics(light_count: int) -> VolDictType:
    """Return the first step's fields: the name, the entity and maybe the light."""
    fields: VolDictType = {
        vol.Optional(CONF_NAME, default=""): TextSelector(),
        vol.Optional(CONF_ENTITY_ID): EntitySelector(),
    }
    if light_count > 1:
        numbers = [str(index + 1) for index in range(light_count)]
        fields[vol.Required(CONF_LIGHT, default="1")] = choice(CONF_LIGHT, numbers)
    return fields


def states(entity_id: str | None = None) -> VolDictType:
    """Return the field in which the user picks from an entity's states."""
    picker = StateSelector({"multiple": True})
    if entity_id:
        picker.config["entity_id"] = entity_id
    return {vol.Optional(CONF_STATES): picker}


def _event_types(names: StateNames) -> VolDictType:
    """Return the field in which the user picks or types an entity's event types."""
    options = [
        SelectOptionDict(value=kind, label=names.of(kind)[0])
        for kind in names.possible or ()
    ]
    picker = SelectSelector(
        {"options": options, "multiple": True, "custom_value": True}
    )
    return {vol.Optional(CONF_STATES): picker}


def limits(unit: str | None = None) -> VolDictType:
    """Return the fields Above and Below, for the thresholds that open an alert."""
    box = any_number(unit)
    return {vol.Optional(CONF_ABOVE): box, vol.Optional(CONF_BELOW): box}


def look(light: AnyPlayer) -> tuple[VolDictType, VolDictType]:
    """Return the fields for how an alert looks, as far as the light supports them.

    The first dict has the fields in view, and the second those in a collapsed section.
    """
    usual: VolDictType = {}
    rare: VolDictType = {}
    if light.in_colour:
        usual[vol.Required(ATTR_RGB_COLOR, default=list(WHITE))] = ColorRGBSelector()
    if light.dimmable:
        brightness = vol.Optional(ATTR_BRIGHTNESS, default=MAX_BRIGHTNESS)
        rare[brightness] = NumberBox(*BRIGHTNESS_RANGE, step=1)
    possible = (Pattern.SOLID, *light.effects)
    patterns = [pattern for pattern in ALERT_PATTERNS if pattern in possible]
    priority = vol.Optional(ATTR_PRIORITY, default=DEFAULT_PRIORITY)
    usual |= {
        vol.Required(ATTR_PATTERN, default=patterns[0]): choice(ATTR_PATTERN, patterns),
        priority: PRIORITY,
        vol.Optional(ATTR_DURATION): _Seconds(0.1),
    }
    rare[vol.Optional(ATTR_PERIOD)] = NumberBox(*PERIOD_RANGE, UnitOfTime.SECONDS)
    return usual, rare


def with_style(
    data: Mapping[str, Any],
    style: str,
    light: AnyPlayer,
    state: State | None,
    *,
    for_events: bool,
) -> dict[str, Any]:
    """Return an alert's data with the presets of a style, and of the entity's kind.

    `state` is that of the entity, if there is one. A period of None empties its field,
    which stands for the pattern's own speed.
    """
    is_hazard = (
        state is not None
        and state.domain == Platform.BINARY_SENSOR
        and state.attributes.get(ATTR_DEVICE_CLASS) in _HAZARDS
    )
    if style == AUTO:
        style = "danger" if is_hazard else "notice" if for_events else "warning"
    rgb, pattern, priority = STYLES[style]
    pattern, period = (pattern, None) if light.in_colour else _RHYTHMS[style]
    styled = {**data, CONF_KEEP_OPEN: True} if is_hazard else dict(data)
    timing = data.get(ATTR_PRIORITY), data.get(ATTR_DURATION)
    if is_hazard or timing == (_EVENT_PRIORITY, _EVENT_SECONDS):
        # A hazard's alert must not run out, and an earlier style's time limit may not
        # suit the new one.
        styled.pop(ATTR_DURATION, None)
    if for_events and style != "danger":
        priority = _EVENT_PRIORITY
        styled.setdefault(ATTR_DURATION, _EVENT_SECONDS)
    return styled | {
        ATTR_RGB_COLOR: rgb,
        ATTR_PATTERN: pattern.value,
        ATTR_PERIOD: period,
        ATTR_PRIORITY: priority,
    }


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
        only_no_value = {*earlier.states} <= {*NO_VALUE} and not earlier.has_limits
        if names.state.domain in EVENT_DOMAINS and not only_no_value:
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
        elif not only_no_value and not self._is_like(earlier_entity, earlier):
            self._preset_for_new_entity(fitting if earlier_entity else [])

    def _preset_for_new_entity(self, fitting: list[str]) -> None:
        """Choose the states that the form starts with, after a change of entity.

        `fitting` has the previously chosen states that the new entity can have too. If
        it has none but unavailable or unknown, "on" is added for an on/off entity.
        """
        self.preset = fitting
        if all(self._names.value_of(typed) in NO_VALUE for typed in fitting):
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
            return _event_types(names), {}
        by_state, by_limit = states(self.entity_id), limits(self._unit)
        if self.step_id == "limits":
            return by_limit | TIMING, by_state
        if names.may_be_numeric:
            return by_state | TIMING, by_limit
        return by_state | TIMING, {}

    def states_in(self, data: Mapping[str, Any]) -> list[str]:
        """Return the states to store for the step's answers, or raise RefusedError."""
        names, typed = self._names, [*filter(str.strip, data.get(CONF_STATES, ()))]
        if self.step_id == "events":
            if names.possible and not all(map(names.value_of, typed)):
                raise RefusedError(
                    "state_impossible", CONF_STATES, choices=names.choices
                )
            if typed == self.preset and self._hidden:
                return [*self._hidden, *typed]
            return typed or self._every_event()
        if Definition.read(data).has_limits:
            return [*self._hidden, *typed]
        if not typed:
            key = "needs_a_number" if self.step_id == "limits" else "states_missing"
            raise RefusedError(key, *CONDITION)
        return typed


def _is_a_number(names: StateNames) -> bool:
    """Return whether an entity is numeric, or has a number and no list of states."""
    for_now = not names.possible and number_in(names.state.state) is not None
    return for_now or is_numeric(names.state)
