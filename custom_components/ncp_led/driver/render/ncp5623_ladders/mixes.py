"""Find the PWM settings that show a colour on an NCP5623.

A "mix" says for how many of the 32 PWM slots each of the three outputs is lit. A mix
has the same colour at all 30 IMAX steps, and so gives up to 30 levels of brightness.
The levels of different mixes fall between each other.
"""

from bisect import bisect
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import product
import math
from operator import itemgetter
from typing import NamedTuple

from ...chips.ncp5623 import FULL_PWM, SLOTS, CurrentLimits, Registers, divisor
from ..optics import Optics, Triple, weigh
from .floor import WORST_ERROR, floor_slots

# For how many of the 32 slots of a PWM period each of the three outputs is lit.
type Slots = tuple[int, int, int]
# One setting of the chip: what IMAX divides the full current by, and the lit slots.
type Rung = tuple[int, Slots]

# The slot counts that a lit output can have, highest first. 31 is missing, because the
# PWM value 31 lights all 32 slots.
LIT_SLOTS = (SLOTS, *range(SLOTS - 2, 0, -1))
# What the lowest IMAX step divides the full current by.
LAST_DIVISOR = divisor(1)
# _AROUND[n] holds the two possible slot counts around a wanted count between n and
# n + 1. The counts are floats, which Python multiplies faster.
_AROUND = [(n + 0.0, n + 1.0) for n in range(SLOTS - 2)] + [
    (SLOTS - 2.0, SLOTS + 0.0)
] * 3
# _EXACTLY[n] holds the slot counts to try when exactly n slots are wanted.
_EXACTLY: list[tuple[float, ...]] = [(n + 0.0,) for n in range(SLOTS + 1)]
_EXACTLY[SLOTS - 1] = _AROUND[SLOTS - 1]
# The largest colour error, in CIE u'v', of a PWM setting that counts as accurate. Only
# accurate settings are used as the brightest one of an IMAX step.
_HELD_ERROR = 0.01
# A setting can serve as brightness 1 if its light is within this ratio of the light
# that is wanted there. That is about half of the lowest IMAX step.
_ON_THE_FLOOR = 1.02
# The least ratio of light between neighbouring settings of a ladder. A smaller
# difference would cost a write and could not be seen.
CLOSEST = 1.005
# If one LED dims while the light as a whole gets brighter, the colour shimmers. A
# setting that does this is only used between neighbours that are further apart than
# this ratio of light.
_WIDEST_PLAIN_GAP = 1.06


class Mix(NamedTuple):
    """One PWM setting of the three outputs, as a candidate for showing a colour.

    `error` is its distance from that colour in CIE u'v'. `slots` are the lit PWM slots
    of each output, and `light` is its luminance at the highest IMAX step.
    """

    error: float
    slots: Slots
    light: float
    # The divisor of the highest IMAX step at which this mix keeps to the current limit.
    least_divisor: int


# A faster way to make a Mix, which skips the named tuple's own Python constructor.
_new_mix: Callable[[tuple[float, Slots, float, int]], Mix] = partial(tuple.__new__, Mix)


class Mixes(NamedTuple):
    """All the PWM settings ("mixes") that can show one colour."""

    # Every mix, with the smallest colour error first.
    ranked: list[Mix]
    # The mixes for brightness 1 and for brightness 255.
    floor: Mix
    top: Mix
    # The largest colour error, in CIE u'v', of a mix that counts as accurate.
    held_error: float
    # Between two settings further apart than this ratio of light, a ladder may add one
    # that dims an LED while the light as a whole gets brighter.
    widest_plain_gap: float
    # What IMAX divides the full current by at brightness 1.
    floor_divisor: int = LAST_DIVISOR

    @property
    def dimmest(self) -> float:
        """The colour's amount of light at brightness 1."""
        return self.floor.light / self.floor_divisor

    @property
    def brightest(self) -> float:
        """The colour's amount of light at brightness 255."""
        return self.top.light / self.top.least_divisor


@lru_cache(maxsize=4)
def colour_mixes(shares: Triple, optics: Optics, limits: CurrentLimits) -> Mixes:
    """Return the PWM settings that can show a colour within the current limits.

    `shares` are the colour's three currents, scaled so that the largest is 1.
    """
    mixes = _mixes_near(shares, optics, limits)
    # The first mix has the most slots to work with. If even its colour error is above
    # the limit, that error becomes the limit.
    held_error = max(_HELD_ERROR, mixes[0].error)
    # The sort is stable, so among mixes with equal errors the one with the most slots
    # stays first. That one needs the lowest peak current for the same light.
    mixes.sort(key=itemgetter(0))
    held = mixes[: bisect(mixes, held_error, key=itemgetter(0))]
    brightest = [light / least_divisor for _, _, light, least_divisor in held]
    top = held[brightest.index(max(brightest))]
    full_light = floor_slots(shares, optics) * weigh(optics.luminance, shares) / SLOTS
    floor, at = _rung_for(min(full_light / LAST_DIVISOR, max(brightest)), mixes)
    return Mixes(mixes, floor, top, held_error, _WIDEST_PLAIN_GAP, at)


