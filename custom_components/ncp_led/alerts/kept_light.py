"""Release 1.2's names for the stored light."""

from .stored_light import StoredLight as KeptLight, light_keys

__all__ = ["KeptLight", "light_keys"]
