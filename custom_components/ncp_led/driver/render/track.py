"""A light's own output over time: fades and effects, without alerts or flashes."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
import math
from typing import NamedTuple, Never

from .clip import CLOCK_SLACK, FRAME_SECONDS, Clip, still
from .fades import Fade, Shade
from .palette import ColourPalette, Look, Palette, Rgb, whole
from .patterns import Pattern, hue_of, in_pattern, pattern_clip, period_of, wheel_colour
from .running_fades import Attribute, RunningFades, shade_of
from .transition import AttributeFade, Transition
from .wanted import LightState

# If the stop_fade action stops a colour fade while an effect such as breathe runs, the
# effect's dimmest point moves to that of the new colour over this many seconds.
_SETTLE_SECONDS = 1
# In a colour fade, rounding moves the brightness that fits the output to and fro, by up
# to this many of 255.
_WOBBLE = 12

# Returns the colour temperature that a colour is close to, with that temperature's own
# colour, or None if there is none.
type AsWhite = Callable[[Rgb], tuple[int, Rgb] | None]


class Progress(NamedTuple):
    """How far a light's slow fades have got."""

    # What the light shows: its state, if the fades were stopped now.
    light: LightState
    # When each of the slow fades ends.
    ends: list[float]
    # The earliest time at which `light` may be different.
    changes_at: float


class _Playback[FrameT, RampT]:
    """A running fade, played by software, the chip's built-in dimming, or both.

    With both, software plays the start, the chip the middle, and software the end.
    """

    def __init__(self, fade: Fade[FrameT, RampT]) -> None:
        """Take the planned fade to play."""
        self.fade = fade
        self.clip: Clip[FrameT] = fade.before or fade.clip
        self._ramp = fade.ramp
        self._ramping = False
        self._ramp_began: float | None = None

    @property
    def ramp(self) -> RampT | None:
        """The command for the chip's built-in dimming, or None while software plays."""
        return self._ramp.output if self._ramp and self._ramping else None

    @property
    def until(self) -> float:
        """The time at which software or the chip ends its current part of the fade."""
        if self._ramp is None:
            return self.clip.end
        if not self._ramping:
            return self.fade.before.end if self.fade.before else -math.inf
        if self._ramp_began is None:
            return math.inf
        # Wait a little longer than the built-in dimming takes on the slowest chip. If
        # software plays more of the fade afterwards, this margin would show as a pause,
        # so it is kept short.
        margin = FRAME_SECONDS / 10 if self.fade.after else FRAME_SECONDS
        return self._ramp_began + self._ramp.longest_seconds + margin

    @property
    def handover(self) -> float:
        """The last time before the chip starts or ends its part. Infinity if never."""
        return self.until - 2 * CLOCK_SLACK if self._ramp else math.inf

    def advance(self, now: float) -> bool:
        """Advance to `now`. Return False once the fade is over."""
        if self._ramp and now + CLOCK_SLACK >= self.until:
            if not self._ramping:
                self._ramping = True
            elif self.fade.after:
                self.clip, self._ramp = self.fade.after(self.until), None
            else:
                return False
        return now + CLOCK_SLACK < self.until

    def frame(self, now: float) -> FrameT:
        """Return the hardware values that show at `now`.

        They are an estimate while the chip's built-in dimming plays the fade.
        """
        if self._ramp and self._ramp_began is not None:
            return self._ramp.estimate(now - self._ramp_began)
        return self.clip.frame(now)

    def written(self, now: float) -> None:
        """Note that a write reached the chip at `now`.

        If the write started the chip's built-in dimming, the dimming is timed from
        `now`.
        """
        if self._ramping and self._ramp_began is None:
            self._ramp_began = now

    def keep_to_software(self) -> None:
        """Play the rest of the fade in software, not by the chip's built-in dimming."""
        if self._ramp:
            self.clip, self._ramp = self.fade.clip, None


