"""Kept for compatibility: release 1.2's names for what is in stored_light."""

from .stored_light import StoredLight as KeptLight, light_keys

__all__ = ["KeptLight", "light_keys"]
