"""Decide what one light shows at any time: its state, an alert, a flash or Identify."""

from dataclasses import dataclass, replace
import math
from operator import attrgetter
from typing import Any, NamedTuple, Never, cast

from .clip import CLOCK_SLACK, Clip
from .fades import Shade
from .palette import ColourPalette, Look, Palette, whole
from .patterns import IDENTIFY_SECONDS, Pattern, effects_of, identify_clip, pattern_clip
from .running_fades import Attribute, RunningFades
from .track import AsWhite, Progress, Track
from .transition import LASTING_SECONDS
from .wanted import Alert, AlertRules, LightState, Wanted

_SHORTEST_TURN_SECONDS = 0.1
# Two alerts that agree in these fields blink in the same rhythm.
_beat_of = attrgetter("pattern", "period")

# A `Player` for any kind of hardware. Entities use this type, as they never handle the
# hardware-specific values that a `Player` produces.
type AnyPlayer = Player[Any, Any]


@dataclass(frozen=True, slots=True)
class _Signal[FrameT]:
    """A brief animation (a flash, or the Identify button's), and when it ends."""

    clip: Clip[FrameT]
    ends: float


class _Command(NamedTuple):
    """A light command that is queued, and whose fade has not been computed yet."""

    light: LightState
    named: Attribute
    seconds: float


def _brightness_of(light: LightState) -> int:
    """Return a light's brightness, or 0 if it is off."""
    return light.look.brightness if light.on else 0


class _AlertLayer[FrameT, RampT]:
    """Shows a light's highest-priority alert. Alerts that tie may take turns."""

    def __init__(self, palette: Palette[FrameT, RampT]) -> None:
        """Start with no alert."""
        self.turn_ends = math.inf
        self._palette = palette
        # The ids of the alerts that take turns. The first is the one that shows.
        self._queue: list[str] = []
        # The alert that shows, the time at which its pattern began, and its animation.
        self._showing: tuple[Alert, float, Clip[FrameT]] | None = None

    def clip(
        self, alerts: tuple[Alert, ...], turn_seconds: float, now: float
    ) -> Clip[FrameT] | None:
        """Return the animation of the alert that shows at `now`, or None if none does.

        `alerts` has the highest priority first. With `turn_seconds` 0, nothing takes
        turns and the first alert shows.
        """
        top = {
            alert.id: alert for alert in alerts if alert.priority == alerts[0].priority
        }
        ids = list(top)
        if not turn_seconds:
            ids = ids[:1]
        self._take_turns(ids, turn_seconds, now)
        if not self._queue:
            self._showing = None
            return None
        alert, began = top[self._queue[0]], now
        if self._showing:
            old, old_began, clip = self._showing
            # An alert that is raised again or dimmed keeps its rhythm.
            if _beat_of(old) == _beat_of(alert):
                if old.look == alert.look:
                    self._showing = alert, old_began, clip
                    return clip
                if old.id == alert.id:
                    began = old_began
        clip = pattern_clip(
            self._palette, alert.look, alert.pattern, began, alert.period
        )
        self._showing = alert, began, clip
        return clip

    def _take_turns(self, ids: list[str], seconds: float, now: float) -> None:
        """Update the queue of alerts that take turns. Rotate it when a turn ends."""
        # A new alert goes to the front of the queue. An alert that was already open
        # keeps its place, even if it has been raised again.
        before = self._queue
        queue = [alert_id for alert_id in ids if alert_id not in before]
        queue += [alert_id for alert_id in before if alert_id in ids]
        if queue[:1] == before[:1] and now + CLOCK_SLACK >= self.turn_ends:
            queue = queue[1:] + queue[:1]
        if len(queue) < 2:
            self.turn_ends = math.inf
        elif queue[:1] != before[:1]:
            self.turn_ends = now + max(_SHORTEST_TURN_SECONDS, seconds)
        self._queue = queue


