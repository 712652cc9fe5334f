"""Ask the user which device a chip is on, where that cannot be told."""

from typing import TYPE_CHECKING, Any

import voluptuous as vol

from homeassistant.components.repairs import RepairsFlow
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ._refusal import RefusedError
from ._selectors import device_picker
from .checks import async_identify, async_test_wiring
from .driver.errors import Fault
from .driver.host.devices import DeviceKind, list_devices
from .wiring import device_id_of, with_device

if TYPE_CHECKING:
    # Home Assistant 2026.3 does not have it.
    from homeassistant.components.repairs import RepairsFlowResult


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow that fixes an issue."""
    return PickDeviceFlow(data["entry_id"], DeviceKind(data["field"]))


class PickDeviceFlow(RepairsFlow):
    """Lists the host's devices, and tests the one that the user picks."""

    def __init__(self, entry_id: str, kind: DeviceKind) -> None:
        """Remember whose device is in doubt."""
        self._entry_id = entry_id
        self._kind = kind

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Start. The input here is the issue's data, not the user's."""
        return await self.async_step_pick()

    async def async_step_pick(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask for the device."""
        hass, kind = self.hass, self._kind
        if (entry := hass.config_entries.async_get_entry(self._entry_id)) is None:
            return self.async_abort(reason="entry_removed")
        refusal = None
        if user_input is not None:
            try:
                await self._async_move(entry, user_input.get(kind))
            except RefusedError as error:
                refusal = error
            else:
                return self.async_create_entry(data={})
        devices = await hass.async_add_executor_job(list_devices, kind)
        lost = device_id_of(entry.data, kind)
        return self.async_show_form(
            step_id="pick",
            data_schema=vol.Schema({vol.Optional(kind.value): device_picker(devices)}),
            errors={"base": refusal.key} if refusal else None,
            description_placeholders={
                "title": entry.title,
                "path": lost.path,
                "name": lost.name,
                **(refusal.placeholders if refusal else {}),
            },
        )

    async def _async_move(self, entry: ConfigEntry, path: str | None) -> None:
        if path is None:
            raise RefusedError("device_missing")
        data = with_device(
            entry.data, await async_identify(self.hass, self._kind, path)
        )
        try:
            await async_test_wiring(self.hass, data, entry)
        except RefusedError as refusal:
            # The wiring's other device may be lost too. It gets its own issue next.
            if refusal.key != Fault.DEVICE_UNCLEAR:
                raise
        self.hass.config_entries.async_update_entry(entry, data=data)
        self.hass.config_entries.async_schedule_reload(entry.entry_id)
