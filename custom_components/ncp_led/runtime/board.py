"""Keep an entry that is restored from a backup off GPIO lines that a new board needs.

A saved GPIO line is only a number, and GPIO25 is free on a Raspberry Pi but resets a
Home Assistant Yellow's radio. So an entry with lines stores the kind of board that they
are on. A "risk" is a warning that says what stops working if a light takes a line.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import issue_registry as ir
from homeassistant.util.hass_dict import HassKey

from ..const import CONF_BOARD, DOMAIN
from ..driver.errors import HardwareError
from ..driver.host.devices import DeviceKind
from ..driver.host.identity import DeviceId
from ..driver.host.known import Computer, Known, Role, known
from ..driver.host.pinouts import RASPBERRY_PI
from ..driver.host.survey import Survey
from ..driver.phrase import joined
from ..errors import RefusedError
from ..wiring import AnyWiring, wiring_of
from ..wiring.base import EntryData, with_device
from .claims import async_require_free
from .pins import gpio_facts_of, risks_of

OTHER_BOARD = "other_board"

# By entry ID, the data that was refused on this board. The board cannot change while
# Home Assistant runs, so a retry need not look at it again.
_REFUSED: HassKey[dict[str, EntryData]] = HassKey(f"{DOMAIN}_refused")


def unconfirmed_risks(wiring: AnyWiring) -> list[str]:
    """Return warnings of what would stop working if the wiring took its GPIO lines.

    There are none unless the wiring was saved on another kind of board. This blocks.
    """
    board = _board_of(wiring)
    saved_on = wiring.data.get(CONF_BOARD, board)
    return [] if saved_on == board else risks_of(wiring)


class AcceptedRisks:
    """The warnings about GPIO lines that the user has accepted. Its methods block.

    A warning (a "risk") says what stops working if a light takes a line. It is accepted
    for one GPIO chip only, since the same number on another chip is another line.
    """

    def __init__(self, saved: AnyWiring | None = None) -> None:
        """Count the warnings about a `saved` wiring's GPIO lines as accepted.

        A wiring that was saved on another kind of board does not count.
        """
        self._by_chip: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
        if saved and not unconfirmed_risks(saved):
            self.accept(saved)

    def accept(self, wiring: AnyWiring) -> None:
        """Note that the user has accepted every warning about a wiring's GPIO lines."""
        self._by_chip[_gpio_chip_of(wiring)] += risks_of(wiring)

    def new_in(self, wiring: AnyWiring) -> str:
        """Return the unaccepted warnings about a wiring's GPIO lines, in Markdown."""
        return joined("\n", risks_of(wiring, self._by_chip[_gpio_chip_of(wiring)]))


def with_board(wiring: AnyWiring) -> AnyWiring:
    """Return the wiring with the host's kind of board, such as "yellow", in its data.

    A wiring without GPIO lines is unchanged. This blocks.
    """
    return wiring.changed({CONF_BOARD: _board_of(wiring)} if wiring.host.lines else {})


def without_board(data: EntryData) -> dict[str, Any]:
    """Return entry data without the key that names the host's kind of board."""
    return {key: value for key, value in data.items() if key != CONF_BOARD}


