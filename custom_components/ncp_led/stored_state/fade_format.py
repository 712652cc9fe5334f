"""Convert a running fade to and from JSON, so that it can go on after a restart.

Only the fade's starting points and times are stored. Its target is the light's stored
state, and the values in between are worked out again. A `Course` is the fade of one
property, such as the colour: a starting value, a start time and an end time.
"""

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
    """Return a running fade in the JSON form in which it is stored."""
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
    """Return the stored fade of the light whose unique ID is `owner`.

    Return None if the light has no stored fade, or if its fade is damaged.
    """
    try:
        if owner not in fades:
            return None
        return _read(FADE(fades[owner]), now)
    except (TypeError, vol.Invalid) as error:
        LOGGER.warning("A stored fade is damaged, so it ends at once: %s", error)
        return None


def _read(stored: dict[str, Any], now: Now) -> RunningFade:
    """Build a running fade from JSON that has passed the FADE schema."""
    brightness, colour = (
        stored[key] and _read_course(stored[key]) for key in ("brightness", "colour")
    )
    # The start of the colour's fade is stored as a brightness and an RGB colour, but
    # only the RGB colour is needed.
    rgb_course = None
    if colour and colour.start:
        rgb_course = colour.moved(0, colour.start.rgb)
    transition = Transition(
        load_end(stored["ends"], now.loop),
        _read_course(stored["whole"]),
        brightness,
        rgb_course,
        stored["held_at"],
    )
    return RunningFade(transition, stored["ends"]["at"])


def _dump_course(course: Course[Look | None]) -> dict[str, Any]:
    """Return the fade of one property, such as the brightness, as JSON.

    A "start" of None means that the light was off when the fade began.
    """
    if start := course.start and dump_look(course.start):
        # A fade that interrupts another starts from a computed colour, which rounding
        # can put just above 255. The schema would refuse that on reading.
        start["rgb"] = [min(255, value) for value in start["rgb"]]
    return {"start": start, "began": course.began, "ends": course.ends}


def _read_course(stored: dict[str, Any]) -> Course[Look | None]:
    """Build the fade of one property, such as the brightness, from JSON.

    Raise vol.Invalid if the fade takes no time, or if its starting colour is black.
    """
    start = stored["start"] and load_look(stored["start"])
    too_short = stored["ends"] - stored["began"] < CLOCK_SLACK / 2
    if too_short or (start and not round(max(start.rgb))):
        raise vol.Invalid("a course has to take time, and cannot start from black")
    return Course(start, stored["began"], stored["ends"])
