"""Hold every entry's record, and save whatever differs from the disk."""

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

# Well within the 5 s and the 30 s that are promised.
_SAVE_ALERTS_SECONDS = 1
_SAVE_LIGHTS_SECONDS = 25
# To spare SD cards, and after a minute of failures the log.
_LEAST_SECONDS_BETWEEN_WRITES = 5
_QUICK_RETRIES = 12
_SLOW_RETRY_SECONDS = 30

type Records = Mapping[str, EntryRecord]


class StateStore:
    """The one owner of the records. Nobody asks for a save: a difference does.

    A later change never puts a write off, so a stream of them cannot prevent it.
    """

    def __init__(self, hass: HomeAssistant) -> None:
        """Start empty."""
        self.records: Records = {}
        self.was_damaged = False
        self._hass = hass
        self._file = StateFile(hass, DOMAIN)
        # A file to delete, once its records have been written to the other.
        self._outdated: StateFile | None = None
        # None if that is not known.
        self._on_disk: Records | None = {}
        self._failures = 0
        self._writing = asyncio.Lock()
        self._timer = Timer(hass, self._async_write_when_due)

    async def async_load(self) -> None:
        """Read the records. If the file must be left alone, use a stand-in for it."""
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
        self._on_disk = None if main.damaged or self._outdated else main.records
        known = {entry.entry_id for entry in hass.config_entries.async_entries(DOMAIN)}
        self.records = {key: each for key, each in records.items() if key in known}
        hass.bus.async_listen_once(EVENT_HOMEASSISTANT_FINAL_WRITE, self._async_stop)
        self._compare()

    @callback
    def async_set(self, entry_id: str, record: EntryRecord) -> None:
        """Replace an entry's record."""
        self.records = {**self.records, entry_id: record}
        self._compare()

    async def async_remove(self, entry_id: str) -> None:
        """Drop an entry's record, and the file with the last one."""
        self.records = {key: it for key, it in self.records.items() if key != entry_id}
        if self.records:
            self._compare()
        else:
            await self._async_write()

    def _compare(self) -> None:
        # A write that is under way compares when it ends, and a stop writes at its end.
        if self._writing.locked() or self._hass.is_stopping:
            return
        if self.records == self._on_disk:
            self._timer.async_set(math.inf)
            return
        due = self._hass.loop.time() + _patience(self.records, self._on_disk)
        if (written_at := self._file.written_at) is not None:
            slow = self._failures > _QUICK_RETRIES
            pause = _SLOW_RETRY_SECONDS if slow else _LEAST_SECONDS_BETWEEN_WRITES
            due = max(due, written_at + pause)
        if due < self._timer.due:
            self._timer.async_set(due)

    async def _async_write_when_due(self, _: object) -> None:
        if not self._hass.is_stopping:
            await self._async_write()

    async def _async_stop(self, _: object) -> None:
        lights = (
            it for record in self.records.values() for it in record.lights.values()
        )
        # What is left of a duration or a fade is on disk too, and has run down.
        timed = any(it.next_end < math.inf or it.overdue for it in lights)
        if timed or self.records != self._on_disk or self._writing.locked():
            await self._async_write()

    async def _async_write(self) -> None:
        async with self._writing:
            self._timer.async_set(math.inf)
            if await self._async_put(records := self.records):
                self._on_disk, self._failures = records, 0
            else:
                # It is tried until it works, or the repair issue would stay.
                self._on_disk, self._failures = None, self._failures + 1
        self._compare()

    async def _async_put(self, records: Records) -> bool:
        if not records:
            await self._file.async_remove()
        elif not await self._file.async_write(dump(records, Now.of(self._hass))):
            return False
        outdated, self._outdated = self._outdated, None
        if outdated:
            await outdated.async_remove()
        return True


def _patience(records: Records, on_disk: Records | None) -> float:
    """Return how long a difference may wait to be written."""
    if on_disk is None or records.keys() != on_disk.keys():
        return 0
    same = all(
        it is on_disk[key] or _alerts_of(it) == _alerts_of(on_disk[key])
        for key, it in records.items()
    )
    return _SAVE_LIGHTS_SECONDS if same else _SAVE_ALERTS_SECONDS


def _alerts_of(record: EntryRecord) -> EntryRecord:
    off = LightState()
    lights = {
        key: replace(it, light=off, fade=None) for key, it in record.lights.items()
    }
    return replace(record, lights=lights)
