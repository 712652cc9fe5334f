"""The NCP5623's commands, registers and currents.

The IMAX register sets the peak current of all three outputs, and its value is called
the step. Each output also has a PWM register, which lights the output for some of the
32 time slots of a PWM period.
"""

from dataclasses import dataclass
from enum import IntEnum
import math
from typing import NamedTuple

type Pwm = tuple[int, int, int]

# The highest IMAX step in use. Revisions of the datasheet disagree on the current of
# step 31, so that step is never sent.
TOP_STEP = 30
# A PWM period has 32 time slots. The value p lights an output for p of them, except
# that 31 lights it for all 32.
SLOTS = 32
FULL_PWM = 31
# A ramp, the chip's gradual dimming, spends a whole number of ticks on each step.
TICK_SECONDS = 0.008
# The chip does not ramp with a step time of 0 or 31 ticks, so 30 is the slowest.
MAX_TICKS = 30
# Asked for a ramp of one step, the chip counts the long way round, through full
# current. So a ramp covers at least two steps.
MIN_RAMP_STEPS = 2
# The chip's oscillator may run as slowly as 0.8 of its nominal frequency.
SLOWEST_CLOCK = 0.8
# The datasheet's limits: the peak current of one LED, the charge pump's total, and the
# total with the three outputs in parallel.
MAX_LED_MA = 37
MAX_PUMP_MA = 75
MAX_TOTAL_MA = 90

_FULL_SCALE_VOLTS = 1440
# Keeps a floating-point error from ruling out a current that is exactly at its limit.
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
    """Return the number by which an IMAX step divides the full-scale current.

    The function is its own inverse, so it also turns a divisor into a step. 31 - step
    fits Table 3 of the datasheet. The equation printed there, with 32 - step, does not.
    """
    return TOP_STEP + 1 - step


def lit_slots(pwm: int) -> int:
    """Return for how many of the 32 slots a PWM value lights its output."""
    return SLOTS if pwm == FULL_PWM else pwm


class Registers(NamedTuple):
    """The IMAX step and the PWM values of LED1 to LED3.

    Registers whose PWM values are all zero stand for the chip in shutdown.
    """

    step: int
    pwm: Pwm

    @property
    def outputs(self) -> tuple[float, float, float]:
        """The average currents of LED1 to LED3, as shares of the full-scale current."""
        if not self.step:
            return 0, 0, 0
        unit = 1 / (SLOTS * divisor(self.step))
        one, two, three = self.pwm
        return lit_slots(one) * unit, lit_slots(two) * unit, lit_slots(three) * unit


DARK = Registers(0, (0, 0, 0))


@dataclass(frozen=True, slots=True, eq=False)
class Ramp:
    """A fade that the chip runs by itself, by counting IMAX to a target step.

    The datasheet calls this gradual dimming. `ticks` is the time for each step, in
    units of 8 ms. Ramps compare by identity, so that the driver does not skip a new
    ramp that has the same values as the last one.
    """

    start: Registers
    target_step: int
    ticks: int

    @property
    def cue(self) -> Ramp:
        """The value to give the driver to start this ramp, which is the ramp itself."""
        return self

    @property
    def steps(self) -> int:
        """The number of IMAX steps from the ramp's start to its target."""
        return abs(self.target_step - self.start.step)

    @property
    def seconds(self) -> float:
        """How long the ramp takes if the chip's oscillator is exact."""
        return self.steps * self.ticks * TICK_SECONDS

    @property
    def longest_seconds(self) -> float:
        """How long the ramp takes on a chip with the slowest allowed oscillator."""
        return self.seconds / SLOWEST_CLOCK

    @property
    def commands(self) -> tuple[int, int]:
        """The two bytes that set the ramp's target and then start the ramp."""
        upward = self.target_step > self.start.step
        target = Command.TARGET_UP if upward else Command.TARGET_DOWN
        return target | self.target_step, Command.RUN | self.ticks

    def estimate(self, elapsed: float) -> Registers:
        """Return the registers some seconds into the ramp, for an exact oscillator."""
        taken = min(self.steps, int(elapsed / (self.ticks * TICK_SECONDS)))
        direction = 1 if self.target_step > self.start.step else -1
        step = self.start.step + direction * taken
        return Registers(step, self.start.pwm) if step else DARK


@dataclass(frozen=True, slots=True)
class CurrentLimits:
    """A board's bias resistor, and the limits on its LED currents.

    `led_ma` limits the peak current of one LED, and `total_ma` the average current of
    all outputs together.
    """

    bias_kohm: float
    led_ma: float
    total_ma: float

    @property
    def full_scale_ma(self) -> float:
        """The peak current of one output at the highest IMAX step."""
        return _FULL_SCALE_VOLTS / self.bias_kohm

    @property
    def lowest_led_ma(self) -> float:
        """The peak current of one output at IMAX step 1, the lowest that is lit."""
        return self.full_scale_ma / divisor(1)

    @property
    def lowest_total_ma(self) -> float:
        """The total current with all three outputs at their dimmest."""
        return 3 * self.lowest_led_ma / SLOTS

    @property
    def least_divisor(self) -> int:
        """The divisor of the highest IMAX step that keeps an LED within `led_ma`."""
        return math.ceil(self.full_scale_ma / self.led_ma - _ROUNDING)

    @property
    def slot_budget(self) -> float:
        """How many PWM slots the outputs may light together, within `total_ma`.

        The figure is for the highest IMAX step. For another step, multiply it by that
        step's divisor.
        """
        return SLOTS * self.total_ma / self.full_scale_ma + _ROUNDING
