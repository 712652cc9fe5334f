"""Registers for colours that are passing by, far faster than a ladder gives them.

The IMAX step changes as seldom as it can, since the light dips whenever it does.
"""

import math
from operator import truediv

from ...chips.ncp5623 import SLOTS, CurrentLimits, Registers, divisor
from ..ladder import EYE_GAMMA, Path, lightness_of
from ..ncp5623_ladders.mixes import LAST_DIVISOR, Slots, registers_for
from ..optics import Optics, Triple, scaled, weigh

# From this divisor on, IMAX alone is fine enough to carry the brightness.
_FINE_DIVISOR = 14
# Below this many slots, two PWMs that move against each other dip.
_FEWEST_SLOTS_TO_TRADE = 16
# The ends of a blend are rungs, which may lie this far above their slider's top.
_ROUNDING_ROOM = 1.1


def blend(  # noqa: PLR0913
    start: Registers,
    end: Registers,
    first_colour: Triple,
    optics: Optics,
    limits: CurrentLimits,
    *,
    gains: Triple = (1, 1, 1),
) -> Path[Registers]:
    """Return a path that is even in lightness, and in u'v' from a ratio of currents.

    It passes no colour brighter than the limits and the outputs' gains allow.
    """
    first, last = (
        lightness_of(weigh(optics.luminance, frame.outputs)) for frame in (start, end)
    )
    mix_at = optics.between(first_colour, end.outputs)
    # A lower step than both ends have would be a way there and back.
    most_divisor = divisor(min(start.step, end.step))
    least_divisor, budget = limits.least_divisor, limits.slot_budget

    def path(progress: float) -> Registers:
        mix = mix_at(progress)
        light = (first + (last - first) * progress) ** EYE_GAMMA
        wanted = scaled(mix, SLOTS * light / weigh(optics.luminance, mix))
        load = max(max(wanted) * least_divisor / SLOTS, sum(wanted) / budget)
        top = max(mix) / max(map(truediv, mix, gains, strict=True))
        wanted = scaled(wanted, min(1, 1 / load, _ROUNDING_ROOM * top / load))
        finest = SLOTS / max(wanted)
        chosen = min(most_divisor, max(least_divisor, int(finest + 1e-6)))
        # With the lead PWM held full, the others do not sway from step to step.
        factor = finest if _FINE_DIVISOR <= chosen < most_divisor else chosen
        exact = scaled(wanted, max(factor, 1 / max(wanted)))
        return registers_for(chosen, _whole_slots(exact, budget * chosen))

    return path


def fitted_hue(
    lead: float, shares: Triple, hue: Triple, limits: CurrentLimits
) -> Registers:
    """Return a pure hue whose full share is a current, on one step for all hues.

    The hue is the colour before gamma and gains, from 0 to 1.
    """
    chosen = min(LAST_DIVISOR, max(limits.least_divisor, int(1 / lead + 1e-6)))
    room = limits.slot_budget * chosen
    full = math.floor(lead * chosen * SLOTS + 1e-6)
    if room < _FEWEST_SLOTS_TO_TRADE:
        full = min(full, int(room / 2))
    exact = scaled(shares, min(max(1, full), room / sum(shares)))
    # The next LED comes on before the last goes off, however low its gain.
    one, two, three = (
        max(slots, value > 0.75) for slots, value in zip(exact, hue, strict=True)
    )
    return registers_for(chosen, _whole_slots((one, two, three), room))


def _whole_slots(exact: Triple, most: float) -> Slots:
    """Round slot counts to ones that exist, with no more than so many in all."""
    slots = [
        SLOTS if each >= SLOTS - 1 else min(SLOTS - 2, int(each + 0.5))
        for each in exact
    ]
    while sum(slots) > most:
        spare = max(range(3), key=lambda led: (slots[led] > 1, slots[led] - exact[led]))
        slots[spare] = min(SLOTS - 2, slots[spare] - 1)
    one, two, three = slots
    return one, two, three
