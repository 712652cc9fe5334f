"""The demo's Home Assistant, on the fake board, so that every form can be reached."""

import os
from pathlib import Path
import sys
from unittest.mock import patch

from homeassistant import block_async_io

from ..bench.board import Board
from ..bench.devices import I2cAdapter, Quick
from demo.hass import main

board = Board(Path(os.environ["NCP_LED_BOARD"]))
board.wire_ncp5623(
    bus=board.plug(I2cAdapter("USB adapter", "usb/1-1", Quick.MISSING), 3)
)
board.wire_ncp5623(0x39)
board.gpio.holders[4] = "onewire@4"
# Its check for blocking calls replaces the same functions, so it has to go in first.
block_async_io.enable()
with patch.object(block_async_io, "enable"), board.installed():
    sys.exit(main())
