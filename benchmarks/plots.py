"""The manual's plots."""

from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from .fades import ENGINES, SECONDS, Recordings
from .floor import HUES, lights, picked
from .quality import ALTERNATIVES, FOR_30_MA, POSITIONS, slider
from tests.bench.optics import Mix, l_star, luminance
from tests.colours import AMBER, WHITE

_SIZE_INCHES = (9, 3.4)
_LIGHTNESS = "Lightness, CIE L*"


def plot_sliders(path: Path) -> None:
    """Plot lightness against brightness, for each way of choosing the registers."""
    figure = Figure(_SIZE_INCHES, layout="constrained")
    white, amber = figure.subplots(1, 2, sharey=True)
    mappings = {"NCP LED": FOR_30_MA, **ALTERNATIVES}
    for axes, title, rgb in ((white, "White", WHITE), (amber, "Amber", AMBER)):
        for order, (name, mapping) in enumerate(mappings.items()):
            lightness = _lightness(slider(mapping, rgb))
            axes.step(POSITIONS, lightness, label=name, zorder=3 - order)
        axes.set(title=title, xlabel="Brightness", xlim=(0, 256))
    white.set_ylabel(_LIGHTNESS)
    white.legend()
    _save(figure, path)


def plot_floor(path: Path) -> None:
    """Plot each hue's light output at brightness 1, as a share of that at 255."""
    figure = Figure((9, 3.8), layout="constrained")
    axes = figure.subplots()
    for saturation in (100, 90, 70, 30):
        colours = (lights(picked(hue, saturation)) for hue in HUES)
        shares = [100 * light[1] / light[255] for light in colours]
        axes.semilogy(HUES, shares, label=f"{saturation} %")
    names = ("Red", "Yellow", "Green", "Cyan", "Blue", "Magenta", "Red")
    axes.set_xticks(range(0, 361, 60), names)
    axes.set_yticks(ticks := (0.1, 0.3, 1, 3), map(str, ticks))
    axes.set(xlim=(0, 360), ylabel="Light at brightness 1, in % of that at 255")
    figure.legend(title="Saturation", loc="outside right upper")
    _save(figure, path)


def plot_fades(fades: Recordings, path: Path) -> None:
    """Plot a fade by each engine, with the dips between the bytes of a frame."""
    figure = Figure((9, 5), layout="constrained")
    panels = figure.subplots(2, len(ENGINES), sharex=True, sharey=True)
    for (engine, busy), fade in fades.items():
        times, levels = zip(*fade.lights, strict=True)
        lightness = [l_star(light / levels[0]) for light in levels]
        axes = panels[int(busy)][ENGINES.index(engine)]
        axes.step([*times, 2 * SECONDS], [*lightness, 0], where="post", linewidth=1)
        axes.set(
            title=f"{engine}, {'busy' if busy else 'idle'} host",
            xlim=(-0.1, SECONDS + 0.3),
        )
    figure.supxlabel("Seconds")
    figure.supylabel(_LIGHTNESS)
    _save(figure, path)


def _lightness(outputs: list[Mix]) -> list[float]:
    """Return the CIE L* of each output, relative to the brightest of them."""
    top = max(map(luminance, outputs))
    return [l_star(luminance(mix) / top) for mix in outputs]


def _save(figure: Figure, path: Path) -> None:
    # Leave out the date and random IDs, so the file changes only when the plot does.
    with mpl.rc_context({"svg.hashsalt": "ncp_led", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
