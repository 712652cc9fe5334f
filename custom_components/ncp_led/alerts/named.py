"""A config entry's named alerts as they are defined, and the entities they watch."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er, issue_registry as ir

from ..const import DOMAIN, LOGGER
from ..devices import async_disabled_devices
from ..storage.records import AlertRecord, Now
from ..texts import as_text
from .definition import Definition
from .names import NameIndex
from .rules import Reading
from .watcher import EntityWatcher

# The keys of the repair issues of a named alert that cannot work.
_ENTITY_LOST, _NEVER_OPENS = "alert_entity_lost", "alert_never_opens"


class NamedAlerts:
    """An entry's named alerts by subentry ID: definitions, pauses and watchers."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        on_change: Callable[[Iterable[str], Context | None], None],
        on_new_kind: Callable[[Iterable[str], Context | None], None],
    ) -> None:
        """Start with no alerts. The callbacks are those of each `EntityWatcher`."""
        self.definitions: dict[str, Definition] = {}
        self.names = NameIndex(entry)
        self.paused: set[str] = set()
        self.watchers: dict[str, EntityWatcher] = {}
        self._hass = hass
        self._entry = entry
        self._callbacks = on_change, on_new_kind
        self._registry_ids: dict[str | None, str] = {}

    @callback
    def async_read_entry(self) -> None:
        """Read the definitions and the pauses afresh, and watch what they need."""
        self.definitions = {
            key: Definition.read(subentry.data)
            for key, subentry in self._entry.subentries.items()
        }
        self.names = NameIndex(self._entry)
        self._read_pauses()
        self._watch()

    @callback
    def async_close(self) -> None:
        """Stop watching, and delete the alerts' repair issues."""
        before, self.definitions = self.definitions, {}
        self._watch()
        self.async_report_problems(before, lambda _: False)

    def watcher_of(self, key: str) -> EntityWatcher | None:
        """Return the watcher of an alert's entity, if that is being watched for it."""
        if key in self.paused or key not in self.definitions:
            return None
        return self.watchers.get(self.definitions[key].entity_id or "")

    def read(self, key: str) -> Reading:
        """Return what is known of the entity that an alert watches."""
        registry_id = self._registry_ids.get(self.definitions[key].entity_id)
        watcher = self.watcher_of(key)
        return watcher.read(key, registry_id) if watcher else Reading(registry_id)

    def why_opened(self, key: str, old: AlertRecord, new: AlertRecord) -> str:
        """Say, for the log, why an alert has opened with no action."""
        if old.rank == new.rank:
            return "it was open before"
        if old.dismissed_at is not None and old.match == new.match:
            return "it is urgent, and its hush is over"
        if self.read(key).match is None:
            return f"its delay is over, and it matched until {self._describe(key)}"
        return self._describe(key)

    def why_closed(self, key: str, old: AlertRecord, now: Now) -> str:
        """Say, for the log, why an alert has closed with no action."""
        definition = self.definitions.get(key)
        if key in self.paused:
            return "it is paused"
        if any(deadline.is_over(now) for deadline in old.deadlines):
            return "of its duration"
        if definition is None and Definition.plain(key).name:
            return "the chip was reconfigured"
        if definition is None or definition.entity_id != old.entity_id:
            return "it was edited or removed"
        return self._describe(key)

    @callback
    def is_watched(self, change: er.EventEntityRegistryUpdatedData) -> bool:
        """Return whether a change in the entity registry is to an alert's entity."""
        entity_ids = change["entity_id"], change.get("old_entity_id", "")
        return any(one.entity_id in entity_ids for one in self.definitions.values())

    @callback
    def async_report_problems(
        self, keys: Iterable[str], is_lost: Callable[[str], bool]
    ) -> None:
        """Keep a repair issue for each alert whose entity is gone or cannot open it."""
        for key in keys:
            watcher = self.watcher_of(key)
            self._report(_ENTITY_LOST, key, is_so=bool(watcher and is_lost(key)))
            watcher = self.watcher_of(key)
            self._report(
                _NEVER_OPENS, key, is_so=bool(watcher and watcher.never_opens(key))
            )

    def _describe(self, key: str) -> str:
        """Say what state an alert's entity is in."""
        watcher = self.watcher_of(key)
        state = watcher and watcher.state
        return (
            f"{state.entity_id} is {state.state!r}" if state else "its entity is gone"
        )

    def _report(self, problem: str, key: str, *, is_so: bool) -> None:
        """Create or delete a repair issue, which can run an automation at once."""
        if not is_so:
            ir.async_delete_issue(self._hass, DOMAIN, f"{problem}_{key}")
            return
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"{problem}_{key}",
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=problem,
            translation_placeholders={
                "title": as_text(self._entry.title),
                "name": as_text(self.definitions[key].name),
                "entity_id": str(self.definitions[key].entity_id),
            },
        )

    def _read_pauses(self) -> None:
        """Look up which alerts have their device disabled, and log each change."""
        was_paused = self.paused
        self.paused = (
            async_disabled_devices(self._hass, self._entry) & self.definitions.keys()
        )
        for key in (was_paused ^ self.paused) & self.definitions.keys():
            message = "%s: alert %r resumes because its device is enabled"
            if key in self.paused:
                message = "%s: alert %r is paused because its device is disabled"
            LOGGER.debug(message, self._entry.title, self.definitions[key].name)

    def _watch(self) -> None:
        """Watch the entities of unpaused alerts, or none if the entry is disabled."""
        followers = defaultdict[str, dict[str, Definition]](dict)
        registry, watchers = er.async_get(self._hass), self.watchers
        self._registry_ids = {}
        for key, named in self.definitions.items():
            if known := registry.async_get(named.entity_id or ""):
                self._registry_ids[named.entity_id] = known.id
            if named.entity_id and not (key in self.paused or self._entry.disabled_by):
                followers[named.entity_id][key] = named
        for entity_id in watchers.keys() - followers.keys():
            watchers.pop(entity_id).async_stop()
        for entity_id, definitions in followers.items():
            if entity_id not in watchers:
                watchers[entity_id] = EntityWatcher(
                    self._hass, entity_id, *self._callbacks
                )
            watchers[entity_id].async_follow(definitions)
