"""Tell the user what went wrong: in a form, a failed action or a repair issue."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from homeassistant.const import CONF_ADDRESS
from homeassistant.core import async_get_hass_or_none
from homeassistant.exceptions import HomeAssistantError

from .const import (
    CONF_CLOCK_LINE,
    CONF_CS_LINE,
    CONF_ENABLE_LINE,
    CONF_PWM_CHANNEL,
    CONF_PWM_FREQUENCY,
    DOMAIN,
)
from .driver.errors import Fault, HardwareError
from .driver.host.devices import DeviceKind
from .texts import async_translate_all

LINE_FIELDS = (CONF_CS_LINE, CONF_CLOCK_LINE, CONF_ENABLE_LINE)
# The fields that say where a chip is, apart from its GPIO lines.
PLACE_FIELDS = (*DeviceKind, CONF_ADDRESS, CONF_PWM_CHANNEL)
# The faults that picking another place would not cure, and the fields that would.
_CURED_BY = {
    Fault.LINE_HELD: LINE_FIELDS,
    Fault.PWM_REFUSED: (CONF_PWM_FREQUENCY,),
    Fault.PWM_SHARED: (CONF_PWM_FREQUENCY,),
}


class RefusedError(Exception):
    """Why a form cannot be accepted, and which fields to ask for again."""

    def __init__(self, key: str, *fields: str, **placeholders: str) -> None:
        """Keep the message's translation key and placeholders, and the fields.

        With no `fields`, the whole form is asked again.
        """
        super().__init__(key)
        self.key = key
        self.fields = fields
        self.placeholders = placeholders


@contextmanager
def refusing_faults() -> Iterator[None]:
    """Turn a HardwareError in a `with` block into a RefusedError for a form."""
    try:
        yield
    except HardwareError as error:
        fields = _CURED_BY.get(error.fault, PLACE_FIELDS)
        raise RefusedError(error.fault.value, *fields, **error.details) from error


def translated(error: HardwareError) -> HomeAssistantError:
    """Convert a HardwareError to a Home Assistant error with a translated message.

    The message is in English in the log, and translated in the UI.
    """
    key = error.fault.value
    described = partial(
        HomeAssistantError, translation_domain=DOMAIN, translation_key=key
    )
    english = described(translation_placeholders=error.details)
    if (hass := async_get_hass_or_none()) is None:
        return english
    shown = async_translate_all(hass, error.details)
    return described(str(english), translation_placeholders=shown)
