"""Add a chip, or change its wiring."""

from contextlib import suppress
from typing import Any, override

import voluptuous as vol

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.core import callback
from homeassistant.helpers.selector import BooleanSelector

from .alerts import SUBENTRY_TYPE
from .const import CONF_WIRING, DOMAIN, ENTRY_MINOR_VERSION, SIMULATED, Wiring
from .driver.errors import HardwareError
from .driver.host.devices import DeviceKind
from .driver.host.gpio_info import LineInfo
from .driver.host.pinouts import Pinout
from .errors import RefusedError
from .flows.alert import AlertFlow
from .flows.forms import accepted_by, async_translate_labels, lines_form, wiring_form
from .flows.guided_check import Answers, GuidedFlow
from .flows.options import NcpLedOptionsFlow
from .flows.ranges import async_check_ranges
from .flows.refusals import errors_in, require_entry
from .flows.wiring_test import (
    async_identify,
    async_identify_devices,
    async_read_lines,
    async_test_wiring,
    check_numbers,
)
from .runtime.board import AcceptedRisks, with_board
from .runtime.claims import async_require_free
from .runtime.pins import pinout_of
from .texts import async_load_texts, async_texts, async_translate, async_translate_all
from .titles import free_title, has_default_title
from .wiring import WIRINGS, AnyWiring, wiring_of
from .wiring.settings import Settings

_CONF_GUIDED_CHECK = "guided_check"


