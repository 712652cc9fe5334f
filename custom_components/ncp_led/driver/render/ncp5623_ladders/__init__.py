"""List the NCP5623 register settings that show one colour, dimmest first.

The chip has one peak current, IMAX, and a PWM for each of three outputs. These words
are used throughout:

- Slots: a PWM period has 32 slots, and an output is lit for some of them.
- Mix: the lit slots of the three outputs. A mix sets the colour.
- Step and divisor: IMAX step n gives the full current divided by 31 - n.
- Rung: a mix at one IMAX step. A ladder is a colour's rungs in order of light.
- Floor: the light of a colour at brightness 1.

Read `floor.py` first, then `mixes.py`, which finds a colour's mixes. This file makes
the brightness slider's ladder of them, and `fading.py` the ladders for fades and
effects.
"""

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
    "LADDERS_VERSION",
    "Slots",  # Kept for compatibility: its home is mixes.py.
    "colour_ladder",
    "fading",
    "mixes",
    "parallel_ladder",
    "registers_for",  # Kept for compatibility: its home is mixes.py.
]

# Raise this number whenever a change gives any brightness and colour of an RGB light
# other registers than before. The chip cannot be read, so after a restart it is assumed
# to hold the registers of the stored state. A new number tells the first start after an
# update not to assume that. tests/driver/render/test_ladders_version.py checks it.
LADDERS_VERSION = 2

# How much each output adds to the light, when all three feed the same LED.
EQUAL_WEIGHTS: Triple = (1, 1, 1)


def colour_ladder(
    shares: Triple, optics: Optics, limits: CurrentLimits, *, near: float | None = None
) -> Ladder[Registers]:
    """Return the register settings that the brightness slider has for a colour.

    `shares` are the colour's three currents, scaled so that the largest is 1. If `near`
    is an amount of light, only the settings just below and above it are sure to be
    included. That is several times quicker, and all that a command with no transition
    needs.
    """
    return _interleave(colour_mixes(shares, optics, limits), near)


def parallel_ladder(limits: CurrentLimits) -> Ladder[Registers]:
    """Return the brightness slider's settings for one LED on all three outputs."""
    return _interleave(parallel_mixes(limits), None)


def _interleave(mixes: Mixes, near: float | None) -> Ladder[Registers]:
    """Build a ladder from a colour's PWM mixes, each tried at every IMAX step.

    It starts with the dimmest and the brightest setting. The mixes with the least
    colour error go in first, and the others only where a gap in brightness is left. For
    `near`, see `colour_ladder`.
    """
    low, high = lights = [mixes.dimmest, mixes.brightest]
    rungs: list[tuple[int, Slots]] = [
        (mixes.floor_divisor, mixes.floor.slots),
        (mixes.top.least_divisor, mixes.top.slots),
    ]
    truest = mixes.ranked[0].error
    for error, slots, full_light, least_divisor in mixes.ranked:
        # `room` is the least ratio of light between a new setting and its neighbours.
        # The larger a mix's colour error, the wider a gap has to be to admit the mix.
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
                # Whether a setting is admitted depends only on its two neighbours, so
                # the search can be narrowed to the gap that contains `near`.
                if near is None:
                    continue
                if light <= near:
                    low = light
                else:
                    high = light
    kept = slice(lights.index(low), bisect(lights, high))
    return Ladder(
        [registers_for(*rung) for rung in rungs[kept]],
        [lightness_of(light) for light in lights[kept]],
    )
