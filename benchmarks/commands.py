"""How quickly commands reach the chip."""

import asyncio
from collections.abc import Callable, Iterable
import random
from statistics import fmean, median
import time
from typing import Any

from .rig import Lamp, Result, busy_host, random_colour, running_rig
from custom_components.ncp_led.driver.render.palette import Look

_COMMANDS = 1000
_BUSY_COMMANDS = 300
_BURST = 500
_BURSTS = 5


async def measure_commands() -> list[Result]:
    """Time both lights in turn, so that they meet the same noise."""
    dice = random.Random(1)
    async with running_rig() as rig:
        lamps = await rig.add_ours(), await rig.add_plain()

        def slide(turn: int) -> dict[str, Any]:
            return {"brightness": 40 + turn * 67 % 200}

        slider, action = await _time_commands(lamps, slide, _COMMANDS)
        with busy_host():
            # A median would hide the commands that lose the race for the interpreter.
            busy, _ = await _time_commands(lamps, slide, _BUSY_COMMANDS, fmean)
        colour, _ = await _time_commands(
            lamps, lambda _: {"rgb_color": random_colour(dice)}, _COMMANDS
        )
        bursts = [[await _burst(lamp) for lamp in lamps] for _ in range(_BURSTS)]
        search = _time_search(lamps[0], dice) / action
    faster = median(plain[0] / ours[0] for ours, plain in bursts)
    share = max(ours[1] / plain[1] for ours, plain in bursts)
    return [
        *(
            Result(
                name, f"{ratio:.2f} x the baseline", f"at most {most} x", ratio <= most
            )
            for name, ratio, most in (
                ("Action to last byte, slider", slider, 1.1),
                ("The same for a colour never seen", colour, 1.4),
                ("The slider on a busy host", busy, 0.6),
            )
        ),
        Result(
            f"{_BURST} slider commands at once",
            f"{faster:.1f} x faster, {share:.1%} of the bytes",
            "at least 4 x, at most 5 %",
            faster >= 4 and share <= 0.05,
        ),
        Result(
            "Registers for a colour never seen",
            f"{search:.2f} baseline actions",
            "at most 1",
            search <= 1,
        ),
    ]


async def _time_commands(
    lamps: tuple[Lamp, Lamp],
    command: Callable[[int], dict[str, Any]],
    count: int,
    average: Callable[[Iterable[float]], float] = median,
) -> tuple[float, float]:
    """Return the ratio of the times to the last byte, and a baseline action's time."""
    rounds = []
    for turn in range(count):
        data = command(turn)
        rounds.append([await _time_action(lamp, data) for lamp in lamps])
    ours = average(last_byte for (last_byte, _), _ in rounds)
    plain = average(last_byte for _, (last_byte, _) in rounds)
    return ours / plain, median(whole for _, (_, whole) in rounds)


async def _time_action(lamp: Lamp, data: dict[str, Any]) -> tuple[float, float]:
    await asyncio.sleep(0.002)
    lamp.chip.received.clear()
    start = time.monotonic()
    await lamp.light.on(**data)
    end = time.monotonic()
    # A colour may be so like the last that nothing has to be written.
    last_byte = lamp.chip.received[-1].time if lamp.chip.received else end
    return last_byte - start, end - start


async def _burst(lamp: Lamp) -> tuple[float, int]:
    """Return the time until the last command shows, and the bytes that it took."""
    slide = [1 + position * 254 // (_BURST - 1) for position in range(_BURST)]
    await lamp.light.on(brightness=slide[-1])
    last = lamp.chip.output
    await lamp.light.on(brightness=128)
    lamp.chip.received.clear()
    start = time.monotonic()
    await asyncio.gather(*(lamp.light.on(brightness=each) for each in slide))
    if lamp.chip.output != last:
        raise RuntimeError("The last command does not show")
    return lamp.chip.received[-1].time - start, len(lamp.chip.received)


def _time_search(lamp: Lamp, dice: random.Random) -> float:
    palette = lamp.light.entry.runtime_data.ensemble.players[0].palette
    times = []
    for _ in range(_COMMANDS):
        look = Look(dice.randint(1, 255), random_colour(dice))
        start = time.perf_counter()
        palette.frame(look)
        times.append(time.perf_counter() - start)
    return median(times)
