"""Compare the resident memory of the integration and the baseline, a process each."""

import asyncio
from concurrent.futures import ProcessPoolExecutor
import logging
from multiprocessing import get_context
from pathlib import Path
import random
import resource

from .rig import Result, random_colour, running_rig

_COLOURS = 100_000
_SAMPLES = 10
_FLAT_MB = 0.5


async def measure_memory() -> list[Result]:
    """Measure the memory of each kind of light while it is sent random colours."""
    loop = asyncio.get_running_loop()
    with ProcessPoolExecutor(2, get_context("spawn"), max_tasks_per_child=1) as pool:
        ours, plain = await asyncio.gather(
            *(loop.run_in_executor(pool, _run, kind) for kind in ("ours", "plain"))
        )
    above, growth = max(ours) - max(plain), ours[-1] - ours[0]
    return [
        Result("Memory", f"{above:.1f} MB above the baseline", "under 5 MB", above < 5),
        Result(
            f"Memory from {_COLOURS // _SAMPLES:,} to {_COLOURS:,} random colours",
            f"{growth:+.2f} MB",
            f"flat, within {_FLAT_MB} MB",
            abs(growth) <= _FLAT_MB,
        ),
    ]


def _run(kind: str) -> list[float]:
    """Run the measurement for "ours" or "plain", as the main job of a new process."""
    logging.basicConfig(level=logging.ERROR)
    return asyncio.run(_sample_memory(kind))


async def _sample_memory(kind: str) -> list[float]:
    """Return the growth of resident memory in MB, at even intervals of the run."""
    dice, samples = random.Random(2), []
    async with running_rig() as rig:
        # Two processes differ by up to half a megabyte before either has a light, so
        # measure the growth from here.
        before = _resident_mb()
        add = rig.add_ours if kind == "ours" else rig.add_plain
        bus = rig.new_bus()
        light, chip = await add(bus)
        bus.seconds_per_transfer = 0
        for count in range(1, _COLOURS + 1):
            await light.on(rgb_color=random_colour(dice))
            # The fake chip and bus record every byte. Clear those records, so that they
            # do not count as the light's memory.
            chip.forget()
            bus.calls.clear()
            if count % (_COLOURS // _SAMPLES) == 0:
                samples.append(_resident_mb() - before)
    return samples


def _resident_mb() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * resource.getpagesize() / 1e6
