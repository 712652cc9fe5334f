"""The NCP5623's commands, registers and currents."""

from dataclasses import dataclass
from enum import IntEnum
import math
from typing import NamedTuple

type Pwm = tuple[int, int, int]

# Revisions of the datasheet disagree on step 31, so it is not used here.
TOP_STEP = 30
# PWM p lights an output for p of 32 slots, except that 31 lights all of them.
SLOTS = 32
FULL_PWM = 31
TICK_SECONDS = 0.008
# Step times of 0 and 31 ticks do not ramp.
MAX_TICKS = 30
# A shorter ramp runs the long way round, through full current.
MIN_RAMP_STEPS = 2
# The oscillator may run at 0.8 of its nominal frequency.
SLOWEST_CLOCK = 0.8
MAX_LED_MA = 37
MAX_PUMP_MA = 75
MAX_TOTAL_MA = 90

_FULL_SCALE_VOLTS = 1440
_ROUNDING = 1e-9


class Command(IntEnum):
    """The top three bits of a data byte. The lower five are its value."""

    SHUTDOWN = 0x00
    IMAX = 0x20
    PWM1 = 0x40
    PWM2 = 0x60
    PWM3 = 0x80
    TARGET_UP = 0xA0
    TARGET_DOWN = 0xC0
    RUN = 0xE0


PWM_COMMANDS = (Command.PWM1, Command.PWM2, Command.PWM3)


def divisor(step: int) -> int:
    """Return what a step divides the full-scale current by, or the reverse.

    This fits Table 3 of the datasheet. Its equation, with 32 - n, does not.
    """
    return TOP_STEP + 1 - step


def lit_slots(pwm: int) -> int:
    """Return for how many of the 32 slots a PWM value lights its output."""
    return SLOTS if pwm == FULL_PWM else pwm


class Registers(NamedTuple):
    """IMAX and the PWMs of LED1 to LED3. With no PWM, the chip is shut down."""

    step: int
    pwm: Pwm

    @property
    def outputs(self) -> tuple[float, float, float]:
        """The average currents, as shares of full scale."""
        unit = 1 / (SLOTS * divisor(self.step)) if self.step else 0
        one, two, three = self.pwm
        return lit_slots(one) * unit, lit_slots(two) * unit, lit_slots(three) * unit


DARK = Registers(0, (0, 0, 0))


@dataclass(frozen=True, slots=True, eq=False)
class Ramp:
    """One run of the chip's gradual dimming. No two runs are equal."""

    start: Registers
    target_step: int
    ticks: int

    @property
    def cue(self) -> Ramp:
        """What tells the driver to play it, which is the ramp itself."""
        return self

    @property
    def steps(self) -> int:
        """The distance to the target."""
        return abs(self.target_step - self.start.step)

    @property
    def seconds(self) -> float:
        """The nominal duration."""
        return self.steps * self.ticks * TICK_SECONDS

    @property
    def longest_seconds(self) -> float:
        """The duration on the slowest chip."""
        return self.seconds / SLOWEST_CLOCK

    @property
    def commands(self) -> tuple[int, int]:
        """The two bytes that run the ramp from its start."""
        upward = self.target_step > self.start.step
        target = Command.TARGET_UP if upward else Command.TARGET_DOWN
        return target | self.target_step, Command.RUN | self.ticks

    def estimate(self, elapsed: float) -> Registers:
        """Return the registers of a chip with a nominal clock."""
        taken = min(self.steps, int(elapsed / (self.ticks * TICK_SECONDS)))
        direction = 1 if self.target_step > self.start.step else -1
        step = self.start.step + direction * taken
        return Registers(step, self.start.pwm) if step else DARK


@dataclass(frozen=True, slots=True)
class CurrentLimits:
    """A board's bias resistor, and the currents that it must stay within."""

    bias_kohm: float
    led_ma: float
    total_ma: float

    @property
    def full_scale_ma(self) -> float:
        """The current of one output at the top step."""
        return _FULL_SCALE_VOLTS / self.bias_kohm

    @property
    def lowest_led_ma(self) -> float:
        """The peak current of the lowest step."""
        return self.full_scale_ma / divisor(1)

    @property
    def lowest_total_ma(self) -> float:
        """The total current with all three outputs at their dimmest."""
        return 3 * self.lowest_led_ma / SLOTS

    @property
    def least_divisor(self) -> int:
        """The divisor of the highest step whose peak current is allowed."""
        return math.ceil(self.full_scale_ma / self.led_ma - _ROUNDING)

    @property
    def slot_budget(self) -> float:
        """The lit slots, over all outputs, that are allowed at the top step."""
        return SLOTS * self.total_ma / self.full_scale_ma + _ROUNDING
