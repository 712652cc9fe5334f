"""Keep an entry that is restored from a backup off GPIO lines that a new board needs.

A saved GPIO line is only a number, and GPIO25 is free on a Raspberry Pi but resets a
Home Assistant Yellow's radio. So an entry with lines stores the kind of board that they
are on. A "risk" is a warning that says what stops working if a light takes a line.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..const import CONF_BOARD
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


async def async_fit_to_host(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Bring an entry's data up to date for the host. Return whether its devices moved.

    An entry with no board on record adopts this one, once its GPIO chip is there. One
    from another model of Raspberry Pi gets this model's devices. If another entry has
    the chip by now, the old devices stay, and the user is asked as for any lost device.
    """
    wiring = wiring_of(entry.data)
    if wiring.host.simulated or await async_is_refused(hass, wiring):
        return False
    here = wiring.read(await _async_look(hass, _on_this_board, wiring))
    try:
        if moved := here.host != wiring.host:
            await async_require_free(hass, here, entry)
    except RefusedError:
        return False
    # A flow may have saved another wiring or removed the entry during the awaits above.
    if entry.data != wiring.data or not hass.config_entries.async_get_entry(
        entry.entry_id
    ):
        return False
    hass.config_entries.async_update_entry(entry, data=here.data)
    return moved


async def async_is_refused(hass: HomeAssistant, wiring: AnyWiring) -> bool:
    """Return whether this board needs GPIO lines that were saved on another one."""
    return bool(
        wiring.host.lines and await _async_look(hass, unconfirmed_risks, wiring)
    )


async def _async_look[T](
    hass: HomeAssistant, look: Callable[[AnyWiring], T], wiring: AnyWiring
) -> T:
    """Run a blocking look at the host in a thread.

    Home Assistant cancels an `async_add_executor_job` when it stops. That would cut a
    reload or a removal short, and leave the LED lit.
    """
    return await hass.loop.run_in_executor(None, look, wiring)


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
