"""What each chip understands, and the order in which to tell it."""

__all__ = ["driver", "ncp500x", "ncp5623", "ncp5623_driver", "ncp5623_writes", "pace"]
