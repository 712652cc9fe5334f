"""Convert one light's state to and from JSON, for the store and the restore data."""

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
    """Converts one light's state and open alerts to and from JSON.

    The `now` arguments are times on the event loop's clock.
    """

    # The light's unique ID. Some versions of Home Assistant hand restore data to the
    # next light that gets the same entity ID, so the data names its owner.
    owner: str
    layout: Layout
    effects: Collection[str]

    def dump(self, wishes: Wishes, now: float) -> dict[str, Any]:
        """Return a light's state and open alerts, ready to be saved as JSON."""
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
        """Return the light's state and open alerts from their stored form.

        Return the defaults if the data is missing or damaged, or was saved for another
        light or another arrangement of the LEDs, such as RGB or separate.
        """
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
    """Return a brightness and a colour in the JSON form in which they are stored."""
    return {"brightness": look.brightness, "rgb": list(look.rgb)}


def load_look(stored: dict[str, Any]) -> Look:
    """Return the brightness and colour from stored data that has been validated."""
    return Look(stored["brightness"], tuple(stored["rgb"]))


def dump_end(ends: float, now: float) -> dict[str, float]:
    """Return an end time on the event loop's clock in a form that survives a restart.

    "at" is the end as a Unix timestamp, and "in" is the seconds that are left.
    """
    left = max(0, ends - now)
    return {"at": dt_util.utcnow().timestamp() + left, "in": left}


def load_end(stored: dict[str, float], now: float) -> float:
    """Return an end time that `dump_end` stored, on the event loop's present clock."""
    # A Raspberry Pi can boot with its wall clock behind, which would move the end
    # further off. So never allow more than the seconds that were left when saved.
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
