"""Measure the CPU time of a sensor's update, which changes no named alert."""

import asyncio
from collections.abc import Callable
from statistics import median
import time
from typing import Any, NamedTuple

from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from .rig import Result, Rig, running_rig
from tests.bench.home import assert_saved

_FEW, _MANY = 4, 32
_REPORTS = 100
_ROUNDS = 9

# Gives an entity's state and attributes for each report, which are counted from 0.
type _Reports = Callable[[int], tuple[str, dict[str, Any]]]


def _rising(turn: int) -> tuple[str, dict[str, Any]]:
    return str(turn), {}


def _with_gaps(turn: int) -> tuple[str, dict[str, Any]]:
    return "unknown" if turn % 2 else str(turn), {}


def _crossing(turn: int) -> tuple[str, dict[str, Any]]:
    return str(turn % 2 * 2000), {}


def _long_presses(_: int) -> tuple[str, dict[str, Any]]:
    attributes = {"event_types": ["short", "long"], "event_type": "long"}
    return dt_util.utcnow().isoformat(), attributes


class _Ignored(NamedTuple):
    """A kind of report that opens no alert, and a trigger that ignores it as well."""

    name: str
    domain: str
    reports: _Reports
    alert: dict[str, Any]
    trigger: dict[str, Any]
    paused: bool = False


_LIMIT = {"above": 1000}
_ABOVE_LIMIT = {"trigger": "numeric_state", **_LIMIT}
_IGNORED = (
    _Ignored(
        "an unwanted type of event",
        "event",
        _long_presses,
        {"states": ["short"]},
        {"trigger": "state", "attribute": "event_type", "to": "short"},
    ),
    _Ignored("`unknown` between values", "sensor", _with_gaps, _LIMIT, _ABOVE_LIMIT),
    _Ignored(
        "a crossing within a wait",
        "sensor",
        _crossing,
        _LIMIT | {"delay": 600},
        _ABOVE_LIMIT | {"for": 600},
    ),
    # The trigger's limit is out of reach, or its automation would run.
    _Ignored(
        "a report for a paused alert",
        "sensor",
        _crossing,
        _LIMIT,
        _ABOVE_LIMIT | {"above": 3000},
        paused=True,
    ),
)


async def measure_reports() -> list[Result]:
    """Compare a sensor that a few alerts follow with a sensor that many follow."""
    async with running_rig() as rig:
        for count in (_FEW, _MANY):
            light, _ = await rig.add_ours()
            for number in range(count):
                await light.name_alert_at_once(
                    name=f"Band {number} of {count}",
                    entity_id=f"sensor.meter_{count}",
                    conditions={"above": 1000 + number},
                )
        rounds = [
            [
                await _cpu_per_report(rig, f"sensor.meter_{count}")
                for count in (_FEW, _MANY)
            ]
            for _ in range(_ROUNDS)
        ]
    ratio, most = median(many / few for few, many in rounds), _MANY // _FEW
    return [
        Result(
            f"CPU for a report that {_MANY} alerts follow",
            f"{ratio:.1f} x that for {_FEW}",
            f"at most {most} x",
            ratio <= most,
        )
    ]


async def measure_idle_report() -> list[Result]:
    """Compare one of many sensors that alerts follow with one that a trigger does."""
    async with running_rig() as rig:
        light, _ = await rig.add_ours()
        for number in range(_MANY):
            await light.name_alert_at_once(
                name=f"Room {number}",
                entity_id=f"sensor.room_{number}",
                conditions={"above": 1000},
            )
            rig.home.hass.states.async_set(f"sensor.room_{number}", "0")
        rig.home.hass.states.async_set("sensor.twin", "0")
        trigger = {
            "trigger": "numeric_state",
            "entity_id": "sensor.twin",
            "above": 1000,
        }
        config = {"automation": {"triggers": trigger, "actions": []}}
        await async_setup_component(rig.home.hass, "automation", config)
        ratio = median(
            [
                await _cpu_per_report(rig, "sensor.room_0")
                / await _cpu_per_report(rig, "sensor.twin")
                for _ in range(_ROUNDS)
            ]
        )
    return [
        Result(
            f"CPU for a report of one of {_MANY} sensors with an alert each",
            f"{ratio:.2f} x an automation's trigger",
            "at most 2 x",
            ratio <= 2,
        )
    ]


async def measure_ignored_reports() -> list[Result]:
    """Compare each kind of report that opens no alert with the same for a trigger."""
    ratios = {kind.name: await _against_a_trigger(kind) for kind in _IGNORED}
    return [
        Result(
            f"The same for {name}",
            f"{ratio:.2f} x an automation's trigger",
            "at most 2 x",
            ratio <= 2,
        )
        for name, ratio in ratios.items()
    ]


async def _against_a_trigger(kind: _Ignored) -> float:
    """Return a report's CPU time for one of many alerts, over that for a trigger."""
    async with running_rig() as rig:
        hass, (light, _) = rig.home.hass, await rig.add_ours()
        *rooms, twin = (f"{kind.domain}.room_{number}" for number in range(_MANY + 1))
        for entity_id in (*rooms, twin):
            hass.states.async_set(entity_id, *kind.reports(0))
        for room in rooms:
            assert_saved(
                await light.name_alert(name=room, entity_id=room, **kind.alert)
            )
        if kind.paused:
            await light.enable_device(rooms[0], enabled=False)
        trigger = kind.trigger | {"entity_id": twin}
        config = {"automation": {"triggers": trigger, "actions": []}}
        await async_setup_component(hass, "automation", config)
        await hass.async_block_till_done()
        ratios = [
            await _cpu_per_report(rig, rooms[0], kind.reports)
            / await _cpu_per_report(rig, twin, kind.reports)
            for _ in range(_ROUNDS)
        ]
        if rig.home.open_alerts() or rig.home.state("automation.automation_0") != "on":
            raise RuntimeError(f"The comparison is unfair for {kind.name}")
    return median(ratios)


async def _cpu_per_report(
    rig: Rig, entity_id: str, reports: _Reports = _rising
) -> float:
    """Return the CPU seconds of one update of an entity."""
    hass, cpu = rig.home.hass, time.process_time()
    for turn in range(_REPORTS):
        hass.states.async_set(entity_id, *reports(turn))
        await asyncio.sleep(0)
    return (time.process_time() - cpu) / _REPORTS
