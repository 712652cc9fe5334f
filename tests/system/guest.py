"""Runs in either QEMU guest: records what the kernel does, and reports to the host."""

import asyncio
import json
import logging
from pathlib import Path
import sys
import termios

TRACING = Path("/sys/kernel/tracing")


class Recorder:
    """Splits the kernel's trace into named phases, one for each action of a test."""

    def __init__(self, events):
        self.traces = {}
        for event in events:
            (TRACING / "events" / event / "enable").write_text("1")

    async def record(self, phase, action, seconds=0):
        """Await an action and some more seconds, and return the action's result."""
        result = await action
        await asyncio.sleep(seconds)
        lines = (TRACING / "trace").read_text().splitlines()
        (TRACING / "trace").write_text("")
        self.traces[phase] = [line for line in lines if not line.startswith("#")]
        # QEMU's own trace is printed among the console's lines, and this splits it.
        tell_host("END OF", phase)
        return result


def tell_host(*words):
    """Print a line, and wait until the serial port has sent it."""
    print(*words, flush=True)
    termios.tcdrain(sys.stdout)


def open_devices():
    """Return the I2C buses, GPIO chips and lines that this process has open."""
    links = (link.resolve() for link in Path("/proc/self/fd").iterdir())
    return [str(link) for link in links if "i2c" in link.name or "gpio" in link.name]


def run(scenario):
    """Run a coroutine, and print the report that it returns for `qemu.report_in`."""
    logging.basicConfig()
    tell_host("REPORT", json.dumps(asyncio.run(scenario)))
