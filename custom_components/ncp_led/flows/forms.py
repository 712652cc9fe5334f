"""Build the forms that ask how a chip is wired, and helpers for the other forms.

Read this file first. `pins` then labels GPIO lines and warns of those that the board
needs, `ranges` refuses a number that is out of range, and `refusals` places an error.
"""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from typing import Any

import voluptuous as vol

from homeassistant.core import HomeAssistant, callback
from homeassistant.data_entry_flow import FlowHandler, InvalidData, section
from homeassistant.helpers.selector import SelectOptionDict, SelectSelector
from homeassistant.helpers.typing import VolDictType

from ..const import Wiring
from ..driver.host.gpio_info import LineInfo
from ..driver.host.pinouts import RASPBERRY_PI, Pinout
from ..driver.host.survey import Survey
from ..driver.phrase import Phrase, joined
from ..runtime.pins import notes_on
from ..texts import async_translate
from ..wiring import WIRINGS
from ..wiring.selectors import SIMULATED_OPTION, dropdown, host_picker


def wiring_form(wiring: Wiring) -> vol.Schema:
    """Return the form for a kind of chip and its host device. This blocks."""
    survey = Survey(WIRINGS[wiring].main_device)
    # If the host has no usable device, the default is a made-up one called "not found".
    # It is listed all the same: submitting it gives an error that says how to get a
    # device.
    device = vol.Required(survey.kind.value, default=survey.default.path)
    picker = host_picker(survey, SIMULATED_OPTION, with_default=True)
    return vol.Schema({device: picker, **WIRINGS[wiring].fields()})


def lines_form(
    fields: Iterable[str],
    lines: Iterable[LineInfo],
    *,
    pinout: Pinout | None = None,
    header: bool = False,
) -> vol.Schema:
    """Return a form with a dropdown of GPIO lines for each of the `fields`.

    Kept for compatibility: `header`, which stands for a Raspberry Pi's `pinout`.
    """
    pinout = RASPBERRY_PI if header else pinout
    picker = dropdown(
        [
            SelectOptionDict(value=str(line.offset), label=_label(line, pinout))
            for line in lines
        ]
    )
    # The frontend preselects line 0 in a required dropdown, and that line may drive
    # anything. The fields are optional, so that the user has to choose.
    return vol.Schema({vol.Optional(field): picker for field in fields})


@callback
def async_translate_labels(hass: HomeAssistant, form: vol.Schema) -> vol.Schema:
    """Return a form whose lists are labelled in Home Assistant's language."""

    def translated(option: SelectOptionDict | str) -> SelectOptionDict | str:
        if isinstance(option, dict):
            return {**option, "label": async_translate(hass, option["label"])}
        return option

    fields = dict(form.schema)
    for field, selector in form.schema.items():
        if type(selector) is SelectSelector:
            options = [translated(option) for option in selector.config["options"]]
            fields[field] = SelectSelector({**selector.config, "options": options})  # type: ignore[typeddict-item]
    return vol.Schema(fields)


def accepted_by(form: vol.Schema, earlier: Mapping[str, Any]) -> dict[str, Any]:
    """Return the `earlier` answers that are valid for a form's fields."""
    accepted = {}
    for field, selector in form.schema.items():
        with suppress(KeyError, vol.Invalid):
            accepted[str(field)] = selector(earlier[str(field)])
    return accepted


def with_sections(
    flow: FlowHandler[Any, Any, Any],
    fields: VolDictType,
    sections: Mapping[str, VolDictType],
    earlier: Mapping[str, Any],
    unfolded: Collection[str] = (),
) -> vol.Schema:
    """Return a form of `fields` and `sections`, filled in with `earlier` answers.

    A section with no fields is left out. Sections are collapsed unless `unfolded`.
    """

    def filled(fields: VolDictType) -> vol.Schema:
        form = vol.Schema(fields)
        return flow.add_suggested_values_to_schema(form, accepted_by(form, earlier))

    return filled(fields).extend(
        {
            vol.Optional(name): section(
                filled(section_fields), {"collapsed": name not in unfolded}
            )
            for name, section_fields in sections.items()
            if section_fields
        }
    )


def validated(form: vol.Schema, answers: Mapping[str, Any]) -> dict[str, Any]:
    """Validate answers against a schema, and raise InvalidData as a flow would.

    API clients may still answer in the shape of an earlier release's form. Home
    Assistant does not validate those answers, since that form is not the one shown.
    """
    try:
        return dict(form(dict(answers)))
    except vol.Invalid as error:
        raise InvalidData(
            "Schema validation failed",
            path=error.path,
            error_message=error.error_message,
            schema_errors={str(next(iter(error.path), "base")): error.error_message},
        ) from error


def flattened(answers: Mapping[str, Any], *sections: str) -> dict[str, Any]:
    """Return a form's answers with those inside `sections` moved to the top level."""
    given = [name for name in sections if isinstance(answers.get(name), Mapping)]
    inner = {key: value for name in given for key, value in answers[name].items()}
    return inner | {key: value for key, value in answers.items() if key not in given}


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
