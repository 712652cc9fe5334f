"""The selectors that the integration's forms use for their fields."""

from collections.abc import Iterable
from typing import Any, Literal, override

import voluptuous as vol

from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)

from ..const import PRIORITY_RANGE, SIMULATED
from ..driver.host.survey import Survey
from ..driver.phrase import joined

SIMULATED_OPTION = SelectOptionDict(
    value=SIMULATED, label="Simulated chip (no hardware)"
)


def choice(field: str, values: Iterable[str]) -> SelectSelector:
    """Return a dropdown of fixed values, translated under the field's name."""
    return dropdown([str(value) for value in values], translation_key=field)


def radio_buttons(field: str, values: Iterable[str]) -> SelectSelector:
    """Return radio buttons for fixed values, translated under the field's name."""
    mode = SelectSelectorMode.LIST
    return SelectSelector(
        {"options": [*map(str, values)], "mode": mode, "translation_key": field}
    )


class NumberBox(NumberSelector):
    """A number selector that shows its range, but does not enforce it.

    Home Assistant's own range check gives a schema error in English. So our forms check
    the range themselves, with a message that is translated.
    """

    def __init__(
        self,
        low: float,
        high: float,
        unit: str | None = None,
        step: float | Literal["any"] = "any",
        mode: NumberSelectorMode = NumberSelectorMode.BOX,
    ) -> None:
        """Set the range, which includes both ends."""
        config = NumberSelectorConfig(min=low, max=high, step=step, mode=mode)
        if unit:
            config["unit_of_measurement"] = unit
        super().__init__(config)

    @override
    def __call__(self, data: Any) -> float:
        """Convert the input to a float, even if it is out of range."""
        return float(vol.Coerce(float)(data))


def any_number(unit: str | None = None) -> NumberSelector:
    """Return a number box with no range."""
    config = NumberSelectorConfig(step="any", mode=NumberSelectorMode.BOX)
    if unit:
        config["unit_of_measurement"] = unit
    return NumberSelector(config)


# A slider offers only whole numbers. A program may still send a fraction.
PRIORITY = NumberBox(*PRIORITY_RANGE, step=1, mode=NumberSelectorMode.SLIDER)


def host_picker(
    survey: Survey, *others: SelectOptionDict, with_default: bool = False
) -> SelectSelector:
    """Return a dropdown of the host devices in `survey`, followed by the `others`.

    `with_default` adds the survey's default device, even if that is only the made-up
    "not found" device of a host that has no usable one.
    """
    devices = survey.devices
    if with_default:
        devices = {**devices, survey.default.path: survey.default}
    options = []
    for device in devices.values():
        label = [device.path]
        if purpose := survey.facts(device.path).label:
            label += [": ", purpose]
        if device.name:
            label += [" (", device.numbered_name or device.name, ")"]
        options.append(SelectOptionDict(value=device.path, label=joined("", label)))
    return dropdown([*options, *others], translation_key="device")


def dropdown(
    options: list[str] | list[SelectOptionDict], translation_key: str | None = None
) -> SelectSelector:
    """Return a dropdown selector for the options."""
    config = SelectSelectorConfig(options=options, mode=SelectSelectorMode.DROPDOWN)
    if translation_key:
        config["translation_key"] = translation_key
    return SelectSelector(config)
