"""Work out which alert an action's id means, and what the action may do to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from homeassistant.const import ATTR_ID
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError

from ..const import DOMAIN, LOGGER
from ..logs import is_debugging, log_command
from ..storage.records import key_of
from . import rules
from .fields import ATTR_PRIORITY, LOOK_FIELDS, own_fields
from .manager import AlertManager

_DEFAULT_ID = "default"
# How many alerts that are not named a light can have open.
_MAX_ALERTS = 32
_DROPPED = (
    "%s: an alert with no id is dropped, as it would replace an urgent one. Give it an"
    " id of its own, or `id: default` to replace that one"
)


@dataclass(frozen=True, slots=True)
class AlertCall:
    """A call of the alert or the clear_alert action, as it applies to one light."""

    alerts: AlertManager
    light: int
    data: Mapping[str, Any]
    # The key of the alert that the call means, or None if it may not touch that alert.
    key: str | None

    @classmethod
    def read(cls, alerts: AlertManager, light: int, data: Mapping[str, Any]) -> Self:
        """Find the alert that a call means."""
        alert_id = data.get(ATTR_ID, _DEFAULT_ID)
        return cls(
            alerts, light, data, _key_for(alerts, light, alert_id, own_fields(data))
        )

    def open(self, cause: Context) -> None:
        """Open the alert, or raise ServiceValidationError if the light is full."""
        alerts, key, fields = self.alerts, self.key, own_fields(self.data)
        self._log("alert", cause, {ATTR_ID: self.data.get(ATTR_ID), **fields})
        if key is None:
            self._log_out_of_reach()
            return
        if key not in alerts.named.definitions and key not in alerts.open:
            self._require_room()
        if ATTR_ID not in self.data and self._would_erase_a_warning(key):
            if alerts.defended.get(key) != (rank := alerts.open[key].rank):
                alerts.defended[key] = rank
                LOGGER.warning(_DROPPED, alerts.light_name(self.light))
            return
        alerts.async_open(key, fields, cause)

    def clear(self, cause: Context) -> None:
        """Close the alert, or all of the light's if the call gives no id."""
        self._log("clear_alert", cause, {ATTR_ID: self.data.get(ATTR_ID, "all")})
        if ATTR_ID not in self.data:
            self.alerts.async_dismiss_all(self.light, cause)
        elif self.key:
            self.alerts.async_dismiss([self.key], cause)
        else:
            self._log_out_of_reach()

    def _log_out_of_reach(self) -> None:
        message = "%s: only its exact name reaches an alert that its entity holds"
        LOGGER.debug(message, self.alerts.light_name(self.light))

    def _log(self, action: str, cause: Context, fields: Mapping[str, Any]) -> None:
        if is_debugging():
            log_command(self.alerts.light_name(self.light), action, cause, fields)

    def _require_room(self) -> None:
        alerts, start = self.alerts, key_of(self.light, "")
        if sum(key.startswith(start) for key in alerts.open) >= _MAX_ALERTS:
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="too_many_alerts",
                translation_placeholders={
                    "entity_id": alerts.light_name(self.light),
                    "most": str(_MAX_ALERTS),
                },
            )

    def _would_erase_a_warning(self, key: str) -> bool:
        """Return whether the call would replace an urgent alert with a lesser one."""
        alerts = self.alerts
        priority = self.data.get(ATTR_PRIORITY, alerts.definition(key).priority)
        is_urgent = alerts.is_open_and_urgent(key)
        return is_urgent and priority < alerts.open[key].alert.priority


def _key_for(
    alerts: AlertManager, light: int, alert_id: str, fields: Mapping[str, Any]
) -> str | None:
    """Return the key of the alert that an id means, or None if the call is ignored.

    While its entity holds a named alert open, its name in another case does not reach
    it. Nor does an earlier name, if the alert is urgent.
    """
    own_key = key_of(light, alert_id)
    if own_key in alerts.open:
        return own_key
    exact, earlier, other_case = alerts.named.names.look_up(alert_id)
    if exact:
        return exact
    if earlier:
        is_urgent = rules.is_urgent(alerts.definition(earlier), alerts.moment)
        return None if is_urgent and _is_held(alerts, earlier) else earlier
    # An automation may use "leak" for an alert of its own, beside one named "Leak".
    lights = range(len(alerts.record.lights))
    is_open = any(key_of(index, alert_id) in alerts.open for index in lights)
    if other_case and LOOK_FIELDS.isdisjoint(fields) and not is_open:
        return None if _is_held(alerts, other_case) else other_case
    return own_key


def _is_held(alerts: AlertManager, key: str) -> bool:
    return rules.is_held(
        alerts.definition(key), alerts.record.alerts[key], alerts.moment
    )
