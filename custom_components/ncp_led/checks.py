"""The tests that a wiring has to pass before a flow saves it."""

from contextlib import suppress
from functools import partial
import math
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant

from ._refusal import RefusedError, refusing_faults
from ._settings import Options, Settings
from .const import CONF_GPIO_CHIP, CONF_WIRING, DOMAIN, SIMULATED
from .coordinator import BusCoordinator
from .driver.connections import Claim
from .driver.errors import HardwareError
from .driver.host.devices import DeviceKind
from .driver.host.gpio_info import LineInfo, read_lines
from .driver.host.identity import DeviceId
from .wiring import (
    WIRINGS,
    AnyWiring,
    EntryData,
    host_connection_of,
    is_simulated,
    wiring_of,
    with_device,
)


def check_numbers(answers: EntryData) -> None:
    """Refuse "nan", which passes a number selector's range."""
    if any(
        isinstance(value, float) and math.isnan(value) for value in answers.values()
    ):
        raise RefusedError("not_a_number")


def check_limits(data: EntryData | AnyWiring, options: Options) -> None:
    """Refuse current limits that are too low to light the LED."""
    wiring_of(data).check_settings(Settings.read(options))


async def async_identify_devices(
    hass: HomeAssistant, data: EntryData
) -> dict[str, Any]:
    """Return a wiring form's answers as entry data, with the devices' identities."""
    check_numbers(data)
    wiring = WIRINGS[data[CONF_WIRING]]
    data = wiring.as_stored(data)
    if data[wiring.main_device] == SIMULATED:
        return data | ({CONF_GPIO_CHIP: SIMULATED} if CONF_GPIO_CHIP in data else {})
    if data.get(CONF_GPIO_CHIP) == SIMULATED:
        raise RefusedError("half_simulated")
    for kind in DeviceKind:
        if kind in data:
            data = with_device(data, await async_identify(hass, kind, data[kind]))
    return data


async def async_identify(hass: HomeAssistant, kind: DeviceKind, path: str) -> DeviceId:
    """Return the identity of the device at a path."""
    with refusing_faults():
        return await hass.async_add_executor_job(DeviceId.of, kind, path)


async def async_read_lines(hass: HomeAssistant, path: str) -> list[LineInfo]:
    """Return the lines of a GPIO chip."""
    with refusing_faults():
        try:
            return await hass.async_add_executor_job(read_lines, path)
        except OSError as error:
            raise HardwareError.from_os_error(error, path) from error


async def async_test_wiring(
    hass: HomeAssistant, data: EntryData | AnyWiring, own_entry: ConfigEntry | None
) -> bool:
    """Try a wiring and leave nothing open. Return False if it cannot be probed."""
    wiring = wiring_of(data)
    if wiring.host.simulated:
        return True
    lines = list(wiring.host.lines.values())
    if None in lines:
        raise RefusedError("line_missing")
    if len(set(lines)) < len(lines):
        raise RefusedError("line_twice")

    connection = wiring.connection()
    entries = hass.config_entries.async_entries(DOMAIN)
    users = await hass.async_add_executor_job(_users_of, connection.claims, entries)
    for claim, user in users:
        if user is not own_entry:
            raise RefusedError(
                "already_configured", where=claim.device.path, holder=user.title
            )
    in_use = [claim for claim, user in users if user.state is ConfigEntryState.LOADED]

    bus = connection.claims[0].device
    coordinator = BusCoordinator.async_acquire(hass, bus.key)
    try:
        with refusing_faults():
            return await coordinator.async_run(
                partial(connection.test, in_use), bus.path
            )
    except RefusedError:
        if in_use:
            # The attempt may have disturbed the chip, which keeps its old wiring.
            await coordinator.async_refresh()
        raise
    finally:
        await coordinator.async_release()


def _users_of(
    claims: tuple[Claim, ...], entries: list[ConfigEntry]
) -> list[tuple[Claim, ConfigEntry]]:
    """Return which entries have these claims, under whatever device number."""
    wanted = {(claim.device.path, claim.number): claim for claim in claims}
    users = []
    for entry in entries:
        if is_simulated(entry.data):
            continue
        for device, number in host_connection_of(entry.data).claims:
            with suppress(HardwareError):
                if claim := wanted.get((device.locate(device.path), number)):
                    users.append((claim, entry))
    return users
