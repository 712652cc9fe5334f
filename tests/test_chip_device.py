"""What the chip's device page offers: Disable and Delete."""

import asyncio
import errno

import pytest

from homeassistant.exceptions import HomeAssistantError

from .bench.chips import DARK
from .bench.clock import mark
from .colours import BLUE, RED


async def enable(light, *, enabled):
    await light.enable_device(enabled=enabled)
    await light.home.hass.async_block_till_done()


async def test_a_disabled_chip_is_dark_until_it_is_enabled(lasting_home, board, wiring):
    home = lasting_home
    light, chip = await board.add(home, wiring, {"startup": "on"})
    dark = chip.output
    await light.on(brightness=200)
    lit = chip.output
    await enable(light, enabled=False)
    assert chip.output == dark != lit

    start = await mark()
    await home.hass.async_stop()
    await home.restart()
    await asyncio.sleep(65)
    assert (chip.output, chip.changes(start)) == (dark, [])
    await enable(light, enabled=True)
    assert (chip.output, light.state.state) == (lit, "on")


async def test_alerts_are_kept_and_not_shown_while_the_chip_is_disabled(home, board):
    light, chip = await board.add(home)
    await light.name_alert(name="Door", rgb_color=[*RED])
    await light.on(rgb_color=BLUE, transition=600)
    await enable(light, enabled=False)
    await home.act("switch.turn_on", entity_id="switch.door")
    assert (chip.output, home.state("switch.door")) == (DARK, "on")
    await enable(light, enabled=True)
    assert chip.output == (30, 0, 0)
    await light.clear_alert()
    assert chip.output == (0, 0, 30)
    await asyncio.sleep(31)


async def test_a_chip_that_is_disabled_while_silent_goes_dark_once_it_answers(
    home, board
):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED)
    board.i2c.failure = errno.EREMOTEIO
    await enable(light, enabled=False)
    assert chip.output == (30, 0, 0)
    board.i2c.failure = None
    await asyncio.sleep(60)
    assert chip.output == DARK


async def test_delete_on_the_chip_s_page_says_how_to_remove_the_chip(home, board):
    light, _ = await board.add(home)
    assert light.entry.supports_remove_device
    with pytest.raises(HomeAssistantError, match="Devices & services > NCP LED"):
        await light.delete_device()
