"""What all dialogs share: a form with its answers, and the entry that it is about."""

from collections.abc import Mapping
from contextlib import suppress
import math
from typing import Any

import voluptuous as vol

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow, FlowHandler, FlowResult, section
from homeassistant.helpers.selector import NumberSelector, SelectSelector
from homeassistant.helpers.typing import VolDictType

from ..errors import RefusedError
from ..migration import async_migrate
from ..texts import async_translate, async_translate_all
from ..wiring import AnyWiring, wiring_of

type Answers = dict[str, Any]

# The abort reason of a saved edit. Unless a flow passes it, Home Assistant shows a text
# of its own in place of ours.
SAVED = "reconfigure_successful"
# How many fields always fit on a phone together with an error.
_FIELDS_IN_VIEW = 2


class EntryGuard:
    """Ends a dialog whose chip has been deleted or rewired since it was opened."""

    _opened_with: AnyWiring | None = None

    def require(self, hass: HomeAssistant, entry_id: str) -> ConfigEntry:
        """Return the dialog's config entry, or end the dialog with the reason."""
        if (entry := hass.config_entries.async_get_entry(entry_id)) is None:
            raise AbortFlow("entry_removed")
        # A disabled entry's dialog can be opened while the integration is not set up.
        async_migrate(hass, entry)
        wiring = wiring_of(entry.data)
        self._opened_with = self._opened_with or wiring
        if wiring != self._opened_with:
            raise AbortFlow("entry_rewired")
        return entry


class Form:
    """The fields of one step of a dialog, and the answers that they hold.

    The frontend does not scroll to an error, so on a phone a long form would hide it.
    After a refusal a form therefore asks only for the refused fields, and keeps the
    other answers. A program may still send any field, inside its section or not.

    A field that can be emptied must be optional, with a default if it needs a value.
    The frontend would refuse a required one by itself, at the top and out of view.
    """

    def __init__(
        self,
        step_id: str,
        fields: VolDictType,
        earlier: Mapping[str, Any],
        sections: Mapping[str, VolDictType] | None = None,
        *,
        unfolded: bool = False,
    ) -> None:
        """Fill the fields in with those of the `earlier` answers that fit them.

        `sections` follow the `fields`, and are collapsed unless `unfolded`.
        """
        self.step_id = step_id
        self._fields = fields
        self._sections = sections or {}
        self._unfolded = unfolded
        self._all_fields = dict(fields)
        for section_fields in self._sections.values():
            self._all_fields |= section_fields
        self.names = {*map(str, self._all_fields)}
        self.answers = accepted_by(self._all_fields, earlier)
        # The names of the fields that the user was last asked for.
        self._asked = self.names

    def take(self, given: Answers, left_out: Mapping[str, Any] | None = None) -> None:
        """Replace the answers with those `given`, and raise RefusedError for a bad one.

        A field that was asked for and is not given takes its value from `left_out`.
        Failing that it is emptied, unless its whole section is missing.
        """
        flat, unsent = dict(given), set[str]()
        for name, section_fields in self._sections.items():
            if isinstance(given.get(name), Mapping):
                flat |= flat.pop(name)
            else:
                unsent.update(map(str, section_fields))
        # An answer to a field that was not asked for shows that all were sent again.
        replaced = self._asked if flat.keys() <= self._asked else self.names
        emptied = replaced - unsent
        kept = {name: self.answers[name] for name in self.answers.keys() - emptied}
        filled = {name: left_out[name] for name in replaced} if left_out else {}
        try:
            self.answers = vol.Schema(self._all_fields)(kept | filled | flat)
        except vol.Invalid as error:
            raise RefusedError("not_accepted", reason=str(error)) from error
        check_numbers(self._all_fields, self.answers)

    def show[ResultT: FlowResult[Any, Any]](
        self,
        flow: FlowHandler[Any, ResultT, Any],
        refusal: RefusedError | None = None,
        *,
        last_step: bool | None = None,
        **texts: str,
    ) -> ResultT:
        """Show the form, or ask again after a `refusal`. `texts` are placeholders."""
        refused = self.names.intersection(refusal.fields if refusal else ())
        is_long = len(self.names) > _FIELDS_IN_VIEW
        self._asked = refused if refused and is_long else self.names

        def filled_in(fields: VolDictType) -> vol.Schema:
            asked = {
                field: _translated(flow.hass, selector)
                for field, selector in fields.items()
                if field in self._asked
            }
            return flow.add_suggested_values_to_schema(vol.Schema(asked), self.answers)

        parts = dict(filled_in(self._fields).schema)
        for name, section_fields in self._sections.items():
            if (inner := filled_in(section_fields)).schema:
                at_fault = any(field in self.answers for field in inner.schema)
                unfolded = self._unfolded or (at_fault and bool(refused))
                parts[vol.Optional(name)] = section(inner, {"collapsed": not unfolded})
        placeholders = texts | (refusal.placeholders if refusal else {})
        return flow.async_show_form(
            step_id=self.step_id,
            # `take` validates the keys that the form does not show.
            data_schema=vol.Schema(parts, extra=vol.ALLOW_EXTRA),
            errors={self._place_of(refusal): refusal.key} if refusal else None,
            description_placeholders=async_translate_all(flow.hass, placeholders),
            last_step=last_step,
        )

    def _place_of(self, refusal: RefusedError) -> str:
        """Return where to show an error: at its field if it has just one, or on top."""
        if len(refusal.fields) != 1 or (field := refusal.fields[0]) not in self.names:
            return "base"
        # The frontend shows no error inside a section, so it goes above the section.
        holders = (name for name, fields in self._sections.items() if field in fields)
        return next(holders, str(field))


def accepted_by(fields: VolDictType, earlier: Mapping[str, Any]) -> Answers:
    """Return the `earlier` answers that are valid for some fields."""
    accepted = {}
    for field, selector in fields.items():
        with suppress(KeyError, vol.Invalid):
            accepted[str(field)] = selector(earlier[str(field)])
    return accepted


def check_numbers(
    fields: Mapping[Any, Any], answers: Mapping[str, Any], *causes: str
) -> None:
    """Raise RefusedError for the first number that is not finite, or out of range.

    `causes` are the fields that set the range, which are then asked for again too.
    """
    for field, selector in fields.items():
        value = answers.get(name := str(field))
        if value is None or not isinstance(selector, NumberSelector):
            continue
        if not math.isfinite(value):
            raise RefusedError("not_a_number", name)
        low = selector.config.get("min", -math.inf)
        high = selector.config.get("max", math.inf)
        if not low <= value <= high:
            unit = selector.config.get("unit_of_measurement", "")
            most = f"{high:.10g} {unit}".rstrip()
            key = "rating_out_of_range" if causes else "out_of_range"
            raise RefusedError(key, name, *causes, low=f"{low:.10g}", high=most)


def _translated(hass: HomeAssistant, selector: Any) -> Any:
    """Return a selector whose list, if it has one, is in Home Assistant's language."""
    if type(selector) is not SelectSelector:
        return selector
    options: list[Any] = [
        option | {"label": async_translate(hass, option["label"])}
        if isinstance(option, dict)
        else option
        for option in selector.config["options"]
    ]
    return SelectSelector({**selector.config, "options": options})
