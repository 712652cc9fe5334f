"""Give entities and actions access to one light's stored state and open alerts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN, FULL_PERCENT
from ..driver.render.palette import Look
from ..driver.render.wishes import MAX_ALERTS, Alert, LightState, Wishes
from ..logs import log_command
from ..stored_state import LightRecord, Now, StateFormat, dump_light


def light_keys(count: int, key: str) -> list[str]:
    """Return a unique ID suffix for each of `count` lights, such as "led2_alert".

    `key` names a kind of entity that every light has. A sole light gets just `key`.
    """
    return [key] if count == 1 else [f"led{index + 1}_{key}" for index in range(count)]


class StoredLight:
    """Reads and changes one light's stored state and alerts, with or without a chip."""

    def __init__(
        self,
        hass: HomeAssistant,
        state_format: StateFormat,
        read: Callable[[], LightRecord],
        change: Callable[[LightRecord, Context | None], None],
    ) -> None:
        """Take functions that read the light's record and that replace it."""
        self.format = state_format
        # What the light was left showing before a restart or a reload, so that the new
        # set-up can take the chip over with no blink. Off if that is not known.
        self.left_showing = Wishes()
        self._hass = hass
        self._read = read
        self._change = change

    @property
    def name(self) -> str:
        """The light's entity ID for a message, or its unique ID until it has one."""
        registry, unique_id = er.async_get(self._hass), self.format.owner
        return registry.async_get_entity_id("light", DOMAIN, unique_id) or unique_id

    @property
    def light(self) -> LightState:
        """The light's state, as it has last reached the chip."""
        return self._read().light

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """The open alerts, highest priority first."""
        return self._read().alerts

    @property
    def wishes(self) -> Wishes:
        """The light's state, its open alerts, and any stored fade that is running."""
        fade = self._read().fade
        return Wishes(self.light, self.alerts, fade and fade.transition)

    @property
    def alert_brightness(self) -> int:
        """The percentage that scales the brightness of low-priority alerts."""
        return self._read().alert_brightness

    def as_record(self) -> dict[str, Any]:
        """Return the light's record in the JSON form that is saved to disk."""
        return dump_light(self.format.owner, self._read(), Now.of(self._hass))

    def dimmed(self, alerts: tuple[Alert, ...], urgent: float) -> tuple[Alert, ...]:
        """Scale the alerts below the priority `urgent` by `alert_brightness` percent.

        At 0 % those alerts are left out.
        """
        share = self.alert_brightness / FULL_PERCENT
        shown = []
        for alert in alerts:
            if alert.priority >= urgent:
                shown.append(alert)
            elif share:
                brightness = max(1, round(alert.look.brightness * share))
                shown.append(replace(alert, look=Look(brightness, alert.look.rgb)))
        return tuple(shown)

    def find(self, alert_id: str) -> Alert | None:
        """Return the open alert with an id."""
        return self._read().find(alert_id)

    @callback
    def async_raise(
        self, alert: Alert, where: str, cause: Context | None = None
    ) -> None:
        """Open an alert, replacing any with the same id.

        Raise ServiceValidationError if the light already has the most open alerts
        allowed. `where` names the light in that error.
        """
        arguments = {"id": alert.id, "priority": alert.priority}
        log_command(self.name, "alert", cause, arguments)
        if not (record := self._read()).has_room_for(alert.id):
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="too_many_alerts",
                translation_placeholders={"entity_id": where, "most": str(MAX_ALERTS)},
            )
        self._change(record.with_alert(alert, Now.of(self._hass)), cause)

    @callback
    def async_clear(self, alert_id: str | None, cause: Context | None = None) -> None:
        """Close the alert with an id, or all of them for None."""
        log_command(self.name, "clear_alert", cause, {"id": alert_id or "all"})
        self._change(self._read().without_alert(alert_id), cause)

    @callback
    def async_set_alert_brightness(
        self, percent: int, cause: Context | None = None
    ) -> None:
        """Set the percentage that scales the brightness of low-priority alerts."""
        log_command(self.name, "alert_brightness", cause, {"percent": percent})
        self._change(replace(self._read(), alert_brightness=percent), cause)
