"""Read a light's state from Home Assistant's restore data.

Release 1.0 kept the states there, before the integration had a file of its own.
"""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er, restore_state

from ..const import DOMAIN, LOGGER


def take_restored(hass: HomeAssistant, owner: str) -> dict[str, Any] | None:
    """Return the newest restore data of the light whose unique ID is `owner`.

    The data is also erased from Home Assistant's copy, so it is used only once.
    """
    try:
        data = restore_state.async_get(hass)
        states = data.async_get_stored_states()
        # `async_get_stored_states` leaves out states that are over a week old, so look
        # the entity up directly too. Home Assistant 2026.3 has no method for that, only
        # the `last_states` dictionary.
        if entity_id := er.async_get(hass).async_get_entity_id("light", DOMAIN, owner):
            look_up = getattr(data, "async_get_stored_state", None)
            old = (look_up or data.last_states.get)(entity_id)
            if old:
                states.append(old)
        found = [stored for stored in states if _extra(stored).get("owner") == owner]
        newest = max(found, key=lambda stored: stored.last_seen, default=None)
        extra = _extra(newest) if newest else None
        for stored in found:
            stored.extra_data = None
    except (AttributeError, TypeError) as error:
        # Home Assistant means its restore data to be used through RestoreEntity, so the
        # calls above may break in any release. The light then starts without it.
        LOGGER.warning("Home Assistant's copy of a light cannot be read: %r", error)
        return None
    return extra


def _extra(stored: restore_state.StoredState) -> dict[str, Any]:
    """Return the extra data that an entity saved with its state, or an empty dict."""
    extra: object = stored.extra_data.as_dict() if stored.extra_data else None
    return extra if isinstance(extra, dict) else {}
