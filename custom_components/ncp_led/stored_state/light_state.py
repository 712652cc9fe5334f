"""The format of one light's state, in the store and in the restore data."""

from collections.abc import Collection
from dataclasses import dataclass
import math
from typing import Any

import voluptuous as vol

from homeassistant.util import dt as dt_util

from ..const import LOGGER, Layout
from ..driver.render.palette import Look
from ..driver.render.patterns import Pattern
from ..driver.render.wishes import Alert, LightState, Wishes
from .schemas import STATE, VERSION


@dataclass(frozen=True, slots=True)
class StateFormat:
    """Writes and reads one light's wishes. Times are the event loop's."""

    # Some versions of Home Assistant pass a state on to the next light that gets
    # the same entity ID.
    owner: str
    layout: Layout
    effects: Collection[str]

    def dump(self, wishes: Wishes, now: float) -> dict[str, Any]:
        """Return wishes in a form that can be stored as JSON."""
        light = wishes.light
        return {
            "version": VERSION,
            "owner": self.owner,
            "layout": self.layout.value,
            "on": light.on,
            **dump_look(light.look),
            "kelvin": light.kelvin,
            "effect": light.effect.value,
            "alerts": [_dump_alert(alert, now) for alert in wishes.alerts],
        }

    def load(self, stored: object, now: float) -> Wishes:
        """Return the stored wishes, or the defaults if they are not fit for use."""
        if stored is None:
            return Wishes()
        try:
            state = STATE(stored)
        except vol.Invalid as error:
            LOGGER.warning(
                "A light starts off, as its stored state is damaged: %s", error
            )
            return Wishes()
        if (state["owner"], state["layout"]) != (self.owner, self.layout):
            return Wishes()
        effect = state["effect"] if state["effect"] in self.effects else Pattern.SOLID
        kelvin = state["kelvin"] if self.layout is Layout.RGB else None
        look = load_look(state)
        if not any(look.rgb):
            return Wishes()
        return Wishes(
            LightState(state["on"], look, kelvin, Pattern(effect)),
            tuple(_load_alert(alert, now) for alert in state["alerts"]),
        )


def dump_look(look: Look) -> dict[str, Any]:
    """Return a look as it is stored."""
    return {"brightness": look.brightness, "rgb": list(look.rgb)}


def load_look(stored: dict[str, Any]) -> Look:
    """Return a valid look that was stored."""
    return Look(stored["brightness"], tuple(stored["rgb"]))


def dump_end(ends: float, now: float) -> dict[str, float]:
    """Return a time to come on the wall clock, and as the seconds that are left."""
    left = max(0, ends - now)
    return {"at": dt_util.utcnow().timestamp() + left, "in": left}


def load_end(stored: dict[str, float], now: float) -> float:
    """Return a stored time, less what has passed since it was written."""
    # A Raspberry Pi can boot with its clock behind, which must not add time.
    return now + min(stored["in"], stored["at"] - dt_util.utcnow().timestamp())


def _dump_alert(alert: Alert, now: float) -> dict[str, Any]:
    return {
        "id": alert.id,
        "priority": alert.priority,
        **dump_look(alert.look),
        "pattern": alert.pattern.value,
        "ends": dump_end(alert.ends, now) if alert.ends < math.inf else None,
    }


def _load_alert(stored: dict[str, Any], now: float) -> Alert:
    ends = load_end(stored["ends"], now) if stored["ends"] else math.inf
    look, pattern = load_look(stored), Pattern(stored["pattern"])
    return Alert(stored["id"], stored["priority"], look, pattern, ends)
