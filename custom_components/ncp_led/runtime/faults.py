"""Keep a repair issue open for as long as a chip cannot be reached."""

import math

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..driver.errors import Fault, HardwareError
from ..storage.timer import Timer
from ..texts import as_text, async_texts, async_translate_all
from .board import async_fit_to_host
from .link import Link

# How long a chip that has worked may be unreachable before a repair issue is raised.
_PATIENCE_SECONDS = 60
# The faults that only the user's answer can cure. Each has a repair dialog.
_QUESTIONS = (Fault.DEVICE_UNCLEAR, Fault.OTHER_BOARD)


class FaultReporter:
    """Turns the fault that the coordinator has for one chip into a repair issue."""

    def __init__(self, link: Link, entry: ConfigEntry, *, quiet: bool) -> None:
        """Start with no fault. `quiet`, for a disabled device, suppresses the issue."""
        self._quiet = quiet
        self._coordinator = link.coordinator
        self._hass = link.coordinator.hass
        self._entry = entry
        self._error: HardwareError | None = None
        self._issue_id = ""
        self._timer = Timer(self._hass, self._report)
        # Whether the chip has answered since set-up. Until then, a fault is reported at
        # once, and not after `_PATIENCE_SECONDS`.
        self.has_worked = False

    @callback
    def async_update(self) -> None:
        """Follow a change of the chip's fault."""
        before, self._error = (
            self._error,
            self._coordinator.faults.get(self._entry.entry_id),
        )
        if self._error is before:
            return
        if before:
            # The fault has changed or ended, so the host's devices may have changed
            # too.
            self._entry.async_create_task(self._hass, self._async_look_at_the_host())
        error = self._error
        if (
            error
            and self.has_worked
            and not (self._issue_id or error.fault in _QUESTIONS)
        ):
            due = self._hass.loop.time() + _PATIENCE_SECONDS
            self._timer.async_set(min(due, self._timer.due))
        else:
            self.has_worked |= error is None
            self._report()

    @callback
    def async_close(self) -> None:
        """Delete the repair issue, unless Home Assistant is stopping.

        Deleting it then would forget that the user has chosen to ignore it.
        """
        self._error = None
        if not self._hass.is_stopping:
            self._report()

    async def _async_look_at_the_host(self) -> None:
        if await async_fit_to_host(self._hass, self._entry):
            self._hass.config_entries.async_schedule_reload(self._entry.entry_id)

    @callback
    def _report(self) -> None:
        """Replace the repair issue by the one for the present fault, if any."""
        hass, entry, error = self._hass, self._entry, self._error
        self._timer.async_set(math.inf)
        key = (
            error.fault.value if error and error.fault in _QUESTIONS else "unreachable"
        )
        old_id, self._issue_id = (
            self._issue_id,
            f"{key}_{entry.entry_id}" if error else "",
        )
        if old_id != self._issue_id:
            ir.async_delete_issue(hass, DOMAIN, old_id)
        if error is None or self._quiet:
            return
        reason = async_texts(hass, "exceptions")[f"{error.fault}.message"]
        ir.async_create_issue(
            hass,
            DOMAIN,
            f"{key}_{entry.entry_id}",
            data={"entry_id": entry.entry_id, "field": error.details.get("field")},
            is_fixable=error.fault in _QUESTIONS,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={
                "title": entry.title,
                "reason": as_text(
                    reason.format(**async_translate_all(hass, error.details))
                ),
            },
        )
