"""The repair dialogs for a chip whose host has changed."""

from typing import TYPE_CHECKING, Any, override

import voluptuous as vol

from homeassistant.components.repairs import RepairsFlow
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.typing import VolDictType

from .driver.errors import Fault
from .driver.host.devices import DeviceKind
from .driver.host.identity import DeviceId
from .driver.host.survey import Survey
from .driver.phrase import joined
from .errors import RefusedError, refusing_faults
from .flows.forms import Answers, EntryGuard, Form
from .flows.wiring_test import WiringTest, async_take
from .runtime.board import AcceptedRisks, unconfirmed_risks, with_board
from .texts import as_text, async_translate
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
    if issue_id.startswith(Fault.OTHER_BOARD):
        return OtherBoardFlow(data["entry_id"])
    return PickDeviceFlow(data["entry_id"], DeviceKind(data["field"]))


class OtherBoardFlow(RepairsFlow):
    """Asks whether a chip may take GPIO lines that the host's board also needs."""

    def __init__(self, entry_id: str) -> None:
        """Remember the config entry whose GPIO lines the issue is about."""
        self._entry_id = entry_id
        self._guard = EntryGuard()

    @property
    def _own_entry(self) -> ConfigEntry:
        return self._guard.require(self.hass, self._entry_id)

    async def async_step_init(
        self, user_input: Answers | None = None
    ) -> RepairsFlowResult:
        """Show the first form. `user_input` holds the issue's data, not answers."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: Answers | None = None
    ) -> RepairsFlowResult:
        """Warn of what the GPIO lines would disrupt. On submit, start the chip."""
        hass, entry = self.hass, self._own_entry
        wiring = wiring_of(entry.data)
        if user_input is not None:
            wiring = await hass.async_add_executor_job(with_board, wiring)
            return _async_save(self, self._own_entry, wiring)
        risks = await hass.async_add_executor_job(unconfirmed_risks, wiring)
        shown = async_translate(hass, joined("\n", risks))
        return self.async_show_form(
            step_id="confirm",
            description_placeholders={"title": entry.title, "risks": shown},
        )


class PickDeviceFlow(WiringTest["RepairsFlowResult"], RepairsFlow):
    """Lists the host's devices, and tests the one that the user picks."""

    _form: Form

    def __init__(self, entry_id: str, kind: DeviceKind) -> None:
        """Remember the config entry, and which kind of its devices cannot be found."""
        super().__init__()
        self._entry_id = entry_id
        self._kind = kind

    @property
    @override
    def _own_entry(self) -> ConfigEntry:
        return self._guard.require(self.hass, self._entry_id)

    async def async_step_init(
        self, user_input: Answers | None = None
    ) -> RepairsFlowResult:
        """Show the first form. `user_input` holds the issue's data, not answers."""
        old = wiring_of(self._own_entry.data)
        self._accepted_risks = await self.hass.async_add_executor_job(
            AcceptedRisks, old
        )
        return await self.async_step_pick()

    async def async_step_pick(
        self, user_input: Answers | None = None
    ) -> RepairsFlowResult:
        """Ask for the host device, and for a PWM controller also for the channel."""
        if user_input is None:
            return await self._async_show_picker({})
        old = wiring_of(self._own_entry.data)
        try:
            self._form.take(user_input)
            self._wiring = await self.hass.async_add_executor_job(self._moved, old)
        except RefusedError as refusal:
            return await self._async_show_picker(self._form.answers, refusal)
        return await self.async_step_risky_line()

    def _moved(self, old: AnyWiring) -> AnyWiring:
        """Return the `old` wiring on the picked device. This blocks."""
        answers = self._form.answers
        if self._kind not in answers:
            raise RefusedError("device_missing")
        data = old.as_stored({**old.data, **answers})
        with refusing_faults():
            device = DeviceId.of(self._kind, answers[self._kind])
        return with_board(old.read(with_device(data, device)))

    @override
    async def _async_passed(self) -> RepairsFlowResult:
        try:
            await async_take(self.hass, self._wiring, self._own_entry)
        except RefusedError as refusal:
            return await self._async_show_picker(self._form.answers, refusal)
        return _async_save(self, self._own_entry, self._wiring)

    @override
    async def _async_refused(self, refusal: RefusedError) -> RepairsFlowResult:
        if refusal.key != Fault.DEVICE_UNCLEAR:
            return await self._async_show_picker(self._form.answers, refusal)
        # A wiring can have both an I2C bus and a GPIO chip, and both may be missing.
        # The device just picked is saved all the same, and the reload raises an issue
        # for the other. But a bus that could not be tested needs the user's word.
        if self._kind is DeviceKind.I2C and not self._may_send:
            return await self.async_step_unprobed()
        return await self._async_passed()

    async def _async_show_picker(
        self, answers: Answers, refusal: RefusedError | None = None
    ) -> RepairsFlowResult:
        """Show the list of the host's devices, with the error of any refusal."""
        entry, kind = self._own_entry, self._kind
        old = wiring_of(entry.data)

        def fields() -> VolDictType:
            picker = host_picker(Survey(kind))
            return {vol.Optional(kind.value): picker, **old.repair_fields(kind)}

        self._form = Form(
            "pick", await self.hass.async_add_executor_job(fields), answers
        )
        lost = old.host.devices[kind]
        return self._form.show(
            self, refusal, title=entry.title, path=lost.path, name=as_text(lost.name)
        )


@callback
def _async_save(
    flow: RepairsFlow, entry: ConfigEntry, wiring: AnyWiring
) -> RepairsFlowResult:
    """Save a wiring as the entry's data, reload the entry, and end the dialog."""
    flow.hass.config_entries.async_update_entry(entry, data=wiring.data)
    flow.hass.config_entries.async_schedule_reload(entry.entry_id)
    return flow.async_create_entry(data={})
