"""Debug lines that tell which alerts open and close, and why."""

from collections.abc import Callable, Sequence

from ..const import LOGGER
from ..logs import is_debugging
from ..stored_state import EntryRecord
from .stored_light import StoredLight


def log_changes(
    lights: Sequence[StoredLight],
    before: EntryRecord,
    after: EntryRecord,
    cause: str | Callable[[str], str],
) -> None:
    """Log each alert that has opened or closed between `before` and `after`.

    `cause` is the text that follows "because" in the log line, or a function that
    returns that text for an alert's id.
    """
    if not is_debugging():
        return
    for light, (key, record) in zip(lights, after.lights.items(), strict=True):
        were_open = [alert.id for alert in before.lights[key].alerts]
        are_open = [alert.id for alert in record.alerts]
        changes = [(name, "closes") for name in were_open if name not in are_open]
        changes += [(name, "opens") for name in are_open if name not in were_open]
        for name, verb in changes:
            reason = cause if isinstance(cause, str) else cause(name)
            LOGGER.debug("%s: alert %r %s because %s", light.name, name, verb, reason)


def log_dropped(title: str, record: EntryRecord) -> None:
    """Log each alert that closes because its chip's LEDs are arranged differently."""
    for light in record.lights.values():
        for alert in light.alerts:
            message = "%s: alert %r closes because the chip was reconfigured"
            LOGGER.debug(message, title, alert.id)
