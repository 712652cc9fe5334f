"""Give a named alert one name, on whichever page the user renames it.

The name that counts is in the subentry's data, where the form puts it. Rename in the
alert's menu sets only the subentry's title, and the pencil on its device's page only
the device's name. So a change of either is noticed here, and copied to the others.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import voluptuous as vol

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_NAME
from homeassistant.core import CoreState, HomeAssistant, callback

from ..devices import async_names_by_user
from ..stored_state import EntryRecord, NameRecord, valid_alert_id

# Keys of a subentry's data that no form shows: the alert's earlier names, and what its
# title and its device are called, where that differs from its name.
CONF_EARLIER_NAMES = "earlier_names"
CONF_SHOWN_AS = "shown_as"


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


class Names(NamedTuple):
    """What to store of each alert's names, and which alerts have just been renamed."""

    records: dict[str, NameRecord]
    renamed: list[str]


@callback
def async_take_new_names(
    hass: HomeAssistant, entry: ConfigEntry, record: EntryRecord
) -> Names:
    """Copy each rename made since `record` to the alert's subentry data and title.

    If the form, the menu and the device's page already disagree when first seen, they
    stay so, since automations may rely on the name that the Alert sensor reports.
    """
    starting = hass.state is not CoreState.running
    on_devices, names = async_names_by_user(hass, entry), Names({}, [])
    for key, subentry in entry.subentries.items():
        name, on_device = subentry.data[CONF_NAME], on_devices[key]
        old_name = record.named[key].defined[CONF_NAME] if key in record.named else name
        seen = record.names.get(key) or NameRecord(subentry.title, on_device)
        pages = (on_device, seen.on_device), (subentry.title, seen.title)
        given = [now for now, before in (*pages, (name, old_name)) if now != before]
        earlier = seen.earlier
        if starting and on_device in given and on_device in earlier:
            # Home Assistant saves devices later than we save names. So after a power
            # cut, a device can be back at the name that it had before the last rename.
            given = [name]
        if name := _first_usable(given, entry, subentry):
            data = subentry.data | {CONF_NAME: name}
            hass.config_entries.async_update_subentry(
                entry, subentry, title=name, data=data
            )
            earlier = (*earlier, old_name)
            names.renamed.append(key)
        names.records[key] = NameRecord(subentry.title, on_device, earlier)
    # An earlier name is given up for good once any alert has it as its name.
    taken = {subentry.data[CONF_NAME] for subentry in entry.subentries.values()}
    for key, seen in names.records.items():
        free = tuple(name for name in seen.earlier if name not in taken)
        names.records[key] = seen._replace(earlier=free)
    return names


def _first_usable(
    given: Iterable[str | None], entry: ConfigEntry, own: ConfigSubentry
) -> str | None:
    """Return the first of the `given` names that the form would accept for an alert."""
    for text in filter(None, given):
        if not fault_of(text.strip(), entry, own):
            return text.strip()
    return None
