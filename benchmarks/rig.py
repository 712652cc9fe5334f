"""Run Home Assistant on fake hardware, with the integration's or the plain light."""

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

# The time of one I2C transfer at 100 kHz: a start bit, the address and the data byte
# with their acknowledges, and a stop bit.
_FRAME_SECONDS = 20 / 100_000
# With 48 kΩ these limits let the chip use all its steps, as the baseline does.
LIMITS_OF_30_MA = {"max_led_ma": 30, "max_total_ma": 75}


class Result(NamedTuple):
    """One row of the results table. `met` is None if the row has no target."""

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
    """A running Home Assistant and its fake hardware, to which lights can be added."""

    home: Home
    board: Board

    def new_bus(self) -> I2cAdapter:
        """Add a fake I2C bus whose transfers take as long as they do at 100 kHz."""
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
        answers: dict[str, Any] = {"bus": bus.path, "address": hex(address)}
        options = LIMITS_OF_30_MA | options
        return Lamp(await self.home.add("ncp5623", options, **answers), chip)

    async def add_plain(self, bus: I2cAdapter | None = None) -> Lamp:
        """Add the plain baseline light, by default on a bus of its own."""
        chip = self.board.wire_ncp5623(bus=(bus := bus or self.new_bus()))
        entity = PlainLight(SMBus(bus.path))
        await self.home.hass.data[DATA_COMPONENT].async_add_entities([entity])
        return Lamp(Light(self.home, "", entity.entity_id), chip)


@cache
def _wake_up_seconds() -> float:
    """Return how much later than asked a short sleep ends on this machine.

    The fake bus sleeps once for each system call, so the baseline is this late after
    every byte. To be fair, the bus adds the same delay between the bytes of one call.
    """
    lates = []
    for _ in range(200):
        due = time.perf_counter() + _FRAME_SECONDS
        time.sleep(_FRAME_SECONDS)
        lates.append(time.perf_counter() - due)
    return max(0, median(lates))


@asynccontextmanager
async def running_rig() -> AsyncIterator[Rig]:
    """Start Home Assistant on fake hardware, without setting up the integration."""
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
    """Run a busy thread, so that each system call waits for the interpreter lock."""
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
