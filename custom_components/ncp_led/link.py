"""A chip's driver on its bus, which outlives a reload of the config entry.

A GPIO line that is released for a reload may float, and the LED would blink.
So an unloaded entry parks its link, and the next set-up takes it over.
"""

from collections.abc import Awaitable, Callable
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN, LOGGER, SIMULATED
from .coordinator import BusCoordinator, BusKey
from .driver.chips.driver import ChipDriver
from .driver.errors import Fault, HardwareError
from .driver.simulator.chip import SimulatedChip
from .wiring import ChipWiring, connection_of, wiring_of

_PARKED: HassKey[dict[str, Link]] = HassKey(f"{DOMAIN}_parked_links")


class Link[CueT = Any]:
    """A driver, the coordinator whose thread it runs on, and any simulated chip."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Join the entry's bus. Nothing is opened yet."""
        self.wiring: ChipWiring[CueT] = wiring_of(entry.data)
        self.connection = connection_of(self.wiring)
        self.driver: ChipDriver[CueT]
        self.simulator: SimulatedChip | None = None
        key: BusKey
        if self.wiring.host.simulated:
            self.driver, self.simulator = self.wiring.simulation().build()
            key = (SIMULATED, entry.entry_id)
        else:
            connection = self.wiring.connection()
            self.driver, key = connection.driver(), connection.claims[0].device.key
        self.coordinator = BusCoordinator.async_acquire(hass, key)
        self.closed = False

    async def async_check(self) -> None:
        """Make sure that the chip can be reached."""
        await self.coordinator.async_run(self.driver.check, self.driver.where)

    async def async_close(self, *, switch_off: bool = False) -> None:
        """Let go of the host. Closing twice is safe."""
        if self.closed:
            return
        self.closed = True
        try:
            if switch_off:
                await self.coordinator.async_run(
                    self.driver.switch_off, self.driver.where
                )
        except HardwareError as error:
            LOGGER.debug("The chip was not switched off: %s", error)
            if error.fault is Fault.BUS_STUCK:
                # For when the bus comes free.
                self.coordinator.submit(self.driver.switch_off)
        finally:
            self.coordinator.submit(self.driver.close)
            await self.coordinator.async_release()


async def async_get_link(hass: HomeAssistant, entry: ConfigEntry) -> Link:
    """Return the entry's parked link if its wiring is the same, or else a new one."""
    if parked := hass.data.get(_PARKED, {}).pop(entry.entry_id, None):
        wiring = wiring_of(entry.data)
        if parked.connection == connection_of(wiring):
            parked.wiring = wiring
            return parked
        await parked.async_close(switch_off=True)
    return Link(hass, entry)


@callback
def async_park_link(
    hass: HomeAssistant,
    entry: ConfigEntry,
    link: Link,
    before_closing: Callable[[], Awaitable[None]] | None = None,
) -> None:
    """Keep a link open until it is clear that no set-up follows this unload."""
    parked = hass.data.setdefault(_PARKED, {})
    parked[entry.entry_id] = link

    async def close_unless_taken() -> None:
        # A reload or a removal holds this lock from its unload to its end.
        async with entry.setup_lock:
            if left := parked.pop(entry.entry_id, None):
                if before_closing:
                    await before_closing()
                await left.async_close()

    async def finish_closing(_: Event) -> None:
        # Home Assistant does not wait for tasks that began before it stops.
        await closing

    closing = hass.async_create_task(close_unless_taken(), f"{DOMAIN} close link")
    stop_listening = hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, finish_closing)
    closing.add_done_callback(lambda _: stop_listening())
