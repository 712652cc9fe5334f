"""Open and named alerts, which Home Assistant keeps whatever the chip does."""

from .definition import SUBENTRY_TYPE
from .fields import ALERT_FIELDS, alert_from
from .flow import AlertFlow
from .kept_light import KeptLight
from .memory import Memory, async_get_memory
from .reconciler import (
    Reconciler,
    async_forget,
    async_get_reconciler,
    async_load_store,
    setup_digest,
)
from .sensor_state import open_alerts, top_alert
from .stored_light import StoredLight, light_keys
from .targets import async_targeted_lights

__all__ = [
    "ALERT_FIELDS",
    "SUBENTRY_TYPE",
    "AlertFlow",
    "KeptLight",
    "Memory",
    "Reconciler",
    "StoredLight",
    "alert_from",
    "async_forget",
    "async_get_memory",
    "async_get_reconciler",
    "async_load_store",
    "async_targeted_lights",
    "light_keys",
    "open_alerts",
    "setup_digest",
    "top_alert",
]
