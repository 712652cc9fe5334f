"""One light's part of its entry's record, as entities and actions use it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError

from ..const import DOMAIN, FULL_PERCENT
from ..driver.render.palette import Look
from ..driver.render.wishes import MAX_ALERTS, Alert, LightState, Wishes
from ..stored_state import LightRecord, Now, StateFormat, dump_light


def light_keys(count: int, key: str) -> list[str]:
    """Return the key of one entity for each of a chip's lights."""
    return [key] if count == 1 else [f"led{n + 1}_{key}" for n in range(count)]


class StoredLight:
    """It is there before the chip is, and stays when the chip is gone."""

    def __init__(
        self,
        hass: HomeAssistant,
        state_format: StateFormat,
        read: Callable[[], LightRecord],
        change: Callable[[LightRecord, Context | None], None],
    ) -> None:
        """Take the ways to read the record, and to replace it for some cause."""
        self.format = state_format
        # What the chip was left with, with any alert that has ended since. Off
        # stands for unknown too, since a chip is woken safely from any state.
        self.left_showing = Wishes()
        self._hass = hass
        self._read = read
        self._change = change

    @property
    def light(self) -> LightState:
        """The light's state, as it has last reached the chip."""
        return self._read().light

    @property
    def alerts(self) -> tuple[Alert, ...]:
        """The open alerts, from the one that shows."""
        return self._read().alerts

    @property
    def wishes(self) -> Wishes:
        """The light's state, its open alerts and its long fade."""
        fade = self._read().fade
        return Wishes(self.light, self.alerts, fade and fade.transition)

    @property
    def alert_brightness(self) -> int:
        """How bright the alerts are that are not urgent, in percent."""
        return self._read().alert_brightness

    def as_record(self) -> dict[str, Any]:
        """Return the record as it is stored."""
        return dump_light(self.format.owner, self._read(), Now.of(self._hass))

    def dimmed(self, alerts: tuple[Alert, ...], urgent: float) -> tuple[Alert, ...]:
        """Return alerts as they show, with all below a priority dimmed or hidden."""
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
        """Open an alert in place of any with its id. The place is for a message."""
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
        self._change(self._read().without_alert(alert_id), cause)

    @callback
    def async_set_alert_brightness(
        self, percent: int, cause: Context | None = None
    ) -> None:
        """Set how bright the alerts are that are not urgent."""
        self._change(replace(self._read(), alert_brightness=percent), cause)
