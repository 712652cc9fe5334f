"""Alerts and stored state, which are Home Assistant's own, whatever the chip does."""
