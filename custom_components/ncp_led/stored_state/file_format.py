"""The records as JSON, and the migration of older files.

Whatever is added stands apart from `entries`, so that older releases can still read
those. `fades` is optional within format 1.2, since release 1.2 refuses a higher one.
"""

from collections.abc import Mapping
from dataclasses import replace
import math
from typing import Any

import voluptuous as vol

from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN, Layout
from ..driver.render.patterns import Pattern
from ..driver.render.wishes import Wishes
from .fade_format import dump_fade, read_fade
from .light_state import StateFormat
from .records import EntryRecord, LightRecord, NamedRecord, Now, OpenAlert
from .schemas import ENTRY_RECORD, NAMED_RECORDS

VERSION, MINOR_VERSION = 1, 2

type Json = dict[str, Any]


def migrated(hass: HomeAssistant, data: Json) -> Json:
    """Return format 1.1 as 1.2: each subentry takes over the alert of its name."""
    registry = er.async_get(hass)

    def named(defined: Mapping[str, Any]) -> Json:
        known = registry.async_get(defined.get(CONF_ENTITY_ID, ""))
        return {"defined": dict(defined), "registry_id": known.id if known else None}

    return data | {
        "named": {
            entry.entry_id: {
                key: named(it.data) for key, it in entry.subentries.items()
            }
            for entry in hass.config_entries.async_entries(DOMAIN)
        }
    }


def dump(records: Mapping[str, EntryRecord], now: Now) -> Json:
    """Return all entries' records."""
    return {
        "entries": {key: _dump_entry(key, it, now) for key, it in records.items()},
        "named": {
            entry_id: {key: _dump_named(it) for key, it in record.named.items()}
            for entry_id, record in records.items()
        },
        "shown_under": {key: it.shown_under for key, it in records.items()},
        "fades": {
            f"{entry_id}_{key}": dump_fade(light.fade, now)
            for entry_id, record in records.items()
            for key, light in record.lights.items()
            if light.fade
        },
    }


def dump_light(owner: str, record: LightRecord, now: Now) -> Json:
    """Return the record of the light with a unique ID."""
    state_format = StateFormat(owner, Layout(record.layout), ())
    # One that is overdue is read as such again, unless the clock has been set back.
    alerts = tuple(
        replace(each, ends=each.latest)
        if each.latest and each in record.overdue
        else each
        for each in record.with_overdue
    )
    state = state_format.dump(Wishes(record.light, alerts), now.loop)
    for alert, stored in zip(alerts, state["alerts"], strict=True):
        if stored["ends"]:
            # The present wall clock may be worse than the one that this came from.
            stored["ends"]["at"] = alert.wall_end
    return {
        "state": state,
        "periods": {each.id: each.period for each in alerts if each.period},
        "alert_brightness": record.alert_brightness,
    }


def read_entry(data: Json, entry_id: str, now: Now) -> EntryRecord:
    """Return one entry's record, or raise vol.Invalid."""
    entry = ENTRY_RECORD(data["entries"][entry_id])
    lights = {}
    for key, stored in entry["lights"].items():
        layout = vol.Coerce(Layout)(stored["state"]["layout"])
        state_format = StateFormat(f"{entry_id}_{key}", layout, list(Pattern))
        light = read_light(state_format, stored["state"], now)
        periods = stored["periods"]
        alerts = tuple(replace(it, period=periods.get(it.id)) for it in light.alerts)
        percent = stored["alert_brightness"]
        fade = read_fade(data.get("fades", {}), state_format.owner, now)
        lights[key] = replace(light, alerts=alerts, alert_brightness=percent, fade=fade)
    named = {}
    for key, stored in NAMED_RECORDS(data["named"].get(entry_id, {})).items():
        if entered := entry["entered"].get(key):
            stored["defined"][CONF_ENTITY_ID] = entered
        named[key] = NamedRecord(**stored, entered=bool(entered))
    return EntryRecord(lights, named, data.get("shown_under", {}).get(entry_id))


def read_light(state_format: StateFormat, state: Any, now: Now) -> LightRecord:
    """Return the record for a light's state, with the alerts that have ended since."""
    wishes = state_format.load(state, now.loop)
    alerts = []
    for index, alert in enumerate(wishes.alerts):
        ends = state["alerts"][index]["ends"] or {"at": math.inf, "in": math.inf}
        alerts.append(OpenAlert.of(alert, ends["at"], now.loop + ends["in"]))
    return LightRecord(state_format.layout, wishes.light, tuple(alerts))


def _dump_entry(entry_id: str, record: EntryRecord, now: Now) -> Json:
    return {
        "lights": {
            key: dump_light(f"{entry_id}_{key}", light, now)
            for key, light in record.lights.items()
        },
        "entered": {
            key: named.defined[CONF_ENTITY_ID]
            for key, named in record.named.items()
            if named.entered
        },
    }


def _dump_named(record: NamedRecord) -> Json:
    return {
        "defined": dict(record.defined),
        "registry_id": record.registry_id,
        "last_event": record.last_event,
        "waiting": record.waiting,
        "lost": record.lost,
    }
