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

from ._refusal import RefusedError
from .checks import (
    async_identify_devices,
    async_read_lines,
    async_test_wiring,
    check_limits,
)
from .const import CONF_GPIO_CHIP, CONF_WIRING, DOMAIN, Wiring
from .driver.errors import HardwareError
from .driver.host.devices import DeviceKind
from .driver.host.gpio_info import LineInfo
from .forms import accepted_by, lines_form, wiring_form
from .options_flow import NcpLedOptionsFlow
from .wiring import WIRINGS, AnyWiring, model_of, wiring_of

type Answers = dict[str, Any] | None


class NcpLedConfigFlow(ConfigFlow, domain=DOMAIN):
    """A menu of wirings, the wiring's form, and then its GPIO lines if it has any."""

    VERSION = 1
    MINOR_VERSION = 1

    # From the first form on.
    _name: Wiring
    _wiring: AnyWiring

    def __init__(self) -> None:
        """Start with no answers."""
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
        present = wiring_of(self._get_reconfigure_entry().data)
        self._suggestions = await self.hass.async_add_executor_job(_renumbered, present)
        names = [
            name for name, each in WIRINGS.items() if each.family == present.family
        ]
        if len(names) == 1:
            return await self._async_step_wiring(names[0], None)
        return self.async_show_menu(
            step_id="reconfigure", menu_options=list(map(str, names))
        )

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
        form = lines_form(fields := self._wiring.host.lines, self._lines)
        if user_input is None:
            return self._show_form("lines", form)
        self._suggestions |= user_input
        self._wiring = self._wiring.changed({f: user_input.get(f) for f in fields})
        try:
            return await self._async_test_and_save()
        except RefusedError as refusal:
            if refusal.key in self._wiring.first_form_faults:
                return await self._async_show_first_form(refusal)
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
        self, name: Wiring, answers: Answers
    ) -> ConfigFlowResult:
        self._name = name
        if answers is None:
            return await self._async_show_first_form()
        self._suggestions.pop(CONF_GPIO_CHIP, None)
        self._suggestions |= answers
        try:
            data = {CONF_WIRING: name.value, **answers}
            wiring = wiring_of(await async_identify_devices(self.hass, data))
            check_limits(wiring, self._own_entry.options if self._own_entry else {})
            self._wiring = wiring
            if not wiring.host.lines:
                return await self._async_test_and_save()
            gpio_chip = wiring.host.devices[DeviceKind.GPIO]
            self._lines = await async_read_lines(self.hass, gpio_chip.path)
        except RefusedError as refusal:
            return await self._async_show_first_form(refusal)
        return await self.async_step_lines()

    async def _async_show_first_form(
        self, refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        form = await self.hass.async_add_executor_job(wiring_form, self._name)
        return self._show_form(self._name.value, form, refusal)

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
        if await async_test_wiring(self.hass, self._wiring, self._own_entry):
            return self._save()
        return await self.async_step_unprobed()

    def _save(self) -> ConfigFlowResult:
        title, data = self._wiring.model, self._wiring.data
        if (entry := self._own_entry) is None:
            return self.async_create_entry(title=title, data=data)
        if entry.title != model_of(entry.data):
            title = entry.title
        return self.async_update_reload_and_abort(entry, title=title, data=data)


def _renumbered(wiring: AnyWiring) -> dict[str, Any]:
    """Return a wiring's answers with each device under the number that it has now."""
    answers = dict(wiring.data)
    for kind, device in wiring.host.devices.items():
        with suppress(HardwareError):
            answers[kind] = device.locate(answers.pop(kind))
    return answers
