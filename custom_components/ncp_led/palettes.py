"""Build a chip's lights from an entry's data and options, without setting it up."""

from typing import Any

from .driver.chips.ncp5623 import CurrentLimits
from .driver.render.ensemble import Ensemble
from .wiring import EntryData, Ncp5623Wiring, wiring_of
from .wiring.settings import Options, Settings


def limits_of(data: EntryData, options: Options) -> CurrentLimits:
    """Kept for compatibility: return an NCP5623's current limits."""
    return Ncp5623Wiring.read(data).limits(Settings.read(options))


def ensemble_for(data: EntryData, options: Options) -> Ensemble[Any]:
    """Return a chip's lights, all off."""
    return wiring_of(data).lights(Settings.read(options))
