"""Decide whether the NCP5623's built-in dimming plays a fade, or a part of one.

The chip can step its overall current (the IMAX register) up or down on its own clock,
while the PWM duty of each LED stays the same. One such run is called a ramp.
"""

from collections.abc import Callable, Sequence
from enum import StrEnum
from itertools import groupby, pairwise

from ...chips.ncp5623 import (
    MAX_TICKS,
    MIN_RAMP_STEPS,
    SLOWEST_CLOCK,
    TICK_SECONDS,
    Ramp,
    Registers,
)

# The chip's built-in dimming plays a whole fade only if its duration would be within
# this fraction of the requested transition time.
_TIMING_TOLERANCE = 0.15
# The chip's built-in dimming has no lit level below its lowest current step. It may
# still play a fade whose dim end is lower, down to this fraction of that step's
# perceived brightness. The jump to that end is then at most about three current steps.
_REACH_BELOW_LOWEST_STEP = 0.95
# When the chip's built-in dimming plays the middle of a fade, none of its steps may be
# larger than this fraction of the colour's full perceived brightness (about 2 CIE L*).
_WIDEST_STEP = 0.023
# When the chip's built-in dimming plays the middle of a fade, a slow chip overruns. It
# may take up to this fraction of the time meant for the fade's start and end, which
# software plays.
_SOFTWARE_CAN_SPARE = 0.2
# The chip's built-in dimming takes a whole number of 8 ms ticks for each step. The
# ideal number is rounded up only if its fractional part is at least this, because
# finishing early just leaves a pause, while finishing late delays the whole fade.
_ROUND_UP_FROM = 0.75


class FadeEngine(StrEnum):
    """The `fade_engine` option: whether the chip or software fades the brightness."""

    AUTO = "auto"
    CHIP = "chip"
    SOFTWARE = "software"


def plan_ramp(
    start: Registers,
    end: Registers,
    seconds: float,
    lightness: Callable[[Registers], float],
) -> Ramp | None:
    """Plan a whole fade as one `Ramp`, a run of the chip's built-in dimming.

    Return None if the chip cannot cover the fade's range in about `seconds`.

    `start` and `end` have the same colour. The chip keeps the PWM values of the
    brighter one and steps only its overall current, staying between the two
    brightnesses. It may stop less than one step short of the dimmer end, whose
    registers are then written directly.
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
    if not 1 <= ticks <= MAX_TICKS:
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
    """Plan the middle of a fade as a `Ramp`, a run of the chip's built-in dimming.

    The chip can only play a part in which its overall current changes and the PWM
    values do not. Return None if no such part is long enough, or if the chip cannot
    match its speed. Software plays the fade's start and end, so that the fade ends on
    time however fast the chip's clock is.

    `ladder` lists the register values for fading this colour over its full range,
    dimmest first. `rungs` lists the ones that this fade passes through in `seconds`.
    """

    def span(frames: Sequence[Registers]) -> float:
        """Return how far apart the first and last frame are in perceived brightness."""
        return abs(lightness(frames[-1]) - lightness(frames[0]))

    runs = (list(run) for _, run in groupby(ladder, lambda frame: frame.pwm))
    whole = max(runs, key=len)
    # `whole` is the longest run of register values that differ only in the chip's
    # overall current. For some colours its brightest steps are large enough to see.
    # Drop those steps, so that software plays that part more finely.
    widest = _WIDEST_STEP * lightness(ladder[-1])
    whole[1:] = [pair[1] for pair in pairwise(whole) if span(pair) <= widest]
    crossed = [frame for frame in rungs[1:-1] if frame in whole]
    steps = abs(crossed[-1].step - crossed[0].step) if crossed else 0
    if steps < MIN_RAMP_STEPS:
        return None
    # The chip's built-in dimming is only worth using if the fade covers at least half
    # of the range that the chip could play, in steps or in perceived brightness.
    if 2 * steps < len(whole) and 2 * span(crossed) < span(whole):
        return None
    share = seconds * span(crossed) / span(rungs)
    longest = share + _SOFTWARE_CAN_SPARE * (seconds - share)
    unit = steps * TICK_SECONDS
    ticks = int(min(share / unit + 1 - _ROUND_UP_FROM, longest * SLOWEST_CLOCK / unit))
    if not 1 <= ticks <= MAX_TICKS:
        return None
    return Ramp(crossed[0], crossed[-1].step, ticks)
