"""A simulated NCP5623."""

from collections import deque
import time
from typing import override

from .chip import SimulatedChip

_REFERENCE_VOLTS = 0.6
_CURRENT_RATIO = 2400


class SimulatedNcp5623(SimulatedChip):
    """Decodes data bytes as the datasheet's Table 1 has them."""

    def __init__(self, bias_kohm: float, *, enabled: bool = True) -> None:
        """Power up, or wait for the enable pin to rise."""
        super().__init__(3, _REFERENCE_VOLTS / bias_kohm * _CURRENT_RATIO)
        self._enabled = enabled
        self._awake = False
        self._step = 0
        self._pwm = [0, 0, 0]
        self._target = 0
        self._direction = 1
        self._coming_steps: deque[tuple[float, int]] = deque()

    @property
    @override
    def moving(self) -> bool:
        """Whether gradual dimming is running."""
        return bool(self._coming_steps)

    def answers(self) -> bool:
        """Return whether it acknowledges a frame, which it cannot without supply."""
        return self._enabled

    def enable(self, high: bool) -> None:  # noqa: FBT001
        """Take the level of a module's enable pin."""
        with self._lock:
            self._enabled = high
            self._shine(time.monotonic())

    def receive(self, byte: int) -> None:
        """Take a data byte."""
        with self._lock:
            self._catch_up()
            now = time.monotonic()
            self._inputs.append(f"{byte:#04x}")
            register, value = divmod(byte, 32)
            self._awake = register != 0
            match register:
                case 0:
                    self._coming_steps.clear()
                case 1:
                    self._step = value
                case 2 | 3 | 4:
                    self._pwm[register - 2] = value
                case 5:
                    self._target, self._direction = value, 1
                case 6:
                    self._target, self._direction = value, -1
                case _:
                    self._start_dimming(now, value * 0.008)
            self._shine(now)

    def _start_dimming(self, now: float, step_seconds: float) -> None:
        self._coming_steps.clear()
        step = self._step
        # The counter has five bits: it wraps to reach a target on the wrong side.
        while step_seconds and step != self._target:
            now += step_seconds
            step = (step + self._direction) % 32
            self._coming_steps.append((now, step))
        if self._coming_steps:
            self.on_change()

    @override
    def _catch_up(self) -> None:
        now = time.monotonic()
        while self._coming_steps and self._coming_steps[0][0] <= now:
            when, self._step = self._coming_steps.popleft()
            self._shine(when)

    def _shine(self, when: float) -> None:
        lit = self._enabled and self._awake and self._step > 0
        peak_ma = self.full_ma / max(1, 31 - self._step) if lit else 0.0
        duties = (1 if pwm == 0x1F else pwm / 32 for pwm in self._pwm)
        self._emit(when, *(peak_ma * duty for duty in duties))
