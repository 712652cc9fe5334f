"""The slider of each mapping, as the simulator shows it."""

from collections.abc import Callable
from functools import cache
import random
from statistics import fmean

from .baseline import as_bytes, imax_step, pwm_alone
from .rig import random_colour
from custom_components.ncp_led.const import DEFAULT_OPTIONS
from custom_components.ncp_led.driver.render.palette import Look
from custom_components.ncp_led.driver.render.wishes import LightState, Wishes
from custom_components.ncp_led.driver.simulator.ncp5623 import SimulatedNcp5623
from custom_components.ncp_led.palettes import ensemble_for
from tests.bench.optics import Mix, Quality, judge
from tests.colours import WHITE

type Rgb = tuple[float, float, float]
type Mapping = Callable[[int, Rgb], tuple[int, ...]]

POSITIONS = range(1, 256)
_COLOURS = 3000
# The colour with the largest jump of all, which a sample would miss.
_DEEP_BLUE = (0, 47, 255)


def _ours(layout: str) -> Mapping:
    data = {
        "wiring": "ncp5623",
        "layout": layout,
        "channel_order": "rgb",
        "bias_kohm": 48,
    }
    ensemble = ensemble_for(data, DEFAULT_OPTIONS)

    def mapping(brightness: int, rgb: Rgb) -> tuple[int, ...]:
        wishes = Wishes(LightState(on=True, look=Look(brightness, rgb)))
        return as_bytes(*ensemble.resting_cue_for(wishes))

    return mapping


MAPPINGS: dict[str, Mapping] = {
    "NCP LED": _ours("rgb"),
    "PWM alone": pwm_alone,
    "IMAX step": imax_step,
}


def slider(mapping: Mapping, rgb: Rgb) -> list[Mix]:
    """Return the currents at each position of a colour's slider."""
    return [emitted(mapping(brightness, rgb)) for brightness in POSITIONS]


def quality_table() -> list[list[str]]:
    """Return the figures of each mapping, for white and over many colours."""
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
    # Equal weights on the three outputs, which feed one LED.
    torch = [[sum(mix)] * 3 for mix in slider(_ours("parallel"), WHITE)]
    return [*rows, ["NCP LED, parallel", "One LED", *_cells(judge(torch))[:4], "", ""]]


@cache
def emitted(data: tuple[int, ...]) -> Mix:
    """Return the currents after some bytes."""
    simulator = SimulatedNcp5623(48)
    for byte in data:
        simulator.receive(byte)
    return simulator.latest.currents


def _worst(judged: list[Quality]) -> Quality:
    return Quality(
        max(each.dark_or_backward for each in judged),
        min(each.levels for each in judged),
        min(each.contrast for each in judged),
        max(each.largest_jump for each in judged),
        max(each.worst_error for each in judged),
        fmean(each.mean_error for each in judged),
    )


def _cells(quality: Quality) -> list[str]:
    formats = ("{}", "{}", "{:.0f} to 1", "{:.1f}", "{:.4f}", "{:.4f}")
    return [form.format(value) for form, value in zip(formats, quality, strict=True)]
