"""Convert a config entry's record to JSON, and read it back with checks."""

import math
from typing import Any

import voluptuous as vol

from ..const import (
    ALERT_PATTERNS,
    BRIGHTNESS_RANGE,
    LOGGER,
    MAX_ALERT_SECONDS,
    MAX_KELVIN,
    MIN_KELVIN,
    PERIOD_RANGE,
    PRIORITY_RANGE,
    Layout,
)
from ..driver.chips.ncp5623 import FULL_PWM, TOP_STEP, Registers
from ..driver.render.clip import CLOCK_SLACK
from ..driver.render.palette import Look, Rgb
from ..driver.render.patterns import Pattern
from ..driver.render.transition import AttributeFade, Transition
from ..driver.render.wanted import FULL_PERCENT, LightState
from .records import AlertRecord, Call, Deadline, EntryRecord, LightRecord, Now

type Json = dict[str, Any]


def _between(kind: object, low: float, high: float) -> vol.All:
    """Return a validator for a value of a type, from `low` to `high` inclusive."""
    return vol.All(kind, vol.Range(min=low, max=high))


def _three(value: object) -> vol.All:
    """Return a validator that makes a tuple of a list of three values."""
    return vol.All([value], vol.Length(min=3, max=3), vol.Coerce(tuple))


def _not_black(rgb: Rgb) -> Rgb:
    if not round(max(rgb)):
        raise vol.Invalid("a light's colour cannot be black")
    return rgb


def _fields(**fields: object) -> vol.Schema:
    """Return a schema for an object that has exactly these fields."""
    return vol.Schema(fields, required=True)


_NUMBER = vol.Any(int, float)
_BRIGHTNESS = _between(int, *BRIGHTNESS_RANGE)
_RGB = _three(_between(_NUMBER, 0, 255))
_COLOUR = vol.All(_RGB, _not_black)
_SECONDS = _between(_NUMBER, 0, MAX_ALERT_SECONDS)
# An end: "at" on the wall clock, and "in" as the seconds left when it was saved.
_END = _fields(at=_NUMBER, **{"in": _SECONDS})
# A fade's other times are in seconds from its end, so none is positive.
_BEFORE_THE_END = _between(_NUMBER, -MAX_ALERT_SECONDS, 0)
_ATTRIBUTE_FADE = _fields(
    start=vol.Maybe(_fields(brightness=_BRIGHTNESS, rgb=_COLOUR)),
    began=_BEFORE_THE_END,
    ends=_BEFORE_THE_END,
)
_FADE = _fields(
    ends=_END,
    whole=_ATTRIBUTE_FADE,
    brightness=vol.Maybe(_ATTRIBUTE_FADE),
    colour=vol.Maybe(_ATTRIBUTE_FADE),
)
_LIGHT = _fields(
    on=bool,
    brightness=_BRIGHTNESS,
    rgb=_COLOUR,
    kelvin=vol.Maybe(_between(int, MIN_KELVIN, MAX_KELVIN)),
    effect=vol.Coerce(Pattern),
    fade=object,
    alert_brightness=_between(int, 0, FULL_PERCENT),
)
_CALL_FIELDS = vol.Schema(
    {
        "rgb_color": _RGB,
        "brightness": _BRIGHTNESS,
        "pattern": vol.In(ALERT_PATTERNS),
        "period": vol.Maybe(_between(_NUMBER, *PERIOD_RANGE)),
        "priority": _between(int, *PRIORITY_RANGE),
        "duration": _SECONDS,
    }
)
# The fields of an alert's record that are saved as they are.
_AS_THEY_ARE = {
    "rank": int,
    "match": vol.Maybe(str),
    "entity_id": vol.Maybe(str),
    "registry_id": vol.Maybe(str),
    "last_event": vol.Maybe(_NUMBER),
    "lost": bool,
}
_ALERT = vol.Schema(
    {
        **_AS_THEY_ARE,
        "held": vol.Maybe(_fields(ends=vol.Maybe(_END), dismissed=bool)),
        "call": vol.Maybe(_fields(ends=vol.Maybe(_END), fields=_CALL_FIELDS)),
    }
)
_ENTRY = _fields(
    layout=vol.Coerce(Layout),
    lights=[_LIGHT],
    alerts=vol.Schema({str: _ALERT}),
    registers=vol.Maybe(
        _fields(step=_between(int, 0, TOP_STEP), pwm=_three(_between(int, 0, FULL_PWM)))
    ),
    touched=[str],
)


def dump_entry(record: EntryRecord, now: Now) -> Json:
    """Return a config entry's record as JSON."""
    registers = record.registers
    return {
        "layout": record.layout.value,
        "lights": [_dump_light(light.at(now.loop), now) for light in record.lights],
        "alerts": {
            key: _dump_alert(alert, now) for key, alert in record.alerts.items()
        },
        "registers": registers and {"step": registers.step, "pwm": [*registers.pwm]},
        "touched": sorted(record.touched),
    }


