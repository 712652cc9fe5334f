"""Hold each config entry's light states and alerts, and save them when they change."""

import asyncio
from collections.abc import Mapping
from dataclasses import replace
import math

from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE
from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN
from ..driver.render.wishes import LightState
from .file import StateFile
from .file_format import dump
from .records import EntryRecord, Now
from .timer import Timer

# How long a change waits to be saved. The manual promises that a change of alerts is on
# disk within 5 s, and a change of a light within 30 s.
_SAVE_ALERTS_SECONDS = 1
_SAVE_LIGHTS_SECONDS = 25
# Writes are kept this far apart, to spare SD cards.
_LEAST_SECONDS_BETWEEN_WRITES = 5
# After this many failed writes in a row, which take a minute, retries slow down so that
# their errors do not flood the log.
_QUICK_RETRIES = 12
_SLOW_RETRY_SECONDS = 30

type Records = Mapping[str, EntryRecord]


class StateStore:
    """Owns the light states and alerts of all config entries, and keeps them saved.

    Callers never ask for a save. The store schedules one whenever its data differs from
    that on disk. A later change never postpones a scheduled save, so a stream of
    changes cannot prevent saving.
    """

    def __init__(self, hass: HomeAssistant) -> None:
        """Start empty. `async_load` reads the stored lights and alerts from disk."""
        self.records: Records = {}
        self.was_damaged = False
        self._hass = hass
        self._file = StateFile(hass, DOMAIN)
        # A leftover temporary file, used while the main storage file was unreadable. It
        # is deleted once its data has been saved in the main file.
        self._outdated: StateFile | None = None
        # The records that the file holds, or None if its contents are not known.
        self._on_disk: Records | None = {}
        self._failures = 0
        self._writing = asyncio.Lock()
        self._timer = Timer(hass, self._async_write_when_due)

    async def async_load(self) -> None:
        """Read each config entry's light states and alerts from disk.

        If the main file is unreadable or from a newer release, it must not be
        overwritten, so changes are saved in a second, temporary file. Once the main
        file can be read again, the temporary file's data is merged into it.
        """
        hass = self._hass
        stand_in = StateFile(hass, f"{DOMAIN}_interim")
        main, interim = await self._file.async_read(), await stand_in.async_read()
        records = dict(main.records)
        for entry_id, newer in interim.records.items():
            records[entry_id] = records.get(entry_id, newer).joined_with(newer)
        if main.untouchable:
            self._file, main = stand_in, interim
        elif interim.records:
            self._outdated = stand_in
        self.was_damaged = main.damaged
        if main.damaged or self._outdated:
            self._on_disk = None
        else:
            self._on_disk = main.records
        known = {entry.entry_id for entry in hass.config_entries.async_entries(DOMAIN)}
        self.records = {
            entry_id: record
            for entry_id, record in records.items()
            if entry_id in known
        }
        hass.bus.async_listen_once(EVENT_HOMEASSISTANT_FINAL_WRITE, self._async_stop)
        self._schedule_save()

    @callback
    def async_set(self, entry_id: str, record: EntryRecord) -> None:
        """Replace a config entry's record, and schedule a save if it has changed."""
        self.records = {**self.records, entry_id: record}
        self._schedule_save()

    async def async_remove(self, entry_id: str) -> None:
        """Remove a config entry's record. Removing the last one deletes the file."""
        self.records = {
            key: record for key, record in self.records.items() if key != entry_id
        }
        if self.records:
            self._schedule_save()
        else:
            await self._async_write()

    def _schedule_save(self) -> None:
        """Schedule a save if the records differ from the disk, or else cancel it."""
        # A write that is under way calls this method again when it ends. While Home
        # Assistant stops, `_async_stop` makes the last write.
        if self._writing.locked() or self._hass.is_stopping:
            return
        if self.records == self._on_disk:
            self._timer.async_set(math.inf)
            return
        due = self._hass.loop.time() + _save_delay(self.records, self._on_disk)
        if (written_at := self._file.written_at) is not None:
            pause = _LEAST_SECONDS_BETWEEN_WRITES
            if self._failures > _QUICK_RETRIES:
                pause = _SLOW_RETRY_SECONDS
            due = max(due, written_at + pause)
        if due < self._timer.due:
            self._timer.async_set(due)

    async def _async_write_when_due(self, _: object) -> None:
        """Make the scheduled save, unless Home Assistant is stopping."""
        if not self._hass.is_stopping:
            await self._async_write()

    async def _async_stop(self, _: object) -> None:
        """Save a last time as Home Assistant stops, if the file is out of date."""
        lights = (
            light
            for record in self.records.values()
            for light in record.lights.values()
        )
        # The file holds the seconds left of each timed alert and each fade. Those have
        # run down since the last save, even if no record has changed.
        timed = any(light.next_end < math.inf or light.overdue for light in lights)
        if timed or self.records != self._on_disk or self._writing.locked():
            await self._async_write()

    async def _async_write(self) -> None:
        """Save the records now. Schedule another save if that fails or they change."""
        async with self._writing:
            self._timer.async_set(math.inf)
            if await self._async_put(records := self.records):
                self._on_disk, self._failures = records, 0
            else:
                # Marking the file's contents as unknown forces retries until one
                # succeeds, even if the unsaved change is undone meanwhile. Only a
                # successful write clears the repair issue about the failed one.
                self._on_disk, self._failures = None, self._failures + 1
        self._schedule_save()

    async def _async_put(self, records: Records) -> bool:
        """Write the records, or delete the file if there are none. Return success."""
        if not records:
            await self._file.async_remove()
        elif not await self._file.async_write(dump(records, Now.of(self._hass))):
            return False
        outdated, self._outdated = self._outdated, None
        if outdated:
            await outdated.async_remove()
        return True


def _save_delay(records: Records, on_disk: Records | None) -> float:
    """Return how many seconds a save may wait: longer if only light states differ."""
    if on_disk is None or records.keys() != on_disk.keys():
        return 0
    only_lights_differ = all(
        record is on_disk[key] or _alerts_of(record) == _alerts_of(on_disk[key])
        for key, record in records.items()
    )
    return _SAVE_LIGHTS_SECONDS if only_lights_differ else _SAVE_ALERTS_SECONDS


def _alerts_of(record: EntryRecord) -> EntryRecord:
    """Return a record without its lights' states and fades, to compare the rest."""
    off = LightState()
    lights = {
        key: replace(light_record, light=off, fade=None)
        for key, light_record in record.lights.items()
    }
    return replace(record, lights=lights)
