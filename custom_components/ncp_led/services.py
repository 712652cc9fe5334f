"""The actions."""

import asyncio
from collections.abc import Callable, Coroutine
from functools import partial
import math

import voluptuous as vol

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_NAME,
    ATTR_RGB_COLOR,
    DATA_COMPONENT,
)
from homeassistant.const import ATTR_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.async_ import create_eager_task
from homeassistant.util.color import color_name_to_rgb

from ._alerts.fields import (
    ALERT_PATTERNS,
    ATTR_DURATION,
    ATTR_PATTERN,
    ATTR_PERIOD,
    ATTR_PRIORITY,
    DEFAULT_PRIORITY,
    MAX_ALERT_SECONDS,
    MAX_PERIOD,
    MIN_PERIOD,
    alert_from,
    valid_alert_id,
)
from ._alerts.kept_light import KeptLight
from ._alerts.memory import async_get_memory
from ._targets import async_targeted_lights
from .const import DOMAIN
from .driver.render.ladder import MAX_BRIGHTNESS
from .driver.render.palette import Rgb
from .driver.render.patterns import Pattern
from .light import NcpLedLight

type _Action = Callable[[ServiceCall, er.RegistryEntry], Coroutine[None, None, None]]


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise vol.Invalid("expected a finite number")
    return value


def _whole(low: int, high: int) -> vol.All:
    in_range = vol.Range(min=low, max=high)
    return vol.All(vol.Coerce(float), _finite, in_range, vol.Coerce(int))


def _seconds(in_range: vol.Range) -> vol.All:
    return vol.All(vol.Coerce(float), _finite, in_range)


def _named_colour(value: object) -> Rgb:
    """Return a colour at its brightest, so that green is as bright as lime."""
    try:
        rgb = color_name_to_rgb(cv.string(value))
    except ValueError as error:
        raise vol.Invalid("expected a CSS color name, such as green") from error
    red, green, blue = (round(255 * each / (max(rgb) or 1)) for each in rgb)
    return red, green, blue


_ALERT_FIELDS: VolDictType = {
    vol.Optional(ATTR_ID, default="default"): valid_alert_id,
    vol.Optional(ATTR_PRIORITY, default=DEFAULT_PRIORITY): _whole(0, 100),
    vol.Exclusive(ATTR_RGB_COLOR, "rgb_color or color_name"): vol.All(
        vol.Coerce(tuple), vol.ExactSequence([_whole(0, 255)] * 3)
    ),
    vol.Exclusive(ATTR_COLOR_NAME, "rgb_color or color_name"): _named_colour,
    vol.Optional(ATTR_BRIGHTNESS, default=MAX_BRIGHTNESS): _whole(1, MAX_BRIGHTNESS),
    vol.Optional(ATTR_PATTERN, default=Pattern.SOLID.value): vol.In(ALERT_PATTERNS),
    vol.Optional(ATTR_PERIOD): _seconds(vol.Range(min=MIN_PERIOD, max=MAX_PERIOD)),
    vol.Optional(ATTR_DURATION): _seconds(
        vol.Range(min=0, max=MAX_ALERT_SECONDS, min_included=False)
    ),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions. Not as entity actions, which skip what is unavailable."""
    actions: dict[str, tuple[_Action, VolDictType]] = {
        "alert": (_async_alert, _ALERT_FIELDS),
        "clear_alert": (_async_clear_alert, {vol.Optional(ATTR_ID): valid_alert_id}),
        "stop_fade": (_async_stop_fade, {}),
    }
    for name, (action, fields) in actions.items():
        schema = cv.make_entity_service_schema(fields)
        hass.services.async_register(
            DOMAIN, name, partial(_async_on_each, action), schema
        )


async def _async_on_each(action: _Action, call: ServiceCall) -> None:
    """Act on every light, even if one of them fails."""
    lights = await async_targeted_lights(call)
    # Started at once, so that the action keeps its place among other commands.
    tasks = [create_eager_task(action(call, light)) for light in lights]
    for outcome in await asyncio.gather(*tasks, return_exceptions=True):
        if outcome:
            raise outcome


async def _async_alert(call: ServiceCall, light: er.RegistryEntry) -> None:
    fields = dict(call.data)
    if ATTR_COLOR_NAME in fields:
        fields[ATTR_RGB_COLOR] = fields[ATTR_COLOR_NAME]
    alert = alert_from(fields[ATTR_ID], fields, call.hass.loop.time())
    await _async_change(
        call, light, lambda kept: kept.async_raise(alert, light.entity_id)
    )


async def _async_clear_alert(call: ServiceCall, light: er.RegistryEntry) -> None:
    await _async_change(
        call, light, lambda kept: kept.async_clear(call.data.get(ATTR_ID))
    )


async def _async_change(
    call: ServiceCall, light: er.RegistryEntry, change: Callable[[KeptLight], None]
) -> None:
    entry = call.hass.config_entries.async_get_known_entry(str(light.config_entry_id))
    memory = async_get_memory(call.hass, entry)
    for kept in memory.lights:
        if kept.format.owner == light.unique_id:
            change(kept)
    await memory.async_shown()


async def _async_stop_fade(call: ServiceCall, light: er.RegistryEntry) -> None:
    lights = call.hass.data.get(DATA_COMPONENT)
    entity = lights.get_entity(light.entity_id) if lights else None
    if isinstance(entity, NcpLedLight) and entity.available:
        entity.async_set_context(call.context)
        await entity.async_stop_fade()
