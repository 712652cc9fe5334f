"""Draw a simulated chip's output: the LED's glow beside a plot of its currents."""

from collections.abc import Sequence
from typing import NamedTuple

from .chip import Sample

_WINDOW_SECONDS = 6
# The plot ends this long after the last change, so a steady picture stays true.
_TAIL_SECONDS = 0.4
# Shorter outputs are the steps within one frame, which no eye sees.
_SHORTEST_SEEN = 0.004
_LEFT, _RIGHT, _TOP, _BOTTOM = 214, 464, 34, 158
_INKS = {"r": "#ff6b6b", "g": "#5fd97a", "b": "#6aa5ff"}
_WHITE_INKS = ("#ffe9b8", "#ffb25e", "#b9c4d6")


class Output(NamedTuple):
    """An output's name, and the colour of its LED: r, g, b, or w for white."""

    name: str
    colour: str


def draw(samples: Sequence[Sample], outputs: Sequence[Output], full_ma: float) -> str:
    """Return the picture as SVG."""
    end = samples[-1].time + _TAIL_SECONDS
    start = end - _WINDOW_SECONDS
    ends = [*(sample.time for sample in samples[1:]), end]
    seen = [
        sample
        for sample, until in zip(samples, ends, strict=True)
        if until > start and until - sample.time >= _SHORTEST_SEEN
    ]
    top_ma = max(max(sample.currents) for sample in seen) or full_ma
    parts = [_glow(samples[-1].currents, outputs, full_ma), _axes(top_ma)]
    for index, output in enumerate(outputs):
        ink = _INKS.get(output.colour, _WHITE_INKS[index])
        parts.append(
            f'<path d="{_steps(seen, index, start, top_ma)}" fill="none" '
            f'stroke="{ink}" stroke-width="{3 - 0.75 * index}"/>'
            f'<text x="{16 + 156 * index}" y="204" fill="{ink}">'
            f"{output.name} {samples[-1].currents[index]:.2f} mA</text>"
        )
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 480 220" width="480" '
        'height="220" font-family="sans-serif" font-size="15" fill="#a5adba">'
        f'<rect width="480" height="220" fill="#11141a"/>{"".join(parts)}</svg>'
    )


def _glow(currents: Sequence[float], outputs: Sequence[Output], full_ma: float) -> str:
    light = []
    for primary in "rgb":
        shares = [
            current / full_ma
            for current, output in zip(currents, outputs, strict=True)
            if output.colour in (primary, "w")
        ]
        light.append(sum(shares) / len(shares))
    lead = max(light)
    # A screen wants gamma-encoded values.
    hue = "".join(f"{round(255 * (v / (lead or 1)) ** 0.45):02x}" for v in light)
    return (
        f'<radialGradient id="glow"><stop offset="0.3" stop-color="#{hue}"/>'
        f'<stop offset="1" stop-color="#{hue}" stop-opacity="0"/></radialGradient>'
        '<circle cx="88" cy="96" r="26" fill="#1d222c" stroke="#39404d"/>'
        f'<circle cx="88" cy="96" r="80" fill="url(#glow)" opacity="{lead**0.35:.3f}"/>'
    )


def _axes(top_ma: float) -> str:
    return (
        f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="#39404d"/>'
        f'<text x="{_LEFT}" y="{_TOP - 10}">{top_ma:.3g} mA</text>'
        f'<text x="{_RIGHT}" y="{_TOP - 10}" text-anchor="end">simulated</text>'
        f'<text x="{_RIGHT}" y="{_BOTTOM + 19}" text-anchor="end" font-size="13">'
        f"{_WINDOW_SECONDS} s up to the last change</text>"
    )


def _steps(samples: Sequence[Sample], index: int, start: float, top_ma: float) -> str:
    def height(sample: Sample) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * sample.currents[index] / top_ma

    path = [f"M{_LEFT} {height(samples[0]):.1f}"]
    for sample in samples[1:]:
        across = max(0, sample.time - start) / _WINDOW_SECONDS
        path.append(f"H{_LEFT + (_RIGHT - _LEFT) * across:.1f}V{height(sample):.1f}")
    return "".join([*path, f"H{_RIGHT}"])
