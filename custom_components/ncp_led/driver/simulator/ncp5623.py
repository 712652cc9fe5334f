"""A simulated NCP5623."""

from collections import deque
import time
from typing import override

from .chip import SimulatedChip

_REFERENCE_VOLTS = 0.6
_CURRENT_RATIO = 2400


class SimulatedNcp5623(SimulatedChip):
    """An NCP5623 that decodes its command bytes by Table 1 of the datasheet."""

    def __init__(self, bias_kohm: float, *, enabled: bool = True) -> None:
        """Start in shutdown. If not `enabled`, stay unpowered until `enable` is set."""
        super().__init__(3, _REFERENCE_VOLTS / bias_kohm * _CURRENT_RATIO)
        self._enabled = enabled
        self._awake = False
        self._step = 0
        self._pwm = [0, 0, 0]
        self._target = 0
        self._direction = 1
        # What is left of a running built-in fade: the time and the new value of each
        # coming change of the chip's overall current level.
        self._coming_steps: deque[tuple[float, int]] = deque()

    @property
    @override
    def moving(self) -> bool:
        """Whether the chip's built-in fade is running."""
        return bool(self._coming_steps)

    def answers(self) -> bool:
        """Return whether the chip acknowledges I2C transfers, as it does if powered."""
        return self._enabled

    def enable(self, high: bool) -> None:  # noqa: FBT001
        """Set the module's enable pin, which switches the chip's supply."""
        with self._lock:
            self._enabled = high
            self._shine(time.monotonic())

    def receive(self, byte: int) -> None:
        """Carry out one command byte from the I2C bus."""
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
        """Schedule each change of current level in the chip's built-in fade.

        `step_seconds` is the time between two changes. 0 stops a running fade.
        """
        self._coming_steps.clear()
        step = self._step
        # The chip counts its current level in five bits. Told to count up to a lower
        # level, or down to a higher level, it wraps around to get there.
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
        """Work out the output currents from the registers, and record them."""
        peak_ma = 0.0
        if self._enabled and self._awake and self._step > 0:
            peak_ma = self.full_ma / max(1, 31 - self._step)
        duties = (1 if pwm == 0x1F else pwm / 32 for pwm in self._pwm)
        self._emit(when, *(peak_ma * duty for duty in duties))
