"""Play one fade, switching between software and the chip's built-in dimming."""

import math

from ..clip import CLOCK_SLACK, FRAME_SECONDS, Clip
from ..fades import Fade


class Playback[FrameT, RampT]:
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
        return self._ramp.cue if self._ramp and self._ramping else None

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
