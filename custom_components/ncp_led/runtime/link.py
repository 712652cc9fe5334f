"""The link: a chip's driver on its bus, which outlives a reload of the config entry.

A GPIO line that is released for a reload may float, and the LED would blink. So an
unloaded entry "parks" its link, which stays open, and the next set-up takes it over.
"""

from collections.abc import Awaitable, Callable
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER, SIMULATED
from ..coordinator import BusCoordinator, BusKey
from ..driver.chips.driver import ChipDriver, Restate
from ..driver.connections import Claim
from ..driver.errors import Fault, HardwareError
from ..driver.simulator.chip import SimulatedChip
from ..wiring import AnyWiring, wiring_of
from ..wiring.base import ChipWiring
from .board import async_is_refused

_PARKED: HassKey[dict[str, Link]] = HassKey(f"{DOMAIN}_parked_links")


class _IdleDriver(ChipDriver[Any]):
    """Stands in for the driver of a chip whose GPIO lines this board needs."""

    where = ""

    @override
    def _write(self, output: object, restate: Restate) -> None:
        raise HardwareError(Fault.OTHER_BOARD, self.where)


class Link[OutputT = Any]:
    """A chip's driver, the coordinator of its bus, and the simulated chip if any."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        wiring: ChipWiring[OutputT],
        *,
        refused: bool,
    ) -> None:
        """Create the driver and acquire its bus's coordinator, but open nothing.

        If the chip's lines are `refused`, nothing is ever opened.
        """
        self.wiring = wiring
        self.refused = refused
        self.connection = self.wiring.connection_or_simulation()
        self.driver: ChipDriver[OutputT]
        self.simulator: SimulatedChip | None = None
        key: BusKey
        if self.wiring.host.simulated:
            self.driver, self.simulator = self.wiring.simulation().build()
            key = (SIMULATED, entry.entry_id)
        else:
            connection = self.wiring.connection()
            self.driver, key = connection.driver(), connection.claims[0].device.key
        if refused:
            self.driver = _IdleDriver(None)
        self.coordinator = BusCoordinator.async_acquire(hass, key)
        self.closed = False

    def is_driving(self, claim: Claim) -> bool:
        """Return whether the driver has an address, a GPIO line or a PWM channel."""
        pins = zip(_pins_of(self.wiring), self.driver.ports_in_use, strict=False)
        return ((claim.device.key, claim.number), True) in pins

    async def async_close(self, *, switch_off: bool = False) -> None:
        """Close the driver and release the bus. Closing twice is safe.

        The LED stays as it is, unless `switch_off` is set.
        """
        if self.closed:
            return
        self.closed = True
        try:
            if switch_off:
                await self.coordinator.async_persist(
                    self.driver.switch_off, self.driver.where
                )
        except HardwareError as error:
            LOGGER.debug("The chip was not switched off: %s", error)
            if error.fault is Fault.BUS_STUCK:
                # Queue the switch-off again, so the LED goes dark once the bus is free.
                self.coordinator.submit(self.driver.switch_off)
        finally:
            self.coordinator.submit(self.driver.close)
            await self.coordinator.async_release()


async def async_get_link(hass: HomeAssistant, entry: ConfigEntry) -> Link:
    """Return a `Link`, the entry's driver on its bus.

    The link that was left open when the entry unloaded is reused if the chip's
    connection is the same. Otherwise the old link is closed, and its chip is switched
    off unless the new link is to the same chip, as after a change of PWM frequency.
    """
    wiring = wiring_of(entry.data)
    refused = await async_is_refused(hass, wiring)
    if parked := hass.data.get(_PARKED, {}).pop(entry.entry_id, None):
        if (parked.connection, parked.refused) == (
            wiring.connection_or_simulation(),
            refused,
        ):
            parked.wiring = wiring
            return parked
        await parked.async_close(switch_off=_pins_of(parked.wiring) != _pins_of(wiring))
    return Link(hass, entry, wiring, refused=refused)


def _pins_of(wiring: AnyWiring) -> list[object]:
    """Return the address, lines or channel that a chip is on, whatever their paths."""
    claims = () if wiring.host.simulated else wiring.connection().claims
    return [(device.key, number) for device, number in claims]


@callback
def async_park_link(
    hass: HomeAssistant,
    entry: ConfigEntry,
    link: Link,
    before_closing: Callable[[], Awaitable[None]],
) -> None:
    """Keep an unloaded entry's driver open for a reload, or close it if none follows.

    `before_closing` is awaited only if no reload follows.
    """
    parked = hass.data.setdefault(_PARKED, {})
    parked[entry.entry_id] = link

    async def close_unless_taken() -> None:
        # Home Assistant holds this lock throughout a reload or a removal. If the
        # entry's link is still in `parked` once the lock is free, neither has reused
        # it.
        async with entry.setup_lock:
            if left := parked.pop(entry.entry_id, None):
                await before_closing()
                await left.async_close()

    async def finish_closing(_: Event) -> None:
        # When Home Assistant stops, it does not wait for tasks that began earlier. It
        # does wait for this listener, so the link is closed in time.
        await closing

    closing = hass.async_create_task(close_unless_taken(), f"{DOMAIN} close link")
    stop_listening = hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, finish_closing)
    closing.add_done_callback(lambda _: stop_listening())
