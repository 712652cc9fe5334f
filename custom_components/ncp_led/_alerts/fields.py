"""The fields that describe an alert, in an action and in a named alert alike."""

from collections.abc import Mapping
import math
from typing import Any

import voluptuous as vol

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_RGB_COLOR
from homeassistant.helpers import config_validation as cv

from ..driver.render.ladder import MAX_BRIGHTNESS
from ..driver.render.palette import WHITE, Look
from ..driver.render.patterns import Pattern
from ..driver.render.wishes import Alert

ATTR_DURATION = "duration"
ATTR_PATTERN = "pattern"
ATTR_PERIOD = "period"
ATTR_PRIORITY = "priority"

ALERT_PATTERNS = [
    pattern.value
    for pattern in (Pattern.SOLID, Pattern.BLINK, Pattern.BREATHE, Pattern.HEARTBEAT)
]
DEFAULT_PRIORITY = 50
MAX_ALERT_SECONDS = 365 * 24 * 60 * 60
MIN_PERIOD, MAX_PERIOD = 0.4, 60
_MAX_ID_LENGTH = 64


def valid_alert_id(value: object) -> str:
    """Return an id as plain text, which is never parsed or rendered."""
    text = str(cv.string(value))
    if not 1 <= len(text) <= _MAX_ID_LENGTH:
        raise vol.Invalid(f"an alert's id must have 1 to {_MAX_ID_LENGTH} characters")
    try:
        text.encode()
    except UnicodeEncodeError as error:
        # Half a character could not be stored, nor could any other entity's state.
        raise vol.Invalid("an alert's id must be valid text") from error
    return text


def alert_from(alert_id: str, fields: Mapping[str, Any], now: float) -> Alert:
    """Return the alert that some valid fields describe, opened at a time."""
    red, green, blue = fields.get(ATTR_RGB_COLOR, WHITE)
    return Alert(
        alert_id,
        int(fields.get(ATTR_PRIORITY, DEFAULT_PRIORITY)),
        Look(int(fields.get(ATTR_BRIGHTNESS, MAX_BRIGHTNESS)), (red, green, blue)),
        Pattern(fields.get(ATTR_PATTERN, Pattern.SOLID)),
        now + fields.get(ATTR_DURATION, math.inf),
        fields.get(ATTR_PERIOD),
    )
