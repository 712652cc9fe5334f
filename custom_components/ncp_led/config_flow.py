"""Add a chip, or change its wiring."""

from contextlib import suppress
from typing import Any, override

import voluptuous as vol

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.core import callback

from .checks import (
    RefusedError,
    async_identify_devices,
    async_read_lines,
    async_test_wiring,
    check_limits,
)
from .const import CONF_GPIO_CHIP, CONF_IDENTITIES, CONF_WIRING, DOMAIN, Wiring
from .driver.errors import Fault, HardwareError
from .driver.host.devices import DeviceKind
from .driver.host.gpio_info import LineInfo
from .forms import accepted_by, lines_form, wiring_form
from .options_flow import NcpLedOptionsFlow
from .wiring import EntryData, device_id_of, line_fields, model_of

type Answers = dict[str, Any] | None

_CURED_ON_THE_FIRST_FORM = (Fault.NO_ANSWER, Fault.ADDRESS_OWNED)


class NcpLedConfigFlow(ConfigFlow, domain=DOMAIN):
    """A menu of wirings, the wiring's form, and then its GPIO lines if it has any."""

    VERSION = 1
    MINOR_VERSION = 1

    def __init__(self) -> None:
        """Start with no answers."""
        self._data: dict[str, Any] = {}
        self._suggestions: dict[str, Any] = {}
        self._lines: list[LineInfo] = []

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> NcpLedOptionsFlow:
        """Return the options flow."""
        return NcpLedOptionsFlow()

    @override
    async def async_step_user(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask which chip it is, and how it is wired."""
        return self.async_show_menu(step_id="user", menu_options=list(map(str, Wiring)))

    async def async_step_reconfigure(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Offer the wirings of the same chip, filled in with the present one."""
        data = self._get_reconfigure_entry().data
        self._suggestions = await self.hass.async_add_executor_job(_renumbered, data)
        if data[CONF_WIRING] == Wiring.I2C:
            return await self.async_step_ncp5623()
        wirings = [wiring.value for wiring in Wiring if wiring is not Wiring.I2C]
        return self.async_show_menu(step_id="reconfigure", menu_options=wirings)

    async def async_step_ncp5623(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask about an NCP5623."""
        return await self._async_step_wiring(Wiring.I2C, user_input)

    async def async_step_ncp500x_remote(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Ask about a backlight in REMOTE mode."""
        return await self._async_step_wiring(Wiring.REMOTE, user_input)

    async def async_step_ncp500x_local(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Ask about a backlight in LOCAL mode."""
        return await self._async_step_wiring(Wiring.LOCAL, user_input)

    async def async_step_ncp500x_pwm(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Ask about a backlight on hardware PWM."""
        return await self._async_step_wiring(Wiring.PWM, user_input)

    async def async_step_lines(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask for the lines of the chosen GPIO chip."""
        form = lines_form(fields := line_fields(self._data), self._lines)
        if user_input is None:
            return self._show_form("lines", form)
        self._suggestions |= user_input
        self._data |= {field: user_input.get(field) for field in fields}
        try:
            return await self._async_test_and_save()
        except RefusedError as refusal:
            if refusal.key in _CURED_ON_THE_FIRST_FORM:
                return await self._async_show_wiring_form(Wiring.I2C, refusal)
            return self._show_form("lines", form, refusal)

    async def async_step_unprobed(self, user_input: Answers = None) -> ConfigFlowResult:
        """Say that the adapter could not test the address, and save if told to."""
        if user_input is None:
            return self.async_show_form(step_id="unprobed")
        return self._save()

    @property
    def _own_entry(self) -> ConfigEntry | None:
        reconfiguring = self.source == SOURCE_RECONFIGURE
        return self._get_reconfigure_entry() if reconfiguring else None

    async def _async_step_wiring(
        self, wiring: Wiring, answers: Answers
    ) -> ConfigFlowResult:
        if answers is None:
            return await self._async_show_wiring_form(wiring)
        self._suggestions.pop(CONF_GPIO_CHIP, None)
        self._suggestions |= answers
        try:
            data = {CONF_WIRING: wiring.value, **answers}
            self._data = data = await async_identify_devices(self.hass, data)
            check_limits(data, self._own_entry.options if self._own_entry else {})
            if not line_fields(data):
                return await self._async_test_and_save()
            self._lines = await async_read_lines(self.hass, data[CONF_GPIO_CHIP])
        except RefusedError as refusal:
            return await self._async_show_wiring_form(wiring, refusal)
        return await self.async_step_lines()

    async def _async_show_wiring_form(
        self, wiring: Wiring, refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        form = await self.hass.async_add_executor_job(wiring_form, wiring)
        return self._show_form(wiring.value, form, refusal)

    def _show_form(
        self, step_id: str, form: vol.Schema, refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        suggestions = accepted_by(form, self._suggestions)
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(form, suggestions),
            errors={"base": refusal.key} if refusal else None,
            description_placeholders=refusal.placeholders if refusal else None,
        )

    async def _async_test_and_save(self) -> ConfigFlowResult:
        if await async_test_wiring(self.hass, self._data, self._own_entry):
            return self._save()
        return await self.async_step_unprobed()

    def _save(self) -> ConfigFlowResult:
        title = model_of(self._data)
        if (entry := self._own_entry) is None:
            return self.async_create_entry(title=title, data=self._data)
        if entry.title != model_of(entry.data):
            title = entry.title
        return self.async_update_reload_and_abort(entry, title=title, data=self._data)


def _renumbered(data: EntryData) -> dict[str, Any]:
    """Return an entry's data with each device under the number that it has now."""
    present = dict(data)
    for kind in map(DeviceKind, data.get(CONF_IDENTITIES, ())):
        with suppress(HardwareError):
            present[kind] = device_id_of(data, kind).locate(present.pop(kind))
    return present
