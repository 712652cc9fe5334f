"""The chips, the host's buses and the light's arithmetic, free of Home Assistant."""

__all__ = [
    "chips",
    "connections",
    "errors",
    "host",
    "ports",
    "render",
    "simulations",
    "simulator",
    "worker",
]
