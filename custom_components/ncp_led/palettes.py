"""Choose the palette that a config entry's wiring and options call for."""

from collections.abc import Mapping
from typing import Any

from .const import (
    CONF_BIAS_KOHM,
    CONF_CHANNEL_ORDER,
    CONF_FADE_ENGINE,
    CONF_GAMMA,
    CONF_MAX_LED_MA,
    CONF_MAX_TOTAL_MA,
    CONF_WIRING,
    GAINS,
    Layout,
    Wiring,
)
from .driver.chips.ncp5623 import CurrentLimits
from .driver.render.ensemble import Ensemble
from .driver.render.ncp5623_palettes import ParallelPalette, RgbPalette
from .driver.render.ncp5623_ramps import FadeEngine
from .driver.render.single_output import LevelPalette, PulsePalette, SeparatePalette
from .wiring import EntryData, layout_of, period_ns_of

type Options = Mapping[str, Any]


def limits_of(data: EntryData, options: Options) -> CurrentLimits:
    """Return an NCP5623's current limits."""
    return CurrentLimits(
        data[CONF_BIAS_KOHM], options[CONF_MAX_LED_MA], options[CONF_MAX_TOTAL_MA]
    )


def ensemble_for(data: EntryData, options: Options) -> Ensemble[Any]:
    """Return a chip's lights, all off."""
    match Wiring(data[CONF_WIRING]):
        case Wiring.I2C:
            return _ncp5623_ensemble(data, options)
        case Wiring.REMOTE:
            return Ensemble(LevelPalette())
        case Wiring.LOCAL:
            return Ensemble(LevelPalette(1))
        case Wiring.PWM:
            return Ensemble(PulsePalette(period_ns_of(data), options[CONF_GAMMA]))


def _ncp5623_ensemble(data: EntryData, options: Options) -> Ensemble[Any]:
    limits, gamma = limits_of(data, options), options[CONF_GAMMA]
    engine = FadeEngine(options[CONF_FADE_ENGINE])
    match layout_of(data):
        case Layout.SEPARATE:
            palette = SeparatePalette(limits, gamma)
            return Ensemble(palette, 3, palette.combine)
        case Layout.PARALLEL:
            return Ensemble(ParallelPalette(limits, gamma, engine))
        case _:
            red, green, blue = (options[gain] / 100 for gain in GAINS)
            order = data[CONF_CHANNEL_ORDER]
            return Ensemble(
                RgbPalette(limits, gamma, engine, order, (red, green, blue))
            )
