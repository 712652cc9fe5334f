"""Describe each way in which a chip can be wired to the host.

A "wiring" is a typed reading of a config entry's data. It answers whatever depends on
the kind of chip: its form, options, connection, lights and guided check. Read the files
in this order:

- `base`: `ChipWiring`, the interface of every wiring.
- `host_side`, `settings`: the entry's host devices and GPIO lines, and its options.
- `ncp5623`: the wiring on I2C.
- `backlight`, then `ncp500x_local`, `ncp500x_remote` and `ncp500x_pwm`: the others.
- `selectors`: the form fields that the wirings and the flows use.
- This file: the table of wirings, and `wiring_of`, which reads an entry's data.
"""

from typing import Any

from ..const import CONF_WIRING, Layout, Wiring
from .base import NOTHING, ChipWiring, Connection, Question, Simulation
from .host_side import EntryData, device_id_of, with_device
from .ncp500x_local import LocalWiring
from .ncp500x_pwm import PwmWiring, period_ns_of
from .ncp500x_remote import RemoteWiring
from .ncp5623 import Ncp5623Wiring

__all__ = [
    "MAIN_DEVICE",  # Kept for compatibility.
    "NOTHING",
    "WIRINGS",
    "AnyWiring",
    "ChipWiring",
    "EntryData",
    "Ncp5623Wiring",
    "Question",
    "connection_of",
    "device_id_of",  # Kept for compatibility: its home is host_side.py.
    "host_connection_of",
    "is_simulated",
    "layout_of",  # Kept for compatibility.
    "line_fields",  # Kept for compatibility.
    "model_of",
    "period_ns_of",  # Kept for compatibility: its home is ncp500x_pwm.py.
    "selectors",
    "settings",
    "wiring_of",
    "with_device",
]

# A wiring of any kind, for code that does not care which type its driver is given.
type AnyWiring = ChipWiring[Any]

WIRINGS: dict[Wiring, type[AnyWiring]] = {
    Wiring.I2C: Ncp5623Wiring,
    Wiring.REMOTE: RemoteWiring,
    Wiring.LOCAL: LocalWiring,
    Wiring.PWM: PwmWiring,
}
# Kept for compatibility: each wiring's kind of host device. The integration itself
# reads `ChipWiring.main_device`.
MAIN_DEVICE = {name: wiring.main_device for name, wiring in WIRINGS.items()}


def wiring_of(data: EntryData | AnyWiring) -> AnyWiring:
    """Return the wiring that an entry's data describes. A wiring is returned as is."""
    if isinstance(data, ChipWiring):
        return data
    return WIRINGS[data[CONF_WIRING]].read(data)


def is_simulated(data: EntryData) -> bool:
    """Return whether the chip is a simulated one."""
    return wiring_of(data).host.simulated


def layout_of(data: EntryData) -> Layout:
    """Kept for compatibility: return how LEDs are arranged on the chip's outputs."""
    return wiring_of(data).layout


def model_of(data: EntryData) -> str:
    """Return the chip's model name, such as "NCP5623" or "Simulated NCP5623"."""
    return wiring_of(data).model


def line_fields(data: EntryData) -> tuple[str, ...]:
    """Kept for compatibility: return the form fields of the wiring's GPIO lines."""
    return tuple(wiring_of(data).host.lines)


def connection_of(data: EntryData | AnyWiring) -> Connection[Any] | Simulation[Any]:
    """Return a real chip's connection, or a simulated chip's simulation.

    Kept for compatibility: `data` as entry data. The integration passes a wiring.
    """
    wiring = wiring_of(data)
    return wiring.simulation() if wiring.host.simulated else wiring.connection()


def host_connection_of(data: EntryData) -> Connection[Any]:
    """Return the connection of a chip that is known not to be simulated."""
    return wiring_of(data).connection()
