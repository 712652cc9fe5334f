"""List the NCP5623 register settings that show one colour, dimmest first.

The chip has one peak current, IMAX, and a PWM for each of three outputs. These words
are used throughout:

- Slots: a PWM period has 32 slots, and an output is lit for some of them.
- Mix: the lit slots of the three outputs. A mix sets the colour.
- Step and divisor: IMAX step n gives the full current divided by 31 - n.
- Rung: a mix at one IMAX step. A ladder is a colour's rungs in order of light.
- Floor: the light of a colour at brightness 1.

A mix keeps its colour at all 30 steps, and so gives up to 30 brightnesses. Other mixes
of nearly the same colour give the brightnesses in between.
"""

from bisect import bisect
from collections.abc import Callable
from functools import lru_cache, partial
from itertools import product
import math
from operator import itemgetter
from typing import NamedTuple

from ...chips.ncp5623 import FULL_PWM, SLOTS, CurrentLimits, Registers, divisor
from ..ladder import Ladder, lightness_of
from ..optics import Optics, Triple, weigh

# How much each of the chip's three outputs adds to the light, when all feed one LED.
EQUAL_WEIGHTS: Triple = (1, 1, 1)

# The PWM on-time of each of the chip's three outputs, in 32nds of the period.
type Slots = tuple[int, int, int]
# One brightness level of a colour: the number (1 to 30) by which the chip divides its
# maximum current, and the PWM on-times of its three outputs.
type Rung = tuple[int, Slots]

# The PWM on-times that a lit output can have, in 32nds of the period, longest first. 31
# is missing, because the register value 31 means always on (32).
LIT_SLOTS = (SLOTS, *range(SLOTS - 2, 0, -1))
# The chip's lowest current is its maximum current divided by this number.
LAST_DIVISOR = divisor(1)
# _AROUND[n] holds the two PWM on-times that the chip can set just below and above a
# wanted on-time between n and n + 1, all in 32nds of the period. They are floats, which
# Python multiplies faster.
_AROUND = [(n + 0.0, n + 1.0) for n in range(SLOTS - 2)] + [
    (SLOTS - 2.0, SLOTS + 0.0)
] * 3
# _EXACTLY[n] holds the PWM on-times to try when exactly n 32nds of the period are
# wanted: just n, except that the chip cannot set 31, so 30 and 32 are tried for that.
_EXACTLY: list[tuple[float, ...]] = [(n + 0.0,) for n in range(SLOTS + 1)]
_EXACTLY[SLOTS - 1] = _AROUND[SLOTS - 1]
# PWM values count as accurate if their colour is within this distance of the wanted
# colour, in CIE u'v'. Brightness 255 uses only accurate values, and fades prefer them.
_HELD_ERROR = 0.01
# Register values can serve as brightness 1 if their luminance is within this factor of
# the ideal one. That is about half of the chip's smallest change of current.
_ON_THE_FLOOR = 1.02
# Neighbouring brightness levels of a colour differ in luminance by at least this
# factor. A smaller difference would cost a register write and could not be seen.
CLOSEST = 1.005
# If one LED dims while the light as a whole gets brighter, the colour shimmers. A
# brightness level that causes this is only used to fill a gap between two levels whose
# luminances differ by more than this factor.
_WIDEST_PLAIN_GAP = 1.06
# How far the colour shown may be from the colour asked for, as a distance in CIE u'v'.
_WORST_ERROR = 0.0249
# At brightness 1, white and pure red, green or blue are lit for one slot (1/32 of the
# PWM period). Other colours get up to this many extra slots, so that rounding each LED
# to whole slots keeps the hue.
_SLOTS_TO_MIX = 3
# A colour whose channels differ from white, and from pure red, green and blue, by at
# least this fraction of their range counts as fully mixed. It gets the largest
# allowance of extra PWM on-time at brightness 1.
_FULLY_MIXED = 0.25
_MOST_SLOTS = 30


class Mix(NamedTuple):
    """One combination of three PWM values, as a candidate for showing a colour.

    `error` is its distance from that colour in CIE u'v'. `slots` are the three outputs'
    on-times, in 32nds of the PWM period. `light` is its luminance at the chip's maximum
    current.
    """

    error: float
    slots: Slots
    light: float
    # The chip divides its maximum current by a number from 1 to 30. This is the
    # smallest such number at which these PWM values stay within the current limits.
    least_divisor: int


# A faster way to make a Mix, which skips the named tuple's own Python constructor.
_new_mix: Callable[[tuple[float, Slots, float, int]], Mix] = partial(tuple.__new__, Mix)


class Mixes(NamedTuple):
    """All the combinations of three PWM values ("mixes") that can show one colour."""

    # Every candidate combination of PWM values, the most accurate colour first.
    ranked: list[Mix]
    # The PWM values to use at brightness 1 (`floor`) and at brightness 255 (`top`).
    floor: Mix
    top: Mix
    # PWM values count as accurate if their colour is within this distance of the wanted
    # colour, in CIE u'v'.
    held_error: float
    # A brightness level that dims one LED while the whole light gets brighter is only
    # used between two levels whose luminances differ by more than this factor.
    widest_plain_gap: float
    # At brightness 1, the chip runs at its maximum current divided by this number.
    floor_divisor: int = LAST_DIVISOR

    @property
    def dimmest(self) -> float:
        """The colour's amount of light at brightness 1."""
        return self.floor.light / self.floor_divisor

    @property
    def brightest(self) -> float:
        """The colour's amount of light at brightness 255."""
        return self.top.light / self.top.least_divisor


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


