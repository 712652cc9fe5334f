"""A running fade as JSON: what was asked and when, and no frames."""

from typing import Any

import voluptuous as vol

from ..const import LOGGER
from ..driver.render.clip import CLOCK_SLACK
from ..driver.render.palette import Look
from ..driver.render.transition import Course, Transition
from .light_state import dump_end, dump_look, load_end, load_look
from .records import Now, RunningFade
from .schemas import FADE


def dump_fade(fade: RunningFade, now: Now) -> dict[str, Any]:
    """Return a fade as it is stored."""
    transition = fade.transition
    brightness, colour = transition.brightness, transition.colour
    return {
        "ends": dump_end(transition.ends, now.loop),
        "whole": _dump_course(transition.whole),
        "brightness": brightness and _dump_course(brightness),
        "colour": colour and _dump_course(colour.moved(0, Look(rgb=colour.start))),
        "held_at": transition.held_at,
    }


def read_fade(fades: Any, owner: str, now: Now) -> RunningFade | None:
    """Return the fade of the light with a unique ID, unless it is damaged."""
    try:
        return _read(FADE(fades[owner]), now) if owner in fades else None
    except (TypeError, vol.Invalid) as error:
        LOGGER.warning("A stored fade is damaged, so it ends at once: %s", error)
        return None


def _read(stored: dict[str, Any], now: Now) -> RunningFade:
    brightness, colour = (
        stored[key] and _read_course(stored[key]) for key in ("brightness", "colour")
    )
    transition = Transition(
        load_end(stored["ends"], now.loop),
        _read_course(stored["whole"]),
        brightness,
        colour.moved(0, colour.start.rgb) if colour and colour.start else None,
        stored["held_at"],
    )
    return RunningFade(transition, stored["ends"]["at"])


def _dump_course(course: Course[Look | None]) -> dict[str, Any]:
    if start := course.start and dump_look(course.start):
        # The colour of a fade under way can be a rounding error too high.
        start["rgb"] = [min(255, value) for value in start["rgb"]]
    return {"start": start, "began": course.began, "ends": course.ends}


def _read_course(stored: dict[str, Any]) -> Course[Look | None]:
    start = stored["start"] and load_look(stored["start"])
    too_short = stored["ends"] - stored["began"] < CLOCK_SLACK / 2
    if too_short or (start and not round(max(start.rgb))):
        raise vol.Invalid("a course has to take time, and cannot start from black")
    return Course(start, stored["began"], stored["ends"])
