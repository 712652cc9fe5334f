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
    # The job of every other line, on a board that has none to spare.
    otherwise: Job | None = None

    def job_of(self, line: int) -> Job | None:
        """Return what a line does, if anything."""
        return self.jobs.get(line, self.otherwise)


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
        **dict.fromkeys((2, 3), Job("I2C on the header", "any sensors on the header")),
        **dict.fromkeys(
            range(8, 12), Job("Zigbee radio", "the built-in radio, and its network")
        ),
        **dict.fromkeys((12, 13), Job("console", "the serial console")),
        **dict.fromkeys(
            (14, 15), Job("UART on the header", "the header's serial port")
        ),
        **dict.fromkeys(range(18, 22), Job("audio", "the audio output")),
        **dict.fromkeys(
            (22, 23), Job("internal I2C", "the internal bus, with the real-time clock")
        ),
        24: Job("Zigbee radio's boot pin", "the built-in radio, and its network"),
        25: Job("Zigbee radio's reset", "the built-in radio, and its network"),
    }
)

GREEN = Pinout({}, otherwise=Job("inside the Green", "whatever the Green uses it for"))
GREEN_GPIO0 = GREEN._replace(
    jobs={9: Job("power chips' bus", "the control of the Green's power supply")}
)
