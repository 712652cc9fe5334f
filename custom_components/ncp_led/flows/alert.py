"""The form of a named alert: its name and entity, when it opens, and how it looks."""

from collections.abc import Sequence

import voluptuous as vol

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigSubentry,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    CONF_ENTITY_ID,
    CONF_NAME,
    STATE_ON,
    STATE_UNKNOWN,
)
from homeassistant.core import State, valid_entity_id
from homeassistant.data_entry_flow import AbortFlow
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.typing import VolDictType

from ..alerts.fields import ATTR_PERIOD
from ..alerts.manager import async_get_alerts
from ..alerts.names import names_after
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
from .alert_checks import check_look, checked_name, checked_states
from .alert_fields import WhenStep
from .forms import SAVED, Answers, EntryGuard, Form, accepted_by

_STYLE, _UNCHANGED, _MORE = "style", "unchanged", "more"
# Every field that the first step (name, entity and light) can have, and every field
# that the second step (when the alert opens) can have.
_BASICS = fields.basics(3)
_WHEN = fields.states() | fields.limits() | fields.TIMING


class AlertFlow(ConfigSubentryFlow):
    """Adds or edits a named alert, in three steps for a person or one for a program.

    Each step replaces all of its possible fields in the alert's data, so a field that
    the step did not show is dropped. That is how an alert loses its numeric thresholds
    when the user picks an entity that is not numeric.
    """

    _data: Answers
    # The entity for which the states in `_data` were chosen.
    _fitted_to: str | None
    # The entity that the alert had when the dialog was opened.
    _opened_with: str | None
    # The saved name that the form shows, or None for a new alert.
    _shown_name: str | None
    _when: WhenStep
    # The step that was shown last, and a program's one step.
    _form: Form
    _one_step: Form | None = None
    # The style that the user has picked. None for a program, which gives none.
    _style: str | None = None
    # The style and the entity whose presets are in `_data`.
    _preset_for: tuple[str, str | None] | None = None
    # The entity's state as the form showed it, whose unit the answers are in.
    _asked_about: State | None = None

    def __init__(self) -> None:
        """Start with no form shown."""
        self._guard = EntryGuard()
        self._is_open = False

    @property
    def _entry(self) -> ConfigEntry:
        return self._guard.require(self.hass, self.handler[0])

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
        entry = self._entry
        return wiring_of(entry.data).lights(Settings.read(entry.options)).players

    async def async_step_user(
        self, user_input: Answers | None = None
    ) -> SubentryFlowResult:
        """Ask for the name, the entity and the style."""
        if not self._is_open:
            await self._async_open()
        if user_input is None:
            return self._show(self._form)
        # The frontend submits the style's suggested value, and a program does not.
        if _STYLE not in user_input and self._style is None:
            return await self._async_save_at_once(user_input)
        form = self._form
        try:
            form.take(user_input)
            self._style = form.answers.get(_STYLE, self._style)
            self._take(_BASICS, form.answers)
            self._check_name()
        except RefusedError as refusal:
            return self._show(form, refusal)
        return await self._async_ask_when()

    async_step_reconfigure = async_step_user

    async def _async_ask_when(self) -> SubentryFlowResult:
        """Show the second step that suits the entity, or skip it if there is none."""
        state = await self._async_state(self._data.get(CONF_ENTITY_ID))
        self._show_in_unit_of(state)
        if state is None:
            self._take(_WHEN, {CONF_STATES: [STATE_ON]})
            self._preset(None, for_events=False)
            return self._show_look()
        names, unit = StateNames(self.hass, state), self._with_unit().get(CONF_UNIT)
        self._when = when = WhenStep(names, self._data, self._fitted_to, unit)
        self._data[CONF_STATES] = when.preset
        self._fitted_to = self._data[CONF_ENTITY_ID]
        self._preset(state, for_events=when.step_id == "events")
        usual, rare = when.usual_and_rare
        if not usual:
            return self._go_on_from({CONF_STATES: when.preset})
        unfold = any(self._data.get(str(field)) not in (None, []) for field in rare)
        self._form = Form(
            when.step_id, usual, self._data, {_MORE: rare}, unfolded=unfold
        )
        return self._show(self._form)

    async def async_step_states(
        self, user_input: Answers | None = None
    ) -> SubentryFlowResult:
        """Ask when the alert opens: by states, limits or event types."""
        if user_input is None:
            return self._show(self._form)
        try:
            self._form.take(user_input)
            return self._go_on_from(self._form.answers)
        except RefusedError as refusal:
            return self._show(self._form, refusal)

    async_step_limits = async_step_events = async_step_states

    async def async_step_look(
        self, user_input: Answers | None = None
    ) -> SubentryFlowResult:
        """Ask how the alert looks, and save it."""
        if user_input is None:
            return self._show(self._form)
        try:
            self._form.take(user_input)
            check_look(self._form.answers)
        except RefusedError as refusal:
            return self._show(self._form, refusal)
        self._data = accepted_by(_BASICS | _WHEN, self._data) | self._form.answers
        try:
            # Another dialog may have taken the name meanwhile.
            self._check_name()
        except RefusedError as refusal:
            self._form = self._first_form()
            return self._show(self._form, refusal)
        return self._save()

    async def _async_open(self) -> None:
        """Prepare the first step, from the saved alert if one is being edited."""
        # An entry that has been disabled since Home Assistant started has nothing that
        # manages its alerts. A new alert needs that to follow a rename of its entity.
        await async_get_alerts(self.hass, self._entry)
        await async_load_texts(self.hass)
        self._data = dict(self._own.data if self._own else {})
        self._opened_with = self._fitted_to = self._data.get(CONF_ENTITY_ID)
        self._shown_name = self._data.get(CONF_NAME)
        self._form, self._is_open = self._first_form(), True

    def _first_form(self) -> Form:
        step_id, styles = "user", [fields.AUTO, *fields.STYLES]
        if self._own:
            step_id, styles = "reconfigure", [_UNCHANGED, *styles]
        lights = self._lights
        labels = _STYLE if lights[0].in_colour else "style_one_colour"
        style: VolDictType = {vol.Optional(_STYLE): radio_buttons(labels, styles)}
        earlier = self._data | {_STYLE: self._style or styles[0]}
        return Form(step_id, fields.basics(len(lights)) | style, earlier)

    def _preset(self, state: State | None, *, for_events: bool) -> None:
        """Fill the later steps in, unless that is done for this style and entity."""
        style, entity_id = self._style or _UNCHANGED, self._data.get(CONF_ENTITY_ID)
        if style != _UNCHANGED and self._preset_for != (style, entity_id):
            self._data = fields.with_style(
                self._data, style, self._lights[0], state, for_events=for_events
            )
            self._preset_for = style, entity_id

    def _go_on_from(self, answers: Answers) -> SubentryFlowResult:
        """Take the second step's answers and show the third, or raise RefusedError."""
        self._take(_WHEN, answers)
        data = self._data | {CONF_STATES: self._when.states_in(self._data)}
        state = self.hass.states.get(self._when.entity_id)
        self._data[CONF_STATES] = checked_states(self.hass, self._own, data, state)
        return self._show_look()

    def _show_look(self) -> SubentryFlowResult:
        light = self._lights[0]
        usual, rare = fields.look(light)
        # On a light with one colour a style sets the speed, which has to be in view in
        # case the user picks another pattern.
        unfold = ATTR_PERIOD in self._data and not light.in_colour
        self._form = Form("look", usual, self._data, {_MORE: rare}, unfolded=unfold)
        return self._show(self._form)

    async def _async_save_at_once(self, given: Answers) -> SubentryFlowResult:
        """Save an alert from a program, which gives all answers in the first step."""
        hass, own, lights = self.hass, self._own, self._lights
        if self._one_step is None:
            usual, rare = fields.look(lights[0])
            flat = fields.basics(len(lights)) | fields.states() | usual | rare
            state = hass.states.get(str(given.get(CONF_ENTITY_ID)))
            saved = as_shown(own.data if own else {}, state)
            conditions = {"conditions": fields.limits() | fields.TIMING}
            self._one_step = Form(self._form.step_id, flat, saved, conditions)
        form = self._one_step
        try:
            form.take(given)
            self._data = dict(form.answers)
            entity_id = self._data.get(CONF_ENTITY_ID, "")
            await async_load_names(hass, [entity_id])
            self._asked_about = state = hass.states.get(entity_id)
            self._check_name()
            self._data[CONF_STATES] = checked_states(hass, own, self._data, state)
            check_look(self._data)
        except RefusedError as refusal:
            return self._show(form, refusal)
        return self._save()

    def _show_in_unit_of(self, state: State | None) -> None:
        """Convert the thresholds entered so far to the unit of the entity's `state`."""
        if self._asked_about:
            self._data = self._with_unit()
        self._data, self._asked_about = as_shown(self._data, state), state

    def _with_unit(self) -> Answers:
        """Return the answers so far, with the unit that their thresholds are in."""
        earlier = self._own.data if self._own else {}
        return as_stored(self._data, earlier, self._asked_about)

    def _take(self, step: VolDictType, answers: Answers) -> None:
        """Replace a step's fields in `_data`, and drop any that has no answer."""
        kept = {key: self._data[key] for key in self._data if key not in step}
        self._data = kept | {key: answers[key] for key in answers if key in step}

    async def _async_state(self, picked: str | None) -> State | None:
        """Return the picked entity's state, as "unknown" if it has none just now."""
        known = er.async_get(self.hass).async_get(picked or "")
        if not valid_entity_id(entity_id := known.entity_id if known else picked or ""):
            return None
        await async_load_names(self.hass, [entity_id])
        kind = known and (known.device_class or known.original_device_class)
        absent = State(entity_id, STATE_UNKNOWN, {ATTR_DEVICE_CLASS: kind})
        return self.hass.states.get(entity_id) or absent

    def _check_name(self) -> None:
        """Judge the name. If it is still as shown, follow a rename on another page."""
        entry, own = self._entry, self._own
        if own and self._data[CONF_NAME].strip() == self._shown_name:
            self._data[CONF_NAME] = self._shown_name = own.data[CONF_NAME]
        self._data[CONF_NAME] = checked_name(self.hass, entry, own, self._data)

    def _show(
        self, form: Form, refusal: RefusedError | None = None
    ) -> SubentryFlowResult:
        return form.show(self, refusal, last_step=form.step_id == "look")

    def _save(self) -> SubentryFlowResult:
        own, opened_with = self._own, self._opened_with
        if own and opened_with and self._data.get(CONF_ENTITY_ID) == opened_with:
            # The entity may have been renamed while the dialog was open.
            self._data[CONF_ENTITY_ID] = own.data.get(CONF_ENTITY_ID, opened_with)
        data, name = self._with_unit(), self._data[CONF_NAME]
        if own is None:
            return self.async_create_entry(title=name, data=data)
        self.hass.config_entries.async_update_subentry(
            self._entry,
            own,
            title=own.title if name == own.data[CONF_NAME] else name,
            data=data | names_after(own.data, name),
        )
        return self.async_abort(reason=SAVED)
