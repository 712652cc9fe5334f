"""Drive the demo over its API, and compare what the simulated chips did."""

import asyncio
from dataclasses import dataclass
from itertools import pairwise
import math
from typing import Any

from .server import Demo

_RGB, _BACKLIGHT = "light.simulated_ncp5623", "light.simulated_ncp5008"


@dataclass
class _Outcome:
    received: list[str]
    emitted: list[list[float]]
    seconds: float

    def ends_on(self, *currents: float) -> bool:
        return bool(self.emitted) and math.dist(self.emitted[-1], currents) < 0.01

    def falls_for(self, steps: int) -> bool:
        return all(b < a for a, b in pairwise(self.emitted[:steps]))


async def check(demo: Demo) -> bool:
    """Print what happens, and return whether all of it is right."""
    colour = await _run(demo, demo.rgb, _RGB, rgb_color=[255, 0, 0], brightness=255)
    dim = await _run(demo, demo.rgb, _RGB, brightness=60, transition=1.8)
    fade = await _run(
        demo, demo.rgb, _RGB, rgb_color=[0, 0, 255], brightness=255, transition=2
    )
    level = await _run(demo, demo.backlight, _BACKLIGHT, brightness=128)
    verdicts = {
        "Red is 30 mA on LED1, from four bytes": (
            colour.ends_on(30, 0, 0) and len(colour.received) == 4
        ),
        "The chip dims by itself, one way and in time": (
            any(int(byte, 16) > 0xE0 for byte in dim.received)
            and dim.falls_for(steps=20)
            and dim.ends_on(1 / 32 + (30 - 1 / 32) * (59 / 254) ** 2.2, 0, 0)
            and 1.5 < dim.seconds < 2.7
        ),
        "Red fades to blue in many frames, with no green": (
            fade.ends_on(0, 0, 30)
            and len(fade.emitted) > 30
            and not any(green for _, green, _ in fade.emitted)
        ),
        "Half brightness is four pulses, and level 4": (
            level.received == ["CS low", *["CLOCK"] * 4, "CS high"]
            and level.ends_on(1.24 / 30 * 746 * 4.5)
        ),
    }
    print()
    for claim, holds in verdicts.items():
        print("ok    " if holds else "WRONG ", claim)
    return all(verdicts.values())


async def _run(demo: Demo, entry_id: str, light: str, **data: Any) -> _Outcome:
    client = demo.client
    before = await client.simulator(entry_id)
    await client.post("services/light/turn_on", entity_id=light, **data)
    await asyncio.sleep(data.get("transition", 0) * 1.5)
    after = await client.simulator(entry_id)
    samples = after["emitted"][len(before["emitted"]) :]
    outcome = _Outcome(
        after["received"][len(before["received"]) :],
        [sample["ma"] for sample in samples],
        samples[-1]["time"] - samples[0]["time"] if samples else 0,
    )
    print(f"\n{light} {data}")
    print("  received:  ", _shortened(outcome.received))
    print("  emitted mA:", _shortened(outcome.emitted))
    return outcome


def _shortened(items: list[Any]) -> str:
    if len(items) > 12:
        items = [*items[:3], f"{len(items) - 6} more", *items[-3:]]
    return ", ".join(map(str, items))
