"""Decide what one light shows at any time."""

from dataclasses import dataclass, replace
import math
from typing import Any, NamedTuple, Never

from ..clip import CLOCK_SLACK, Clip, next_change, still
from ..fades import Shade
from ..palette import ColourPalette, Look, Palette
from ..patterns import (
    IDENTIFY_SECONDS,
    Pattern,
    effects_of,
    identify_clip,
    pattern_clip,
)
from ..track import Aspect, Track
from ..transition import LASTING_SECONDS
from ..wishes import Alert, LightState, Wishes
from .alerts import AlertLayer

__all__ = ["AnyPlayer", "Player"]


# For entities, which never see a frame.
type AnyPlayer = Player[Any, Any]


@dataclass(frozen=True, slots=True)
class _Signal[FrameT]:
    clip: Clip[FrameT]
    ends: float


class _Command(NamedTuple):
    light: LightState
    named: Aspect
    seconds: float


class Player[FrameT, RampT = Never]:
    """Layers, from the top: identify, the first alert, a flash, the light itself.

    Commands only note a wish. It is planned when a cue is next asked for, so one
    that is overtaken before then costs next to nothing. For one thread only.
    """

    def __init__(self, palette: Palette[FrameT, RampT]) -> None:
        """Start with the light off."""
        self.palette = palette
        self.wishes = Wishes()
        self._track = Track(palette, self.wishes.light, 0)
        self._commands: list[_Command] = []
        self._flash: _Signal[FrameT] | None = None
        self._identify: _Signal[FrameT] | None = None
        self._alerts = AlertLayer(palette)
        self._turn_seconds = 0.0
        self._cover: Clip[FrameT] | None = None
        self._frozen = False
        self._cued_at = 0.0

    @property
    def dimmable(self) -> bool:
        """Whether the light has more than on and off."""
        return self.palette.dimmable

    @property
    def in_colour(self) -> bool:
        """Whether the light has more than one colour."""
        return isinstance(self.palette, ColourPalette)

    @property
    def effects(self) -> list[Pattern]:
        """The effects that the light can show."""
        return effects_of(self.palette)

    @property
    def resting_frame(self) -> FrameT:
        """The frame that shows once everything has stopped moving."""
        return self.resting_frame_for(self.wishes)

    def resting_frame_for(self, wishes: Wishes) -> FrameT:
        """Return the frame that other wishes rest on, which in a held fade is its."""
        if wishes.held_shade and not wishes.alerts:
            held_shade: Shade[FrameT] = wishes.held_shade
            return held_shade.frame
        fade = wishes.transition
        if wishes.alerts or fade is None or fade.held_at is None:
            return self.palette.frame_or_dark(wishes.resting_look)
        light = replace(wishes.light, effect=Pattern.SOLID)
        # Timed from zero, so that the next run works out the very same frame.
        track = Track.resumed(self.palette, light, replace(fade, ends=0))
        return track.shade(fade.held_at).frame

    def set_light(
        self,
        light: LightState,
        transition: float = 0,
        named: Aspect = Aspect.EVERYTHING,
    ) -> None:
        """Take what is named to a new state. Other fades go on, and a flash ends."""
        self.wishes = Wishes(light, self.wishes.alerts)
        self._flash = None
        commands = self._commands
        # Plain commands that wait together come to the same as one.
        if commands and commands[-1].seconds == transition == 0:
            last = commands.pop()
            named |= last.named if last.light.on else Aspect.EVERYTHING
        commands.append(_Command(light, named, transition))

    def stop_fade(self, now: float) -> None:
        """Hold the light where its fades have brought it, and make that its state."""
        self._take_commands(now)
        if self._track.fading(now):
            self._track = track = self._track.stopped(now)
            self.wishes = Wishes(
                track.light, self.wishes.alerts, None, track.held_shade
            )
            self._flash = None

    def show_alerts(self, alerts: tuple[Alert, ...], turn_seconds: float) -> None:
        """Replace the open alerts. With a time, those of top priority take turns."""
        self.wishes = replace(self.wishes, alerts=alerts)
        self._turn_seconds = turn_seconds

    def raise_alert(self, alert: Alert) -> None:
        """Open an alert, in place of any with its id."""
        self.wishes = self.wishes.with_alert(alert)

    def clear_alert(self, alert_id: str | None) -> None:
        """Close the alert with an id, or all of them for None."""
        self.wishes = self.wishes.without_alert(alert_id)

    def flash(self, look: Look, now: float, seconds: float) -> None:
        """Blink above the light for a while."""
        clip = pattern_clip(self.palette, look, Pattern.BLINK, now)
        self._flash = _Signal(clip, now + seconds)

    def identify(self, now: float) -> None:
        """Show which light this is, above everything else."""
        clip = identify_clip(self.palette, now)
        self._identify = _Signal(clip, now + IDENTIFY_SECONDS)

    def restore(self, wishes: Wishes) -> None:
        """Go straight back to earlier wishes. Their fade carries on."""
        self._track.cover()
        self._identify = self._flash = None
        self._commands.clear()
        track, light = self._track, wishes.light
        if wishes.transition:
            # The running track knows the exact frame that its fade started from.
            if wishes.transition is not track.transition or light != track.light:
                self._track = Track.resumed(self.palette, light, wishes.transition)
        elif held_shade := wishes.held_shade:
            if held_shade is not track.held_shade:
                now = self._cued_at
                self._track = Track(self.palette, light, now, held_shade=held_shade)
        elif light != track.light or track.held_shade:
            self.set_light(light)
        self.wishes = wishes

    def freeze(self, now: float = math.inf) -> None:
        """Show the resting frame from now on. A long fade is held where it is."""
        self._frozen = True
        # A held shade is not stored, and the next run takes the chip to hold what is.
        self.wishes = replace(self.wishes, held_shade=None)
        if fade := self.wishes.transition:
            held = replace(fade, held_at=now - fade.ends)
            lasts = fade.ends - now >= LASTING_SECONDS
            self.wishes = replace(self.wishes, transition=held if lasts else None)

    def cue(self, now: float) -> FrameT | RampT:
        """Return what the chip should be showing."""
        if self._frozen:
            return self.resting_frame
        self._cued_at = now
        self._expire(now + CLOCK_SLACK)
        self._take_commands(now)
        self._cover = self._top_signal(now)
        if self._cover is None:
            return self._track.cue(now)
        self._track.cover()
        return self._cover.frame(now)

    def written(self, now: float) -> None:
        """Note that the last cue has reached the chip."""
        self._track.written(now)

    def motion(self) -> tuple[Clip[FrameT] | None, float]:
        """Return the clip after the last cue, unless that is a ramp, and its end."""
        if self._frozen:
            return still(self.resting_frame), math.inf
        signals = (self._identify, self._flash, *self.wishes.alerts)
        ends = min((signal.ends for signal in signals if signal), default=math.inf)
        if self._cover:
            return self._cover, min(ends, self._alerts.turn_ends)
        clip, until = self._track.motion(self._cued_at)
        return clip, min(until, ends)

    def next_change(self) -> float:
        """Return when the last cue is outdated, which is infinity for never."""
        return next_change(*self.motion(), self._cued_at)

    def _expire(self, now: float) -> None:
        self.wishes = self.wishes.at(now)
        if self._flash and self._flash.ends <= now:
            self._flash = None
        if self._identify and self._identify.ends <= now:
            self._identify = None

    def _take_commands(self, now: float) -> None:
        for light, named, seconds in self._commands:
            self._track = self._track.after(light, named, now, seconds)
        self._commands.clear()
        if (transition := self._track.transition) is not self.wishes.transition:
            self.wishes = replace(self.wishes, transition=transition)

    def _top_signal(self, now: float) -> Clip[FrameT] | None:
        alert = self._alerts.clip(self.wishes.alerts, self._turn_seconds, now)
        if self._identify:
            return self._identify.clip
        if alert:
            return alert
        return self._flash.clip if self._flash else None
