"""Release 1.2's name for the named alerts."""

from .named_alerts import NamedAlerts as Followers

__all__ = ["Followers"]
