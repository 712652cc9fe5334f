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
    """Time commands to the integration's light and to the baseline light.

    The two take turns, so that both meet the same background load.
    """
    dice = random.Random(1)
    async with running_rig() as rig:
        lamps = await rig.add_ours(), await rig.add_plain()

        def slide(turn: int) -> dict[str, Any]:
            return {"brightness": 40 + turn * 67 % 200}

        slider, action = await _time_commands(lamps, slide, _COMMANDS)
        with busy_host():
            # Use the mean: a median would hide the few commands that wait long for
            # Python's interpreter lock.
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
    """Send the same commands to the integration's light and then the baseline.

    Return the ratio of their times from an action to its last byte, and the median
    seconds of a whole action of the baseline.
    """
    rounds = []
    for turn in range(count):
        data = command(turn)
        rounds.append([await _time_action(lamp, data) for lamp in lamps])
    ours = average(last_byte for (last_byte, _), _ in rounds)
    plain = average(last_byte for _, (last_byte, _) in rounds)
    return ours / plain, median(whole for _, (_, whole) in rounds)


async def _time_action(lamp: Lamp, data: dict[str, Any]) -> tuple[float, float]:
    """Return the seconds that a turn_on takes to its last byte, and to its return."""
    await asyncio.sleep(0.002)
    lamp.chip.received.clear()
    start = time.monotonic()
    await lamp.light.on(**data)
    end = time.monotonic()
    # A colour can be so close to the previous one that no byte is written.
    last_byte = lamp.chip.received[-1].time if lamp.chip.received else end
    return last_byte - start, end - start


async def _burst(lamp: Lamp) -> tuple[float, int]:
    """Send many brightness commands at once, as dragging a slider does.

    Return the seconds until the last one shows, and the number of bytes written.
    """
    slide = [1 + position * 254 // (_BURST - 1) for position in range(_BURST)]
    await lamp.light.on(brightness=slide[-1])
    last = lamp.chip.output
    await lamp.light.on(brightness=128)
    lamp.chip.received.clear()
    start = time.monotonic()
    await asyncio.gather(*(lamp.light.on(brightness=position) for position in slide))
    if lamp.chip.output != last:
        raise RuntimeError("The last command does not show")
    return lamp.chip.received[-1].time - start, len(lamp.chip.received)


def _time_search(lamp: Lamp, dice: random.Random) -> float:
    """Return the median seconds that it takes to find a random colour's registers."""
    palette = lamp.light.entry.runtime_data.lights.players[0].palette
    times = []
    for _ in range(_COMMANDS):
        look = Look(dice.randint(1, 255), random_colour(dice))
        start = time.perf_counter()
        palette.frame(look)
        times.append(time.perf_counter() - start)
    return median(times)
