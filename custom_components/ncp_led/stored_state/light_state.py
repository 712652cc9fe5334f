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
            **_dump_look(light.look),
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
        look = _load_look(state)
        if not any(look.rgb):
            return Wishes()
        return Wishes(
            LightState(state["on"], look, kelvin, Pattern(effect)),
            tuple(_load_alert(alert, now) for alert in state["alerts"]),
        )


def _dump_look(look: Look) -> dict[str, Any]:
    return {"brightness": look.brightness, "rgb": list(look.rgb)}


def _load_look(stored: dict[str, Any]) -> Look:
    return Look(stored["brightness"], tuple(stored["rgb"]))


def _dump_alert(alert: Alert, now: float) -> dict[str, Any]:
    left = max(0, alert.ends - now)
    ends = {"at": dt_util.utcnow().timestamp() + left, "in": left}
    return {
        "id": alert.id,
        "priority": alert.priority,
        **_dump_look(alert.look),
        "pattern": alert.pattern.value,
        "ends": ends if left < math.inf else None,
    }


def _load_alert(stored: dict[str, Any], now: float) -> Alert:
    left = math.inf
    if ends := stored["ends"]:
        # A Raspberry Pi can boot with its clock behind, which must not add time.
        left = min(ends["in"], ends["at"] - dt_util.utcnow().timestamp())
    look, pattern = _load_look(stored), Pattern(stored["pattern"])
    return Alert(stored["id"], stored["priority"], look, pattern, now + left)
