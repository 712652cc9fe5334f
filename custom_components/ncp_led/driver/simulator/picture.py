"""Draw a simulated chip's output: the LED's glow beside a plot of its currents."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from ..phrase import Phrase, joined
from .chip import Sample, seen_since

_WINDOW_SECONDS = 6
# The time axis ends this long after the last change of output, not at the present. So
# the picture of a steady LED never needs to be drawn again.
_TAIL_SECONDS = 0.4
# The edges of the plot, in pixels.
_LEFT, _RIGHT, _TOP, _BOTTOM = 214, 464, 34, 158
# The colours of the plot's lines. A red, green or blue LED is drawn in its own colour,
# and white LEDs get one tint each, by output number.
_INKS = {"r": "#ff6b6b", "g": "#5fd97a", "b": "#6aa5ff"}
_WHITE_INKS = ("#ffe9b8", "#ffb25e", "#b9c4d6")
_SIMULATED = Phrase("simulated", "preview_simulated")
_TIME_AXIS = Phrase(
    "{seconds} s up to the last change",
    "preview_time_axis",
    seconds=str(_WINDOW_SECONDS),
)


class Output(NamedTuple):
    """An output's name, and the colour of its LED: r, g, b, or w for white."""

    name: str
    colour: str


def draw(
    currents: Sequence[float],
    samples: Sequence[Sample],
    outputs: Sequence[Output],
    full_ma: float,
    texts: Mapping[str, str],
) -> str:
    """Return an SVG of an LED that glows with `currents`, and of its last seconds.

    `texts` are the translations of its captions, which are otherwise in English.
    """

    def caption(*parts: str) -> str:
        return escape(joined(" ", parts).translated(texts))

    end = samples[-1].time + _TAIL_SECONDS
    start = end - _WINDOW_SECONDS
    seen = seen_since(start, samples)
    top_ma = max(max(sample.currents) for sample in seen) or full_ma
    parts = [
        _glow(currents, outputs, full_ma),
        _axes(top_ma, caption(_SIMULATED), caption(_TIME_AXIS)),
    ]
    for index, output in enumerate(outputs):
        ink = _INKS.get(output.colour, _WHITE_INKS[index])
        current = f"{currents[index]:.2f} mA"
        parts.append(
            f'<path d="{_steps(seen, index, start, top_ma)}" fill="none" '
            f'stroke="{ink}" stroke-width="{3 - 0.75 * index}"/>'
            f'<text x="{16 + 156 * index}" y="204" fill="{ink}">'
            f"{caption(output.name, current)}</text>"
        )
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 220" width="480" '
        'height="220" font-family="sans-serif" font-size="15" fill="#a5adba">'
        f'<rect width="480" height="220" fill="#11141a"/>{"".join(parts)}</svg>'
    )


def _glow(currents: Sequence[float], outputs: Sequence[Output], full_ma: float) -> str:
    """Return the SVG elements that show the LED's colour and brightness."""
    light = []
    for primary in "rgb":
        shares = [
            current / full_ma
            for current, output in zip(currents, outputs, strict=True)
            if output.colour in (primary, "w")
        ]
        light.append(sum(shares) / len(shares))
    lead = max(light)
    # Currents are linear in light, but screen colours are not, so apply a gamma.
    hue = "".join(
        f"{round(255 * (share / (lead or 1)) ** 0.45):02x}" for share in light
    )
    return (
        f'<radialGradient id="glow"><stop offset="0.3" stop-color="#{hue}"/>'
        f'<stop offset="1" stop-color="#{hue}" stop-opacity="0"/></radialGradient>'
        '<circle cx="88" cy="96" r="26" fill="#1d222c" stroke="#39404d"/>'
        f'<circle cx="88" cy="96" r="80" fill="url(#glow)" opacity="{lead**0.35:.3f}"/>'
    )


def _axes(top_ma: float, heading: str, time_axis: str) -> str:
    """Return the SVG elements of the plot's axes and their labels."""
    return (
        f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="#39404d"/>'
        f'<text x="{_LEFT}" y="{_TOP - 10}">{top_ma:.3g} mA</text>'
        f'<text x="{_RIGHT}" y="{_TOP - 10}" text-anchor="end">{heading}</text>'
        f'<text x="{_RIGHT}" y="{_BOTTOM + 19}" text-anchor="end" font-size="13">'
        f"{time_axis}</text>"
    )


def _steps(samples: Sequence[Sample], index: int, start: float, top_ma: float) -> str:
    """Return the SVG path of one output's current over time, as a staircase."""

    def height(sample: Sample) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * sample.currents[index] / top_ma

    path = [f"M{_LEFT} {height(samples[0]):.1f}"]
    for sample in samples[1:]:
        across = max(0, sample.time - start) / _WINDOW_SECONDS
        path.append(f"H{_LEFT + (_RIGHT - _LEFT) * across:.1f}V{height(sample):.1f}")
    return "".join([*path, f"H{_RIGHT}"])
