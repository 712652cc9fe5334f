"""Find the PWM mixes that show a colour on an NCP5623.

A mix is the lit slots of the three outputs. It keeps its colour at every IMAX
step, so each mix offers up to 30 rungs, and the mixes fill each other's gaps.
"""

from functools import lru_cache
from itertools import product
import math
from operator import itemgetter
from typing import NamedTuple

from ...chips.ncp5623 import FULL_PWM, SLOTS, CurrentLimits, Registers, divisor
from ..optics import Optics, Triple

type Slots = tuple[int, int, int]
# A divisor of the full-scale current, and a mix.
type Rung = tuple[int, Slots]

# No PWM value lights 31 slots.
LIT_SLOTS = (SLOTS, *range(SLOTS - 2, 0, -1))
LAST_DIVISOR = divisor(1)
# Colour errors in CIE u'v': what still holds a colour, which is asked of the
# dimmest and brightest rungs, and the most that a rung between them may have.
_HELD_ERROR = 0.01
_WORST_ERROR = 0.0249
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


class Mixes(NamedTuple):
    """All the mixes of one colour, truest first, and the ones for its two ends."""

    ranked: list[Mix]
    floor: Mix
    top: Mix
    held_error: float
    widest_plain_gap: float

    @property
    def dimmest(self) -> float:
        """The light at the bottom of the slider."""
        return self.floor.light / LAST_DIVISOR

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
    worst_error = max(_WORST_ERROR, held_error)
    mixes = [mix for mix in mixes if mix.error <= worst_error]
    # The sort is stable, so among equals the finest PWM and lowest peak win.
    mixes.sort(key=itemgetter(0))
    held = [mix for mix in mixes if mix.error <= held_error]
    top = max(held, key=lambda mix: mix.light / mix.least_divisor)
    # The truest mix below the top one counts too, for more range than IMAX's own.
    below_top = next((mix for mix in mixes if mix.light < top.light), top)
    floor = min(*held, below_top, key=lambda mix: mix.light)
    return Mixes(mixes, floor, top, held_error, _WIDEST_PLAIN_GAP)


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


def _slots_around(wanted: float) -> tuple[int, ...]:
    """Return the possible slot counts just below and above a wanted one."""
    below = int(wanted + 1e-9)
    if wanted - below < 1e-9 and below != SLOTS - 1:
        return (below,)
    return (SLOTS - 2, SLOTS) if below >= SLOTS - 2 else (below, below + 1)


def _mixes_near(shares: Triple, optics: Optics, limits: CurrentLimits) -> list[Mix]:
    """Return the two truest mixes for each PWM of the lead output, finest first.

    A new colour waits for this, so the optics' sums are written out.
    """
    wanted_u, wanted_v = optics.chromaticity(shares)
    (x1, x2, x3), (y1, y2, y3) = optics.x, optics.luminance
    d1, d2, d3 = optics.denominator
    budget, least_divisor = limits.slot_budget, limits.least_divisor
    most_slots = budget * LAST_DIVISOR
    share1, share2, share3 = shares
    mixes: list[Mix] = []
    for lead in LIT_SLOTS:
        nearby = []
        for slots in product(
            _slots_around(share1 * lead),
            _slots_around(share2 * lead),
            _slots_around(share3 * lead),
        ):
            one, two, three = slots
            if (total := one + two + three) <= most_slots:
                light = y1 * one + y2 * two + y3 * three
                denominator = d1 * one + d2 * two + d3 * three
                error = math.hypot(
                    4 * (x1 * one + x2 * two + x3 * three) / denominator - wanted_u,
                    9 * light / denominator - wanted_v,
                )
                nearby.append((error, slots, light, total))
        nearby.sort()
        for error, slots, light, total in nearby[:2]:
            least = max(least_divisor, math.ceil(total / budget))
            mixes.append(Mix(round(error * 1e6) / 1e6, slots, light / SLOTS, least))
    return mixes