class NcpLedConfigFlow(GuidedFlow, domain=DOMAIN):
    """Asks for a chip's wiring, tests it, and saves it.

    The steps are a menu of wirings, the chosen wiring's "first form", a form for its
    GPIO lines if it has any, and the checks.
    """

    VERSION = 1
    MINOR_VERSION = ENTRY_MINOR_VERSION

    # The wiring that was chosen in the menu. Not set before that.
    _name: Wiring

    def __init__(self) -> None:
        """Start with no answers."""
        self._suggestions: dict[str, Any] = {}
        self._lines: list[LineInfo] = []
        self._pinout: Pinout | None = None
        self._accepted_risks = AcceptedRisks()

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> NcpLedOptionsFlow:
        """Return the options flow."""
        return NcpLedOptionsFlow()

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Return the flow of a named alert."""
        return {SUBENTRY_TYPE: AlertFlow}

    @override
    async def async_step_user(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask which chip it is, and how it is wired."""
        return self.async_show_menu(step_id="user", menu_options=list(map(str, Wiring)))

    async def async_step_reconfigure(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Offer the wirings of the entry's chip, filled in with the present answers."""
        present = wiring_of(require_entry(self.hass, self.context["entry_id"]).data)
        self._suggestions = await self.hass.async_add_executor_job(_renumbered, present)
        self._accepted_risks = await self.hass.async_add_executor_job(
            AcceptedRisks, present
        )
        names = [
            name for name, wiring in WIRINGS.items() if wiring.family == present.family
        ]
        if present.host.simulated:
            self._suggestions |= {
                WIRINGS[name].main_device: SIMULATED for name in names
            }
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
        """Ask about a backlight chip dimmed by two GPIO lines (its REMOTE mode)."""
        return await self._async_step_wiring(Wiring.REMOTE, user_input)

    async def async_step_ncp500x_local(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Ask about a backlight chip switched by one GPIO line (its LOCAL mode)."""
        return await self._async_step_wiring(Wiring.LOCAL, user_input)

    async def async_step_ncp500x_pwm(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Ask about a backlight on hardware PWM."""
        return await self._async_step_wiring(Wiring.PWM, user_input)

    async def async_step_lines(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask for the lines of the chosen GPIO chip."""
        if user_input is None:
            return self._show_lines_form()
        self._suggestions |= user_input
        picked = {field: user_input.get(field) for field in self._wiring.host.lines}
        self._wiring = self._wiring.changed(picked)
        try:
            await async_require_free(self.hass, self._wiring, self._own_entry)
        except RefusedError as refusal:
            return await self._async_show_refusal(refusal)
        return await self.async_step_risky_line()

    async def async_step_risky_line(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Ask before taking a GPIO line that the board usually needs for itself."""
        hass, accepted = self.hass, self._accepted_risks
        if user_input is not None:
            await hass.async_add_executor_job(accepted.accept, self._wiring)
        elif risks := await hass.async_add_executor_job(accepted.new_in, self._wiring):
            shown = async_translate_all(hass, {"risks": risks})
            return self.async_show_form(
                step_id="risky_line", description_placeholders=shown
            )
        return await self._async_test(confirmed=False)

    async def async_step_unprobed(self, user_input: Answers = None) -> ConfigFlowResult:
        """Ask before sending a data byte, if the I2C adapter has no other chip test."""
        if user_input is None:
            return self.async_show_form(step_id="unprobed")
        return await self._async_test(confirmed=True)

    async def _async_step_wiring(
        self, name: Wiring, answers: Answers
    ) -> ConfigFlowResult:
        """Show the form for the chosen kind of chip, or check its answers and go on."""
        self._name = name
        await async_load_texts(self.hass)
        if answers is None:
            return await self._async_show_first_form()
        fields = await self.hass.async_add_executor_job(WIRINGS[name].fields)
        # A field that the user has emptied stays empty if the form shows again.
        for field in fields:
            self._suggestions.pop(str(field), None)
        self._suggestions |= answers
        data = {CONF_WIRING: name.value, **answers}
        self._guided = data.pop(_CONF_GUIDED_CHECK, False)
        self._first_options = {
            option: data.pop(option)
            for option in map(str, WIRINGS[name].first_options())
            if option in data
        }
        try:
            check_numbers(answers)
            async_check_ranges(self.hass, fields, answers)
            wiring = wiring_of(await async_identify_devices(self.hass, data))
            async_check_ranges(self.hass, wiring.option_selectors, self._first_options)
            self._wiring = await self.hass.async_add_executor_job(with_board, wiring)
            wiring.check_settings(Settings.read(self._options))
            if not wiring.host.lines:
                return await self._async_test(confirmed=False)
            gpio_chip = wiring.host.devices[DeviceKind.GPIO]
            self._lines = await async_read_lines(self.hass, gpio_chip.path)
            self._pinout = await self.hass.async_add_executor_job(pinout_of, wiring)
        except RefusedError as refusal:
            return await self._async_show_first_form(refusal)
        return await self.async_step_lines()

    async def _async_test(self, *, confirmed: bool) -> ConfigFlowResult:
        """Test the wiring on the hardware, then ask what the LED shows, or save.

        `confirmed` means that the user has agreed to a test that sends a data byte.
        """
        try:
            tested = await async_test_wiring(
                self.hass, self._wiring, self._own_entry, confirmed=confirmed
            )
        except RefusedError as refusal:
            return await self._async_show_refusal(refusal)
        if not tested:
            return await self.async_step_unprobed()
        if self._wiring.host.simulated:
            return self._save()
        return await self._async_check_and_save()

    async def _async_show_refusal(self, refusal: RefusedError) -> ConfigFlowResult:
        """Show an error on the form where the user can correct its cause."""
        if (
            self._wiring.host.lines
            and refusal.key not in self._wiring.first_form_faults
        ):
            return self._show_lines_form(refusal)
        return await self._async_show_first_form(refusal)

    @override
    async def _async_show_first_form(
        self, refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        form = await self.hass.async_add_executor_job(wiring_form, self._name)
        advice = "" if refusal else await self._async_advice(form)
        if self._own_entry is None:
            form = form.extend(WIRINGS[self._name].first_options())
            # The box that asks to test the LED is ticked by a suggested value, not by a
            # default. So an API client that leaves the field out skips that test.
            self._suggestions.setdefault(_CONF_GUIDED_CHECK, True)
            form = form.extend({vol.Optional(_CONF_GUIDED_CHECK): BooleanSelector()})
        return self._show_form(self._name.value, form, refusal, advice=advice)

    async def _async_advice(self, form: vol.Schema) -> str:
        """Return advice on getting the I2C, GPIO or PWM device that the form asks for.

        Return "" if the form's default device is usable.
        """
        hass, kind = self.hass, WIRINGS[self._name].main_device
        if self._suggestions.get(kind) == SIMULATED:
            return ""
        try:
            await async_identify(hass, kind, form({})[kind])
        except RefusedError as refusal:
            message = async_texts(hass, "config")[f"error.{refusal.key}"]
            return message.format(**refusal.placeholders)
        return ""

    def _show_lines_form(self, refusal: RefusedError | None = None) -> ConfigFlowResult:
        form = lines_form(self._wiring.host.lines, self._lines, pinout=self._pinout)
        return self._show_form("lines", form, refusal)

    def _show_form(
        self, step_id: str, form: vol.Schema, refusal: RefusedError | None, **texts: str
    ) -> ConfigFlowResult:
        """Show a translated form, filled in with earlier answers, with any error.

        `texts` are placeholders for the form's description.
        """
        form = async_translate_labels(self.hass, form)
        suggestions = accepted_by(form, self._suggestions)
        placeholders = texts | (refusal.placeholders if refusal else {})
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(form, suggestions),
            errors=errors_in(form, refusal),
            description_placeholders=async_translate_all(self.hass, placeholders),
        )

    @override
    def _save(self) -> ConfigFlowResult:
        """Create the entry, or update and reload the one that is being reconfigured.

        An existing entry gets a new title only if its model has changed and the user
        has not renamed it.
        """
        model, data = self._wiring.model, self._wiring.data
        options = self._options
        title = free_title(self.hass, async_translate(self.hass, model))
        if (entry := self._own_entry) is None:
            return self.async_create_entry(title=title, data=data, options=options)
        if model == wiring_of(entry.data).model or not has_default_title(
            entry, self.hass
        ):
            title = entry.title
        return self.async_update_reload_and_abort(
            entry, title=title, data=data, options=options
        )


def _renumbered(wiring: AnyWiring) -> dict[str, Any]:
    """Return a wiring's data with each host device at its present path. This blocks.

    A device that cannot be found is left out.
    """
    answers = wiring.answers
    for kind, device in wiring.host.devices.items():
        with suppress(HardwareError):
            answers[kind] = device.locate(answers.pop(kind))
    return answers
