"""What lasts of one light: its state, its open alerts and their brightness."""

from collections.abc import Callable
from dataclasses import replace
import math
from typing import Any

from homeassistant.core import CALLBACK_TYPE, HassJob, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.event import async_call_at

from ..const import DOMAIN
from ..driver.render.clip import CLOCK_SLACK
from ..driver.render.palette import Look
from ..driver.render.wishes import MAX_ALERTS, Alert, TooManyAlertsError, Wishes
from ..stored_state import StateFormat

FULL_PERCENT = 100


class KeptLight:
    """It is there before the chip is, and stays when the chip is gone."""

    def __init__(
        self,
        hass: HomeAssistant,
        state_format: StateFormat,
        record: dict[str, Any],
        on_change: Callable[[], None],
    ) -> None:
        """Read a record of the store. The callback is for changes of the alerts."""
        self.format = state_format
        stored = state_format.load(record.get("state"), hass.loop.time())
        periods = record.get("periods", {})
        self.light = stored.light
        self.alerts = tuple(replace(a, period=periods.get(a.id)) for a in stored.alerts)
        self.alert_brightness: int = record.get("alert_brightness", FULL_PERCENT)
        # What the chip was left with, with any alert that has ended since. Off
        # stands for unknown too, since a chip is woken safely from any state.
        self.left_showing = Wishes(self.light, self.alerts)
        self._hass = hass
        self._on_change = on_change
        self._stop_timer: CALLBACK_TYPE | None = None
        self.alerts = self.left_showing.at(hass.loop.time()).alerts
        self._watch_ends()

    @property
    def wishes(self) -> Wishes:
        """The light's state and its open alerts."""
        return Wishes(self.light, self.alerts)

    def as_record(self) -> dict[str, Any]:
        """Return a record for the store."""
        return {
            "state": self.format.dump(self.wishes, self._hass.loop.time()),
            "periods": {each.id: each.period for each in self.alerts if each.period},
            "alert_brightness": self.alert_brightness,
        }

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
        return next((each for each in self.alerts if each.id == alert_id), None)

    @callback
    def async_raise(self, alert: Alert, where: str) -> None:
        """Open an alert in place of any with its id. The place is for a message."""
        try:
            self._change(self.wishes.with_alert(alert))
        except TooManyAlertsError as error:
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="too_many_alerts",
                translation_placeholders={"entity_id": where, "most": str(MAX_ALERTS)},
            ) from error

    @callback
    def async_clear(self, alert_id: str | None) -> None:
        """Close the alert with an id, or all of them for None."""
        self._change(self.wishes.without_alert(alert_id))

    @callback
    def async_set_alert_brightness(self, percent: int) -> None:
        """Set how bright the alerts are that are not urgent."""
        if percent != self.alert_brightness:
            self.alert_brightness = percent
            self._on_change()

    @callback
    def async_close(self) -> None:
        """Stop watching the time."""
        stop, self._stop_timer = self._stop_timer, None
        if stop:
            stop()

    def _change(self, wishes: Wishes) -> None:
        changed, self.alerts = wishes.alerts != self.alerts, wishes.alerts
        self._watch_ends()
        if changed:
            self._on_change()

    def _watch_ends(self) -> None:
        self.async_close()
        ends = min((alert.ends for alert in self.alerts), default=math.inf)
        if ends < math.inf:
            job = HassJob(self._async_expire, cancel_on_shutdown=True)
            self._stop_timer = async_call_at(self._hass, job, ends)

    @callback
    def _async_expire(self, _: object) -> None:
        self._change(self.wishes.at(self._hass.loop.time() + CLOCK_SLACK))
