"""The one file that holds every light's state and alerts."""

from collections.abc import Callable
from contextlib import suppress
import math
from pathlib import Path
from typing import Any

import voluptuous as vol

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ..const import DOMAIN, LOGGER
from .schemas import ENTRY_RECORD

VERSION = 1
# To spare SD cards.
_LEAST_SECONDS_BETWEEN_WRITES = 5
# What Home Assistant's store raises for JSON that is not one of its files.
_UNREADABLE = (
    HomeAssistantError,
    LookupError,
    NotImplementedError,
    TypeError,
    ValueError,
)

type Record = dict[str, Any]


class StateStore:
    """Holds a record for each config entry, and writes them by a deadline.

    A later change never puts a write off, so a stream of them cannot prevent it.
    """

    def __init__(self, hass: HomeAssistant) -> None:
        """Start empty."""
        self.was_damaged = False
        self._hass = hass
        self._store = Store[dict[str, Any]](hass, VERSION, DOMAIN, atomic_writes=True)
        self._records: dict[str, Callable[[], Record]] = {}
        self._due = math.inf
        self._written = -math.inf

    async def async_load(self) -> None:
        """Read the file. If any of it is damaged, keep it aside and use the rest."""
        path = Path(self._store.path)
        existed = await self._hass.async_add_executor_job(path.exists)
        try:
            data = await self._store.async_load()
            entries = dict((data or {})["entries"]) if data or existed else {}
        except _UNREADABLE as error:
            await self._async_set_aside(path, repr(error))
            return
        problems = []
        for entry_id, record in entries.items():
            try:
                valid: Record = ENTRY_RECORD(record)
            except vol.Invalid as error:
                problems.append(str(error))
            else:
                if self._hass.config_entries.async_get_entry(entry_id):
                    self._records[entry_id] = valid.copy
        if problems:
            await self._async_set_aside(path, problems[0])

    def record(self, entry_id: str) -> Record | None:
        """Return an entry's record, if it has one."""
        source = self._records.get(entry_id)
        return source() if source else None

    @callback
    def async_take_from(self, entry_id: str, source: Callable[[], Record]) -> None:
        """Ask a function for an entry's record from now on."""
        self._records[entry_id] = source

    @callback
    def async_save_within(self, seconds: float) -> None:
        """Write after so many seconds at the latest, or as soon after as may be."""
        now = self._hass.loop.time()
        due = max(now + seconds, self._written + _LEAST_SECONDS_BETWEEN_WRITES)
        if due < self._due:
            self._due = due
            self._store.async_delay_save(self._as_data, due - now)

    async def async_remove(self, entry_id: str) -> None:
        """Drop an entry's record, and the file with the last one."""
        self._records.pop(entry_id, None)
        if self._records:
            self.async_save_within(0)
        else:
            self._due = math.inf
            await self._store.async_remove()

    def _as_data(self) -> dict[str, Any]:
        self._due, self._written = math.inf, self._hass.loop.time()
        return {"entries": {key: source() for key, source in self._records.items()}}

    async def _async_set_aside(self, path: Path, problem: str) -> None:
        self.was_damaged = True
        aside = path.with_name(f"{path.name}.corrupt.{dt_util.utcnow().isoformat()}")
        # Home Assistant itself moves and reports a file that is not JSON at all.
        with suppress(OSError):
            await self._hass.async_add_executor_job(path.rename, aside)
            LOGGER.error(
                "The stored state is damaged, and kept as %s: %s", aside, problem
            )
            ir.async_create_issue(
                self._hass,
                DOMAIN,
                "store_damaged",
                is_fixable=False,
                severity=ir.IssueSeverity.ERROR,
                translation_key="store_damaged",
                translation_placeholders={"path": str(aside)},
            )
        self.async_save_within(0)
