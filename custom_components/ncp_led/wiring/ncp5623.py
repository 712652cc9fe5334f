"""An NCP5623 on I2C."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
import math
from typing import Any, Self, override

import voluptuous as vol

from homeassistant.const import CONF_ADDRESS, UnitOfElectricCurrent
from homeassistant.helpers.typing import VolDictType

from ..const import (
    CONF_BIAS_KOHM,
    CONF_CHANNEL_ORDER,
    CONF_DEFAULT_TRANSITION,
    CONF_ENABLE_LINE,
    CONF_FADE_ENGINE,
    CONF_GAMMA,
    CONF_GPIO_CHIP,
    CONF_LAYOUT,
    CONF_MAX_LED_MA,
    CONF_MAX_TOTAL_MA,
    DEFAULT_OPTIONS,
    GAINS,
    Layout,
)
from ..driver.chips.ncp5623 import (
    DARK,
    FULL_PWM,
    MAX_LED_MA,
    MAX_TOTAL_MA,
    SLOTS,
    CurrentLimits,
    Ramp,
    Registers,
    divisor,
)
from ..driver.connections import Claim, I2cConnection
from ..driver.host.devices import DeviceKind
from ..driver.host.survey import Survey
from ..driver.render.lights import ChipLights
from ..driver.render.ncp5623.palettes import ParallelPalette, RgbPalette
from ..driver.render.single_output import SeparatePalette
from ..driver.simulations import I2cSimulation
from ..driver.simulator.picture import Output
from ..errors import RefusedError
from .base import (
    FLASHES,
    NOTHING,
    ChipWiring,
    EntryData,
    HostSide,
    Question,
    SimulatedOutput,
    flash_question,
)
from .selectors import SIMULATED_OPTION, NumberBox, any_number, choice, host_picker
from .settings import Options, Settings

_ADDRESSES = ("0x38", "0x39")
_COLOUR_STEPS = ("check_first_colour", "check_second_colour")
# The smallest resistor gives the most current. So it stands in for an unknown one, and
# the current limits then hold on any board.
_LEAST_KOHM = 30
# The most current that the guided check uses, which is enough to see and never dazzles.
_CHECK_MA = 3
_MA = UnitOfElectricCurrent.MILLIAMPERE
_OPTIONS = (CONF_DEFAULT_TRANSITION, CONF_GAMMA, CONF_MAX_LED_MA, CONF_MAX_TOTAL_MA)
_OPTIONS_BY_LAYOUT = {
    Layout.RGB: (*_OPTIONS, CONF_FADE_ENGINE, *GAINS),
    Layout.SEPARATE: _OPTIONS,
    Layout.PARALLEL: (*_OPTIONS, CONF_FADE_ENGINE),
}


@dataclass(frozen=True, kw_only=True)
class Ncp5623Wiring(ChipWiring[Registers | Ramp]):
    """An NCP5623 with one colour light, three lights, or one light on all outputs."""

    family = "ncp5623"
    main_device = DeviceKind.I2C
    line_fields = (CONF_ENABLE_LINE,)

    address: int
    channel_order: str
    bias_kohm: float
    has_enable: bool

    @classmethod
    @override
    def _read(cls, data: EntryData, host: HostSide) -> Self:
        return cls(
            data=data,
            host=host,
            part="NCP5623",
            layout=Layout(data.get(CONF_LAYOUT, Layout.RGB)),
            address=int(data.get(CONF_ADDRESS, _ADDRESSES[0]), 16),
            channel_order=data.get(CONF_CHANNEL_ORDER, "rgb"),
            bias_kohm=data.get(CONF_BIAS_KOHM, _LEAST_KOHM),
            has_enable=CONF_GPIO_CHIP in data,
        )

    @classmethod
    @override
    def fields(cls) -> VolDictType:
        """Return the fields of the chip, its LEDs and its enable line."""
        orders = map("".join, permutations("rgb"))
        gpio_chips = host_picker(Survey(DeviceKind.GPIO), SIMULATED_OPTION)
        return {
            vol.Required(CONF_ADDRESS, default=_ADDRESSES[0]): choice(
                CONF_ADDRESS, _ADDRESSES
            ),
            vol.Required(CONF_LAYOUT, default=Layout.RGB.value): choice(
                CONF_LAYOUT, _OPTIONS_BY_LAYOUT
            ),
            vol.Required(CONF_CHANNEL_ORDER, default="rgb"): choice(
                CONF_CHANNEL_ORDER, orders
            ),
            vol.Optional(CONF_BIAS_KOHM): NumberBox(_LEAST_KOHM, 200, "kΩ"),
            vol.Optional(CONF_GPIO_CHIP): gpio_chips,
        }

    @classmethod
    @override
    def first_options(cls) -> VolDictType:
        """Return the field for the LED's rating, whose range depends on the layout."""
        rating = vol.Optional(CONF_MAX_LED_MA, default=DEFAULT_OPTIONS[CONF_MAX_LED_MA])
        return {rating: any_number(_MA)}

    @override
    def options_after(self, old: ChipWiring[Any], options: Options) -> Options:
        """Bring limits above their defaults down, if a new layout means other LEDs."""
        if self.layout is old.layout:
            return options
        return dict(options) | {
            limit: min(options[limit], DEFAULT_OPTIONS[limit])
            for limit in (CONF_MAX_LED_MA, CONF_MAX_TOTAL_MA)
            if limit in options
        }

    @property
    @override
    def option_names(self) -> Collection[str]:
        """The options that apply to how the LEDs are arranged, such as RGB."""
        return _OPTIONS_BY_LAYOUT[self.layout]

    @property
    @override
    def option_selectors(self) -> dict[str, NumberBox]:
        """The fields of the current limits, from the lowest that lights the LED."""
        led, total = self.lowest_limits
        most = MAX_TOTAL_MA if self.layout is Layout.PARALLEL else MAX_LED_MA
        return {
            CONF_MAX_LED_MA: NumberBox(led, most, _MA),
            CONF_MAX_TOTAL_MA: NumberBox(total, MAX_TOTAL_MA, _MA),
        }

    @property
    @override
    def simulated_outputs(self) -> tuple[SimulatedOutput, ...]:
        """The outputs LED1 to LED3, which are white unless they drive an RGB LED."""
        colours = self.channel_order if self.layout is Layout.RGB else "www"
        return tuple(
            SimulatedOutput(Output(f"LED{n}", colour), f"led{n}_current", "led_current")
            for n, colour in enumerate(colours, start=1)
        )

    @override
    def connection(self) -> I2cConnection:
        """Return the connection through the I2C address and any enable line."""
        enable = self.host.line(CONF_ENABLE_LINE) if self.has_enable else None
        address = Claim(self.host.devices[DeviceKind.I2C], self.address)
        return I2cConnection(address, enable)

    @override
    def simulation(self) -> I2cSimulation:
        """Return the recipe for a simulated chip with the same bias resistor."""
        return I2cSimulation(self.bias_kohm, self.has_enable)

    @override
    def lights(self, settings: Settings) -> ChipLights[Registers | Ramp]:
        """Return three lights if each output has a separate LED, and otherwise one."""
        limits = self.limits(settings)
        gamma, engine = settings.gamma, settings.fade_engine
        if self.layout is Layout.SEPARATE:
            palette = SeparatePalette(limits, gamma)
            return ChipLights(palette, 3, palette.combine)
        if self.layout is Layout.PARALLEL:
            return ChipLights(ParallelPalette(limits, gamma, engine))
        order = self.channel_order
        return ChipLights(RgbPalette(limits, gamma, engine, order, settings.gains))

    @override
    def question(
        self, seen: Sequence[str], settings: Settings
    ) -> Question[Registers | Ramp] | None:
        """Return the next question about what the LED shows, or None after the last.

        For an RGB LED, the questions ask for the colours of outputs LED1 and LED2. For
        other LEDs, one question asks whether they flash. `seen` holds the answers so
        far.
        """
        dim = replace(settings, max_led_ma=min(_CHECK_MA, settings.max_led_ma))
        # Three outputs together may give over 3 mA even at the chip's lowest step.
        step = max(1, divisor(self.limits(dim).least_divisor))
        if self.layout is not Layout.RGB:
            lit = Registers(step, (SLOTS // 3,) * 3)
            return None if FLASHES in seen else flash_question(lit, DARK)
        if len(seen) == len(_COLOUR_STEPS):
            return None
        pwm = (0, FULL_PWM, 0) if seen else (FULL_PWM, 0, 0)
        answers = ("red", "green", "blue", NOTHING)
        return Question(_COLOUR_STEPS[len(seen)], answers, Registers(step, pwm))

    @override
    def corrected(self, seen: Sequence[str]) -> Self:
        """Set the channel order from the colours that the user saw on LED1 and LED2."""
        if self.layout is not Layout.RGB or len(seen) < len(_COLOUR_STEPS):
            return super().corrected(seen)
        first, second = (colour[0] for colour in seen)
        if first == second:
            raise RefusedError("saw_one_colour", CONF_LAYOUT)
        (third,) = set("rgb") - {first, second}
        return self.changed({CONF_CHANNEL_ORDER: first + second + third})

    @property
    def _outputs_per_led(self) -> int:
        """How many of the chip's outputs add their currents in one LED."""
        return 3 if self.layout is Layout.PARALLEL else 1

    @property
    def _full_scale_ma(self) -> float:
        """The most current that one output can give, as set by the bias resistor."""
        return CurrentLimits(self.bias_kohm, math.inf, math.inf).full_scale_ma

    @property
    def lowest_limits(self) -> list[float]:
        """The lowest limits that light the LED: for each LED, and for all together.

        They are rounded up to 0.01 mA, so that the user can type them in.
        """
        limits = CurrentLimits(self.bias_kohm, math.inf, math.inf)
        exact = (limits.lowest_led_ma * self._outputs_per_led, limits.lowest_total_ma)
        return [math.ceil(round(ma * 100, 9)) / 100 for ma in exact]

    def limits(self, settings: Settings) -> CurrentLimits:
        """Return the chip's current limits, from its bias resistor and the options."""
        output_ma = settings.max_led_ma / self._outputs_per_led
        return CurrentLimits(self.bias_kohm, output_ma, settings.max_total_ma)

    @override
    def check_settings(self, settings: Settings) -> None:
        """Refuse current limits that are too low to light the LED."""
        led, total = self.lowest_limits
        for option, limit, lowest in (
            (CONF_MAX_LED_MA, settings.max_led_ma, led),
            (CONF_MAX_TOTAL_MA, settings.max_total_ma, total),
        ):
            if limit < lowest:
                raise RefusedError(
                    f"{option}_too_low",
                    CONF_LAYOUT,
                    CONF_BIAS_KOHM,
                    lowest=f"{lowest:g}",
                )

    @override
    def estimated_ma(self, output: Registers | Ramp) -> float:
        """Return the LEDs' total current in mA while the chip shows `output`.

        For a `Ramp`, a fade that the chip runs by itself, this is the starting current.
        """
        registers = output.start if isinstance(output, Ramp) else output
        return round(sum(registers.outputs) * self._full_scale_ma, 3)

    @override
    def describe_output(self, output: Registers | Ramp) -> object:
        """Return register values, or a fade run by the chip, as a diagnostics dict."""
        if isinstance(output, Ramp):
            start = self.describe_output(output.start)
            return {"ramp_from": start, "to": output.target_step, "ticks": output.ticks}
        return {
            "imax": output.step,
            "pwm": list(output.pwm),
            "shut_down": not any(output.pwm),
        }

    @override
    def describe_write(self, value: int) -> str:
        """Return a byte that was sent to the chip in hexadecimal, such as "0x3f"."""
        return f"{value:#04x}"
