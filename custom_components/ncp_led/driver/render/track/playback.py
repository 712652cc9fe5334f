"""Play one fade, handing a part of it to the hardware and taking it back."""

import math

from ..clip import CLOCK_SLACK, FRAME_SECONDS, Clip
from ..fades import Fade


class Playback[FrameT, RampT]:
    """A fade under way: software, then perhaps a ramp, then software again."""

    def __init__(self, fade: Fade[FrameT, RampT]) -> None:
        """Start at the beginning."""
        self.fade = fade
        self.clip: Clip[FrameT] = fade.before or fade.clip
        self._ramp = fade.ramp
        self._ramping = False
        self._ramp_began: float | None = None

    @property
    def ramp(self) -> RampT | None:
        """What the hardware is to be playing, if it is its turn."""
        return self._ramp.cue if self._ramp and self._ramping else None

    @property
    def until(self) -> float:
        """When the present part is over."""
        if self._ramp is None:
            return self.clip.end
        if not self._ramping:
            return self.fade.before.end if self.fade.before else -math.inf
        if self._ramp_began is None:
            return math.inf
        # A whole fade can afford a frame of margin. Inside one it would be a pause.
        margin = FRAME_SECONDS / 10 if self.fade.after else FRAME_SECONDS
        return self._ramp_began + self._ramp.longest_seconds + margin

    def advance(self, now: float) -> bool:
        """Move on to the part for a time. Return whether there is one."""
        if self._ramp and now + CLOCK_SLACK >= self.until:
            if not self._ramping:
                self._ramping = True
            elif self.fade.after:
                self.clip, self._ramp = self.fade.after(self.until), None
            else:
                return False
        return now + CLOCK_SLACK < self.until

    def frame(self, now: float) -> FrameT:
        """Return what shows, which during a ramp is an estimate."""
        if self._ramp and self._ramp_began is not None:
            return self._ramp.estimate(now - self._ramp_began)
        return self.clip.frame(now)

    def written(self, now: float) -> None:
        """Note that the last cue has reached the chip, which times a ramp."""
        if self._ramping and self._ramp_began is None:
            self._ramp_began = now

    def keep_to_software(self) -> None:
        """Do without the ramp from here on."""
        if self._ramp:
            self.clip, self._ramp = self.fade.clip, None
