"""Feed a named alert's rules with what happens to its entity."""

from collections.abc import Callable
import math
import time

from homeassistant.const import STATE_UNKNOWN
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

from ..errors import RefusedError
from ..stored_state import Timer
from .definition import Definition
from .feedback import AlertContext, FeedbackGuard
from .named import Reading
from .refusals import states_meant
from .states import GAPS, StateNames

# An entity has no state for a moment while its integration starts or reloads.
_MISSING_SECONDS = 5 * 60
# An event's own time and that of its state are this close, unless it was restored.
_LIVE_SECONDS = 2


class Follower:
    """Holds the entity's state as its events bring it, so that none is skipped."""

    def __init__(
        self,
        hass: HomeAssistant,
        definition: Definition,
        on_change: Callable[[Context | None], None],
    ) -> None:
        """Start following, if there is an entity. The callback gets the cause."""
        self.definition = definition
        self.feeds_itself = False
        self._hass = hass
        self._on_change = on_change
        self._guard = FeedbackGuard()
        self._state: State | None = None
        # A state that would close the alert, while the guard waits to see.
        self._put_off: State | None = None
        self._unwatched_for = 0.0
        self._missing = False
        self._holding = False
        self._timer = Timer(hass, self._time_is_up)
        self._stop_listening: list[CALLBACK_TYPE] = []
        if entity_id := definition.entity_id:
            self._stop_listening = [
                async_track_state_change_event(hass, entity_id, self._state_changed),
                async_track_entity_registry_updated_event(
                    hass, entity_id, self._registry_changed
                ),
            ]
            self._take(state := hass.states.get(entity_id))
            if state:
                self._unwatched_for = time.time() - state.last_changed_timestamp

    @property
    def context(self) -> Context | None:
        """The context of the entity's state."""
        return self._state.context if self._state else None

    @property
    def reading(self) -> Reading:
        """What the rules need to know of the entity's state."""
        definition, state = self.definition, self._state
        if state is None:
            return Reading(present=False if self._missing else None)
        names = StateNames(self._hass, state)
        reading = Reading(present=True, matches=definition.matches(state, names))
        if not definition.follows_events:
            return reading
        if (stamp := dt_util.parse_datetime(state.state)) is None:
            return reading._replace(event=0 if state.state == STATE_UNKNOWN else None)
        event = stamp.timestamp()
        return reading._replace(
            event=event,
            event_is_wanted=definition.wants_event(state, names),
            event_is_live=abs(event - state.last_changed_timestamp) < _LIVE_SECONDS,
            unwatched_for=self._unwatched_for,
        )

    @property
    def never_opens(self) -> bool:
        """Whether the form would refuse its states, as release 1.1 did not."""
        if (state := self._state) and state.state not in GAPS:
            try:
                states_meant(self._hass, self.definition, state)
            except RefusedError:
                return True
        return False

    @callback
    def async_note(self, context: AlertContext, *, entered: bool) -> None:
        """Learn whether the entity holds the alert open, before anyone else does."""
        if entered and not self._holding:
            self._guard.opened(context, self._hass.loop.time())
        self._holding = entered

    @callback
    def async_stop(self) -> None:
        """Stop following. Stopping twice is safe."""
        self._wait(math.inf)
        while self._stop_listening:
            self._stop_listening.pop()()

    @callback
    def _state_changed(self, event: Event[EventStateChangedData]) -> None:
        # Entities go away as Home Assistant stops, which says nothing about them.
        if self._hass.is_stopping:
            return
        state, wait = event.data["new_state"], 0.0
        names = state and StateNames(self._hass, state)
        if state and names and self.definition.matches(state, names) is False:
            if self._holding:
                wait = self._guard.wait_to_close(event.context, self._hass.loop.time())
        elif put_off := self._put_off:
            # It has moved by itself, so the closing counts after all.
            self._guard.moved_by_itself()
            self._take(put_off)
            self._on_change(put_off.context)
        self.feeds_itself = wait == math.inf
        if not wait:
            self._take(state)
        elif not self.feeds_itself:
            self._put_off = state
            self._wait(wait)
        self._on_change(event.context)

    @callback
    def _registry_changed(
        self, event: Event[er.EventEntityRegistryUpdatedData]
    ) -> None:
        if event.data["action"] == "remove":
            self._take(None)
        self._on_change(event.context)

    def _take(self, state: State | None) -> None:
        self._state, self._put_off, self._missing = state, None, False
        self._unwatched_for = 0
        self._wait(math.inf if state else _MISSING_SECONDS)

    @callback
    def _time_is_up(self, _: object) -> None:
        """Go on with a closing that was put off, or else miss the entity."""
        if self._put_off:
            self._guard.resumed(self._hass.loop.time())
            self._take(self._put_off)
            self._on_change(self.context)
        elif self._hass.state is CoreState.running:
            self._missing = True
            self._on_change(None)
        else:
            self._take(None)

    def _wait(self, seconds: float) -> None:
        self._timer.async_set(self._hass.loop.time() + seconds)
