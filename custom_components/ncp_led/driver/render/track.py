"""A light's own course in time: a fade, then its look or its effect."""

import math

from ..chips.ncp5623 import Ramp
from .clip import CLOCK_SLACK, FRAME_SECONDS, Clip, still
from .fades import Fade, Shade, plan_fade
from .ladder import Ladder
from .palette import Palette
from .patterns import Pattern, pattern_clip
from .wishes import LightState


class Track[FrameT]:
    """What a light shows after one command, were nothing above it."""

    def __init__(
        self,
        palette: Palette[FrameT],
        light: LightState,
        now: float,
        *,
        fade_from: Shade[FrameT] | None = None,
        seconds: float = 0,
    ) -> None:
        """Start for a state, at once or in a fade from the present output."""
        self.light = light
        self._palette = palette
        look = light.look if light.on else None
        self._fade: Fade[FrameT] | None = (
            plan_fade(palette, fade_from, look, now, seconds) if fade_from else None
        )
        self._ramp = self._fade.ramp if self._fade else None
        self._ramp_began: float | None = None
        settles = self._fade.clip.end if self._fade else now
        self._rest: Clip[FrameT] = (
            pattern_clip(palette, look, light.effect, settles)
            if look
            else still(palette.dark)
        )

    def cue(self, now: float) -> FrameT | Ramp:
        """Return the frame for a time, or the ramp that the chip is to be running."""
        self._advance(now)
        return self._ramp or self._clip.frame(now)

    def written(self, now: float) -> None:
        """Note that the last cue has reached the chip, which times a ramp."""
        if self._ramp and self._ramp_began is None:
            self._ramp_began = now

    def fading(self, now: float) -> bool:
        """Return whether the fade is still under way."""
        self._advance(now)
        return self._fade is not None

    def cover(self) -> None:
        """Give up the chip to a signal. The fade goes on below it, in software."""
        self._ramp = None

    def next_change(self, now: float) -> float:
        """Return when the cue that was given at a time is outdated."""
        if self._ramp:
            return self._ramp_over
        change = self._clip.next_change(now)
        if self._fade and change == math.inf:
            return self._rest.next_change(max(now, self._fade.clip.end))
        return change

    def shade(self, now: float) -> Shade[FrameT]:
        """Return the present output, for the next fade to start from."""
        self._advance(now)
        frame = self._clip.frame(now)
        if self._ramp and self._ramp_began is not None:
            # Only palettes whose frames are registers plan ramps.
            frame = self._ramp.estimate(now - self._ramp_began)  # type: ignore[assignment]
        return Shade(frame, self._fade.ladder if self._fade else self._resting_ladder)

    @property
    def _clip(self) -> Clip[FrameT]:
        return self._fade.clip if self._fade else self._rest

    @property
    def _resting_ladder(self) -> Ladder[FrameT] | None:
        if not self.light.on or self.light.effect is Pattern.COLORLOOP:
            return None
        return self._palette.ladder(self.light.look.rgb)

    @property
    def _ramp_over(self) -> float:
        if self._ramp is None or self._ramp_began is None:
            return math.inf
        return self._ramp_began + self._ramp.longest_seconds + FRAME_SECONDS

    def _advance(self, now: float) -> None:
        now += CLOCK_SLACK
        if self._ramp and now >= self._ramp_over:
            self._ramp = self._fade = None
        if not self._ramp and self._fade and now >= self._fade.clip.end:
            self._fade = None
