"""Runs outside the checkout, in a Python that has nothing but Home Assistant."""

import asyncio
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
import sys

from bench.home import Home, boot


async def main(folder):
    assert not any(map(find_spec, ("smbus2", "periphery", "custom_components")))
    home = Home(await boot(folder / "config", install=True))
    # The fake board imports smbus2, which boot() has only just installed.
    board = import_module("bench.board").Board(folder / "board")
    with board.installed():
        light, chip = await board.add(home)
        await light.on(rgb_color=(0, 255, 0))
        print(sys.modules["custom_components.ncp_led"].__file__)
        print(light.state.name, light.state.state, *chip.output)
        await home.hass.async_stop()


asyncio.run(main(Path.cwd()))
