"""Strict chip models, which assume the worst wherever a datasheet is unclear.

They share no code with the driver or with the simulator that the integration ships.
"""

from collections import deque
import math
import time
from typing import NamedTuple, override

type Currents = tuple[float, float, float]

DARK: Currents = (0, 0, 0)
_KEPT = 20_000


class Change[T](NamedTuple):
    """A value, and the time from which it held."""

    time: float
    value: T


class Model[T]:
    """The base of chip models. Records the output, and each rule the driver breaks."""

    def __init__(self, dark: T) -> None:
        self.history = deque([Change(-math.inf, dark)], maxlen=_KEPT)
        self.broken_rules: list[str] = []

    @property
    def output(self) -> T:
        """What the chip emits now."""
        self._run()
        return self.history[-1].value

    def changes(self, since: float) -> list[Change[T]]:
        """Return the changes of output from a time on."""
        self._run()
        return [change for change in self.history if change.time >= since]

    def forget(self) -> None:
        """Drop all but the newest of each record, so that a leak test ignores them."""
        for record in vars(self).values():
            while isinstance(record, deque) and record.maxlen and len(record) > 1:
                record.popleft()

    def _run(self) -> None:
        """Record the changes that the chip has made by itself since the last call."""

    def _emit(self, value: T, when: float | None = None) -> None:
        """Record a new output, unless it equals the last one."""
        if value != self.history[-1].value:
            self.history.append(Change(when or time.monotonic(), value))

    def _require(self, holds: object, rule: str) -> None:
        """Record the rule as broken, unless the condition holds."""
        if not holds:
            self.broken_rules.append(f"{rule} at {time.monotonic():.4f}")


class Ncp5623(Model[Currents]):
    """A strict NCP5623, whose output is the average mA of LED1 to LED3.

    The PWM registers are undefined at power-on, so the model sets them to full.
    """

    def __init__(
        self,
        bias_kohm: float = 48,
        clock: float = 1,
        *,
        forgets: bool = False,
        pause: float = 0,
    ) -> None:
        """Power up, with the quirks that a test asks for.

        `clock` is the oscillator's speed, where 1 is nominal. With `forgets`, shutdown
        resets the registers. For `pause` seconds after each command, the chip
        acknowledges nothing.
        """
        super().__init__(DARK)
        self.full_ma = 1440 / bias_kohm
        self.limits = (37.0, 90.0)
        self.received: deque[Change[int]] = deque(maxlen=_KEPT)
        self.calls = 0
        self.connected = True
        self._clock = clock
        self._forgets = forgets
        self.pause = pause
        self._target = (0, 1)
        # The outputs whose PWM was reset by a power cut that the driver cannot know of.
        # The driver is not blamed for their current.
        self._reset_unseen: set[int] = set()
        self._reset()

    @property
    def registers(self) -> tuple[int, ...]:
        """IMAX and the three PWMs."""
        self._run()
        return (self._step, *self._pwm)

    def bytes_since(self, since: float) -> list[int]:
        """Return the data bytes that arrived from a time on."""
        return [byte for when, byte in self.received if when >= since]

    def cut_power(self) -> None:
        """Cut the supply for an instant, which resets every register."""
        self._run()
        self._reset()
        self._reset_unseen = {0, 1, 2}
        self._emit(DARK)

    def enable(self, level: bool | None) -> None:
        """Set the module's enable pin, which switches the chip's supply."""
        if not level:
            self.cut_power()
        self.connected = bool(level)

    def call(self, when: float) -> bool:
        """Receive the address byte of a transfer. Return whether it is acknowledged."""
        self.calls += 1
        if not self.connected:
            self._reset_unseen = set()
        busy = (
            self.pause and self.received and when < self.received[-1].time + self.pause
        )
        return self.connected and not busy

    def write(self, byte: int, when: float) -> None:
        """Carry out the data byte of a transfer that ends at the time `when`."""
        self._run(when)
        self.received.append(Change(when, byte))
        command, value = byte >> 5, byte & 0b11111
        self._awake = True
        if command == 0b000:
            self._shut_down()
        elif command == 0b001:
            self._require(value != 31, "step 31")
            self._require(not self._armed, "IMAX while dimming is armed")
            self._step = value
        elif command <= 0b100:
            self._pwm[command - 2] = value
            self._reset_unseen.discard(command - 2)
        elif command <= 0b110:
            self._require(value != 31, "target 31")
            self._target = (value, 1 if command == 0b101 else -1)
        else:
            self._start_dimming(value, when)
        self._shine(when)

    def _reset(self) -> None:
        """Set every register to its power-on value."""
        self._awake = self._armed = False
        self._step = 0
        self._pwm = [31, 31, 31]
        self._steps_due: deque[Change[int]] = deque()

    def _shut_down(self) -> None:
        """Carry out the shutdown command, which must come after the PWMs are zeroed."""
        lit = {led for led, pwm in enumerate(self._pwm) if pwm} - self._reset_unseen
        # A shutdown whose acknowledge was lost is sent again. The first one may have
        # reset the PWMs to full, which is not the driver's fault.
        repeated = len(self.received) > 1 and self.received[-2].value == 0
        self._require(repeated or not lit, "shutdown before the PWMs are zero")
        self._awake = False
        if self._forgets:
            self._reset()

    def _start_dimming(self, ticks: int, began: float) -> None:
        """Schedule a gradual dimming. An invalid one wraps through full current."""
        self._steps_due.clear()
        self._armed = ticks > 0
        if not ticks:
            return
        target, direction = self._target
        distance = (target - self._step) * direction
        self._require(ticks != 31, "step time 31")
        self._require(distance >= 2, "a ramp too short or the wrong way")
        for count in range(1, (distance if distance >= 2 else distance + 32) + 1):
            when = began + count * ticks * 0.008 / self._clock
            self._steps_due.append(Change(when, (self._step + count * direction) % 32))

    @override
    def _run(self, until: float | None = None) -> None:
        until = until or time.monotonic()
        while self._steps_due and self._steps_due[0].time <= until:
            when, self._step = self._steps_due.popleft()
            self._shine(when)

    def _shine(self, when: float) -> None:
        """Record the currents that the registers give, and check the current limits."""
        on = self._awake and self._step
        peak = self.full_ma / max(1, 31 - self._step) if on else 0
        one, two, three = (peak * (1 if p == 31 else p / 32) for p in self._pwm)
        currents = (one, two, three)
        known = (ma for led, ma in enumerate(currents) if led not in self._reset_unseen)
        led_ma, total_ma = self.limits
        self._require(peak <= led_ma + 1e-6 or not any(currents), "peak over the limit")
        self._require(sum(known) <= total_ma + 1e-6, "total over the limit")
        self._emit(currents, when)


