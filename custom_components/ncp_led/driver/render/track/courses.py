"""Brightness, colour and effect, each on a course of its own in time."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Flag, auto

from ..clip import CLOCK_SLACK
from ..fades import Fade, Shade, fade_between, plan_fade
from ..palette import ColourPalette, Look, Palette, Rgb


class Aspect(Flag):
    """What a command names, and so takes over."""

    NOTHING = 0
    BRIGHTNESS = auto()
    COLOUR = auto()
    EFFECT = auto()
    EVERYTHING = BRIGHTNESS | COLOUR | EFFECT


@dataclass(frozen=True, slots=True)
class Course[T]:
    """The way from a start to the light's state, between two times."""

    start: T
    began: float
    ends: float

    def unless_over(self, now: float) -> Course[T] | None:
        """Return the course while it runs."""
        return self if now + CLOCK_SLACK < self.ends else None

    def progress(self, now: float) -> float:
        """Return how far it has come, from 0 to 1."""
        return max(0, now - self.began) / (self.ends - self.began)


@dataclass(frozen=True, slots=True)
class Courses[FrameT]:
    """All that is under way from a time on. Brightness includes on and off."""

    began: float
    effect_began: float
    # What shows as they begin, if brightness or colour has a course.
    origin: Shade[FrameT] | None = None
    brightness: Course[Shade[FrameT]] | None = None
    colour: Course[Rgb] | None = None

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
