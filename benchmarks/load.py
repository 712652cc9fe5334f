"""Measure frame rate, event loop lag and CPU time while many lights fade at once."""

import asyncio
from collections import Counter
from itertools import cycle, islice
from statistics import quantiles
import time
from typing import Any, NamedTuple

from .rig import Lamp, Result, running_rig
from tests.colours import AMBER

_FADES = 12
# A frame is written only if it differs from the one before. A fade this quick changes
# in most of its 50 frames a second, so its frame rate can be measured.
_FADE_SECONDS = 1
_COLOURS = (AMBER, (0, 100, 255))
_PROBE_SECONDS = 0.003


class _Load(NamedTuple):
    frames_per_second: float
    lag_seconds: float
    cpu_per_light: float


async def measure_load() -> list[Result]:
    """Compare 30 lights that fade on 15 buses with 3 lights that fade on 2."""
    few, many = await _fade(3), await _fade(30)
    cpu = many.cpu_per_light / few.cpu_per_light
    return [
        Result(
            "30 lights in colour fades: the slowest",
            f"{many.frames_per_second:.0f} frames a second; "
            f"{few.frames_per_second:.0f} with 3 lights",
            "at least 40",
            many.frames_per_second >= 40,
        ),
        Result(
            "The same: event loop lag at p99",
            f"{many.lag_seconds * 1000:.1f} ms",
            "under 10 ms",
            many.lag_seconds < 0.01,
        ),
        Result(
            "The same: CPU per light",
            f"{cpu:.2f} x that of 3 lights",
            "at most 1.3 x",
            cpu <= 1.3,
        ),
    ]


async def _fade(count: int) -> _Load:
    """Fade `count` lights between two colours, two to a bus, and measure the load."""
    async with running_rig() as rig:
        buses = [rig.new_bus() for _ in range(0, count, 2)]
        lamps = [
            await rig.add_ours(buses[index // 2], 0x38 + index % 2)
            for index in range(count)
        ]
        frames: Counter[str] = Counter()
        for lamp in lamps:
            await lamp.light.on(rgb_color=_COLOURS[-1])
            _count_frames(lamp, frames)
        lags: list[float] = []
        probe = asyncio.create_task(_probe(lags))
        start, cpu = time.monotonic(), time.process_time()
        for rgb in islice(cycle(_COLOURS), _FADES):
            fade = {"rgb_color": rgb, "transition": _FADE_SECONDS}
            await asyncio.gather(
                asyncio.sleep(_FADE_SECONDS), *(lamp.light.on(**fade) for lamp in lamps)
            )
        seconds, cpu = time.monotonic() - start, time.process_time() - cpu
        probe.cancel()
        slowest = min(frames[lamp.light.entity_id] for lamp in lamps)
    return _Load(slowest / seconds, quantiles(lags, n=100)[98], cpu / seconds / count)


def _count_frames(lamp: Lamp, frames: Counter[str]) -> None:
    """Make a light's driver count each frame that it writes, in `frames`.

    The bytes on the bus do not show where one frame ends and the next begins.
    """
    driver = lamp.light.entry.runtime_data.link.driver
    show = driver.show

    def counting_show(*arguments: Any) -> None:
        show(*arguments)
        frames[lamp.light.entity_id] += 1

    driver.show = counting_show


async def _probe(lags: list[float]) -> None:
    """Sleep briefly again and again, and add to `lags` how late each sleep ends."""
    while True:
        due = time.monotonic() + _PROBE_SECONDS
        await asyncio.sleep(_PROBE_SECONDS)
        lags.append(time.monotonic() - due)
