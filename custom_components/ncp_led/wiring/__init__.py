"""Describe each way in which a chip can be wired to the host.

A "wiring" is a typed reading of a config entry's data. It answers whatever depends on
the kind of chip: its form, options, connection, lights and guided check.
"""

from typing import Any

from ..const import CONF_WIRING, Wiring
from .base import ChipWiring, EntryData
from .ncp500x import LocalWiring, PwmWiring, RemoteWiring
from .ncp5623 import Ncp5623Wiring as Ncp5623Wiring

# A wiring of any kind, for code that does not care which type its driver is given.
type AnyWiring = ChipWiring[Any]

WIRINGS: dict[Wiring, type[AnyWiring]] = {
    Wiring.I2C: Ncp5623Wiring,
    Wiring.REMOTE: RemoteWiring,
    Wiring.LOCAL: LocalWiring,
    Wiring.PWM: PwmWiring,
}


def wiring_of(data: EntryData) -> AnyWiring:
    """Return the wiring that an entry's data describes."""
    return WIRINGS[data[CONF_WIRING]].read(data)
