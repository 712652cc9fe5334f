"""Convert what earlier releases have stored, each thing once."""

from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import (
    CONF_MAX_LED_MA,
    CONF_MAX_TOTAL_MA,
    DOMAIN,
    ENTRY_MINOR_VERSION,
    Layout,
)
from .driver.chips.ncp5623 import MAX_TOTAL_MA
from .driver.render.palette import WHITE, Look
from .driver.render.wishes import LightState, Wishes
from .texts import as_text
from .wiring import Ncp5623Wiring, wiring_of
from .wiring.settings import Options, Settings

# Up to release 1.5 these were the defaults, and the options form saved them with any
# other change. So an entry that has them may never have chosen them.
_OLD_LIMITS = {CONF_MAX_LED_MA: 37, CONF_MAX_TOTAL_MA: 75}


@callback
def async_migrate(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Bring a config entry to the present version, if it is older."""
    if (entry.version, entry.minor_version) >= (1, ENTRY_MINOR_VERSION):
        return
    options = _async_take_safe_limits(hass, entry)
    hass.config_entries.async_update_entry(
        entry, options=options, minor_version=ENTRY_MINOR_VERSION
    )


@callback
def async_delete_dimmer_issue(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Delete the repair issue that says why an update has dimmed an entry's light."""
    ir.async_delete_issue(hass, DOMAIN, f"dimmer_{entry.entry_id}")


@callback
def _async_take_safe_limits(hass: HomeAssistant, entry: ConfigEntry) -> Options:
    """Return the options of version 1.2, and report a light that they make dimmer."""
    wiring = wiring_of(entry.data)
    if not isinstance(wiring, Ncp5623Wiring):
        return entry.options
    before: dict[str, Any] = _OLD_LIMITS | entry.options
    chosen = {
        option: value
        for option, value in entry.options.items()
        if value != _OLD_LIMITS.get(option)
    }
    if wiring.layout is Layout.PARALLEL:
        # The limit used to be on each of the three outputs, and is now on their sum.
        before[CONF_MAX_LED_MA] *= 3
        if ratings := [before[limit] for limit in _OLD_LIMITS if limit in chosen]:
            lowest, _ = wiring.lowest_limits
            chosen[CONF_MAX_LED_MA] = max(lowest, min(*ratings, MAX_TOTAL_MA))
    if _becomes_dimmer(wiring, before, chosen):
        ir.async_create_issue(
            hass,
            DOMAIN,
            f"dimmer_{entry.entry_id}",
            is_fixable=False,
            is_persistent=True,
            severity=ir.IssueSeverity.WARNING,
            translation_key="dimmer",
            translation_placeholders={"title": as_text(entry.title)},
        )
    return chosen


def _becomes_dimmer(wiring: Ncp5623Wiring, before: Options, after: Options) -> bool:
    """Return whether white or a primary colour gets less current than it did."""
    old, new = Settings.read(before), Settings.read(after)
    if not wiring.can_light(old):
        return False

    def full_ma(settings: Settings, look: Look) -> float:
        lights = wiring.lights(settings)
        lit = [Wishes(LightState(on=True, look=look))] * len(lights.players)
        return wiring.estimated_ma(lights.resting_cue_for(*lit))

    looks = (Look(rgb=rgb) for rgb in (WHITE, (255, 0, 0), (0, 255, 0), (0, 0, 255)))
    return any(full_ma(new, look) < full_ma(old, look) for look in looks)
