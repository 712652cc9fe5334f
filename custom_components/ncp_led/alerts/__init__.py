"""Alerts: signals that a light shows above its own state.

An open alert is one that is raised now. A named alert is a config subentry that says
how an alert looks, and which entity opens it. Both go on working while the chip is
silent.
"""

from .calls import AlertCall
from .definition import SUBENTRY_TYPE
from .fields import ALERT_FIELDS, alert_from, one_of_each
from .reconciler import (
    NOT_SHOWN,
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
    "NOT_SHOWN",
    "SUBENTRY_TYPE",
    "AlertCall",
    "Reconciler",
    "StoredLight",
    "alert_from",
    "async_forget",
    "async_get_reconciler",
    "async_load_store",
    "async_targeted_lights",
    "light_keys",
    "one_of_each",
    "open_alerts",
    "setup_digest",
    "top_alert",
]
