"""A model of one light, which learns only from its commands and its entity's state."""

from dataclasses import dataclass, field
import math
from typing import NamedTuple

from .bench.clock import now
from .colours import WHITE

LIGHT_SAVED_SECONDS = 30
COLOUR_FIELDS = ("color_temp_kelvin", "rgb_color")


def colour_in(fields):
    """Return the colour in a command or a state as (field, value), or None."""
    return next(((key, fields[key]) for key in COLOUR_FIELDS if fields.get(key)), None)


class Setting(NamedTuple):
    """A state that a light may be in. None stands for a value that is not known."""

    on: bool = False
    brightness: int | None = 255
    colour: tuple | None = ("rgb_color", WHITE)
    effect: str | None = "off"
    # A stopped fade can rest between the looks that a command can ask for.
    exact: bool = True


@dataclass
class Expected:
    """What one light has been told, by the actions that did not fail.

    A power cut, a stopped fade or an automation can leave the light in one of several
    states, and an entity that is off or unavailable does not tell which. So the model
    follows them all, until the entity rules some out.
    """

    effects: list
    modes: list
    possible: set = field(default_factory=lambda: {Setting()})
    # Maps each alert's id to (priority, look, has a pattern, end time), oldest first.
    # A look is the fields of a turn_on that shows the same.
    alerts: dict = field(default_factory=dict)
    # Earlier states as (time replaced, states). A power cut may bring one of them back.
    recent: list = field(default_factory=list)
    fades_until: float = 0

    def apply(self, action, data, when):
        self.recent = [*self._unsaved(now()), (now(), self.possible)]
        if seconds := data.get("transition"):
            # The chip's own fades run on an inexact clock.
            self.fades_until = max(self.fades_until, now() + seconds * 1.5)
        if action == "ncp_led.alert":
            self.alerts.pop(data["id"], None)
            look = {key: data[key] for key in ("brightness", "rgb_color")}
            ends = when + data.get("duration", math.inf)
            self.alerts[data["id"]] = data["priority"], look, "pattern" in data, ends
        elif action == "ncp_led.clear_alert":
            self.alerts = {
                key: alert
                for key, alert in self.alerts.items()
                if key != data.get("id", key)
            }
        elif action == "ncp_led.stop_fade":
            if when < self.fades_until:
                self._lose_track({old.effect for old in self.possible}, exact=False)
        elif action == "light.turn_off":
            self.possible = {
                old._replace(on=False, effect="off") for old in self.possible
            }
        elif "flash" not in data:
            self.possible = {self._turned_on(old, data) for old in self.possible}

    def _turned_on(self, old, data):
        # Home Assistant drops what a light cannot show.
        colour = colour_in(data) if "rgb" in self.modes else None
        effect = "off" if colour and old.effect == "colorloop" else old.effect
        return Setting(
            on=True,
            brightness=data.get("brightness", old.brightness),
            colour=colour or old.colour,
            effect=data["effect"] if data.get("effect") in self.effects else effect,
            exact=old.exact or bool(colour) or "rgb" not in self.modes,
        )

    def _lose_track(self, effects, *, exact):
        self.possible = {Setting(False, None, None, "off", exact)}
        self.possible |= {Setting(True, None, None, each, exact) for each in effects}

    def allow_any_commands(self):
        """Allow for commands that the model has not seen, other than stop_fade."""
        self._lose_track({None}, exact=all(old.exact for old in self.possible))
        self.recent, self.fades_until = [], now() + 8

    def allow_a_power_cut(self, cut_at):
        """Allow any state that was still too new to have been replaced on disk."""
        earlier = (states for _, states in self._unsaved(cut_at))
        self.possible, self.recent = self.possible.union(*earlier), []

    def _unsaved(self, when):
        since = when - LIGHT_SAVED_SECONDS
        return [change for change in self.recent if change[0] > since]

    def compare(self, state):
        """Fail unless an entity's state is a possible one, and rule out the others."""
        assert state.state in ("on", "off")
        shown = {
            "on": state.state == "on",
            "brightness": state.attributes.get("brightness"),
            "colour": colour_in(state.attributes),
            "effect": state.attributes.get("effect"),
        }
        shown = {key: value for key, value in shown.items() if value is not None}
        left = {
            old._replace(**shown)
            for old in self.possible
            if all(getattr(old, key) in (None, shown[key]) for key in shown)
        }
        assert left, (shown, self.possible)
        self.possible = left

    def open_alerts(self):
        """Return the ids of the open alerts, by priority and then newest first."""
        ids = [key for key in reversed(self.alerts) if self.alerts[key][3] > now()]
        return sorted(ids, key=lambda key: -self.alerts[key][0])

    def showing(self):
        """Return the look to be shown or None, whether it moves, and if it is exact.

        Call `compare` first, so that all possible states look the same.
        """
        for key in self.open_alerts():
            return *self.alerts[key][1:3], True
        light = next(iter(self.possible))
        if not light.on:
            return None, False, True
        look = {} if "onoff" in self.modes else {"brightness": light.brightness}
        if "rgb" in self.modes:
            look |= [light.colour]
        return look, light.effect != "off", all(old.exact for old in self.possible)
