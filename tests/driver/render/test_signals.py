"""How alerts and flashes share the LED with the light, at night and at a stop."""

import asyncio
import errno

import pytest

from ...bench.chips import DARK
from ...bench.clock import mark
from ...colours import BLUE, RED


async def dim(home, percent):
    number = "number.ncp5623_alert_brightness"
    await home.act("number.set_value", entity_id=number, value=percent)


@pytest.mark.parametrize(
    ("lit", "own", "shown"),
    [(255, 255, 255), (120, 200, 120), (120, 60, 60), (5, 200, 20)],
)
async def test_dimming_never_darkens_a_lit_light(home, board, lit, own, shown):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=shown)
    expected = chip.output
    await light.on(rgb_color=RED, brightness=round(own / 10))
    dimmed = chip.output
    await light.on(rgb_color=BLUE, brightness=lit)
    await dim(home, 10)
    await light.alert(rgb_color=RED, brightness=own)
    assert chip.output == expected
    await light.off()
    assert chip.output == dimmed


async def test_a_failed_write_keeps_the_alert_brightness(home, board):
    light, chip = await board.add(home)
    await light.alert(rgb_color=RED)
    board.i2c.failure = errno.EIO
    await dim(home, 0)
    await asyncio.sleep(5)
    assert light.state.state == "unavailable"
    board.i2c.failure = None
    await asyncio.sleep(5)
    assert chip.output == DARK


@pytest.mark.parametrize(("priority", "seen"), [(89, BLUE), (90, RED)])
async def test_a_flash_shows_above_an_alert_unless_that_is_urgent(
    home, board, priority, seen
):
    light, chip = await board.add(home)
    await light.alert(rgb_color=RED, priority=priority)
    alert = chip.output
    await light.on(flash="short", rgb_color=BLUE)
    assert list(map(bool, chip.output)) == list(map(bool, seen))
    await asyncio.sleep(2.1)
    assert chip.output == alert


@pytest.mark.parametrize("below", ["nothing", "light", "alert"])
@pytest.mark.parametrize("pattern", ["solid", "blink"])
async def test_a_timed_alert_is_not_left_lit_at_a_stop(
    lasting_home, board, below, pattern
):
    light, chip = await board.add(lasting_home)
    if below == "light":
        await light.on(rgb_color=BLUE, brightness=90)
    elif below == "alert":
        await light.alert(id="bins", priority=10, rgb_color=BLUE, brightness=40)
    left = chip.output
    await light.alert(id="bell", rgb_color=BLUE, pattern=pattern, duration=30)
    bell = chip.output
    await lasting_home.hass.async_stop()
    assert chip.output == left
    start = await mark()
    await lasting_home.restart()
    assert chip.output == bell
    assert below == "nothing" or DARK not in dict(chip.changes(start)).values()


async def test_a_flash_is_not_left_lit_at_a_stop(lasting_home, board):
    light, chip = await board.add(lasting_home)
    await light.on(flash="long")
    await lasting_home.hass.async_stop()
    assert chip.output == DARK


async def test_a_reload_leaves_a_timed_alert_steady(home, board):
    light, chip = await board.add(home)
    await light.alert(rgb_color=BLUE, duration=30)
    start = await mark()
    await light.reload()
    await asyncio.sleep(20)
    assert chip.changes(start) == []
