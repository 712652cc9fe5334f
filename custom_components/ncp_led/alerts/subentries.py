"""Keep a named alert's subentry and device in step with changes outside its form.

Its entity can get a new ID or unit, and the user can rename the alert in its subentry's
menu or on its device's page.
"""

from collections.abc import Mapping
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID, CONF_NAME
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er

from ..const import CONF_EARLIER_NAMES, CONF_SHOWN_AS
from ..devices import async_devices_of
from ..storage.records import AlertRecord
from .names import fault_of, names_after
from .units import with_unit_on_record


@callback
def async_update_subentries(
    hass: HomeAssistant, entry: ConfigEntry, records: Mapping[str, AlertRecord]
) -> None:
    """Save each alert's new name, its entity's new ID, and the unit of its limits."""
    devices = async_devices_of(hass, entry)
    for key, subentry in entry.subentries.items():
        data = _renamed(entry, subentry, devices.get(key))
        data = _with_entity_id(hass, data, records.get(key))
        if state := hass.states.get(data.get(CONF_ENTITY_ID, "")):
            data = with_unit_on_record(data, state)
        # This also puts back a title that cannot be the alert's name.
        title = data.get(CONF_SHOWN_AS, data[CONF_NAME])
        hass.config_entries.async_update_subentry(
            entry, subentry, title=title, data=data
        )
    # An earlier name is given up for good once any alert has it as its name.
    taken = {subentry.data[CONF_NAME] for subentry in entry.subentries.values()}
    for subentry in entry.subentries.values():
        if taken.intersection(earlier := subentry.data.get(CONF_EARLIER_NAMES, ())):
            free = [name for name in earlier if name not in taken]
            data = subentry.data | {CONF_EARLIER_NAMES: free}
            hass.config_entries.async_update_subentry(entry, subentry, data=data)


@callback
def async_name_devices(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Name each alert's device after the alert, unless the alert has `shown_as`."""
    for key, device in async_devices_of(hass, entry).items():
        if subentry := entry.subentries.get(key):
            data = subentry.data
            name = device.name if CONF_SHOWN_AS in data else data[CONF_NAME]
            by_user = name if device.name_by_user == name else None
            dr.async_get(hass).async_update_device(
                device.id, name=name, name_by_user=by_user
            )


def _renamed(
    entry: ConfigEntry, subentry: ConfigSubentry, device: dr.DeviceEntry | None
) -> Mapping[str, Any]:
    """Return an alert's data, with any name given in its menu or on its device.

    Renaming in the subentry's menu sets only its title, and on the device's page only
    `name_by_user`. A `name_by_user` that has been handled is cleared or equals the
    device's `name`, so any other is a new rename.
    """
    data, given = subentry.data, None
    if device and device.name_by_user not in (None, device.name):
        given = device.name_by_user
    elif subentry.title != data.get(CONF_SHOWN_AS, data[CONF_NAME]):
        given = subentry.title
    if given is None or fault_of(given.strip(), entry, subentry):
        return data
    others = {key: value for key, value in data.items() if key != CONF_SHOWN_AS}
    return others | names_after(others, given.strip())


def _with_entity_id(
    hass: HomeAssistant, data: Mapping[str, Any], record: AlertRecord | None
) -> Mapping[str, Any]:
    """Return an alert's data with the ID that its entity has now."""
    sought = data.get(CONF_ENTITY_ID, "")
    # If the entity ID is not the recorded one, the user has picked another entity.
    if record and record.entity_id == sought:
        sought = record.registry_id or sought
    known = er.async_get(hass).async_get(sought)
    return {**data, CONF_ENTITY_ID: known.entity_id} if known else data
