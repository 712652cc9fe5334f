"""Open and named alerts, which Home Assistant keeps whatever the chip does."""

from .definition import SUBENTRY_TYPE
from .fields import ALERT_FIELDS, alert_from
from .flow import AlertFlow
from .kept_light import KeptLight, light_keys
from .memory import (
    Memory,
    async_forget,
    async_get_memory,
    async_load_store,
    setup_digest,
)
from .sensor_state import open_alerts, top_alert
from .targets import async_targeted_lights

__all__ = [
    "ALERT_FIELDS",
    "SUBENTRY_TYPE",
    "AlertFlow",
    "KeptLight",
    "Memory",
    "alert_from",
    "async_forget",
    "async_get_memory",
    "async_load_store",
    "async_targeted_lights",
    "light_keys",
    "open_alerts",
    "setup_digest",
    "top_alert",
]
