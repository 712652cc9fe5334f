"""Give each chip a title of its own, unless the user has named it."""

from itertools import count
import re

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from .const import DOMAIN
from .wiring import model_of


def has_default_title(entry: ConfigEntry) -> bool:
    """Return whether the title is still the chip's name, with or without a number."""
    return bool(re.fullmatch(rf"{model_of(entry.data)}( \(\d+\))?", entry.title))


def has_numbered_name(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Return whether the chip's device goes by a title with a number of ours."""
    if entry.title == model_of(entry.data) or not has_default_title(entry):
        return False
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return not any(it.name_by_user and it.via_device_id is None for it in devices)


def free_title(hass: HomeAssistant, model: str) -> str:
    """Return a chip's name, with a number if another entry has it."""
    taken = {entry.title for entry in hass.config_entries.async_entries(DOMAIN)}
    titles = (f"{model} ({number})" if number > 1 else model for number in count(1))
    return next(title for title in titles if title not in taken)


@callback
def async_number_namesakes(hass: HomeAssistant) -> None:
    """Tell apart the chips to which releases up to 1.2 gave the same title."""
    seen = set()
    for entry in hass.config_entries.async_entries(DOMAIN):
        if entry.title in seen and has_default_title(entry):
            title = free_title(hass, model_of(entry.data))
            hass.config_entries.async_update_entry(entry, title=title)
        seen.add(entry.title)