class Ncp500x(Model[int]):
    """A strict NCP5008, whose output is its level from 0 to 7.

    A pin level of None means that the line is released. CS is then pulled high.
    """

    def __init__(self, *, local: bool = False) -> None:
        super().__init__(0)
        self.latched: deque[Change[int]] = deque(maxlen=_KEPT)
        self._local = local
        self._selected = self._clock_high = False
        self._pulses = 0

    def cut_power(self) -> None:
        """Cut the supply for an instant, which turns a chip in REMOTE mode off."""
        if not self._local:
            self._emit(0)

    def cs(self, level: bool | None) -> None:
        """Set the CS pin. In REMOTE mode, a rising edge latches the pulse count."""
        was_selected, self._selected = self._selected, level is False
        if self._local:
            self._emit(7 if self._selected else 0)
        elif self._selected and not was_selected:
            self._pulses = 0
        elif was_selected and not self._selected:
            self._require(self._pulses <= 7, "more than 7 pulses")
            self.latched.append(Change(time.monotonic(), self._pulses))
            self._emit(self._pulses if self._pulses <= 7 else 0)

    def clock(self, level: bool | None) -> None:
        """Set the CLOCK pin. A rising edge counts as a pulse while CS is low."""
        self._pulses += bool(self._selected and level and not self._clock_high)
        self._clock_high = bool(level)


class PwmBacklight(Model[float]):
    """A backlight dimmed by PWM, whose output is the share of the time it is lit."""

    def __init__(self, *, active_high: bool = False) -> None:
        # The pin rests low until the PWM runs, which lights an active-low chip fully.
        super().__init__(0 if active_high else 1)
        self._active_high = active_high

    def cut_power(self) -> None:
        """Do nothing: the chip holds no state."""

    def waveform(self, period_ns: int, high_ns: int) -> None:
        """Apply a PWM signal to the CS or EN pin."""
        lit_ns = high_ns if self._active_high else period_ns - high_ns
        self._require(not 0 < lit_ns < 100_000, "a pulse under 100 us")
        self._emit(lit_ns / period_ns)
