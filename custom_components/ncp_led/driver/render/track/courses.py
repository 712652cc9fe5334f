"""Brightness, colour and effect, each on a course of its own in time."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Flag, auto

from ..fades import Fade, Shade, fade_between, plan_fade
from ..palette import ColourPalette, Look, Palette, Rgb
from ..transition import LASTING_SECONDS, Course, Transition


class Aspect(Flag):
    """What a command names, and so takes over."""

    NOTHING = 0
    BRIGHTNESS = auto()
    COLOUR = auto()
    EFFECT = auto()
    EVERYTHING = BRIGHTNESS | COLOUR | EFFECT


@dataclass(frozen=True, slots=True)
class Courses[FrameT]:
    """All that is under way from a time on. Brightness includes on and off."""

    began: float
    effect_began: float
    # What shows as they begin, if brightness or colour has a course.
    origin: Shade[FrameT] | None = None
    brightness: Course[Shade[FrameT]] | None = None
    colour: Course[Rgb] | None = None

    @classmethod
    def of[RampT](
        cls, palette: Palette[FrameT, RampT], transition: Transition
    ) -> Courses[FrameT]:
        """Return the courses of a transition, in the frames of a palette."""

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
        """Return the courses to a colour in looks, if they are long enough to last."""

        def look(shade: Shade[FrameT]) -> Look | None:
            lit = shade.frame != palette.dark
            return palette.look_of(shade.frame, shade.rgb or rgb) if lit else None

        brightness, colour = self.brightness, self.colour
        ends = max((it.ends for it in (brightness, colour) if it), default=self.began)
        if self.origin is None or ends - self.began < LASTING_SECONDS:
            return None
        return Transition(
            ends,
            Course(look(self.origin), self.began - ends, 0),
            brightness.moved(-ends, look(brightness.start)) if brightness else None,
            colour and colour.moved(-ends, colour.start),
        )

    def running(self, now: float) -> Aspect:
        """Return what is still on its way at a time."""
        running = Aspect.NOTHING
        if self.brightness and self.brightness.unless_over(now):
            running |= Aspect.BRIGHTNESS
        if self.colour and self.colour.unless_over(now):
            running |= Aspect.COLOUR
        return running

    def taken_over[RampT](
        self,
        palette: Palette[FrameT, RampT],
        look: Look | None,
        named: Aspect,
        change: Course[Shade[FrameT]],
    ) -> Courses[FrameT]:
        """Return the courses once those named lead to a look, from what shows."""
        origin, now, ends = change.start, change.began, change.ends
        brightness = self.brightness and self.brightness.unless_over(now)
        colour = self.colour and self.colour.unless_over(now)
        if Aspect.BRIGHTNESS in named:
            brightness = change.unless_over(now)
            if look and not brightness:
                rgb = origin.rgb or look.rgb
                origin = shade_of(palette, Look(look.brightness, rgb))
                if colour and Aspect.COLOUR not in named:
                    origin = _passing(palette, colour, look, now)
        # A fade from or to off keeps its colour.
        if look is None or origin.frame == palette.dark:
            colour = None
        elif Aspect.COLOUR in named:
            rgb = origin.rgb or look.rgb
            colour = (
                Course(rgb, now, ends).unless_over(now) if rgb != look.rgb else None
            )
            if not colour:
                origin = recoloured(palette, origin, look.rgb)
        return Courses(now, self.effect_began, origin, brightness, colour)

    def colour_at[RampT](
        self, palette: Palette[FrameT, RampT], look: Look | None, now: float
    ) -> Rgb | None:
        """Return the colour at a time on the way to a look, or to off."""
        if look is None:
            return self.brightness.start.rgb if self.brightness else None
        course = self.colour and self.colour.unless_over(now)
        if course is None or not isinstance(palette, ColourPalette):
            return look.rgb
        return palette.colour_between(course.start, look.rgb, course.progress(now))

    def fades[RampT](
        self, palette: Palette[FrameT, RampT], look: Look | None
    ) -> list[Fade[FrameT, RampT]]:
        """Return the fades that follow each other on the way to a look, or to off."""
        return [fade for fade in self._fades(palette, look) if fade]

    def _fades[RampT](
        self, palette: Palette[FrameT, RampT], look: Look | None
    ) -> Iterator[Fade[FrameT, RampT] | None]:
        brightness, colour = self.brightness, self.colour
        if not (look and colour and self.origin):
            yield self._brightness_alone(palette, look)
            return
        # Both move together until the shorter course ends.
        last, turn = shade_of(palette, look), colour.ends
        meeting, rest = last, None
        if brightness and brightness.ends > colour.ends:
            if rest := self._brightness_alone(palette, look):
                meeting = Shade(rest.clip.frame(turn), rgb=look.rgb)
        elif brightness and brightness.ends < colour.ends:
            turn = brightness.ends
            meeting = _passing(palette, colour, look, turn)
            rest = fade_between(palette, meeting, last, turn, colour.ends - turn)
        yield fade_between(palette, self.origin, meeting, self.began, turn - self.began)
        yield rest

    def _brightness_alone[RampT](
        self, palette: Palette[FrameT, RampT], look: Look | None
    ) -> Fade[FrameT, RampT] | None:
        """Return the whole course of brightness, as if always in the look's colour."""
        if (course := self.brightness) is None:
            return None
        start = recoloured(palette, course.start, look.rgb) if look else course.start
        return plan_fade(palette, start, look, course.began, course.ends - course.began)


def shade_of[FrameT, RampT](
    palette: Palette[FrameT, RampT], look: Look
) -> Shade[FrameT]:
    """Return what a look shows at rest."""
    return Shade(palette.frame(look), rgb=look.rgb)


def _passing[FrameT, RampT](
    palette: Palette[FrameT, RampT], colour: Course[Rgb], look: Look, now: float
) -> Shade[FrameT]:
    """Return what a colour fade would show, had it always had the look's brightness.

    The colour that it is passing may have a floor far brighter than that.
    """
    last = shade_of(palette, look)
    if not isinstance(palette, ColourPalette):
        return last
    first, progress = (
        palette.frame(Look(look.brightness, colour.start)),
        colour.progress(now),
    )
    rgb = palette.colour_between(colour.start, look.rgb, progress)
    return Shade(palette.blend(first, last.frame)(progress), rgb=rgb)


def recoloured[FrameT, RampT](
    palette: Palette[FrameT, RampT], shade: Shade[FrameT], rgb: Rgb
) -> Shade[FrameT]:
    """Return another colour at the same place on the slider."""
    if shade.frame == palette.dark or shade.rgb in (None, rgb):
        return shade
    brightness = palette.brightness_of(shade.frame, shade.rgb or rgb)
    return shade_of(palette, Look(brightness, rgb))
