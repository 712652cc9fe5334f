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
from homeassistant.helpers.selector import BooleanSelector, SelectOptionDict
from homeassistant.helpers.typing import VolDictType

from .alerts.definition import SUBENTRY_TYPE
from .const import (
    CONF_BIAS_KOHM,
    CONF_GPIO_CHIP,
    CONF_LAYOUT,
    CONF_WIRING,
    DOMAIN,
    SIMULATED,
    Wiring,
)
from .devices import free_title, has_default_title
from .driver.errors import Fault, HardwareError
from .driver.host.devices import DeviceKind
from .driver.host.gpio_info import LineInfo, read_lines
from .driver.host.identity import DeviceId
from .driver.host.known import Computer
from .driver.host.pinouts import Pinout
from .driver.host.survey import Survey, this_computer
from .driver.phrase import Phrase, joined
from .errors import PLACE_FIELDS, RefusedError, refusing_faults
from .flows.alert import AlertFlow
from .flows.forms import SAVED, Answers, Form, check_numbers
from .flows.guided_check import GuidedFlow
from .flows.options import NcpLedOptionsFlow
from .runtime.board import AcceptedRisks, with_board
from .runtime.claims import async_require_free
from .runtime.pins import notes_on, pinout_of
from .texts import async_load_texts, async_texts, async_translate
from .wiring import WIRINGS, AnyWiring, wiring_of
from .wiring.base import with_device
from .wiring.selectors import SIMULATED_OPTION, dropdown, host_picker
from .wiring.settings import Settings

_CONF_GUIDED_CHECK = "guided_check"
# For each kind of missing device: the keys of the messages that say how to get one, by
# kind of host, and then the key for any other host.
_ADVICE: dict[Fault, tuple[dict[Computer | None, str], str]] = {
    Fault.NO_I2C_BUS: (
        {
            Computer.RASPBERRY_PI: Fault.NO_I2C_BUS,
            Computer.PC: "needs_usb_adapter",
            Computer.YELLOW: "no_bus_on_yellow",
            Computer.GREEN: "no_bus_on_green",
            Computer.ODROID: "no_bus_on_odroid",
            Computer.ARM_VIRTUAL_MACHINE: "no_bus_in_arm_vm",
        },
        "no_bus_elsewhere",
    ),
    Fault.NO_GPIO_CHIP: (
        dict.fromkeys((Computer.PC, Computer.GREEN), "needs_usb_pins"),
        Fault.NO_GPIO_CHIP,
    ),
    Fault.NO_PWM_CHIP: ({Computer.RASPBERRY_PI: Fault.NO_PWM_CHIP}, "no_pwm_elsewhere"),
}


