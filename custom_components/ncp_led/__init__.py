"""Lights on onsemi LED drivers that are wired to the host.

This file sets up, unloads and removes a config entry, which is one chip. Read `chip`
next, then `entity` and `light`, then `link` and `coordinator`. CONTRIBUTING.md has a
map of the folders, and a glossary.
"""

import asyncio
from contextlib import AsyncExitStack
from functools import partial

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryState,
)
from homeassistant.const import EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import CoreState, Event, HomeAssistant, callback
from homeassistant.exceptions import (
    ConfigEntryError,
    ConfigEntryNotReady,
    HomeAssistantError,
)
from homeassistant.helpers import config_validation as cv, device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.typing import ConfigType
from homeassistant.util.hass_dict import HassKey

from .alerts import async_forget, async_get_reconciler, async_load_store
from .chip import Chip, NcpLedConfigEntry, is_to_be_dark
from .const import DOMAIN
from .driver.errors import HardwareError
from .entity import async_remove_stale_entities
from .errors import RefusedError, async_update_issue, translated
from .link import Link, async_get_link, async_park_link
from .migration import async_delete_dimmer_issue, async_migrate
from .runtime.board import (
    async_delete_board_issue,
    async_is_refused,
    async_require_own_board,
)
from .services import async_setup_services
from .texts import async_texts
from .titles import (
    async_follow_device_names,
    async_follow_language,
    async_number_namesakes,
)
from .wiring import wiring_of
from .wiring.settings import Settings

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)

_BESIDE_LIGHTS = (Platform.BUTTON, Platform.NUMBER, Platform.SENSOR, Platform.SWITCH)
_FAILED = (ConfigEntryState.SETUP_ERROR, ConfigEntryState.SETUP_RETRY)
# The entries that have not yet loaded since Home Assistant started. The `startup`
# option applies to their next set-up, and to no later reload.
_STARTING: HassKey[set[str]] = HassKey(f"{DOMAIN}_starting")


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Load the store, register the actions, and listen for Home Assistant's stop."""
    # Home Assistant migrates only the entries that it sets up, not the disabled ones.
    for entry in hass.config_entries.async_entries(DOMAIN):
        async_migrate(hass, entry)
    await async_load_store(hass)
    async_setup_services(hass)
    async_number_namesakes(hass)
    async_follow_device_names(hass)
    _async_darken_when_disabled(hass)
    entries = _enabled_entries(hass)
    starting = hass.state is not CoreState.running
    hass.data[_STARTING] = {entry.entry_id for entry in entries if starting}

    async def stop(_: Event) -> None:
        stops = map(
            partial(_async_stop, hass), hass.config_entries.async_entries(DOMAIN)
        )
        await asyncio.gather(*stops)

    hass.bus.async_listen_once(EVENT_HOMEASSISTANT_STOP, stop)
    return True


async def async_migrate_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> bool:
    """Convert an entry of an earlier version."""
    async_migrate(hass, entry)
    return entry.version == 1


