"""An entry's devices and entities in Home Assistant's registries, and a chip's title.

An entry has one device for its chip, and one for each named alert. A device's
identifier is the ID of the entry, or of the alert's subentry.
"""

from itertools import count
import re

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.util import slugify

from .const import DOMAIN
from .driver.phrase import Phrase
from .texts import async_translate
from .wiring import wiring_of


def light_keys(count: int, key: str) -> list[str]:
    """Return a unique ID suffix for each of `count` lights, such as "led2_alert".

    `key` names a kind of entity that every light has. A sole light gets just `key`.
    """
    return [key] if count == 1 else [f"led{index + 1}_{key}" for index in range(count)]


def unique_id_of(entry_id: str, key: str) -> str:
    """Return the unique ID of an entry's entity. It outlasts any rewiring."""
    return f"{entry_id}_{key}"


@callback
def async_devices_of(
    hass: HomeAssistant, entry: ConfigEntry
) -> dict[str, dr.DeviceEntry]:
    """Return an entry's devices, keyed by identifier: an entry or subentry ID."""
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return {
        identifier: device
        for device in devices
        for domain, identifier in device.identifiers
        if domain == DOMAIN
    }


@callback
def async_disabled_devices(hass: HomeAssistant, entry: ConfigEntry) -> set[str]:
    """Return the identifiers of an entry's devices that the user has disabled.

    Disabling the entry disables all its devices too, which does not count here.
    """
    return {
        identifier
        for identifier, device in async_devices_of(hass, entry).items()
        if device.disabled_by is dr.DeviceEntryDisabler.USER
    }


@callback
def is_toggle(change: dr.EventDeviceRegistryUpdatedData) -> bool:
    """Return whether a device registry event is about disabling or enabling."""
    return change["action"] == "update" and "disabled_by" in change["changes"]


@callback
def is_toggle_or_rename(change: dr.EventDeviceRegistryUpdatedData) -> bool:
    """Return whether a device has been disabled, enabled, or renamed by the user."""
    renamed = change["action"] == "update" and "name_by_user" in change["changes"]
    return renamed or is_toggle(change)


@callback
def async_light_name(hass: HomeAssistant, entry: ConfigEntry, index: int) -> str:
    """Return a light's entity ID for a message, or its entry's title if it has none."""
    keys = light_keys(wiring_of(entry.data).layout.light_count, "light")
    unique_id = unique_id_of(entry.entry_id, keys[min(index, len(keys) - 1)])
    return (
        er.async_get(hass).async_get_entity_id("light", DOMAIN, unique_id)
        or entry.title
    )


@callback
def async_add_alert_device(
    hass: HomeAssistant, entry: ConfigEntry, subentry_id: str
) -> dr.DeviceEntry:
    """Return a named alert's device, which is connected through its chip's."""
    devices, existing = (
        dr.async_get(hass),
        async_devices_of(hass, entry).get(subentry_id),
    )
    chip = devices.async_get_or_create(
        config_entry_id=entry.entry_id, identifiers={(DOMAIN, entry.entry_id)}
    )
    device = devices.async_get_or_create(
        config_entry_id=entry.entry_id,
        config_subentry_id=subentry_id,
        identifiers={(DOMAIN, subentry_id)},
        model=async_translate(hass, Phrase("Alert", "alert_model")),
        name=existing.name if existing else entry.subentries[subentry_id].title,
    )
    # DeviceInfo has no field for the parent device that every supported version of Home
    # Assistant takes, so the parent is set in the registry.
    return devices.async_update_device(device.id, via_device_id=chip.id) or device


def has_default_title(entry: ConfigEntry, hass: HomeAssistant) -> bool:
    """Return whether the title is still the chip's model, with or without a number.

    A simulated chip's model counts in English, and in the language of `hass`.
    """
    model = wiring_of(entry.data).model
    translated = async_translate(hass, model)
    return _is_titled(entry, model) or _is_titled(entry, translated)


