"""The form of a named alert: its name and entity, when it opens, and how it looks."""

from collections.abc import Sequence
from typing import Any

import voluptuous as vol

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import CONF_ENTITY_ID, CONF_NAME, STATE_ON, STATE_UNKNOWN
from homeassistant.core import State, valid_entity_id
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.typing import VolDictType

from ..alerts.fields import ATTR_PERIOD
from ..alerts.reconciler import async_get_reconciler, async_load_store
from ..alerts.states import StateNames, async_load_names
from ..alerts.units import CONF_UNIT, as_shown, as_stored
from ..const import CONF_STATES
from ..driver.render.player import AnyPlayer
from ..errors import RefusedError
from ..texts import async_load_texts
from ..wiring import wiring_of
from ..wiring.selectors import radio_buttons
from ..wiring.settings import Settings
from . import alert_fields as fields
from .alert_checks import (
    ABOUT_THE_CONDITIONS,
    async_checked,
    checked_name,
    checked_states,
)
from .alert_when import WhenStep
from .forms import accepted_by, flattened, validated, with_sections
from .ranges import async_check_ranges
from .refusals import errors_in, field_of, require_entry
from .wiring_test import check_numbers

type _Answers = dict[str, Any]

_STYLE, _UNCHANGED, _MORE = "style", "unchanged", "more"
# Every field that the alert form's first step (name, entity and light) can have, and
# every field that its second step (when the alert opens) can have.
_BASICS = vol.Schema(fields.basics(3))
_WHEN = vol.Schema({**fields.states(), **fields.limits(), **fields.TIMING})
# The form section that holds the thresholds and the timing, when an API client gives
# all answers in the first step.
_CONDITIONS = "conditions"


