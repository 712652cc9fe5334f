"""Debug lines that tell who has asked a light to do what."""

from collections.abc import Mapping
import logging
from typing import Any

from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import Context

from .const import LOGGER

# The events that are fired when an automation or a script starts, and that name it.
_STARTS_OF_RUNS = ("automation_triggered", "script_started")


def is_debugging() -> bool:
    """Return whether debug logging is on, so that a line is worth putting together."""
    return LOGGER.isEnabledFor(logging.DEBUG)


def sender_of(context: Context | None) -> str:
    """Name the automation, script or user that has called an action."""
    origin = context and context.origin_event
    if origin and origin.event_type in _STARTS_OF_RUNS:
        return str(origin.data.get(ATTR_ENTITY_ID))
    if context and context.user_id:
        return f"user {context.user_id}"
    return "an integration or program"


def log_command(
    light: str,
    command: str,
    context: Context | None,
    arguments: Mapping[str, Any] | None = None,
) -> None:
    """Log a command to a light, with its arguments and its sender."""
    if is_debugging():
        given = ", ".join(f"{key}={value}" for key, value in (arguments or {}).items())
        LOGGER.debug("%s: %s(%s) from %s", light, command, given, sender_of(context))
