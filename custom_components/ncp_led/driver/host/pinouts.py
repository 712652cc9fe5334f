"""Where a board's GPIO lines come out, and what else they do.

The kernel shows these lines as free even while they do their jobs.
"""

from collections.abc import Mapping
from typing import NamedTuple


class Job(NamedTuple):
    """What a line does, and what stops working without it, if anything."""

    name: str
    at_stake: str = ""


class Pinout(NamedTuple):
    """The jobs of a GPIO chip's lines, and the header pin of each from line 0 on."""

    jobs: Mapping[int, Job]
    header_pins: tuple[int, ...] = ()


RASPBERRY_PI = Pinout(
    {
        **dict.fromkeys(
            (0, 1), Job("usually HAT EEPROM", "the memory chip that identifies a HAT")
        ),
        **dict.fromkeys(
            (2, 3), Job("usually I2C", "everything on the I2C bus, such as sensors")
        ),
        **dict.fromkeys(
            range(7, 12), Job("usually SPI", "SPI devices, such as displays and radios")
        ),
        **dict.fromkeys(
            (14, 15), Job("usually UART", "the serial port, and a Zigbee or Z-Wave HAT")
        ),
        **dict.fromkeys((12, 13, 18, 19), Job("usually PWM")),
    },
    (
        *(27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33),
        *(8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13),
    ),
)

YELLOW = Pinout(
    {
        **dict.fromkeys(
            range(8, 12), Job("Zigbee radio", "the built-in radio, and its network")
        ),
        **dict.fromkeys((12, 13), Job("console", "the serial console")),
        **dict.fromkeys(
            (22, 23), Job("internal I2C", "the internal bus, with the real-time clock")
        ),
    }
)
