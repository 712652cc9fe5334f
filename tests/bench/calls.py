"""Count the work that the integration does, without naming any of its functions."""

from collections.abc import Iterator
from contextlib import contextmanager
import sys
from types import FrameType

from .clock import now


@contextmanager
def recorded_calls() -> Iterator[list[float]]:
    """Collect the time of each call of the integration's code on this thread."""
    times: list[float] = []

    def note(frame: FrameType, event: str, _: object) -> None:
        module = frame.f_globals.get("__name__", "")
        if event == "call" and module.startswith("custom_components.ncp_led"):
            times.append(now())

    before = sys.getprofile()
    sys.setprofile(note)
    try:
        yield times
    finally:
        sys.setprofile(before)
