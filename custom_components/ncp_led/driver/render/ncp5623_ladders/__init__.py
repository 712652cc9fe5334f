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
    "Slots",  # Kept for compatibility: re-exported from mixes.py.
    "colour_ladder",
    "fading",
    "mixes",
    "parallel_ladder",
    "registers_for",  # Kept for compatibility: re-exported from mixes.py.
]

# The version of the mapping from an RGB light's brightness and colour to register
# values. Raise it whenever that mapping changes. The chip cannot be read, so after a
# restart its registers are assumed to match the light's stored state. A new version
# tells the first start after an update not to assume that.
# tests/driver/render/test_ladders_version.py fails if the mapping changes and this
# number does not.
LADDERS_VERSION = 2

# How much each of the chip's three outputs adds to the light, when all feed one LED.
EQUAL_WEIGHTS: Triple = (1, 1, 1)


def colour_ladder(
    shares: Triple, optics: Optics, limits: CurrentLimits, *, near: float | None = None
) -> Ladder[Registers]:
    """Return the register values for a colour's steady brightnesses, dimmest first.

    `shares` are the colour's three LED currents, scaled so that the largest is 1. If
    `near` is given, as a luminance, the result may hold only the entries just below and
    above that luminance. That is several times quicker, and is enough for a command
    with no transition.
    """
    return _interleave(colour_mixes(shares, optics, limits), near)


def parallel_ladder(limits: CurrentLimits) -> Ladder[Registers]:
    """Return the register values, dimmest first, for one LED on all three outputs."""
    return _interleave(parallel_mixes(limits), None)


def _interleave(mixes: Mixes, near: float | None) -> Ladder[Registers]:
    """Return the register values for a colour's steady brightnesses, dimmest first.

    The list starts out with just the dimmest and the brightest entry. Each PWM
    combination in `mixes` is then tried at every level of the chip's overall current,
    the most accurate colours first, and is added where it fills a gap in brightness. If
    `near`, a luminance, is given, only the entries around it are worked out.
    """
    low, high = lights = [mixes.dimmest, mixes.brightest]
    rungs: list[tuple[int, Slots]] = [
        (mixes.floor_divisor, mixes.floor.slots),
        (mixes.top.least_divisor, mixes.top.slots),
    ]
    truest = mixes.ranked[0].error
    for error, slots, full_light, least_divisor in mixes.ranked:
        # A new entry must differ in luminance from both of its neighbours in the list
        # by at least the factor `room`. The less accurate its colour, the larger the
        # factor, so inaccurate entries only fill wide gaps in brightness.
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
                # Whether an entry is added depends only on the entries just dimmer and
                # brighter than it. So if the caller only wants the luminance `near`,
                # the search can narrow to the two entries around that luminance.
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