async def async_require_own_board(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Check that an entry's GPIO lines are safe to use on the host's board.

    If the lines were saved on another kind of board and this board needs them, create a
    repair issue and raise ConfigEntryNotReady. Otherwise store the kind of board in the
    entry if it is missing, and update the entry's devices if the host has changed from
    one model of Raspberry Pi to another. If another entry has the chip on the new model
    by now, the old devices stay, and the set-up asks the user as for any lost device.
    """
    wiring = wiring_of(entry.data)
    if not wiring.host.simulated:
        if await async_is_refused(hass, entry):
            _async_create_issue(hass, entry)
            raise ConfigEntryNotReady(
                translation_domain=DOMAIN, translation_key="other_board"
            )
        data = await _async_look(hass, _on_this_board, wiring)
        with suppress(RefusedError):
            if (moved := wiring.read(data)).host != wiring.host:
                await async_require_free(hass, moved, entry)
            # A flow may have saved another wiring during the awaits above. Do not
            # overwrite that wiring.
            if entry.data == wiring.data:
                hass.config_entries.async_update_entry(entry, data=data)
    async_delete_board_issue(hass, entry)


async def async_is_refused(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Return whether this board needs GPIO lines that an entry saved on another one."""
    refused, wiring = hass.data.setdefault(_REFUSED, {}), wiring_of(entry.data)
    if refused.get(entry.entry_id) == wiring.data:
        return True
    if risks := await _async_look(hass, unconfirmed_risks, wiring):
        refused[entry.entry_id] = wiring.data
    return bool(risks)


async def _async_look[T](
    hass: HomeAssistant, look: Callable[[AnyWiring], T], wiring: AnyWiring
) -> T:
    """Run a blocking look at the host in a thread.

    Home Assistant cancels an `async_add_executor_job` when it stops. That would cut a
    reload or a removal short, and leave the LED lit.
    """
    return await hass.loop.run_in_executor(None, look, wiring)


@callback
def async_delete_board_issue(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Delete the repair issue that says an entry was saved on another kind of board."""
    ir.async_delete_issue(hass, DOMAIN, f"{OTHER_BOARD}_{entry.entry_id}")


@callback
def _async_create_issue(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Create the repair issue that asks if an entry may use this board's GPIO lines."""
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
    """Return the kind of board that has a wiring's GPIO chip, such as "yellow"."""
    computer = gpio_facts_of(wiring).computer
    return computer.name.lower() if computer else "unknown"


def _gpio_chip_of(wiring: AnyWiring) -> tuple[str, ...]:
    """Return what identifies a wiring's GPIO chip, which is empty if it has none."""
    chip = wiring.host.devices.get(DeviceKind.GPIO)
    return chip.key if chip else ()


def _on_this_board(wiring: AnyWiring) -> EntryData:
    """Return a wiring's entry data, brought up to date for the host. This blocks.

    Devices on the pin header of another model of Raspberry Pi are replaced by this
    model's. If the data names no kind of board and its GPIO chip is found, the host's
    kind is added.
    """
    for device in wiring.host.devices.values():
        with suppress(HardwareError):
            if moved := _on_this_pi(device, wiring):
                wiring = wiring.read(with_device(wiring.data, moved))
    chip = wiring.host.devices.get(DeviceKind.GPIO)
    if chip and CONF_BOARD not in wiring.data and _is_here(chip):
        return with_board(wiring).data
    return wiring.data


def _on_this_pi(saved: DeviceId, wiring: AnyWiring) -> DeviceId | None:
    """Return this Raspberry Pi's equivalent of a device saved on another model, if any.

    Each model names the I2C bus and GPIO chip of its pin header differently, but all
    have them on the same pins. GPIO lines that are not on the header have no
    equivalent, and a Pi 5's PWM channels do not match those of earlier models.
    """
    was = known(saved.kind, saved.name, saved.place)
    lines = wiring.host.lines.values() if saved.kind is DeviceKind.GPIO else ()
    on_the_header = all(line in RASPBERRY_PI.spare for line in lines)
    if not (_is_a_pi_s_header(was) and on_the_header) or _is_here(saved):
        return None
    survey = Survey(saved.kind)
    now = survey.facts(survey.default.path)
    if _is_a_pi_s_header(now) and now.channels == was.channels:
        return DeviceId.of(saved.kind, survey.default.path)
    return None


def _is_a_pi_s_header(facts: Known) -> bool:
    return facts.role is Role.HEADER and facts.computer is Computer.RASPBERRY_PI


def _is_here(device: DeviceId) -> bool:
    """Return whether a saved device can be found on this host, under any number."""
    try:
        device.locate(device.path)
    except HardwareError:
        return False
    return True