def read_entry(stored: object, now: Now) -> EntryRecord:
    """Return a config entry's record from its JSON, or raise vol.Invalid."""
    entry = _ENTRY(stored)
    if len(entry["lights"]) != entry["layout"].light_count:
        raise vol.Invalid("the lights do not fit the layout")
    return EntryRecord(
        entry["layout"],
        tuple(_read_light(light, now).at(now.loop) for light in entry["lights"]),
        {key: _read_alert(alert, now) for key, alert in entry["alerts"].items()},
        entry["registers"] and Registers(**entry["registers"]),
        frozenset(entry["touched"]),
    )


def _dump_end(deadline: Deadline, now: Now) -> Json | None:
    if deadline.latest == math.inf:
        return None
    # If only the wall clock says that the end has come, that clock may be ahead. So
    # save the time left by the event loop's clock, in case the wall clock is set back.
    ends = deadline.latest if deadline.is_over(now) else deadline.time(now)
    left = max(0, ends - now.loop)
    # The wall clock may be wrong just after a boot, so an end from disk stays as it is.
    wall = deadline.wall if deadline.wall < math.inf else now.wall + left
    return {"at": wall, "in": left}


def _read_end(stored: Json | None, now: Now) -> Deadline:
    return Deadline(now.loop + stored["in"], stored["at"]) if stored else Deadline()


def _dump_alert(alert: AlertRecord, now: Now) -> Json:
    stored = {name: getattr(alert, name) for name in _AS_THEY_ARE}
    if held := alert.held:
        dismissed = alert.dismissed_at is not None
        stored["held"] = {"ends": _dump_end(held, now), "dismissed": dismissed}
    if call := alert.call:
        stored["call"] = {"ends": _dump_end(call.deadline, now), "fields": call.fields}
    return stored


def _read_alert(stored: Json, now: Now) -> AlertRecord:
    held, call = stored.pop("held", None), stored.pop("call", None)
    return AlertRecord(
        **stored,
        held=held and _read_end(held["ends"], now),
        call=call and Call(call["fields"], _read_end(call["ends"], now)),
        dismissed_at=-math.inf if held and held["dismissed"] else None,
    )


def _dump_light(light: LightRecord, now: Now) -> Json:
    state = light.state
    return {
        "on": state.on,
        **_dump_look(state.look),
        "kelvin": state.kelvin,
        "effect": state.effect.value,
        "fade": light.fade and _dump_fade(light.fade, now),
        "alert_brightness": light.alert_brightness,
    }


def _read_light(stored: Json, now: Now) -> LightRecord:
    look = Look(stored["brightness"], stored["rgb"])
    state = LightState(stored["on"], look, stored["kelvin"], stored["effect"])
    fade = None
    try:
        if stored["fade"] is not None:
            fade = _read_fade(_FADE(stored["fade"]), now)
    except vol.Invalid as error:
        LOGGER.warning("A stored fade is damaged, so it ends at once: %s", error)
    return LightRecord(state, fade, stored["alert_brightness"])


def _dump_look(look: Look) -> Json:
    # A fade that interrupts another starts from a computed colour, which rounding can
    # put just above 255.
    return {"brightness": look.brightness, "rgb": [min(255, part) for part in look.rgb]}


def _dump_fade(fade: Transition, now: Now) -> Json:
    """Return where and when a fade starts and ends. Its target is the light's state."""

    def dump(attribute_fade: AttributeFade[Look | None]) -> Json:
        start = attribute_fade.start and _dump_look(attribute_fade.start)
        return {
            "start": start,
            "began": attribute_fade.began,
            "ends": attribute_fade.ends,
        }

    colour = fade.colour
    return {
        "ends": _dump_end(Deadline(fade.ends), now),
        "whole": dump(fade.whole),
        "brightness": fade.brightness and dump(fade.brightness),
        "colour": colour and dump(colour.moved(0, Look(rgb=colour.start))),
    }


def _read_fade(stored: Json, now: Now) -> Transition:
    """Return a stored fade, with an end that no correction of the clock will move."""

    def read(attribute_fade: Json) -> AttributeFade[Look | None]:
        if attribute_fade["ends"] - attribute_fade["began"] < CLOCK_SLACK / 2:
            raise vol.Invalid("a fade has to take time")
        start = attribute_fade["start"] and Look(**attribute_fade["start"])
        return AttributeFade(start, attribute_fade["began"], attribute_fade["ends"])

    colour = stored["colour"] and read(stored["colour"])
    return Transition(
        _read_end(stored["ends"], now).time(now),
        read(stored["whole"]),
        stored["brightness"] and read(stored["brightness"]),
        colour.moved(0, colour.start.rgb) if colour and colour.start else None,
    )
