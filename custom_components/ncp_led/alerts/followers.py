"""An entry's named alerts as they are defined now, each following its entity."""

from collections.abc import Callable, Mapping
import math

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from ..const import LOGGER
from ..stored_state import EntryRecord, NamedRecord
from .definition import Definition
from .feedback import AlertContext
from .follower import Follower
from .issues import (
    ENTITY_LOST,
    FEEDS_ITSELF,
    NEVER_OPENS,
    Problems,
    async_update_issues,
)
from .named import Named, Reading


class Followers:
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
        self._followers: dict[str, Follower] = {}
        self._problems: Problems = {}
        self._waiting: set[str] = set()

    def called(self, name: str) -> Definition | None:
        """Return the named alert with a name."""
        return next((it for it in self.definitions.values() if it.name == name), None)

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
        self._follow(self.definitions if self.watching else {})
        alerts = {}
        for key, definition in self.definitions.items():
            reading = self._followers[key].reading if self.watching else Reading()
            if known := er.async_get(self._hass).async_get(definition.entity_id or ""):
                reading = reading._replace(registry_id=known.id)
            alerts[key] = Named(definition, reading)
        return alerts

    def cause_of(self, before: EntryRecord, record: EntryRecord) -> Context | None:
        """Return the context of an entity whose state has just opened its alert."""
        for key, follower in self._followers.items():
            old = before.named.get(key)
            if record.named[key].entered and not (old and old.entered):
                return follower.context
        return None

    def next_delay_end(self, record: EntryRecord) -> float:
        """Return when the first delay runs out, which is infinity for never."""
        return min(
            (
                named.matching_since + self.definitions[key].delay
                for key, named in record.named.items()
                if named.matching_since is not None
            ),
            default=math.inf,
        )

    @callback
    def async_note(self, record: EntryRecord, context: AlertContext) -> None:
        """Take the outcome of a reconciliation, and report what does not work."""
        problems, waiting = {}, set()
        for key, follower in self._followers.items():
            named, definition = record.named[key], follower.definition
            follower.async_note(context, entered=named.entered)
            if named.lost:
                problems[ENTITY_LOST, key] = definition
            if follower.feeds_itself:
                problems[FEEDS_ITSELF, key] = definition
            if follower.never_opens:
                problems[NEVER_OPENS, key] = definition
            if named.waiting:
                waiting.add(definition.name)
        for name in waiting - self._waiting:
            LOGGER.warning("The alert %r has to wait, as its light is full", name)
        self._waiting = waiting
        self._report(problems)

    @callback
    def async_close(self) -> None:
        """Stop following, and take the repair issues back."""
        self._follow({})
        self._report({})

    def _follow(self, definitions: Mapping[str, Definition]) -> None:
        for key, follower in list(self._followers.items()):
            if follower.definition != definitions.get(key):
                self._followers.pop(key).async_stop()
        for key in definitions.keys() - self._followers.keys():
            self._followers[key] = Follower(
                self._hass, definitions[key], self._on_change
            )

    def _report(self, problems: Problems) -> None:
        before, self._problems = self._problems, problems
        if problems != before:
            async_update_issues(self._hass, self._entry, before, problems)
