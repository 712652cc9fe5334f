"""Effects and signals: a look that varies over a repeating period."""

from collections.abc import Callable
import colorsys
from enum import StrEnum
from functools import partial
import math
import random

from .clip import Clip, still
from .fades import Shade
from .ladder import Path
from .palette import WHITE, ColourPalette, Look, Palette, Rgb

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


def effects_of[FrameT, RampT](palette: Palette[FrameT, RampT]) -> list[Pattern]:
    """Return the effects that a wiring can show."""
    if not palette.dimmable:
        return [Pattern.BLINK, Pattern.HEARTBEAT]
    colour = [Pattern.COLORLOOP] if isinstance(palette, ColourPalette) else []
    return [*_ENVELOPES, *colour]


def period_of(pattern: Pattern) -> float:
    """Return the seconds after which a moving pattern repeats."""
    return _ENVELOPES[pattern][0] if pattern in _ENVELOPES else _COLOUR_LOOP_SECONDS


def hue_of(rgb: Rgb) -> float:
    """Return a colour's place on the wheel, from 0 to 1."""
    return colorsys.rgb_to_hsv(*rgb)[0]


def wheel_colour(first: Rgb, phase: float) -> Rgb:
    """Return the pure hue that is a part of the way round from a colour."""
    return colorsys.hsv_to_rgb((hue_of(first) + phase) % 1, 1, 255)


def in_pattern[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    plain: Shade[FrameT],
    pattern: Pattern,
    phase: float,
) -> FrameT:
    """Return what a pattern of brightness makes of a shade at a phase."""
    level, frame = _ENVELOPES[pattern][1](phase), plain.frame
    if level is None or frame == palette.dark:
        return palette.dark
    if level == 1:
        return frame
    rgb = plain.rgb or WHITE
    foot = palette.frame(Look(1, rgb)) if plain.dimmest is None else plain.dimmest
    foot = min(frame, foot, key=palette.lightness)
    if pattern is Pattern.CANDLE:
        low, high = palette.lightness(foot), palette.lightness(frame)
        return palette.steady_ladder(frame).nearest(low + (high - low) * level)
    if plain.dimmest is not None and isinstance(palette, ColourPalette):
        way_up: Path[FrameT] = palette.rise(foot, frame)
        return way_up(level)
    return palette.fade_ladder(rgb).walk(foot, frame, palette.lightness)(level)


def pattern_clip[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    look: Look,
    pattern: Pattern,
    start: float,
    period: float | None = None,
) -> Clip[FrameT]:
    """Return a look in a pattern, never brighter than the look itself."""
    plain = Shade(palette.frame(look), rgb=look.rgb)
    if pattern is Pattern.SOLID or plain.frame == palette.dark:
        return still(plain.frame)
    if pattern is Pattern.COLORLOOP and isinstance(palette, ColourPalette):
        return Clip(palette.colour_wheel(look), start, _COLOUR_LOOP_SECONDS, loops=True)
    if pattern is Pattern.BREATHE and plain.frame == palette.frame(Look(1, look.rgb)):
        pattern = Pattern.BLINK
    path = partial(in_pattern, palette, plain, pattern)
    return Clip(path, start, period or period_of(pattern), loops=True)


def identify_clip[FrameT, RampT](
    palette: Palette[FrameT, RampT], start: float
) -> Clip[FrameT]:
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
