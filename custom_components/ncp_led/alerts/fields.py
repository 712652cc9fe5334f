"""The fields that describe an alert, in an action and in a named alert alike."""

from collections.abc import Mapping
from contextlib import suppress
import math
from typing import Any

import voluptuous as vol

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_NAME,
    ATTR_RGB_COLOR,
)
from homeassistant.const import ATTR_ID
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.color import color_name_to_rgb

from ..const import (
    ALERT_PATTERNS,
    BRIGHTNESS_RANGE,
    MAX_ALERT_SECONDS,
    PERIOD_RANGE,
    PRIORITY_RANGE,
)
from ..driver.render.ladder import MAX_BRIGHTNESS
from ..driver.render.palette import WHITE, Look, Rgb
from ..driver.render.patterns import Pattern
from ..driver.render.wishes import Alert
from ..stored_state import valid_alert_id

ATTR_DURATION = "duration"
ATTR_PATTERN = "pattern"
ATTR_PERIOD = "period"
ATTR_PRIORITY = "priority"

DEFAULT_PRIORITY = 50


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise vol.Invalid("expected a finite number")
    return value


def _whole(low: int, high: int) -> vol.All:
    """Return a validator for a number in a range, which drops any fraction."""
    in_range = vol.Range(min=low, max=high)
    return vol.All(vol.Coerce(float), _finite, in_range, vol.Coerce(int))


def _seconds(in_range: vol.Range) -> vol.All:
    """Return a validator for a finite number of seconds in a range."""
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


# The fields of the action that opens an alert. Only the id has a default here, because
# a call that gives only an id opens the alert that the user has configured under that
# name, with its configured colour, pattern and so on.
ALERT_FIELDS: VolDictType = {
    vol.Optional(ATTR_ID, default="default"): valid_alert_id,
    vol.Optional(ATTR_PRIORITY): _whole(*PRIORITY_RANGE),
    vol.Exclusive(ATTR_RGB_COLOR, "rgb_color or color_name"): vol.All(
        vol.Coerce(tuple), vol.ExactSequence([_whole(0, 255)] * 3)
    ),
    vol.Exclusive(ATTR_COLOR_NAME, "rgb_color or color_name"): _named_colour,
    vol.Optional(ATTR_BRIGHTNESS): _whole(*BRIGHTNESS_RANGE),
    vol.Optional(ATTR_PATTERN): vol.In(ALERT_PATTERNS),
    vol.Optional(ATTR_PERIOD): _seconds(vol.Range(*PERIOD_RANGE)),
    vol.Optional(ATTR_DURATION): vol.All(
        as_seconds, _seconds(vol.Range(0, MAX_ALERT_SECONDS, min_included=False))
    ),
}


def alert_from(alert_id: str, fields: Mapping[str, Any], now: float) -> Alert:
    """Build an alert that opens at `now`, from an action's or a subentry's fields."""
    red, green, blue = fields.get(ATTR_COLOR_NAME) or fields.get(ATTR_RGB_COLOR, WHITE)
    return Alert(
        alert_id,
        int(fields.get(ATTR_PRIORITY, DEFAULT_PRIORITY)),
        Look(int(fields.get(ATTR_BRIGHTNESS, MAX_BRIGHTNESS)), (red, green, blue)),
        Pattern(fields.get(ATTR_PATTERN, Pattern.SOLID)),
        now + fields.get(ATTR_DURATION, math.inf),
        fields.get(ATTR_PERIOD),
    )
