"""The fields that describe an alert, in an action and in a named alert alike."""

from collections.abc import Mapping
from contextlib import suppress
import math
from typing import Any

import voluptuous as vol

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_BRIGHTNESS_PCT,
    ATTR_COLOR_NAME,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_HS_COLOR,
    ATTR_RGB_COLOR,
)
from homeassistant.const import ATTR_ID
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.color import (
    color_hs_to_RGB,
    color_name_to_rgb,
    color_temperature_to_rgb,
)

from ..const import (
    ALERT_PATTERNS,
    BRIGHTNESS_RANGE,
    MAX_ALERT_SECONDS,
    MAX_KELVIN,
    MIN_KELVIN,
    PERIOD_RANGE,
    PRIORITY_RANGE,
)
from ..driver.render.ladder import MAX_BRIGHTNESS
from ..driver.render.palette import WHITE, Look, Rgb
from ..driver.render.patterns import Pattern
from ..driver.render.wanted import FULL_PERCENT, Alert

ATTR_DURATION = "duration"
ATTR_PATTERN = "pattern"
ATTR_PERIOD = "period"
ATTR_PRIORITY = "priority"

DEFAULT_PRIORITY = 50
_MAX_ID_LENGTH = 64

# The fields that each give the colour, and those that each give the brightness. Their
# validators turn all of them into RGB, or into a brightness from 1 to 255.
_COLOURS = (ATTR_RGB_COLOR, ATTR_HS_COLOR, ATTR_COLOR_TEMP_KELVIN, ATTR_COLOR_NAME)
_BRIGHTNESSES = (ATTR_BRIGHTNESS, ATTR_BRIGHTNESS_PCT)
LOOK_FIELDS = frozenset((ATTR_RGB_COLOR, ATTR_BRIGHTNESS, ATTR_PATTERN, ATTR_PERIOD))
# Each field of a call, and the field of a named alert that it replaces.
_REPLACES = {
    **dict.fromkeys(_COLOURS, ATTR_RGB_COLOR),
    **dict.fromkeys(_BRIGHTNESSES, ATTR_BRIGHTNESS),
    **{
        name: name for name in (ATTR_PATTERN, ATTR_PERIOD, ATTR_PRIORITY, ATTR_DURATION)
    },
}


def valid_alert_id(value: object) -> str:
    """Return an alert's ID as plain text, never a template, or raise vol.Invalid."""
    text = str(cv.string(value))
    if not 1 <= len(text) <= _MAX_ID_LENGTH:
        raise vol.Invalid(f"an alert's id must have 1 to {_MAX_ID_LENGTH} characters")
    try:
        text.encode()
    except UnicodeEncodeError as error:
        # A lone surrogate cannot be written as UTF-8. It would make the saving of every
        # entity's state fail, so the ID is refused.
        raise vol.Invalid("an alert's id must be valid text") from error
    return text


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise vol.Invalid("expected a finite number")
    return value


def _whole(low: int, high: int) -> vol.All:
    """Return a validator for a number in a range, which drops any fraction."""
    in_range = vol.Range(min=low, max=high)
    return vol.All(vol.Coerce(float), _finite, in_range, vol.Coerce(int))


def _number(in_range: vol.Range) -> vol.All:
    """Return a validator for a finite number in a range."""
    return vol.All(vol.Coerce(float), _finite, in_range)


def as_seconds(value: Any) -> float:
    """Convert a number, "00:05:00" or a duration picker's value to seconds."""
    with suppress(OverflowError, TypeError, ValueError):
        return float(value)
    try:
        return float(cv.time_period(value).total_seconds())
    except (OverflowError, ValueError, vol.Invalid) as error:
        raise vol.Invalid('expected seconds, or a time such as "00:05:00"') from error


def _named_colour(value: object) -> Rgb:
    """Return a CSS colour scaled to full brightness, so that green equals lime."""
    try:
        rgb = color_name_to_rgb(cv.string(value))
    except ValueError as error:
        raise vol.Invalid("expected a CSS color name, such as green") from error
    red, green, blue = (round(255 * channel / (max(rgb) or 1)) for channel in rgb)
    return red, green, blue


def _white_of(kelvin: float) -> Rgb:
    """Return a colour temperature as RGB, or else the nearest that a light can show."""
    return color_temperature_to_rgb(min(MAX_KELVIN, max(MIN_KELVIN, kelvin)))


def one_of_each(fields: dict[str, Any]) -> dict[str, Any]:
    """Return a call's fields. Raise vol.Invalid for two colours or two brightnesses."""
    for kind, group in (("color", _COLOURS), ("brightness", _BRIGHTNESSES)):
        if len(given := [field for field in group if field in fields]) > 1:
            names = " and ".join(given)
            raise vol.Invalid(f"{names} each set the {kind}, so give only one of them")
    return fields


# The fields of the action that opens an alert. None has a default here, because a field
# that is left out comes from the named alert, and a call with no id has its own rule.
ALERT_FIELDS: VolDictType = {
    vol.Optional(ATTR_ID): valid_alert_id,
    vol.Optional(ATTR_PRIORITY): _whole(*PRIORITY_RANGE),
    vol.Optional(ATTR_RGB_COLOR): vol.All(
        vol.Coerce(tuple), vol.ExactSequence([_whole(0, 255)] * 3)
    ),
    vol.Optional(ATTR_HS_COLOR): vol.All(
        vol.Coerce(tuple),
        vol.ExactSequence([_number(vol.Range(0, 360)), _number(vol.Range(0, 100))]),
        lambda hs: color_hs_to_RGB(*hs),
    ),
    vol.Optional(ATTR_COLOR_TEMP_KELVIN): vol.All(_number(vol.Range(0)), _white_of),
    vol.Optional(ATTR_COLOR_NAME): _named_colour,
    vol.Optional(ATTR_BRIGHTNESS): _whole(*BRIGHTNESS_RANGE),
    vol.Optional(ATTR_BRIGHTNESS_PCT): vol.All(
        _number(vol.Range(0, FULL_PERCENT, min_included=False)),
        lambda percent: max(1, round(MAX_BRIGHTNESS * percent / FULL_PERCENT)),
    ),
    vol.Optional(ATTR_PATTERN): vol.In(ALERT_PATTERNS),
    vol.Optional(ATTR_PERIOD): _number(vol.Range(*PERIOD_RANGE)),
    vol.Optional(ATTR_DURATION): vol.All(
        as_seconds, _number(vol.Range(0, MAX_ALERT_SECONDS, min_included=False))
    ),
}


def own_fields(call: Mapping[str, Any]) -> dict[str, Any]:
    """Return what a call gives of an alert, under the keys that a named alert uses."""
    return {_REPLACES[name]: value for name, value in call.items() if name in _REPLACES}


def alert_from(key: str, fields: Mapping[str, Any], ends: float) -> Alert:
    """Build an alert from a named alert's fields, with defaults for those it lacks."""
    red, green, blue = fields.get(ATTR_RGB_COLOR, WHITE)
    return Alert(
        key,
        int(fields.get(ATTR_PRIORITY, DEFAULT_PRIORITY)),
        Look(int(fields.get(ATTR_BRIGHTNESS, MAX_BRIGHTNESS)), (red, green, blue)),
        Pattern(fields.get(ATTR_PATTERN, Pattern.SOLID)),
        ends,
        fields.get(ATTR_PERIOD),
    )
