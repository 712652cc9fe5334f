"""What a light shows over time, were no signal above it."""

from dataclasses import replace
from functools import cached_property, partial
import math
from typing import Never

from ..clip import Clip, next_change, still
from ..fades import Shade
from ..palette import ColourPalette, Look, Palette, whole
from ..patterns import (
    Pattern,
    hue_of,
    in_pattern,
    pattern_clip,
    period_of,
    wheel_colour,
)
from ..transition import Course, Transition
from ..wishes import LightState
from .courses import Aspect, Courses, shade_of
from .playback import Playback

__all__ = ["Aspect", "Track"]

_SETTLE_SECONDS = 1


class Track[FrameT, RampT = Never]:
    """A light's courses as frames: its fades, then its look, all in its effect.

    Nothing is planned before a cue is asked for, so a track that the next
    command overtakes costs next to nothing.
    """

    def __init__(  # noqa: PLR0913
        self,
        palette: Palette[FrameT, RampT],
        light: LightState,
        now: float,
        *,
        fade_from: Shade[FrameT] | None = None,
        seconds: float = 0,
        courses: Courses[FrameT] | None = None,
        held_shade: Shade[FrameT] | None = None,
    ) -> None:
        """Start for a state: at once, in a fade from a shade, or on given courses."""
        self.light = light
        self.held_shade = held_shade
        self._palette = palette
        self._look = light.look if light.on else None
        fade = Course(fade_from, now, now + seconds) if fade_from else None
        self._courses = courses or Courses(now, now, fade_from, fade)
        self._shaped: tuple[Clip[FrameT], Clip[FrameT]] | None = None

    @classmethod
    def resumed(
        cls, palette: Palette[FrameT, RampT], light: LightState, transition: Transition
    ) -> Track[FrameT, RampT]:
        """Return the track that takes up a transition, wherever that is by now."""
        courses = Courses.of(palette, transition)
        track = cls(palette, light, courses.began, courses=courses)
        track.transition = transition
        # The hardware cannot join in half way.
        track.cover()
        return track

    @cached_property
    def transition(self) -> Transition | None:
        """Its fades as they can be stored, if they are long enough for that."""
        return self._courses.as_transition(self._palette, self.light.look.rgb)

    def after(
        self, light: LightState, named: Aspect, now: float, seconds: float
    ) -> Track[FrameT, RampT]:
        """Return the track after a command. What it does not name goes on."""
        old, courses = self.light, self._courses
        running = courses.running(now)
        # An effect that ends hands its present output to the courses that are free.
        effect_ends = old.effect not in (light.effect, Pattern.SOLID)
        if self.held_shade or not (old.on and light.on):
            named = Aspect.EVERYTHING
        elif effect_ends:
            named |= Aspect.BRIGHTNESS & ~running
            if old.effect is Pattern.COLORLOOP:
                named |= Aspect.COLOUR
        if light == old and not named & running and not self.held_shade:
            return self

        effect_began = courses.effect_began if light.effect is old.effect else now
        if seconds or (running and running & ~named):
            present = self.shade(now) if effect_ends and seconds else self._plain(now)
            change = Course(present, now, now + seconds)
            look = light.look if light.on else None
            courses = courses.taken_over(self._palette, look, named, change)
            courses = replace(courses, effect_began=effect_began)
        else:
            courses = Courses(now, effect_began)
        return Track(self._palette, light, now, courses=courses)

    def held(self, now: float) -> LightState:
        """Return the state that keeps the light where its fades have brought it."""
        if not self.fading(now):
            return self.light
        plain, light = self._plain(now), self.light
        if plain.frame == self._palette.dark:
            return replace(light, on=False, effect=Pattern.SOLID)
        look = light.look
        if plain.rgb and plain.rgb != look.rgb:
            look = Look(look.brightness, whole(plain.rgb))
        if self._palette.frame(look) != plain.frame:
            look = self._palette.look_of(plain.frame, look.rgb)
        kelvin = light.kelvin if look.rgb == light.look.rgb else None
        return replace(light, on=True, look=look, kelvin=kelvin)

    def stopped(self, now: float) -> Track[FrameT, RampT]:
        """Return the track that holds a fade, with no jump in its effect either."""
        light, began = self.held(now), self._courses.effect_began
        held_shade = self._shade_to_hold(light, now)
        if light.effect is Pattern.COLORLOOP:
            # The wheel starts at the light's colour, which is another one now.
            turned = hue_of(light.look.rgb) - hue_of(self.light.look.rgb)
            began -= (1 - turned) % 1 * period_of(light.effect)
        elif (
            light.effect is not Pattern.SOLID
            and self._plain(now).dimmest
            and not held_shade
        ):
            # A mixed colour at rest has a higher floor than a fade that passes it.
            return self.after(light, Aspect.EVERYTHING, now, _SETTLE_SECONDS)
        courses = Courses[FrameT](now, began)
        return Track(self._palette, light, now, courses=courses, held_shade=held_shade)

    def cue(self, now: float) -> FrameT | RampT:
        """Return the frame for a time, or the ramp that the chip is to be running."""
        if (playing := self._playing(now)) and (ramp := playing.ramp) is not None:
            return ramp
        return self._clip(playing).frame(now)

    def motion(self, now: float) -> tuple[Clip[FrameT] | None, float]:
        """Return the clip that plays, unless a ramp does, and until when."""
        if (playing := self._playing(now)) is None:
            return self._rest, math.inf
        return self._clip(playing) if playing.ramp is None else None, playing.until

    def written(self, now: float) -> None:
        """Note that the last cue has reached the chip, which times a ramp."""
        for playing in self._fades[:1]:
            playing.written(now)

    def fading(self, now: float) -> bool:
        """Return whether a fade is still under way."""
        return self._playing(now) is not None

    def cover(self) -> None:
        """Give up the chip to a signal. The fade goes on below it, in software."""
        for playing in self._fades:
            playing.keep_to_software()

    def next_change(self, now: float) -> float:
        """Return when the cue that was given at a time is outdated."""
        return next_change(*self.motion(now), now)

    def shade(self, now: float) -> Shade[FrameT]:
        """Return the present output, for the next fade to start from."""
        return self._in_effect(self._plain(now), now)

    @cached_property
    def _fades(self) -> list[Playback[FrameT, RampT]]:
        courses = self._courses
        if courses.brightness is None and courses.colour is None:
            return []
        fades = [Playback(fade) for fade in courses.fades(self._palette, self._look)]
        # The hardware fades brightness alone, and cannot join in half way.
        alone = courses.brightness and courses.brightness.began == courses.began
        if not alone or courses.colour or self.light.effect is not Pattern.SOLID:
            for playing in fades:
                playing.keep_to_software()
        return fades

    @cached_property
    def _rest(self) -> Clip[FrameT]:
        if self._look is None:
            return still(self._palette.dark)
        if self.held_shade:
            return self._held_clip(self.held_shade)
        began = self._courses.effect_began
        return pattern_clip(self._palette, self._look, self.light.effect, began)

    def _held_clip(self, shade: Shade[FrameT]) -> Clip[FrameT]:
        """Return the clip of a shade that stop_fade has held, in the light's effect."""
        palette, effect, courses = self._palette, self.light.effect, self._courses
        if effect is Pattern.SOLID:
            return still(shade.frame)
        if effect is Pattern.BREATHE and palette.looks_alike(
            shade.frame, shade.dimmest or shade.frame
        ):
            # With no room to dim, breathe blinks. The lit half starts at the stop.
            blink = partial(in_pattern, palette, shade, Pattern.BLINK)
            return Clip(blink, courses.began, period_of(Pattern.BLINK), loops=True)

        def path(phase: float) -> FrameT:
            return self._at_phase(shade, phase).frame

        return Clip(path, courses.effect_began, period_of(effect), loops=True)

    def _shade_to_hold(self, light: LightState, now: float) -> Shade[FrameT] | None:
        """Return the fade's present output, if the stopped state would look different.

        Purple cannot be as dim as red. A dim fade from red to blue goes below purple's
        floor, so no brightness of purple gives the frame that shows half way.
        """
        palette, plain = self._palette, self._plain(now)
        if not light.on or palette.looks_alike(plain.frame, palette.frame(light.look)):
            return None
        rgb, dimmest = light.look.rgb, plain.dimmest
        if dimmest is None:
            floor = palette.frame(Look(1, rgb))
            dimmest = min(plain.frame, floor, key=palette.lightness)
        return Shade(plain.frame, plain.ladder, rgb, dimmest)

    def _playing(self, now: float) -> Playback[FrameT, RampT] | None:
        fades = self._fades
        while fades and not fades[0].advance(now):
            del fades[0]
        return fades[0] if fades else None

    def _clip(self, playing: Playback[FrameT, RampT] | None) -> Clip[FrameT]:
        if playing is None:
            return self._rest
        if self.light.effect is Pattern.SOLID:
            return playing.clip
        if self._shaped is None or self._shaped[0] is not playing.clip:
            self._shaped = playing.clip, self._effect_over(playing)
        return self._shaped[1]

    def _effect_over(self, playing: Playback[FrameT, RampT]) -> Clip[FrameT]:
        began = self._courses.effect_began

        def path(progress: float) -> FrameT:
            now = began + (clip.end - began) * progress
            return self._in_effect(self._on_the_way(playing, now), now).frame

        clip = Clip(path, began, playing.until - began, one_way=False)
        return clip

    def _plain(self, now: float) -> Shade[FrameT]:
        """Return what shows without the effect."""
        if self._courses.origin and now <= self._courses.began:
            return self._courses.origin
        if playing := self._playing(now):
            return self._on_the_way(playing, now)
        if self._look is None:
            return Shade(self._palette.dark)
        return self.held_shade or shade_of(self._palette, self._look)

    def _on_the_way(
        self, playing: Playback[FrameT, RampT], now: float
    ) -> Shade[FrameT]:
        fade = playing.fade
        rgb = self._courses.colour_at(self._palette, self._look, now)
        dimmest = fade.dimmest.frame(now) if fade.dimmest else None
        return Shade(playing.frame(now), fade.ladder, rgb, dimmest)

    def _in_effect(self, plain: Shade[FrameT], now: float) -> Shade[FrameT]:
        effect = self.light.effect
        if effect is Pattern.SOLID or plain.frame == self._palette.dark:
            return plain
        phase = ((now - self._courses.effect_began) / period_of(effect) + 1e-9) % 1
        return self._at_phase(plain, phase)

    def _at_phase(self, plain: Shade[FrameT], phase: float) -> Shade[FrameT]:
        palette, effect = self._palette, self.light.effect
        if effect is Pattern.COLORLOOP and isinstance(palette, ColourPalette):
            rgb = wheel_colour(self.light.look.rgb, phase)
            return Shade(palette.in_hue(plain.frame, rgb), rgb=rgb)
        return replace(plain, frame=in_pattern(palette, plain, effect, phase))
