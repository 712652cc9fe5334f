"""Fakes for two things that go wrong on a host: a wrong clock and a full disk."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import timedelta
import errno
from pathlib import Path
import time
from typing import Any
from unittest.mock import patch

from homeassistant.helpers import storage
from homeassistant.util import dt as dt_util
from homeassistant.util.file import WriteError

from .devices import os_error


@dataclass
class WallClock:
    """The time of day, which is wrong by `error` seconds. Monotonic time is not."""

    error: float = 0


@dataclass
class Disk:
    """Records when the integration writes its files, and refuses to while `full`."""

    full: bool = False
    writes: list[float] = field(default_factory=list)
    refused: int = 0


@contextmanager
def settable_clock() -> Iterator[WallClock]:
    """Patch Home Assistant's time of day, so that a test can make it wrong."""
    clock, right = WallClock(), dt_util.utcnow
    with patch.object(
        dt_util, "utcnow", lambda: right() + timedelta(seconds=clock.error)
    ):
        yield clock


@contextmanager
def watched_disk() -> Iterator[Disk]:
    """Patch Home Assistant's file writes, to record them or fail as on a full disk."""
    disk, write = Disk(), storage.write_utf8_file_atomic

    def watched(path: str, *args: Any, **kwargs: Any) -> None:
        if Path(path).name.startswith("ncp_led"):
            if disk.full:
                disk.refused += 1
                error = os_error(errno.ENOSPC)
                raise WriteError(error) from error
            disk.writes.append(time.monotonic())
        write(path, *args, **kwargs)

    with patch.object(storage, "write_utf8_file_atomic", watched):
        yield disk
