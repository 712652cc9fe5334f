"""Plan one fade, from the present output to a new brightness and colour."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
import math
from typing import Never

from .clip import FRAME_SECONDS, Clip
from .ladder import Ladder, Path
from .palette import WHITE, ColourPalette, HardwareRamp, Look, Palette, Rgb

# How many times a bisection halves its range.
_SEARCH_DEPTH = 14
# When a fade's time is divided among its steps, the step between off and the dimmest
# lit level counts as at least this fraction of the full perceived brightness.
_LEAST_STEP_TO_DARK = 0.05
# When the chip plays the middle of a fade and runs late, software may play the rest
# up to this many times faster, to end on time.
_MOST_HASTE = 1.3


@dataclass(frozen=True, slots=True)
class Shade[FrameT]:
    """A light's output at one moment: its hardware values, and its colour if known.

    The hardware values (`frame`) are rounded, so they alone do not tell which colour
    was asked for.
    """

    frame: FrameT
    # If this output was taken from a running brightness fade: the hardware values that
    # the fade steps through.
    ladder: Ladder[FrameT] | None = None
    rgb: Rgb | None = None
    # Only set during a colour fade: the hardware values that the fade would show now if
    # it ran at brightness 1. An effect such as breathe dims down to these values.
    dimmest: FrameT | None = None


@dataclass(frozen=True, slots=True)
class Fade[FrameT, RampT = Never]:
    """One planned fade, to be played by software or by the chip's built-in dimming.

    `clip` is the whole fade as a software animation. `ramp`, if set, is a run of the
    built-in dimming. It replaces either all of `clip`, or the part between the software
    animations `before` and `after`.
    """

    clip: Clip[FrameT]
    ladder: Ladder[FrameT] | None = None
    ramp: HardwareRamp[FrameT, RampT] | None = None
    # The animations that software plays before and after the chip's built-in dimming
    # plays the middle of the fade. `after` takes the time at which the chip finished,
    # and makes an animation for the time that is left.
    before: Clip[FrameT] | None = None
    after: Callable[[float], Clip[FrameT]] | None = None
    # Only set for a colour fade: the same fade at brightness 1. An effect such as
    # breathe dims down to it.
    dimmest: Clip[FrameT] | None = None


def fade_between[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    first: Shade[FrameT],
    last: Shade[FrameT],
    now: float,
    seconds: float,
) -> Fade[FrameT, RampT] | None:
    """Return a fade from one output to another, or None if nothing would change."""
    start, end = first.frame, last.frame
    # Equal start and end values still need a fade if a colour fade is interrupted half
    # way. An effect such as breathe dims down to a level that depends on the colour,
    # and that level has to move gradually to the new colour's.
    between_colours = first.dimmest is not None and start != palette.dark
    if start == end and (not between_colours or _one_colour(first, last)):
        return None
    if not isinstance(palette, ColourPalette):
        ladder = palette.fade_ladder(WHITE)
    elif end == palette.dark:
        ladder = _ladder_of(palette, first)
    elif start == palette.dark:
        ladder = _ladder_of(palette, last)
    elif _one_colour(first, last):
        ladder = palette.extended_down(_ladder_of(palette, last), start)
    else:
        path = _trimmed(palette.blend(start, end), start, end, to_off=False)
        floor = _floor_path(palette, first, last)
        return Fade(Clip(path, now, seconds), dimmest=Clip(floor, now, seconds))
    return _brightness_fade(palette, ladder, (start, end), now, seconds)


def _ladder_of[FrameT, RampT](
    palette: ColourPalette[FrameT, RampT], shade: Shade[FrameT]
) -> Ladder[FrameT]:
    """Return the hardware values to step through to dim or brighten `shade`."""
    if shade.rgb and shade.dimmest is None:
        return palette.fade_ladder(shade.rgb)
    return shade.ladder or palette.ladder_through(shade.frame)


def _one_colour[FrameT](first: Shade[FrameT], last: Shade[FrameT]) -> bool:
    """Return whether two lit outputs have one colour, whatever their brightness."""
    one, two = (
        [value / max(rgb) for value in rgb]
        for rgb in (first.rgb or WHITE, last.rgb or WHITE)
    )
    return math.dist(one, two) < 1e-9


def _floor_path[FrameT, RampT](
    palette: ColourPalette[FrameT, RampT], first: Shade[FrameT], last: Shade[FrameT]
) -> Path[FrameT]:
    """Return the colour fade between two outputs as it would be at brightness 1."""

    # Compute this fade only on first use. It is needed only if an effect is running, or
    # if a command arrives in the middle of the fade.
    @cache
    def plan() -> Path[FrameT]:
        return palette.blend(_dimmest(palette, first), _dimmest(palette, last))

    def path(progress: float) -> FrameT:
        return plan()(progress)

    return path


def _dimmest[FrameT, RampT](
    palette: ColourPalette[FrameT, RampT], shade: Shade[FrameT]
) -> FrameT:
    """Return the hardware values that show the colour of `shade` at brightness 1."""
    if shade.dimmest is not None:
        return shade.dimmest
    if shade.rgb:
        return palette.frame(Look(1, shade.rgb))
    return shade.frame


def _brightness_fade[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    ladder: Ladder[FrameT],
    ends: tuple[FrameT, FrameT],
    now: float,
    seconds: float,
) -> Fade[FrameT, RampT]:
    """Return a fade of brightness alone, from `ends[0]` to `ends[1]`.

    `ladder` lists the hardware values to step through. `palette` decides whether the
    chip's built-in dimming plays all of the fade, its middle, or none of it.
    """
    start, end = ends
    # When dividing up the fade's time, count off as about one step below the dimmest
    # lit level, not as zero. That level can be fairly bright, and the fade would
    # otherwise linger on it.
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
        """Return the progress, 0 to 1, at which the fade gets to `frame`."""
        rise = lightness(end) - lightness(start)
        return _first(lambda at: (lightness(path(at)) - lightness(frame)) * rise >= 0)

    enters, leaves = reaches(ramp.start), reaches(ramp.estimate(ramp.longest_seconds))
    least_after = max(FRAME_SECONDS, (1 - leaves) * seconds / _MOST_HASTE)
    # Centre the chip's built-in dimming on the period in which software would have
    # played the same brightness range. Start it earlier if too little time would be
    # left for software to play the end of the fade.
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
    """Return the fade `path` with the idle time at both of its ends cut off.

    That is the time in which it stays on the value `start` or `end`. The fade's first
    change then comes at once, and its last exactly at the end.
    """
    leaves = _first(lambda progress: path(progress) != start)
    arrives = _first(lambda progress: path(progress) == end)
    if arrives <= leaves:
        # The fade has only one change. Make it at once, unless it turns the light
        # off: then stay lit until the end.
        return lambda progress: start if to_off and progress < 1 else end

    def trimmed(progress: float) -> FrameT:
        if progress >= 1:
            return end
        return path(leaves + (arrives - leaves) * progress)

    return trimmed


def _first(reached: Callable[[float], bool]) -> float:
    """Return the least progress, 0 to 1, at which `reached` is true, by bisection."""
    before, after = 0.0, 1.0
    for _ in range(_SEARCH_DEPTH):
        middle = (before + after) / 2
        if reached(middle):
            after = middle
        else:
            before = middle
    return after
