"""Make sure that no two chips share an I2C address, a GPIO line or a PWM channel.

Each of those is called a "claim". `own_entry` is the config entry that is being
reconfigured or repaired, if any, which may keep the claims that it has.
"""

from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_CLOCK_LINE, DOMAIN
from ..driver.connections import Claim
from ..driver.errors import HardwareError
from ..driver.host.devices import DeviceKind
from ..driver.host.survey import Survey
from ..errors import LINE_FIELDS, PLACE_FIELDS, RefusedError
from ..wiring import AnyWiring, wiring_of
from ..wiring.base import EntryData

type _Saved = list[tuple[ConfigEntry, EntryData]]


async def async_require_free(
    hass: HomeAssistant, wiring: AnyWiring, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Raise RefusedError unless a wiring's I2C address, lines or PWM channel are free.

    A GPIO line that is unset or picked twice is refused too. Return the addresses,
    lines and channels that the wiring shares with `own_entry`, the entry being changed.
    No other flow can save before the caller's next await, so the caller may save at
    once.
    """
    lines = list(wiring.host.lines.values())
    for field, line in wiring.host.lines.items():
        if line is None:
            raise RefusedError("line_missing", field)
    if len(set(lines)) < len(lines):
        raise RefusedError("line_twice", CONF_CLOCK_LINE)
    claims = wiring.connection().claims
    while True:
        saved = _saved(hass)
        own = await hass.async_add_executor_job(_require_free, claims, saved, own_entry)
        # Another flow may have saved an entry while the executor job ran. If so, check
        # again.
        if saved == _saved(hass):
            return own


def _saved(hass: HomeAssistant) -> _Saved:
    """Return the integration's config entries, each with the data that it has now."""
    return [(entry, entry.data) for entry in hass.config_entries.async_entries(DOMAIN)]


def _require_free(
    claims: tuple[Claim, ...], saved: _Saved, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Refuse any I2C address, GPIO line or PWM channel that another entry uses.

    An address is also refused if it is in use on a bus that an I2C multiplexer joins to
    its own. Return the `claims` that `own_entry` already uses. This blocks.
    """
    users = _users(saved)
    own = []
    for claim in claims:
        device, number = claim
        user = users.get((device.path, number))
        if user and user is not own_entry:
            fields = LINE_FIELDS if device.kind is DeviceKind.GPIO else PLACE_FIELDS
            raise RefusedError(
                "already_configured", *fields, where=device.path, holder=user.title
            )
        if user:
            own.append(claim)
        for path in Survey(device.kind).across_multiplexers(device.path):
            if (user := users.get((path, number))) and user is not own_entry:
                raise RefusedError(
                    "across_multiplexer", *PLACE_FIELDS, where=path, holder=user.title
                )
    return own


def _users(saved: _Saved) -> dict[tuple[str, int], ConfigEntry]:
    """Return the entry that uses each (device path, number). This blocks."""
    users = {}
    for entry, data in saved:
        if (wiring := wiring_of(data)).host.simulated:
            continue
        for device, number in wiring.connection().claims:
            with suppress(HardwareError):
                users[device.locate(device.path), number] = entry
    return users