async def async_setup_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> bool:
    """Set up a chip."""
    _require_limits_that_work(entry)
    # Create the manager of the entry's stored state and alerts now, so that alerts keep
    # working even if the set-up below fails.
    async_get_reconciler(hass, entry)
    await async_require_own_board(hass, entry)
    link = await async_get_link(hass, entry)
    async with AsyncExitStack() as on_failure:
        on_failure.push_async_callback(link.async_close)
        await _async_check(hass, entry, link)
        starting = entry.entry_id in hass.data[_STARTING]
        entry.runtime_data = chip = Chip(hass, entry, link, starting=starting)
        on_failure.push_async_callback(chip.async_stop)
        async_follow_language(hass, entry, chip.model)
        entry.async_on_unload(chip.async_reload_when_device_toggles(hass))
        # Start before adding entities, so that a lower current limit holds at once.
        await chip.async_start()
        # Lights come last, so an automation that waits for one finds all entities.
        for platforms in (_platforms_beside_lights(chip), [Platform.LIGHT]):
            await hass.config_entries.async_forward_entry_setups(entry, platforms)
        on_failure.pop_all()
    hass.data[_STARTING].discard(entry.entry_id)
    async_remove_stale_entities(hass, chip)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> bool:
    """Unload a chip. `Parting` has a table of what its LED is left showing."""
    chip = entry.runtime_data
    await chip.async_halt()
    platforms = [Platform.LIGHT, *_platforms_beside_lights(chip)]
    unloaded = await hass.config_entries.async_unload_platforms(entry, platforms)
    async_update_issue(hass, entry, None)
    if entry.disabled_by:
        await chip.async_stop()
    elif not chip.link.closed:
        async_park_link(hass, entry, chip.link, before_closing=chip.async_stop)
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: NcpLedConfigEntry) -> None:
    """Switch a chip off for good, and remove what it stored."""
    async_update_issue(hass, entry, None)
    async_delete_board_issue(hass, entry)
    async_delete_dimmer_issue(hass, entry)
    if not entry.disabled_by:
        await _async_switch_off(hass, entry)
    await async_forget(hass, entry)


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
            chip = entry.runtime_data
            await chip.async_stop()
            await chip.link.async_close()
        elif is_to_be_dark(hass, entry) and entry in _enabled_entries(hass):
            # An entry that was disabled or removed meanwhile is dark already.
            await _async_switch_off(hass, entry)


def _enabled_entries(hass: HomeAssistant) -> list[ConfigEntry]:
    return hass.config_entries.async_entries(DOMAIN, include_disabled=False)


@callback
def _async_darken_when_disabled(hass: HomeAssistant) -> None:
    """Switch off the chip of any entry that is disabled after its set-up has failed.

    Home Assistant does not call `async_unload_entry` for such an entry. But its LED may
    be lit from earlier, and its repair issues are open.
    """
    failed: set[str] = set()

    async def darken(entry: ConfigEntry) -> None:
        async with entry.setup_lock:
            if entry.disabled_by:
                async_update_issue(hass, entry, None)
                async_delete_board_issue(hass, entry)
                await _async_switch_off(hass, entry)

    @callback
    def entry_changed(_: object, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN and entry.state in _FAILED:
            failed.add(entry.entry_id)
        elif entry.entry_id in failed:
            failed.remove(entry.entry_id)
            if entry.disabled_by:
                hass.async_create_task(darken(entry), f"{DOMAIN} switch off")

    async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, entry_changed)


async def _async_switch_off(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Switch off the chip of an entry that is not loaded, if the chip answers."""
    # Switching the chip off drives its GPIO lines. Skip that if the entry was saved on
    # another kind of board, and this board needs those lines.
    if not await async_is_refused(hass, entry):
        await async_load_store(hass)
        async_get_reconciler(hass, entry).async_note_not_shown()
        link = await async_get_link(hass, entry)
        await link.async_close(switch_off=True)


def _require_limits_that_work(entry: NcpLedConfigEntry) -> None:
    """Fail the set-up if a current limit is too low to light the LED.

    The forms refuse such a limit, but release 1.1 could save one if two of the entry's
    dialogs were open at once.
    """
    try:
        wiring_of(entry.data).check_settings(Settings.read(entry.options))
    except RefusedError as refusal:
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key="limit_too_low",
            translation_placeholders=refusal.placeholders,
        ) from refusal


async def _async_check(
    hass: HomeAssistant, entry: NcpLedConfigEntry, link: Link
) -> None:
    """Raise ConfigEntryNotReady if the chip cannot be reached."""
    try:
        await link.async_check()
    except HardwareError as error:
        async_update_issue(hass, entry, error)
        raise translated(error, ConfigEntryNotReady) from error
    async_update_issue(hass, entry, None)


def _platforms_beside_lights(chip: Chip) -> list[Platform]:
    preview = [Platform.IMAGE] if chip.feed else []
    return [*_BESIDE_LIGHTS, *preview]
