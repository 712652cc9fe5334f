"""Kept for compatibility: release 1.2's name for NamedAlerts."""

from .named_alerts import NamedAlerts as Followers

__all__ = ["Followers"]
