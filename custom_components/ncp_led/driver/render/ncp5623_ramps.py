"""Decide whether the NCP5623's gradual dimming plays a fade, or a part of it."""

from collections.abc import Callable, Sequence
from enum import StrEnum
from itertools import groupby, pairwise

from ..chips.ncp5623 import (
    MAX_TICKS,
    MIN_RAMP_STEPS,
    SLOWEST_CLOCK,
    TICK_SECONDS,
    Ramp,
    Registers,
)

_TIMING_TOLERANCE = 0.15
# How far below the lowest step a lit end may lie, in lightness: about as far as
# that step is from the next but two.
_REACH_BELOW_LOWEST_STEP = 0.95
# In lightness, as a share of the brightest rung's: about 2 L*.
_WIDEST_STEP = 0.023
# The share of its time that software can give up to a chip that may be slow.
_SOFTWARE_CAN_SPARE = 0.2
# Mostly down: a quick ramp leaves a pause, but a slow one holds up the rest.
_ROUND_UP_FROM = 0.75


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


def plan_stretch(
    ladder: Sequence[Registers],
    rungs: Sequence[Registers],
    seconds: float,
    lightness: Callable[[Registers], float],
) -> Ramp | None:
    """Return a ramp for where a fade's rungs differ by IMAX alone, if one fits.

    Both ends are left to software, so that the fade keeps its time on any chip.
    """

    def span(frames: Sequence[Registers]) -> float:
        return abs(lightness(frames[-1]) - lightness(frames[0]))

    whole = max((list(run) for _, run in groupby(ladder, lambda f: f.pwm)), key=len)
    # Where no PWM holds the colour, IMAX goes on alone with steps that show.
    widest = _WIDEST_STEP * lightness(ladder[-1])
    whole[1:] = [pair[1] for pair in pairwise(whole) if span(pair) <= widest]
    crossed = [frame for frame in rungs[1:-1] if frame in whole]
    steps = abs(crossed[-1].step - crossed[0].step) if crossed else 0
    if steps < MIN_RAMP_STEPS:
        return None
    if 2 * steps < len(whole) and 2 * span(crossed) < span(whole):
        return None
    share = seconds * span(crossed) / span(rungs)
    longest = share + _SOFTWARE_CAN_SPARE * (seconds - share)
    unit = steps * TICK_SECONDS
    ticks = int(min(share / unit + 1 - _ROUND_UP_FROM, longest * SLOWEST_CLOCK / unit))
    if not 1 <= ticks <= MAX_TICKS:
        return None
    return Ramp(crossed[0], crossed[-1].step, ticks)
