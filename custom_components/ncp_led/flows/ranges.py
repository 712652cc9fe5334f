"""Refuse a number that is out of range with a sentence that gives the range."""

from collections.abc import Mapping
import math
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.selector import NumberSelector

from ..errors import RefusedError


@callback
def async_check_ranges(
    hass: HomeAssistant, fields: Mapping[Any, Any], answers: Mapping[str, Any]
) -> None:
    """Raise RefusedError for the first answer that is outside its field's range.

    Kept for compatibility: `hass`.
    """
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
                field_name=str(field),
                low=f"{low:.10g}",
                high=f"{high:.10g} {unit}".rstrip(),
            )
