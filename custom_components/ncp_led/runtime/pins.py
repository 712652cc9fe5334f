"""Tell the user where a board's GPIO lines are, and what the board uses them for."""

from collections.abc import Collection

from ..driver.host.devices import DeviceKind, board_compatible, board_model
from ..driver.host.known import Known, known
from ..driver.host.pinouts import Job, Pinout
from ..driver.phrase import Phrase, joined
from ..wiring import AnyWiring


def gpio_facts_of(wiring: AnyWiring) -> Known:
    """Return what is known of a wiring's GPIO chip on this board. This blocks."""
    if (chip := wiring.host.devices.get(DeviceKind.GPIO)) is None:
        return Known()
    return known(chip.kind, chip.name, chip.place, board_model(), board_compatible())


def pinout_of(wiring: AnyWiring) -> Pinout | None:
    """Return what is known of the lines of a wiring's GPIO chip. This blocks."""
    return gpio_facts_of(wiring).pinout


def notes_on(line: int, pinout: Pinout) -> list[str]:
    """Return a GPIO line's header pin and what the board uses it for, for a label."""
    notes: list[str] = []
    if pin := pinout.pin_of(line):
        notes.append(Phrase("header pin {pin}", "header_pin", pin=str(pin)))
    if job := pinout.job_of(line):
        notes.append(job.name)
    return notes


def risks_of(wiring: AnyWiring, accepted: Collection[str] = ()) -> list[str]:
    """Return a warning for each of a wiring's GPIO lines that the board also needs.

    Each is a Markdown list item that says what would stop working. Those that the user
    has already `accepted` are left out. This blocks.
    """
    if (pinout := pinout_of(wiring)) is None:
        return []
    picked = (line for line in wiring.host.lines.values() if line is not None)
    risks = (
        _risk(line, job, pinout)
        for line in sorted(picked)
        if (job := pinout.job_of(line)) and job.at_stake
    )
    return [risk for risk in risks if risk not in accepted]


def _risk(line: int, job: Job, pinout: Pinout) -> Phrase:
    """Return a Markdown list item on what stops working if a light takes `line`."""
    risk = Phrase(
        "GPIO{line} ({notes}): {at_stake}",
        "risk",
        line=str(line),
        notes=joined(", ", notes_on(line, pinout)),
        at_stake=job.at_stake,
    )
    pins = pinout.header_pins
    # This GPIO line is not on the pin header, so no wire can reach it. The user
    # probably means the header pin that has the same number.
    if not pinout.pin_of(line) and line in pins:
        risk = Phrase(
            "{risk}. If you mean header pin {pin}, that is GPIO{line}.",
            "risk_and_pin",
            risk=risk,
            pin=str(line),
            line=str(pins.index(line)),
        )
    return joined(" ", ["-", risk])
