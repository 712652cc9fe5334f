"""Write the frames of a fade or an effect from the bus's own thread."""

from collections.abc import Callable
import math

from homeassistant.core import CALLBACK_TYPE, callback

from ..coordinator import BusCoordinator
from ..driver.chips.driver import ChipDriver, Restate
from ..driver.render.ensemble import Motion


class FramePlayer[CueT]:
    """Plays one motion at a time. The event loop hears only of what goes wrong."""

    def __init__(
        self,
        coordinator: BusCoordinator,
        driver: ChipDriver[CueT],
        on_trouble: Callable[[Exception | None], None],
    ) -> None:
        """Take a callback for a failure, which gets None for a frame that was lost."""
        self._coordinator = coordinator
        self._driver = driver
        self._on_trouble = on_trouble
        self._end: CALLBACK_TYPE | None = None

    @callback
    def async_play(self, motion: Motion[CueT], first: float) -> None:
        """Write a motion's frames from a time on."""
        play, until = motion
        if play is None or first >= until:
            return
        driver, loop = self._driver, self._coordinator.hass.loop
        errors = driver.error_count

        def report(error: Exception | None) -> None:
            if self._end is end:
                self._on_trouble(error)

        def write(now: float) -> float:
            nonlocal errors
            # A loop that ends with no stop would leave the thread to run for good.
            if loop.is_closed():
                return math.inf
            try:
                cue, due = play(min(now, until))
                driver.show(cue, Restate.NOTHING)
            except Exception as error:  # noqa: BLE001
                loop.call_soon_threadsafe(report, error)
                return math.inf
            if errors != driver.error_count:
                errors = driver.error_count
                loop.call_soon_threadsafe(report, None)
            return due if due < until else math.inf

        self._end = end = self._coordinator.worker.repeat(write, first)

    @callback
    def async_stop(self) -> bool:
        """Write no more. Return whether a frame may still be on its way."""
        end, self._end = self._end, None
        if end:
            end()
        return end is not None