class AlertFlow(ConfigSubentryFlow):
    """Adds or edits a named alert in three steps.

    Each step replaces all of its possible fields in the alert's data, so a field that
    the step did not show is dropped. That is how an alert loses its numeric thresholds
    when the user picks an entity that is not numeric.
    """

    _data: _Answers
    # The entity for which the states in `_data` were chosen.
    _fitted_to: str | None
    # The entity that the alert had when the dialog was opened.
    _opened_with: str | None
    # The saved name that the form shows, or None for a new alert.
    _shown_name: str | None
    _when: WhenStep
    # The style, a preset such as "warning", whose look and priority are in `_data`.
    # Then the style that the user has last picked.
    _applied_style: str | None = None
    _style: str | None = None
    # The entity's state as the form showed it, whose unit the answers are in.
    _asked_about: State | None = None

    @property
    def _entry(self) -> ConfigEntry:
        return require_entry(self.hass, self.handler[0])

    @property
    def _own(self) -> ConfigSubentry | None:
        """The subentry that is being edited, or None for a new alert."""
        subentries = self._entry.subentries
        if self.source != SOURCE_RECONFIGURE:
            return None
        if (own := subentries.get(self.context["subentry_id"])) is None:
            raise AbortFlow("alert_removed")
        return own

    @property
    def _lights(self) -> Sequence[AnyPlayer]:
        return (
            wiring_of(self._entry.data)
            .lights(Settings.read(self._entry.options))
            .players
        )

    async def async_step_user(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Ask for the name, the entity and the style."""
        # A config entry that has been disabled since Home Assistant started has no
        # `Reconciler` yet. It needs one to save the registry ID of the entity that the
        # alert watches, so that the alert survives a rename of that entity.
        await async_load_store(self.hass)
        await async_load_texts(self.hass)
        async_get_reconciler(self.hass, self._entry)
        if self.cur_step is None:
            self._data = dict(self._own.data if self._own else {})
            self._opened_with = self._fitted_to = self._data.get(CONF_ENTITY_ID)
            self._shown_name = self._data.get(CONF_NAME)
        if user_input is None:
            return self._show_first_form()
        self._style = user_input.pop(_STYLE, None)
        if self._style is None:
            return await self._async_save_at_once(user_input)
        self._take(_BASICS, user_input)
        try:
            self._check_name()
        except RefusedError as refusal:
            return self._show_first_form(refusal)
        if self._style not in (_UNCHANGED, self._applied_style):
            self._data |= fields.styled(self._style, self._lights[0])
            self._applied_style = self._style
        state = await self._async_state()
        self._show_in_unit_of(state)
        if state is None:
            self._take(_WHEN, {CONF_STATES: [STATE_ON]})
            return await self.async_step_look()
        names, unit = StateNames(self.hass, state), self._with_unit().get(CONF_UNIT)
        self._when = WhenStep(names, self._data, self._fitted_to, unit)
        self._data[CONF_STATES] = self._when.preset
        self._fitted_to = self._data[CONF_ENTITY_ID]
        return await self.async_step_states()

    async def async_step_reconfigure(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Start editing an alert, with the same steps as for adding one."""
        return await self.async_step_user(user_input)

    async def async_step_states(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Ask when the alert opens: by states, limits or event types."""
        when, refusal = self._when, None
        usual, rare = when.usual_and_rare
        if user_input is not None or not usual:
            # An API client may leave the collapsed section out. Its fields then keep
            # their earlier values.
            earlier = {_MORE: accepted_by(vol.Schema(rare), self._data)}
            answers = user_input if usual else {CONF_STATES: when.preset}
            self._take(_WHEN, flattened(earlier | (answers or {}), _MORE))
            try:
                async_check_ranges(self.hass, usual | rare, self._data)
                data = self._data | {CONF_STATES: when.states_in(self._data)}
                state = self.hass.states.get(when.entity_id)
                self._data[CONF_STATES] = checked_states(
                    self.hass, self._own, data, state
                )
            except RefusedError as error:
                refusal = error
            else:
                return await self.async_step_look()
        return self._show(when.step_id, usual, rare, refusal)

    async_step_limits = async_step_events = async_step_states

    async def async_step_look(
        self, user_input: _Answers | None = None
    ) -> SubentryFlowResult:
        """Ask how the alert looks, and save it."""
        usual, rare = fields.look(self._lights[0])
        if user_input is None:
            return self._show("look", usual, rare)
        folded = vol.Schema(rare)
        answers = {_MORE: folded(accepted_by(folded, self._data))} | user_input
        kept = accepted_by(_WHEN.extend(_BASICS.schema), self._data)
        self._data = kept | flattened(answers, _MORE)
        try:
            check_numbers(self._data)
            async_check_ranges(self.hass, usual | rare, self._data)
        except RefusedError as refusal:
            return self._show("look", usual, rare, refusal)
        return self._save()

    async def _async_save_at_once(self, answers: _Answers) -> SubentryFlowResult:
        """Save an alert from an API client that gives all answers in the first step."""
        lights = self._lights
        usual, rare = fields.look(lights[0])
        conditions = vol.Schema({**fields.limits(), **fields.TIMING})
        form = {**fields.basics(len(lights)), **fields.states(), **usual, **rare}
        state = self.hass.states.get(str(answers.get(CONF_ENTITY_ID)))
        shown = as_shown(self._own.data if self._own else {}, state)
        earlier = {_CONDITIONS: accepted_by(conditions, shown)}
        answers = validated(
            vol.Schema({**form, _CONDITIONS: conditions}), earlier | answers
        )
        self._data, self._asked_about = flattened(answers, _CONDITIONS), state
        try:
            async_check_ranges(self.hass, form | fields.TIMING, self._data)
            self._follow_rename()
            entry = self._entry
            self._data = await async_checked(self.hass, entry, self._own, self._data)
        except RefusedError as refusal:
            # An API client gets the error under the same key as in release 1.2.
            place = _CONDITIONS if refusal.key in ABOUT_THE_CONDITIONS else "base"
            step = self._show_first_form(refusal)
            step["errors"] = {place: refusal.key}
            return step
        return self._save()

    def _show_in_unit_of(self, state: State | None) -> None:
        """Convert the thresholds entered so far to the unit of the entity's `state`."""
        if self._asked_about:
            self._data = self._with_unit()
        self._data, self._asked_about = as_shown(self._data, state), state

    def _with_unit(self) -> _Answers:
        """Return the answers so far, with the unit that their thresholds are in."""
        earlier = self._own.data if self._own else {}
        return as_stored(self._data, earlier, self._asked_about)

    def _take(self, form: vol.Schema, answers: _Answers) -> None:
        """Replace the fields of `form` in `_data`, and drop any that has no answer."""
        kept = {key: self._data[key] for key in self._data if key not in form.schema}
        self._data = kept | {key: answers[key] for key in answers if key in form.schema}

    async def _async_state(self) -> State | None:
        """Return the picked entity's state, as "unknown" if it has none just now."""
        if (picked := self._data.get(CONF_ENTITY_ID)) is None:
            return None
        known = er.async_get(self.hass).async_get(picked)
        if not valid_entity_id(entity_id := known.entity_id if known else picked):
            return None
        await async_load_names(self.hass, [entity_id])
        return self.hass.states.get(entity_id) or State(entity_id, STATE_UNKNOWN)

    def _follow_rename(self) -> None:
        """Take over a rename from another page, if the name is still as shown."""
        if self._own and self._data[CONF_NAME].strip() == self._shown_name:
            self._data[CONF_NAME] = self._shown_name = self._own.data[CONF_NAME]

    def _check_name(self) -> None:
        self._follow_rename()
        entry = self._entry
        self._data[CONF_NAME] = checked_name(self.hass, entry, self._own, self._data)

    def _show_first_form(
        self, refusal: RefusedError | None = None
    ) -> SubentryFlowResult:
        """Show the first step, with the error of any refusal."""
        step_id, styles, preset = "user", [*fields.STYLES], "warning"
        if self._own:
            step_id, styles, preset = "reconfigure", [_UNCHANGED, *styles], _UNCHANGED
        # The frontend submits the style field's suggested value, and an API client does
        # not. That tells a person, who gets three steps, from an API client, which
        # gives all answers at once.
        suggestion = {"suggested_value": self._style or preset}
        field = vol.Optional(_STYLE, description=suggestion)
        lights = self._lights
        labels = _STYLE if lights[0].in_colour else "style_one_colour"
        usual = fields.basics(len(lights)) | {field: radio_buttons(labels, styles)}
        return self._show(step_id, usual, {}, refusal)

    def _show(
        self,
        step_id: str,
        usual: VolDictType,
        rare: VolDictType,
        refusal: RefusedError | None = None,
    ) -> SubentryFlowResult:
        """Show a step, with its `rare` fields in a section that is usually folded."""
        if step_id == "look":
            # On a light with one colour a style sets the speed, which has to be in view
            # in case the user picks another pattern.
            has_speed = ATTR_PERIOD in self._data and not self._lights[0].in_colour
            unfold = has_speed or (refusal is not None and field_of(refusal) in rare)
        else:
            unfold = any(self._data.get(str(field)) not in (None, []) for field in rare)
        unfolded = [_MORE] if unfold else []
        form = with_sections(self, usual, {_MORE: rare}, self._data, unfolded)
        if _STYLE in usual:
            form = form.extend({}, extra=vol.ALLOW_EXTRA)
        return self.async_show_form(
            step_id=step_id,
            data_schema=form,
            errors=errors_in(form, refusal),
            description_placeholders=refusal.placeholders if refusal else None,
            last_step=step_id == "look",
        )

    def _save(self) -> SubentryFlowResult:
        try:
            # Another dialog may have taken the name meanwhile.
            self._check_name()
        except RefusedError as refusal:
            return self._show_first_form(refusal)
        own, opened_with = self._own, self._opened_with
        if own and opened_with and self._data.get(CONF_ENTITY_ID) == opened_with:
            # The entity may have been renamed while the dialog was open.
            self._data[CONF_ENTITY_ID] = own.data.get(CONF_ENTITY_ID, opened_with)
        data = self._with_unit()
        if own is None:
            return self.async_create_entry(title=data[CONF_NAME], data=data)
        title = own.title if data[CONF_NAME] == own.data[CONF_NAME] else data[CONF_NAME]
        return self.async_update_and_abort(self._entry, own, title=title, data=data)