class Track[FrameT, RampT = Never]:
    """What a light shows from one command to the next, leaving alerts aside.

    It plays any fades and then stays on the commanded state, with the light's effect
    applied throughout. Hardware values are only computed once they are asked for, so a
    `Track` that the next command replaces costs almost nothing.
    """

    def __init__(
        self,
        palette: Palette[FrameT, RampT],
        light: LightState,
        fades: RunningFades[FrameT],
        held_shade: Shade[FrameT] | None = None,
    ) -> None:
        """Take the commanded state `light`, and the fades that lead to it, if any.

        `held_shade`, if given, shows in place of the state. It is the exact output at
        which the stop_fade action stopped a fade.
        """
        self.light = light
        self.held_shade = held_shade
        self._palette = palette
        self._look = light.look if light.on else None
        if fades.colour and not light.on:
            fades = replace(fades, sunset_rgb=light.look.rgb)
        self._fades = fades
        # The brightness that `_reading` last returned.
        self._last_reading: int | None = None
        # A cache: the running fade's animation without the light's effect, and with it.
        self._shaped: tuple[Clip[FrameT], Clip[FrameT]] | None = None

    @classmethod
    def resumed(
        cls, palette: Palette[FrameT, RampT], light: LightState, transition: Transition
    ) -> Track[FrameT, RampT]:
        """Return a `Track` that continues the stored fades in `transition`."""
        track = cls(palette, light, RunningFades.of(palette, transition))
        track.transition = transition
        # The chip's built-in dimming cannot join a fade half way, so software plays a
        # resumed fade.
        track.cover()
        return track

    @cached_property
    def transition(self) -> Transition | None:
        """The fades in a form that survives a restart, or None if too short to save."""
        return self._fades.as_transition(self._palette, self.light.look.rgb)

    def after(
        self, light: LightState, named: Attribute, now: float, seconds: float
    ) -> Track[FrameT, RampT]:
        """Return the `Track` that follows a command which sets the state to `light`.

        `named` says which properties, such as brightness or colour, the command sets.
        Those fade over `seconds`. A running fade of another property goes on.
        """
        old, fades = self.light, self._fades
        running = fades.running(now)
        if not old.on and Attribute.BRIGHTNESS not in running:
            # The light is dark, which has ended any colour fade too.
            running = Attribute.NOTHING
        effect_ends = old.effect not in (light.effect, Pattern.SOLID)
        named = self._taken_over_by(light, named, running, seconds)
        if light == old and not named & running and not self.held_shade:
            return self
        fade_out = None if old.on or light.on else fades.brightness
        if fade_out and now < fade_out.ends <= now + seconds:
            # A second fade to off can only bring the end nearer.
            return self

        effect_began = fades.effect_began if light.effect is old.effect else now
        another_fade_goes_on = running and running & ~named
        if seconds or another_fade_goes_on:
            present = self.plain(now)
            if effect_ends and seconds:
                present = self._in_effect(present, now)
            change = AttributeFade(present, now, now + seconds)
            look = light.look if light.on else None
            dimming = Attribute.BRIGHTNESS in running and not fades.same_brightness
            fades = fades.taken_over(self._palette, look, named, change)
            same = old.on and light.on and light.look.brightness == old.look.brightness
            fades = replace(
                fades, effect_began=effect_began, same_brightness=same and not dimming
            )
        else:
            fades = RunningFades(now, effect_began)
        return Track(self._palette, light, fades)

    def _taken_over_by(
        self, light: LightState, named: Attribute, running: Attribute, seconds: float
    ) -> Attribute:
        """Return the properties that a command takes over, those `named` and others.

        `light` is the command's target, and `running` says which properties are fading.
        """
        old = self.light
        if not light.on:
            # Off takes over everything, but a fade to off lets a colour fade go on.
            named = Attribute.BRIGHTNESS if seconds else Attribute.EVERYTHING
        if self.held_shade or not (old.on and light.on):
            named |= ~(Attribute.COLOUR & running)
        # When an effect ends, the brightness (and, after the colour loop, the colour)
        # has to fade back from wherever the effect left it, so treat it as set by this
        # command. A brightness fade that is already running is left alone.
        if old.effect not in (light.effect, Pattern.SOLID):
            named |= Attribute.BRIGHTNESS & ~running
            if old.effect is Pattern.COLORLOOP:
                named |= Attribute.COLOUR
        return named

    def progress(self, now: float, as_white: AsWhite) -> Progress | None:
        """Return how far the slow fades have got, or None if none is running."""
        fades, light = self._fades, self.light
        slow = [fade for fade in fades.under_way(now) if fade.is_slow]
        if (
            not slow
            or not (light.on or fades.brightness in slow)
            or not self._playbacks
        ):
            return None
        # A fade from off is still dark at its very first instant. And only `output()`
        # may hand a fade to the chip or take it back, since that needs a write.
        now = min(max(now, fades.began + CLOCK_SLACK), self._playbacks[0].handover)
        if not (playing := self._playing(now)):
            return None
        held = self._held(now, as_white)
        if fades.brightness not in slow:
            held = replace(held, look=Look(light.look.brightness, held.look.rgb))
        if fades.colour not in slow:
            look = Look(held.look.brightness, light.look.rgb)
            held = replace(held, look=look, kelvin=light.kelvin)
        _, changes_at = fades.reading_period(now)
        if fades.running(now) is Attribute.BRIGHTNESS and playing.ramp is None:
            changes_at = min(playing.clip.next_change(now), playing.until)
        # Once the light is dark, nothing is left of a colour fade beside it.
        ends = [fade.ends for fade in (slow if light.on else slow[:1])]
        return Progress(held, ends, changes_at)

    def _held(self, now: float, as_white: AsWhite) -> LightState:
        """Return the light's state as it would be if its fades stopped at `now`."""
        if not self.fading(now):
            return self.light
        plain, light = self.plain(self._fades.reading_period(now)[0]), self.light
        if plain.frame == self._palette.dark:
            return replace(light, on=False, effect=Pattern.SOLID)
        look, kelvin, colour = light.look, light.kelvin, self._fades.colour
        if plain.rgb and plain.rgb != look.rgb:
            white = kelvin and colour and as_white(colour.start) and as_white(plain.rgb)
            kelvin, rgb = white or (None, whole(plain.rgb))
            look = Look(look.brightness, rgb)
        # Between two colours a fade is dimmer or brighter than the steady colour. That
        # must not change a brightness which was not fading.
        if not self._fades_colour_alone(now):
            look = Look(self._reading(plain.frame, look), look.rgb)
        return replace(light, on=True, look=look, kelvin=kelvin)

    def stopped(self, now: float, as_white: AsWhite) -> Track[FrameT, RampT]:
        """Return the `Track` that takes over when the fades are stopped at `now`.

        The new `Track` shows the brightness and colour that the fades have reached. If
        setting those afresh would look different, it keeps the fades' exact hardware
        values instead. A running effect goes on with no jump.
        """
        palette, light = self._palette, self._held(now, as_white)
        plain, effect_began = self.plain(now), self._fades.effect_began
        if light.effect is Pattern.COLORLOOP:
            # The colour loop effect counts its hue from the light's colour, and
            # stopping a fade changes that colour. Shift the loop's start time so that
            # the hue on show stays the same.
            turned = hue_of(light.look.rgb) - hue_of(self.light.look.rgb)
            effect_began -= (1 - turned) % 1 * period_of(light.effect)
        fades = RunningFades[FrameT](now, effect_began)
        if plain.dimmest and light.effect not in (Pattern.SOLID, Pattern.COLORLOOP):
            # During a colour fade, an effect such as breathe can dim further than it
            # can on a steady mixed colour. Move the effect's dimmest point gradually,
            # so that the brightness does not jump.
            track = self.after(light, Attribute.EVERYTHING, now, _SETTLE_SECONDS)
        else:
            track = Track(palette, light, fades)
        unseen = not light.on or self._goes_on_unseen_as(track, now)
        if light.effect is Pattern.SOLID and self._fades_colour_alone(now):
            # When only the colour fades, the state keeps its set brightness, however
            # dim the fade is just now. So only the very same output will do.
            unseen = plain.frame == palette.frame(light.look)
        if unseen:
            return track
        return Track(palette, light, fades, self._shade_to_hold(plain, light.look.rgb))

    def output(self, now: float) -> FrameT | RampT:
        """Return the hardware values for `now`, or a fade for the chip to run alone."""
        if (playing := self._playing(now)) and (ramp := playing.ramp) is not None:
            return ramp
        return self._clip(playing).frame(now)

    def motion(self, now: float) -> tuple[Clip[FrameT] | None, float]:
        """Return the animation that plays at `now`, and until when it is valid.

        The animation is None while the chip's built-in dimming plays a fade.
        """
        if (playing := self._playing(now)) is None:
            return self._rest, math.inf
        if playing.ramp is not None:
            return None, playing.until
        return self._clip(playing), playing.until

    def written(self, now: float) -> None:
        """Note that the result of the last `output()` reached the chip at `now`.

        If that write started the chip's built-in dimming, the dimming is timed from
        `now`.
        """
        for playing in self._playbacks[:1]:
            playing.written(now)

    def fading(self, now: float) -> bool:
        """Return whether a fade is still under way."""
        return self._playing(now) is not None

    def cover(self) -> None:
        """Play the fades in software from now on, not by the chip's built-in dimming.

        Call this when something else, such as an alert, takes over the chip.
        """
        for playing in self._playbacks:
            playing.keep_to_software()

    def plain(self, now: float) -> Shade[FrameT]:
        """Return the output at `now` as it would be without the light's effect."""
        if self._fades.origin and now <= self._fades.began:
            return self._fades.origin
        if playing := self._playing(now):
            return self._on_the_way(playing, now)
        if self._look is None:
            return Shade(self._palette.dark)
        return self.held_shade or shade_of(self._palette, self._look)

    @cached_property
    def _playbacks(self) -> list[_Playback[FrameT, RampT]]:
        """The fades that have yet to finish, in the order in which they play."""
        fades = self._fades
        if fades.brightness is None and fades.colour is None:
            return []
        planned = fades.planned(self._palette, self._look)
        playbacks = [_Playback(fade) for fade in planned if fade]
        # The chip's built-in dimming can only play a brightness fade from its very
        # start, with no change of colour and no effect.
        at_start = fades.brightness and fades.brightness.began == fades.began
        if not at_start or fades.colour or self.light.effect is not Pattern.SOLID:
            for playing in playbacks:
                playing.keep_to_software()
        return playbacks

    @cached_property
    def _rest(self) -> Clip[FrameT]:
        """The animation that plays once all fades are over: an effect, or no change."""
        if self._look is None:
            return still(self._palette.dark)
        if self.held_shade:
            return self._held_clip(self.held_shade)
        began = self._fades.effect_began
        return pattern_clip(self._palette, self._look, self.light.effect, began)

    def _held_clip(self, shade: Shade[FrameT]) -> Clip[FrameT]:
        """Return the light's effect as an animation on the fixed output `shade`.

        `shade` is the output at which the stop_fade action stopped a fade.
        """
        palette, effect, fades = self._palette, self.light.effect, self._fades
        if effect is Pattern.SOLID:
            return still(shade.frame)
        if effect is Pattern.BREATHE and palette.looks_alike(
            shade.frame, shade.dimmest or shade.frame
        ):
            # The light is already at its dimmest, so the breathe effect would not show.
            # Blink instead, starting lit, so that the light does not change at the
            # moment when its fade is stopped.
            blink = partial(in_pattern, palette, shade, Pattern.BLINK)
            return Clip(blink, fades.began, period_of(Pattern.BLINK), loops=True)

        def path(phase: float) -> FrameT:
            return self._at_phase(shade, phase).frame

        return Clip(path, fades.effect_began, period_of(effect), loops=True)

    def _fades_colour_alone(self, now: float) -> bool:
        """Return whether the light's colour is fading and its brightness is not."""
        fades = self._fades
        dims = Attribute.BRIGHTNESS in fades.running(now) and not fades.same_brightness
        return self.light.on and fades.colour is not None and not dims

    def _reading(self, frame: FrameT, look: Look) -> int:
        """Return the brightness at which the colour of `look` fits `frame`.

        That is `look`'s own if it fits exactly. A small step away from the target is
        ignored unless it could be seen, so that a sunrise reads as one that rises.
        """
        palette, reading, last = self._palette, look.brightness, self._last_reading
        if palette.frame(look) != frame:
            reading = palette.brightness_of(frame, look.rgb)
        target = self._look.brightness if self._look else 0
        if last and 0 < abs(reading - last) <= _WOBBLE:
            steps_back = (reading - last) * (target - last) <= 0
            frames = (palette.frame(Look(one, look.rgb)) for one in (last, reading))
            if steps_back and palette.looks_alike(*frames):
                return last
        self._last_reading = reading
        return reading

    def _goes_on_unseen_as(self, track: Track[FrameT, RampT], now: float) -> bool:
        """Return whether switching to `track` at `now` makes no visible jump.

        A jump is possible even if `track` has the brightness and colour that a running
        fade has reached. For example, a dim fade from red to blue passes through a
        purple that is dimmer than a steady purple at brightness 1.
        """
        palette = self._palette
        at_rest = palette.frame(track.light.look)
        if not palette.looks_alike(self.plain(now).frame, at_rest):
            return False
        if self.light.effect is Pattern.SOLID:
            return True
        # An effect can turn a small difference between two frames into a large one.
        before, after = self._software_frame(now), track._software_frame(now)
        if palette.dark in (before, after):
            return before == after
        return palette.looks_alike(before, after)

    def _software_frame(self, now: float) -> FrameT:
        """Return the hardware values that software would write at `now`."""
        return self._clip(self._playing(now)).frame(now)

    def _shade_to_hold(self, plain: Shade[FrameT], rgb: Rgb) -> Shade[FrameT]:
        """Return the output to keep showing after a fade is stopped.

        `plain` is the fade's output just then, before any effect is applied. `rgb` is
        the colour that the light will report. The result's `dimmest` is always set, to
        the frame that an effect such as breathe dims down to.
        """
        palette, dimmest = self._palette, plain.dimmest
        if dimmest is None:
            floor = palette.frame(Look(1, rgb))
            dimmest = min(plain.frame, floor, key=palette.lightness)
        return Shade(plain.frame, plain.ladder, rgb, dimmest)

    def _playing(self, now: float) -> _Playback[FrameT, RampT] | None:
        """Drop the fades that have ended by `now`. Return the running one, if any."""
        playbacks = self._playbacks
        while playbacks and not playbacks[0].advance(now):
            del playbacks[0]
        return playbacks[0] if playbacks else None

    def _clip(self, playing: _Playback[FrameT, RampT] | None) -> Clip[FrameT]:
        """Return the animation of the fade `playing`, or of the final state if None.

        The light's effect is applied in both cases.
        """
        if playing is None:
            return self._rest
        if self.light.effect is Pattern.SOLID:
            return playing.clip
        if self._shaped is None or self._shaped[0] is not playing.clip:
            self._shaped = playing.clip, self._effect_over(playing)
        return self._shaped[1]

    def _effect_over(self, playing: _Playback[FrameT, RampT]) -> Clip[FrameT]:
        """Return the animation of a running fade with the light's effect applied."""
        began = self._fades.effect_began

        def path(progress: float) -> FrameT:
            now = began + (clip.end - began) * progress
            return self._in_effect(self._on_the_way(playing, now), now).frame

        clip = Clip(path, began, playing.until - began, one_way=False)
        return clip

    def _on_the_way(
        self, playing: _Playback[FrameT, RampT], now: float
    ) -> Shade[FrameT]:
        """Return the output of a running fade at `now`, without the light's effect."""
        fade = playing.fade
        rgb = self._fades.colour_at(self._palette, self._look, now)
        dimmest = fade.dimmest.frame(now) if fade.dimmest else None
        return Shade(playing.frame(now), fade.ladder, rgb, dimmest)

    def _in_effect(self, plain: Shade[FrameT], now: float) -> Shade[FrameT]:
        """Return the output `plain` as changed by the light's effect at time `now`."""
        effect = self.light.effect
        if effect is Pattern.SOLID or plain.frame == self._palette.dark:
            return plain
        phase = ((now - self._fades.effect_began) / period_of(effect) + 1e-9) % 1
        return self._at_phase(plain, phase)

    def _at_phase(self, plain: Shade[FrameT], phase: float) -> Shade[FrameT]:
        """Return the output `plain` as changed by the light's effect.

        `phase`, from 0 to 1, is the position within the effect's cycle.
        """
        palette, effect = self._palette, self.light.effect
        if effect is Pattern.COLORLOOP and isinstance(palette, ColourPalette):
            rgb = wheel_colour(self.light.look.rgb, phase)
            return Shade(palette.in_hue(plain.frame, rgb), rgb=rgb)
        return replace(plain, frame=in_pattern(palette, plain, effect, phase))
