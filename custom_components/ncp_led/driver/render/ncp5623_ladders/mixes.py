"""Find the PWM mixes that show a colour on an NCP5623.

A mix is the lit slots of the three outputs. It keeps its colour at every IMAX
step, so each mix offers up to 30 rungs, and the mixes fill each other's gaps.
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

type Slots = tuple[int, int, int]
# A divisor of the full-scale current, and a mix.
type Rung = tuple[int, Slots]

# No PWM value lights 31 slots.
LIT_SLOTS = (SLOTS, *range(SLOTS - 2, 0, -1))
LAST_DIVISOR = divisor(1)
# The slot counts on either side of a wanted one, by its whole part. They are floats,
# which Python multiplies faster.
_AROUND = [(n + 0.0, n + 1.0) for n in range(SLOTS - 2)] + [
    (SLOTS - 2.0, SLOTS + 0.0)
] * 3
_EXACTLY = [(n + 0.0,) if n != SLOTS - 1 else _AROUND[n] for n in range(SLOTS + 1)]
# The error in CIE u'v' that is asked of the brightest rung of each step.
_HELD_ERROR = 0.01
# How near a rung has to be to the floor, as a ratio: about half an IMAX step.
_ON_THE_FLOOR = 1.02
# Rungs closer than this ratio of light would cost writes and show nothing.
CLOSEST = 1.005
# A rung on which one LED dims as the light rises shimmers. It is let in only
# where the gap would be wider than this ratio.
_WIDEST_PLAIN_GAP = 1.06


class Mix(NamedTuple):
    """Lit slots, their colour error, and their light at the top step."""

    error: float
    slots: Slots
    light: float
    # That of the highest step at which the mix is within the current limits.
    least_divisor: int


# Past the checks of arguments that a named tuple makes in Python.
_new_mix: Callable[[tuple[float, Slots, float, int]], Mix] = partial(tuple.__new__, Mix)


class Mixes(NamedTuple):
    """All the mixes of one colour, truest first, and the ones for its two ends."""

    ranked: list[Mix]
    floor: Mix
    top: Mix
    held_error: float
    widest_plain_gap: float
    floor_divisor: int = LAST_DIVISOR

    @property
    def dimmest(self) -> float:
        """The light at the bottom of the slider."""
        return self.floor.light / self.floor_divisor

    @property
    def brightest(self) -> float:
        """The light at the top of the slider."""
        return self.top.light / self.top.least_divisor


@lru_cache(maxsize=4)
def colour_mixes(shares: Triple, optics: Optics, limits: CurrentLimits) -> Mixes:
    """Return the mixes for currents in a ratio whose largest share is 1."""
    mixes = _mixes_near(shares, optics, limits)
    # A colour that even the finest mix misses is held as well as that mix does.
    held_error = max(_HELD_ERROR, mixes[0].error)
    # The sort is stable, so among equals the finest PWM and lowest peak win.
    mixes.sort(key=itemgetter(0))
    held = mixes[: bisect(mixes, held_error, key=itemgetter(0))]
    brightest = [light / least_divisor for _, _, light, least_divisor in held]
    top = held[brightest.index(max(brightest))]
    full_light = floor_slots(shares, optics) * weigh(optics.luminance, shares) / SLOTS
    floor, at = _rung_for(min(full_light / LAST_DIVISOR, max(brightest)), mixes)
    return Mixes(mixes, floor, top, held_error, _WIDEST_PLAIN_GAP, at)


def _rung_for(light: float, ranked: list[Mix]) -> tuple[Mix, int]:
    """Return the truest mix that gives a light, or the nearest, and its divisor."""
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
    """Return the mixes for one LED on all three outputs."""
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
    """Return the registers for a divisor and a mix."""
    if SLOTS in slots:
        one, two, three = slots
        slots = min(one, FULL_PWM), min(two, FULL_PWM), min(three, FULL_PWM)
    return Registers(divisor(current_divisor), slots)


def no_led_dims(lower: Rung, upper: Rung) -> bool:
    """Return whether each output is at least as bright on the upper rung."""
    lower_divisor, (lower1, lower2, lower3) = lower
    upper_divisor, (upper1, upper2, upper3) = upper
    return (
        lower1 * upper_divisor <= upper1 * lower_divisor
        and lower2 * upper_divisor <= upper2 * lower_divisor
        and lower3 * upper_divisor <= upper3 * lower_divisor
    )


def _mixes_near(shares: Triple, optics: Optics, limits: CurrentLimits) -> list[Mix]:
    """Return the two truest mixes for each PWM of the lead output, finest first.

    Those that miss by more than the worst error and the finest mix are left out.
    A new colour waits for this, so the sums are written out, the lead output first.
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
        whole2, whole3 = (
            int(wanted2 := share2 * one + 1e-9),
            int(wanted3 := share3 * one + 1e-9),
        )
        threes = _AROUND[whole3] if wanted3 - whole3 > 2e-9 else _EXACTLY[whole3]
        nearby = []
        for two in _AROUND[whole2] if wanted2 - whole2 > 2e-9 else _EXACTLY[whole2]:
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
            least = least_divisor if total <= free_slots else math.ceil(total / budget)
            light = y1 * one + y2 * two + y3 * three
            slots = in_led_order((slots1, int(two), int(three)))
            mixes.append(_new_mix((error, slots, light, least)))
    return mixes
