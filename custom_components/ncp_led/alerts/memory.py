"""Kept for compatibility: release 1.2's names for what is in reconciler."""

from .reconciler import (
    Reconciler as Memory,
    async_forget,
    async_get_reconciler as async_get_memory,
    async_load_store,
    setup_digest,
)

__all__ = [
    "Memory",
    "async_forget",
    "async_get_memory",
    "async_load_store",
    "setup_digest",
]
