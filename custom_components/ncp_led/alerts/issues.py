"""Tell the user of a named alert that cannot work."""

from collections.abc import Mapping

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from .definition import Definition

ENTITY_LOST, FEEDS_ITSELF = "alert_entity_lost", "alert_feeds_itself"
NEVER_OPENS = "alert_never_opens"

# By the key of the issue's text and the subentry.
type Problems = Mapping[tuple[str, str], Definition]


@callback
def async_update_issues(
    hass: HomeAssistant, entry: ConfigEntry, before: Problems, problems: Problems
) -> None:
    """Keep a repair issue open for each problem, and for no other."""
    for key, subentry_id in before.keys() - problems.keys():
        ir.async_delete_issue(hass, DOMAIN, f"{key}_{subentry_id}")
    for (key, subentry_id), definition in problems.items():
        ir.async_create_issue(
            hass,
            DOMAIN,
            f"{key}_{subentry_id}",
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=key,
            translation_placeholders={
                "title": entry.title,
                "name": definition.name,
                "entity_id": str(definition.entity_id),
            },
        )


@callback
def async_clear_old_issues(hass: HomeAssistant) -> None:
    """Take back those in which release 1.2 blamed an alert for feeding itself."""
    for domain, issue_id in [*ir.async_get(hass).issues]:
        if domain == DOMAIN and issue_id.startswith(FEEDS_ITSELF):
            ir.async_delete_issue(hass, DOMAIN, issue_id)
