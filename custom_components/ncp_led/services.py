"""The actions."""

import math

import voluptuous as vol

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_RGB_COLOR
from homeassistant.const import ATTR_ID, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import config_validation as cv, service
from homeassistant.helpers.typing import VolDictType

from .const import DOMAIN
from .driver.render.ladder import MAX_BRIGHTNESS
from .driver.render.palette import WHITE
from .driver.render.patterns import Pattern

ALERT_PATTERNS = [
    pattern.value
    for pattern in (Pattern.SOLID, Pattern.BLINK, Pattern.BREATHE, Pattern.HEARTBEAT)
]
MAX_ALERT_SECONDS = 365 * 24 * 60 * 60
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


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise vol.Invalid("expected a finite number")
    return value


def _whole(low: int, high: int) -> vol.All:
    in_range = vol.Range(min=low, max=high)
    return vol.All(vol.Coerce(float), _finite, in_range, vol.Coerce(int))


_SCHEMAS: dict[str, VolDictType] = {
    "alert": {
        vol.Optional(ATTR_ID, default="default"): valid_alert_id,
        vol.Optional("priority", default=50): _whole(0, 100),
        vol.Optional(ATTR_RGB_COLOR, default=WHITE): vol.All(
            vol.Coerce(tuple), vol.ExactSequence([_whole(0, 255)] * 3)
        ),
        vol.Optional(ATTR_BRIGHTNESS, default=MAX_BRIGHTNESS): _whole(
            1, MAX_BRIGHTNESS
        ),
        vol.Optional("pattern", default=Pattern.SOLID.value): vol.In(ALERT_PATTERNS),
        vol.Optional("duration"): vol.All(
            vol.Coerce(float),
            _finite,
            vol.Range(min=0, max=MAX_ALERT_SECONDS, min_included=False),
        ),
    },
    "clear_alert": {vol.Optional(ATTR_ID): valid_alert_id},
    "stop_fade": {},
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions, which the light entities carry out."""
    for name, schema in _SCHEMAS.items():
        service.async_register_platform_entity_service(
            hass,
            DOMAIN,
            name,
            entity_domain=Platform.LIGHT,
            func=f"async_{name}",
            schema=schema,
        )
