"""Read what the arguments of a light action name."""

from collections.abc import Collection, Mapping
from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_RGB_COLOR,
    EFFECT_OFF,
)

from .driver.render._courses import Aspect
from .driver.render.patterns import Pattern

# The UI shows no effect as "None", and YAML reads an unquoted off as False.
_NO_EFFECT = (EFFECT_OFF, "none", "false")
_ASPECTS = {
    ATTR_BRIGHTNESS: Aspect.BRIGHTNESS,
    ATTR_RGB_COLOR: Aspect.COLOUR,
    ATTR_COLOR_TEMP_KELVIN: Aspect.COLOUR,
    ATTR_EFFECT: Aspect.EFFECT,
}


def named_in(arguments: Mapping[str, Any]) -> Aspect:
    """Return what a command takes over, which is everything if it names nothing."""
    named = Aspect.NOTHING
    for name in arguments:
        named |= _ASPECTS.get(name, Aspect.NOTHING)
    return named or Aspect.EVERYTHING


def effect_called(name: str, effects: Collection[str]) -> Pattern | None:
    """Return the effect that a name means, however it is typed, if there is one."""
    letters = "".join(filter(str.isalnum, name.casefold())).replace("colour", "color")
    if letters in _NO_EFFECT:
        return Pattern.SOLID
    return Pattern(letters) if letters in effects else None
