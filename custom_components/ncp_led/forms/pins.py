"""Tell the user where a Raspberry Pi's lines are, and what else they do."""

from ..driver.host.devices import DeviceKind
from ..driver.host.known import HEADER_PINS, PIN_JOBS, Role, known
from ..wiring import AnyWiring


def on_a_header(wiring: AnyWiring) -> bool:
    """Return whether a wiring's GPIO chip is that of a Raspberry Pi's header."""
    chip = wiring.host.devices.get(DeviceKind.GPIO)
    return bool(chip and known(chip.kind, chip.name, chip.place).role is Role.HEADER)


def header_note(line: int) -> str:
    """Return where a line is on the header, and what it usually does."""
    if line >= len(HEADER_PINS):
        return "not on the header"
    job = f", usually {PIN_JOBS[line].name}" if line in PIN_JOBS else ""
    return f"header pin {HEADER_PINS[line]}{job}"


def header_lines(wiring: AnyWiring | None) -> set[int | None]:
    """Return the lines that a wiring has on a header."""
    return set(wiring.host.lines.values()) if wiring and on_a_header(wiring) else set()


def risks_of(lines: set[int | None]) -> str:
    """Return what taking some header lines would stop, as a Markdown list."""
    return "\n".join(
        f"- GPIO{line} ({header_note(line)}): {job.at_stake}"
        for line, job in sorted(PIN_JOBS.items())
        if line in lines and job.at_stake
    )