def has_numbered_name(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Return whether the chip's device has a default name such as "NCP5623 (2)"."""
    if not (entry.title.endswith(")") and has_default_title(entry, hass)):
        return False
    device = async_devices_of(hass, entry).get(entry.entry_id)
    return not (device and device.name_by_user)


def free_title(hass: HomeAssistant, model: str, own: ConfigEntry | None = None) -> str:
    """Return a chip's name, with a number if an entry other than `own` has it."""
    entries = hass.config_entries.async_entries(DOMAIN)
    taken = {entry.title for entry in entries if entry is not own}
    if model not in taken:
        return model
    titles = (f"{model} ({number})" for number in count(2))
    return next(title for title in titles if title not in taken)


@callback
def async_follow_language(hass: HomeAssistant, entry: ConfigEntry, model: str) -> None:
    """Give an entry with a default title the present name of its chip's model.

    A simulated chip's model is translated. After a change of language, the old default
    title would otherwise be taken for one that the user has given.
    """
    device = async_devices_of(hass, entry).get(entry.entry_id)
    old_model = device.model if device else None
    if old_model and old_model != model and _is_titled(entry, old_model):
        title = free_title(hass, model, entry)
        hass.config_entries.async_update_entry(entry, title=title)


@callback
def async_follow_device_names(hass: HomeAssistant) -> None:
    """Call each chip by the name that the user gives its device or its entry."""

    @callback
    def retitled(_: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN:
            _async_name_device(hass, entry)

    @callback
    def renamed(event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        change = event.data
        before = change["changes"] if change["action"] == "update" else {}
        if before.keys().isdisjoint(("name", "name_by_user")):
            return
        for entry in hass.config_entries.async_entries(DOMAIN):
            device = async_devices_of(hass, entry).get(entry.entry_id)
            if device and device.id == change["device_id"]:
                if "name_by_user" in before:
                    async_take_device_name(hass, entry, device, before["name_by_user"])
                # An entity that gets a new ID gives its device the title from set-up.
                _async_name_device(hass, entry)

    # Home Assistant allows no update listener beside an options flow that reloads.
    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, retitled)
    hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, renamed)


@callback
def async_take_device_name(
    hass: HomeAssistant, entry: ConfigEntry, device: dr.DeviceEntry, before: str | None
) -> None:
    """Retitle an entry after its device, which the user has renamed from `before`.

    A title that the user has set on the entry itself is kept.
    """
    name = device.name_by_user or async_translate(hass, wiring_of(entry.data).model)
    title_is_ours = has_default_title(entry, hass) or (
        before and _is_titled(entry, before)
    )
    if title_is_ours:
        title = free_title(hass, name, entry)
        hass.config_entries.async_update_entry(entry, title=title)
    _async_drop_suggested_ids(hass, device)


@callback
def _async_name_device(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Give a chip's device, and with it the entities, the title of its entry."""
    device = async_devices_of(hass, entry).get(entry.entry_id)
    if device and device.name != (name := entry.title.strip() or device.model):
        dr.async_get(hass).async_update_device(device.id, name=name)
        if not has_numbered_name(hass, entry):
            _async_drop_suggested_ids(hass, device)


@callback
def _async_drop_suggested_ids(hass: HomeAssistant, device: dr.DeviceEntry) -> None:
    """Have Home Assistant offer entity IDs that are made from a device's new name.

    The entities of a chip titled like "NCP5623 (2)" suggest IDs without the number,
    which Home Assistant would offer in their place.
    """
    entities = er.async_get(hass)
    for entity in er.async_entries_for_device(
        entities, device.id, include_disabled_entities=True
    ):
        if entity.platform == DOMAIN and entity.suggested_object_id:
            own_part = entity.suggested_object_id.removeprefix(slugify(device.model))
            entities.async_get_or_create(
                entity.domain,
                DOMAIN,
                entity.unique_id,
                object_id_base=own_part.lstrip("_") or None,
                suggested_object_id=None,
            )


def _is_titled(entry: ConfigEntry, name: str) -> bool:
    """Return whether an entry's title is a name, with or without a number after it."""
    return bool(re.fullmatch(rf"{re.escape(name)}( \(\d+\))?", entry.title))
