"""Decide whether the NCP5623's gradual dimming plays a fade, or a part of one.

Gradual dimming steps the peak current, IMAX, on the chip's own clock, and leaves the
PWMs as they are. One run of it is called a ramp.
"""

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

# The share by which a ramp that plays a whole fade may miss the time asked for.
_TIMING_TOLERANCE = 0.15
# A ramp cannot go below IMAX step 1. It is still used if the fade's dim end has at
# least this share of that step's perceived brightness. The jump that is left is about
# as large as three of the lowest IMAX steps.
_REACH_BELOW_LOWEST_STEP = 0.95
# The largest IMAX step that the chip may play in the middle of a fade, as a share of
# the colour's full perceived brightness. That is about 2 CIE L*.
_WIDEST_STEP = 0.023
# The share of software's time in a fade that a slow chip's ramp may use up.
_SOFTWARE_CAN_SPARE = 0.2
# A ramp's time for each step is a whole number of ticks, and is rounded up only from
# this fraction. A quick ramp just leaves a pause, but a slow one delays the whole fade.
_ROUND_UP_FROM = 0.75


class FadeEngine(StrEnum):
    """The `fade_engine` option: whether the chip or software fades the brightness."""

    AUTO = "auto"
    CHIP = "chip"
    SOFTWARE = "software"


# The longest time for one IMAX step, in ticks of 8 ms, when a ramp plays a whole fade.
# Kept for compatibility: AUTO and SOFTWARE. Palettes call plan_ramp only with CHIP.
_MOST_TICKS = {FadeEngine.AUTO: 13, FadeEngine.CHIP: MAX_TICKS, FadeEngine.SOFTWARE: 0}


def plan_ramp(
    start: Registers,
    end: Registers,
    seconds: float,
    engine: FadeEngine,
    lightness: Callable[[Registers], float],
) -> Ramp | None:
    """Return a ramp with which the chip plays a whole fade, or None if none fits.

    `start` and `end` have the same colour. The ramp keeps the PWMs of the brighter one,
    and never goes beyond either. It may stop less than one IMAX step short of the
    dimmer one, which is then written directly.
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
    if abs(ramp.seconds - seconds) > _TIMING_TOLERANCE * seconds:
        return None
    return ramp


def plan_stretch(
    ladder: Sequence[Registers],
    rungs: Sequence[Registers],
    seconds: float,
    lightness: Callable[[Registers], float],
) -> Ramp | None:
    """Return a ramp for the part of a fade in which only IMAX changes, or None.

    `ladder` has all the settings for fades of the colour, and `rungs` those that this
    fade passes in `seconds`. Software plays the fade's start and end, so that the fade
    ends on time however fast the chip's clock is.
    """

    def span(frames: Sequence[Registers]) -> float:
        """Return the difference in lightness between the first and the last frame."""
        return abs(lightness(frames[-1]) - lightness(frames[0]))

    runs = (list(run) for _, run in groupby(ladder, lambda frame: frame.pwm))
    whole = max(runs, key=len)
    # `whole` is the longest run of settings that differ only in IMAX. For some colours
    # it reaches IMAX steps that are large enough to see. Leave those to software.
    widest = _WIDEST_STEP * lightness(ladder[-1])
    whole[1:] = [pair[1] for pair in pairwise(whole) if span(pair) <= widest]
    crossed = [frame for frame in rungs[1:-1] if frame in whole]
    steps = abs(crossed[-1].step - crossed[0].step) if crossed else 0
    if steps < MIN_RAMP_STEPS:
        return None
    # A ramp is only worth it if the fade crosses at least half of that run.
    if 2 * steps < len(whole) and 2 * span(crossed) < span(whole):
        return None
    share = seconds * span(crossed) / span(rungs)
    longest = share + _SOFTWARE_CAN_SPARE * (seconds - share)
    unit = steps * TICK_SECONDS
    ticks = int(min(share / unit + 1 - _ROUND_UP_FROM, longest * SLOWEST_CLOCK / unit))
    if not 1 <= ticks <= MAX_TICKS:
        return None
    return Ramp(crossed[0], crossed[-1].step, ticks)
