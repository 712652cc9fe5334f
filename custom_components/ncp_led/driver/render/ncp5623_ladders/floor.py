"""Work out how much light a colour gives at brightness 1, called its "floor".

The chip's dimmest accurate rendering of a colour can differ 30-fold between similar
colours: once a colour needs a trace of a second LED, the main LED must be much brighter
than that LED's shortest pulse. The floor is a smooth function of the colour that stays
above this hardware minimum, so that picking a nearby colour does not make the
brightness jump. docs/light.md gives the formula.
"""

import math

from ..ladder import lightness_of
from ..optics import Optics, Triple

# How far the colour shown may be from the colour asked for, as a distance in CIE u'v'.
WORST_ERROR = 0.0249
# At brightness 1, white and pure red, green or blue are lit for one slot (1/32 of the
# PWM period). Other colours get up to this many extra slots, so that rounding each LED
# to whole slots keeps the hue.
_SLOTS_TO_MIX = 3
# A colour whose channels differ from white, and from pure red, green and blue, by at
# least this fraction of their range counts as fully mixed. It gets the largest
# allowance of extra PWM on-time at brightness 1.
_FULLY_MIXED = 0.25
_MOST_SLOTS = 30


def floor_slots(shares: Triple, optics: Optics) -> float:
    """Return the PWM on-time of a colour's strongest LED at brightness 1.

    The unit is a slot, 1/32 of the PWM period, with the chip at its lowest current.
    `shares` are the colour's three LED currents, scaled so that the largest is 1.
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
    share, shows = shares[led], optics.share_that_shows(led, shares, WORST_ERROR)
    if share >= shows:
        # The weak LED cannot be left dark, so it gets at least the shortest PWM pulse.
        # Relative to the strongest LED, that pulse may be as large as the wanted
        # `share` plus the tolerance `shows` before the colour looks wrong.
        return 1 / (share + shows)
    return math.pow(1 / (2 * shows), lightness_of(share / shows))
