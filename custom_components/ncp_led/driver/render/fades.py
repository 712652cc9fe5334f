"""Plan a fade from whatever shows to a new look."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
import math
from typing import Never

from .clip import FRAME_SECONDS, Clip
from .ladder import Ladder, Path
from .palette import WHITE, ColourPalette, HardwareRamp, Look, Palette, Rgb

_SEARCH_DEPTH = 14
_LEAST_STEP_TO_DARK = 0.05
# Software hurries by no more than this to make room for a stretch.
_MOST_HASTE = 1.3


@dataclass(frozen=True, slots=True)
class Shade[FrameT]:
    """A frame, and what is known of its colour."""

    frame: FrameT
    ladder: Ladder[FrameT] | None = None
    rgb: Rgb | None = None
    # Between two colours there is no ladder. This is then the foot of the way down.
    dimmest: FrameT | None = None


@dataclass(frozen=True, slots=True)
class Fade[FrameT, RampT = Never]:
    """A fade in software, and the ramp that can stand in for it or for a part."""

    clip: Clip[FrameT]
    ladder: Ladder[FrameT] | None = None
    ramp: HardwareRamp[FrameT, RampT] | None = None
    # Software's parts around the ramp. The second is timed once the ramp is over.
    before: Clip[FrameT] | None = None
    after: Callable[[float], Clip[FrameT]] | None = None
    # In a fade between colours, the same at the bottom of the slider.
    dimmest: Clip[FrameT] | None = None


def plan_fade[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    present: Shade[FrameT],
    look: Look | None,
    now: float,
    seconds: float,
) -> Fade[FrameT, RampT] | None:
    """Return a fade to a look, or to off, unless there is nothing to fade."""
    target = Shade(palette.frame_or_dark(look), rgb=look.rgb if look else None)
    return fade_between(palette, present, target, now, seconds)


def fade_between[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    first: Shade[FrameT],
    last: Shade[FrameT],
    now: float,
    seconds: float,
) -> Fade[FrameT, RampT] | None:
    """Return a fade between two shades, unless they are the same."""
    start, end = first.frame, last.frame
    # Between two colours, the foot of an effect may have to move all the same.
    turning = first.dimmest is not None and start != palette.dark
    if start == end and (not turning or _one_colour(palette, first, last)):
        return None
    if not isinstance(palette, ColourPalette):
        ladder = palette.fade_ladder(WHITE)
    elif end == palette.dark:
        ladder = _ladder_of(palette, first)
    elif start == palette.dark:
        ladder = _ladder_of(palette, last)
    elif _one_colour(palette, first, last):
        ladder = palette.extended_down(_ladder_of(palette, last), start)
    else:
        path = _trimmed(palette.blend(start, end), start, end, to_off=False)
        feet = _feet(palette, first, last)
        return Fade(Clip(path, now, seconds), dimmest=Clip(feet, now, seconds))
    return _brightness_fade(palette, ladder, (start, end), now, seconds)


def _ladder_of[FrameT, RampT](
    palette: ColourPalette[FrameT, RampT], shade: Shade[FrameT]
) -> Ladder[FrameT]:
    if shade.rgb and shade.dimmest is None:
        return palette.fade_ladder(shade.rgb)
    return shade.ladder or palette.ladder_through(shade.frame)


def _one_colour[FrameT, RampT](
    palette: Palette[FrameT, RampT], first: Shade[FrameT], last: Shade[FrameT]
) -> bool:
    if first.rgb and last.rgb:
        one, two = ([v / max(rgb) for v in rgb] for rgb in (first.rgb, last.rgb))
        return math.dist(one, two) < 1e-9
    return first.ladder == palette.ladder(last.rgb or WHITE)


def _feet[FrameT, RampT](
    palette: ColourPalette[FrameT, RampT], first: Shade[FrameT], last: Shade[FrameT]
) -> Path[FrameT]:
    # Put off, since most fades meet neither an effect nor another command.
    @cache
    def plan() -> Path[FrameT]:
        return palette.blend(_dimmest(palette, first), _dimmest(palette, last))

    def path(progress: float) -> FrameT:
        return plan()(progress)

    return path


def _dimmest[FrameT, RampT](
    palette: ColourPalette[FrameT, RampT], shade: Shade[FrameT]
) -> FrameT:
    if shade.dimmest is not None:
        return shade.dimmest
    return palette.frame(Look(1, shade.rgb)) if shade.rgb else shade.frame


def _brightness_fade[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    ladder: Ladder[FrameT],
    ends: tuple[FrameT, FrameT],
    now: float,
    seconds: float,
) -> Fade[FrameT, RampT]:
    start, end = ends
    # Dark counts as about one rung below the lowest, which may be far above no light.
    lowest = min(ladder.lightness[0], max(map(palette.lightness, ends)))
    rung = max(ladder.lightness[:2]) - ladder.lightness[0]
    dark = max(0, lowest - max(rung, _LEAST_STEP_TO_DARK * ladder.lightness[-1]))

    def lightness(frame: FrameT) -> float:
        return dark if frame == palette.dark else palette.lightness(frame)

    walk = ladder.walk(start, end, lightness)
    path = _trimmed(walk, start, end, to_off=end == palette.dark)
    clip = Clip(path, now, seconds)
    if ramp := palette.ramp(start, end, seconds):
        return Fade(clip, ladder, ramp)
    ramp = palette.stretch(ladder, ladder.rungs(start, end, lightness), seconds)
    if ramp is None:
        return Fade(clip, ladder)

    def reaches(frame: FrameT) -> float:
        way = lightness(end) - lightness(start)
        return _first(lambda at: (lightness(path(at)) - lightness(frame)) * way >= 0)

    enters, leaves = reaches(ramp.start), reaches(ramp.estimate(ramp.longest_seconds))
    least_after = max(FRAME_SECONDS, (1 - leaves) * seconds / _MOST_HASTE)
    # The ramp sits in the middle of its part, if software has time on both sides.
    begins = min(
        max((enters + leaves) * seconds / 2 - ramp.seconds / 2, 0),
        seconds - least_after - ramp.longest_seconds,
    )

    def after(time: float) -> Clip[FrameT]:
        left = max(least_after, now + seconds - time)
        return Clip(lambda at: path(leaves + (1 - leaves) * at), time, left)

    before = Clip(lambda at: path(enters * at), now, max(0, begins))
    return Fade(clip, ladder, ramp, before, after)


def _trimmed[FrameT](
    path: Path[FrameT], start: FrameT, end: FrameT, *, to_off: bool
) -> Path[FrameT]:
    """Cut the standstill from both ends, to start at once and end on time."""
    leaves = _first(lambda progress: path(progress) != start)
    arrives = _first(lambda progress: path(progress) == end)
    if arrives <= leaves:
        # A single change comes at once, but a light going off stays until the end.
        return lambda progress: start if to_off and progress < 1 else end
    return lambda progress: (
        path(leaves + (arrives - leaves) * progress) if progress < 1 else end
    )


def _first(reached: Callable[[float], bool]) -> float:
    before, after = 0.0, 1.0
    for _ in range(_SEARCH_DEPTH):
        middle = (before + after) / 2
        if reached(middle):
            after = middle
        else:
            before = middle
    return after
