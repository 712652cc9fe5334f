"""Measure fades: their evenness in each engine, and what a slow one costs."""

import asyncio
from contextlib import nullcontext
from itertools import pairwise
import time
from typing import Any, NamedTuple

from homeassistant.core import callback
from homeassistant.helpers.event import async_track_state_change_event

from .rig import Lamp, Result, busy_host, running_rig
from tests.bench.chips import Change
from tests.bench.clock import virtual_time
from tests.bench.eye import dip_seconds, judge_fade
from tests.bench.optics import colour_error, luminance
from tests.colours import AMBER, RED

SECONDS = 2
ENGINES = ("auto", "software", "chip")
_BLINK_SECONDS = 6
_SUNRISE_SECONDS = 1800
_MOST_STATES = 260
# An output counts as the wrong colour beyond this distance in CIE u'v'.
_WRONG_COLOUR = 0.025


class Recording(NamedTuple):
    """The bytes that a fade cost, and its light output timed from the command."""

    byte_count: int
    # The light output after every byte.
    lights: list[Change[float]]
    # The light output after each complete frame, without the states between bytes.
    lasting: list[Change[float]]


# The keys are the fade engine, and whether the host was busy.
type Recordings = dict[tuple[str, bool], Recording]


async def record_fades() -> Recordings:
    """Fade white from full to off with each engine."""
    fades = {}
    async with running_rig() as rig:
        for engine in ENGINES:
            lamp = await rig.add_ours(fade_engine=engine)
            for busy in (False, True):
                await lamp.light.on(brightness=255)
                with busy_host() if busy else nullcontext():
                    fades[engine, busy] = await _record(lamp)
    return fades


def compare_bytes(fades: Recordings) -> Result:
    """Compare the bytes of a fade that the chip runs with those of a software fade."""
    chip, software = (fades[name, False].byte_count for name in ("chip", "software"))
    return Result(
        f"Bytes for a {SECONDS} s fade by the chip",
        f"{chip}, or {chip / software:.1%} of software's {software}",
        "at most 10 %",
        chip <= software / 10,
    )


async def measure_flicker(fades: Recordings) -> Result:
    """Measure the longest flicker between the bytes of a frame, on a busy host.

    A flicker is a dip of the light in a recorded fade, or a wrong colour in a blink.
    """
    async with running_rig() as rig:
        light, chip = await rig.add_ours()
        start = time.monotonic()
        with busy_host():
            await light.alert(rgb_color=AMBER, pattern="blink", period=0.4)
            await asyncio.sleep(_BLINK_SECONDS)
        spells = [0.0]
        for (began, output), (ended, _) in pairwise(chip.changes(start)):
            if any(output) and colour_error(output, AMBER) > _WRONG_COLOUR:
                spells[-1] += ended - began
            else:
                spells.append(0)
    for (_, busy), fade in fades.items():
        if busy:
            spells += dip_seconds(fade.lights, set(fade.lasting))
    return Result(
        "Longest dip or wrong colour on a busy host",
        f"{max(spells) * 1000:.1f} ms",
        "at most 1.5 ms",
        max(spells) <= 0.0015,
    )


async def measure_slow_fade() -> list[Result]:
    """Count the states of a half-hour sunrise, and time the event loop's work on them.

    The baseline is a plain light that a loop takes through the same states. Both run on
    a virtual clock.
    """
    with virtual_time():
        async with running_rig() as rig:
            light, _ = await rig.add_ours()
            await light.on(rgb_color=RED, brightness=1)
            steps = []

            @callback
            def note(event: Any) -> None:
                shown = event.data["new_state"].attributes
                steps.append(
                    {name: shown[name] for name in ("brightness", "rgb_color")}
                )

            async_track_state_change_event(rig.home.hass, light.entity_id, note)
            ours = -time.thread_time()
            await light.on(rgb_color=AMBER, brightness=255, transition=_SUNRISE_SECONDS)
            await asyncio.sleep(_SUNRISE_SECONDS + 1)
            ours += time.thread_time()
            light, _ = await rig.add_plain()
            plain = -time.thread_time()
            for step in steps:
                await light.on(**step)
                await asyncio.sleep(_SUNRISE_SECONDS / len(steps))
            plain += time.thread_time()
    return [
        Result(
            "States written in a half-hour sunrise",
            str(len(steps)),
            "about 250 at most",
            len(steps) <= _MOST_STATES,
        ),
        Result(
            "The same: CPU of the event loop",
            f"{ours / plain:.1f} x a loop of commands to the baseline",
        ),
    ]


def evenness_table(fades: Recordings) -> list[list[str]]:
    """Return a table of how smooth each recorded fade is, and what it costs."""
    rows = [["Engine", "Host", "Step, L*", "Wander", "Dips", "Longest dip", "Bytes"]]
    for (engine, busy), (byte_count, lights, lasting) in fades.items():
        fade = judge_fade(lasting, lights[0].value, SECONDS)
        dips = dip_seconds(lights, set(lasting))
        longest = f"{max(dips) * 1000:.1f} ms" if dips else ""
        figures = (f"{fade.step:.1f}", f"{fade.wander:.1f}", str(len(dips)), longest)
        rows.append([engine, "Busy" if busy else "Idle", *figures, str(byte_count)])
    return rows


async def _record(lamp: Lamp) -> Recording:
    """Fade a light to off, and record its output after every byte."""
    light, chip = lamp
    driver = light.entry.runtime_data.link.driver
    show, unfinished = driver.show, set[float]()

    def noting_show(*arguments: Any) -> None:
        began = time.monotonic()
        show(*arguments)
        unfinished.update(when for when, _ in chip.changes(began)[:-1])

    before, start = luminance(chip.output), time.monotonic()
    driver.show = noting_show
    await light.off(transition=SECONDS)
    await asyncio.sleep(SECONDS * 1.5)
    driver.show = show
    lights = {start: Change(0, before)} | {
        when: Change(when - start, luminance(output))
        for when, output in chip.changes(start)
    }
    lasting = [change for when, change in lights.items() if when not in unfinished]
    return Recording(len(chip.bytes_since(start)), [*lights.values()], lasting)
