"""The alert sensor's state, which is kept up even while its entry cannot load."""

from collections.abc import Iterator, Sequence

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from .stored_light import StoredLight, light_keys

_NO_ALERT = "none"


def top_alert(kept: StoredLight) -> str:
    """Return the id, in quotes if it would pass for a state with another meaning."""
    if not kept.alerts:
        return _NO_ALERT
    top = kept.alerts[0].id
    return f'"{top}"' if top in (_NO_ALERT, STATE_UNAVAILABLE, STATE_UNKNOWN) else top


def open_alerts(kept: StoredLight) -> dict[str, list[str]]:
    """Return the ids of the open alerts, in the order in which they would show."""
    return {"open_alerts": [alert.id for alert in kept.alerts]}


class SensorStandIn:
    """Writes the sensors' states while their entry is retrying, and has no entities.

    Home Assistant keeps a placeholder state for each entity that is missing, and
    the entity takes that over once it is there. This fills in the placeholders.
    """

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Start with nothing to do."""
        self._hass = hass
        self._entry = entry
        self._standing_in = False

    @callback
    def async_update(self, lights: Sequence[StoredLight], context: Context) -> None:
        """Follow a change of the alerts, or of the entry's state."""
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
        entry_id = self._entry.entry_id
        by_key = dict(zip(light_keys(len(lights), "alert"), lights, strict=True))
        for known in er.async_entries_for_config_entry(
            er.async_get(self._hass), entry_id
        ):
            kept = by_key.get(known.unique_id.removeprefix(f"{entry_id}_"))
            if kept and not known.disabled:
                yield known, kept
