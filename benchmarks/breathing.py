"""Compare the CPU time of the breathe effect with that of its bare system calls."""

import asyncio
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
import os
from statistics import median
import time

from smbus2 import SMBus

from .baseline import ADDRESS
from .rig import Result, running_rig
from tests.bench.chips import Change
from tests.bench.home import Light

_SECONDS = 4
_ROUNDS = 5
_PERIOD_NS = 5_000_000

type _Port[T] = Callable[[], AbstractContextManager[Callable[[T], object]]]


async def measure_breathing() -> list[Result]:
    """Measure the breathe effect's CPU time on I2C and on PWM.

    The effect takes turns with a bare thread that replays the same writes, so that both
    meet the same background load.
    """
    async with running_rig() as rig:
        bus = rig.new_bus()
        light, _ = await rig.add_ours(bus)
        i2c = await _compare(
            light,
            lambda since: [call for call in bus.calls if call.time >= since],
            partial(_bus, bus.path),
        )
        light, backlight = await rig.board.add(rig.home, "ncp500x_pwm")
        pwm = await _compare(
            light,
            lambda since: [
                Change(when, round(_PERIOD_NS * (1 - lit)))
                for when, lit in backlight.changes(since)
            ],
            partial(_duty_cycle, rig.board.pwm.path),
        )
    return [
        Result(
            f"CPU of a breathing light, {name}",
            f"{ratio:.2f} x a bare thread",
            "at most 1.5 x",
            ratio <= 1.5,
        )
        for name, ratio in (("I2C", i2c), ("PWM", pwm))
    ]


async def _compare[T](
    light: Light, writes_since: Callable[[float], list[Change[T]]], port: _Port[T]
) -> float:
    """Return the median ratio of the effect's CPU time to that of a bare replay."""
    ratios = []
    for _ in range(_ROUNDS):
        await light.on(effect="breathe")
        # The effect computes its frames during its first period and looks them up
        # afterwards, so the first period is not measured.
        await asyncio.sleep(_SECONDS)
        start, cpu = time.monotonic(), time.process_time()
        await asyncio.sleep(_SECONDS)
        ours = time.process_time() - cpu
        writes = [Change(when - start, value) for when, value in writes_since(start)]
        await light.off()
        ratios.append(ours / await asyncio.to_thread(_replay, writes, port))
    return median(ratios)


def _replay[T](writes: list[Change[T]], port: _Port[T]) -> float:
    """Make recorded writes again at their recorded times. Return the CPU seconds."""
    with port() as write:
        start, cpu = time.monotonic(), time.process_time()
        for when, value in writes:
            time.sleep(max(0, start + when - time.monotonic()))
            write(value)
        return time.process_time() - cpu


@contextmanager
def _bus(path: str) -> Iterator[Callable[[bytes], object]]:
    """Yield a function that sends bytes to the chip with the driver's system calls."""
    with SMBus(path) as bus:

        def write(data: bytes) -> None:
            if len(data) == 1:
                bus.write_byte(ADDRESS, *data)
            else:
                os.writev(bus.fd or -1, [bytes([byte]) for byte in data])

        # writev uses the address last set on the bus, and a quick write sets it.
        bus.write_quick(ADDRESS)
        yield write


@contextmanager
def _duty_cycle(controller: str) -> Iterator[Callable[[int], object]]:
    """Yield a function that writes the duty cycle of a PWM controller's channel 0."""
    descriptor = os.open(f"{controller}/pwm0/duty_cycle", os.O_WRONLY)
    try:
        yield lambda value: os.pwrite(descriptor, b"%d\n" % value, 0)
    finally:
        os.close(descriptor)
