"""Hold one entity's state for all the named alerts that follow it."""

from collections.abc import Callable
import math
import time

from homeassistant.const import STATE_UNKNOWN
from homeassistant.core import (
    Context,
    CoreState,
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)
from homeassistant.util import dt as dt_util

from ..stored_state import Timer
from .definition import Definition
from .named import Reading
from .refusals import never_opens
from .states import GAPS, StateNames

# An entity has no state while its integration starts or reloads, so it counts as
# missing only after this long.
_MISSING_SECONDS = 5 * 60
# An event counts as just happened if its timestamp is this close to the time of the
# state change. An event that is restored at a start is older.
_LIVE_SECONDS = 2


class EntityWatcher:
    """Holds one entity's state, and reports each change of it.

    The state comes from each event, since the state machine may already hold a later
    one, and a brief change would be missed.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        entity_id: str,
        on_change: Callable[[Context | None], None],
    ) -> None:
        """Start watching. `on_change` gets the context of each change."""
        self._hass = hass
        self._on_change = on_change
        self._timer = Timer(hass, self._time_is_up)
        self._stop_listening = [
            async_track_state_change_event(hass, entity_id, self._state_changed),
            async_track_entity_registry_updated_event(
                hass, entity_id, self._registry_changed
            ),
        ]
        self._take(state := hass.states.get(entity_id))
        if state:
            self._unwatched_for = time.time() - state.last_changed_timestamp

    def read(self, definition: Definition) -> Reading:
        """Return what the entity's state means for one alert."""
        if (state := self._state) is None:
            return Reading(present=False if self._missing else None)
        names = StateNames(self._hass, state)
        reading = Reading(
            present=True,
            matches=definition.matches(state, names),
            never_opens=state.state not in GAPS and never_opens(definition, names),
            context=state.context,
            state=state.state,
        )
        if not definition.follows_events:
            return reading
        if (stamp := dt_util.parse_datetime(state.state)) is None:
            # An event entity is unknown until its first event.
            return reading._replace(event=0 if state.state == STATE_UNKNOWN else None)
        event = stamp.timestamp()
        return reading._replace(
            event=event,
            event_is_wanted=definition.wants_event(state, names),
            event_is_live=abs(event - state.last_changed_timestamp) < _LIVE_SECONDS,
            unwatched_for=self._unwatched_for,
        )

    @callback
    def async_stop(self) -> None:
        """Stop watching."""
        self._timer.async_set(math.inf)
        while self._stop_listening:
            self._stop_listening.pop()()

    @callback
    def _state_changed(self, event: Event[EventStateChangedData]) -> None:
        # Entities lose their states as Home Assistant stops, which must close no alert.
        if not self._hass.is_stopping:
            self._take(event.data["new_state"])
            self._on_change(event.context)

    @callback
    def _registry_changed(
        self, event: Event[er.EventEntityRegistryUpdatedData]
    ) -> None:
        if event.data["action"] == "remove":
            self._take(None)
        self._on_change(event.context)

    def _take(self, state: State | None) -> None:
        """Keep the new state. For None, start a timer to mark the entity missing."""
        self._state, self._missing, self._unwatched_for = state, False, 0.0
        wait = math.inf if state else _MISSING_SECONDS
        self._timer.async_set(self._hass.loop.time() + wait)

    @callback
    def _time_is_up(self, _: object) -> None:
        """Report the entity as missing, or wait again if start-up is not over."""
        if self._hass.state is CoreState.running:
            self._missing = True
            self._on_change(None)
        else:
            self._take(None)
