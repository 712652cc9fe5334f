"""Play a fade or an effect as timed writes (frames), from the bus's own thread."""

from collections.abc import Callable
import math

from homeassistant.core import CALLBACK_TYPE, callback

from ..coordinator import BusCoordinator
from ..driver.chips.driver import ChipDriver, Restate
from ..driver.render.lights import Motion


class FramePlayer[OutputT]:
    """Plays one fade or effect at a time, as a series of timed writes (frames).

    The writes run on the bus's worker thread, which calls the event loop only to report
    a write error.
    """

    def __init__(
        self,
        coordinator: BusCoordinator,
        driver: ChipDriver[OutputT],
        on_trouble: Callable[[Exception | None], None],
    ) -> None:
        """Take the bus's coordinator, the chip's driver, and a callback for errors.

        `on_trouble` runs on the event loop. It gets the exception if a write during a
        fade or an effect failed, and None if the write succeeded on a retry.
        """
        self._coordinator = coordinator
        self._driver = driver
        self._on_trouble = on_trouble
        self._end: CALLBACK_TYPE | None = None

    @callback
    def async_play(self, motion: Motion[OutputT], first: float) -> None:
        """Play a fade or an effect in place of any other, from the time `first` on."""
        self.async_stop()
        play, until = motion
        if play is None or first >= until:
            return
        driver, loop = self._driver, self._coordinator.hass.loop
        errors = driver.error_count

        def report(error: Exception | None) -> None:
            # Ignore a late error from a fade or effect that has since been stopped.
            if self._end is end:
                self._on_trouble(error)

        def write(now: float) -> float:
            """Write the LED's output for the time `now`. Return when to write next."""
            nonlocal errors
            # If the event loop closes without `async_stop` being called, an effect
            # would keep the worker thread running for ever. So end here.
            if loop.is_closed():
                return math.inf
            try:
                output, due = play(min(now, until))
                driver.show(output, Restate.NOTHING)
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
        """Stop playing. Return whether a fade or an effect had been started.

        If so, the worker thread may still be finishing one last write to the chip.
        """
        end, self._end = self._end, None
        if end:
            end()
        return end is not None
