"""The lights' states in Home Assistant's restore data, where release 1.0 has them."""

from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers import restore_state

# Home Assistant has one table or two, depending on its version.
_TABLES = (
    "last_states",
    "last_states_by_entity_id",
    "last_states_by_entity_registry_id",
)


def take_restored(hass: HomeAssistant, owner: str) -> dict[str, Any] | None:
    """Return the newest restore data of the light with a unique ID, and drop it."""
    tables = vars(restore_state.async_get(hass))
    found: list[restore_state.StoredState] = []
    for table in (tables[name] for name in _TABLES if name in tables):
        found += [table.pop(key) for key in [*table] if _owner(table[key]) == owner]
    newest = max(found, key=lambda stored: stored.last_seen, default=None)
    return newest.extra_data.as_dict() if newest and newest.extra_data else None


def _owner(stored: restore_state.StoredState) -> object:
    extra = stored.extra_data.as_dict() if stored.extra_data else None
    return extra.get("owner") if isinstance(extra, dict) else None
