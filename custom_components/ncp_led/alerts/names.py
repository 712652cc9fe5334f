"""Which names a named alert may have, and which alert an id means."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_NAME

from ..const import CONF_EARLIER_NAMES, CONF_SHOWN_AS
from .fields import valid_alert_id


class NameIndex:
    """Finds a config entry's named alerts by name, however many there are."""

    def __init__(self, entry: ConfigEntry) -> None:
        """Read the names that the alerts have now."""
        self._present: dict[str, str] = {}
        self._earlier: dict[str, str] = {}
        for key, subentry in entry.subentries.items():
            self._present[subentry.data[CONF_NAME]] = key
            self._earlier |= dict.fromkeys(
                subentry.data.get(CONF_EARLIER_NAMES, ()), key
            )
        self._folded = _folded(self._earlier) | _folded(self._present)

    def look_up(self, alert_id: str) -> tuple[str | None, str | None, str | None]:
        """Return the subentry IDs of the alerts that an id could mean.

        They are the alert with that name, the one that had it earlier, and the only one
        that has or had it in any letter case.
        """
        folded = self._folded.get(alert_id.casefold())
        return self._present.get(alert_id), self._earlier.get(alert_id), folded


def fault_of(name: str, entry: ConfigEntry, own: ConfigSubentry | None) -> str | None:
    """Return the key of the error that says why an alert cannot have a name, if any.

    `own` is the alert that is to have it, which may always keep its present name.
    """
    if own and own.data[CONF_NAME] == name:
        return None
    try:
        valid_alert_id(name)
    except vol.Invalid:
        return "name_invalid"
    others = (subentry for subentry in entry.subentries.values() if subentry is not own)
    taken = (subentry.data[CONF_NAME].casefold() for subentry in others)
    return "name_taken" if name.casefold() in taken else None


def names_after(data: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Return the names to store when an alert with this `data` is saved as `name`."""
    keys = (CONF_NAME, CONF_EARLIER_NAMES, CONF_SHOWN_AS)
    if name == data[CONF_NAME]:
        return {key: data[key] for key in keys if key in data}
    earlier = (*data.get(CONF_EARLIER_NAMES, ()), data[CONF_NAME])
    return {
        CONF_NAME: name,
        CONF_EARLIER_NAMES: [old for old in earlier if old != name],
    }


def _folded(keys_by_name: Mapping[str, str]) -> dict[str, str | None]:
    """Return each name in lower case, with its alert's key, or None if two share it."""
    keys = defaultdict(set)
    for name, key in keys_by_name.items():
        keys[name.casefold()].add(key)
    return {
        name: found.pop() if len(found) == 1 else None for name, found in keys.items()
    }
