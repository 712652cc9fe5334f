"""Effects and signals: a look that varies over a repeating period."""

from collections.abc import Callable
from enum import StrEnum
import math
import random
from typing import Any

from .clip import Clip, still
from .palette import ColourPalette, Look, Palette

IDENTIFY_SECONDS = 3
_COLOUR_LOOP_SECONDS = 18
_PRIMARIES = ((255, 0, 0), (0, 255, 0), (0, 0, 255))

_dice = random.Random(5623)  # noqa: S311
_FLAME = (1.0, *(1 - 0.5 * _dice.random() ** 2 for _ in range(95)), 1.0)


class Pattern(StrEnum):
    """How a look varies."""

    SOLID = "solid"
    BREATHE = "breathe"
    BLINK = "blink"
    HEARTBEAT = "heartbeat"
    CANDLE = "candle"
    COLORLOOP = "colorloop"


def _breathe(phase: float) -> float:
    return (1 + math.cos(math.tau * phase)) / 2


def _blink(phase: float) -> float | None:
    return 1 if phase < 1 / 2 else None


def _heartbeat(phase: float) -> float | None:
    return {0: 1, 2: 0.7}.get(int(phase * 10))


def _candle(phase: float) -> float:
    index, rest = divmod(phase * (len(_FLAME) - 1), 1)
    before, after = _FLAME[int(index)], _FLAME[int(index) + 1]
    return before + (after - before) * rest


# The period in seconds, and the level at each phase: 1 is the look itself, 0 the
# dimmest rung of its colour, and None dark. All start at 1, so they start unseen.
_ENVELOPES: dict[Pattern, tuple[float, Callable[[float], float | None]]] = {
    Pattern.BREATHE: (4, _breathe),
    Pattern.BLINK: (1, _blink),
    Pattern.HEARTBEAT: (1.2, _heartbeat),
    Pattern.CANDLE: (12, _candle),
}


def effects_of(palette: Palette[Any]) -> list[Pattern]:
    """Return the effects that a wiring can show."""
    if not palette.dimmable:
        return [Pattern.BLINK, Pattern.HEARTBEAT]
    colour = [Pattern.COLORLOOP] if isinstance(palette, ColourPalette) else []
    return [*_ENVELOPES, *colour]


def pattern_clip[FrameT](
    palette: Palette[FrameT], look: Look, pattern: Pattern, start: float
) -> Clip[FrameT]:
    """Return a look in a pattern, never brighter than the look itself."""
    plain = palette.frame(look)
    if pattern is Pattern.SOLID or plain == palette.dark:
        return still(plain)
    if pattern is Pattern.COLORLOOP and isinstance(palette, ColourPalette):
        return Clip(palette.colour_wheel(look), start, _COLOUR_LOOP_SECONDS, loops=True)

    dimmest = (ladder := palette.ladder(look.rgb)).frames[0]
    if pattern is Pattern.BREATHE and plain == dimmest:
        pattern = Pattern.BLINK
    period, envelope = _ENVELOPES[pattern]
    at_level = ladder.walk(dimmest, plain, palette.lightness)

    def path(phase: float) -> FrameT:
        level = envelope(phase)
        return palette.dark if level is None else at_level(level)

    return Clip(path, start, period, loops=True)


def identify_clip[FrameT](palette: Palette[FrameT], start: float) -> Clip[FrameT]:
    """Return red, green and blue in turn, or a blink where there is one colour."""
    if not isinstance(palette, ColourPalette):
        return pattern_clip(palette, Look(), Pattern.BLINK, start)
    frames: list[FrameT] = [palette.frame(Look(rgb=rgb)) for rgb in _PRIMARIES]
    return Clip(
        lambda phase: frames[int(phase * len(frames))],
        start,
        IDENTIFY_SECONDS,
        loops=True,
    )