@lru_cache(maxsize=4)
def colour_mixes(shares: Triple, optics: Optics, limits: CurrentLimits) -> Mixes:
    """Return the PWM combinations that can show a colour within the current limits.

    `shares` are the colour's three LED currents, scaled so that the largest is 1.
    """
    mixes = _mixes_near(shares, optics, limits)
    # The first candidate has the longest PWM on-times, so rounding affects it least. If
    # even its colour error is too large to count as accurate, loosen the threshold to
    # that error.
    held_error = max(_HELD_ERROR, mixes[0].error)
    # The sort is stable, so among candidates with equal colour errors the one with the
    # longest PWM on-times stays first. It needs the lowest peak current for the same
    # light.
    mixes.sort(key=itemgetter(0))
    held = mixes[: bisect(mixes, held_error, key=itemgetter(0))]
    brightest = [light / least_divisor for _, _, light, least_divisor in held]
    top = held[brightest.index(max(brightest))]
    full_light = _floor_slots(shares, optics) * weigh(optics.luminance, shares) / SLOTS
    floor, at = _rung_for(min(full_light / LAST_DIVISOR, max(brightest)), mixes)
    return Mixes(mixes, floor, top, held_error, _WIDEST_PLAIN_GAP, at)


def _rung_for(light: float, ranked: list[Mix]) -> tuple[Mix, int]:
    """Return PWM values and a chip current that give about the luminance `light`.

    The current is returned as the number by which the chip divides its maximum. The
    first candidate in `ranked` that comes within 2 % wins, or else the nearest.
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
    """Return the PWM combinations for one LED that is fed by all three outputs.

    There is one for each possible total of the three PWM on-times, with that total
    split between the outputs as evenly as possible.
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
    """Return the register values for a chip current and three PWM on-times.

    The current is the chip's maximum divided by `current_divisor`. `slots` are the
    on-times, in 32nds of the PWM period.
    """
    if SLOTS in slots:
        one, two, three = slots
        slots = min(one, FULL_PWM), min(two, FULL_PWM), min(three, FULL_PWM)
    return Registers(divisor(current_divisor), slots)


def no_led_dims(lower: Rung, upper: Rung) -> bool:
    """Return whether no LED loses current in a change from `lower` to `upper`."""
    lower_divisor, (lower1, lower2, lower3) = lower
    upper_divisor, (upper1, upper2, upper3) = upper
    return (
        lower1 * upper_divisor <= upper1 * lower_divisor
        and lower2 * upper_divisor <= upper2 * lower_divisor
        and lower3 * upper_divisor <= upper3 * lower_divisor
    )


def _mixes_near(shares: Triple, optics: Optics, limits: CurrentLimits) -> list[Mix]:
    """Return the combinations of three PWM values that come close to a colour.

    For each PWM value of the colour's strongest LED, highest first, the two most
    accurate combinations are kept. One is left out if its colour error is above both
    _WORST_ERROR and the error of the first combination in the result.

    Every command with a new colour waits for this function, so its arithmetic is
    written out for speed. In the variable names, 1 is the strongest LED, and 2 and 3
    are the other two.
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
        # The chip sets PWM on-times in whole units. Try a wanted on-time as it is if it
        # is whole, and otherwise try it rounded both down and up.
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
                worst = max(_WORST_ERROR, error) + 5e-7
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


def _floor_slots(shares: Triple, optics: Optics) -> float:
    """Return the PWM on-time of a colour's strongest LED at brightness 1.

    The unit is a slot, 1/32 of the PWM period, with the chip at its lowest current.
    `shares` are the colour's three LED currents, scaled so that the largest is 1.

    The chip's dimmest accurate rendering of a colour can differ 30-fold between similar
    colours: once a colour needs a trace of a second LED, the main LED must be much
    brighter than that LED's shortest pulse. The floor is a smooth function of the
    colour that stays above this minimum, so that picking a nearby colour does not make
    the brightness jump.
    """
    lowest, middle, _ = sorted(range(3), key=shares.__getitem__)
    mixed = min(1 - lightness_of(shares[lowest]), lightness_of(shares[middle]))
    more = math.hypot(
        _SLOTS_TO_MIX * min(1, mixed / _FULLY_MIXED),
        *(max(0, _slots_beside(led, shares, optics) - 1) for led in (lowest, middle)),
    )
    return min(1 + more, _MOST_SLOTS)


def _slots_beside(led: int, shares: Triple, optics: Optics) -> float:
    """Return the PWM on-time that a colour's strongest LED needs next to a weak `led`.

    The unit is a slot, 1/32 of the PWM period. The weak LED cannot light for less than
    one slot, so the strongest needs enough slots to keep their ratio. The result peaks
    where the colour has just enough of the weak LED that it cannot be left dark. With
    less of the weak LED, the result falls smoothly to 1.
    """
    share, shows = shares[led], optics.share_that_shows(led, shares, _WORST_ERROR)
    if share >= shows:
        # The weak LED cannot be left dark, so it gets at least the shortest PWM pulse.
        # Relative to the strongest LED, that pulse may be as large as the wanted
        # `share` plus the tolerance `shows` before the colour looks wrong.
        return 1 / (share + shows)
    return math.pow(1 / (2 * shows), lightness_of(share / shows))
