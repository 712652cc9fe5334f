"""Judge light over time, from a chip's output after every byte."""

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
    """The figures of a brightness fade. Step and wander are in L*."""

    step: float
    wander: float
    # When the last change came, as a share of the time asked.
    end: float
    one_way: bool


def settled[T](changes: Sequence[Change[T]]) -> list[Change[T]]:
    """Return the changes that lasted."""
    held = [a for a, b in pairwise(changes) if b.time - a.time >= SETTLED_SECONDS]
    return [*held, *changes[-1:]]


def dip_seconds(
    lights: Sequence[Change[float]], lasting: Collection[Change[float]]
) -> list[float]:
    """Return how long the light was 15 % below both ends of a frame, for each dip."""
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
    """Count the dips on an idle host, where time tells the frames apart."""
    return len(dip_seconds(lights, set(settled(lights))))


def judge_fade(
    lights: Sequence[Change[float]], full: float, seconds: float
) -> Evenness:
    """Judge the outputs that lasted, from the one before the fade at time 0.

    Wander is the distance from an even fade between the first and the last lit
    output, in L* or with a gamma of 2.2, whichever is kinder.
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
