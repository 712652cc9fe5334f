"""The actions alert, clear_alert and stop_fade, and the lights that they target.

They are not entity actions, because Home Assistant skips unavailable entities for
those, and an alert has to be kept even while its chip does not answer.
"""

import asyncio
from collections.abc import Callable, Iterable
from functools import partial

import voluptuous as vol

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components.light import DATA_COMPONENT
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import ATTR_ENTITY_ID, ATTR_ID, ENTITY_MATCH_ALL, Platform
from homeassistant.core import Context, HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError, Unauthorized, UnknownUser
from homeassistant.helpers import config_validation as cv, entity_registry as er, target

from .alerts.calls import AlertCall
from .alerts.fields import ALERT_FIELDS, one_of_each, valid_alert_id
from .alerts.manager import async_get_alerts
from .const import DOMAIN, LOGGER
from .devices import light_keys, unique_id_of
from .light import NcpLedLight

_LIGHT_KEYS = (*light_keys(1, "light"), *light_keys(3, "light"))


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    clear_fields = {vol.Optional(ATTR_ID): valid_alert_id}
    for name, handler, fields in (
        ("alert", partial(_async_on_alerts, AlertCall.open), ALERT_FIELDS),
        ("clear_alert", partial(_async_on_alerts, AlertCall.clear), clear_fields),
        ("stop_fade", _async_stop_fade, {}),
    ):
        schema = vol.All(cv.make_entity_service_schema(fields), one_of_each)
        hass.services.async_register(DOMAIN, name, handler, schema)


async def _async_on_alerts(
    act: Callable[[AlertCall, Context], None], call: ServiceCall
) -> None:
    """Change the alerts of every targeted light, and then raise any error."""
    hass, calls, errors = call.hass, [], []
    # Look up which alert the call's id means for every light first. Opening or closing
    # an alert on one light could otherwise change the answer for the next.
    for light in await _async_targeted_lights(call):
        entry = hass.config_entries.async_get_known_entry(str(light.config_entry_id))
        alerts = await async_get_alerts(hass, entry)
        keys = light_keys(len(alerts.record.lights), "light")
        ids = [unique_id_of(entry.entry_id, key) for key in keys]
        # If a chip is reconfigured, say from three lights to one, its old entities
        # remain until the entry has loaded. Their alerts go to the chip's first light.
        index = ids.index(light.unique_id) if light.unique_id in ids else 0
        calls.append(AlertCall.read(alerts, index, call.data))
    for alert_call in calls:
        try:
            act(alert_call, call.context)
        except ServiceValidationError as error:
            errors.append(error)
    for alert_call in calls:
        if (entry := alert_call.alerts.entry).state is ConfigEntryState.LOADED:
            await entry.runtime_data.writer.async_flush()
    if errors:
        raise errors[0]


async def _async_stop_fade(call: ServiceCall) -> None:
    """Stop the fades of every targeted light that is available."""
    hass, tasks = call.hass, []
    for light in await _async_targeted_lights(call):
        entity = hass.data[DATA_COMPONENT].get_entity(light.entity_id)
        if isinstance(entity, NcpLedLight) and entity.available:
            entity.async_set_context(call.context)
            # The task starts at once, so a later command cannot overtake it.
            tasks.append(hass.async_create_task(entity.async_stop_fade()))
    await asyncio.gather(*tasks)


async def _async_targeted_lights(call: ServiceCall) -> list[er.RegistryEntry]:
    """Return this integration's lights in an action's target, or in its groups."""
    hass = call.hass
    # An entry has an entity for each named alert, so its lights are looked up by ID.
    registry = er.async_get(hass)
    entity_ids = (
        registry.async_get_entity_id(
            Platform.LIGHT, DOMAIN, unique_id_of(entry.entry_id, key)
        )
        for entry in hass.config_entries.async_entries(DOMAIN, include_disabled=False)
        for key in _LIGHT_KEYS
    )
    lights = (registry.entities[entity_id] for entity_id in entity_ids if entity_id)
    ours = [known for known in lights if not known.disabled]
    selection = target.TargetSelection(call.data)
    everything = call.data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL
    if not everything:
        found = target.async_extract_referenced_entity_ids(hass, selection)
        reached = _with_members(hass, found.referenced | found.indirectly_referenced)
        ours = [known for known in ours if known.entity_id in reached]
    # Only later versions of Home Assistant let a target leave something out.
    if excluded_by := getattr(target, "async_extract_excluded_entity_ids", None):
        excluded = _with_members(hass, excluded_by(hass, selection))
        ours = [known for known in ours if known.entity_id not in excluded]
    if not ours:
        LOGGER.warning("The target of %s.%s has no NCP LED light", DOMAIN, call.service)
    return await _async_permitted(call, ours, skip_others=everything)


def _with_members(hass: HomeAssistant, entity_ids: Iterable[str]) -> set[str]:
    """Add the members of light groups, which Home Assistant does not expand."""
    lights = hass.data.get(DATA_COMPONENT)
    reached, waiting = set(), list(entity_ids)
    while waiting:
        if (entity_id := waiting.pop()) in reached:
            continue
        reached.add(entity_id)
        # An unavailable group lists no members in its state, so ask its entity.
        if lights and (light := lights.get_entity(entity_id)):
            members = (light.extra_state_attributes or {}).get(ATTR_ENTITY_ID)
            if isinstance(members, list | tuple | set):
                waiting += members
    return reached


async def _async_permitted(
    call: ServiceCall, lights: list[er.RegistryEntry], *, skip_others: bool
) -> list[er.RegistryEntry]:
    """Return the lights that the calling user may control.

    Any other light raises Unauthorized, unless `skip_others` is set.
    """
    if call.context.user_id is None:
        return lights
    if (user := await call.hass.auth.async_get_user(call.context.user_id)) is None:
        raise UnknownUser(context=call.context)
    permitted = []
    for known in lights:
        if user.permissions.check_entity(known.entity_id, POLICY_CONTROL):
            permitted.append(known)
        elif not skip_others:
            raise Unauthorized(
                context=call.context,
                entity_id=known.entity_id,
                permission=POLICY_CONTROL,
            )
    return permitted
