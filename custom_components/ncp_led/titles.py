"""Give each chip a title of its own: the user's name for it, or else its model."""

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
from .devices import async_devices_of
from .texts import async_translate
from .wiring import wiring_of


def has_default_title(entry: ConfigEntry, hass: HomeAssistant | None = None) -> bool:
    """Return whether the title is still the chip's model, with or without a number.

    A simulated chip's model counts in English, and in the language of `hass`.
    """
    model = wiring_of(entry.data).model
    translated = async_translate(hass, model) if hass else model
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
def async_number_namesakes(hass: HomeAssistant) -> None:
    """Add a number, as in "NCP5623 (2)", to default titles that are duplicates.

    Releases up to 1.2 gave every chip of one model the same title.
    """
    seen = set()
    for entry in hass.config_entries.async_entries(DOMAIN):
        if entry.title in seen and has_default_title(entry):
            title = free_title(hass, wiring_of(entry.data).model)
            hass.config_entries.async_update_entry(entry, title=title)
        seen.add(entry.title)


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
                    _async_take_name(hass, entry, device, before["name_by_user"])
                # An entity that gets a new ID gives its device the title from set-up.
                _async_name_device(hass, entry)

    # Home Assistant allows no update listener beside an options flow that reloads.
    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, retitled)
    hass.bus.async_listen(dr.EVENT_DEVICE_REGISTRY_UPDATED, renamed)
    for entry in hass.config_entries.async_entries(DOMAIN):
        device = async_devices_of(hass, entry).get(entry.entry_id)
        if device and device.name_by_user:
            _async_take_name(hass, entry, device, None)


@callback
def _async_take_name(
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
    if device and device.name != entry.title:
        dr.async_get(hass).async_update_device(device.id, name=entry.title)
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
