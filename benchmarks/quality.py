"""Judge the brightness slider of the integration and of two simple alternatives.

A mapping turns a brightness and a colour into NCP5623 commands. The commands are sent
to the simulated chip, and its currents are judged.
"""

from collections.abc import Callable
from functools import cache
import random
from statistics import fmean

from .baseline import as_bytes, imax_step, pwm_alone
from .rig import LIMITS_OF_30_MA, random_colour
from custom_components.ncp_led.driver.render.palette import Look
from custom_components.ncp_led.driver.simulator.ncp5623 import SimulatedNcp5623
from custom_components.ncp_led.wiring import wiring_of
from custom_components.ncp_led.wiring.settings import Settings
from tests.bench.optics import Mix, Quality, judge
from tests.colours import WHITE

type Rgb = tuple[float, float, float]
type Mapping = Callable[[int, Rgb], tuple[int, ...]]

POSITIONS = range(1, 256)
_COLOURS = 3000
# The resistor that the simulated chip has, whatever the integration has been told.
_KOHM = 48
# This colour has the largest jump between two brightness values. A random sample would
# miss it, so it gets a row of its own.
_DEEP_BLUE = (0, 47, 255)


def _ours(layout: str, *, knows_resistor: bool = True, **limits: float) -> Mapping:
    """Return the integration's own mapping, with the default for each other option."""
    resistor = {"bias_kohm": _KOHM} if knows_resistor else {}
    wiring = wiring_of({"wiring": "ncp5623", "layout": layout, **resistor})
    lights = wiring.lights(Settings.read(limits))

    def mapping(brightness: int, rgb: Rgb) -> tuple[int, ...]:
        return as_bytes(*lights.lit_output(Look(brightness, rgb)))

    return mapping


FOR_30_MA = _ours("rgb", knows_resistor=True, **LIMITS_OF_30_MA)
ALTERNATIVES: dict[str, Mapping] = {"PWM alone": pwm_alone, "IMAX alone": imax_step}
_RGB_MAPPINGS = {
    "Default limits": _ours("rgb"),
    "A 30 mA LED, 75 mA in all": FOR_30_MA,
    "Default limits, resistor unknown": _ours("rgb", knows_resistor=False),
    **ALTERNATIVES,
}
_PARALLEL_MAPPINGS = {
    "Parallel, default limits": _ours("parallel"),
    "Parallel, 75 mA in all": _ours("parallel", max_led_ma=90, max_total_ma=75),
    "Parallel, 90 mA in all": _ours("parallel", max_led_ma=90, max_total_ma=90),
}


def slider(mapping: Mapping, rgb: Rgb) -> list[Mix]:
    """Return the LED currents that a mapping gives a colour at brightness 1 to 255."""
    return [emitted(mapping(brightness, rgb)) for brightness in POSITIONS]


def quality_table() -> list[list[str]]:
    """Return a table of each mapping's quality, for white and for many colours."""
    dice = random.Random(3)
    colours = [random_colour(dice) for _ in range(_COLOURS)]
    rows = [
        [
            "Mapping",
            "Colour",
            "Dark or backward",
            "Levels",
            "Range",
            "Largest jump, L*",
            "Worst error, u'v'",
            "Mean error",
        ]
    ]
    for name, mapping in _RGB_MAPPINGS.items():
        judged = [judge(slider(mapping, rgb), rgb) for rgb in colours]
        rows += [
            [name, "White", *_cells(judge(slider(mapping, WHITE)))],
            [
                name,
                "Deep blue",
                *_cells(judge(slider(mapping, _DEEP_BLUE), _DEEP_BLUE)),
            ],
            [name, f"Worst of {_COLOURS:,}", *_cells(_worst(judged))],
        ]
    for name, mapping in _PARALLEL_MAPPINGS.items():
        # All three outputs feed one LED. Give each channel their sum, so that the LED
        # is judged as white.
        torch = [[sum(mix)] * 3 for mix in slider(mapping, WHITE)]
        rows.append([name, "One LED", *_cells(judge(torch))[:4], "", ""])
    return rows


@cache
def emitted(data: tuple[int, ...]) -> Mix:
    """Return the currents of a new simulated chip after it has received some bytes."""
    simulator = SimulatedNcp5623(_KOHM)
    for byte in data:
        simulator.receive(byte)
    return simulator.latest.currents


def _worst(judged: list[Quality]) -> Quality:
    """Return the worst of each figure over many colours. Mean errors are averaged."""
    return Quality(
        max(quality.dark_or_backward for quality in judged),
        min(quality.levels for quality in judged),
        min(quality.contrast for quality in judged),
        max(quality.largest_jump for quality in judged),
        max(quality.worst_error for quality in judged),
        fmean(quality.mean_error for quality in judged),
    )


def _cells(quality: Quality) -> list[str]:
    """Format a slider's figures as the cells of a table row."""
    formats = ("{}", "{}", "{:.0f} to 1", "{:.1f}", "{:.4f}", "{:.4f}")
    return [form.format(value) for form, value in zip(formats, quality, strict=True)]
