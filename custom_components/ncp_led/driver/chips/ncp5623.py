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

# The highest value written to IMAX, the register that sets the chip's overall current.
# Revisions of the datasheet disagree on the current for 31, so 31 is never sent.
TOP_STEP = 30
# A PWM period has 32 time slots. The value p lights an output for p of them, except
# that 31 lights it for all 32.
SLOTS = 32
FULL_PWM = 31
# The unit of time of the chip's built-in fade. The fade holds each current level for a
# whole number of these ticks.
TICK_SECONDS = 0.008
# The most 8 ms ticks for which the chip's built-in fade can hold each current level.
# With 0 or 31 ticks the chip does not fade.
MAX_TICKS = 30
# The fewest current levels that the chip's built-in fade may move by. Asked to move by
# one level, the chip's counter wraps around and the LED passes through full current.
MIN_RAMP_STEPS = 2
# The chip's oscillator may run as slowly as 0.8 of its nominal frequency.
SLOWEST_CLOCK = 0.8
# The datasheet's limits: the peak current of one LED, and the total current if the
# three outputs are wired together.
MAX_LED_MA = 37
MAX_TOTAL_MA = 90

_FULL_SCALE_VOLTS = 1440
# Keeps a floating-point error from ruling out a current that is exactly at its limit.
_ROUNDING = 1e-9


class Command(IntEnum):
    """The command in the top three bits of a byte. The lower five hold its value."""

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
    """Return the number by which the full current is divided at a current level.

    `step` is the level, the value of the chip's IMAX register. The function is its own
    inverse, so it also turns a divisor into a level. 31 - step fits Table 3 of the
    datasheet. The equation printed there, with 32 - step, does not.
    """
    return TOP_STEP + 1 - step


def lit_slots(pwm: int) -> int:
    """Return for how many 32nds of the time a PWM register value lights its LED."""
    return SLOTS if pwm == FULL_PWM else pwm


class Registers(NamedTuple):
    """The chip's overall current level (`step`), and the PWM values of its outputs.

    `step` goes in the IMAX register. If all three PWM values are zero, the chip is put
    in shutdown.
    """

    step: int
    pwm: Pwm

    @property
    def outputs(self) -> tuple[float, float, float]:
        """The three outputs' average currents, as shares of an output's maximum."""
        if not self.step:
            return 0, 0, 0
        unit = 1 / (SLOTS * divisor(self.step))
        one, two, three = self.pwm
        return lit_slots(one) * unit, lit_slots(two) * unit, lit_slots(three) * unit


DARK = Registers(0, (0, 0, 0))


@dataclass(frozen=True, slots=True, eq=False)
class Ramp:
    """A fade that the chip runs by itself, by stepping its overall current level.

    The datasheet calls this gradual dimming. The level counts from `start.step` to
    `target_step`, and `ticks` is the time at each level, in units of 8 ms. Instances
    compare by identity, so that the driver does not skip a new fade that has the same
    values as the last one.
    """

    start: Registers
    target_step: int
    ticks: int

    @property
    def output(self) -> Ramp:
        """The value to pass to `ChipDriver.show` to start this fade: this object."""
        return self

    @property
    def steps(self) -> int:
        """By how many levels this fade changes the chip's overall current."""
        return abs(self.target_step - self.start.step)

    @property
    def seconds(self) -> float:
        """How long this fade takes if the chip's clock runs at its nominal speed."""
        return self.steps * self.ticks * TICK_SECONDS

    @property
    def longest_seconds(self) -> float:
        """How long this fade takes if the chip's clock is at its slowest."""
        return self.seconds / SLOWEST_CLOCK

    @property
    def commands(self) -> tuple[int, int]:
        """The two bytes that set this fade's final current level and then start it."""
        upward = self.target_step > self.start.step
        target = Command.TARGET_UP if upward else Command.TARGET_DOWN
        return target | self.target_step, Command.RUN | self.ticks

    def estimate(self, elapsed: float) -> Registers:
        """Return the chip's expected register values `elapsed` seconds into the fade.

        This assumes that the chip's clock runs at its nominal speed.
        """
        taken = min(self.steps, int(elapsed / (self.ticks * TICK_SECONDS)))
        direction = 1 if self.target_step > self.start.step else -1
        step = self.start.step + direction * taken
        return Registers(step, self.start.pwm) if step else DARK


@dataclass(frozen=True, slots=True)
class CurrentLimits:
    """The resistor that sets the chip's maximum current, and the LEDs' limits.

    `led_ma` limits the peak current of one LED, and `total_ma` the average current of
    all outputs together.
    """

    bias_kohm: float
    led_ma: float
    total_ma: float

    @property
    def full_scale_ma(self) -> float:
        """The peak current of one output at the chip's highest current level."""
        return _FULL_SCALE_VOLTS / self.bias_kohm

    @property
    def lowest_led_ma(self) -> float:
        """The peak current of one output at the chip's lowest non-zero level."""
        return self.full_scale_ma / divisor(1)

    @property
    def lowest_total_ma(self) -> float:
        """The total current with all three outputs at their dimmest."""
        return 3 * self.lowest_led_ma / SLOTS

    @property
    def least_divisor(self) -> int:
        """The smallest whole n for which `full_scale_ma` / n is at most `led_ma`."""
        return math.ceil(self.full_scale_ma / self.led_ma - _ROUNDING)

    @property
    def slot_budget(self) -> float:
        """The most that the three PWM duties may add up to within `total_ma`.

        The duties are counted in 32nds of a period, at the chip's highest current
        level. For a lower level, multiply the result by `divisor(level)`.
        """
        return SLOTS * self.total_ma / self.full_scale_ma + _ROUNDING
