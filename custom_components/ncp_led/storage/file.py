"""Read and write the stored state's file, and report each failure to the user."""

from collections.abc import Mapping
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
from ..migration import store_from_version_1
from .json_format import Json, dump_entry, read_entry
from .records import EntryRecord, Now

_VERSION, _MINOR_VERSION = 2, 1
# The exceptions that reading raises when the file is JSON of the wrong structure.
_MALFORMED = (AttributeError, LookupError, NotImplementedError, TypeError, ValueError)


class _NewerFormatError(Exception):
    """The file was written by a newer release of this integration."""


@dataclass(slots=True)
class Contents:
    """The records that could be read from a file, by config entry ID."""

    records: dict[str, EntryRecord] = field(default_factory=dict)
    # Whether some or all records were damaged. The file has then been renamed.
    damaged: bool = False
    # Whether the file is unreadable or from a newer release. Its data may be intact, so
    # the file must not be overwritten.
    untouchable: bool = False


class StateFile(Store[Json]):
    """A Home Assistant Store that raises a repair issue if a read or a write fails."""

    def __init__(self, hass: HomeAssistant, key: str) -> None:
        """Take the file's name in the .storage folder. Nothing is read yet."""
        super().__init__(
            hass, _VERSION, key, atomic_writes=True, minor_version=_MINOR_VERSION
        )

    async def async_read(self) -> Contents:
        """Return the file's intact records. A damaged file is renamed and reported."""
        existed = await self.hass.async_add_executor_job(Path(self.path).exists)
        contents, problems = Contents(), []
        try:
            data: Any = await self.async_load()
            # No data is normal if there was no file. If the file exists, it is damaged:
            # looking up "entries" then raises, and the damage is reported below.
            entries = data["entries"] if data or existed else {}
            for entry_id, stored in entries.items():
                try:
                    contents.records[entry_id] = read_entry(stored, Now.of(self.hass))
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

    async def async_write(self, records: Mapping[str, EntryRecord]) -> bool:
        """Write the records to the file now. Return whether the write succeeded."""
        now = Now.of(self.hass)
        data = {"entries": {key: dump_entry(records[key], now) for key in records}}
        # Home Assistant's Store logs a failed write but does not raise. So read the
        # file back to learn whether the write succeeded.
        try:
            await self.async_save(data)
            saved = json_bytes(await self.async_load()) == json_bytes(data)
        except (HomeAssistantError, OSError, _NewerFormatError, *_MALFORMED) as error:
            LOGGER.error("%s cannot be saved: %s", self.path, _reason(error))
            saved = False
        # While Home Assistant stops, the issue registry may already have been saved for
        # the last time. So the repair issue is left as it is.
        if not self.hass.is_stopping:
            if saved:
                ir.async_delete_issue(self.hass, DOMAIN, "store_unwritable")
            else:
                self._report("store_unwritable", path=self.path)
        return saved

    @override
    async def async_remove(self) -> None:
        """Delete the file, and with it any repair issue about writing it."""
        await super().async_remove()
        ir.async_delete_issue(self.hass, DOMAIN, "store_unwritable")

    @override
    async def _async_migrate_func(
        self, old_major_version: int, old_minor_version: int, old_data: Json
    ) -> Json:
        """Convert data of an earlier version, and refuse every other version."""
        if (old_major_version, old_minor_version) > (_VERSION, _MINOR_VERSION):
            raise _NewerFormatError
        if old_major_version != 1:
            raise NotImplementedError
        return store_from_version_1(self.hass, old_data)

    def _leave_alone(self, issue: str, reason: str) -> Contents:
        """Report a file that cannot be used, and protect it from being overwritten."""
        LOGGER.error("%s is left unread: %s", self.path, reason)
        self._report(issue, path=self.path, reason=reason)
        self.make_read_only()
        return Contents(untouchable=True)

    async def _async_set_aside(self, problem: Exception) -> None:
        """Rename a damaged file so that the user can recover it, and report that."""
        aside = f"{self.path}.corrupt.{dt_util.utcnow().isoformat()}"
        # Home Assistant has already renamed and reported a file that is not JSON at
        # all. The rename then fails, and no second repair issue is raised.
        with suppress(OSError):
            await self.hass.async_add_executor_job(Path(self.path).rename, aside)
            LOGGER.error(
                "The stored state is damaged, and kept as %s: %r", aside, problem
            )
            self._report("store_damaged", path=aside)

    def _report(self, issue: str, **placeholders: str) -> None:
        """Create a repair issue, whose ID is also its translation key."""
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
    """Return the cause of an error in a few words, such as "Is a directory"."""
    cause = error.__cause__ or error
    if isinstance(cause, OSError) and cause.strerror:
        return cause.strerror
    return str(cause)
