"""Plan a fade from whatever shows to a new look."""

from collections.abc import Callable
from dataclasses import dataclass

from ..chips.ncp5623 import Ramp
from .clip import Clip
from .ladder import Ladder, Path
from .palette import WHITE, ColourPalette, Look, Palette

_SEARCH_DEPTH = 14


@dataclass(frozen=True, slots=True)
class Shade[FrameT]:
    """A frame, and the ladder of its colour unless it lies between colours."""

    frame: FrameT
    ladder: Ladder[FrameT] | None = None


@dataclass(frozen=True, slots=True)
class Fade[FrameT]:
    """A fade in software, and the ramp that can stand in for it, if any."""

    clip: Clip[FrameT]
    ladder: Ladder[FrameT] | None = None
    ramp: Ramp | None = None


def plan_fade[FrameT](
    palette: Palette[FrameT],
    present: Shade[FrameT],
    look: Look | None,
    now: float,
    seconds: float,
) -> Fade[FrameT] | None:
    """Return a fade to a look, or to off, unless there is nothing to fade."""
    start = present.frame
    end = palette.frame(look) if look else palette.dark
    if start == end:
        return None

    def clip(path: Path[FrameT]) -> Clip[FrameT]:
        return Clip(_trimmed(path, start, end, to_off=not look), now, seconds)

    if not isinstance(palette, ColourPalette):
        ladder = palette.ladder(WHITE)
    elif not look:
        ladder = present.ladder or palette.ladder_through(start)
    else:
        ladder = palette.ladder(look.rgb)
        if start != palette.dark and ladder != present.ladder:
            return Fade(clip(palette.blend(start, end)))
    walk = ladder.walk(start, end, palette.lightness)
    return Fade(clip(walk), ladder, palette.ramp(start, end, seconds))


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
