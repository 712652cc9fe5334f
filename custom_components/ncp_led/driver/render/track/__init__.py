"""A light's own output over time: fades and effects, without alerts or flashes.

Read `courses.py` first, for which fades are running and what a command does to them.
`playback.py` plays one fade. `Track`, here, joins those two and applies the effect.
"""

from dataclasses import replace
from functools import cached_property, partial
import math
from typing import Never

from ..clip import Clip, next_change, still
from ..fades import Shade
from ..palette import ColourPalette, Look, Palette, Rgb, whole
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

# After stop_fade, an effect takes this long to adopt the range of its new colour.
_SETTLE_SECONDS = 1


class Track[FrameT, RampT = Never]:
    """A light's own output from one command to the next.

    The track plays any fades and then rests on the light's state, with the light's
    effect applied throughout. Frames are only planned once they are asked for, so a
    track that the next command replaces costs almost nothing.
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
        """Start a track towards the state `light`, at the time `now`.

        `courses` are the fades that lead to the state. Without them it shows at once.
        `held_shade` is an output that stop_fade has kept, to show in place of the
        state.

        Kept for compatibility: `fade_from` and `seconds`, which describe a single fade.
        """
        self.light = light
        self.held_shade = held_shade
        self._palette = palette
        self._look = light.look if light.on else None
        if courses is None:
            fade = Course(fade_from, now, now + seconds) if fade_from else None
            courses = Courses(now, now, fade_from, fade)
        self._courses = courses
        # A cache: the clip of the running fade, and that clip with the effect applied.
        self._shaped: tuple[Clip[FrameT], Clip[FrameT]] | None = None

    @classmethod
    def resumed(
        cls, palette: Palette[FrameT, RampT], light: LightState, transition: Transition
    ) -> Track[FrameT, RampT]:
        """Return a track that goes on with stored fades, from where they are by now."""
        courses = Courses.of(palette, transition)
        track = cls(palette, light, courses.began, courses=courses)
        track.transition = transition
        # The chip cannot start a ramp in the middle, so software plays a resumed fade.
        track.cover()
        return track

    @cached_property
    def transition(self) -> Transition | None:
        """The track's fades in their stored form, or None if too short to store."""
        return self._courses.as_transition(self._palette, self.light.look.rgb)

    def after(
        self, light: LightState, named: Aspect, now: float, seconds: float
    ) -> Track[FrameT, RampT]:
        """Return the track that follows a command which sets the state to `light`.

        `named` is what the command sets, and that fades over `seconds`. A running fade
        of anything else goes on.
        """
        old, courses = self.light, self._courses
        running = courses.running(now)
        # When an effect ends, what it was varying has to fade back from its present
        # value, as if the command had set it. A running brightness fade is left alone.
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
        another_fade_goes_on = running and running & ~named
        if seconds or another_fade_goes_on:
            present = self._plain(now)
            if effect_ends and seconds:
                present = self._in_effect(present, now)
            change = Course(present, now, now + seconds)
            look = light.look if light.on else None
            courses = courses.taken_over(self._palette, look, named, change)
            courses = replace(courses, effect_began=effect_began)
        else:
            courses = Courses(now, effect_began)
        return Track(self._palette, light, now, courses=courses)

    def held(self, now: float) -> LightState:
        """Return a state with the brightness and colour of the fades at `now`."""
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
        """Return the track that follows stop_fade. An effect goes on with no jump.

        It shows the state that the fade has reached. If that state would look
        different, it keeps the fade's last frame instead.
        """
        palette, light = self._palette, self.held(now)
        plain, effect_began = self._plain(now), self._courses.effect_began
        if light.effect is Pattern.COLORLOOP:
            # The colour loop starts from the light's colour, which the stop changes.
            # Shift the loop's start time so that the hue on show stays the same.
            turned = hue_of(light.look.rgb) - hue_of(self.light.look.rgb)
            effect_began -= (1 - turned) % 1 * period_of(light.effect)
        courses = Courses[FrameT](now, effect_began)
        if plain.dimmest and light.effect not in (Pattern.SOLID, Pattern.COLORLOOP):
            # In a colour fade, an effect dims further down than it can once the light
            # rests on a mixed colour. Fade to the new range, so that nothing jumps.
            track = self.after(light, Aspect.EVERYTHING, now, _SETTLE_SECONDS)
        else:
            track = Track(palette, light, now, courses=courses)
        if not light.on or self._goes_on_unseen_as(track, now):
            return track
        held_shade = self._shade_to_hold(plain, light.look.rgb)
        return Track(palette, light, now, courses=courses, held_shade=held_shade)

    def cue(self, now: float) -> FrameT | RampT:
        """Return the frame to show at `now`, or a ramp for the chip to play."""
        if (playing := self._playing(now)) and (ramp := playing.ramp) is not None:
            return ramp
        return self._clip(playing).frame(now)

    def motion(self, now: float) -> tuple[Clip[FrameT] | None, float]:
        """Return the clip that plays at `now`, and until when it is valid.

        The clip is None while the chip plays a ramp by itself.
        """
        if (playing := self._playing(now)) is None:
            return self._rest, math.inf
        if playing.ramp is not None:
            return None, playing.until
        return self._clip(playing), playing.until

    def written(self, now: float) -> None:
        """Note that the result of the last `cue()` reached the chip at `now`.

        If that was a ramp, the ramp's time is counted from here.
        """
        for playing in self._fades[:1]:
            playing.written(now)

    def fading(self, now: float) -> bool:
        """Return whether a fade is still under way."""
        return self._playing(now) is not None

    def cover(self) -> None:
        """Play the fades in software from now on, with no ramp by the chip.

        Call this when something else, such as an alert, takes over the chip.
        """
        for playing in self._fades:
            playing.keep_to_software()

    def next_change(self, now: float) -> float:
        """Kept for compatibility: return when the output of `now` next changes."""
        return next_change(*self.motion(now), now)

    def shade(self, now: float) -> Shade[FrameT]:
        """Return the output at `now`, with the effect applied."""
        return self._in_effect(self._plain(now), now)

    @cached_property
    def _fades(self) -> list[Playback[FrameT, RampT]]:
        """The fades that have yet to finish, in the order in which they play."""
        courses = self._courses
        if courses.brightness is None and courses.colour is None:
            return []
        fades = [Playback(fade) for fade in courses.fades(self._palette, self._look)]
        # The chip's ramp can only play a fade of brightness from its very start, with
        # no change of colour and no effect.
        at_start = courses.brightness and courses.brightness.began == courses.began
        if not at_start or courses.colour or self.light.effect is not Pattern.SOLID:
            for playing in fades:
                playing.keep_to_software()
        return fades

    @cached_property
    def _rest(self) -> Clip[FrameT]:
        """The clip that plays once all fades are over."""
        if self._look is None:
            return still(self._palette.dark)
        if self.held_shade:
            return self._held_clip(self.held_shade)
        began = self._courses.effect_began
        return pattern_clip(self._palette, self._look, self.light.effect, began)

    def _held_clip(self, shade: Shade[FrameT]) -> Clip[FrameT]:
        """Return the clip of an output kept by stop_fade, with the effect applied."""
        palette, effect, courses = self._palette, self.light.effect, self._courses
        if effect is Pattern.SOLID:
            return still(shade.frame)
        if effect is Pattern.BREATHE and palette.looks_alike(
            shade.frame, shade.dimmest or shade.frame
        ):
            # The output cannot get dimmer, so breathing would not show. Blink instead,
            # lit first, so that the stop itself changes nothing.
            blink = partial(in_pattern, palette, shade, Pattern.BLINK)
            return Clip(blink, courses.began, period_of(Pattern.BLINK), loops=True)

        def path(phase: float) -> FrameT:
            return self._at_phase(shade, phase).frame

        return Clip(path, courses.effect_began, period_of(effect), loops=True)

    def _goes_on_unseen_as(self, track: Track[FrameT, RampT], now: float) -> bool:
        """Return whether changing to another lit track at `now` makes no clear jump.

        Purple cannot be set as dim as red. A dim fade from red to blue goes below
        purple's dimmest setting, so no brightness of purple looks like its middle.
        """
        palette = self._palette
        at_rest = palette.frame(track.light.look)
        if not palette.looks_alike(self._plain(now).frame, at_rest):
            return False
        if self.light.effect is Pattern.SOLID:
            return True
        # An effect can turn a small difference between two frames into a large one.
        before, after = self._software_frame(now), track._software_frame(now)
        if palette.dark in (before, after):
            return before == after
        return palette.looks_alike(before, after)

    def _software_frame(self, now: float) -> FrameT:
        """Return the frame that shows at `now`, given that the chip plays no ramp."""
        return self._clip(self._playing(now)).frame(now)

    def _shade_to_hold(self, plain: Shade[FrameT], rgb: Rgb) -> Shade[FrameT]:
        """Return a fade's output as stop_fade keeps it, for a state of colour `rgb`."""
        palette, dimmest = self._palette, plain.dimmest
        if dimmest is None:
            floor = palette.frame(Look(1, rgb))
            dimmest = min(plain.frame, floor, key=palette.lightness)
        return Shade(plain.frame, plain.ladder, rgb, dimmest)

    def _playing(self, now: float) -> Playback[FrameT, RampT] | None:
        """Drop the fades that have ended by `now`. Return the running one, if any."""
        fades = self._fades
        while fades and not fades[0].advance(now):
            del fades[0]
        return fades[0] if fades else None

    def _clip(self, playing: Playback[FrameT, RampT] | None) -> Clip[FrameT]:
        """Return the clip of a running fade, or of the state if `playing` is None.

        The light's effect is applied in both cases.
        """
        if playing is None:
            return self._rest
        if self.light.effect is Pattern.SOLID:
            return playing.clip
        if self._shaped is None or self._shaped[0] is not playing.clip:
            self._shaped = playing.clip, self._effect_over(playing)
        return self._shaped[1]

    def _effect_over(self, playing: Playback[FrameT, RampT]) -> Clip[FrameT]:
        """Return a clip of a running fade with the light's effect applied to it."""
        began = self._courses.effect_began

        def path(progress: float) -> FrameT:
            now = began + (clip.end - began) * progress
            return self._in_effect(self._on_the_way(playing, now), now).frame

        clip = Clip(path, began, playing.until - began, one_way=False)
        return clip

    def _plain(self, now: float) -> Shade[FrameT]:
        """Return the output at `now` as it would be without the light's effect."""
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
        """Return the output of a running fade at `now`, without the light's effect."""
        fade = playing.fade
        rgb = self._courses.colour_at(self._palette, self._look, now)
        dimmest = fade.dimmest.frame(now) if fade.dimmest else None
        return Shade(playing.frame(now), fade.ladder, rgb, dimmest)

    def _in_effect(self, plain: Shade[FrameT], now: float) -> Shade[FrameT]:
        """Return the output `plain` with the light's effect applied, as of `now`."""
        effect = self.light.effect
        if effect is Pattern.SOLID or plain.frame == self._palette.dark:
            return plain
        phase = ((now - self._courses.effect_began) / period_of(effect) + 1e-9) % 1
        return self._at_phase(plain, phase)

    def _at_phase(self, plain: Shade[FrameT], phase: float) -> Shade[FrameT]:
        """Return the output `plain` with the light's effect at a phase from 0 to 1."""
        palette, effect = self._palette, self.light.effect
        if effect is Pattern.COLORLOOP and isinstance(palette, ColourPalette):
            rgb = wheel_colour(self.light.look.rgb, phase)
            return Shade(palette.in_hue(plain.frame, rgb), rgb=rgb)
        return replace(plain, frame=in_pattern(palette, plain, effect, phase))
