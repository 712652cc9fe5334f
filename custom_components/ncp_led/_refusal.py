"""Why a form is shown again."""

from collections.abc import Iterator
from contextlib import contextmanager

from .driver.errors import HardwareError


class RefusedError(Exception):
    """Why a form cannot be accepted: the key of a message, and its placeholders."""

    def __init__(self, key: str, **placeholders: str) -> None:
        """Name the message."""
        super().__init__(key)
        self.key = key
        self.placeholders = placeholders


@contextmanager
def refusing_faults() -> Iterator[None]:
    """Turn the driver's errors into a form's."""
    try:
        yield
    except HardwareError as error:
        raise RefusedError(error.fault.value, **error.details) from error
