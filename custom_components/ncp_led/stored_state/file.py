"""A file in Home Assistant's storage that says truly how a read or a write went."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, override

import voluptuous as vol

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.json import json_bytes
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from ..const import DOMAIN, LOGGER
from .file_format import MINOR_VERSION, VERSION, Json, migrated, read_entry
from .records import EntryRecord, Now

# What is raised for JSON that is not in the format.
_MALFORMED = (AttributeError, LookupError, NotImplementedError, TypeError, ValueError)


class _NewerFormatError(Exception):
    """A later release has written the file."""


@dataclass(slots=True)
class Contents:
    """What could be read of a file."""

    records: dict[str, EntryRecord] = field(default_factory=dict)
    # Some of it was lost, and the file has been moved aside.
    damaged: bool = False
    # It may well be whole, so it must not be overwritten.
    untouchable: bool = False


class StateFile(Store[Json]):
    """Each failure gets a repair issue that names its cause."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        """Name the file. Nothing is read yet."""
        super().__init__(
            hass, VERSION, key, atomic_writes=True, minor_version=MINOR_VERSION
        )
        # When a write last began, on the event loop's clock.
        self.written_at: float | None = None

    async def async_read(self) -> Contents:
        """Read the file. If any of it is damaged, keep it aside and use the rest."""
        existed = await self.hass.async_add_executor_job(Path(self.path).exists)
        contents, problems = Contents(), []
        try:
            data: Any = await self.async_load()
            for entry_id in data["entries"] if data or existed else ():
                try:
                    now = Now.of(self.hass)
                    contents.records[entry_id] = read_entry(data, entry_id, now)
                except vol.Invalid as error:
                    problems.append(error)
        except UnsupportedStorageVersionError, _NewerFormatError:
            return self._leave_alone("store_newer", "it is from a newer release")
        except (HomeAssistantError, OSError) as error:
            return self._leave_alone("store_unreadable", _reason(error))
        except _MALFORMED as error:
            problems.append(error)
        if problems:
            contents.damaged = True
            await self._async_set_aside(problems[0])
        return contents

    async def async_write(self, data: Json) -> bool:
        """Write now. Return whether the data is on disk."""
        self.written_at = self.hass.loop.time()
        # A store only logs a write that fails, so the way to know is to read it back.
        try:
            await self.async_save(data)
            saved = json_bytes(await self.async_load()) == json_bytes(data)
        except (HomeAssistantError, OSError, _NewerFormatError, *_MALFORMED) as error:
            LOGGER.error("%s cannot be saved: %s", self.path, _reason(error))
            saved = False
        # The repair issues have been saved already, if this is the last write.
        if not self.hass.is_stopping:
            if saved:
                ir.async_delete_issue(self.hass, DOMAIN, "store_unwritable")
            else:
                self._report("store_unwritable", path=self.path)
        return saved

    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Json
    ) -> Json:
        if old_major_version != VERSION:
            raise NotImplementedError
        if old_minor_version > MINOR_VERSION:
            raise _NewerFormatError
        return migrated(self.hass, old_data)

    def _leave_alone(self, issue: str, reason: str) -> Contents:
        LOGGER.error("%s is left unread: %s", self.path, reason)
        self._report(issue, path=self.path, reason=reason)
        self.make_read_only()
        return Contents(untouchable=True)

    async def _async_set_aside(self, problem: Exception) -> None:
        aside = f"{self.path}.corrupt.{dt_util.utcnow().isoformat()}"
        # Home Assistant itself moves and reports a file that is not JSON at all.
        with suppress(OSError):
            await self.hass.async_add_executor_job(Path(self.path).rename, aside)
            LOGGER.error(
                "The stored state is damaged, and kept as %s: %r", aside, problem
            )
            self._report("store_damaged", path=aside)

    def _report(self, issue: str, **placeholders: str) -> None:
        ir.async_create_issue(
            self.hass,
            DOMAIN,
            issue,
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=issue,
            translation_placeholders=placeholders,
        )


def _reason(error: BaseException) -> str:
    cause = error.__cause__ or error
    return (isinstance(cause, OSError) and cause.strerror) or str(cause)
