"""The steps of the guided check, in which the user's eye stands in for a read."""

from abc import ABC, abstractmethod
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
from ..wiring import NOTHING, AnyWiring
from ..wiring.selectors import radio_buttons
from .claims import async_take
from .guided_light import GuidedLight

type Answers = dict[str, Any] | None

_CONF_SEEN = "seen"


class GuidedFlow(ConfigFlow, ABC):
    """Asks a wiring's questions, if wanted, each while its light shows. Then saves."""

    _wiring: AnyWiring
    _seen: list[str]
    _showing: GuidedLight[Any] | None = None
    _guided = False
    _closed = False

    @property
    def _own_entry(self) -> ConfigEntry | None:
        reconfiguring = self.source == SOURCE_RECONFIGURE
        return self._get_reconfigure_entry() if reconfiguring else None

    @abstractmethod
    def _save(self) -> ConfigFlowResult:
        """Save the wiring."""

    @abstractmethod
    async def _async_show_first_form(
        self, refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        """Go back to the start."""

    async def async_step_check_flash(
        self, user_input: Answers = None
    ) -> ConfigFlowResult:
        """Take what the user saw, and go on to the next question."""
        showing = self._showing
        if showing is None or showing.over:
            return await self._async_show_first_form(RefusedError("check_timed_out"))
        if not user_input:
            missing = None if user_input is None else RefusedError("answer_missing")
            return self._show_question(showing, missing)
        try:
            self._take(user_input[_CONF_SEEN])
        except RefusedError as refusal:
            await showing.async_end()
            return await self._async_show_first_form(refusal)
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

    async def _async_check_and_save(self) -> ConfigFlowResult:
        self._seen = []
        return await self._async_ask()

    def _take(self, seen: str) -> None:
        if seen == NOTHING:
            raise RefusedError(f"saw_nothing_{self._wiring.main_device}")
        self._seen.append(seen)
        self._wiring = self._wiring.corrected(self._seen)

    async def _async_ask(self) -> ConfigFlowResult:
        hass, wiring = self.hass, self._wiring
        try:
            # Each time, since another dialog may have come to the same chip.
            await async_take(hass, wiring, self._own_entry)
        except RefusedError as refusal:
            return await self._async_show_first_form(refusal)
        if self._closed:
            return self.async_abort(reason="closed")
        question = wiring.question(self._seen) if self._guided else None
        if question is None:
            return self._save()
        self._showing = GuidedLight(hass, wiring, question)
        try:
            await self._showing.async_start()
        except RefusedError as refusal:
            return await self._async_show_first_form(refusal)
        return self._show_question(self._showing)

    def _show_question(
        self, showing: GuidedLight[Any], refusal: RefusedError | None = None
    ) -> ConfigFlowResult:
        answers = radio_buttons(_CONF_SEEN, showing.question.answers)
        # The frontend would answer a required list with its first option.
        return self.async_show_form(
            step_id=showing.question.step_id,
            data_schema=vol.Schema({vol.Optional(_CONF_SEEN): answers}),
            errors={"base": refusal.key} if refusal else None,
        )
