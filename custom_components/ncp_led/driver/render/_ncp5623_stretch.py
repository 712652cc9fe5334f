"""Give the NCP5623's gradual dimming the part of a fade where its steps are unseen."""

from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from ..chips.ncp5623 import (
    MAX_TICKS,
    MIN_RAMP_STEPS,
    SLOWEST_CLOCK,
    TICK_SECONDS,
    Ramp,
    Registers,
)

# In lightness, as a share of the brightest rung's: about 2 L*.
_WIDEST_STEP = 0.023
# The share of its time that software can give up to a chip that may be slow.
_SOFTWARE_CAN_SPARE = 0.2
# Mostly down: a quick ramp leaves a pause, but a slow one holds up the rest.
_ROUND_UP_FROM = 0.75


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
