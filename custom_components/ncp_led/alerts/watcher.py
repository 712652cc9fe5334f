"""Watch one entity for all the named alerts that follow it."""

from collections.abc import Callable, Iterable, Mapping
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
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.util import dt as dt_util

from ..storage.timer import Timer
from .definition import Definition, Match
from .rules import Reading
from .states import DESCRIBING_ATTRIBUTES, NO_VALUE, StateNames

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
    """Tests one entity's states against its alerts, and reports those affected.

    The state comes from each event, since the state machine may already hold a later
    one, and a brief change would be missed.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        entity_id: str,
        on_change: Callable[[Iterable[str], Context | None], None],
        on_new_kind: Callable[[Iterable[str], Context | None], None],
    ) -> None:
        """Start watching. The callbacks get the keys of alerts, and the cause.

        `on_new_kind` is for an entity that has come or gone, or has another unit, class
        or list of states. `on_change` is for any other report that matters.
        """
        self.state: State | None = None
        self._hass = hass
        self._on_change, self._on_new_kind = on_change, on_new_kind
        self._definitions: Mapping[str, Definition] = {}
        # By alert key, the match of the latest state. `_last_matches` skips states
        # whose match is None, so that a spell of unavailable is not reported as a
        # change.
        self._matches: dict[str, Match] = {}
        self._last_matches: dict[str, Match] = {}
        self._event_types: dict[str, list[str]] = {}
        self._timer = Timer(hass, self._time_is_up)
        # While the entity is no longer provided: the config entry that should provide
        # it, and a function that stops listening to that entry.
        self._provider: tuple[ConfigEntry, CALLBACK_TYPE] | None = None
        self._stop = async_track_state_change_event(hass, entity_id, self._reported)
        self.async_take(state := hass.states.get(entity_id))
        if state:
            self._unwatched_for = time.time() - state.last_changed_timestamp

    @callback
    def async_follow(self, definitions: Mapping[str, Definition]) -> None:
        """Judge the entity for these alerts from now on, beginning with its state."""
        self._definitions, state = definitions, self.state
        self._names = names = StateNames(self._hass, state) if state else None
        self._kind = _kind_of(state) if state and state.state not in NO_VALUE else None
        self._matches = {
            key: definition.match(state.state, names) if state and names else None
            for key, definition in definitions.items()
        }
        self._last_matches = dict(self._matches)
        self._event_types = {
            key: definition.event_types(names)
            for key, definition in definitions.items()
            if names and definition.follows_events
        }

    def read(self, key: str, registry_id: str | None) -> Reading:
        """Return what the entity's state means for one alert."""
        state, match = self.state, self._matches[key]
        if state is None or (self._is_gone and not match):
            return Reading(registry_id, False if self._is_missing else None)
        reading = Reading(
            registry_id,
            present=True,
            match=match,
            context=state.context,
            is_placeholder=self._is_gone,
        )
        if key not in self._event_types:
            return reading
        if (stamp := dt_util.parse_datetime(state.state)) is None:
            # An event entity is unknown until its first event.
            return reading._replace(event=0 if state.state == STATE_UNKNOWN else None)
        event = stamp.timestamp()
        return reading._replace(
            event=event,
            event_is_wanted=self._is_wanted_event(key, state),
            event_is_live=abs(event - state.last_changed_timestamp) < _LIVE_SECONDS,
            unwatched_for=self._unwatched_for,
        )

    def never_opens(self, key: str) -> bool:
        """Return whether the entity is of a kind that cannot open an alert."""
        if self._names is None or self._kind is None or self._matches[key]:
            return False
        return self._definitions[key].never_opens(self._names)

    @callback
    def async_take(self, state: State | None) -> None:
        """Test a state from scratch. If the entity is gone, wait for its return."""
        self.state, self._is_missing, self._unwatched_for = state, False, 0.0
        self._is_gone = state is None or _is_placeholder(state)
        self.async_follow(self._definitions)
        self._stop_waiting()
        if not self._is_gone:
            return
        known = er.async_get(self._hass).async_get(state.entity_id) if state else None
        entry_id = known.config_entry_id if known else None
        if entry := self._hass.config_entries.async_get_entry(entry_id or ""):
            self._provider = entry, entry.async_on_state_change(self._wait_afresh)
        self._wait_afresh()

    @callback
    def async_stop(self) -> None:
        """Stop watching."""
        self._stop_waiting()
        self._stop()

    @callback
    def _reported(self, event: Event[EventStateChangedData]) -> None:
        """Handle a state change. This must be quick: meters report every second."""
        # Entities lose their states as Home Assistant stops, which must close no alert.
        if self._hass.is_stopping:
            return
        state, names = event.data["new_state"], self._names
        if state is None or names is None or not self._is_of_same_kind(state):
            self.async_take(state)
            self._on_new_kind(self._definitions, event.context)
            return
        self.state, self._unwatched_for, changed = state, 0.0, []
        for key, definition in self._definitions.items():
            match = self._matches[key] = definition.match(state.state, names)
            if match is None:
                continue
            if match != self._last_matches[key] or self._is_wanted_event(key, state):
                self._last_matches[key] = match
                changed.append(key)
        if changed:
            self._on_change(changed, event.context)

    def _is_of_same_kind(self, state: State) -> bool:
        """Return whether the entity has kept its unit, class and list of states."""
        if state.state in NO_VALUE:
            return not (self._is_gone or _is_placeholder(state))
        return _kind_of(state) == self._kind

    def _is_wanted_event(self, key: str, state: State) -> bool:
        """Return whether a state is an event of a type that opens an alert."""
        if (types := self._event_types.get(key)) is None:
            return False
        return not types or state.attributes.get("event_type") in types

    @callback
    def _wait_afresh(self) -> None:
        """Restart the wait until the entity is missing, unless its entry is loading."""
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
    def _time_is_up(self) -> None:
        """Report the entity as missing, or wait again if start-up is not over."""
        if self._hass.state is CoreState.running:
            self._is_missing = True
            self._on_new_kind(self._definitions, None)
        else:
            self._wait_afresh()


def _kind_of(state: State) -> list[object]:
    """Return the attributes that have a say in what an entity's states mean."""
    return [*map(state.attributes.get, DESCRIBING_ATTRIBUTES)]


def _is_placeholder(state: State) -> bool:
    """Return whether Home Assistant shows an entity as "no longer provided"."""
    return state.state == STATE_UNAVAILABLE and ATTR_RESTORED in state.attributes
