"""The config flow's steps for the guided check.

The chips cannot be read. So the flow lights the LED, and asks what the user sees.
"""

from abc import abstractmethod
from typing import Any, override

import voluptuous as vol

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.core import callback

from ..errors import RefusedError
from ..wiring import wiring_of
from ..wiring.base import NOTHING
from ..wiring.selectors import radio_buttons
from ..wiring.settings import Options, Settings
from .forms import Answers, Form
from .guided_light import GuidedLight
from .wiring_test import WiringTest, async_take

_CONF_SEEN = "seen"


class GuidedFlow(WiringTest[ConfigFlowResult], ConfigFlow):
    """The config flow's last steps: light the LED, ask what the user sees, and save."""

    # The options that the first form has asked for, when a chip is being added.
    _first_options: Options
    # The user's answers so far.
    _seen: list[str]
    _showing: GuidedLight[Any] | None = None
    # Whether the user has asked for the guided check.
    _guided = False
    # Whether the user has closed the dialog.
    _closed = False

    @property
    @override
    def _own_entry(self) -> ConfigEntry | None:
        """The entry that is being reconfigured, or None when a chip is being added."""
        if self.source != SOURCE_RECONFIGURE:
            return None
        return self._guard.require(self.hass, self.context["entry_id"])

    @property
    def _options(self) -> Options:
        """The options that the entry will have with the wiring."""
        if entry := self._own_entry:
            return self._wiring.options_after(wiring_of(entry.data), entry.options)
        return self._first_options

    @abstractmethod
    def _save(self) -> ConfigFlowResult:
        """Save the wiring."""

    async def async_step_check_flash(
        self, user_input: Answers | None = None
    ) -> ConfigFlowResult:
        """Handle the answer to any question of the guided check, and go on."""
        showing = self._showing
        if showing is None or showing.over:
            return await self._async_refused(RefusedError("check_timed_out"))
        if user_input is None:
            return self._show_question(showing)
        if _CONF_SEEN not in user_input:
            return self._show_question(showing, RefusedError("answer_missing"))
        try:
            self._take(user_input[_CONF_SEEN])
        except RefusedError as refusal:
            await showing.async_end()
            return await self._async_refused(refusal)
        await showing.async_end(keep_lines=True)
        return await self._async_ask()

    async_step_check_first_colour = async_step_check_flash
    async_step_check_second_colour = async_step_check_flash

    @callback
    @override
    def async_remove(self) -> None:
        """Put the light out when the dialog is closed."""
        self._closed = True
        if self._showing:
            self._showing.async_end()

    @override
    async def _async_passed(self) -> ConfigFlowResult:
        """Ask the first question about what the LED shows, or save if there is none."""
        if self._wiring.host.simulated:
            return self._save()
        self._seen = []
        return await self._async_ask()

    def _take(self, seen: str) -> None:
        """Note what the user saw the LED do, and correct the wiring to match.

        Raise RefusedError if the answer shows a fault that software cannot correct.
        """
        if seen == NOTHING:
            raise RefusedError(f"saw_nothing_{self._wiring.main_device}")
        self._seen.append(seen)
        self._wiring = self._wiring.corrected(self._seen)

    async def _async_ask(self) -> ConfigFlowResult:
        """Light the LED and show the next question, or save if none is left."""
        hass, wiring = self.hass, self._wiring
        try:
            # Another flow may have taken the same chip since the last question, so this
            # is checked before each one.
            await async_take(hass, wiring, self._own_entry)
        except RefusedError as refusal:
            return await self._async_refused(refusal)
        if self._closed:
            return self.async_abort(reason="closed")
        settings = Settings.read(self._options)
        question = wiring.question(self._seen, settings) if self._guided else None
        if question is None:
            return self._save()
        self._showing = GuidedLight(hass, wiring, question)
        try:
            await self._showing.async_start()
        except RefusedError as refusal:
            return await self._async_refused(refusal)
        return self._show_question(self._showing)

    def _show_question(
        self, showing: GuidedLight[Any], refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        answers = radio_buttons(_CONF_SEEN, showing.question.answers)
        # The frontend preselects the first option of a required field. The field is
        # optional, so that the user has to choose.
        form = Form(showing.question.step_id, {vol.Optional(_CONF_SEEN): answers}, {})
        return form.show(self, refusal)
