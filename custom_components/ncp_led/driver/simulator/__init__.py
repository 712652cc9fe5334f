"""Chip models that see only bytes and pin edges.

They share no arithmetic with the driver, or they would repeat its mistakes.
"""

__all__ = ["chip", "ncp500x", "ncp5623", "picture", "ports"]
