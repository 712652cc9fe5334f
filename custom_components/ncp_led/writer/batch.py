"""The requests that wait for one write."""

import asyncio
from dataclasses import dataclass, field

from ..coordinator import BusDeadline
from ..driver.chips.driver import Restate
from ..driver.errors import HardwareError
from ..driver.render.wishes import Wishes
from ..errors import translated


@dataclass(slots=True)
class Batch:
    """All requests that one write will serve."""

    deadline: BusDeadline
    restate: Restate = Restate.NOTHING
    waiters: list[asyncio.Future[None]] = field(default_factory=list)
    wishes: list[Wishes] = field(default_factory=list)

    def finish(self, error: HardwareError | None) -> None:
        """Tell everyone who waits how the write went."""
        self.deadline.cancel()
        for waiter in self.waiters:
            if waiter.cancelled():
                continue
            if error:
                waiter.set_exception(translated(error))
            else:
                waiter.set_result(None)
