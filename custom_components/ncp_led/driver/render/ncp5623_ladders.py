"""Build ladders from the NCP5623's IMAX steps and PWM mixes together.

A mix is the lit slots of the three outputs. It keeps its colour at every step,
so each mix offers up to 30 rungs, and the mixes fill each other's gaps.
"""

from bisect import bisect
from functools import lru_cache
from itertools import product
import math
from typing import NamedTuple

from ..chips.ncp5623 import FULL_PWM, SLOTS, CurrentLimits, Registers, divisor
from .ladder import EYE_GAMMA, Ladder
from .optics import Optics, Triple, weigh

type Slots = tuple[int, int, int]
# A divisor of the full-scale current, and a mix.
type _Rung = tuple[int, Slots]

EQUAL_WEIGHTS: Triple = (1, 1, 1)

# No PWM value lights 31 slots.
_LIT_SLOTS = (SLOTS, *range(SLOTS - 2, 0, -1))
_LAST_DIVISOR = divisor(1)
# Colour errors in CIE u'v': what still holds a colour, which is asked of the
# dimmest and brightest rungs, and the most that a rung between them may have.
_HELD_ERROR = 0.01
_WORST_ERROR = 0.0249
# Rungs closer than this ratio of light would cost writes and show nothing.
_CLOSEST = 1.005
# A rung on which one LED dims as the light rises shimmers in a fade. It is let
# in only where the gap would be wider than this ratio.
_WIDEST_PLAIN_GAP = 1.06


class _Mix(NamedTuple):
    error: float
    slots: Slots
    light: float
    least_divisor: int


# A ladder takes about 30 kB, and half a millisecond to build again.
@lru_cache(maxsize=16)
def colour_ladder(
    shares: Triple, optics: Optics, limits: CurrentLimits
) -> Ladder[Registers]:
    """Return the ladder for currents in a ratio whose largest share is 1."""
    mixes = _mixes_near(shares, optics, limits)
    # A colour that even the finest mix misses is held as well as that mix does.
    held_error = max(_HELD_ERROR, mixes[0].error)
    worst_error = max(_WORST_ERROR, held_error)
    mixes = [mix for mix in mixes if mix.error <= worst_error]
    # The sort is stable, so among equals the finest PWM and lowest peak win.
    mixes.sort(key=lambda mix: mix.error)
    held = [mix for mix in mixes if mix.error <= held_error]
    top = max(held, key=lambda mix: mix.light / mix.least_divisor)
    # The truest mix below the top one counts too, for more range than IMAX's own.
    below_top = next((mix for mix in mixes if mix.light < top.light), top)
    floor = min(*held, below_top, key=lambda mix: mix.light)
    return _interleave(floor, top, mixes, _WIDEST_PLAIN_GAP)


def parallel_ladder(limits: CurrentLimits) -> Ladder[Registers]:
    """Return the ladder for one LED on all three outputs."""
    counts = (*_LIT_SLOTS, 0)
    most_even: dict[int, Slots] = {}
    for spread in range(4):
        for high, low in product(counts, repeat=2):
            if high - low == spread:
                for slots in ((high, high, low), (high, low, low)):
                    most_even.setdefault(sum(slots), slots)
    mixes = [
        _Mix(0, slots, total / SLOTS, least)
        for total, slots in sorted(most_even.items(), reverse=True)
        if total and (least := _least_divisor(total, limits)) <= _LAST_DIVISOR
    ]
    top = max(mixes, key=lambda mix: mix.light / mix.least_divisor)
    return _interleave(mixes[-1], top, mixes, widest_plain_gap=1)


def registers_for(current_divisor: int, slots: Slots) -> Registers:
    """Return the registers for a divisor and a mix."""
    if SLOTS in slots:
        one, two, three = slots
        slots = min(one, FULL_PWM), min(two, FULL_PWM), min(three, FULL_PWM)
    return Registers(divisor(current_divisor), slots)


def _slots_around(wanted: float) -> tuple[int, ...]:
    """Return the possible slot counts just below and above a wanted one."""
    below = int(wanted + 1e-9)
    if wanted - below < 1e-9 and below != SLOTS - 1:
        return (below,)
    return (SLOTS - 2, SLOTS) if below >= SLOTS - 2 else (below, below + 1)


def _least_divisor(total_slots: int, limits: CurrentLimits) -> int:
    return max(limits.least_divisor, math.ceil(total_slots / limits.slot_budget))


def _mixes_near(shares: Triple, optics: Optics, limits: CurrentLimits) -> list[_Mix]:
    """Return the two truest mixes for each PWM of the lead output, finest first."""
    wanted = optics.chromaticity(shares)
    most_slots = limits.slot_budget * _LAST_DIVISOR
    one, two, three = shares
    mixes: list[_Mix] = []
    for lead in _LIT_SLOTS:
        nearby = product(
            _slots_around(one * lead),
            _slots_around(two * lead),
            _slots_around(three * lead),
        )
        ranked = sorted(
            (math.dist(optics.chromaticity(slots), wanted), slots)
            for slots in nearby
            if sum(slots) <= most_slots
        )
        mixes += [
            _Mix(
                round(error, 6),
                slots,
                weigh(optics.luminance, slots) / SLOTS,
                _least_divisor(sum(slots), limits),
            )
            for error, slots in ranked[:2]
        ]
    return mixes


def _interleave(
    floor: _Mix, top: _Mix, mixes: list[_Mix], widest_plain_gap: float
) -> Ladder[Registers]:
    """Fill the ladder between its ends, from the truest mix to the least true."""
    lights = [floor.light / _LAST_DIVISOR, top.light / top.least_divisor]
    rungs: list[_Rung] = [(_LAST_DIVISOR, floor.slots), (top.least_divisor, top.slots)]
    dimmest, brightest = lights
    for error, slots, full_light, least_divisor in mixes:
        # The further off its colour, the wider the gap that a mix has to fill.
        room = _CLOSEST + error - mixes[0].error
        for current_divisor in range(least_divisor, _LAST_DIVISOR + 1):
            light = full_light / current_divisor
            if not dimmest < light < brightest:
                continue
            index = bisect(lights, light)
            below, above = lights[index - 1], lights[index]
            if below * room > light or light * room > above:
                continue
            rung = (current_divisor, slots)
            if above > below * widest_plain_gap or (
                _no_led_dims(rungs[index - 1], rung)
                and _no_led_dims(rung, rungs[index])
            ):
                lights.insert(index, light)
                rungs.insert(index, rung)
    return Ladder(
        [registers_for(*rung) for rung in rungs],
        [light ** (1 / EYE_GAMMA) for light in lights],
    )


def _no_led_dims(lower: _Rung, upper: _Rung) -> bool:
    lower_divisor, (lower1, lower2, lower3) = lower
    upper_divisor, (upper1, upper2, upper3) = upper
    return (
        lower1 * upper_divisor <= upper1 * lower_divisor
        and lower2 * upper_divisor <= upper2 * lower_divisor
        and lower3 * upper_divisor <= upper3 * lower_divisor
    )
