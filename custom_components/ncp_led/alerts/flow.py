"""Add or edit a named alert."""

from typing import Any, override

import voluptuous as vol

from homeassistant.components.light import ATTR_BRIGHTNESS, ATTR_RGB_COLOR
from homeassistant.config_entries import (
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import (
    CONF_ABOVE,
    CONF_BELOW,
    CONF_DELAY,
    CONF_ENTITY_ID,
    CONF_NAME,
    STATE_ON,
    UnitOfTime,
)
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import (
    BooleanSelector,
    ColorRGBSelector,
    EntitySelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    StateSelector,
    TextSelector,
)
from homeassistant.helpers.typing import VolDictType

from ..const import (
    ALERT_PATTERNS,
    BRIGHTNESS_RANGE,
    CONF_LIGHT,
    MAX_ALERT_SECONDS,
    PERIOD_RANGE,
    PRIORITY_RANGE,
)
from ..driver.render.ladder import MAX_BRIGHTNESS
from ..driver.render.palette import WHITE
from ..driver.render.patterns import Pattern
from ..errors import RefusedError
from ..forms import accepted_by
from ..palettes import ensemble_for
from ..wiring.selectors import choice, number
from .definition import CONF_KEEP_OPEN, CONF_STATES
from .fields import (
    ATTR_DURATION,
    ATTR_PATTERN,
    ATTR_PERIOD,
    ATTR_PRIORITY,
    DEFAULT_PRIORITY,
    as_seconds,
)
from .memory import async_get_memory, async_load_store
from .refusals import ABOUT_THE_CONDITIONS, async_checked

type _Answers = dict[str, Any]


class _StatesOfTheEntity(StateSelector):
    """Offers the states of the entity that is picked in the same form."""

    @override
    def serialize(self) -> dict[str, Any]:
        """Add the link between the two fields, which flows have no setting for."""
        return {**super().serialize(), "context": {"filter_entity": CONF_ENTITY_ID}}


class _Seconds(NumberSelector):
    """A box for seconds, to which a program may give a time as to the action."""

    @override
    def __call__(self, data: Any) -> float:
        return super().__call__(as_seconds(data))


_SECTION = "conditions"
_LIMIT = NumberSelector(NumberSelectorConfig(step="any", mode=NumberSelectorMode.BOX))
_CONDITIONS = vol.Schema(
    {
        vol.Optional(CONF_ABOVE): _LIMIT,
        vol.Optional(CONF_BELOW): _LIMIT,
        vol.Optional(CONF_DELAY): _Seconds(
            number(0, MAX_ALERT_SECONDS, UnitOfTime.SECONDS).config
        ),
        vol.Optional(CONF_KEEP_OPEN): BooleanSelector(),
    }
)


def _place_of(refusal: RefusedError) -> str:
    """Return where to show an error. The form's top is out of sight from its end."""
    return _SECTION if refusal.key in ABOUT_THE_CONDITIONS else "base"


class AlertFlow(ConfigSubentryFlow):
    """One form, with the fields that the wiring can show."""

    async def async_step_user(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Add an alert."""
        return await self._async_step("user", user_input, None)

    async def async_step_reconfigure(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Edit an alert."""
        return await self._async_step(
            "reconfigure", user_input, self._get_reconfigure_subentry()
        )

    async def _async_step(
        self, step_id: str, answers: _Answers | None, own: ConfigSubentry | None
    ) -> SubentryFlowResult:
        # A disabled entry may have no memory yet, to note which entity is meant.
        await async_load_store(self.hass)
        async_get_memory(self.hass, self._get_entry())
        data, refusal = dict(own.data if own else {}), None
        if answers is not None:
            # A program that does not know the section leaves its fields as they are.
            data = {**answers, **answers.get(_SECTION, accepted_by(_CONDITIONS, data))}
            data.pop(_SECTION, None)
            try:
                checked = await async_checked(self.hass, self._get_entry(), own, data)
            except RefusedError as error:
                refusal = error
            else:
                return self._save(checked, own)
        form = vol.Schema(self._fields())
        conditions = accepted_by(_CONDITIONS, data)
        suggestions = accepted_by(form, data) | {_SECTION: conditions}
        in_use = any(value is not False for value in conditions.values())
        folded = section(_CONDITIONS, {"collapsed": not in_use})
        form = form.extend({vol.Optional(_SECTION): folded})
        return self.async_show_form(
            step_id=step_id,
            data_schema=self.add_suggested_values_to_schema(form, suggestions),
            errors={_place_of(refusal): refusal.key} if refusal else None,
            description_placeholders=refusal.placeholders if refusal else None,
        )

    def _fields(self) -> VolDictType:
        entry = self._get_entry()
        light, *others = lights = ensemble_for(entry.data, entry.options).players
        patterns = [p for p in ALERT_PATTERNS if p in (Pattern.SOLID, *light.effects)]
        seconds = UnitOfTime.SECONDS
        fields: VolDictType = {
            vol.Required(CONF_NAME): TextSelector(),
            vol.Optional(CONF_ENTITY_ID): EntitySelector(),
            vol.Optional(CONF_STATES, default=[STATE_ON]): _StatesOfTheEntity(
                {"multiple": True}
            ),
        }
        if others:
            numbers = [str(index + 1) for index in range(len(lights))]
            fields[vol.Required(CONF_LIGHT, default="1")] = choice(CONF_LIGHT, numbers)
        if light.in_colour:
            fields[vol.Required(ATTR_RGB_COLOR, default=list(WHITE))] = (
                ColorRGBSelector()
            )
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
            vol.Optional(ATTR_DURATION): _Seconds(
                number(0.1, MAX_ALERT_SECONDS, seconds).config
            ),
        }

    def _save(self, data: _Answers, own: ConfigSubentry | None) -> SubentryFlowResult:
        if own is None:
            return self.async_create_entry(title=data[CONF_NAME], data=data)
        title = data[CONF_NAME] if own.title == own.data[CONF_NAME] else own.title
        return self.async_update_and_abort(
            self._get_entry(), own, title=title, data=data
        )
