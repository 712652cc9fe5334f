"""Judge the brightness slider of the integration and of two simple alternatives.

A mapping turns a brightness and a colour into NCP5623 commands. The commands are sent
to the simulated chip, and its currents are judged.
"""

from collections.abc import Callable
from functools import cache
import random
from statistics import fmean

from .baseline import as_bytes, imax_step, pwm_alone
from .rig import random_colour
from custom_components.ncp_led.const import DEFAULT_OPTIONS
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
# This colour has the largest jump between two brightness values. A random sample would
# miss it, so it gets a row of its own.
_DEEP_BLUE = (0, 47, 255)


def _ours(layout: str) -> Mapping:
    """Return the integration's own mapping for a layout, at the default options."""
    data = {
        "wiring": "ncp5623",
        "layout": layout,
        "channel_order": "rgb",
        "bias_kohm": 48,
    }
    lights = wiring_of(data).lights(Settings.read(DEFAULT_OPTIONS))

    def mapping(brightness: int, rgb: Rgb) -> tuple[int, ...]:
        return as_bytes(*lights.lit_output(Look(brightness, rgb)))

    return mapping


MAPPINGS: dict[str, Mapping] = {
    "NCP LED": _ours("rgb"),
    "PWM alone": pwm_alone,
    "IMAX step": imax_step,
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
    for name, mapping in MAPPINGS.items():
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
    # In the parallel layout all three outputs feed one LED. Give each channel their
    # sum, so that the LED is judged as white.
    torch = [[sum(mix)] * 3 for mix in slider(_ours("parallel"), WHITE)]
    return [*rows, ["NCP LED, parallel", "One LED", *_cells(judge(torch))[:4], "", ""]]


@cache
def emitted(data: tuple[int, ...]) -> Mix:
    """Return the currents of a new simulated chip after it has received some bytes."""
    simulator = SimulatedNcp5623(48)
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
