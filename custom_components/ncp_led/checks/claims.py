"""Make sure that no two chips share an address, a line or a channel."""

from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from ..driver.connections import Claim
from ..driver.errors import HardwareError
from ..driver.host.survey import Survey
from ..errors import RefusedError
from ..wiring import AnyWiring, EntryData, host_connection_of, is_simulated
from ..wiring.settings import Settings
from .guided_light import checks_on

type _Saved = list[tuple[ConfigEntry, EntryData]]


async def async_require_free(
    hass: HomeAssistant, wiring: AnyWiring, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Refuse a wiring that takes what another has. Return what its entry has now.

    The answer holds until the caller next awaits, so it may save at once.
    """
    lines = list(wiring.host.lines.values())
    if None in lines:
        raise RefusedError("line_missing")
    if len(set(lines)) < len(lines):
        raise RefusedError("line_twice")
    claims = wiring.connection().claims
    while True:
        saved = _saved(hass)
        own = await hass.async_add_executor_job(_require_free, claims, saved, own_entry)
        # Another dialog may have saved while the host was being looked at.
        if saved == _saved(hass):
            return own


async def async_take(
    hass: HomeAssistant, wiring: AnyWiring, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Require a wiring to be free, and take it from any dialog that is checking it.

    Since the first form, other dialogs may have saved chips or lowered the limits.
    """
    claims = wiring.connection().claims
    own = await async_require_free(hass, wiring, own_entry)
    while lights := checks_on(hass, claims):
        # Its dialog may have been left open, as by reloading the page.
        for light in lights:
            await light.async_end()
        own = await async_require_free(hass, wiring, own_entry)
    wiring.check_settings(Settings.read(own_entry.options if own_entry else {}))
    return own


def _saved(hass: HomeAssistant) -> _Saved:
    return [(entry, entry.data) for entry in hass.config_entries.async_entries(DOMAIN)]


def _require_free(
    claims: tuple[Claim, ...], saved: _Saved, own_entry: ConfigEntry | None
) -> list[Claim]:
    users = _users(saved)
    own = []
    for claim in claims:
        device, number = claim
        user = users.get((device.path, number))
        if user and user is not own_entry:
            raise RefusedError(
                "already_configured", where=device.path, holder=user.title
            )
        own += [claim] if user else []
        for path in Survey(device.kind).across_multiplexers(device.path):
            if (user := users.get((path, number))) and user is not own_entry:
                raise RefusedError("across_multiplexer", where=path, holder=user.title)
    return own


def _users(saved: _Saved) -> dict[tuple[str, int], ConfigEntry]:
    """Return the entry that has each claim, by its device's present path."""
    users = {}
    for entry, data in saved:
        if is_simulated(data):
            continue
        for device, number in host_connection_of(data).claims:
            with suppress(HardwareError):
                users[device.locate(device.path), number] = entry
    return users
