"""Read and write the wiring that a config entry's data describes."""

from collections.abc import Mapping
from typing import Any

from homeassistant.const import CONF_ADDRESS

from .const import (
    CONF_ACTIVE_HIGH,
    CONF_BIAS_KOHM,
    CONF_CLOCK_LINE,
    CONF_CS_LINE,
    CONF_ENABLE_LINE,
    CONF_GPIO_CHIP,
    CONF_IDENTITIES,
    CONF_LAYOUT,
    CONF_PART,
    CONF_PWM_CHANNEL,
    CONF_PWM_FREQUENCY,
    CONF_WIRING,
    SIMULATED,
    Layout,
    Wiring,
)
from .driver.connections import (
    Claim,
    GpioConnection,
    HostConnection,
    I2cConnection,
    PwmConnection,
)
from .driver.host.devices import DeviceKind
from .driver.host.identity import DeviceId
from .driver.simulations import GpioSimulation, I2cSimulation, PwmSimulation, Simulation

type EntryData = Mapping[str, Any]

MAIN_DEVICE = {
    Wiring.I2C: DeviceKind.I2C,
    Wiring.REMOTE: DeviceKind.GPIO,
    Wiring.LOCAL: DeviceKind.GPIO,
    Wiring.PWM: DeviceKind.PWM,
}
_LINE_FIELDS = {
    Wiring.I2C: (CONF_ENABLE_LINE,),
    Wiring.REMOTE: (CONF_CS_LINE, CONF_CLOCK_LINE),
    Wiring.LOCAL: (CONF_CS_LINE,),
}


def is_simulated(data: EntryData) -> bool:
    """Return whether the chip is a simulated one."""
    return bool(data[MAIN_DEVICE[data[CONF_WIRING]]] == SIMULATED)


def layout_of(data: EntryData) -> Layout:
    """Return what is on the chip's outputs."""
    return Layout(data.get(CONF_LAYOUT, Layout.BACKLIGHT))


def model_of(data: EntryData) -> str:
    """Return the chip's name."""
    part: str = data.get(CONF_PART, Wiring.I2C).upper()
    return f"Simulated {part}" if is_simulated(data) else part


def line_fields(data: EntryData) -> tuple[str, ...]:
    """Return the fields of the GPIO lines that the wiring needs."""
    if is_simulated(data) or CONF_GPIO_CHIP not in data:
        return ()
    return _LINE_FIELDS[data[CONF_WIRING]]


def period_ns_of(data: EntryData) -> int:
    """Return the period of a PWM wiring."""
    return round(1e9 / float(data[CONF_PWM_FREQUENCY]))


def device_id_of(data: EntryData, kind: DeviceKind) -> DeviceId:
    """Return the identity that was stored for one of the host's devices."""
    stored = data[CONF_IDENTITIES][kind]
    twins = tuple(stored["twins"])
    return DeviceId(kind, data[kind], stored["name"], stored["place"], twins)


def with_device(data: EntryData, device: DeviceId) -> dict[str, Any]:
    """Return the data with a device's path and identity in it."""
    stored = {"name": device.name, "place": device.place, "twins": list(device.twins)}
    identities = {**data.get(CONF_IDENTITIES, {}), device.kind.value: stored}
    return {**data, device.kind.value: device.path, CONF_IDENTITIES: identities}


def connection_of(data: EntryData) -> HostConnection | Simulation:
    """Return how the chip is reached."""
    return _simulation_of(data) if is_simulated(data) else host_connection_of(data)


def host_connection_of(data: EntryData) -> HostConnection:
    """Return how a real chip is reached."""

    def claim(kind: DeviceKind, field: str, base: int = 10) -> Claim:
        return Claim(device_id_of(data, kind), int(str(data[field]), base))

    def line(field: str) -> Claim | None:
        return claim(DeviceKind.GPIO, field) if field in data else None

    match Wiring(data[CONF_WIRING]):
        case Wiring.I2C:
            address = claim(DeviceKind.I2C, CONF_ADDRESS, 16)
            return I2cConnection(address, line(CONF_ENABLE_LINE))
        case Wiring.REMOTE | Wiring.LOCAL:
            cs = claim(DeviceKind.GPIO, CONF_CS_LINE)
            return GpioConnection(cs, line(CONF_CLOCK_LINE))
        case Wiring.PWM:
            channel = claim(DeviceKind.PWM, CONF_PWM_CHANNEL)
            return PwmConnection(channel, period_ns_of(data), data[CONF_ACTIVE_HIGH])


def _simulation_of(data: EntryData) -> Simulation:
    match wiring := Wiring(data[CONF_WIRING]):
        case Wiring.I2C:
            return I2cSimulation(data[CONF_BIAS_KOHM], CONF_GPIO_CHIP in data)
        case Wiring.REMOTE | Wiring.LOCAL:
            return GpioSimulation(local=wiring is Wiring.LOCAL)
        case Wiring.PWM:
            return PwmSimulation(period_ns_of(data), data[CONF_ACTIVE_HIGH])
