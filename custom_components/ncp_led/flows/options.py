"""Change a chip's options."""

from collections.abc import Iterable
from typing import cast

import voluptuous as vol

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.const import PERCENTAGE, UnitOfTime
from homeassistant.data_entry_flow import section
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
from ..driver.render.ncp5623.ramps import FadeEngine
from ..errors import RefusedError
from ..migration import async_delete_dimmer_issue
from ..wiring import wiring_of
from ..wiring.selectors import PRIORITY, NumberBox, radio_buttons
from .forms import Answers, EntryGuard, Form

# The longest transition, in seconds, that Home Assistant passes to a light.
_MAX_TRANSITION = 6553
_FOR_ALERTS = (CONF_URGENT_PRIORITY, CONF_ALERTS_WHILE_ON, CONF_ALERT_TURN_SECONDS)
_FOR_EVERY_WIRING = (*_FOR_ALERTS, CONF_STARTUP, CONF_SHUTDOWN)
_SELECTORS = {
    CONF_DEFAULT_TRANSITION: NumberBox(0, _MAX_TRANSITION, UnitOfTime.SECONDS),
    CONF_FADE_ENGINE: radio_buttons(CONF_FADE_ENGINE, FadeEngine),
    CONF_GAMMA: NumberBox(1, 3),
    **dict.fromkeys(GAINS, NumberBox(1, 100, PERCENTAGE)),
    CONF_URGENT_PRIORITY: PRIORITY,
    CONF_ALERT_TURN_SECONDS: NumberBox(0, 3600, UnitOfTime.SECONDS),
    CONF_ALERTS_WHILE_ON: radio_buttons(CONF_ALERTS_WHILE_ON, AlertsWhileOn),
    CONF_STARTUP: radio_buttons(CONF_STARTUP, Startup),
    CONF_SHUTDOWN: radio_buttons(CONF_SHUTDOWN, Shutdown),
}
_SECTIONS = {
    "alerts": _FOR_ALERTS,
    "white_balance": GAINS,
    "limits": (CONF_MAX_LED_MA, CONF_MAX_TOTAL_MA),
    "dimming": (CONF_GAMMA, CONF_FADE_ENGINE),
}


class NcpLedOptionsFlow(OptionsFlowWithReload):
    """One form with the wiring's options. Rarely used ones are in folded sections."""

    _form: Form | None = None

    def __init__(self) -> None:
        """Start with no form shown."""
        self._guard = EntryGuard()
        # The fields and sections that were last shown.
        self._shown: VolDictType = {}
        self._opened_with: Answers = {}

    async def async_step_init(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Ask for the options."""
        entry = self._guard.require(self.hass, self.handler)
        if (form := self._form) is None:
            self._form = form = _form_of(entry)
            self._opened_with = form.answers
        refusal = None
        if user_input is not None:
            # The frontend leaves out an emptied option, which goes back to its default.
            # An option that a program leaves out stays.
            staying = {} if _has_the_shape(user_input, self._shown) else entry.options
            try:
                form.take(user_input, {**DEFAULT_OPTIONS, **staying})
            except RefusedError as error:
                refusal = error
            else:
                async_delete_dimmer_issue(self.hass, entry)
                # What another dialog has saved meanwhile stays, unless it was changed
                # here too. Otherwise this one could raise a current limit unseen.
                changed = {
                    option: value
                    for option, value in form.answers.items()
                    if value != self._opened_with.get(option)
                }
                options = form.answers | entry.options | changed
                return self.async_create_entry(data=options)
        step = form.show(self, refusal)
        self._shown = cast("vol.Schema", step["data_schema"]).schema
        return step


def _has_the_shape(given: Answers, shown: VolDictType) -> bool:
    """Return whether answers have the very shape of the form that was shown.

    A person can empty a number, but neither radio buttons nor a section.
    """
    for field, part in shown.items():
        inner = given.get(str(field))
        if inner is None and not isinstance(part, NumberBox):
            return False
        if isinstance(part, section) and not _has_the_shape(
            inner or {}, part.schema.schema
        ):
            return False
    return given.keys() <= {*map(str, shown)}


def _form_of(entry: ConfigEntry) -> Form:
    """Return the form of the options that apply to an entry's wiring."""
    wiring = wiring_of(entry.data)
    selectors = _SELECTORS | wiring.option_selectors

    def fields(options: Iterable[str]) -> VolDictType:
        return {
            vol.Optional(option): selectors[option]
            for option in options
            if option in (*_FOR_EVERY_WIRING, *wiring.option_names)
        }

    return Form(
        "init",
        fields((CONF_DEFAULT_TRANSITION, CONF_STARTUP, CONF_SHUTDOWN)),
        {**DEFAULT_OPTIONS, **entry.options},
        {name: fields(options) for name, options in _SECTIONS.items()},
    )