class NcpLedConfigFlow(GuidedFlow, domain=DOMAIN):
    """Asks for a chip's wiring, tests it, and saves it.

    The steps are a menu of wirings, the chosen wiring's "first form", a form for its
    GPIO lines if it has any, and the checks.
    """

    VERSION = 1
    MINOR_VERSION = 3

    # The wiring that was chosen in the menu. Not set before that.
    _name: Wiring
    # The first form or the form for GPIO lines, whichever was shown last.
    _form: Form

    def __init__(self) -> None:
        """Start with no answers."""
        super().__init__()
        self._suggestions: Answers = {}
        self._line_fields: VolDictType = {}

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
    async def async_step_user(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Ask which chip it is, and how it is wired."""
        return self.async_show_menu(step_id="user", menu_options=list(map(str, Wiring)))

    async def async_step_reconfigure(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Offer the wirings of the entry's chip, filled in with the present answers."""
        present = wiring_of(
            self._guard.require(self.hass, self.context["entry_id"]).data
        )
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

    async def async_step_ncp5623(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Ask about an NCP5623."""
        return await self._async_step_wiring(Wiring.I2C, user_input)

    async def async_step_ncp500x_remote(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Ask about a backlight chip dimmed by two GPIO lines (its REMOTE mode)."""
        return await self._async_step_wiring(Wiring.REMOTE, user_input)

    async def async_step_ncp500x_local(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Ask about a backlight chip switched by one GPIO line (its LOCAL mode)."""
        return await self._async_step_wiring(Wiring.LOCAL, user_input)

    async def async_step_ncp500x_pwm(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Ask about a backlight on hardware PWM."""
        return await self._async_step_wiring(Wiring.PWM, user_input)

    async def async_step_lines(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Ask for the lines of the chosen GPIO chip."""
        if user_input is None:
            return self._show_lines_form()
        try:
            answers = self._take_answers(user_input)
            picked = {field: answers.get(field) for field in self._wiring.host.lines}
            self._wiring = self._wiring.changed(picked)
            await async_require_free(self.hass, self._wiring, self._own_entry)
        except RefusedError as refusal:
            # A taken address is corrected on the first form.
            if refusal.fields == PLACE_FIELDS:
                return await self._async_show_first_form(refusal)
            return self._show_lines_form(refusal)
        return await self.async_step_risky_line()

    async def _async_step_wiring(
        self, name: Wiring, given: Answers | None
    ) -> ConfigFlowResult:
        """Show the form for the chosen kind of chip, or check its answers and go on."""
        self._name = name
        await async_load_texts(self.hass)
        if given is None:
            return await self._async_show_first_form()
        run = self.hass.async_add_executor_job
        try:
            data = {CONF_WIRING: name.value, **self._take_answers(given)}
            self._guided = data.pop(_CONF_GUIDED_CHECK, False)
            self._first_options = {
                option: data.pop(option)
                for option in map(str, WIRINGS[name].first_options())
                if option in data
            }
            self._wiring = wiring = await run(_identified, data)
            # A rating's range depends on these fields, so either may be the mistake.
            causes = CONF_LAYOUT, CONF_BIAS_KOHM
            check_numbers(wiring.option_selectors, self._first_options, *causes)
            wiring.check_settings(Settings.read(self._options))
            self._line_fields = await run(_line_fields, wiring)
        except RefusedError as refusal:
            return await self._async_show_first_form(refusal)
        if self._line_fields:
            return self._show_lines_form()
        return await self.async_step_risky_line()

    def _take_answers(self, given: Answers) -> Answers:
        """Return all answers of the last form, and keep them even if one is refused."""
        form = self._form
        try:
            form.take(given)
        finally:
            # A field that the user has emptied stays empty if the form shows again.
            for field in form.names:
                self._suggestions.pop(field, None)
            self._suggestions |= form.answers
        return form.answers

    @override
    async def _async_refused(self, refusal: RefusedError) -> ConfigFlowResult:
        if any(field in self._line_fields for field in refusal.fields):
            return self._show_lines_form(refusal)
        return await self._async_show_first_form(refusal)

    async def _async_show_first_form(
        self, refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        """Ask for the chip and its host device, and say how to get a missing device."""
        hass, wiring = self.hass, WIRINGS[self._name]
        fields, lack = await hass.async_add_executor_job(_first_fields, wiring)
        if self._own_entry is None:
            # The box that asks to test the LED is ticked by a suggested value, not by a
            # default. So a program that leaves the field out skips that test.
            box = vol.Optional(
                _CONF_GUIDED_CHECK, description={"suggested_value": True}
            )
            fields |= {**wiring.first_options(), box: BooleanSelector()}
        advice = ""
        is_simulated = self._suggestions.get(wiring.main_device) == SIMULATED
        if lack and not (refusal or is_simulated):
            message = async_texts(hass, "config")[f"error.{lack.key}"]
            advice = message.format(**lack.placeholders)
        self._form = Form(self._name.value, fields, self._suggestions)
        return self._form.show(self, refusal, advice=advice)

    def _show_lines_form(self, refusal: RefusedError | None = None) -> ConfigFlowResult:
        self._form = Form("lines", self._line_fields, self._suggestions)
        return self._form.show(self, refusal)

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
            entry, title=title, data=data, options=options, reason=SAVED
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


def _first_fields(wiring: type[AnyWiring]) -> tuple[VolDictType, RefusedError | None]:
    """Return a wiring's fields, and why the default device is unusable. This blocks."""
    survey = Survey(wiring.main_device)
    # If the host has no usable device, the default is a made-up one called "not found".
    # It is listed all the same: submitting it gives an error that says how to get a
    # device.
    device = vol.Required(survey.kind.value, default=survey.default.path)
    picker = host_picker(survey, SIMULATED_OPTION, with_default=True)
    fields = {device: picker, **wiring.fields()}
    try:
        _identify(survey.kind, survey.default.path)
    except RefusedError as lack:
        return fields, lack
    return fields, None


def _identified(answers: Answers) -> AnyWiring:
    """Return the first form's wiring, with its devices and its board. This blocks."""
    wiring = WIRINGS[answers[CONF_WIRING]]
    data = wiring.as_stored(answers)
    if data[wiring.main_device] == SIMULATED:
        # A simulated chip never uses a real GPIO chip, even if the user picked one.
        if CONF_GPIO_CHIP in data:
            data[CONF_GPIO_CHIP] = SIMULATED
        return wiring.read(data)
    if data.get(CONF_GPIO_CHIP) == SIMULATED:
        raise RefusedError("half_simulated", CONF_GPIO_CHIP)
    for kind in DeviceKind:
        if kind in data:
            data = with_device(data, _identify(kind, data[kind]))
    return with_board(wiring.read(data))


def _identify(kind: DeviceKind, path: str) -> DeviceId:
    """Identify a device. If it is missing, refuse with advice for this kind of host."""
    with refusing_faults():
        try:
            return DeviceId.of(kind, path)
        except HardwareError as error:
            if error.fault not in _ADVICE:
                raise
            by_host, otherwise = _ADVICE[error.fault]
            key = by_host.get(this_computer(), otherwise)
            raise RefusedError(key, kind, **error.details) from error


def _line_fields(wiring: AnyWiring) -> VolDictType:
    """Return a dropdown for each GPIO line that a wiring needs. This blocks."""
    if not wiring.host.lines:
        return {}
    path, pinout = wiring.host.devices[DeviceKind.GPIO].path, pinout_of(wiring)
    with refusing_faults():
        try:
            lines = read_lines(path)
        except OSError as error:
            raise HardwareError.from_os_error(error, path) from error
    picker = dropdown(
        [
            SelectOptionDict(value=str(line.offset), label=_label(line, pinout))
            for line in lines
        ]
    )
    # The frontend preselects line 0 in a required dropdown, and that line may drive
    # anything. The fields are optional, so that the user has to choose.
    return {vol.Optional(field): picker for field in wiring.host.lines}


def _label(line: LineInfo, pinout: Pinout | None) -> str:
    """Return a line's label, such as "3: GPIO3, header pin 5, usually I2C"."""
    name = f": {line.name}" if line.name else ""
    notes = notes_on(line.offset, pinout) if pinout else []
    label = joined(", ", [f"{line.offset}{name}", *notes])
    if not line.holder:
        return label
    return Phrase(
        "{line} (held by {holder})", "held_by", line=label, holder=line.holder
    )
