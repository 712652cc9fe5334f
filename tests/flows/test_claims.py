"""Two dialogs that want the same chip at the same time."""

import asyncio

import pytest

from ..bench import hosts
from ..bench.chips import DARK
from ..bench.clock import mark
from ..bench.home import answer, fill
from ..messages import error_shown


@pytest.mark.parametrize("lag", [0, 0.001, 0.011, 0.021])
@pytest.mark.parametrize("reconfiguring", [False, True])
async def test_only_one_of_two_dialogs_for_a_chip_is_saved(
    home, board, wiring, reconfiguring, lag
):
    _, answers = board.wire(wiring)
    device = board.device_of(wiring)
    field = {"ncp5623": "bus", "ncp500x_pwm": "pwm_chip"}.get(wiring, "gpio_chip")
    entry_id = None
    if reconfiguring:
        entry_id = (await home.add(wiring, **{field: "simulated"})).entry_id
    forms = [await home.open_flow(wiring), await home.open_flow(wiring, entry_id)]
    device.seconds_per_transfer = 0.01
    entries = home.hass.config_entries

    async def submit(form, after):
        await asyncio.sleep(after)
        return await answer(entries.flow, form, answers | {field: device.path})

    steps = await asyncio.gather(submit(forms[0], 0), submit(forms[1], lag))
    (refused,) = (step for step in steps if step["type"] == "form")
    message = error_shown(refused)
    assert "already configured" in message or "held by" in message
    (entry,) = (
        saved for saved in entries.async_entries() if saved.data[field] == device.path
    )
    await home.lights(entry.entry_id)[0].on()


@pytest.mark.parametrize("lag", [0, 0.0001, 0.005, 0.011, 0.021])
@pytest.mark.parametrize("guided_first", [False, True])
async def test_a_guided_check_never_shares_a_saved_chip(
    home, board, wiring, guided_first, lag
):
    chip, answers = board.wire(wiring)
    forms = [await home.open_flow(wiring), await home.open_flow(wiring)]
    board.device_of(wiring).seconds_per_transfer = 0.01
    flows = home.hass.config_entries.flow

    async def submit(step, guided, after):
        await asyncio.sleep(after)
        while step.get("step_id") in (wiring, "lines") and not step["errors"]:
            given = fill(step["data_schema"], answers | {"guided_check": guided})
            step = await flows.async_configure(step["flow_id"], given)

    await asyncio.gather(
        submit(forms[0], guided_first, 0), submit(forms[1], not guided_first, lag)
    )
    (entry,) = home.hass.config_entries.async_entries()
    await home.lights(entry.entry_id)[0].on()
    start = await mark()
    await asyncio.sleep(2)
    for flow in flows.async_progress():
        flows.async_abort(flow["flow_id"])
    await home.hass.async_block_till_done()
    assert chip.output not in (0, DARK)
    assert chip.changes(start) == []


async def test_a_limit_that_is_lowered_during_a_reconfigure_counts(home, board):
    hosts.pc(board, "mcp2221")
    light, _ = await board.add(home, bias_kohm=200)
    step = await home.open_flow("ncp5623", light.entry_id)
    step = await home.submit(step, bias_kohm=30)
    assert step["step_id"] == "unprobed"
    await light.set_options(max_led_ma=1)
    assert "1.6 mA" in error_shown(await home.submit(step))
    assert light.entry.data["bias_kohm"] == 200


@pytest.mark.parametrize("layout", ["rgb", "parallel", "separate"])
@pytest.mark.parametrize("limit", ["max_led_ma", "max_total_ma"])
async def test_a_stored_limit_that_cannot_work_lights_nothing(
    home, board, caplog, limit, layout
):
    light, chip = await board.add(home, layout=layout)
    home.hass.config_entries.async_update_entry(light.entry, options={limit: 0.05})
    start = await mark()
    await light.reload()
    assert "too low" in light.entry.reason
    caplog.clear()
    assert chip.changes(start) == []
    await light.set_options(**{limit: 5})
    await light.on()
    assert chip.output != DARK
