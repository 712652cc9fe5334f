"""The repair dialogs for a chip whose host has changed."""

from typing import TYPE_CHECKING, Any

import voluptuous as vol

from homeassistant.components.repairs import RepairsFlow
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback

from .driver.errors import Fault
from .driver.host.devices import DeviceKind
from .driver.host.survey import Survey
from .driver.phrase import joined
from .errors import RefusedError
from .flows.forms import async_translate_labels
from .flows.ranges import async_check_ranges
from .flows.refusals import errors_in, require_entry
from .flows.wiring_test import (
    async_identify,
    async_take,
    async_test_wiring,
    check_numbers,
)
from .runtime.board import OTHER_BOARD, AcceptedRisks, unconfirmed_risks, with_board
from .texts import async_translate_all
from .wiring import AnyWiring, wiring_of
from .wiring.base import with_device
from .wiring.selectors import host_picker

if TYPE_CHECKING:
    # Home Assistant 2026.3 has no RepairsFlowResult, so import it only for typing.
    from homeassistant.components.repairs import RepairsFlowResult


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow that fixes an issue."""
    if issue_id.startswith(OTHER_BOARD):
        return OtherBoardFlow(data["entry_id"])
    return PickDeviceFlow(data["entry_id"], DeviceKind(data["field"]))


class OtherBoardFlow(RepairsFlow):
    """Asks whether a chip may take GPIO lines that the host's board also needs."""

    def __init__(self, entry_id: str) -> None:
        """Remember the config entry whose GPIO lines the issue is about."""
        self._entry_id = entry_id

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Show the first form. `user_input` holds the issue's data, not answers."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Warn of what the GPIO lines would disrupt. On submit, start the chip."""
        hass = self.hass
        entry = require_entry(hass, self._entry_id)
        if user_input is not None:
            wiring = await hass.async_add_executor_job(
                with_board, wiring_of(entry.data)
            )
            _async_save_and_reload(hass, entry, wiring)
            return self.async_create_entry(data={})
        risks = await hass.async_add_executor_job(
            unconfirmed_risks, wiring_of(entry.data)
        )
        placeholders = {"title": entry.title, "risks": joined("\n", risks)}
        return self.async_show_form(
            step_id="confirm",
            description_placeholders=async_translate_all(hass, placeholders),
        )


class PickDeviceFlow(RepairsFlow):
    """Lists the host's devices, and tests the one that the user picks."""

    def __init__(self, entry_id: str, kind: DeviceKind) -> None:
        """Remember the config entry, and which kind of its devices cannot be found."""
        self._entry_id = entry_id
        self._kind = kind
        self._answers: dict[str, Any] = {}

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Show the first form. `user_input` holds the issue's data, not answers."""
        return await self.async_step_pick()

    async def async_step_pick(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask for the host device, and for a PWM controller also for the channel."""
        self._answers = user_input or {}
        return await self._async_step(answered=user_input is not None, warned=False)

    async def async_step_risky_line(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask before taking a GPIO line that the board usually needs for itself."""
        return await self._async_step(answered=True, warned=user_input is not None)

    async def _async_step(self, *, answered: bool, warned: bool) -> RepairsFlowResult:
        """Show the device list, warn of risky lines, or save the picked device.

        `answered` means that the user has submitted the device list, and `warned` that
        the user has accepted the warning.
        """
        entry = require_entry(self.hass, self._entry_id)
        old = wiring_of(entry.data)
        if not answered:
            return await self._async_show_picker(entry, old)
        try:
            new = await self._async_answered(old)
            risks = await self.hass.async_add_executor_job(_new_risks, old, new)
            if risks and not warned:
                shown = async_translate_all(self.hass, {"risks": risks})
                return self.async_show_form(
                    step_id="risky_line", description_placeholders=shown
                )
            await self._async_move(entry, new)
        except RefusedError as refusal:
            return await self._async_show_picker(entry, old, refusal)
        return self.async_create_entry(data={})

    async def _async_show_picker(
        self, entry: ConfigEntry, wiring: AnyWiring, refusal: RefusedError | None = None
    ) -> RepairsFlowResult:
        """Show the list of the host's devices, with the error of any refusal."""
        kind = self._kind

        def form() -> vol.Schema:
            device = {vol.Optional(kind.value): host_picker(Survey(kind))}
            return vol.Schema({**device, **wiring.repair_fields(kind)})

        hass, lost = self.hass, wiring.host.devices[kind]
        picker = async_translate_labels(hass, await hass.async_add_executor_job(form))
        placeholders = {"title": entry.title, "path": lost.path, "name": lost.name}
        if refusal:
            placeholders |= async_translate_all(hass, refusal.placeholders)
        return self.async_show_form(
            step_id="pick",
            data_schema=self.add_suggested_values_to_schema(
                picker, self._answers or None
            ),
            errors=errors_in(picker, refusal),
            description_placeholders=placeholders,
        )

    async def _async_answered(self, old: AnyWiring) -> AnyWiring:
        """Return the `old` wiring with the user's answers, or raise RefusedError."""
        if (path := self._answers.get(self._kind)) is None:
            raise RefusedError("device_missing")
        check_numbers(self._answers)
        fields = await self.hass.async_add_executor_job(old.repair_fields, self._kind)
        async_check_ranges(self.hass, fields, self._answers)
        data = old.as_stored({**old.data, **self._answers})
        device = await async_identify(self.hass, self._kind, path, advise=False)
        new = old.read(with_device(data, device))
        return await self.hass.async_add_executor_job(with_board, new)

    async def _async_move(self, entry: ConfigEntry, wiring: AnyWiring) -> None:
        """Test the new wiring, save it and reload the entry, or raise RefusedError."""
        try:
            await async_test_wiring(self.hass, wiring, entry)
        except RefusedError as refusal:
            # A wiring can have both an I2C bus and a GPIO chip, and both may be
            # missing. Save the device just picked all the same: the reload creates a
            # repair issue for the device that is still missing.
            if refusal.key != Fault.DEVICE_UNCLEAR:
                raise
        await async_take(self.hass, wiring, entry)
        _async_save_and_reload(self.hass, entry, wiring)


@callback
def _async_save_and_reload(
    hass: HomeAssistant, entry: ConfigEntry, wiring: AnyWiring
) -> None:
    """Save a wiring as the entry's data, and reload the entry."""
    # The entry may have been deleted while the wiring was being tested.
    require_entry(hass, entry.entry_id)
    hass.config_entries.async_update_entry(entry, data=wiring.data)
    hass.config_entries.async_schedule_reload(entry.entry_id)


def _new_risks(old: AnyWiring, new: AnyWiring) -> str:
    """Return, in Markdown, what would stop working if `new` took its GPIO lines.

    Warnings that the user accepted for the `old` wiring are left out.
    """
    return AcceptedRisks(old).new_in(new)
