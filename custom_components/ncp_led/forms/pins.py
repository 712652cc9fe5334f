"""Tell the user where a board's GPIO lines are, and what else they do."""

from collections.abc import Collection

from ..driver.host.devices import DeviceKind, board_compatible, board_model
from ..driver.host.known import known
from ..driver.host.pinouts import Pinout
from ..wiring import AnyWiring


def pinout_of(wiring: AnyWiring) -> Pinout | None:
    """Return what is known of the lines of a wiring's GPIO chip. This blocks."""
    if (chip := wiring.host.devices.get(DeviceKind.GPIO)) is None:
        return None
    return known(
        chip.kind, chip.name, chip.place, board_model(), board_compatible()
    ).pinout


def notes_on(line: int, pinout: Pinout) -> list[str]:
    """Return where a line is on the header, if the board has one, and its job."""
    notes = [job.name] if (job := pinout.job_of(line)) else []
    if line < len(pinout.header_pins):
        return [f"header pin {pinout.header_pins[line]}", *notes]
    return ["not on the header"] if pinout.header_pins else notes


def risks_of(wiring: AnyWiring, accepted: Collection[str] = ()) -> list[str]:
    """Return what else taking a wiring's lines would stop, in Markdown. This blocks."""
    if (pinout := pinout_of(wiring)) is None:
        return []
    risks = (
        f"- GPIO{line} ({', '.join(notes_on(line, pinout))}): {job.at_stake}"
        for line in sorted(it for it in wiring.host.lines.values() if it is not None)
        if (job := pinout.job_of(line)) and job.at_stake
    )
    return [risk for risk in risks if risk not in accepted]
