"""Make sure that no two chips share an I2C address, a GPIO line or a PWM channel.

Each of those is called a "claim". `own_entry` is the config entry that is being
reconfigured or repaired, if any, which may keep the claims that it has.
"""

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
    """Raise RefusedError if a wiring lacks a line, repeats one, or uses another's.

    Addresses and channels of other entries are refused too. Return those of the
    wiring's claims that `own_entry` already has. No other flow can save before the
    caller's next await, so the caller may save at once.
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
        # Another flow may have saved an entry while the executor job ran. If so, check
        # again.
        if saved == _saved(hass):
            return own


async def async_take(
    hass: HomeAssistant, wiring: AnyWiring, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Run the last checks on a wiring, and end any guided check on the same chip.

    Other flows may have saved a chip or lowered the current limits since the first
    form, so both are checked again. Return those of the wiring's claims that
    `own_entry` already has, or raise RefusedError.
    """
    claims = wiring.connection().claims
    own = await async_require_free(hass, wiring, own_entry)
    while lights := checks_on(hass, claims):
        # A guided check goes on if its dialog was abandoned, as by reloading the page.
        # End it, so that it does not block this flow.
        for light in lights:
            await light.async_end()
        own = await async_require_free(hass, wiring, own_entry)
    wiring.check_settings(Settings.read(own_entry.options if own_entry else {}))
    return own


def _saved(hass: HomeAssistant) -> _Saved:
    """Return the integration's config entries, each with the data that it has now."""
    return [(entry, entry.data) for entry in hass.config_entries.async_entries(DOMAIN)]


def _require_free(
    claims: tuple[Claim, ...], saved: _Saved, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Refuse claims that another entry has, and return those that `own_entry` has.

    An I2C address is also refused if it is in use across a multiplexer. This blocks.
    """
    users = _users(saved)
    own = []
    for claim in claims:
        device, number = claim
        user = users.get((device.path, number))
        if user and user is not own_entry:
            raise RefusedError(
                "already_configured", where=device.path, holder=user.title
            )
        if user:
            own.append(claim)
        for path in Survey(device.kind).across_multiplexers(device.path):
            if (user := users.get((path, number))) and user is not own_entry:
                raise RefusedError("across_multiplexer", where=path, holder=user.title)
    return own


def _users(saved: _Saved) -> dict[tuple[str, int], ConfigEntry]:
    """Return the entry that uses each (device path, number). This blocks."""
    users = {}
    for entry, data in saved:
        if is_simulated(data):
            continue
        for device, number in host_connection_of(data).claims:
            with suppress(HardwareError):
                users[device.locate(device.path), number] = entry
    return users
