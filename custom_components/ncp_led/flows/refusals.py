"""Show why a form was refused, at the place where the user can correct it."""

import voluptuous as vol

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ADDRESS, CONF_ENTITY_ID, CONF_NAME
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import AbortFlow, section

from ..const import (
    CONF_BIAS_KOHM,
    CONF_CLOCK_LINE,
    CONF_GPIO_CHIP,
    CONF_LAYOUT,
    CONF_PWM_CHANNEL,
    CONF_PWM_FREQUENCY,
    CONF_STATES,
)
from ..errors import RefusedError
from ..migration import async_migrate

# The errors that are always about one field. Others name their field in the placeholder
# `field_name`, or are about no single field, as a loose wire is.
_ERRORS_AT = {
    CONF_ADDRESS: ("across_multiplexer", "address_owned"),
    CONF_BIAS_KOHM: ("max_led_ma_too_low", "max_total_ma_too_low"),
    CONF_CLOCK_LINE: ("line_twice",),
    CONF_ENTITY_ID: ("follows_itself",),
    CONF_GPIO_CHIP: ("half_simulated",),
    CONF_LAYOUT: ("saw_one_colour",),
    CONF_NAME: ("name_invalid", "name_taken"),
    CONF_PWM_CHANNEL: ("channel_not_whole", "no_pwm_channel", "pwm_held"),
    CONF_PWM_FREQUENCY: ("pwm_refused", "pwm_shared"),
    CONF_STATES: ("number_ambiguous", "state_impossible", "states_missing"),
}
_FIELD_OF = {key: field for field, keys in _ERRORS_AT.items() for key in keys}
# How many fields fit on a small screen, together with an error.
_FIELDS_IN_VIEW = 3


def require_entry(hass: HomeAssistant, entry_id: str) -> ConfigEntry:
    """Return a dialog's config entry, or end the dialog if that has been deleted."""
    if (entry := hass.config_entries.async_get_entry(entry_id)) is None:
        raise AbortFlow("entry_removed")
    # A dialog can be opened for a disabled entry while the integration is not set up.
    async_migrate(hass, entry)
    return entry


def field_of(refusal: RefusedError) -> str | None:
    """Return the name of the field that a refusal is about, if it is about one."""
    return refusal.placeholders.get("field_name", _FIELD_OF.get(refusal.key))


def errors_in(form: vol.Schema, refusal: RefusedError | None) -> dict[str, str] | None:
    """Return a form's `errors`, which show a refusal at its field, or else on top."""
    if refusal is None:
        return None
    field, key, place, unfolded = field_of(refusal), refusal.key, "base", 0
    for name, part in form.schema.items():
        if name == field:
            place = str(name)
        elif isinstance(part, section) and field in part.schema.schema:
            # The frontend shows no error at a field inside a section. So the error goes
            # above the section, in a text of its own that names the field.
            place, unfolded = str(name), len(part.schema.schema)
            key = f"{field}_{key}" if key == "out_of_range" else key
    # The frontend does not scroll to an error. A form stays where the user left it,
    # often at its end, though it may also jump to its top. So an end of the form
    # that is far from the error points to it.
    names = [*map(str, form.schema)]
    fields_above = names.index(place) if place in names else 0
    errors = {place: key}
    if fields_above >= _FIELDS_IN_VIEW:
        errors["base"] = "see_below"
    if len(names) + unfolded - fields_above > _FIELDS_IN_VIEW:
        errors.setdefault(names[-1], "see_above")
    return errors
