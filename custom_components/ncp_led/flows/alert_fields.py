"""The fields of each step of a named alert's form, and what they start with."""

from collections.abc import Mapping
from typing import Any, override

import voluptuous as vol

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_RGB_COLOR
from homeassistant.const import (
    CONF_ABOVE,
    CONF_BELOW,
    CONF_DELAY,
    CONF_ENTITY_ID,
    CONF_NAME,
    UnitOfTime,
)
from homeassistant.helpers.selector import (
    BooleanSelector,
    ColorRGBSelector,
    EntitySelector,
    NumberSelector,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    StateSelector,
    TextSelector,
)
from homeassistant.helpers.typing import VolDictType

from ..alerts.definition import CONF_KEEP_OPEN
from ..alerts.fields import (
    ATTR_DURATION,
    ATTR_PATTERN,
    ATTR_PERIOD,
    ATTR_PRIORITY,
    DEFAULT_PRIORITY,
    as_seconds,
)
from ..alerts.states import StateNames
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
from ..wiring.selectors import PRIORITY, NumberBox, choice

# The colour, pattern and priority that each choice under Style presets.
STYLES = {
    "danger": ([255, 0, 0], Pattern.BLINK, 90),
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


class _Seconds(NumberBox):
    """A number box for seconds, which also takes "00:05:00" from an API client."""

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
        vol.Required(CONF_NAME): TextSelector(),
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


def event_types(names: StateNames) -> VolDictType:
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
    box = NumberSelector({"step": "any", "mode": NumberSelectorMode.BOX})
    if unit:
        box.config["unit_of_measurement"] = unit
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
        brightness = vol.Required(ATTR_BRIGHTNESS, default=MAX_BRIGHTNESS)
        rare[brightness] = NumberBox(*BRIGHTNESS_RANGE, step=1)
    possible = (Pattern.SOLID, *light.effects)
    patterns = [pattern for pattern in ALERT_PATTERNS if pattern in possible]
    priority = vol.Required(ATTR_PRIORITY, default=DEFAULT_PRIORITY)
    usual |= {
        vol.Required(ATTR_PATTERN, default=patterns[0]): choice(ATTR_PATTERN, patterns),
        priority: PRIORITY,
        vol.Optional(ATTR_DURATION): _Seconds(0.1),
    }
    rare[vol.Optional(ATTR_PERIOD)] = NumberBox(*PERIOD_RANGE, UnitOfTime.SECONDS)
    return usual, rare


def styled(style: str, light: AnyPlayer) -> Mapping[str, Any]:
    """Return the colour, pattern, period and priority that a style presets on a light.

    A period of None empties its field, which stands for the pattern's own speed.
    """
    rgb, pattern, priority = STYLES[style]
    pattern, period = (pattern, None) if light.in_colour else _RHYTHMS[style]
    return {
        ATTR_RGB_COLOR: rgb,
        ATTR_PATTERN: pattern.value,
        ATTR_PERIOD: period,
        ATTR_PRIORITY: priority,
    }
