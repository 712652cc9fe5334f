"""A colour's floor: how much light the colour has at brightness 1.

The dimmest setting that shows a colour accurately jumps 30-fold between similar
colours, at the point where a weak LED first has to light. The floor is a smooth
function of the colour that stays above that setting, so that picking a nearby colour
does not change the brightness. docs/light.md gives the formula.
"""

import math

from ..ladder import lightness_of
from ..optics import Optics, Triple

# The largest colour error that a register setting may have, as a distance in CIE u'v'.
WORST_ERROR = 0.0249
# At brightness 1, a mixed colour lights up to this many more PWM slots than white or a
# primary does, so that rounding to whole slots keeps its hue.
_SLOTS_TO_MIX = 3
# A colour gets all of _SLOTS_TO_MIX once its channels differ from white and from every
# primary by this share of their range.
_FULLY_MIXED = 0.25
_MOST_SLOTS = 30


def floor_slots(shares: Triple, optics: Optics) -> float:
    """Return a colour's light at brightness 1, in PWM slots at the lowest IMAX step.

    The slots are those of the strongest output. `shares` are the colour's three
    currents, scaled so that the largest is 1.
    """
    lowest, middle, _ = sorted(range(3), key=shares.__getitem__)
    mixed = min(1 - lightness_of(shares[lowest]), lightness_of(shares[middle]))
    more = math.hypot(
        _SLOTS_TO_MIX * min(1, mixed / _FULLY_MIXED),
        *(max(0, _slots_beside(led, shares, optics) - 1) for led in (lowest, middle)),
    )
    return min(1 + more, _MOST_SLOTS)


def _slots_beside(led: int, shares: Triple, optics: Optics) -> float:
    """Return how many PWM slots the strongest output needs because of the weak `led`.

    A weak LED cannot light for less than one slot, so the strongest needs enough slots
    to keep the ratio. The number peaks where the weak LED is just strong enough that it
    has to light. Below that it falls smoothly to 1.
    """
    share, shows = shares[led], optics.share_that_shows(led, shares, WORST_ERROR)
    if share >= shows:
        # The weak LED has to light, for one slot at least. That slot may exceed the
        # wanted current by `shows` before the colour error gets too large.
        return 1 / (share + shows)
    return math.pow(1 / (2 * shows), lightness_of(share / shows))
