"""Lights on onsemi LED drivers that are wired to the host. A config entry is a chip."""

import asyncio

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import CoreState, Event, HomeAssistant
from homeassistant.exceptions import ConfigEntryError, HomeAssistantError
from homeassistant.helpers import config_validation as cv, device_registry as dr
from homeassistant.helpers.typing import ConfigType
from homeassistant.util.hass_dict import HassKey

from .alerts.manager import async_close_alerts, async_get_alerts
from .const import DOMAIN, Shutdown
from .devices import async_follow_device_names, async_follow_language
from .entity import async_remove_stale_entities
from .errors import RefusedError
from .migration import async_delete_dimmer_issue, async_migrate
from .runtime.board import async_fit_to_host
from .runtime.chip import Chip, NcpLedConfigEntry
from .runtime.link import async_get_link, async_park_link
from .services import async_setup_services
from .storage.store import async_get_store
from .texts import async_texts
from .wiring import wiring_of
from .wiring.settings import Settings

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)

_BESIDE_LIGHTS = (Platform.BUTTON, Platform.NUMBER, Platform.SENSOR, Platform.SWITCH)
# The entries that have not yet loaded since Home Assistant started. The `startup`
# option applies to their next set-up, and to no later reload.
_STARTING: HassKey[set[str]] = HassKey(f"{DOMAIN}_starting")


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Load the store, register the actions, and listen for Home Assistant's stop."""
    entries = hass.config_entries.async_entries(DOMAIN)
    # Home Assistant migrates only the entries that it sets up, not the disabled ones.
    for entry in entries:
        async_migrate(hass, entry)
    await async_get_store(hass)
    async_setup_services(hass)
    async_follow_device_names(hass)
    starting = hass.state is not CoreState.running
    hass.data[_STARTING] = {
        entry.entry_id for entry in entries if starting and not entry.disabled_by
    }

    async def stop(_: Event) -> None:
        entries = hass.config_entries.async_entries(DOMAIN)
        await asyncio.gather(*(_async_stop(hass, entry) for entry in entries))

    hass.bus.async_listen_once(EVENT_HOMEASSISTANT_STOP, stop)
    return True


async def async_migrate_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> bool:
    """Convert an entry of an earlier version."""
    async_migrate(hass, entry)
    return entry.version == 1


async def async_setup_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> bool:
    """Set up a chip, whether or not it answers, so that its alerts work in any case."""
    await _async_require_limits_that_work(hass, entry)
    store, alerts = await async_get_store(hass), await async_get_alerts(hass, entry)
    await async_fit_to_host(hass, entry)
    link = await async_get_link(hass, entry)
    store.async_open(entry)
    alerts.async_refresh()
    starting = entry.entry_id in hass.data[_STARTING]
    entry.runtime_data = chip = Chip(link, store, alerts, starting=starting)
    try:
        async_follow_language(hass, entry, chip.model)
        # Start before adding entities, so that a lower current limit holds at once.
        await chip.async_start()
        # Lights come last, so an automation that waits for one finds all entities.
        for platforms in (_platforms_beside_lights(chip), [Platform.LIGHT]):
            await hass.config_entries.async_forward_entry_setups(entry, platforms)
    except BaseException:
        await chip.async_stop()
        await link.async_close()
        raise
    hass.data[_STARTING].discard(entry.entry_id)
    async_remove_stale_entities(hass, chip)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> bool:
    """Unload a chip. Its LED stays as it is for now, in case a reload follows."""
    chip = entry.runtime_data
    await chip.async_halt()
    platforms = [Platform.LIGHT, *_platforms_beside_lights(chip)]
    unloaded = await hass.config_entries.async_unload_platforms(entry, platforms)
    if entry.disabled_by:
        await chip.async_stop()
    elif not chip.link.closed:
        async_park_link(hass, entry, chip.link, before_closing=chip.async_stop)
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> None:
    """Switch a chip off for good, and remove what it stored."""
    async_delete_dimmer_issue(hass, entry)
    async_close_alerts(hass, entry)
    await _async_switch_off(hass, entry)
    store = await async_get_store(hass)
    await store.async_remove(entry)


async def async_remove_config_entry_device(
    hass: HomeAssistant, entry: NcpLedConfigEntry, device: dr.DeviceEntry
) -> bool:
    """Remove a named alert when its device is deleted, and refuse for the chip's."""
    if (DOMAIN, entry.entry_id) in device.identifiers:
        # The frontend's device page shows the exception's text and ignores its
        # translation key, so the text is translated here.
        raise HomeAssistantError(
            async_texts(hass, "exceptions").get("delete_chip.message"),
            translation_domain=DOMAIN,
            translation_key="delete_chip",
        )
    for subentry_id in list(entry.subentries):
        if (DOMAIN, subentry_id) in device.identifiers:
            hass.config_entries.async_remove_subentry(entry, subentry_id)
    return True


async def _async_stop(hass: HomeAssistant, entry: NcpLedConfigEntry) -> None:
    """Let go of a chip, as Home Assistant stops."""
    # Wait for a reload or a removal that is under way.
    async with entry.setup_lock:
        if entry.state is ConfigEntryState.LOADED:
            await entry.runtime_data.async_stop()
            await entry.runtime_data.link.async_close()
        elif Settings.read(entry.options).shutdown is Shutdown.OFF:
            await _async_switch_off(hass, entry)


async def _async_switch_off(hass: HomeAssistant, entry: NcpLedConfigEntry) -> None:
    """Switch off the chip of an entry that is not loaded, unless it is dark already."""
    if not entry.disabled_by:
        link = await async_get_link(hass, entry)
        await link.async_close(switch_off=True)


async def _async_require_limits_that_work(
    hass: HomeAssistant, entry: NcpLedConfigEntry
) -> None:
    """Switch the LED off and fail, if a current limit is too low to light it."""
    try:
        wiring_of(entry.data).check_settings(Settings.read(entry.options))
    except RefusedError as refusal:
        await _async_switch_off(hass, entry)
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key="limit_too_low",
            translation_placeholders=refusal.placeholders,
        ) from refusal


def _platforms_beside_lights(chip: Chip) -> list[Platform]:
    preview = [Platform.IMAGE] if chip.feed else []
    return [*_BESIDE_LIGHTS, *preview]
