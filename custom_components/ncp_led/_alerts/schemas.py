"""What may be read from disk."""

import voluptuous as vol

from ..const import MAX_KELVIN, MIN_KELVIN
from ..driver.render.wishes import MAX_ALERTS
from .fields import (
    ALERT_PATTERNS,
    MAX_ALERT_SECONDS,
    MAX_PERIOD,
    MIN_PERIOD,
    valid_alert_id,
)

STATE_VERSION = 1


def _between(kind: object, low: float, high: float) -> vol.All:
    return vol.All(kind, vol.Range(min=low, max=high))


_NUMBER = vol.Any(int, float)
_LOOK = {
    "brightness": _between(int, 1, 255),
    "rgb": vol.All([_between(_NUMBER, 0, 255)], vol.Length(min=3, max=3)),
}
_ALERT = vol.Schema(
    {
        **_LOOK,
        "id": valid_alert_id,
        "priority": _between(int, 0, 100),
        "pattern": vol.In(ALERT_PATTERNS),
        "ends": vol.Any(
            None,
            vol.Schema(
                {"at": _NUMBER, "in": _between(_NUMBER, 0, MAX_ALERT_SECONDS)},
                required=True,
            ),
        ),
    },
    required=True,
)
STATE = vol.Schema(
    {
        **_LOOK,
        "version": STATE_VERSION,
        "owner": str,
        "layout": str,
        "on": bool,
        "kelvin": vol.Any(None, _between(int, MIN_KELVIN, MAX_KELVIN)),
        "effect": str,
        "alerts": vol.All([_ALERT], vol.Length(max=MAX_ALERTS)),
    },
    required=True,
)
_LIGHT_RECORD = vol.Schema(
    {
        "state": STATE,
        "periods": vol.Schema({str: _between(_NUMBER, MIN_PERIOD, MAX_PERIOD)}),
        "alert_brightness": _between(int, 0, 100),
    },
    required=True,
)
ENTRY_RECORD = vol.Schema(
    {
        "lights": vol.Schema({str: _LIGHT_RECORD}),
        "entered": vol.Schema({str: str}),
    },
    required=True,
)
