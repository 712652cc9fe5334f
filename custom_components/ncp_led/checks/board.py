"""Keep a backup that is restored on another board from taking that board's lines.

A saved GPIO line is only a number, and GPIO25 is free on a Raspberry Pi but resets a
Yellow's radio. So an entry with lines records the kind of board that they are on. A
"risk" is a sentence that tells the user what stops working if a light takes a line.
"""

from contextlib import suppress
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import issue_registry as ir

from ..const import CONF_BOARD, DOMAIN
from ..driver.errors import HardwareError
from ..driver.host.devices import DeviceKind
from ..driver.host.identity import DeviceId
from ..driver.host.pinouts import RASPBERRY_PI
from ..driver.host.survey import Survey
from ..forms import gpio_facts_of, pinout_of, risks_of
from ..wiring import AnyWiring, EntryData, wiring_of, with_device

OTHER_BOARD = "other_board"


def unconfirmed_risks(wiring: AnyWiring) -> list[str]:
    """Return the lines' risks here, if they were saved on another kind of board.

    This blocks.
    """
    board = _board_of(wiring)
    saved_on = wiring.data.get(CONF_BOARD, board)
    return [] if saved_on == board else risks_of(wiring)


def accepted_risks(wiring: AnyWiring) -> list[str]:
    """Return the risks that the user accepted in saving a wiring. This blocks."""
    return [] if unconfirmed_risks(wiring) else risks_of(wiring)


def without_board(data: EntryData) -> dict[str, Any]:
    """Return entry data without its board, so the next start records this board."""
    return {key: value for key, value in data.items() if key != CONF_BOARD}


async def async_require_own_board(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Check that an entry's GPIO lines are safe to use on this board.

    If the lines were saved on another kind of board and have a job on this one, create
    a repair issue and raise ConfigEntryNotReady. Otherwise record this board in the
    entry, unless it has one on record.
    """
    wiring = wiring_of(entry.data)
    if wiring.host.lines:
        if await hass.async_add_executor_job(unconfirmed_risks, wiring):
            _async_create_issue(hass, entry)
            raise ConfigEntryNotReady(
                translation_domain=DOMAIN, translation_key="other_board"
            )
        data = await hass.async_add_executor_job(_on_this_board, wiring)
        # A flow may have saved another wiring during the awaits above. Do not overwrite
        # that wiring.
        if entry.data == wiring.data:
            hass.config_entries.async_update_entry(entry, data=data)
    async_delete_board_issue(hass, entry)


@callback
def async_delete_board_issue(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Delete the repair issue about an entry's lines on another board."""
    ir.async_delete_issue(hass, DOMAIN, f"{OTHER_BOARD}_{entry.entry_id}")


@callback
def _async_create_issue(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Create the repair issue that asks whether an entry may use its lines here."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        f"{OTHER_BOARD}_{entry.entry_id}",
        data={"entry_id": entry.entry_id},
        is_fixable=True,
        severity=ir.IssueSeverity.ERROR,
        translation_key=OTHER_BOARD,
        translation_placeholders={"title": entry.title},
    )


def _board_of(wiring: AnyWiring) -> str:
    """Return the stored name for the kind of board that a wiring's lines are on."""
    computer = gpio_facts_of(wiring).computer
    return computer.name.lower() if computer else "unknown"


def _on_this_board(wiring: AnyWiring) -> dict[str, Any]:
    """Return a wiring's entry data, brought up to date for this board. This blocks.

    Data with no board on record gets the present one. Lines on a Raspberry Pi's header
    move to this Raspberry Pi's GPIO chip: each model labels that chip differently, but
    all have the same lines on the same header pins.
    """
    data = {CONF_BOARD: _board_of(wiring), **wiring.data}
    on_the_header = pinout_of(wiring) is RASPBERRY_PI and all(
        line in RASPBERRY_PI.spare for line in wiring.host.lines.values()
    )
    if on_the_header:
        survey, saved = Survey(DeviceKind.GPIO), wiring.host.devices[DeviceKind.GPIO]
        header = survey.default
        if (
            survey.facts(header.path).pinout is RASPBERRY_PI
            and header.name != saved.name
        ):
            with suppress(HardwareError):
                return with_device(data, DeviceId.of(DeviceKind.GPIO, header.path))
    return data
