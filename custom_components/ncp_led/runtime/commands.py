"""Turn the arguments of a light action into the state that they ask for."""

from bisect import bisect_left
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_RGB_COLOR,
    EFFECT_OFF,
)
from homeassistant.util.color import color_temperature_to_rgb

from ..const import MAX_KELVIN, MIN_KELVIN
from ..driver.render.palette import Look, Rgb
from ..driver.render.patterns import Pattern
from ..driver.render.running_fades import Attribute
from ..driver.render.wanted import LightState

# The names that mean "no effect". The UI shows that as "None", and YAML reads an
# unquoted `off` as False.
_NO_EFFECT = (EFFECT_OFF, "none", "false")
# A fade between two colour temperatures cuts across their curve, so its green, from 0
# to 255, can differ by this much from that of the nearest one.
_GREEN_LEEWAY = 25
_ATTRIBUTES = {
    ATTR_BRIGHTNESS: Attribute.BRIGHTNESS,
    ATTR_RGB_COLOR: Attribute.COLOUR,
    ATTR_COLOR_TEMP_KELVIN: Attribute.COLOUR,
    ATTR_EFFECT: Attribute.EFFECT,
}


def named_in(arguments: Mapping[str, Any]) -> Attribute:
    """Return which of brightness, colour and effect a command sets."""
    named = [_ATTRIBUTES[name] for name in arguments if name in _ATTRIBUTES]
    return reduce(or_, named) if named else Attribute.NOTHING


def as_white(rgb: Rgb) -> tuple[int, Rgb] | None:
    """Return the colour temperature that a colour is close to, and its own colour.

    Within the light's range red is always full, and blue rises with the temperature.
    """
    kelvin = MIN_KELVIN + bisect_left(
        range(MIN_KELVIN, MAX_KELVIN),
        rgb[2],
        key=lambda kelvin: color_temperature_to_rgb(kelvin + 0.5)[2],
    )
    white = color_temperature_to_rgb(kelvin)
    red, green, blue = (abs(one - two) for one, two in zip(rgb, white, strict=True))
    return (kelvin, white) if max(red, blue) <= 1 and green <= _GREEN_LEEWAY else None


def effect_called(name: str, effects: Collection[str]) -> Pattern | None:
    """Return the effect with an English name, ignoring case and spaces, or None."""
    letters = _letters_of(name).replace("colour", "color")
    if letters in _NO_EFFECT:
        return Pattern.SOLID
    return Pattern(letters) if letters in effects else None


def untranslated_effect(name: str, shown_names: Mapping[str, str]) -> str:
    """Return the effect that the UI shows under a name, or else the name itself.

    `shown_names` has each effect's translation. An English name always keeps its
    meaning, since automations send those in every language.
    """
    if effect_called(name, shown_names) is None:
        for effect, shown in shown_names.items():
            if _letters_of(shown) == _letters_of(name):
                return effect
    return name


def _letters_of(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def turned_off(light: LightState) -> LightState:
    """Return the state after turn_off, which keeps brightness and colour only."""
    return replace(light, on=False, effect=Pattern.SOLID)


def turned_on(
    light: LightState, arguments: Mapping[str, Any], effects: Collection[str]
) -> LightState:
    """Return the state after turn_on. Black means off, and keeps the colour."""
    rgb, kelvin, effect = light.look.rgb, light.kelvin, light.effect
    if ATTR_RGB_COLOR in arguments:
        rgb, kelvin = tuple(arguments[ATTR_RGB_COLOR]), None
        if not any(rgb):
            return turned_off(light)
    elif ATTR_COLOR_TEMP_KELVIN in arguments:
        kelvin = min(MAX_KELVIN, max(MIN_KELVIN, arguments[ATTR_COLOR_TEMP_KELVIN]))
        rgb = color_temperature_to_rgb(kelvin)

    # A group passes on effects that only its other members have, so skip unknown ones.
    name = arguments.get(ATTR_EFFECT)
    if name and (asked := effect_called(name, effects)):
        effect = asked
    elif effect is Pattern.COLORLOOP and (
        ATTR_RGB_COLOR in arguments or ATTR_COLOR_TEMP_KELVIN in arguments
    ):
        effect = Pattern.SOLID

    look = Look(arguments.get(ATTR_BRIGHTNESS, light.look.brightness), rgb)
    return LightState(on=True, look=look, kelvin=kelvin, effect=effect)
