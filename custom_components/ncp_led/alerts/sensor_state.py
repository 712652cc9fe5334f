"""The alert sensor's state, which is kept up even while its entry cannot load."""

from collections.abc import Iterator, Sequence

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN, Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from ..devices import unique_id_of
from .stored_light import StoredLight, light_keys

_NO_ALERT = "none"


def top_alert(kept: StoredLight) -> str:
    """Return the Alert sensor's state: the id of the light's top alert, or "none".

    An id such as "unavailable" is put in quotes, so that it is not taken for the state.
    """
    if not kept.alerts:
        return _NO_ALERT
    top = kept.alerts[0].id
    return f'"{top}"' if top in (_NO_ALERT, STATE_UNAVAILABLE, STATE_UNKNOWN) else top


def open_alerts(kept: StoredLight) -> dict[str, list[str]]:
    """Return the Alert sensor's attributes: the open alerts, top priority first."""
    return {"open_alerts": [alert.id for alert in kept.alerts]}


class SensorStandIn:
    """Keeps the Alert sensors up to date while their entry retries its set-up.

    Such an entry has no entities, and Home Assistant keeps a placeholder state for each
    of them. This class writes the alerts into the sensors' placeholders.
    """

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Take the config entry whose Alert sensors are to be kept up to date."""
        self._hass = hass
        self._entry = entry
        self._standing_in = False

    @callback
    def async_update(self, lights: Sequence[StoredLight], context: Context) -> None:
        """Write the Alert sensors' states while the config entry retries its set-up.

        If the retries stop and the entry has not loaded, make the sensors unavailable.
        """
        hass, state = self._hass, self._entry.state
        was_standing_in = self._standing_in
        if state is ConfigEntryState.SETUP_IN_PROGRESS:
            return
        self._standing_in = state is ConfigEntryState.SETUP_RETRY
        if state is ConfigEntryState.LOADED or not (
            was_standing_in or self._standing_in
        ):
            return
        for known, kept in self._sensors(lights):
            if not self._standing_in or hass.states.get(known.entity_id) is None:
                known.write_unavailable_state(hass)
            if self._standing_in and (placeholder := hass.states.get(known.entity_id)):
                attributes = placeholder.attributes | open_alerts(kept)
                hass.states.async_set(
                    known.entity_id, top_alert(kept), attributes, context=context
                )

    def _sensors(
        self, lights: Sequence[StoredLight]
    ) -> Iterator[tuple[er.RegistryEntry, StoredLight]]:
        """Yield the registry entry of each enabled Alert sensor, with its light."""
        registry = er.async_get(self._hass)
        for key, light in zip(light_keys(len(lights), "alert"), lights, strict=True):
            unique_id = unique_id_of(self._entry.entry_id, key)
            entity_id = registry.async_get_entity_id(Platform.SENSOR, DOMAIN, unique_id)
            known = registry.async_get(entity_id or "")
            if known and not known.disabled:
                yield known, light
