"""What wakes the event loop while a light is on and left alone."""

import asyncio
from itertools import pairwise
from unittest.mock import patch

from .rig import Lamp, Result, running_rig
from tests.bench.clock import now, virtual_time

_HOUR = 3600
# Callbacks that are closer than this belong to one wake-up.
_QUIET_SECONDS = 0.1


async def measure_idle() -> list[Result]:
    """Count the event loop's wake-ups in an idle hour, on a virtual clock."""
    with virtual_time():
        async with running_rig() as rig:
            plain, _ = await _idle(await rig.add_plain())
        async with running_rig() as rig:
            ours, rewrites = await _idle(await rig.add_ours())
    return [
        Result(
            "Wake-ups in an idle hour",
            f"{ours - plain} more than the baseline, for {rewrites} rewrites",
            "the rewrites alone",
            ours - plain <= rewrites,
        )
    ]


async def _idle(lamp: Lamp) -> tuple[int, int]:
    """Return how often the event loop woke, and the chip was written, in an hour."""
    await lamp.light.on()
    # Wait until Home Assistant has made the delayed saves that follow a set-up.
    await asyncio.sleep(_HOUR / 10 + 7)
    lamp.chip.received.clear()
    callbacks = []
    run = asyncio.Handle._run  # noqa: SLF001

    def note_and_run(handle: asyncio.Handle) -> None:
        callbacks.append(now())
        run(handle)

    with patch.object(asyncio.Handle, "_run", note_and_run):
        await asyncio.sleep(_HOUR)
    return _bursts(callbacks), _bursts([when for when, _ in lamp.chip.received])


def _bursts(times: list[float]) -> int:
    """Count the groups of times that are separated by more than _QUIET_SECONDS."""
    return bool(times) + sum(b - a > _QUIET_SECONDS for a, b in pairwise(times))
