"""An alert that is set up in the UI, and may follow an entity."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from homeassistant.const import (
    CONF_ENTITY_ID,
    CONF_NAME,
    STATE_ON,
    STATE_UNAVAILABLE,
    STATE_UNKNOWN,
)
from homeassistant.core import Event, EventStateChangedData, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.event import async_track_state_change_event

from ..const import LOGGER
from ..driver.render.wishes import MAX_ALERTS
from .fields import ATTR_DURATION, alert_from
from .kept_light import KeptLight

SUBENTRY_TYPE = "alert"
CONF_LIGHT = "light"
CONF_STATES = "states"


class NamedAlert:
    """One subentry's alert, on its light."""

    def __init__(
        self,
        hass: HomeAssistant,
        data: Mapping[str, Any],
        lights: list[KeptLight],
        on_change: Callable[[], None],
    ) -> None:
        """Read a subentry's data. The callback is for a change of `entered`."""
        self.data = data
        self.name: str = data[CONF_NAME]
        # A layout with one light takes over the alerts of all three.
        self._light = lights[min(len(lights), int(data.get(CONF_LIGHT, 1))) - 1]
        self._entity_id: str | None = data.get(CONF_ENTITY_ID)
        self._states = data.get(CONF_STATES, [STATE_ON])
        # The entity that has opened it and not left its states since. That is what
        # keeps a dismissed alert closed.
        self.entered: str | None = None
        self._hass = hass
        self._on_change = on_change
        self._waits_for_room = False
        self.async_stop = async_track_state_change_event(
            hass,
            [self._entity_id] if self._entity_id else [],
            self._async_entity_changed,
        )

    @property
    def is_open(self) -> bool:
        """Whether an alert with its name is open, whoever opened it."""
        return self._light.find(self.name) is not None

    @callback
    def async_open(self) -> None:
        """Open the alert, and start its duration."""
        alert = alert_from(self.name, self.data, self._hass.loop.time())
        self._light.async_raise(alert, "The light")

    @callback
    def async_close(self) -> None:
        """Close the alert."""
        self._light.async_clear(self.name)

    @callback
    def async_replace(self, old: NamedAlert) -> None:
        """Go on from the alert as it was before an edit."""
        self.entered = old.entered
        if (was := old._light.find(old.name)) is None:
            return
        alert = alert_from(self.name, self.data, self._hass.loop.time())
        if self.data.get(ATTR_DURATION) == old.data.get(ATTR_DURATION):
            alert = replace(alert, ends=was.ends)
        old.async_close()
        self._try(lambda: self._light.async_raise(alert, "The light"))

    @callback
    def async_follow(self) -> None:
        """Catch up with the entity."""
        entity_id = self._entity_id
        state = self._hass.states.get(entity_id) if entity_id else None
        if state and state.state in self._states:
            if self.entered != entity_id:
                self.entered = entity_id
                self._try(self.async_open)
                self._on_change()
            return
        unclear = state is None or state.state in (STATE_UNAVAILABLE, STATE_UNKNOWN)
        if self.entered and not (unclear and self.entered == entity_id):
            self.entered = None
            self.async_close()
            self._on_change()

    @callback
    def async_retry(self) -> None:
        """Open now, if it has found no room and there is some."""
        if self._waits_for_room and len(self._light.alerts) < MAX_ALERTS:
            self._waits_for_room = False
            self.async_follow()

    @callback
    def _async_entity_changed(self, _: Event[EventStateChangedData]) -> None:
        # Entities go away as Home Assistant stops, which says nothing about them.
        if not self._hass.is_stopping:
            self.async_follow()

    def _try(self, open_alert: Callable[[], None]) -> None:
        try:
            open_alert()
        except ServiceValidationError as error:
            if not self._waits_for_room:
                LOGGER.warning("The alert %r has to wait: %s", self.name, error)
            self.entered, self._waits_for_room = None, True
