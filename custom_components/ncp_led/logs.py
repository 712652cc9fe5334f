"""Debug lines that tell who has asked a light to do what."""

from collections.abc import Mapping
import logging
from typing import Any

from homeassistant.core import Context, async_get_hass
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.trace import trace_id_get

from .const import LOGGER


def is_debugging() -> bool:
    """Return whether debug logging is on, so that a line is worth putting together."""
    return LOGGER.isEnabledFor(logging.DEBUG)


def sender_of(context: Context | None) -> str:
    """Name the automation, script or user that is calling an action just now."""
    # While an automation or a script runs, its trace is named "<domain>.<unique ID>".
    if trace := trace_id_get():
        domain, _, unique_id = trace[0].partition(".")
        registry = er.async_get(async_get_hass())
        entity_id = registry.async_get_entity_id(domain, domain, unique_id)
        return entity_id or f"some {domain} with no ID"
    if context and context.user_id:
        # The look-up is a coroutine that never waits, so its task ends as it starts.
        hass = async_get_hass()
        finding = hass.async_create_task(hass.auth.async_get_user(context.user_id))
        user = finding.result() if finding.done() else None
        return f"user {user.name if user and user.name else context.user_id}"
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
