"""The copy of a config entry's record in Home Assistant's restore data.

It is the fallback for a store that has no record of the entry, or cannot be read.
"""

from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er, restore_state

from ..const import DOMAIN, LOGGER
from ..devices import light_keys, unique_id_of
from ..migration import entry_from_copies
from ..wiring import wiring_of
from .json_format import Json, dump_entry, read_entry
from .records import EntryRecord, Now

_VERSION = 2


def copy_of(record: EntryRecord, owner: str | None, now: Now) -> Json:
    """Return the restore data of the light whose unique ID is `owner`.

    Some versions of Home Assistant hand restore data to the next light that gets the
    same entity ID, so the data names its owner.
    """
    return {"version": _VERSION, "owner": owner, "entry": dump_entry(record, now)}


def take_copy(hass: HomeAssistant, entry: ConfigEntry) -> EntryRecord | None:
    """Return an entry's record from the restore data, and erase it there."""
    keys = light_keys(wiring_of(entry.data).layout.light_count, "light")
    copies = [_take(hass, unique_id_of(entry.entry_id, key)) for key in keys]
    if not (copy := next(filter(None, copies), None)):
        return None
    is_present = copy.get("version") == _VERSION
    stored = copy.get("entry") if is_present else entry_from_copies(hass, entry, copies)
    try:
        return read_entry(stored, Now.of(hass))
    except vol.Invalid as error:
        LOGGER.warning("A light starts off, as its stored state is damaged: %s", error)
        return None


def _take(hass: HomeAssistant, owner: str) -> Json | None:
    """Return and erase the newest restore data of the light with a unique ID."""
    try:
        data = restore_state.async_get(hass)
        states = data.async_get_stored_states()
        # `async_get_stored_states` leaves out states that are over a week old, so look
        # the entity up directly too. Home Assistant 2026.3 has no method for that, only
        # the `last_states` dictionary.
        if entity_id := er.async_get(hass).async_get_entity_id("light", DOMAIN, owner):
            look_up = getattr(data, "async_get_stored_state", None)
            if old := (look_up or data.last_states.get)(entity_id):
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
