"""The repair dialog that moves a chip tests and asks as set-up does."""

import asyncio

import pytest

from ..bench.devices import Quick
from ..bench.home import answer, assert_saved
from ..messages import TEXTS
from ..repairs import issues, open_repair

REPAIR = TEXTS["issues"]["device_unclear"]["fix_flow"]


def replace_bus(board):
    board.unplug(board.i2c).name = "another adapter"
    board.plug(board.i2c, 1)


@pytest.mark.parametrize("agreed", [False, True])
async def test_an_adapter_that_cannot_probe_is_not_written_to_unasked(
    home, board, agreed
):
    light, chip = await board.add(home)
    replace_bus(board)
    board.i2c.quick = Quick.MISSING
    await light.reload()
    before, calls = light.entry.data, chip.calls
    flows, step = await open_repair(home)
    step = await flows.async_configure(step["flow_id"], {"bus": "/dev/i2c-1"})
    await asyncio.sleep(60)
    assert (step["step_id"], chip.calls, light.entry.data) == (
        "unprobed",
        calls,
        before,
    )
    if agreed:
        assert (await answer(flows, step, {}))["type"] == "create_entry"
        assert (light.state.state, issues(home)) == ("off", [])


async def test_a_bus_that_waits_for_its_enable_pin_is_not_saved_unasked(home, board):
    light = await home.add("ncp5623", **board.wire_enable(board.wire_ncp5623()))
    replace_bus(board)
    await light.reload()
    flows, step = await open_repair(home)
    board.unplug(board.gpio).name = "other pins"
    board.plug(board.gpio, 0)
    step = await flows.async_configure(step["flow_id"], {"bus": "/dev/i2c-1"})
    assert step["step_id"] == "unprobed"
    assert (await answer(flows, step, {}))["type"] == "create_entry"


async def test_a_chip_that_is_taken_during_the_test_is_not_saved(home, board):
    board.wire_ncp5623(bus=(bus := board.another_bus(5)))
    other = await home.add("ncp5623", bus=bus.path)
    taken = other.entry.data
    assert_saved(await other.reconfigure("ncp5623", bus="simulated"))
    light, _ = await board.add(home)
    replace_bus(board)
    await light.reload()
    flows, step = await open_repair(home)
    bus.seconds_per_transfer = 0.2
    picking = asyncio.create_task(answer(flows, step, {"bus": bus.path}))
    await asyncio.sleep(0.1)
    home.hass.config_entries.async_update_entry(other.entry, data=taken)
    assert (await picking)["errors"] == {"base": "already_configured"}
    assert light.entry.data["bus"] == "/dev/i2c-1"


@pytest.mark.parametrize("step", ["risky_line", "unprobed"])
def test_the_questions_read_as_in_set_up(step):
    assert REPAIR["step"][step] == TEXTS["config"]["step"][step]
