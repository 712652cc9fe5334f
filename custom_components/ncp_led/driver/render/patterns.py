"""Repeating patterns, such as blink and breathe, for effects, alerts and flashes."""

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

# `_FLAME` holds the candle effect's random brightness samples for one cycle. The
# generator is seeded, so they are always the same.
_dice = random.Random(5623)  # noqa: S311
_FLAME = (1.0, *(1 - 0.5 * _dice.random() ** 2 for _ in range(95)), 1.0)


class Pattern(StrEnum):
    """The ways in which a light's brightness or colour can vary over time."""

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
    """Return the heartbeat effect's brightness, 0 to 1, or None for dark.

    `phase`, 0 to 1, is the position in a cycle. Each cycle has a strong pulse and then
    a weaker one, each a tenth of the cycle long.
    """
    return {0: 1, 2: 0.7}.get(int(phase * 10))


def _candle(phase: float) -> float:
    """Return the candle effect's brightness, 0 to 1, at a point 0 to 1 in its cycle."""
    index, rest = divmod(phase * (len(_FLAME) - 1), 1)
    before, after = _FLAME[int(index)], _FLAME[int(index) + 1]
    return before + (after - before) * rest


# For each brightness pattern: its period in seconds, and a function from the phase (0
# to 1) to a level. Level 1 is the light's own brightness, 0 is as dim as its colour can
# be, and None is off. Each pattern starts at level 1, so that it starts with no jump. A
# pulse has to last two animation frames (40 ms) or more, or playback may skip it.
_ENVELOPES: dict[Pattern, tuple[float, Callable[[float], float | None]]] = {
    Pattern.BREATHE: (4, _breathe),
    Pattern.BLINK: (1, _blink),
    Pattern.HEARTBEAT: (1.2, _heartbeat),
    Pattern.CANDLE: (12, _candle),
}


def effects_of[FrameT, RampT](palette: Palette[FrameT, RampT]) -> list[Pattern]:
    """Return the effects that a light with this palette can show."""
    if not palette.dimmable:
        return [Pattern.BLINK, Pattern.HEARTBEAT]
    if isinstance(palette, ColourPalette):
        return [*_ENVELOPES, Pattern.COLORLOOP]
    return [*_ENVELOPES]


def period_of(pattern: Pattern) -> float:
    """Return a pattern's default period in seconds. Not for `Pattern.SOLID`."""
    if pattern in _ENVELOPES:
        return _ENVELOPES[pattern][0]
    return _COLOUR_LOOP_SECONDS


def hue_of(rgb: Rgb) -> float:
    """Return a colour's hue, from 0 to 1."""
    return colorsys.rgb_to_hsv(*rgb)[0]


def wheel_colour(first: Rgb, phase: float) -> Rgb:
    """Return the saturated colour whose hue is that of `first` plus `phase`.

    Hue runs from 0 to 1 round the colour circle, and wraps.
    """
    return colorsys.hsv_to_rgb((hue_of(first) + phase) % 1, 1, 255)


def in_pattern[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    plain: Shade[FrameT],
    pattern: Pattern,
    phase: float,
) -> FrameT:
    """Return the frame that a brightness pattern shows at a phase from 0 to 1.

    `plain` is the light's output without the pattern.
    """
    level, frame = _ENVELOPES[pattern][1](phase), plain.frame
    if level is None or frame == palette.dark:
        return palette.dark
    if level == 1:
        return frame
    rgb = plain.rgb or WHITE
    dimmest = plain.dimmest
    if dimmest is None:
        dimmest = palette.frame(Look(1, rgb))
    dimmest = min(frame, dimmest, key=palette.lightness)
    if pattern is Pattern.CANDLE:
        low, high = palette.lightness(dimmest), palette.lightness(frame)
        return palette.steady_ladder(frame).nearest(low + (high - low) * level)
    if plain.dimmest is not None and isinstance(palette, ColourPalette):
        way_up: Path[FrameT] = palette.rise(dimmest, frame)
        return way_up(level)
    return palette.fade_ladder(rgb).walk(dimmest, frame, palette.lightness)(level)


def pattern_clip[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    look: Look,
    pattern: Pattern,
    start: float,
    period: float | None = None,
) -> Clip[FrameT]:
    """Return a repeating animation of `look` in `pattern`, from the time `start`.

    The animation is never brighter than `look`. `period`, in seconds, overrides the
    pattern's default period.
    """
    plain = Shade(palette.frame(look), rgb=look.rgb)
    if pattern is Pattern.SOLID or plain.frame == palette.dark:
        return still(plain.frame)
    if pattern is Pattern.COLORLOOP and isinstance(palette, ColourPalette):
        return Clip(palette.colour_wheel(look), start, _COLOUR_LOOP_SECONDS, loops=True)
    if pattern is Pattern.BREATHE and plain.frame == palette.frame(Look(1, look.rgb)):
        # The light is at its dimmest already, so breathing would not show.
        pattern = Pattern.BLINK
    path = partial(in_pattern, palette, plain, pattern)
    return Clip(path, start, period or period_of(pattern), loops=True)


def identify_clip[FrameT, RampT](
    palette: Palette[FrameT, RampT], start: float
) -> Clip[FrameT]:
    """Return the animation for the Identify button, which helps to find the light.

    It shows red, green and blue in turn. A one-colour light blinks instead.
    """
    if not isinstance(palette, ColourPalette):
        return pattern_clip(palette, Look(), Pattern.BLINK, start)
    frames: list[FrameT] = [palette.frame(Look(rgb=rgb)) for rgb in _PRIMARIES]
    return Clip(
        lambda phase: frames[int(phase * len(frames))],
        start,
        IDENTIFY_SECONDS,
        loops=True,
    )
