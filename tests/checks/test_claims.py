"""Two dialogs that want the same chip at the same time."""

import asyncio

import pytest

from ..bench.home import answer
from ..messages import error_shown


@pytest.mark.parametrize("lag", [0, 0.001, 0.011, 0.021])
@pytest.mark.parametrize("reconfiguring", [False, True])
async def test_only_one_is_saved(home, board, wiring, reconfiguring, lag):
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
    (entry,) = (it for it in entries.async_entries() if it.data[field] == device.path)
    await home.lights(entry.entry_id)[0].on()
