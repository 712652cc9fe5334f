"""Convert what earlier releases have stored, each thing once."""

from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import (
    ATTR_DEVICE_CLASS,
    ATTR_UNIT_OF_MEASUREMENT,
    CONF_ABOVE,
    CONF_BELOW,
    CONF_ENTITY_ID,
    CONF_NAME,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import (
    device_registry as dr,
    entity_registry as er,
    issue_registry as ir,
)
from homeassistant.helpers.start import async_at_started

from .const import (
    CONF_EARLIER_NAMES,
    CONF_MAX_LED_MA,
    CONF_MAX_TOTAL_MA,
    CONF_SHOWN_AS,
    DOMAIN,
    Layout,
)
from .devices import (
    async_add_alert_device,
    async_devices_of,
    async_take_device_name,
    free_title,
    has_default_title,
    unique_id_of,
)
from .driver.chips.ncp5623 import MAX_TOTAL_MA
from .driver.render.palette import WHITE, Look
from .errors import RefusedError
from .texts import as_text
from .wiring import Ncp5623Wiring, wiring_of
from .wiring.settings import Options, Settings

type Json = dict[str, Any]

# What reading raises when stored data is JSON of the wrong structure.
_MALFORMED = (AttributeError, LookupError, TypeError, ValueError)
# The look of a named alert that gives none of these fields.
_PLAIN_LOOK = {
    "rgb_color": [*WHITE],
    "brightness": 255,
    "pattern": "solid",
    "priority": 50,
}
_EVENT_DOMAINS = ("event", "button", "input_button", "scene")
# Up to release 1.5 these were the defaults, and the options form saved them with any
# other change. So an entry that has them may never have chosen them.
_OLD_LIMITS = {CONF_MAX_LED_MA: 37, CONF_MAX_TOTAL_MA: 75}


@callback
def async_migrate(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Bring a config entry, and what the registries hold of it, up to date."""
    if entry.version != 1:
        return
    # The registries are saved later than the entry, so its version says nothing here.
    for subentry in entry.subentries.values():
        _async_move_to_device(hass, entry, subentry)
    if entry.minor_version < 3:
        _async_migrate_to_1_3(hass, entry)


@callback
def _async_migrate_to_1_3(hass: HomeAssistant, entry: ConfigEntry) -> None:
    options: Options = entry.options
    _async_give_own_title(hass, entry)
    if entry.minor_version < 2:
        options = _async_take_safe_limits(hass, entry)
    for subentry in entry.subentries.values():
        data = _with_true_unit(hass, subentry.data) | _async_pin_names(
            hass, entry, subentry
        )
        hass.config_entries.async_update_subentry(entry, subentry, data=data)
    hass.config_entries.async_update_entry(entry, options=options, minor_version=3)
    async_at_started(hass, _async_save_registries)


@callback
def async_delete_dimmer_issue(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Delete the repair issue that says why an update has dimmed an entry's light."""
    ir.async_delete_issue(hass, DOMAIN, f"dimmer_{entry.entry_id}")


def store_from_version_1(hass: HomeAssistant, data: Json) -> Json:
    """Convert the store from format 1.1 or 1.2, which kept an entry in several places.

    A damaged entry stays as it is, and is then reported like any other damage.
    """
    entries = {}
    for entry_id, stored in data["entries"].items():
        if entry := hass.config_entries.async_get_entry(entry_id):
            try:
                entries[entry_id] = _entry_from_version_1(hass, entry, data)
                _async_keep_earlier_names(hass, entry, data)
            except _MALFORMED:
                entries[entry_id] = stored
    return {"entries": entries}


def entry_from_copies(
    hass: HomeAssistant, entry: ConfigEntry, copies: Sequence[Json | None]
) -> Json | None:
    """Convert the lights' restore data of version 1 to an entry of the store."""
    layout = wiring_of(entry.data).layout
    off = {
        "version": 1,
        "layout": layout,
        "on": False,
        "brightness": 255,
        "rgb": [*WHITE],
    }
    off |= {"owner": "", "kelvin": None, "effect": "solid", "alerts": []}
    lights = {
        index: {"state": copy or off, "periods": {}, "alert_brightness": 100}
        for index, copy in enumerate(copies)
    }
    data = {"entries": {entry.entry_id: {"lights": lights, "entered": {}}}}
    try:
        return _entry_from_version_1(hass, entry, data)
    except _MALFORMED:
        return None


@callback
def _async_save_registries(hass: HomeAssistant) -> None:
    """Save the registries soon. Changes made during a start would wait for minutes."""
    for registry in (dr.async_get(hass), er.async_get(hass), ir.async_get(hass)):
        registry.async_schedule_save()


@callback
def _async_take_safe_limits(hass: HomeAssistant, entry: ConfigEntry) -> Options:
    """Return the options without the old default limits, and report a dimmer light."""
    wiring = wiring_of(entry.data)
    if not isinstance(wiring, Ncp5623Wiring):
        return entry.options
    before: dict[str, Any] = _OLD_LIMITS | entry.options
    chosen = {
        option: value
        for option, value in entry.options.items()
        if value != _OLD_LIMITS.get(option)
    }
    if wiring.layout is Layout.PARALLEL:
        # The limit used to be on each of the three outputs, and is now on their sum.
        before[CONF_MAX_LED_MA] *= 3
        if ratings := [before[limit] for limit in _OLD_LIMITS if limit in chosen]:
            lowest, _ = wiring.lowest_limits
            chosen[CONF_MAX_LED_MA] = max(lowest, min(*ratings, MAX_TOTAL_MA))
    if _becomes_dimmer(wiring, before, chosen):
        ir.async_create_issue(
            hass,
            DOMAIN,
            f"dimmer_{entry.entry_id}",
            is_fixable=False,
            is_persistent=True,
            severity=ir.IssueSeverity.WARNING,
            translation_key="dimmer",
            translation_placeholders={"title": as_text(entry.title)},
        )
    return chosen


def _becomes_dimmer(wiring: Ncp5623Wiring, before: Options, after: Options) -> bool:
    """Return whether white or a primary colour gets less current than it did."""
    old, new = Settings.read(before), Settings.read(after)
    try:
        wiring.check_settings(old)
    except RefusedError:
        # The old limits were too low to light the LED at all.
        return False

    def full_ma(settings: Settings, look: Look) -> float:
        return wiring.estimated_ma(wiring.lights(settings).lit_output(look))

    looks = (Look(rgb=rgb) for rgb in (WHITE, (255, 0, 0), (0, 255, 0), (0, 0, 255)))
    return any(full_ma(new, look) < full_ma(old, look) for look in looks)


@callback
def _async_give_own_title(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Title an entry with its device's name, or number it if its title is taken.

    Up to release 1.2 all chips of one model had the same title, and up to 1.3 the title
    did not follow the device's name.
    """
    entries = hass.config_entries.async_entries(DOMAIN)
    earlier_titles = [other.title for other in entries[: entries.index(entry)]]
    device = async_devices_of(hass, entry).get(entry.entry_id)
    if device and device.name_by_user:
        async_take_device_name(hass, entry, device, None)
    elif entry.title in earlier_titles and has_default_title(entry, hass):
        title = free_title(hass, wiring_of(entry.data).model)
        hass.config_entries.async_update_entry(entry, title=title)


@callback
def _async_move_to_device(
    hass: HomeAssistant, entry: ConfigEntry, subentry: ConfigSubentry
) -> None:
    """Move the name and the area of an alert's switch to the alert's device.

    Up to release 1.2 the switch had no device, so the user could only set them there.
    """
    entities, key = er.async_get(hass), subentry.subentry_id
    unique_id = unique_id_of(entry.entry_id, key)
    switch = entities.async_get(
        entities.async_get_entity_id("switch", DOMAIN, unique_id) or ""
    )
    if switch is None or not (switch.name or switch.area_id):
        return
    own = dr.async_get(hass).async_get(switch.device_id or "")
    if own and (switch.name or (own.area_id and entry.minor_version >= 3)):
        # The user has set the switch apart from its device, which stays so.
        return
    device = async_add_alert_device(hass, entry, key)
    dr.async_get(hass).async_update_device(
        device.id,
        area_id=device.area_id or switch.area_id,
        name_by_user=switch.name or device.name_by_user,
    )
    entities.async_update_entity(switch.entity_id, area_id=None, name=None)


@callback
def _async_pin_names(
    hass: HomeAssistant, entry: ConfigEntry, subentry: ConfigSubentry
) -> Json:
    """Return the keys to add to an alert's data so that its names stay as they are.

    Up to release 1.4 an alert's name, its subentry's title and its device's name could
    differ. A difference now counts as a rename, which would change the name that the
    Alert sensor reports to automations.
    """
    shown = {subentry.title}
    device = async_devices_of(hass, entry).get(subentry.subentry_id)
    if device and device.name_by_user:
        dr.async_get(hass).async_update_device(device.id, name=device.name_by_user)
        shown.add(device.name_by_user)
    return (
        {} if shown == {subentry.data[CONF_NAME]} else {CONF_SHOWN_AS: subentry.title}
    )


def _with_true_unit(hass: HomeAssistant, data: Mapping[str, Any]) -> Json:
    """Return an alert's data, less a wrong unit of % on a power factor's limits.

    If a power factor sensor changed from % to a plain fraction, and the user retyped a
    limit of 80 as 0.8, release 1.4 kept % as the limit's unit. Read as 0.8 %, that
    limit would never open the alert.
    """
    entity_id, kind = data.get(CONF_ENTITY_ID, ""), None
    if state := hass.states.get(entity_id):
        get = state.attributes.get
        kind = get(ATTR_DEVICE_CLASS), get(ATTR_UNIT_OF_MEASUREMENT)
    elif known := er.async_get(hass).async_get(entity_id):
        kind = known.original_device_class, known.unit_of_measurement
    limits = (abs(data.get(limit, 0)) for limit in (CONF_ABOVE, CONF_BELOW))
    is_fraction = kind == ("power_factor", None) and 0 < max(limits) <= 1
    return {**data, "unit": ""} if is_fraction and data.get("unit") == "%" else {**data}


@callback
def _async_keep_earlier_names(
    hass: HomeAssistant, entry: ConfigEntry, data: Json
) -> None:
    """Move the alerts' earlier names from a store of format 1.2 to the subentries."""
    for key, names in data.get("names", {}).get(entry.entry_id, {}).items():
        if (subentry := entry.subentries.get(key)) and names["earlier"]:
            earlier = [
                *map(str, names["earlier"]),
                *subentry.data.get(CONF_EARLIER_NAMES, ()),
            ]
            hass.config_entries.async_update_subentry(
                entry,
                subentry,
                data=subentry.data | {CONF_EARLIER_NAMES: [*dict.fromkeys(earlier)]},
            )


def _entry_from_version_1(hass: HomeAssistant, entry: ConfigEntry, data: Json) -> Json:
    """Gather an entry's parts from a store of format 1, which knew alerts by name."""
    stored = data["entries"][entry.entry_id]
    # Format 1.1 has no "named", and its alerts were as their subentries are now.
    named = {key: {"defined": one.data} for key, one in entry.subentries.items()}
    named |= data.get("named", {}).get(entry.entry_id, {})
    layouts = [light["state"]["layout"] for light in stored["lights"].values()]
    last = len(layouts)
    # The named alerts' keys, by light index and name. The same name on another light is
    # another alert.
    keys = {
        (
            min(last, int(one["defined"].get("light", 1))) - 1,
            one["defined"][CONF_NAME],
        ): key
        for key, one in named.items()
    }
    alerts = {
        key: _closed_alert(hass, one, stored["entered"].get(key))
        for key, one in named.items()
    }
    lights = []
    for index, light in enumerate(stored["lights"].values()):
        state = light["state"]
        if state["version"] != 1:
            raise ValueError(state["version"])
        for rank, alert in enumerate(reversed(state["alerts"]), start=1):
            key = keys.get((index, alert["id"]), f"{index}/{alert['id']}")
            period = light["periods"].get(alert["id"])
            opening = _opening(alert, period, named.get(key), alerts.get(key, {}))
            alerts[key] = alerts.get(key, {}) | opening | {"rank": rank}
        fade = data.get("fades", {}).get(state["owner"])
        lights.append(
            {key: state[key] for key in ("on", "brightness", "rgb", "kelvin", "effect")}
            | {"alert_brightness": light["alert_brightness"]}
            | {"fade": fade and {key: fade[key] for key in fade if key != "held_at"}}
        )
    return {
        "layout": layouts[0],
        "lights": lights,
        "alerts": alerts,
        "registers": None,
        "touched": [],
    }


def _closed_alert(hass: HomeAssistant, named: Json, matching: str | None) -> Json:
    """Return a named alert's record as if it were closed.

    `matching` is the ID of its entity, if that had opened it and still matched.
    """
    defined = named["defined"]
    entity_id = matching or defined.get(CONF_ENTITY_ID)
    known = er.async_get(hass).async_get(entity_id or "")
    record = {
        "entity_id": entity_id,
        "registry_id": named.get("registry_id", known and known.id),
        "last_event": named.get("last_event"),
        "lost": named.get("lost", False),
        "match": "" if matching else None,
    }
    # A "waiting" alert matched while its light had too many alerts, so it opens now.
    # One that is closed while its entity matches was dismissed, unless it has a
    # duration, which may have run out.
    if named.get("waiting") or (matching and "duration" not in defined):
        record["held"] = {"ends": None, "dismissed": not named.get("waiting")}
    return record


def _opening(
    alert: Json, period: float | None, named: Json | None, record: Json
) -> Json:
    """Return the "held" and "call" fields for an alert that format 1 has as open."""
    defined: Json = _PLAIN_LOOK | (dict(named["defined"]) if named else {})
    look = {key: alert[key] for key in ("brightness", "pattern", "priority")}
    look |= {"rgb_color": alert["rgb"], "period": period}
    fields = {key: value for key, value in look.items() if value != defined.get(key)}
    # Who opened an alert was not stored, so its entity did if it could have.
    domain = defined.get(CONF_ENTITY_ID, "").partition(".")[0]
    kept_open = domain and (defined.get("keep_open") or domain in _EVENT_DOMAINS)
    is_held = kept_open or record.get("match") is not None
    held = {"ends": alert["ends"], "dismissed": False} if is_held else None
    call = {"ends": alert["ends"], "fields": fields} if fields or not is_held else None
    return {"held": held, "call": call}
