"""A chip's lights for programs that have an entry's data, and no Home Assistant."""

from typing import Any

from ._settings import Options, Settings
from .driver.chips.ncp5623 import CurrentLimits
from .driver.render.ensemble import Ensemble
from .wiring import EntryData, wiring_of
from .wiring._ncp5623 import Ncp5623Wiring


def limits_of(data: EntryData, options: Options) -> CurrentLimits:
    """Return an NCP5623's current limits."""
    return Ncp5623Wiring.read(data).limits(Settings.read(options))


def ensemble_for(data: EntryData, options: Options) -> Ensemble[Any]:
    """Return a chip's lights, all off."""
    return wiring_of(data).lights(Settings.read(options))
