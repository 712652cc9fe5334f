"""Decide whether the NCP5623's gradual dimming can do a whole brightness fade."""

from collections.abc import Callable
from enum import StrEnum

from ..chips.ncp5623 import MAX_TICKS, MIN_RAMP_STEPS, TICK_SECONDS, Ramp, Registers

_TIMING_TOLERANCE = 0.15
# How far below the lowest step a lit end may lie, in lightness: about as far as
# that step is from the next but two.
_REACH_BELOW_LOWEST_STEP = 0.95


class FadeEngine(StrEnum):
    """Who does a change of brightness."""

    AUTO = "auto"
    CHIP = "chip"
    SOFTWARE = "software"


# In a whole fade, steps of more than 104 ms are seen one by one.
_MOST_TICKS = {FadeEngine.AUTO: 13, FadeEngine.CHIP: MAX_TICKS, FadeEngine.SOFTWARE: 0}


def plan_ramp(
    start: Registers,
    end: Registers,
    seconds: float,
    engine: FadeEngine,
    lightness: Callable[[Registers], float],
) -> Ramp | None:
    """Return a ramp that stays between two frames of one colour, if one fits.

    It runs on the PWMs of the brighter frame. What it leaves undone at the dim
    end is less than one step, and is written directly.
    """
    dim, bright = sorted((start, end), key=lightness)
    dim_lightness = lightness(dim)
    lowest = lightness(Registers(1, bright.pwm))
    if 0 < dim_lightness < lowest * _REACH_BELOW_LOWEST_STEP:
        return None
    dim_step = next(
        step
        for step in range(bright.step + 1)
        if lightness(Registers(step, bright.pwm)) >= dim_lightness - 1e-12
    )
    steps = bright.step - dim_step
    if steps < MIN_RAMP_STEPS:
        return None
    ticks = round(seconds / steps / TICK_SECONDS)
    if not 1 <= ticks <= _MOST_TICKS[engine]:
        return None
    if bright == start:
        ramp = Ramp(start, dim_step, ticks)
    else:
        ramp = Ramp(Registers(dim_step, bright.pwm), bright.step, ticks)
    return ramp if abs(ramp.seconds - seconds) <= _TIMING_TOLERANCE * seconds else None
