"""One module for each wiring, and the table in which they are looked up."""

from typing import Any

from ..const import CONF_WIRING, Layout, Wiring
from .base import NOTHING, ChipWiring, Connection, Question, Simulation
from .host_side import EntryData, device_id_of, with_device
from .ncp500x_local import LocalWiring
from .ncp500x_pwm import PwmWiring, period_ns_of
from .ncp500x_remote import RemoteWiring
from .ncp5623 import Ncp5623Wiring

__all__ = [
    "MAIN_DEVICE",
    "NOTHING",
    "WIRINGS",
    "AnyWiring",
    "ChipWiring",
    "EntryData",
    "Ncp5623Wiring",
    "Question",
    "connection_of",
    "device_id_of",
    "host_connection_of",
    "is_simulated",
    "layout_of",
    "line_fields",
    "model_of",
    "period_ns_of",
    "selectors",
    "settings",
    "wiring_of",
    "with_device",
]

# Each has been checked against its own cue, which its users need not know.
type AnyWiring = ChipWiring[Any]

WIRINGS: dict[Wiring, type[AnyWiring]] = {
    Wiring.I2C: Ncp5623Wiring,
    Wiring.REMOTE: RemoteWiring,
    Wiring.LOCAL: LocalWiring,
    Wiring.PWM: PwmWiring,
}
MAIN_DEVICE = {name: wiring.main_device for name, wiring in WIRINGS.items()}


def wiring_of(data: EntryData | AnyWiring) -> AnyWiring:
    """Return the wiring that an entry's data describes, unless it has been read."""
    return (
        data if isinstance(data, ChipWiring) else WIRINGS[data[CONF_WIRING]].read(data)
    )


def is_simulated(data: EntryData) -> bool:
    """Return whether the chip is a simulated one."""
    return wiring_of(data).host.simulated


def layout_of(data: EntryData) -> Layout:
    """Return what is on the chip's outputs."""
    return wiring_of(data).layout


def model_of(data: EntryData) -> str:
    """Return the chip's name."""
    return wiring_of(data).model


def line_fields(data: EntryData) -> tuple[str, ...]:
    """Return the fields of the GPIO lines that the wiring needs."""
    return tuple(wiring_of(data).host.lines)


def connection_of(data: EntryData | AnyWiring) -> Connection[Any] | Simulation[Any]:
    """Return how the chip is reached."""
    wiring = wiring_of(data)
    return wiring.simulation() if wiring.host.simulated else wiring.connection()


def host_connection_of(data: EntryData) -> Connection[Any]:
    """Return how a real chip is reached."""
    return wiring_of(data).connection()
