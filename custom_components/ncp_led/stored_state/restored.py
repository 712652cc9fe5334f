"""The lights' states in Home Assistant's restore data, where release 1.0 has them."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import restore_state

from ..const import LOGGER


def take_restored(hass: HomeAssistant, owner: str) -> dict[str, Any] | None:
    """Return the newest restore data of the light with a unique ID, and blank it."""
    try:
        states = restore_state.async_get(hass).async_get_stored_states()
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
