"""Hold each config entry's light states and alerts, and save them when they change."""

import asyncio
from collections.abc import Callable, Mapping
from dataclasses import replace
import math

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..wiring import wiring_of
from .file import StateFile
from .records import CLOCK_CHECK_SECONDS, EntryRecord, LightRecord, Now
from .restored import take_copy
from .timer import Timer

# How long a change waits to be saved: briefly, so that the LED is written first, or
# longer if `_essence` is unchanged, as when only a colour or brightness differs.
_AT_ONCE_SECONDS = 0.1
_AT_LEISURE_SECONDS = 25
# Writes are kept this far apart, to spare SD cards.
_LEAST_SECONDS_BETWEEN_WRITES = 5
# After this many failed writes in a row, which take a minute, retries slow down so that
# their errors do not flood the log.
_QUICK_RETRIES = 12
_SLOW_RETRY_SECONDS = 30
# If the wall clock moves this far against the event loop's clock, it has been set.
_CLOCK_STEP_SECONDS = 2

_STORE: HassKey[StateStore] = HassKey(f"{DOMAIN}_store")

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
        # Whether the main file is unreadable, so that a second one stands in for it.
        self.is_interim = False
        # By entry ID, what to call just before a save, to bring a record up to date.
        self.before_saving: dict[str, Callable[[], None]] = {}
        self._hass = hass
        self._file = StateFile(hass, DOMAIN)
        self._was_damaged = False
        # A leftover second file, which is deleted once its data is in the main one.
        self._outdated: StateFile | None = None
        # The records that the file holds, or None if it has to be written anew.
        self._on_disk: Records | None = {}
        self._failures = 0
        self._written_at = -math.inf
        # When the save for a newly opened urgent alert is due, and when the last such
        # save began.
        self._urgent_due, self._urgent_written_at = math.inf, -math.inf
        self._writing = asyncio.Lock()
        self._timer = Timer(hass, self._async_write)
        self._clock_timer = Timer(hass, self._look_at_the_clock)
        self._clock_offset = 0.0

    async def async_load(self) -> None:
        """Read each config entry's light states and alerts from disk.

        If the main file is unreadable or from a newer release, it must not be
        overwritten, so changes are saved in a second, temporary file. Once the main
        file can be read again, the temporary file's data is merged into it.
        """
        hass = self._hass
        stand_in = StateFile(hass, f"{DOMAIN}_interim")
        main, interim = await self._file.async_read(), await stand_in.async_read()
        records = main.records | interim.records
        if main.untouchable:
            self._file, main, self.is_interim = stand_in, interim, True
        elif interim.records:
            self._outdated = stand_in
            for key, newer in interim.records.items():
                old = main.records.get(key)
                joined = old.joined_with(newer) if old else newer
                records[key] = replace(joined, touched=frozenset())
        self._was_damaged = main.damaged
        self._on_disk = None if main.damaged or self._outdated else main.records
        known = {entry.entry_id for entry in hass.config_entries.async_entries(DOMAIN)}
        self.records = {key: records[key] for key in records if key in known}
        hass.bus.async_listen_once(EVENT_HOMEASSISTANT_FINAL_WRITE, self._async_stop)
        self._watch_the_clock(Now.of(hass))
        self._schedule_save()

    @callback
    def async_open(self, entry: ConfigEntry) -> None:
        """Make sure that an entry has a record, and that it fits the entry's layout.

        After a change of layout, the lights start afresh. Named alerts are kept, and so
        is the alert brightness if the number of lights is the same.
        """
        layout, record = wiring_of(entry.data).layout, self.records.get(entry.entry_id)
        if record is None and not self._was_damaged:
            record = take_copy(self._hass, entry)
        fresh = EntryRecord(layout, (LightRecord(),) * layout.light_count)
        if record and record.layout != layout:
            lights = fresh.lights
            if len(lights) == len(record.lights):
                percent = record.lights[0].alert_brightness
                lights = (LightRecord(alert_brightness=percent),)
            alerts = record.alerts
            named = {key: alerts[key] for key in alerts if key in entry.subentries}
            record = replace(record, layout=layout, lights=lights, alerts=named)
        self.async_set(entry.entry_id, record or fresh)

    @callback
    def async_set(
        self, entry_id: str, record: EntryRecord, *, urgent: bool = False
    ) -> None:
        """Replace a config entry's record, and schedule a save if it has changed.

        `urgent` means that an urgent alert has opened. Its cause, such as a leak, may
        soon cut the power, so this save keeps its distance only from other urgent
        saves.
        """
        if self.is_interim and (before := self.records.get(entry_id)):
            touched = record.touched | record.touched_since(before)
            record = replace(record, touched=touched)
        self.records = {**self.records, entry_id: record}
        if urgent:
            rested = self._urgent_written_at + _LEAST_SECONDS_BETWEEN_WRITES
            self._urgent_due = max(self._hass.loop.time(), rested)
        self._schedule_save()

    async def async_remove(self, entry: ConfigEntry) -> None:
        """Remove all that an entry has stored. Removing the last deletes the file."""
        take_copy(self._hass, entry)
        self.records = {
            key: record for key, record in self.records.items() if key != entry.entry_id
        }
        if self.records:
            self._schedule_save()
        else:
            await self._async_write()

    @property
    def _is_timed(self) -> bool:
        return any(record.is_timed for record in self.records.values())

    def _schedule_save(self) -> None:
        """Schedule a save if the records differ from the disk, or else cancel it."""
        # A write that is under way calls this method again when it ends.
        if self._writing.locked():
            return
        if self.records == self._on_disk:
            self._urgent_due = math.inf
            self._timer.async_set(math.inf)
            return
        pause = _LEAST_SECONDS_BETWEEN_WRITES
        if self._failures > _QUICK_RETRIES:
            pause = _SLOW_RETRY_SECONDS
        due = self._hass.loop.time() + _save_delay(self.records, self._on_disk)
        due = min(max(due, self._written_at + pause), self._urgent_due)
        if due < self._timer.due:
            self._timer.async_set(due)

    def _watch_the_clock(self, now: Now) -> None:
        """Note the offset between the clocks, and recheck it while a deadline runs."""
        self._clock_offset = now.wall - now.loop
        if self._is_timed:
            self._clock_timer.async_set(now.loop + CLOCK_CHECK_SECONDS)

    @callback
    def _look_at_the_clock(self) -> None:
        """Save again if the wall clock has been set, or a saved fade is over."""
        now = Now.of(self._hass)
        if abs(now.wall - now.loop - self._clock_offset) > _CLOCK_STEP_SECONDS:
            self._on_disk = None
        self._drop_ended_fades(now)
        self._watch_the_clock(now)
        self._schedule_save()

    def _drop_ended_fades(self, now: Now) -> None:
        self.records = {
            key: replace(
                record, lights=tuple(one.at(now.loop) for one in record.lights)
            )
            for key, record in self.records.items()
        }

    async def _async_stop(self, _: object) -> None:
        """Save a last time as Home Assistant stops, if the file is out of date."""
        # The file holds the seconds left of each timed alert and each fade. Those have
        # run down since the last save, even if no record has changed.
        if self._is_timed or self.records != self._on_disk or self._writing.locked():
            await self._async_write()

    async def _async_write(self) -> None:
        """Save the records now. Schedule another save if that fails or they change."""
        async with self._writing:
            self._timer.async_set(math.inf)
            now = Now.of(self._hass)
            self._written_at = now.loop
            if self._urgent_due < math.inf:
                self._urgent_due, self._urgent_written_at = math.inf, now.loop
            for bring_up_to_date in self.before_saving.values():
                bring_up_to_date()
            self._drop_ended_fades(now)
            self._watch_the_clock(now)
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
        elif not await self._file.async_write(records):
            return False
        outdated, self._outdated = self._outdated, None
        if outdated:
            await outdated.async_remove()
        return True


@singleton(_STORE, async_=True)
async def async_get_store(hass: HomeAssistant) -> StateStore:
    """Return the store, which is read from disk once."""
    store = StateStore(hass)
    await store.async_load()
    return store


def _save_delay(records: Records, on_disk: Records | None) -> float:
    """Return how many seconds a save may wait: longer if only a look differs."""
    if on_disk is None or records.keys() != on_disk.keys():
        return 0
    same = all(_essence(records[key]) == _essence(on_disk[key]) for key in records)
    return _AT_LEISURE_SECONDS if same else _AT_ONCE_SECONDS


def _essence(record: EntryRecord) -> object:
    """Return the part of a record whose changes are saved at once."""
    lights = [(light.state.on, light.alert_brightness) for light in record.lights]
    return record.layout, lights, record.alerts, record.touched
