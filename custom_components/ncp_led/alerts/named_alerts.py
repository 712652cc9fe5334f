"""An entry's named alerts as they are defined now, each with its entity."""

from collections.abc import Callable, Mapping
import math

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import LOGGER
from ..devices import async_disabled_devices
from ..stored_state import EntryRecord, NamedRecord
from .definition import Definition
from .entity_watcher import EntityWatcher
from .issues import ENTITY_LOST, NEVER_OPENS, Problems, async_update_issues
from .named import Named, Reading
from .units import with_unit_on_record

_WAITING = "The alert %r has to wait, as its light is full"
_SLOWED = "The alert %r changes many times a second, so its closings are slowed"


class NamedAlerts:
    """They follow while the entry is enabled, whether or not its chip is there."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        on_change: Callable[[Context | None], None],
    ) -> None:
        """Start with none. The callback gets the cause of a change."""
        self.definitions: dict[str, Definition] = {}
        self.watching = False
        self._hass = hass
        self._entry = entry
        self._on_change = on_change
        self._watchers: dict[str, EntityWatcher] = {}
        self._alerts: dict[str, Named] = {}
        self._problems: Problems = {}
        self._warned: set[tuple[str, str]] = set()

    def called(self, name: str) -> Definition | None:
        """Return the named alert with a name."""
        return next((it for it in self.definitions.values() if it.name == name), None)

    def is_paused(self, name: str) -> bool:
        """Return whether the named alert with a name has its device disabled."""
        return any(
            definition.name == name and reading.paused
            for definition, reading in self._alerts.values()
        )

    @callback
    def async_record_units(self) -> None:
        """Save the entity's unit with each alert that has numbers, and no unit yet."""
        hass, entry = self._hass, self._entry
        for subentry in entry.subentries.values():
            if state := hass.states.get(subentry.data.get(CONF_ENTITY_ID, "")):
                data = with_unit_on_record(subentry.data, state)
                if data != subentry.data:
                    hass.config_entries.async_update_subentry(
                        entry, subentry, data=data
                    )

    @callback
    def async_follow_renames(self, records: Mapping[str, NamedRecord]) -> None:
        """Give each subentry the ID that its entity has now, which is an edit."""
        hass, entry = self._hass, self._entry
        for key, subentry in entry.subentries.items():
            sought = entity_id = subentry.data.get(CONF_ENTITY_ID, "")
            if (it := records.get(key)) and it.defined.get(CONF_ENTITY_ID) == entity_id:
                sought = it.registry_id or entity_id
            known = er.async_get(hass).async_get(sought)
            if known and known.entity_id != entity_id:
                data = subentry.data | {CONF_ENTITY_ID: known.entity_id}
                hass.config_entries.async_update_subentry(entry, subentry, data=data)

    @callback
    def async_read(self) -> dict[str, Named]:
        """Return each named alert as it is defined now, with its entity."""
        subentries = self._entry.subentries.items()
        self.definitions = {key: Definition.read(it.data) for key, it in subentries}
        self.watching = not self._entry.disabled_by
        followed = {it.entity_id for it in self.definitions.values() if it.entity_id}
        self._watch(followed if self.watching else set())
        disabled = async_disabled_devices(self._hass, self._entry)
        self._alerts = alerts = {}
        for key, definition in self.definitions.items():
            entity_id = definition.entity_id or ""
            watcher = self._watchers.get(entity_id)
            reading = watcher.read(definition) if watcher else Reading()
            if known := er.async_get(self._hass).async_get(entity_id):
                reading = reading._replace(registry_id=known.id)
            alerts[key] = Named(definition, reading._replace(paused=key in disabled))
        return alerts

    def cause_of(self, before: EntryRecord, record: EntryRecord) -> Context | None:
        """Return the context of an entity that has just opened or closed its alert."""
        for key, named in record.named.items():
            if named.entered != (key in before.named and before.named[key].entered):
                return self._alerts[key].reading.context
        return None

    def next_delay_end(self, record: EntryRecord) -> float:
        """Return when a delay or a wait to close ends, which is infinity for never."""
        times = [math.inf]
        for key, named in record.named.items():
            if named.matching_since is not None:
                times.append(named.matching_since + self.definitions[key].delay)
            if named.closing:
                times.append(named.next_closing)
        return min(times)

    @callback
    def async_note(self, record: EntryRecord, context: Context | None = None) -> None:
        """Keep a repair issue for each alert that cannot work, and log what is slow."""
        problems, warned = {}, set()
        for key, (definition, reading) in self._alerts.items() if self.watching else ():
            named = record.named[key]
            if named.lost:
                problems[ENTITY_LOST, key] = definition
            if reading.never_opens and not reading.paused:
                problems[NEVER_OPENS, key] = definition
            if named.waiting:
                warned.add((_WAITING, definition.name))
            if named.closing or (_SLOWED, definition.name) in self._warned:
                warned.add((_SLOWED, definition.name))
        for message, name in warned - self._warned:
            LOGGER.warning(message, name)
        self._warned = warned
        self._report(problems)

    @callback
    def async_close(self) -> None:
        """Stop following, and take the repair issues back."""
        self._watch(set())
        self._report({})

    def _watch(self, entity_ids: set[str]) -> None:
        watchers = self._watchers
        for entity_id in watchers.keys() - entity_ids:
            watchers.pop(entity_id).async_stop()
        for entity_id in entity_ids - watchers.keys():
            watchers[entity_id] = EntityWatcher(self._hass, entity_id, self._on_change)

    def _report(self, problems: Problems) -> None:
        before, self._problems = self._problems, problems
        if problems != before:
            async_update_issues(self._hass, self._entry, before, problems)
