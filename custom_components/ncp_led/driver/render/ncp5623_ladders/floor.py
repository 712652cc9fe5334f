"""Where a colour's slider starts, as a continuous function of the colour.

The dimmest mix that holds a colour is not continuous: it jumps 30-fold where a
weak output first has to light. This is a smooth bound above it.
"""

import math

from ..ladder import lightness_of
from ..optics import Optics, Triple

# The most that a rung may miss its colour by, in CIE u'v'.
WORST_ERROR = 0.0249
# Any mix takes up to three slots more than white or a primary does, to round well.
_SLOTS_TO_MIX = 3
# It has them once its channels are a quarter of their range from those.
_FULLY_MIXED = 0.25
_MOST_SLOTS = 30


def floor_slots(shares: Triple, optics: Optics) -> float:
    """Return the lead output's lit slots at the lowest step. Its share is 1."""
    lowest, middle, _ = sorted(range(3), key=shares.__getitem__)
    mixed = min(1 - lightness_of(shares[lowest]), lightness_of(shares[middle]))
    more = math.hypot(
        _SLOTS_TO_MIX * min(1, mixed / _FULLY_MIXED),
        *(max(0, _slots_beside(led, shares, optics) - 1) for led in (lowest, middle)),
    )
    return min(1 + more, _MOST_SLOTS)


def _slots_beside(led: int, shares: Triple, optics: Optics) -> float:
    """Return the lead's slots for a weak output, with a peak where that must light."""
    share, shows = shares[led], optics.share_that_shows(led, shares, WORST_ERROR)
    if share >= shows:
        # Its one slot may be too much by as far as none could be too little.
        return 1 / (share + shows)
    return math.pow(1 / (2 * shows), lightness_of(share / shows))