class Player[FrameT, RampT = Never]:
    """Decides what one light shows at any time.

    The first of these that is active shows: the Identify button's animation, an
    urgent alert, a flash, any other alert, and the light's own state with its fades and
    effect.

    A command is only queued, and its fade is computed on the next call of `output()`.
    So a command that a newer one replaces costs almost nothing. Use a `Player` from one
    thread only.
    """

    def __init__(self, palette: Palette[FrameT, RampT]) -> None:
        """Start with the light off."""
        self.palette = palette
        self.wanted = Wanted()
        self.alert_rules = AlertRules()
        # Lets a fade between two colour temperatures be read as one.
        self.as_white: AsWhite = lambda _: None
        self._track = Track(palette, self.wanted.light, RunningFades(0, 0))
        self._commands: list[_Command] = []
        self._flash: _Signal[FrameT] | None = None
        self._identify: _Signal[FrameT] | None = None
        self._alerts = _AlertLayer(palette)
        # The animation (alert, flash or Identify) that shows in place of the light's
        # state, as of the last `output()` call. None if the state itself shows.
        self._cover: Clip[FrameT] | None = None
        # When to dim the alerts afresh, because a slow fade goes on below them.
        self._dim_again_at = math.inf
        self._output_at = 0.0

    @property
    def dimmable(self) -> bool:
        """Whether the light has brightness levels, and not just on and off."""
        return self.palette.dimmable

    @property
    def in_colour(self) -> bool:
        """Whether the light can change its colour."""
        return isinstance(self.palette, ColourPalette)

    @property
    def effects(self) -> list[Pattern]:
        """The effects that the light can show."""
        return effects_of(self.palette)

    @property
    def before_fade(self) -> LightState:
        """What the light showed when its stored fade began, or else its state."""
        light, fade = self.wanted.light, self.wanted.transition
        look = fade and fade.brightness and fade.brightness.start
        # The stored start was read back from an output, so the state is more exact.
        if not look or self.palette.frame(look) == self.palette.frame(light.look):
            return light
        white = light.kelvin and self.as_white(look.rgb)
        kelvin, rgb = white or (None, whole(look.rgb))
        return replace(light, look=Look(look.brightness, rgb), kelvin=kelvin)

    @property
    def resting_frame(self) -> FrameT:
        """The steady hardware values, with no blink or effect.

        Fades count as finished. But if a fade was stopped or paused and no alert hides
        it, these are the values at which it stopped.
        """
        return self._steady_frame(_brightness_of(self.wanted.light))

    @property
    def alerts_to_show(self) -> tuple[Alert, ...]:
        """The open alerts that may show once any fade is over."""
        return self.alert_rules.shown(self.wanted, _brightness_of(self.wanted.light))

    def fading(self, now: float) -> bool:
        """Return whether a fade is under way, counting the queued commands."""
        self._take_commands(now)
        return self._track.fading(now)

    def progress(self, now: float) -> Progress | None:
        """Return how far the slow fades have got, or None if none is running."""
        self._take_commands(now)
        return self._track.progress(now, self.as_white)

    def set_light(
        self,
        light: LightState,
        transition: float = 0,
        named: Attribute = Attribute.EVERYTHING,
    ) -> None:
        """Queue a command that takes the light to a new state, and end any flash.

        `named` says which properties, such as brightness or colour, the command sets. A
        running fade of another property goes on.
        """
        self._want(light)
        self._flash = None
        commands = self._commands
        # Two queued commands in a row with no transition are merged into one.
        if commands and commands[-1].seconds == transition == 0:
            last = commands.pop()
            named |= last.named
            if not last.light.on:
                named = Attribute.EVERYTHING
        commands.append(_Command(light, named, transition))

    def stop_fade(self, now: float) -> None:
        """Stop the running fades, keeping the brightness and colour they reached."""
        if self.fading(now):
            self._track = track = self._track.stopped(now, self.as_white)
            self._want(track.light, track.held_shade)
            self._flash = None

    def show_alerts(self, alerts: tuple[Alert, ...], alert_brightness: int) -> None:
        """Replace the open alerts, and the percentage that dims the mild ones."""
        self.wanted = replace(
            self.wanted, alerts=alerts, alert_brightness=alert_brightness
        )

    def flash(self, look: Look, now: float, seconds: float) -> None:
        """Blink for `seconds`, at the brightness and colour in `look`.

        The light's state does not change.
        """
        clip = pattern_clip(self.palette, look, Pattern.BLINK, now)
        self._flash = _Signal(clip, now + seconds)

    def identify(self, now: float) -> None:
        """Start the Identify button's animation, which overrides even alerts."""
        clip = identify_clip(self.palette, now)
        self._identify = _Signal(clip, now + IDENTIFY_SECONDS)

    def restore(self, wanted: Wanted) -> None:
        """Go back at once to the earlier state and alerts in `wanted`.

        This is used after a failed write or a restart. If `wanted` includes a fade, the
        fade continues from the point that it would have reached by now.
        """
        self._track.cover()
        self._identify = self._flash = None
        self._commands.clear()
        track, light = self._track, wanted.light
        if wanted.transition:
            # If the fade to restore is already running, leave it running. Rebuilding it
            # from its stored form would lose the exact hardware values that it started
            # from.
            if wanted.transition is not track.transition or light != track.light:
                self._track = Track.resumed(self.palette, light, wanted.transition)
        elif held_shade := wanted.held_shade:
            if held_shade is not track.held_shade:
                fades = RunningFades[FrameT](self._output_at, self._output_at)
                self._track = Track(self.palette, light, fades, held_shade)
        elif light != track.light or track.held_shade:
            self.set_light(light)
        self.wanted = wanted

    def freeze(self, now: float) -> FrameT:
        """Return the frame for the chip to keep once the integration has let go of it.

        That is the highest-priority alert, else a fade paused at `now`, else the state,
        with no blinking or effect. A fade with less than `LASTING_SECONDS` left lands
        on its target. An alert with an end is dropped, since nothing would end it.
        """
        light, fade = self.wanted.light, self.wanted.transition
        # The exact output at which the stop_fade action stopped a fade is not stored.
        # So it gives way to the state, which is what the next start will show.
        lit, paused = _brightness_of(light), None
        if fade and fade.over_at(to_off=not light.on) - now >= LASTING_SECONDS:
            track = Track.resumed(self.palette, light, fade)
            progress = track.progress(now, self.as_white)
            lit = max(1, _brightness_of(progress.light if progress else light))
            paused = track.plain(now)
        else:
            fade = None
        endless = (alert for alert in self.wanted.alerts if alert.ends == math.inf)
        own_looks = (alert.afterwards or alert for alert in endless)
        lasting = tuple(sorted(own_looks, key=lambda alert: -alert.priority))
        self.wanted = Wanted(light, lasting, fade, paused, self.wanted.alert_brightness)
        return self._steady_frame(lit)

    def output(self, now: float) -> FrameT | RampT:
        """Return the hardware values for `now`, or a fade for the chip to run alone."""
        self._output_at = now
        self._expire(now + CLOCK_SLACK)
        self._take_commands(now)
        self._cover = self._top_signal(now)
        if self._cover is None:
            return self._track.output(now)
        self._track.cover()
        return self._cover.frame(now)

    def written(self, now: float) -> None:
        """Note that the result of the last `output()` reached the chip at `now`."""
        self._track.written(now)

    def motion(self) -> tuple[Clip[FrameT] | None, float]:
        """Return the animation from the last `output()` call on, and when it expires.

        The animation is None while the chip's built-in dimming plays a fade.
        """
        signals = (self._identify, self._flash, *self.wanted.alerts)
        ends = min((signal.ends for signal in signals if signal), default=math.inf)
        if self._cover:
            return self._cover, min(ends, self._alerts.turn_ends, self._dim_again_at)
        clip, until = self._track.motion(self._output_at)
        return clip, min(until, ends)

    def next_change(self) -> float:
        """Return when the result of `output()` next changes, or infinity if never."""
        clip, until = self.motion()
        return min(clip.next_change(self._output_at), until) if clip else until

    def _steady_frame(self, lit: int) -> FrameT:
        """Return `resting_frame` for a light whose own brightness is `lit`."""
        wanted, light = self.wanted, self.wanted.light
        if alerts := self.alert_rules.shown(wanted, lit):
            return self.palette.frame(alerts[0].look)
        if wanted.held_shade:
            return cast("FrameT", wanted.held_shade.frame)
        return self.palette.frame_or_dark(light.look if light.on else None)

    def _want(self, light: LightState, held: Shade[FrameT] | None = None) -> None:
        """Replace the light's state and forget its stored fade. The alerts stay."""
        old = self.wanted
        self.wanted = Wanted(light, old.alerts, None, held, old.alert_brightness)

    def _expire(self, now: float) -> None:
        """Drop any alert, flash or Identify signal that has ended by `now`."""
        self.wanted = self.wanted.at(now)
        if self._flash and self._flash.ends <= now:
            self._flash = None
        if self._identify and self._identify.ends <= now:
            self._identify = None

    def _take_commands(self, now: float) -> None:
        """Apply the queued commands in order, with their fades starting at `now`."""
        for light, named, seconds in self._commands:
            self._track = self._track.after(light, named, now, seconds)
        self._commands.clear()
        if (transition := self._track.transition) is not self.wanted.transition:
            self.wanted = replace(self.wanted, transition=transition)

    def _top_signal(self, now: float) -> Clip[FrameT] | None:
        """Return the animation that shows in place of the light's state, or None."""
        rules, wanted = self.alert_rules, self.wanted
        lit, self._dim_again_at = _brightness_of(wanted.light), math.inf
        # Asking the track plans its fade, which is needless unless an alert gives way.
        if rules.depend_on_the_light(wanted) and self._track.fading(now):
            if progress := self._track.progress(now, self.as_white):
                lit = progress.light.look.brightness
                self._dim_again_at = max(now + 1, progress.changes_at)
            lit = max(1, lit)
        alerts = rules.shown(wanted, lit)
        alert = self._alerts.clip(alerts, rules.turn_seconds, now)
        if self._identify:
            return self._identify.clip
        if self._flash and not (alerts and rules.is_urgent(alerts[0])):
            return self._flash.clip
        return alert
