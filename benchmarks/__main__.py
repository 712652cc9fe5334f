"""Measure the integration against its targets, and print tables in Markdown."""

import argparse
import asyncio
import logging
from pathlib import Path
import sys

from .breathing import measure_breathing
from .commands import measure_commands
from .fades import (
    compare_bytes,
    evenness_table,
    measure_flicker,
    measure_slow_fade,
    record_fades,
)
from .floor import neighbours_table
from .idle import measure_idle
from .load import measure_load
from .memory import measure_memory
from .openings import measure_openings
from .plots import plot_fades, plot_floor, plot_sliders
from .quality import quality_table
from .reports import measure_idle_report, measure_ignored_reports, measure_reports

_VERDICTS = {True: "yes", False: "NO", None: ""}


def _step(text: str) -> None:
    """Print a progress message to stderr, so that stdout holds only the tables."""
    print("==>", text, file=sys.stderr)


def _print_table(header: list[str], *rows: list[str]) -> None:
    print()
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(row), "|")


def main() -> None:
    """Run every measurement."""
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="draw plots there")
    folder = parser.parse_args().plots
    logging.basicConfig(level=logging.ERROR)

    _step("Recording fades")
    fades = asyncio.run(record_fades())
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        plot_sliders(folder / "sliders.svg")
        plot_floor(folder / "floor.svg")
        plot_fades(fades, folder / "fades.svg")
    results = [compare_bytes(fades), asyncio.run(measure_flicker(fades))]
    for text, measure in (
        ("Timing commands", measure_commands),
        ("Fading many lights", measure_load),
        ("Following a sunrise", measure_slow_fade),
        ("Following a meter", measure_reports),
        ("Following many sensors", measure_idle_report),
        ("Ignoring reports", measure_ignored_reports),
        ("Opening alerts", measure_openings),
        ("Breathing", measure_breathing),
        ("Idling", measure_idle),
        ("Watching memory, which takes minutes", measure_memory),
    ):
        _step(text)
        results += asyncio.run(measure())
    _step("Judging sliders")
    _print_table(*quality_table())
    _print_table(*neighbours_table())
    _print_table(*evenness_table(fades))
    _print_table(
        ["Measure", "Result", "Target", "Met"],
        *([*texts, _VERDICTS[met]] for *texts, met in results),
    )


if __name__ == "__main__":
    main()
