"""Change a chip's options."""

from collections.abc import Iterable
from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigFlowResult, OptionsFlowWithReload
from homeassistant.const import PERCENTAGE, UnitOfTime
from homeassistant.helpers.typing import VolDictType

from ..const import (
    CONF_ALERT_TURN_SECONDS,
    CONF_ALERTS_WHILE_ON,
    CONF_DEFAULT_TRANSITION,
    CONF_FADE_ENGINE,
    CONF_GAMMA,
    CONF_MAX_LED_MA,
    CONF_MAX_TOTAL_MA,
    CONF_SHUTDOWN,
    CONF_STARTUP,
    CONF_URGENT_PRIORITY,
    DEFAULT_OPTIONS,
    GAINS,
    AlertsWhileOn,
    Shutdown,
    Startup,
)
from ..driver.render.ncp5623_ramps import FadeEngine
from ..errors import RefusedError
from ..migration import async_delete_dimmer_issue
from ..wiring import wiring_of
from ..wiring.selectors import PRIORITY, NumberBox, choice
from .forms import flattened, validated, with_sections
from .ranges import async_check_ranges
from .refusals import errors_in, field_of, require_entry
from .wiring_test import check_numbers

# The longest transition, in seconds, that Home Assistant passes to a light.
_MAX_TRANSITION = 6553
_FOR_ALERTS = (CONF_URGENT_PRIORITY, CONF_ALERTS_WHILE_ON, CONF_ALERT_TURN_SECONDS)
_FOR_EVERY_WIRING = (*_FOR_ALERTS, CONF_STARTUP, CONF_SHUTDOWN)
_SELECTORS = {
    CONF_DEFAULT_TRANSITION: NumberBox(0, _MAX_TRANSITION, UnitOfTime.SECONDS),
    CONF_FADE_ENGINE: choice(CONF_FADE_ENGINE, FadeEngine),
    CONF_GAMMA: NumberBox(1, 3),
    **dict.fromkeys(GAINS, NumberBox(1, 100, PERCENTAGE)),
    CONF_URGENT_PRIORITY: PRIORITY,
    CONF_ALERT_TURN_SECONDS: NumberBox(0, 3600, UnitOfTime.SECONDS),
    CONF_ALERTS_WHILE_ON: choice(CONF_ALERTS_WHILE_ON, AlertsWhileOn),
    CONF_STARTUP: choice(CONF_STARTUP, Startup),
    CONF_SHUTDOWN: choice(CONF_SHUTDOWN, Shutdown),
}
_SECTIONS = {
    "alerts": _FOR_ALERTS,
    "white_balance": GAINS,
    "limits": (CONF_MAX_LED_MA, CONF_MAX_TOTAL_MA),
    "dimming": (CONF_GAMMA, CONF_FADE_ENGINE),
}


class NcpLedOptionsFlow(OptionsFlowWithReload):
    """One form with the wiring's options. Rarely used ones are in folded sections."""

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the options."""
        entry = require_entry(self.hass, self.handler)
        wiring = wiring_of(entry.data)
        present = {**DEFAULT_OPTIONS, **entry.options}
        selectors = _SELECTORS | wiring.option_selectors

        def fields(options: Iterable[str]) -> VolDictType:
            return {
                vol.Required(option, default=present[option]): selectors[option]
                for option in options
                if option in (*_FOR_EVERY_WIRING, *wiring.option_names)
            }

        answers, refusal = {}, None
        if user_input is not None:
            # The form had no sections up to release 1.2, and a program may still answer
            # in that shape. Both shapes are accepted.
            flat = flattened(user_input, *_SECTIONS)
            answers = validated(vol.Schema(fields(selectors)), flat)
            try:
                check_numbers(answers)
                async_check_ranges(self.hass, selectors, answers)
            except RefusedError as error:
                refusal = error
            else:
                async_delete_dimmer_issue(self.hass, entry)
                return self.async_create_entry(data=entry.options | answers)
        refused = field_of(refusal) if refusal else None
        form = with_sections(
            self,
            fields((CONF_DEFAULT_TRANSITION, CONF_STARTUP, CONF_SHUTDOWN)),
            {name: fields(options) for name, options in _SECTIONS.items()},
            present | answers,
            unfolded=[name for name in _SECTIONS if refused in _SECTIONS[name]],
        )
        return self.async_show_form(
            step_id="init",
            data_schema=form.extend({}, extra=vol.ALLOW_EXTRA),
            errors=errors_in(form, refusal),
            description_placeholders=refusal.placeholders if refusal else None,
        )
