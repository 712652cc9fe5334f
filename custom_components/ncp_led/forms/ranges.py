"""Refuse a number that is out of range with a sentence that names its field."""

from collections.abc import Mapping
import math
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.selector import NumberSelector

from ..errors import RefusedError
from ..texts import async_texts

# The sections of the translation file that hold the labels of fields.
_FLOWS = ("config", "config_subentries", "options")


@callback
def async_check_ranges(
    hass: HomeAssistant, fields: Mapping[Any, Any], answers: Mapping[str, Any]
) -> None:
    """Raise RefusedError for the first answer that is outside its field's range."""
    for field, selector in fields.items():
        value = answers.get(str(field))
        if value is None or not isinstance(selector, NumberSelector):
            continue
        low = selector.config.get("min", -math.inf)
        high = selector.config.get("max", math.inf)
        if value < low or value > high:
            unit = selector.config.get("unit_of_measurement", "")
            raise RefusedError(
                "out_of_range",
                field=_label_of(hass, str(field)),
                # The error message does not use `field_name`. A flow reads it to expand
                # the form's section that has the refused field.
                field_name=str(field),
                low=f"{low:.10g}",
                high=f"{high:.10g} {unit}".rstrip(),
            )


def _label_of(hass: HomeAssistant, field: str) -> str:
    """Return a field's translated label, or the field's name if it has no label."""
    labels = (
        text
        for flow in _FLOWS
        for key, text in async_texts(hass, flow).items()
        if key.endswith(f".data.{field}")
    )
    return next(labels, field)
