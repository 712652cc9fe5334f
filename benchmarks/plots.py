"""The manual's plots."""

from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from .fades import SECONDS, Recording
from .quality import MAPPINGS, POSITIONS, slider
from tests.bench.optics import Mix, l_star, luminance
from tests.colours import AMBER, WHITE

_SIZE_INCHES = (9, 3.4)
_LIGHTNESS = "Lightness, CIE L*"


def plot_sliders(path: Path) -> None:
    """Plot the slider of each mapping."""
    figure = Figure(_SIZE_INCHES, layout="constrained")
    white, amber = figure.subplots(1, 2, sharey=True)
    for axes, title, rgb in ((white, "White", WHITE), (amber, "Amber", AMBER)):
        for order, (name, mapping) in enumerate(MAPPINGS.items()):
            lightness = _lightness(slider(mapping, rgb))
            axes.step(POSITIONS, lightness, label=name, zorder=3 - order)
        axes.set(title=title, xlabel="Brightness", xlim=(0, 256))
    white.set_ylabel(_LIGHTNESS)
    white.legend()
    _save(figure, path)


def plot_fades(fades: dict[str, Recording], path: Path) -> None:
    """Plot a fade by each engine, with the dips between the bytes of a frame."""
    figure = Figure(_SIZE_INCHES, layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    for axes, (engine, fade) in zip(panels, fades.items(), strict=True):
        times = [sample.time for sample in fade.samples]
        lightness = _lightness([sample.currents for sample in fade.samples])
        axes.step([*times, 2 * SECONDS], [*lightness, 0], where="post", linewidth=1)
        axes.set(
            title=f"Fade engine {engine}: {fade.byte_count} bytes",
            xlabel="Seconds",
            xlim=(-0.2, SECONDS + 0.3),
        )
    panels[0].set_ylabel(_LIGHTNESS)
    _save(figure, path)


def _lightness(outputs: list[Mix]) -> list[float]:
    top = max(map(luminance, outputs))
    return [l_star(luminance(mix) / top) for mix in outputs]


def _save(figure: Figure, path: Path) -> None:
    # With no date and no random IDs, the file changes only when the plot does.
    with mpl.rc_context({"svg.hashsalt": "ncp_led", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
