"""Measure the CPU time of a sensor's update, by how many named alerts follow it."""

from statistics import median
import time

from .rig import Result, Rig, running_rig

_FEW, _MANY = 4, 32
_REPORTS = 100
_ROUNDS = 9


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
            [await _cpu_per_report(rig, count) for count in (_FEW, _MANY)]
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


async def _cpu_per_report(rig: Rig, count: int) -> float:
    """Return the CPU seconds of one update of the sensor that `count` alerts follow."""
    hass, cpu = rig.home.hass, time.process_time()
    for watts in range(_REPORTS):
        hass.states.async_set(f"sensor.meter_{count}", str(watts))
        await hass.async_block_till_done()
    return (time.process_time() - cpu) / _REPORTS
