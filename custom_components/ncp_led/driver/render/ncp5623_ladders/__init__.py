"""An NCP5623's levels of one colour, from IMAX and the PWM mixes together."""

from bisect import bisect
import math

from ...chips.ncp5623 import CurrentLimits, Registers
from ..ladder import Ladder, lightness_of
from ..optics import Optics, Triple
from .mixes import (
    CLOSEST,
    LAST_DIVISOR,
    Mixes,
    Slots,
    colour_mixes,
    no_led_dims,
    parallel_mixes,
    registers_for,
)

__all__ = [
    "EQUAL_WEIGHTS",
    "Slots",
    "colour_ladder",
    "fading",
    "mixes",
    "parallel_ladder",
    "registers_for",
]

EQUAL_WEIGHTS: Triple = (1, 1, 1)


def colour_ladder(
    shares: Triple, optics: Optics, limits: CurrentLimits, *, near: float | None = None
) -> Ladder[Registers]:
    """Return the ladder for currents in a ratio whose largest share is 1.

    Given an amount of light, only the rungs on either side of it are sure to be
    there. That is several times quicker, and all that a plain command needs.
    """
    return _interleave(colour_mixes(shares, optics, limits), near)


def parallel_ladder(limits: CurrentLimits) -> Ladder[Registers]:
    """Return the ladder for one LED on all three outputs."""
    return _interleave(parallel_mixes(limits), None)


def _interleave(mixes: Mixes, near: float | None) -> Ladder[Registers]:
    """Fill the ladder between its ends, from the truest mix to the least true."""
    low, high = lights = [mixes.dimmest, mixes.brightest]
    rungs: list[tuple[int, Slots]] = [
        (mixes.floor_divisor, mixes.floor.slots),
        (mixes.top.least_divisor, mixes.top.slots),
    ]
    truest = mixes.ranked[0].error
    for error, slots, full_light, least_divisor in mixes.ranked:
        # The further off its colour, the wider the gap that a mix has to fill.
        room = CLOSEST + error - truest
        if low * room * room > high:
            break
        first = max(least_divisor, math.ceil(full_light / high))
        for current_divisor in range(first, LAST_DIVISOR + 1):
            light = full_light / current_divisor
            if light <= low:
                break
            index = bisect(lights, light, hi=len(lights) - 1)
            below, above = lights[index - 1], lights[index]
            if below * room > light or light * room > above:
                continue
            rung = (current_divisor, slots)
            if above > below * mixes.widest_plain_gap or (
                no_led_dims(rungs[index - 1], rung) and no_led_dims(rung, rungs[index])
            ):
                lights.insert(index, light)
                rungs.insert(index, rung)
                # A rung depends on its neighbours alone, so the far side can be left.
                if near is not None:
                    low, high = (light, high) if light <= near else (low, light)
    kept = slice(lights.index(low), bisect(lights, high))
    return Ladder(
        [registers_for(*rung) for rung in rungs[kept]],
        [lightness_of(light) for light in lights[kept]],
    )