def _rung_for(light: float, ranked: list[Mix]) -> tuple[Mix, int]:
    """Return a PWM setting and an IMAX divisor that together give about `light`.

    The first setting in `ranked` that comes within 2 % wins, or else the nearest.
    """
    nearest = math.inf, ranked[0], LAST_DIVISOR
    for mix in ranked:
        at = min(LAST_DIVISOR, max(mix.least_divisor, round(mix.light / light)))
        ratio = mix.light / at / light
        if (miss := max(ratio, 1 / ratio)) < nearest[0]:
            nearest = miss, mix, at
            if miss <= _ON_THE_FLOOR:
                break
    return nearest[1:]


def parallel_mixes(limits: CurrentLimits) -> Mixes:
    """Return the PWM settings for one LED that is fed by all three outputs.

    There is one for each total of lit slots, spread as evenly as possible.
    """
    counts = (*LIT_SLOTS, 0)
    most_even: dict[int, Slots] = {}
    for spread in range(4):
        for high, low in product(counts, repeat=2):
            if high - low == spread:
                for slots in ((high, high, low), (high, low, low)):
                    most_even.setdefault(sum(slots), slots)
    mixes = [
        Mix(0, slots, total / SLOTS, least)
        for total, slots in sorted(most_even.items(), reverse=True)
        if total
        and (least := max(limits.least_divisor, math.ceil(total / limits.slot_budget)))
        <= LAST_DIVISOR
    ]
    top = max(mixes, key=lambda mix: mix.light / mix.least_divisor)
    return Mixes(mixes, mixes[-1], top, held_error=0, widest_plain_gap=1)


def registers_for(current_divisor: int, slots: Slots) -> Registers:
    """Return the registers for an IMAX divisor and each output's lit PWM slots."""
    if SLOTS in slots:
        one, two, three = slots
        slots = min(one, FULL_PWM), min(two, FULL_PWM), min(three, FULL_PWM)
    return Registers(divisor(current_divisor), slots)


def no_led_dims(lower: Rung, upper: Rung) -> bool:
    """Return whether no output has less current at `upper` than at `lower`."""
    lower_divisor, (lower1, lower2, lower3) = lower
    upper_divisor, (upper1, upper2, upper3) = upper
    return (
        lower1 * upper_divisor <= upper1 * lower_divisor
        and lower2 * upper_divisor <= upper2 * lower_divisor
        and lower3 * upper_divisor <= upper3 * lower_divisor
    )


def _mixes_near(shares: Triple, optics: Optics, limits: CurrentLimits) -> list[Mix]:
    """Return the two most accurate mixes for each PWM value of the strongest output.

    The highest PWM value comes first. A mix is left out if its colour error is above
    both WORST_ERROR and the error of the very first mix.

    Every command with a new colour waits for this function, so its sums are written out
    for speed. In its names, 1 is the strongest output, and 2 and 3 are the others.
    """
    lead = shares.index(max(shares))
    order = lead, lead - 2, lead - 1
    in_led_order = itemgetter(-lead, 1 - lead, 2 - lead)
    _, share2, share3 = (shares[led] for led in order)
    y1, y2, y3 = (optics.luminance[led] / SLOTS for led in order)
    (u1, v1, d1), (u2, v2, d2), (u3, v3, d3) = itemgetter(*order)(optics.errors(shares))
    budget, least_divisor = limits.slot_budget, limits.least_divisor
    most_slots, free_slots = budget * LAST_DIVISOR, budget * least_divisor
    hypot, worst = math.hypot, math.inf
    mixes: list[Mix] = []
    for slots1 in LIT_SLOTS:
        one = float(slots1)
        wanted2, wanted3 = share2 * one + 1e-9, share3 * one + 1e-9
        whole2, whole3 = int(wanted2), int(wanted3)
        # Try a whole number of slots as it is, and a fraction rounded both ways.
        twos = _AROUND[whole2] if wanted2 - whole2 > 2e-9 else _EXACTLY[whole2]
        threes = _AROUND[whole3] if wanted3 - whole3 > 2e-9 else _EXACTLY[whole3]
        nearby = []
        for two in twos:
            u, v, d = u1 * one + u2 * two, v1 * one + v2 * two, d1 * one + d2 * two
            for three in threes:
                error = hypot(u + u3 * three, v + v3 * three) / (d + d3 * three)
                if error < worst and one + two + three <= most_slots:
                    nearby.append((error, two, three))
        nearby.sort()
        for exact, two, three in nearby[:2]:
            error = int(exact * 1e6 + 0.5) / 1e6
            if not mixes:
                worst = max(WORST_ERROR, error) + 5e-7
            elif exact >= worst:
                break
            total = one + two + three
            least = least_divisor
            if total > free_slots:
                least = math.ceil(total / budget)
            light = y1 * one + y2 * two + y3 * three
            slots = in_led_order((slots1, int(two), int(three)))
            mixes.append(_new_mix((error, slots, light, least)))
    return mixes
