"""NCP5623 registers for a changing colour, as in a colour fade or the colour loop.

Each animation frame has a new colour, and searching for the best register values would
be too slow, so they are computed directly. The chip's overall current (IMAX) changes as
seldom as possible, because the light drops for a moment whenever it does.
"""

import math
from operator import truediv

from ...chips.ncp5623 import SLOTS, CurrentLimits, Registers, divisor
from ..ladder import EYE_GAMMA, Path, lightness_of
from ..ncp5623_ladders.mixes import LAST_DIVISOR, Slots, registers_for
from ..optics import Optics, Triple, scaled, weigh

# The chip's overall current is its maximum divided by a whole number, 1 to 30. From
# this divisor up, neighbouring currents are close enough for a smooth fade, with no
# need to vary the PWM duty as well.
_FINE_DIVISOR = 14
# A slot is 1/32 of the PWM period. If the current limit allows the three LEDs fewer lit
# slots than this in total, then shifting one slot from one LED to another, which takes
# two register writes, makes the light drop visibly between the writes.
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
    """Return a fade from `start` to `end` that changes colour and brightness evenly.

    The colour starts at `first_colour`, a ratio of three LED currents, and moves in a
    straight line in CIE u'v'. No colour on the way is brighter than the current limits
    and the white balance, `gains`, allow.
    """
    first, last = (
        lightness_of(weigh(optics.luminance, frame.outputs)) for frame in (start, end)
    )
    mix_at = optics.between(first_colour, end.outputs)
    # Keep the chip's overall current at least as high as at the lower end of the fade.
    # Going further down and back up would add changes of that current, which can
    # flicker.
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
        # Where the chip's overall current has fine enough steps, let it alone set the
        # brightness, with the strongest LED at 100 % PWM duty. The other two LEDs'
        # duties then do not wobble with each step of that current.
        factor: float = chosen
        if _FINE_DIVISOR <= chosen < most_divisor:
            factor = finest
        exact = scaled(wanted, max(factor, 1 / max(wanted)))
        return registers_for(chosen, _whole_slots(exact, budget * chosen))

    return path


def fitted_hue(
    lead: float, shares: Triple, hue: Triple, limits: CurrentLimits
) -> Registers:
    """Return the registers for one saturated colour of the colour loop effect.

    `hue` is the colour's three channels, 0 to 1, and `shares` are the same after gamma
    and white balance. An LED's average current is about its share times `lead`, as a
    fraction of the chip's maximum, or less if `limits` require. The chip's overall
    current depends on `lead` alone, so it stays the same for all hues.
    """
    chosen = min(LAST_DIVISOR, max(limits.least_divisor, int(1 / lead + 1e-6)))
    room = limits.slot_budget * chosen
    full = math.floor(lead * chosen * SLOTS + 1e-6)
    if room < _FEWEST_SLOTS_TO_TRADE:
        full = min(full, int(room / 2))
    exact = scaled(shares, min(max(1, full), room / sum(shares)))
    # An LED whose colour channel is above 75 % gets at least the shortest PWM pulse,
    # however much the white balance dims it. So the colour loop lights the next LED
    # before the previous one goes dark.
    one, two, three = (
        max(slots, value > 0.75) for slots, value in zip(exact, hue, strict=True)
    )
    return registers_for(chosen, _whole_slots((one, two, three), room))


def _whole_slots(exact: Triple, most: float) -> Slots:
    """Round three PWM on-times, in 32nds of the period, to ones the chip can set.

    The rounded on-times add up to no more than `most`.
    """
    # The chip can light an LED for 0 to 30 or all 32 parts of a PWM period, but not 31.
    slots = [
        SLOTS if count >= SLOTS - 1 else min(SLOTS - 2, int(count + 0.5))
        for count in exact
    ]
    while sum(slots) > most:
        spare = max(range(3), key=lambda led: (slots[led] > 1, slots[led] - exact[led]))
        slots[spare] = min(SLOTS - 2, slots[spare] - 1)
    one, two, three = slots
    return one, two, three
