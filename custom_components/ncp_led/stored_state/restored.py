"""The lights' states in Home Assistant's restore data, where release 1.0 has them."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er, restore_state

from ..const import DOMAIN, LOGGER


def take_restored(hass: HomeAssistant, owner: str) -> dict[str, Any] | None:
    """Return the newest restore data of the light with a unique ID, and blank it."""
    try:
        data = restore_state.async_get(hass)
        states = data.async_get_stored_states()
        # That leaves out what is over a week old. Version 2026.3 has only the table.
        if entity_id := er.async_get(hass).async_get_entity_id("light", DOMAIN, owner):
            look_up = getattr(data, "async_get_stored_state", None)
            old = (look_up or data.last_states.get)(entity_id)
            states += [old] if old else []
        found = [stored for stored in states if _extra(stored).get("owner") == owner]
        newest = max(found, key=lambda stored: stored.last_seen, default=None)
        extra = _extra(newest) if newest else None
        for stored in found:
            stored.extra_data = None
    except (AttributeError, TypeError) as error:
        # Entities are its only usual callers, so it may change with no notice.
        LOGGER.warning("Home Assistant's copy of a light cannot be read: %r", error)
        return None
    return extra


def _extra(stored: restore_state.StoredState) -> dict[str, Any]:
    extra: object = stored.extra_data.as_dict() if stored.extra_data else None
    return extra if isinstance(extra, dict) else {}
