"""Keep one config entry's alerts up to date, whether or not the entry is loaded."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
import math
from typing import Any, NamedTuple

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, LOGGER
from ..devices import async_devices_of, async_light_name, is_toggle_or_rename
from ..driver.render.clip import CLOCK_SLACK
from ..driver.render.wanted import Alert
from ..logs import is_debugging, sender_of
from ..storage.records import AlertRecord, EntryRecord, Now, key_of
from ..storage.store import StateStore, async_get_store
from ..storage.timer import Timer
from ..wiring.settings import Settings
from . import rules
from .definition import Definition
from .named import NamedAlerts
from .rules import Moment, Reading
from .states import async_load_names
from .subentries import async_name_devices, async_update_subentries
from .units import with_unit_on_record

_MANAGERS: HassKey[dict[str, AlertManager]] = HassKey(f"{DOMAIN}_alerts")
_NEW = AlertRecord()
_SLOWED = "The alert %r changes many times a second, so its closings are slowed"

# What a listener follows: one light's alerts (the light's index), one named alert (its
# subentry ID), or changes to the set of named alerts (None).
type Topic = int | str | None
type _Step = Callable[[str, AlertRecord, Moment], AlertRecord]


class OpenAlert(NamedTuple):
    """An open alert, with the index of its light. Its `alert.id` is its key."""

    name: str
    light: int
    rank: int
    alert: Alert


class AlertManager:
    """Runs `rules` on an entry's alerts, stores the results and tells listeners."""

    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, store: StateStore
    ) -> None:
        """Listen for edits. `async_refresh` reads the alerts for the first time."""
        self.entry = entry
        self.named = NamedAlerts(hass, entry, self._async_follow, self._has_new_kind)
        # The open alerts of any kind, by their keys in the record.
        self.open: dict[str, OpenAlert] = {}
        self._hass = hass
        self._store = store
        self._urgent_priority = math.inf
        self._top_rank = 0
        self._listeners = defaultdict[Topic, list[Callable[[Context], None]]](list)
        # When time alone may next change an alert, by its key.
        self._due: dict[str, float] = {}
        self._timer = Timer(hass, self._time_is_up)
        # A call with no id may not replace an urgent alert. This holds, by key, the
        # rank of the alert that was last warned of, so that each opening warns once.
        self.defended: dict[str, int] = {}
        self._slowed: set[str] = set()
        self._updating_subentries = False
        self._stop_listening = [
            async_dispatcher_connect(
                hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._entry_changed
            ),
            hass.bus.async_listen(
                dr.EVENT_DEVICE_REGISTRY_UPDATED,
                self._device_changed,
                is_toggle_or_rename,
            ),
            hass.bus.async_listen(
                er.EVENT_ENTITY_REGISTRY_UPDATED,
                self._entity_changed,
                self.named.is_watched,
            ),
        ]

    @property
    def record(self) -> EntryRecord:
        """All that is stored of the config entry, as it is now."""
        return self._store.records[self.entry.entry_id]

    @property
    def moment(self) -> Moment:
        """The time, and what else the rules need to know."""
        return Moment(Now.of(self._hass), self._urgent_priority, self._top_rank + 1)

    def definition(self, key: str) -> Definition:
        """Return how an alert is defined. One that is not named has the defaults."""
        return self.named.definitions.get(key) or Definition.plain(key)

    def is_open_and_urgent(self, key: str) -> bool:
        """Return whether an alert is open at an urgent priority."""
        opened = self.open.get(key)
        return opened is not None and opened.alert.priority >= self._urgent_priority

    def open_on(self, light: int) -> list[OpenAlert]:
        """Return a light's open alerts: highest priority first, then the newest."""
        alerts = (opened for opened in self.open.values() if opened.light == light)
        return sorted(alerts, key=lambda opened: (-opened.alert.priority, -opened.rank))

    def light_name(self, light: int) -> str:
        """Return what a message calls one of the entry's lights."""
        return async_light_name(self._hass, self.entry, light)

    @callback
    def async_add_listener(
        self, topic: Topic, listener: Callable[[Context], None]
    ) -> CALLBACK_TYPE:
        """Call a listener with the cause of each change. Return a way to stop that."""
        self._listeners[topic].append(listener)

        def stop() -> None:
            self._listeners[topic].remove(listener)
            if not self._listeners[topic]:
                del self._listeners[topic]

        return stop

    @callback
    def async_open(
        self, key: str, fields: Mapping[str, Any], cause: Context | None
    ) -> None:
        """Open an alert for an action or a switch, with the fields that it gives."""
        definition = self.definition(key)
        if key in self.named.paused:
            message = "%s: alert %r stays closed because it is paused"
            LOGGER.debug(message, self.light_name(self._light_of(key)), definition.name)
            return

        def call(_: str, record: AlertRecord, moment: Moment) -> AlertRecord:
            # Repeating the newest call changes nothing, so it costs no write to disk.
            is_repeat = record.call and record.call.fields == fields
            if is_repeat and record.rank == self._top_rank:
                moment = moment._replace(rank=record.rank)
            return rules.called(definition, record, fields, moment)

        self._async_apply(call, [key], cause, by_action=True)

    @callback
    def async_dismiss(self, keys: list[str], cause: Context | None) -> None:
        """Close alerts for an action, a switch or a button, if they are open."""
        if self._store.is_interim:
            # The main file is unreadable and may hold these alerts as open. Marking
            # them as touched keeps them closed once it can be read again.
            record = replace(self.record, touched=self.record.touched.union(keys))
            self._store.async_set(self.entry.entry_id, record)
        self._async_apply(
            lambda _, record, moment: rules.dismissed(record, moment.now),
            [key for key in keys if key in self.record.alerts],
            cause,
            by_action=True,
        )

    @callback
    def async_dismiss_all(self, light: int, cause: Context | None) -> None:
        """Close all of a light's alerts."""
        keys = [key for key in self.record.alerts if self._light_of(key) == light]
        self.async_dismiss([*keys, key_of(light, "")], cause)

    @callback
    def async_refresh(self, cause: Context | None = None) -> None:
        """Take in whatever has changed in the entry, its devices or the registry."""
        named, before = self.named, self.named.definitions
        # Home Assistant reports each update of a subentry at once. Those reports are
        # ignored, so that the rules run once, on all the updates together.
        self._updating_subentries = True
        try:
            async_update_subentries(self._hass, self.entry, self.record.alerts)
        finally:
            self._updating_subentries = False
        named.async_read_entry()
        self._urgent_priority = Settings.read(self.entry.options).urgent_priority
        ranks = (alert.rank for alert in self.record.alerts.values())
        self._top_rank = max(ranks, default=0)

        def edit(key: str, record: AlertRecord, moment: Moment) -> AlertRecord:
            if key in before and (after := named.definitions.get(key)):
                reading = named.read(key)
                record = rules.edited(before[key], after, record, reading, moment.now)
            return self._followed(key, record, moment)

        self._async_apply(
            edit, {**self.record.alerts, **self.open, **named.definitions}, cause
        )
        named.async_report_problems({**before, **named.definitions}, self._is_lost)
        self._async_notify([None], cause or Context())
        async_name_devices(self._hass, self.entry)

    @callback
    def async_close(self) -> None:
        """Stop for good."""
        self._timer.async_set(math.inf)
        for stop_listening in self._stop_listening:
            stop_listening()
        self.named.async_close()

    def _is_lost(self, key: str) -> bool:
        return self.record.alerts[key].lost

    def _light_of(self, key: str) -> int:
        return self.definition(key).light_of(range(len(self.record.lights)))

    def _followed(self, key: str, record: AlertRecord, moment: Moment) -> AlertRecord:
        """Return an alert's record, updated for its entity's state, pause and time."""
        definition = self.definition(key)
        if key not in self.named.definitions:
            # A key that is not "light/id" is the subentry ID of a removed named alert.
            is_removed = not definition.name
            return (
                _NEW
                if is_removed
                else rules.followed(definition, record, Reading(), moment)
            )
        if key in self.named.paused:
            return rules.paused(definition, record, self.named.read(key))
        if self.entry.disabled_by:
            record = replace(record, matching_since=None)
        return rules.followed(definition, record, self.named.read(key), moment)

    @callback
    def _async_apply(
        self,
        step: _Step,
        keys: Iterable[str],
        cause: Context | None,
        *,
        by_action: bool = False,
    ) -> None:
        """Take some alerts through a step as one change, then tell the listeners."""
        records, moment = self.record.alerts, self.moment
        changes: dict[str, AlertRecord] = {}
        lights: set[int] = set()
        toggled: list[str] = []
        urgent = False
        for key in keys:
            old, was = records.get(key, _NEW), self.open.get(key)
            changes[key] = new = step(key, old, moment)
            if (opened := self._note(key, new, moment)) != was:
                lights.update(one.light for one in (was, opened) if one)
            if new.rank > self._top_rank:
                self._top_rank, moment = new.rank, moment._replace(rank=new.rank + 1)
                urgent = urgent or self.is_open_and_urgent(key)
            if (either := was or opened) and not (was and opened):
                toggled.append(key)
                if cause is None and new.match != old.match and new is not _NEW:
                    cause = self.named.read(key).context
                if is_debugging():
                    self._log(either, old, new, sender_of(cause) if by_action else None)
        self._keep(changes, urgent=urgent)
        if lights:
            # The lights go first, so that no automation on a switch delays the LED.
            self._async_notify([*lights, *toggled], cause or Context())

    def _note(self, key: str, record: AlertRecord, moment: Moment) -> OpenAlert | None:
        """Note what an alert shows and when to look at it again. Return it if open."""
        definition = self.definition(key)
        self._due.pop(key, None)
        if (due := rules.next_due(definition, record, moment)) < math.inf:
            self._due[key] = due
            # A timer that is set too early does no harm, so it is never put off.
            if due < self._timer.due:
                self._timer.async_set(due)
            if rules.is_slowed(definition, record) and key not in self._slowed:
                self._slowed.add(key)
                LOGGER.warning(_SLOWED, definition.name)
        if alert := rules.shown(key, definition, record, moment):
            light = self._light_of(key)
            self.open[key] = OpenAlert(definition.name, light, record.rank, alert)
        else:
            self.open.pop(key, None)
        return self.open.get(key)

    def _log(
        self, alert: OpenAlert, old: AlertRecord, new: AlertRecord, sender: str | None
    ) -> None:
        """Log that an alert has opened or closed, and why."""
        key, named = alert.alert.id, self.named
        if sender:
            why = f"of an action by {sender}"
        elif key in self.open:
            why = named.why_opened(key, old, new)
        else:
            why = named.why_closed(key, old, self.moment.now)
        if new.dismissed_at is not None and rules.is_urgent(
            self.definition(key), self.moment
        ):
            why += ". It is urgent, so it comes back while its cause lasts"
        verb = "opens" if key in self.open else "closes"
        light = self.light_name(alert.light)
        LOGGER.debug("%s: alert %r %s because %s", light, alert.name, verb, why)

    def _keep(self, changes: Mapping[str, AlertRecord], *, urgent: bool) -> None:
        """Store changed records, and delete those of unnamed alerts that are over."""
        alerts = {**self.record.alerts, **changes}
        for key, alert in changes.items():
            if key not in self.named.definitions and alert.call is None:
                del alerts[key]
        record = replace(self.record, alerts=alerts)
        self._store.async_set(self.entry.entry_id, record, urgent=urgent)

    @callback
    def _async_notify(self, topics: Iterable[Topic], cause: Context) -> None:
        """Tell the listeners. That can run an automation, which may call us back."""
        for topic in topics:
            for listener in list(self._listeners.get(topic, ())):
                listener(cause)

    @callback
    def _async_follow(self, keys: Iterable[str], cause: Context | None) -> None:
        self._async_apply(self._followed, keys, cause)

    @callback
    def _has_new_kind(self, keys: Iterable[str], cause: Context | None) -> None:
        """Follow an entity that has come, gone, or changed its unit or its states."""
        for key in keys:
            data = self.definition(key).data
            state = self._hass.states.get(data[CONF_ENTITY_ID])
            if state and with_unit_on_record(data, state) != data:
                self.async_refresh(cause)
                return
        self._async_follow(keys, cause)
        self.named.async_report_problems(keys, self._is_lost)

    @callback
    def _time_is_up(self) -> None:
        now = self._hass.loop.time() + CLOCK_SLACK
        later = (due for due in self._due.values() if due > now)
        self._timer.async_set(min(later, default=math.inf))
        self._async_follow([key for key, due in self._due.items() if due <= now], None)

    @callback
    def _entry_changed(self, _: object, entry: ConfigEntry) -> None:
        if entry is self.entry and not self._updating_subentries:
            self.async_refresh()

    @callback
    def _device_changed(self, event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        for key, device in async_devices_of(self._hass, self.entry).items():
            if device.id == event.data["device_id"] and key in self.entry.subentries:
                self.async_refresh(event.context)

    @callback
    def _entity_changed(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        watcher = self.named.watchers.get(event.data["entity_id"])
        if watcher and event.data["action"] == "remove":
            # A deleted entity keeps its state for a moment longer.
            watcher.async_take(None)
        self.async_refresh(event.context)


async def async_get_alerts(hass: HomeAssistant, entry: ConfigEntry) -> AlertManager:
    """Return an entry's alert manager, which lasts until the entry is removed."""
    managers = hass.data.setdefault(_MANAGERS, {})
    if entry.entry_id not in managers:
        store = await async_get_store(hass)
        alerts = (subentry.data for subentry in entry.subentries.values())
        await async_load_names(hass, (data.get(CONF_ENTITY_ID, "") for data in alerts))
        # Another caller may have been quicker.
        if entry.entry_id not in managers:
            store.async_open(entry)
            managers[entry.entry_id] = AlertManager(hass, entry, store)
            managers[entry.entry_id].async_refresh()
    return managers[entry.entry_id]


@callback
def async_close_alerts(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Stop managing the alerts of an entry that is being removed."""
    if manager := hass.data.get(_MANAGERS, {}).pop(entry.entry_id, None):
        manager.async_close()
