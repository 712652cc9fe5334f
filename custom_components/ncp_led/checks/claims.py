"""Make sure that no two chips share an address, a line or a channel."""

from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from ..driver.connections import Claim
from ..driver.errors import HardwareError
from ..driver.host.survey import Survey
from ..errors import RefusedError
from ..wiring import AnyWiring, host_connection_of, is_simulated


async def async_require_free(
    hass: HomeAssistant, wiring: AnyWiring, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Refuse a wiring that takes what another has. Return what its entry has now."""
    lines = list(wiring.host.lines.values())
    if None in lines:
        raise RefusedError("line_missing")
    if len(set(lines)) < len(lines):
        raise RefusedError("line_twice")
    entries = hass.config_entries.async_entries(DOMAIN)
    return await hass.async_add_executor_job(
        _require_free, wiring.connection().claims, entries, own_entry
    )


def _require_free(
    claims: tuple[Claim, ...], entries: list[ConfigEntry], own_entry: ConfigEntry | None
) -> list[Claim]:
    users = _users(entries)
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


def _users(entries: list[ConfigEntry]) -> dict[tuple[str, int], ConfigEntry]:
    """Return the entry that has each claim, by its device's present path."""
    users = {}
    for entry in entries:
        if is_simulated(entry.data):
            continue
        for device, number in host_connection_of(entry.data).claims:
            with suppress(HardwareError):
                users[device.locate(device.path), number] = entry
    return users
