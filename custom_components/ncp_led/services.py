"""Register and run the integration's actions: alert, clear_alert and stop_fade."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from functools import partial
from typing import Any

import voluptuous as vol

from homeassistant.components.light import DATA_COMPONENT
from homeassistant.const import ATTR_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.async_ import create_eager_task

from .alerts import (
    ALERT_FIELDS,
    Reconciler,
    StoredLight,
    alert_from,
    async_get_reconciler,
    async_targeted_lights,
)
from .const import ALERT_PATTERNS, DOMAIN, LOGGER, MAX_ALERT_SECONDS
from .light import NcpLedLight
from .stored_state import valid_alert_id

# Kept for compatibility: every name in this list except `async_setup_services`.
__all__ = [
    "ALERT_PATTERNS",
    "MAX_ALERT_SECONDS",
    "async_setup_services",
    "valid_alert_id",
]

type _Action = Callable[[ServiceCall, er.RegistryEntry], Coroutine[None, None, None]]


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions.

    They are not entity actions, because Home Assistant skips unavailable entities for
    those, and an alert has to be kept even while its chip does not answer.
    """
    actions: dict[str, tuple[_Action, VolDictType]] = {
        "alert": (_async_alert, ALERT_FIELDS),
        "clear_alert": (_async_clear_alert, {vol.Optional(ATTR_ID): valid_alert_id}),
        "stop_fade": (_async_stop_fade, {}),
    }
    for name, (action, fields) in actions.items():
        schema = cv.make_entity_service_schema(fields)
        hass.services.async_register(
            DOMAIN, name, partial(_async_on_each, action), schema
        )


async def _async_on_each(action: _Action, call: ServiceCall) -> None:
    """Run an action on every targeted light, and then raise the first error."""
    lights = await async_targeted_lights(call)
    # An eager task starts at once, so a command that is sent later cannot overtake it.
    tasks = [create_eager_task(action(call, light)) for light in lights]
    for outcome in await asyncio.gather(*tasks, return_exceptions=True):
        if outcome:
            raise outcome


async def _async_alert(call: ServiceCall, light: er.RegistryEntry) -> None:
    """Open an alert on a light.

    If the call gives only an id, and the user has saved an alert of that name as a
    subentry, the saved alert opens, with its own fields and on its own light.
    """
    reconciler, stored = _stored_light(call, light)
    name = call.data[ATTR_ID]
    fields: Mapping[str, Any] = call.data
    only_the_name = not any(
        field in fields for field in ALERT_FIELDS if field != ATTR_ID
    )
    if reconciler.named.is_paused(name):
        LOGGER.debug(
            "%s: alert %r stays closed because it is paused", stored.name, name
        )
        return
    if only_the_name and (named := reconciler.named.called(name)):
        stored, fields = named.light_of(reconciler.lights), named.data
    alert = alert_from(name, fields, call.hass.loop.time())
    stored.async_raise(alert, light.entity_id, call.context)
    await reconciler.async_shown()


async def _async_clear_alert(call: ServiceCall, light: er.RegistryEntry) -> None:
    reconciler, stored = _stored_light(call, light)
    name = call.data.get(ATTR_ID)
    # An alert that the user has saved as a subentry belongs to one light, but can be
    # cleared through any light of the same chip.
    if name and not stored.find(name) and (named := reconciler.named.called(name)):
        stored = named.light_of(reconciler.lights)
    stored.async_clear(name, call.context)
    await reconciler.async_shown()


def _stored_light(
    call: ServiceCall, light: er.RegistryEntry
) -> tuple[Reconciler, StoredLight]:
    """Return what manages the stored state of a light's chip, and of the light itself.

    This works even while the light's config entry is not loaded.
    """
    entry = call.hass.config_entries.async_get_known_entry(str(light.config_entry_id))
    reconciler = async_get_reconciler(call.hass, entry)
    own = (
        stored for stored in reconciler.lights if stored.format.owner == light.unique_id
    )
    # If a chip is reconfigured, say from three lights to one, its old entities remain
    # until the entry has loaded. Their alerts go to the chip's first light.
    return reconciler, next(own, reconciler.lights[0])


async def _async_stop_fade(call: ServiceCall, light: er.RegistryEntry) -> None:
    lights = call.hass.data.get(DATA_COMPONENT)
    entity = lights.get_entity(light.entity_id) if lights else None
    if isinstance(entity, NcpLedLight) and entity.available:
        entity.async_set_context(call.context)
        await entity.async_stop_fade()
