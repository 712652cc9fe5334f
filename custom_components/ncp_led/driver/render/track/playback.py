"""Play one fade, switching between software and the chip's own ramp."""

import math

from ..clip import CLOCK_SLACK, FRAME_SECONDS, Clip
from ..fades import Fade


class Playback[FrameT, RampT]:
    """A running fade, in up to three parts: software, the chip's ramp, and software."""

    def __init__(self, fade: Fade[FrameT, RampT]) -> None:
        """Start with the fade's first part."""
        self.fade = fade
        self.clip: Clip[FrameT] = fade.before or fade.clip
        self._ramp = fade.ramp
        self._ramping = False
        self._ramp_began: float | None = None

    @property
    def ramp(self) -> RampT | None:
        """The ramp that the chip should be playing, or None while software plays."""
        return self._ramp.cue if self._ramp and self._ramping else None

    @property
    def until(self) -> float:
        """The time at which the fade's current part, software or ramp, ends."""
        if self._ramp is None:
            return self.clip.end
        if not self._ramping:
            return self.fade.before.end if self.fade.before else -math.inf
        if self._ramp_began is None:
            return math.inf
        # Wait a little longer than the slowest chip needs. If software has more of the
        # fade to play, the margin would show as a pause, so it is kept short.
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
        """Return the frame at `now`. While the chip plays a ramp, it is an estimate."""
        if self._ramp and self._ramp_began is not None:
            return self._ramp.estimate(now - self._ramp_began)
        return self.clip.frame(now)

    def written(self, now: float) -> None:
        """Note that a write reached the chip at `now`.

        If the write started the chip's ramp, the ramp's time is counted from here.
        """
        if self._ramping and self._ramp_began is None:
            self._ramp_began = now

    def keep_to_software(self) -> None:
        """Play the rest of the fade in software, without the chip's ramp."""
        if self._ramp:
            self.clip, self._ramp = self.fade.clip, None
