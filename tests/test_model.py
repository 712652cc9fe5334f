"""Random commands, alerts, edits, faults, wrong clocks, full disks and power cuts."""

import asyncio
import gc
import logging
import os
import random
import sys
from typing import NamedTuple

from hypothesis import HealthCheck, Phase, given, settings, strategies as st
import pytest

from homeassistant import core
from homeassistant.helpers import device_registry as dr, entity_registry as er

from .bench.clock import now
from .bench.home import bus_threads
from .model import scenario
from .model_reasons import HUSH_SECONDS

SOAK = [
    *[("ncp5623", 14_000)] * 5,
    *(("ncp500x_remote", 14_000), ("ncp500x_pwm", 8000), ("ncp500x_local", 8000)),
]


@pytest.fixture(autouse=True)
async def quietly(caplog, no_complaints):
    caplog.set_level(logging.ERROR)
    asyncio.get_running_loop().set_debug(False)


@pytest.mark.parametrize("wiring", ["ncp5623", "ncp500x_remote", "ncp500x_pwm"])
@settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=15,
    # Shrinking takes many minutes, as each try starts a Home Assistant.
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
@given(dice=st.randoms(use_true_random=False))
async def test_the_chip_obeys_its_rules_and_ends_up_right(
    tmp_path_factory, wiring, dice
):
    async with scenario(dice, tmp_path_factory.mktemp("model"), wiring) as running:
        for _ in range(80):
            await running.step()
        await running.cut_host_power()


@pytest.mark.parametrize("wiring", ["ncp5623", "ncp500x_remote", "ncp500x_pwm"])
async def test_an_open_alert_meets_a_new_unit_a_pause_and_its_deletion(
    tmp_path, wiring
):
    """Take the model's rare steps for certain, as the random runs can miss them."""
    async with scenario(random.Random(0), tmp_path, wiring) as running:
        async for is_open in running.named[0].rare_steps_while_open():
            await running.settle()
            assert bool(running.expected[0].open_alerts()) == is_open
        assert running.comparisons == 10


@pytest.mark.parametrize("seed", range(8))
async def test_a_home_full_of_automations_ends_dark(tmp_path, seed):
    async with scenario(random.Random(seed), tmp_path, "ncp5623") as running:
        await running.named[0].step()
        for _ in range(4):
            await running.be_answered()
        assert running.automation_runs > 10


@pytest.mark.parametrize("seed", range(4))
async def test_an_urgent_alert_outlasts_calls_and_dismissals(tmp_path, seed):
    async with scenario(random.Random(seed), tmp_path, "ncp5623") as running:
        for _ in range(6):
            await running.sit_out_a_call()
            await running.sit_out_a_hush()
        # Some dismissal has lasted, so the ten minutes have been put to the test.
        assert running.named[-1].longest_missing > HUSH_SECONDS - 2


class Usage(NamedTuple):
    tasks: int
    threads: int
    descriptors: int
    memory_blocks: int


def forget_removed_entities(hass):
    """Drop Home Assistant's records of removed entities, which look like a leak."""
    er.async_get(hass).deleted_entities.clear()
    dr.async_get(hass)._deleted_devices.clear()  # noqa: SLF001
    core.split_entity_id.cache_clear()
    core.valid_entity_id.cache_clear()


async def usage(running):
    await running.replay()
    await running.settle()
    running.chip.forget()
    running.board.i2c.calls.clear()
    running.disk.writes.clear()
    forget_removed_entities(running.home.hass)
    gc.collect()
    return Usage(
        len(asyncio.all_tasks()),
        len(bus_threads()),
        len(os.listdir("/proc/self/fd")),
        sys.getallocatedblocks(),
    )


@pytest.mark.soak
@pytest.mark.timeout(3600)
@pytest.mark.parametrize(("seed", "run"), list(enumerate(SOAK)))
async def test_soak(tmp_path, seed, run, capsys, caplog):
    wiring, operations = run
    # The test runner would keep each line about a full disk.
    for logger in ("custom_components.ncp_led", "homeassistant.helpers.storage"):
        caplog.set_level(logging.CRITICAL, logger)
    readings = []
    async with scenario(random.Random(seed), tmp_path, wiring) as running:
        # A fresh Home Assistant would hide a leak.
        running.cuts_host = False
        start = now()
        for _ in range(10):
            for _ in range(operations // 10):
                await running.step()
            readings.append(await usage(running))
        hours = (now() - start) / 3600
    first, last = readings[1], readings[-1]
    with capsys.disabled():
        print(
            f"\n{wiring}: {operations} operations, {hours:.1f} simulated hours, "
            f"{running.device.transfers} transfers, {running.comparisons} comparisons, "
            f"{running.automation_runs} runs of automations"
            f"\n  after 20 %: {first}\n  at the end: {last}"
        )
    assert running.comparisons > operations / 50
    assert last.tasks <= first.tasks + 1
    assert (last.threads, last.descriptors) == (first.threads, first.descriptors)
    assert last.memory_blocks - first.memory_blocks < operations / 4
