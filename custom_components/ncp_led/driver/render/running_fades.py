"""The fades that a light is running. Brightness and colour each have their own.

A command replaces the fades of the attributes that it sets, and leaves the other
running.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any

from .clip import CLOCK_SLACK
from .fades import Fade, Shade, fade_between
from .palette import ColourPalette, Look, Palette, Rgb
from .transition import LASTING_SECONDS, AttributeFade, Transition

_READINGS_OF_A_COLOUR_FADE = 160


class Attribute(Flag):
    """The properties of a light that a command sets."""

    NOTHING = 0
    BRIGHTNESS = auto()
    COLOUR = auto()
    EFFECT = auto()
    EVERYTHING = BRIGHTNESS | COLOUR | EFFECT


@dataclass(frozen=True, slots=True)
class RunningFades[FrameT]:
    """A light's brightness fade and colour fade, as they run after a command.

    `began` is the time of that command. Either fade may be older, or be None. Fading on
    or off counts as a brightness fade.
    """

    began: float
    effect_began: float
    # What the light showed at the time of the latest command. May be None if nothing is
    # fading.
    origin: Shade[FrameT] | None = None
    brightness: AttributeFade[Shade[FrameT]] | None = None
    colour: AttributeFade[Rgb] | None = None
    # The colour that `colour` leads to while the light fades to off. None if the light
    # is on, since the target is then the light's own colour.
    sunset_rgb: Rgb | None = None
    # True if the light's set brightness is unchanged, even if a fade of it is running.
    # That happens when a scene sends the same brightness with a new colour, or when an
    # effect ends and the light fades back to its set brightness.
    same_brightness: bool = False

    @classmethod
    def of[RampT](
        cls, palette: Palette[FrameT, RampT], transition: Transition
    ) -> RunningFades[FrameT]:
        """Rebuild the running fades from `transition`, the form that gets stored."""

        def shade(look: Look | None) -> Shade[FrameT]:
            return shade_of(palette, look) if look else Shade(palette.dark)

        ends, whole = transition.ends, transition.whole
        brightness, colour = transition.brightness, transition.colour
        return cls(
            ends + whole.began,
            ends + whole.began,
            shade(whole.start),
            brightness.moved(ends, shade(brightness.start)) if brightness else None,
            colour and colour.moved(ends, colour.start),
        )

    def as_transition[RampT](
        self, palette: Palette[FrameT, RampT], rgb: Rgb
    ) -> Transition | None:
        """Return the fades in a form that survives a restart, or None if too short.

        `rgb` is the colour that the light is fading to.
        """

        def look(shade: Shade[FrameT]) -> Look | None:
            if shade.frame == palette.dark:
                return None
            return palette.look_of(shade.frame, shade.rgb or rgb)

        brightness, colour = self.brightness, self.colour
        if colour and self.same_brightness:
            brightness = None
        end_times = (fade.ends for fade in (brightness, colour) if fade)
        ends = max(end_times, default=self.began)
        if self.origin is None or ends - self.began < LASTING_SECONDS:
            return None
        return Transition(
            ends,
            AttributeFade(look(self.origin), self.began - ends, 0),
            brightness.moved(-ends, look(brightness.start)) if brightness else None,
            colour and colour.moved(-ends, colour.start),
        )

    def running(self, now: float) -> Attribute:
        """Return which of brightness and colour are still fading at `now`."""
        running = Attribute.NOTHING
        if self.brightness and self.brightness.unless_over(now):
            running |= Attribute.BRIGHTNESS
        if self.colour and self.colour.unless_over(now):
            running |= Attribute.COLOUR
        return running

    def under_way(self, now: float) -> list[AttributeFade[Any]]:
        """Return the fades that are still running at `now`."""
        both = (self.brightness, self.colour)
        return [fade for fade in both if fade and fade.unless_over(now)]

    def reading_period(self, now: float) -> tuple[float, float]:
        """Return the time at which to read the fades for `now`, and the next such time.

        While the colour changes, rounding makes the brightness that fits the output
        wobble. A long colour fade is read only at intervals, or it would give a new
        state for every wobble. In any other fade both times are `now`.
        """
        if Attribute.COLOUR not in self.running(now):
            return now, now
        shortest = min(fade.ends - fade.began for fade in self.under_way(now))
        if (interval := shortest / _READINGS_OF_A_COLOUR_FADE) <= 1:
            return now, now
        latest = now - max(0, now + CLOCK_SLACK - self.began) % interval + CLOCK_SLACK
        return latest, latest + interval

    def taken_over[RampT](
        self,
        palette: Palette[FrameT, RampT],
        look: Look | None,
        named: Attribute,
        change: AttributeFade[Shade[FrameT]],
    ) -> RunningFades[FrameT]:
        """Return the fades that run after a command that sets the properties `named`.

        `look` is the command's target, or None for off. `change` holds the output at
        the time of the command, and the start and end times of its transition.
        """
        origin, now, ends = change.start, change.began, change.ends
        brightness = self.brightness and self.brightness.unless_over(now)
        colour = self.colour and self.colour.unless_over(now)
        if Attribute.BRIGHTNESS in named:
            was_read = brightness and brightness.is_slow and not self.same_brightness
            if look and colour and was_read:
                colour = _restarted(palette, colour, origin, now)
            brightness = change.unless_over(now)
            if look and not brightness:
                rgb = origin.rgb or look.rgb
                origin = shade_of(palette, Look(look.brightness, rgb))
                if colour and Attribute.COLOUR not in named:
                    origin = _passing(palette, colour, look, now)
        # A fade from off or to off starts no change of colour. But a colour fade that
        # is running can go on beside a fade to off, which makes a sunset.
        if origin.frame == palette.dark or (look is None and Attribute.COLOUR in named):
            colour = None
        elif look and Attribute.COLOUR in named:
            rgb = origin.rgb or look.rgb
            colour = None
            if rgb != look.rgb:
                colour = AttributeFade(rgb, now, ends).unless_over(now)
            if not colour:
                origin = _recoloured(palette, origin, look.rgb)
        return RunningFades(now, self.effect_began, origin, brightness, colour)

    def colour_at[RampT](
        self, palette: Palette[FrameT, RampT], look: Look | None, now: float
    ) -> Rgb | None:
        """Return the colour at `now` of a fade to `look`. A look of None is off."""
        if (rgb := look.rgb if look else self.sunset_rgb) is None:
            return self.brightness.start.rgb if self.brightness else None
        fade = self.colour and self.colour.unless_over(now)
        if fade is None or not isinstance(palette, ColourPalette):
            return rgb
        return palette.colour_between(fade.start, rgb, fade.progress(now))

    def planned[RampT](
        self, palette: Palette[FrameT, RampT], look: Look | None
    ) -> Iterator[Fade[FrameT, RampT] | None]:
        """Yield the fades to play, one after another, to reach `look` (None: off).

        None stands for a fade that would change nothing.
        """
        brightness, colour = self.brightness, self.colour
        rgb = look.rgb if look else self.sunset_rgb
        if not (rgb and colour and self.origin):
            yield self._brightness_alone(palette, look, rgb)
            return
        # Brightness and colour change together until the shorter of their two fades
        # ends. `turn` is that time, and `meeting` is what the light shows then. `rest`
        # is what remains of the longer fade.
        last, turn = Shade(palette.frame_or_dark(look), rgb=rgb), colour.ends
        meeting, rest = last, None
        if brightness and brightness.ends > colour.ends:
            if rest := self._brightness_alone(palette, look, rgb):
                meeting = Shade(rest.clip.frame(turn), rgb=rgb)
        elif look and brightness and brightness.ends < colour.ends:
            turn = brightness.ends
            meeting = _passing(palette, colour, look, turn)
            rest = fade_between(palette, meeting, last, turn, colour.ends - turn)
        if brightness and meeting.frame == palette.dark:
            # The light is off before its colour fade is over. Darkness has no colour to
            # head for, so head for brightness 1 in the colour that is reached by then.
            turn = brightness.ends
            meeting = shade_of(
                palette, Look(1, self.colour_at(palette, look, turn) or rgb)
            )
            if palette.lightness(meeting.frame) > palette.lightness(self.origin.frame):
                # The fade is already dimmer than that colour can be. It must not flare.
                meeting = _passing(
                    palette, colour, Look(1, rgb), min(turn, colour.ends)
                )
            # This plays only if the light is that dim already. It stays lit until then.
            rest = fade_between(palette, meeting, last, self.began, turn - self.began)
        yield fade_between(palette, self.origin, meeting, self.began, turn - self.began)
        yield rest

    def _brightness_alone[RampT](
        self, palette: Palette[FrameT, RampT], look: Look | None, rgb: Rgb | None
    ) -> Fade[FrameT, RampT] | None:
        """Plan the whole brightness fade as if it always had the colour `rgb`.

        With None for `rgb`, the fade keeps the colour that it starts from.
        """
        if (fade := self.brightness) is None:
            return None
        first = _recoloured(palette, fade.start, rgb) if rgb else fade.start
        last = Shade(palette.frame_or_dark(look), rgb=look.rgb if look else None)
        return fade_between(palette, first, last, fade.began, fade.ends - fade.began)


def shade_of[FrameT, RampT](
    palette: Palette[FrameT, RampT], look: Look
) -> Shade[FrameT]:
    """Return the output of a light that rests on a brightness and a colour."""
    return Shade(palette.frame(look), rgb=look.rgb)


def _restarted[FrameT, RampT](
    palette: Palette[FrameT, RampT],
    colour: AttributeFade[Rgb],
    present: Shade[FrameT],
    now: float,
) -> AttributeFade[Rgb]:
    """Return the rest of a colour fade, as a fade that starts from the present colour.

    In a slow fade the state's brightness is that of the present colour held steady.
    Half way through a colour fade the same number gives other light, so a step down
    from it could brighten. At a colour fade's start the two agree.

    The fade stays as it is if its rest would not count as slow, or if it is dimmer than
    the steady colour can be, which would flare.
    """
    rest = AttributeFade(present.rgb or colour.start, now, colour.ends)
    floor = palette.lightness(palette.frame(Look(1, rest.start)))
    too_dim = palette.lightness(present.frame) < floor
    return rest if rest.is_slow and not too_dim else colour


def _passing[FrameT, RampT](
    palette: Palette[FrameT, RampT], colour: AttributeFade[Rgb], look: Look, now: float
) -> Shade[FrameT]:
    """Return a colour fade's output at `now`, had it run at the brightness of `look`.

    The result is interpolated between the hardware values of the fade's two ends.
    Looking up the in-between colour directly could give far too much light, because a
    steady mixed colour cannot be as dim as a pure one.
    """
    last = shade_of(palette, look)
    if not isinstance(palette, ColourPalette):
        return last
    first = palette.frame(Look(look.brightness, colour.start))
    progress = colour.progress(now)
    rgb = palette.colour_between(colour.start, look.rgb, progress)
    return Shade(palette.blend(first, last.frame)(progress), rgb=rgb)


def _recoloured[FrameT, RampT](
    palette: Palette[FrameT, RampT], shade: Shade[FrameT], rgb: Rgb
) -> Shade[FrameT]:
    """Return `shade` changed to the colour `rgb`, at the same brightness (1 to 255)."""
    if shade.frame == palette.dark or shade.rgb in (None, rgb):
        return shade
    brightness = palette.brightness_of(shade.frame, shade.rgb or rgb)
    return shade_of(palette, Look(brightness, rgb))
