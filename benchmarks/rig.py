"""A running Home Assistant on the fake board, with lights of either kind."""

from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
import random
from statistics import median
from tempfile import TemporaryDirectory
import threading
import time
from typing import Any, NamedTuple

from smbus2 import SMBus

from homeassistant.components.light import DATA_COMPONENT

from .baseline import PlainLight
from tests.bench.board import Board
from tests.bench.chips import Ncp5623
from tests.bench.devices import I2cAdapter
from tests.bench.home import Home, Light, boot

# A start bit, two bytes with their acknowledges and a stop bit, at 100 kHz.
_FRAME_SECONDS = 20 / 100_000


class Result(NamedTuple):
    """A row of the report. It is neither met nor missed if it has no target."""

    measure: str
    figure: str
    target: str = ""
    met: bool | None = None


class Lamp(NamedTuple):
    """A light, and the chip that it writes to."""

    light: Light
    chip: Ncp5623


@dataclass
class Rig:
    """Adds lights to a Home Assistant."""

    home: Home
    board: Board

    def new_bus(self) -> I2cAdapter:
        """Plug in a bus at 100 kHz."""
        bus = self.board.another_bus(len(self.board.devices))
        bus.seconds_per_transfer = _FRAME_SECONDS
        bus.seconds_between_transfers = _wake_up_seconds()
        return bus

    async def add_ours(
        self, bus: I2cAdapter | None = None, address: int = 0x38, **options: Any
    ) -> Lamp:
        """Add the integration's RGB light, by default on a bus of its own."""
        bus = bus or self.new_bus()
        chip = self.board.wire_ncp5623(address, bus)
        answers = {"bus": bus.path, "address": hex(address)}
        return Lamp(await self.home.add("ncp5623", options, **answers), chip)

    async def add_plain(self, bus: I2cAdapter | None = None) -> Lamp:
        """Add the baseline, by default on a bus of its own."""
        chip = self.board.wire_ncp5623(bus=(bus := bus or self.new_bus()))
        entity = PlainLight(SMBus(bus.path))
        await self.home.hass.data[DATA_COMPONENT].async_add_entities([entity])
        return Lamp(Light(self.home, "", entity.entity_id), chip)


@cache
def _wake_up_seconds() -> float:
    """Return how late a sleep ends, which the baseline pays after each transfer."""
    lates = []
    for _ in range(200):
        due = time.perf_counter() + _FRAME_SECONDS
        time.sleep(_FRAME_SECONDS)
        lates.append(time.perf_counter() - due)
    return max(0, median(lates))


@asynccontextmanager
async def running_rig() -> AsyncIterator[Rig]:
    """Start a Home Assistant that has yet to import the integration."""
    with TemporaryDirectory() as folder:
        board = Board(Path(folder, "board"))
        with board.installed():
            hass = await boot(Path(folder), "light")
            try:
                yield Rig(Home(hass), board)
            finally:
                await hass.async_stop()


@contextmanager
def busy_host() -> Iterator[None]:
    """Keep Python busy, so that every system call waits for the interpreter's lock."""
    done = threading.Event()

    def spin() -> None:
        while not done.is_set():
            sum(range(100))

    (thread := threading.Thread(target=spin)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def random_colour(dice: random.Random) -> tuple[int, int, int]:
    """Return a colour as the frontend's picker sends it, with one channel full."""
    channels = [255, dice.randrange(256), dice.randrange(256)]
    red, green, blue = dice.sample(channels, 3)
    return red, green, blue
