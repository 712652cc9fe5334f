"""Test a wiring before a config flow or a repair flow saves it.

A check that fails raises RefusedError, whose message the form shows. Read the files in
this order:

- This file: checks the answers, identifies the host's devices, and tests the wiring.
- `claims`: refuses an address, a line or a channel that another entry uses.
- `guided_flow`: the steps of the guided check, which ask what the LED shows.
- `guided_light`: lights the LED while such a step is open.
- `board`: at start-up, notices a backup that was restored on another board.
"""

import math
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant

from ..const import CONF_GPIO_CHIP, CONF_WIRING, SIMULATED
from ..coordinator import BusCoordinator
from ..driver.connections import Claim
from ..driver.errors import Fault, HardwareError
from ..driver.host.devices import DeviceKind
from ..driver.host.gpio import HostLine
from ..driver.host.gpio_info import LineInfo, read_lines
from ..driver.host.identity import DeviceId
from ..driver.host.known import Computer
from ..driver.host.survey import this_computer
from ..errors import RefusedError, refusing_faults
from ..runtime.claims import async_require_free
from ..wiring import WIRINGS, AnyWiring, wiring_of
from ..wiring.base import EntryData, with_device
from ..wiring.settings import Settings
from .guided_light import checks_on

# For each kind of missing device: the keys of the messages that say how to get one, by
# kind of host, and then the key for any other host.
_ADVICE: dict[Fault, tuple[dict[Computer | None, str], str]] = {
    Fault.NO_I2C_BUS: (
        {
            Computer.RASPBERRY_PI: Fault.NO_I2C_BUS,
            Computer.PC: "needs_usb_adapter",
            Computer.YELLOW: "no_bus_on_yellow",
            Computer.GREEN: "no_bus_on_green",
            Computer.ODROID: "no_bus_on_odroid",
            Computer.ARM_VIRTUAL_MACHINE: "no_bus_in_arm_vm",
        },
        "no_bus_elsewhere",
    ),
    Fault.NO_GPIO_CHIP: (
        dict.fromkeys((Computer.PC, Computer.GREEN), "needs_usb_pins"),
        Fault.NO_GPIO_CHIP,
    ),
    Fault.NO_PWM_CHIP: ({Computer.RASPBERRY_PI: Fault.NO_PWM_CHIP}, "no_pwm_elsewhere"),
}


def check_numbers(answers: EntryData) -> None:
    """Raise RefusedError for NaN or infinity, which a range check may let through."""
    for field, value in answers.items():
        if isinstance(value, float) and not math.isfinite(value):
            raise RefusedError("not_a_number", field_name=field)


async def async_take(
    hass: HomeAssistant, wiring: AnyWiring, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Check a wiring just before it is used, and stop other flows that light its LED.

    Other flows may have saved a chip or lowered the current limits in the meantime, so
    both are checked again. Return the addresses, lines and channels that the wiring
    shares with `own_entry`, the entry being changed, or raise RefusedError.
    """
    claims = wiring.connection().claims
    own = await async_require_free(hass, wiring, own_entry)
    while lights := checks_on(hass, claims):
        # Another flow keeps its test of the LED running if its dialog was abandoned, as
        # by reloading the page. End that test, so that it does not block this flow.
        for light in lights:
            await light.async_end()
        own = await async_require_free(hass, wiring, own_entry)
    if own_entry:
        options = wiring.options_after(wiring_of(own_entry.data), own_entry.options)
        wiring.check_settings(Settings.read(options))
    return own


async def async_identify_devices(
    hass: HomeAssistant, data: EntryData
) -> dict[str, Any]:
    """Return a wiring form's answers as entry data, with the devices' identities."""
    check_numbers(data)
    wiring = WIRINGS[data[CONF_WIRING]]
    data = wiring.as_stored(data)
    if data[wiring.main_device] == SIMULATED:
        # A simulated chip never uses a real GPIO chip, even if the user picked one.
        if CONF_GPIO_CHIP in data:
            return data | {CONF_GPIO_CHIP: SIMULATED}
        return data
    if data.get(CONF_GPIO_CHIP) == SIMULATED:
        raise RefusedError("half_simulated")
    for kind in DeviceKind:
        if kind in data:
            data = with_device(data, await async_identify(hass, kind, data[kind]))
    return data


async def async_identify(
    hass: HomeAssistant, kind: DeviceKind, path: str, *, advise: bool = True
) -> DeviceId:
    """Return what identifies the host device at a path, or raise RefusedError.

    With `advise`, the error for a missing I2C bus, GPIO chip or PWM controller says how
    to get one on this kind of host.
    """
    with refusing_faults():
        identify = _identify if advise else DeviceId.of
        return await hass.async_add_executor_job(identify, kind, path)


async def async_read_lines(hass: HomeAssistant, path: str) -> list[LineInfo]:
    """Return the lines of a GPIO chip."""
    with refusing_faults():
        try:
            return await hass.async_add_executor_job(read_lines, path)
        except OSError as error:
            raise HardwareError.from_os_error(error, path) from error


async def async_test_wiring(
    hass: HomeAssistant,
    wiring: AnyWiring,
    own_entry: ConfigEntry | None,
    *,
    confirmed: bool = False,
) -> bool:
    """Test a wiring on the hardware, and leave nothing open.

    Raise RefusedError on a fault. Return False if the I2C adapter can test only by
    sending data, and the user has not yet `confirmed` that a harmless byte may be sent.
    `own_entry` is the entry that is being reconfigured or repaired, if any.
    """
    if wiring.host.simulated:
        return True
    own = await async_take(hass, wiring, own_entry)
    is_running = own_entry is not None and own_entry.state is ConfigEntryState.LOADED
    in_use = own if is_running else []
    connection = wiring.connection()
    lines = map(wiring.host.line, wiring.host.lines)
    new_lines = [HostLine(*line) for line in lines if line not in own]

    def test() -> bool:
        for line in new_lines:
            line.check()
        try:
            return connection.test(in_use, confirmed=confirmed)
        finally:
            for line in new_lines:
                line.leave_as_input()

    bus = connection.claims[0].device
    coordinator = BusCoordinator.async_acquire(hass, bus.key)
    try:
        with refusing_faults():
            return await coordinator.async_run(test, bus.path)
    except RefusedError:
        if in_use:
            # The failed test may have disturbed the chip, which the loaded entry is
            # still driving. So write the chip's state again.
            await coordinator.async_refresh()
        raise
    finally:
        await coordinator.async_release()


def _identify(kind: DeviceKind, path: str) -> DeviceId:
    """Identify a device. If it is missing, refuse with advice for this kind of host."""
    try:
        return DeviceId.of(kind, path)
    except HardwareError as error:
        if error.fault not in _ADVICE:
            raise
        by_host, otherwise = _ADVICE[error.fault]
        key = by_host.get(this_computer(), otherwise)
        raise RefusedError(key, **error.details) from error
