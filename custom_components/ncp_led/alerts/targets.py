"""Find the integration's lights in an action's target, available or not."""

from collections.abc import Iterable

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.components.light import DATA_COMPONENT
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, Platform
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import Unauthorized, UnknownUser
from homeassistant.helpers import entity_registry as er, target

from ..const import DOMAIN, LOGGER


async def async_targeted_lights(call: ServiceCall) -> list[er.RegistryEntry]:
    """Return this integration's lights in an action's target, or in its groups."""
    hass = call.hass
    ours = [
        known
        for entry in hass.config_entries.async_entries(DOMAIN, include_disabled=False)
        for known in er.async_entries_for_config_entry(
            er.async_get(hass), entry.entry_id
        )
        if known.domain == Platform.LIGHT and not known.disabled
    ]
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
