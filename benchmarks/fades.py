"""The same fade by each engine, as the simulator shows it."""

import asyncio
from typing import NamedTuple
from unittest.mock import patch

from .rig import Result, running_rig
from custom_components.ncp_led.driver.simulator.chip import Sample
from custom_components.ncp_led.driver.simulator.ncp5623 import SimulatedNcp5623
from tests.bench.clock import now, virtual_time

SECONDS = 2


class Recording(NamedTuple):
    """The bytes of a fade, and the output with times from its command."""

    byte_count: int
    samples: list[Sample]


async def record_fades() -> dict[str, Recording]:
    """Fade white from full to off with each engine."""
    with virtual_time():
        return {engine: await _record(engine) for engine in ("chip", "software")}


def compare_bytes(fades: dict[str, Recording]) -> Result:
    """Return what the chip's engine saves."""
    chip, software = fades["chip"].byte_count, fades["software"].byte_count
    return Result(
        f"Bytes for a {SECONDS} s fade by the chip",
        f"{chip}, or {chip / software:.1%} of software's {software}",
        "at most 10 %",
        chip <= software / 10,
    )


async def _record(engine: str) -> Recording:
    simulator = SimulatedNcp5623(48)
    async with running_rig() as rig:
        light, chip = await rig.add_ours(fade_engine=engine)
        with patch.object(chip, "write", side_effect=simulator.receive) as write:
            await light.on(brightness=255)
            await asyncio.sleep(1)
            write.reset_mock()
            start = now()
            await light.off(transition=SECONDS)
            await asyncio.sleep(SECONDS * 2)
    samples = [Sample(when - start, ma) for when, ma in simulator.samples()]
    return Recording(write.call_count, samples)
