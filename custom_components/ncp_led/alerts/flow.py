"""Add or edit a named alert."""

from typing import Any

import voluptuous as vol

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_RGB_COLOR
from homeassistant.config_entries import (
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_ENTITY_ID, CONF_NAME, STATE_ON, UnitOfTime
from homeassistant.helpers.selector import (
    ColorRGBSelector,
    EntitySelector,
    TextSelector,
    TextSelectorConfig,
)
from homeassistant.helpers.typing import VolDictType

from ..checks import check_numbers
from ..const import (
    ALERT_PATTERNS,
    BRIGHTNESS_RANGE,
    MAX_ALERT_SECONDS,
    PERIOD_RANGE,
    PRIORITY_RANGE,
)
from ..driver.render.ladder import MAX_BRIGHTNESS
from ..driver.render.patterns import Pattern
from ..errors import RefusedError
from ..forms import accepted_by
from ..palettes import ensemble_for
from ..stored_state import valid_alert_id
from ..wiring.selectors import choice, number
from .fields import (
    ATTR_DURATION,
    ATTR_PATTERN,
    ATTR_PERIOD,
    ATTR_PRIORITY,
    DEFAULT_PRIORITY,
)
from .named import CONF_LIGHT, CONF_STATES

type _Answers = dict[str, Any]


class AlertFlow(ConfigSubentryFlow):
    """One form, with the fields that the wiring can show."""

    async def async_step_user(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Add an alert."""
        return self._step("user", user_input, None)

    async def async_step_reconfigure(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Edit an alert."""
        return self._step("reconfigure", user_input, self._get_reconfigure_subentry())

    def _step(
        self, step_id: str, answers: _Answers | None, own: ConfigSubentry | None
    ) -> SubentryFlowResult:
        errors = {}
        if answers is not None:
            try:
                return self._save(self._checked(answers, own), own)
            except RefusedError as refusal:
                errors["base"] = refusal.key
        form = vol.Schema(self._fields())
        suggestions = accepted_by(form, answers or (own.data if own else {}))
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(form, suggestions),
            errors=errors,
        )

    def _fields(self) -> VolDictType:
        entry = self._get_entry()
        light, *others = lights = ensemble_for(entry.data, entry.options).players
        patterns = [p for p in ALERT_PATTERNS if p in (Pattern.SOLID, *light.effects)]
        seconds = UnitOfTime.SECONDS
        fields: VolDictType = {
            vol.Required(CONF_NAME): TextSelector(),
            vol.Optional(CONF_ENTITY_ID): EntitySelector(),
            vol.Optional(CONF_STATES, default=[STATE_ON]): TextSelector(
                TextSelectorConfig(multiple=True)
            ),
        }
        if others:
            numbers = [str(index + 1) for index in range(len(lights))]
            fields[vol.Required(CONF_LIGHT, default="1")] = choice(CONF_LIGHT, numbers)
        if light.in_colour:
            fields[vol.Required(ATTR_RGB_COLOR, default=[255] * 3)] = ColorRGBSelector()
        if light.dimmable:
            brightness = vol.Required(ATTR_BRIGHTNESS, default=MAX_BRIGHTNESS)
            fields[brightness] = number(*BRIGHTNESS_RANGE, step=1)
        return fields | {
            vol.Required(ATTR_PATTERN, default=patterns[0]): choice(
                ATTR_PATTERN, patterns
            ),
            vol.Optional(ATTR_PERIOD): number(*PERIOD_RANGE, seconds),
            vol.Required(ATTR_PRIORITY, default=DEFAULT_PRIORITY): number(
                *PRIORITY_RANGE, step=1
            ),
            vol.Optional(ATTR_DURATION): number(0.1, MAX_ALERT_SECONDS, seconds),
        }

    def _checked(self, answers: _Answers, own: ConfigSubentry | None) -> _Answers:
        check_numbers(answers)
        try:
            name = valid_alert_id(answers[CONF_NAME].strip())
        except vol.Invalid as error:
            raise RefusedError("name_invalid") from error
        others = (
            each for each in self._get_entry().subentries.values() if each is not own
        )
        if any(each.data[CONF_NAME] == name for each in others):
            raise RefusedError("name_taken")
        states = [state.strip() for state in answers[CONF_STATES] if state.strip()]
        return answers | {CONF_NAME: name, CONF_STATES: states or [STATE_ON]}

    def _save(self, data: _Answers, own: ConfigSubentry | None) -> SubentryFlowResult:
        if own is None:
            return self.async_create_entry(title=data[CONF_NAME], data=data)
        title = data[CONF_NAME] if own.title == own.data[CONF_NAME] else own.title
        return self.async_update_and_abort(
            self._get_entry(), own, title=title, data=data
        )
