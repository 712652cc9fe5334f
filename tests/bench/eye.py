"""Judge how smooth a fade looks, from the chip's light output after every byte."""

from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
import math
from typing import NamedTuple

from .chips import Change
from .optics import l_star

# An output that is shorter than this is a step between the bytes of one frame.
SETTLED_SECONDS = 0.004
_DIP = 0.85


class Evenness(NamedTuple):
    """How smooth a brightness fade is.

    `step` is its largest jump, and `wander` its largest distance from a perfectly even
    fade, both in CIE L*. `one_way` is whether the fade never turns back.
    """

    step: float
    wander: float
    # The time of the last change, as a share of the fade's requested duration.
    end: float
    one_way: bool


def settled[T](changes: Sequence[Change[T]]) -> list[Change[T]]:
    """Return the outputs that lasted, without those between the bytes of a frame."""
    held = [a for a, b in pairwise(changes) if b.time - a.time >= SETTLED_SECONDS]
    return [*held, *changes[-1:]]


def dip_seconds(
    lights: Sequence[Change[float]], lasting: Collection[Change[float]]
) -> list[float]:
    """Return the duration of each dip of the light between the bytes of a frame.

    A dip is a fall of 15 % below the outputs both before and after the frame. `lasting`
    says which of the `lights` are complete frames.
    """
    dips, before, inside = [], 0.0, list[tuple[float, float]]()
    for change, following in pairwise([*lights, lights[-1]]):
        if change not in lasting:
            inside.append((change.value, following.time - change.time))
            continue
        floor = _DIP * min(before, change.value)
        if low := [seconds for light, seconds in inside if light < floor]:
            dips.append(sum(low))
        before, inside = change.value, []
    return dips


def count_dips(lights: Sequence[Change[float]]) -> int:
    """Count the brief dips of light between the bytes of a frame.

    Frames are told apart by their timing, which works only on an idle host.
    """
    return len(dip_seconds(lights, set(settled(lights))))


def judge_fade(
    lights: Sequence[Change[float]], full: float, seconds: float
) -> Evenness:
    """Return how smooth a fade is, from the light output after each whole frame.

    `lights` starts at time 0 with the output before the fade. `full` is the output at
    full brightness, and `seconds` the requested duration. Wander is the distance from
    an even fade between the first and the last lit output, in L* or with a gamma of
    2.2, whichever gives less.
    """
    lit = [Change(when, light / full) for when, light in lights if light]
    values = [light for _, light in lights]

    def wander(scale: Callable[[float], float]) -> float:
        first, last = scale(lit[0].value), scale(lit[-1].value)
        return max(
            abs(scale(held.value) - first - (last - first) * min(1, when / seconds))
            for held, following in pairwise([*lit, lit[-1]])
            for when in (held.time, following.time)
        )

    way = math.copysign(1, values[-1] - values[0])
    return Evenness(
        max(
            (abs(l_star(b.value) - l_star(a.value)) for a, b in pairwise(lit)),
            default=0,
        ),
        min(wander(l_star), wander(lambda share: 100 * share ** (1 / 2.2))),
        lights[-1].time / seconds,
        all((b - a) * way > -1e-9 for a, b in pairwise(values)),
    )
