"""NCP5623 registers for a changing colour, as in a colour fade or the colour loop.

Each frame has a new colour, and searching for its best setting would be too slow, so
the registers are computed directly. IMAX changes as seldom as possible, because the
light drops for a moment whenever it does.
"""

import math
from operator import truediv

from ...chips.ncp5623 import SLOTS, CurrentLimits, Registers, divisor
from ..ladder import EYE_GAMMA, Path, lightness_of
from ..ncp5623_ladders.mixes import LAST_DIVISOR, Slots, registers_for
from ..optics import Optics, Triple, scaled, weigh

# At IMAX divisors of this or more, the steps of IMAX are small enough to fade the
# brightness without help from the PWMs.
_FINE_DIVISOR = 14
# If the current limit allows fewer lit PWM slots than this in all, moving a slot from
# one output to another makes the light drop visibly between the two writes.
_FEWEST_SLOTS_TO_TRADE = 16
# Rounding can make the two ends of a colour fade this many times brighter than the
# white balance allows. The frames between them get the same allowance.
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
    """Return a fade from `start` to `end`, steady in brightness and in CIE u'v'.

    The colour starts at `first_colour`, a ratio of three currents. No colour on the way
    is brighter than the current limits and the white balance, `gains`, allow.
    """
    first, last = (
        lightness_of(weigh(optics.luminance, frame.outputs)) for frame in (start, end)
    )
    mix_at = optics.between(first_colour, end.outputs)
    # IMAX stays at or above the lower of its two end values. Going further down and
    # back up would only add changes of IMAX.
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
        # Where IMAX is fine enough, keep the strongest output's PWM at its maximum.
        # The other two PWMs then do not go up and down with each IMAX step.
        factor: float = chosen
        if _FINE_DIVISOR <= chosen < most_divisor:
            factor = finest
        exact = scaled(wanted, max(factor, 1 / max(wanted)))
        return registers_for(chosen, _whole_slots(exact, budget * chosen))

    return path


def fitted_hue(
    lead: float, shares: Triple, hue: Triple, limits: CurrentLimits
) -> Registers:
    """Return the registers for one saturated colour of the colour loop.

    `lead` is the current, as a share of full scale, of an output at full strength. It
    alone sets IMAX, so all hues use the same IMAX step. `shares` are the colour's
    currents from 0 to 1, and `hue` its channels from 0 to 1, before gamma and gains.
    """
    chosen = min(LAST_DIVISOR, max(limits.least_divisor, int(1 / lead + 1e-6)))
    room = limits.slot_budget * chosen
    full = math.floor(lead * chosen * SLOTS + 1e-6)
    if room < _FEWEST_SLOTS_TO_TRADE:
        full = min(full, int(room / 2))
    exact = scaled(shares, min(max(1, full), room / sum(shares)))
    # An LED whose channel is above 75 % gets at least one slot, however low its gain.
    # So the loop lights the next LED before the previous one goes dark.
    one, two, three = (
        max(slots, value > 0.75) for slots, value in zip(exact, hue, strict=True)
    )
    return registers_for(chosen, _whole_slots((one, two, three), room))


def _whole_slots(exact: Triple, most: float) -> Slots:
    """Round three PWM slot counts to ones that the chip can set.

    The rounded counts add up to no more than `most`.
    """
    # No PWM value lights 31 of the 32 slots.
    slots = [
        SLOTS if count >= SLOTS - 1 else min(SLOTS - 2, int(count + 0.5))
        for count in exact
    ]
    while sum(slots) > most:
        spare = max(range(3), key=lambda led: (slots[led] > 1, slots[led] - exact[led]))
        slots[spare] = min(SLOTS - 2, slots[spare] - 1)
    one, two, three = slots
    return one, two, three
