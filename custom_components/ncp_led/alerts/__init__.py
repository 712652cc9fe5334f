"""Open and named alerts, which Home Assistant keeps whatever the chip does."""

from .fields import ALERT_FIELDS, alert_from
from .flow import AlertFlow
from .kept_light import KeptLight
from .memory import async_forget, async_get_memory, async_load_store, light_keys
from .named import SUBENTRY_TYPE
from .sensor_state import open_alerts, top_alert
from .targets import async_targeted_lights

__all__ = [
    "ALERT_FIELDS",
    "SUBENTRY_TYPE",
    "AlertFlow",
    "KeptLight",
    "alert_from",
    "async_forget",
    "async_get_memory",
    "async_load_store",
    "async_targeted_lights",
    "light_keys",
    "open_alerts",
    "top_alert",
]
