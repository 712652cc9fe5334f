"""Hold one entity's state for all the named alerts that follow it."""

from collections.abc import Callable, Sequence
import math
import time

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import ATTR_RESTORED, STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import (
    CALLBACK_TYPE,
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
from .states import DESCRIBING_ATTRIBUTES, GAPS, StateNames

# An entity has no state while its integration starts or reloads, so it counts as
# missing only after this long.
_MISSING_SECONDS = 5 * 60
# An event counts as just happened if its timestamp is this close to the time of the
# state change. An event that is restored at a start is older.
_LIVE_SECONDS = 2
# The states of a config entry that has yet to create its entities.
_STILL_LOADING = (
    ConfigEntryState.MIGRATION_ERROR,
    ConfigEntryState.SETUP_ERROR,
    ConfigEntryState.SETUP_IN_PROGRESS,
    ConfigEntryState.SETUP_RETRY,
)


class EntityWatcher:
    """Holds one entity's state, and reports each change that may matter to an alert.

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
        self._state: State | None = None
        # Tells whether a new state means the same to every alert as the last one did.
        self._is_idle: Callable[[State], bool] | None = None
        # While the entity is no longer provided: the config entry that should provide
        # it, and a function that stops listening to that entry.
        self._provider: tuple[ConfigEntry, CALLBACK_TYPE] | None = None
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
        gone = Reading(present=False if self._missing else None)
        if (state := self._state) is None:
            return gone
        names = StateNames(self._hass, state)
        matches = definition.matches(state, names)
        if _is_placeholder(state) and not matches:
            return gone
        reading = Reading(
            present=True,
            matches=matches,
            never_opens=state.state not in GAPS and definition.never_opens(names),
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
    def async_skip_idle_reports(self, definitions: Sequence[Definition]) -> None:
        """Report no state that means the same to these alerts as the present one.

        A power meter reports every second, and hardly ever crosses a limit.
        """
        state, self._is_idle = self._state, None
        if state is None or any(alert.follows_events for alert in definitions):
            return
        names = StateNames(self._hass, state)

        def meaning(report: State) -> list[object]:
            value = report.state
            return [
                value in GAPS,
                *map(report.attributes.get, DESCRIBING_ATTRIBUTES),
                *[alert.matches_value(value, names) for alert in definitions],
            ]

        present = meaning(state)
        self._is_idle = lambda report: meaning(report) == present

    @callback
    def async_stop(self) -> None:
        """Stop watching."""
        self._stop_waiting()
        while self._stop_listening:
            self._stop_listening.pop()()

    @callback
    def _state_changed(self, event: Event[EventStateChangedData]) -> None:
        # Entities lose their states as Home Assistant stops, which must close no alert.
        if self._hass.is_stopping:
            return
        state = event.data["new_state"]
        if state and self._is_idle and self._is_idle(state):
            self._state = state
            return
        self._take(state)
        self._on_change(event.context)

    @callback
    def _registry_changed(
        self, event: Event[er.EventEntityRegistryUpdatedData]
    ) -> None:
        if event.data["action"] == "remove":
            self._take(None)
        self._on_change(event.context)

    def _take(self, state: State | None) -> None:
        """Keep the new state. If the entity is gone, start to wait for its return."""
        self._state, self._missing, self._unwatched_for = state, False, 0.0
        self._stop_waiting()
        if state and not _is_placeholder(state):
            return
        known = er.async_get(self._hass).async_get(state.entity_id) if state else None
        entry_id = known.config_entry_id if known else None
        if entry := self._hass.config_entries.async_get_entry(entry_id or ""):
            self._provider = entry, entry.async_on_state_change(self._wait_afresh)
        self._wait_afresh()

    @callback
    def _wait_afresh(self) -> None:
        """Give the entity five minutes, unless its config entry has yet to load."""
        excused = self._provider and self._provider[0].state in _STILL_LOADING
        wait = math.inf if excused else _MISSING_SECONDS
        self._timer.async_set(self._hass.loop.time() + wait)

    def _stop_waiting(self) -> None:
        """Stop the wait after which the entity would count as missing."""
        self._timer.async_set(math.inf)
        if self._provider:
            self._provider[1]()
            self._provider = None

    @callback
    def _time_is_up(self, _: object) -> None:
        """Report the entity as missing, or wait again if start-up is not over."""
        if self._hass.state is CoreState.running:
            self._missing = True
            self._on_change(None)
        else:
            self._wait_afresh()


def _is_placeholder(state: State) -> bool:
    """Return whether Home Assistant shows an entity as "no longer provided"."""
    return state.state == STATE_UNAVAILABLE and ATTR_RESTORED in state.attributes
