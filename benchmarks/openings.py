"""Compare the CPU time of opening a named alert beside many others, and alone."""

import asyncio
from collections.abc import Awaitable, Callable
from statistics import median
import time
from typing import Any

from homeassistant.helpers import entity_registry as er

from .rig import Result, Rig, running_rig
from tests.bench.clock import virtual_time
from tests.bench.home import Light, assert_saved

_OTHERS = 31
_OPENINGS = 20
_ROUNDS = 15
_MOST = 1.4
_NAME = "Door"
# An alert that closes more often than this is slowed, and would still be open.
_REST_SECONDS = 0.3

type _Switch = Callable[[Light, bool], Awaitable[None]]


async def measure_openings() -> list[Result]:
    """Open an alert by a call and by its entity, on chips with and without others."""
    results = []
    with virtual_time():
        async with running_rig() as rig:
            lights = (
                await _add_light(rig, 0, "off"),
                await _add_light(rig, _OTHERS, "off"),
                await _add_light(rig, _OTHERS, "on"),
            )
            for name, switch in (("a call", _call), ("a report that opens", _report)):
                rounds = [
                    [await _cpu_to_open(light, switch) for light in lights]
                    for _ in range(_ROUNDS)
                ]
                closed = median(closed / alone for alone, closed, _ in rounds)
                opened = median(opened / alone for alone, _, opened in rounds)
                results += [
                    Result(
                        f"CPU for {name}, beside {_OTHERS} other named alerts",
                        f"{closed:.2f} x that alone",
                        f"at most {_MOST} x",
                        closed <= _MOST,
                    ),
                    Result("The same with those open", f"{opened:.2f} x that alone"),
                ]
    return results


async def _add_light(rig: Rig, others: int, their_state: str) -> Light:
    """Add a light with the alert to open, and with others of a lower priority."""
    light, _ = await rig.add_ours()
    alerts = [(_NAME, _door_of(light), "off", 60)]
    alerts += [
        (f"Room {number}", f"{_door_of(light)}_room_{number}", their_state, 10)
        for number in range(others)
    ]
    for name, entity_id, state, priority in alerts:
        rig.home.hass.states.async_set(entity_id, state)
        look: dict[str, Any] = {
            "priority": priority,
            "rgb_color": [255, priority * 4, 0],
        }
        assert_saved(await light.name_alert(name=name, entity_id=entity_id, **look))
    return light


def _door_of(light: Light) -> str:
    return light.entity_id.replace("light.", "binary_sensor.door_")


async def _call(light: Light, is_open: bool) -> None:  # noqa: FBT001
    await (light.alert if is_open else light.clear_alert)(id=_NAME)


async def _report(light: Light, is_open: bool) -> None:  # noqa: FBT001
    light.home.hass.states.async_set(_door_of(light), "on" if is_open else "off")


async def _cpu_to_open(light: Light, switch: _Switch) -> float:
    """Return the event loop's median CPU seconds for one opening."""
    rows = er.async_entries_for_config_entry(
        er.async_get(light.home.hass), light.entry_id
    )
    sensor = next(row.entity_id for row in rows if row.translation_key == "alert")
    times = []
    for _ in range(_OPENINGS):
        cpu = time.thread_time()
        await switch(light, True)  # noqa: FBT003
        await asyncio.sleep(0)
        times.append(time.thread_time() - cpu)
        if light.home.state(sensor) != _NAME:
            raise RuntimeError("The alert has not opened")
        await asyncio.sleep(_REST_SECONDS)
        await switch(light, False)  # noqa: FBT003
        await asyncio.sleep(_REST_SECONDS)
        if light.home.state(sensor) == _NAME:
            raise RuntimeError("The alert has not closed")
    return median(times)
