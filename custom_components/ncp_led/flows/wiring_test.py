"""Test a wiring before it is saved, in the same way for set-up and for a repair."""

from abc import ABC, abstractmethod
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowHandler, FlowResult

from ..coordinator import BusCoordinator
from ..driver.connections import Claim
from ..driver.host.gpio import HostLine
from ..errors import RefusedError, refusing_faults
from ..runtime.board import AcceptedRisks
from ..runtime.claims import async_require_free
from ..texts import async_translate_all
from ..wiring import AnyWiring, wiring_of
from ..wiring.settings import Settings
from .forms import Answers, EntryGuard
from .guided_light import checks_on


class WiringTest[ResultT: FlowResult[Any, Any]](FlowHandler[Any, ResultT, str], ABC):
    """The steps that test a wiring, and ask before anything that could do harm.

    A flow sets `_wiring` and enters at `async_step_risky_line`.
    """

    _wiring: AnyWiring
    # Whether the user has agreed that the test of `_wiring` sends a data byte.
    _may_send = False

    def __init__(self) -> None:
        """Start with no warning accepted."""
        self._guard = EntryGuard()
        self._accepted_risks = AcceptedRisks()

    @property
    @abstractmethod
    def _own_entry(self) -> ConfigEntry | None:
        """The entry that is being changed, or None when a chip is being added."""

    @abstractmethod
    async def _async_passed(self) -> ResultT:
        """Go on with a wiring that has passed the test."""

    @abstractmethod
    async def _async_refused(self, refusal: RefusedError) -> ResultT:
        """Show an error on the form where the user can correct its cause."""

    async def async_step_risky_line(self, user_input: Answers | None = None) -> ResultT:
        """Ask before taking a GPIO line that the board usually needs for itself."""
        hass, accepted = self.hass, self._accepted_risks
        self._may_send = False
        if user_input is not None:
            await hass.async_add_executor_job(accepted.accept, self._wiring)
        elif risks := await hass.async_add_executor_job(accepted.new_in, self._wiring):
            shown = async_translate_all(hass, {"risks": risks})
            return self.async_show_form(
                step_id="risky_line", description_placeholders=shown
            )
        return await self._async_test()

    async def async_step_unprobed(self, user_input: Answers | None = None) -> ResultT:
        """Ask before sending a data byte, if the I2C adapter has no other chip test."""
        if user_input is None:
            return self.async_show_form(step_id="unprobed")
        self._may_send = True
        return await self._async_test()

    async def _async_test(self) -> ResultT:
        try:
            tested = await async_test_wiring(
                self.hass, self._wiring, self._own_entry, confirmed=self._may_send
            )
        except RefusedError as refusal:
            return await self._async_refused(refusal)
        return await (self._async_passed() if tested else self.async_step_unprobed())


async def async_take(
    hass: HomeAssistant, wiring: AnyWiring, own_entry: ConfigEntry | None
) -> list[Claim]:
    """Check a wiring just before it is used, and stop other flows that light its LED.

    Other flows may have saved a chip or lowered the current limits in the meantime, so
    both are checked again. Return the addresses, lines and channels that the wiring
    shares with `own_entry`, the entry being changed, or raise RefusedError.
    """
    claims = wiring.connection().claims
    own = await async_require_free(hass, wiring, own_entry)
    while lights := checks_on(hass, claims):
        # Another flow keeps its test of the LED running if its dialog was abandoned, as
        # by reloading the page. End that test, so that it does not block this flow.
        for light in lights:
            await light.async_end()
        own = await async_require_free(hass, wiring, own_entry)
    if own_entry:
        options = wiring.options_after(wiring_of(own_entry.data), own_entry.options)
        wiring.check_settings(Settings.read(options))
    return own


async def async_test_wiring(
    hass: HomeAssistant,
    wiring: AnyWiring,
    own_entry: ConfigEntry | None,
    *,
    confirmed: bool,
) -> bool:
    """Test a wiring on the hardware, and leave nothing open.

    Raise RefusedError on a fault. Return False if the I2C adapter can test only by
    sending data, and the user has not yet `confirmed` that a harmless byte may be sent.
    `own_entry` is the entry that is being reconfigured or repaired, if any.
    """
    if wiring.host.simulated:
        return True
    own = await async_take(hass, wiring, own_entry)
    # An entry loads without its chip, so it need not have all that it is set up on.
    is_loaded = own_entry and own_entry.state is ConfigEntryState.LOADED
    link = own_entry.runtime_data.link if own_entry and is_loaded else None
    connection = wiring.connection()
    lines = map(wiring.host.line, wiring.host.lines)
    new_lines = [HostLine(*line) for line in lines if line not in own]

    def test() -> bool:
        for line in new_lines:
            line.check()
        in_use = [claim for claim in own if link and link.is_driving(claim)]
        try:
            return connection.test(in_use, confirmed=confirmed)
        finally:
            for line in new_lines:
                line.leave_as_input()

    bus = connection.claims[0].device
    coordinator = BusCoordinator.async_acquire(hass, bus.key)
    try:
        with refusing_faults():
            return await coordinator.async_run(test, bus.path)
    except RefusedError:
        if link and own:
            # The failed test may have disturbed the chip, which the loaded entry is
            # still driving. So write the chip's state again.
            await coordinator.async_refresh()
        raise
    finally:
        await coordinator.async_release()
