"""A dialog whose chip or alert is deleted or rewired meanwhile says so, and ends."""

import asyncio

import pytest

from ..bench.home import answer, assert_saved, fill
from ..messages import TEXTS
from ..repairs import open_repair

ALERT = TEXTS["config_subentries"]["alert"]
REPAIR = TEXTS["issues"]["device_unclear"]["fix_flow"]


async def submit(flows, step, **answers):
    values = fill(step["data_schema"], answers)
    return await flows.async_configure(step["flow_id"], values)


def reason_shown(step, texts):
    return texts["abort"][step["reason"]]


@pytest.mark.parametrize("last", ["ncp500x_local", "lines", "risky_line"])
async def test_reconfigure(home, board, last):
    light, _ = await board.add(home, "ncp500x_local")
    flows = home.hass.config_entries.flow
    step = await home.open_flow("ncp500x_local", light.entry_id)
    while step["step_id"] != last:
        step = await submit(flows, step, cs_line="14")
    await home.hass.config_entries.async_remove(light.entry_id)
    step = await submit(flows, step, cs_line="14")
    assert "device has been removed" in reason_shown(step, TEXTS["config"])
    assert 14 not in board.gpio.ever_claimed


async def test_the_options(home, board):
    light, _ = await board.add(home)
    flows = home.hass.config_entries.options
    step = await flows.async_init(light.entry_id)
    await home.hass.config_entries.async_remove(light.entry_id)
    step = await submit(flows, step)
    assert "device has been removed" in reason_shown(step, TEXTS["options"])


@pytest.mark.parametrize("steps_done", range(3))
@pytest.mark.parametrize(
    ("editing", "removed"), [(None, "device"), ("Door", "device"), ("Door", "alert")]
)
async def test_an_alert_s_form(home, board, editing, removed, steps_done):
    light, _ = await board.add(home)
    await light.name_alert(name="Door")
    flows = home.hass.config_entries.subentries
    answers = {"name": "Gate", "entity_id": "switch.gate", "states": ["on"]}
    step = await light.open_alert_form(editing)
    for _ in range(steps_done):
        step = await submit(flows, step, **answers)
    if removed == "alert":
        await light.remove_alert("Door")
    else:
        await home.hass.config_entries.async_remove(light.entry_id)
    step = await submit(flows, step, **answers)
    assert f"{removed} has been removed" in reason_shown(step, ALERT)


async def test_a_repair_that_is_still_testing_the_chip(home, board):
    light, _ = await board.add(home)
    board.unplug(board.i2c).name = "renamed by a newer kernel"
    board.plug(board.i2c, 2)
    await light.reload()
    flows, step = await open_repair(home)
    step, _ = await asyncio.gather(
        answer(flows, step, {"bus": "/dev/i2c-2"}),
        home.hass.config_entries.async_remove(light.entry_id),
    )
    assert "device has been removed" in reason_shown(step, REPAIR)


@pytest.mark.parametrize("dialog", ["options", "alert", "reconfigure"])
@pytest.mark.parametrize("layout", ["rgb", "separate"])
async def test_a_chip_that_is_rewired(home, board, dialog, layout):
    light, _ = await board.add(home)
    entries = home.hass.config_entries
    if dialog == "options":
        flows, texts = entries.options, TEXTS["options"]
        step = await flows.async_init(light.entry_id)
    elif dialog == "alert":
        flows, texts, step = entries.subentries, ALERT, await light.open_alert_form()
    else:
        flows, texts = entries.flow, TEXTS["config"]
        step = await home.open_flow("ncp5623", light.entry_id)
    assert_saved(await light.reconfigure("ncp5623", layout=layout))
    options = light.entry.options
    step = await answer(flows, step, {"name": "Door"})
    if layout == "rgb":
        assert_saved(step)
    else:
        assert "wiring was changed" in reason_shown(step, texts)
        assert (light.entry.data["layout"], light.entry.options) == (layout, options)
        assert not light.entry.subentries


async def test_a_repair_whose_chip_is_rewired(home, board):
    light, _ = await board.add(home)
    board.unplug(board.i2c).name = "renamed by a newer kernel"
    board.plug(board.i2c, 2)
    await light.reload()
    flows, step = await open_repair(home)
    assert_saved(await light.reconfigure("ncp5623", bus="simulated"))
    step = await answer(flows, step, {"bus": "/dev/i2c-2"})
    assert "wiring was changed" in reason_shown(step, REPAIR)
    assert light.entry.data["bus"] == "simulated"
