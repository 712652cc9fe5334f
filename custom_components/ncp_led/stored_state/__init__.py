"""What lasts over a restart: the records, their format, and the store of them."""

from .file_format import dump_light, read_light
from .light_state import StateFormat
from .records import EntryRecord, LightRecord, NamedRecord, Now
from .restored import take_restored
from .schemas import VERSION, valid_alert_id
from .store import StateStore
from .timer import Timer

__all__ = [
    "VERSION",
    "EntryRecord",
    "LightRecord",
    "NamedRecord",
    "Now",
    "StateFormat",
    "StateStore",
    "Timer",
    "dump_light",
    "read_light",
    "take_restored",
    "valid_alert_id",
]
