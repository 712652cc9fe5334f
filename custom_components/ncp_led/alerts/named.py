"""The rules of named alerts, as pure steps from one record to the next.

A start, a reload, an edit, a state change and a timer all take the same steps.
"""

from collections.abc import Mapping
from dataclasses import replace
import math
from typing import NamedTuple

from homeassistant.core import Context

from ..driver.render.clip import CLOCK_SLACK
from ..stored_state import EntryRecord, LightRecord, NamedRecord, Now
from .definition import Definition
from .feedback import next_closing
from .fields import ATTR_DURATION, alert_from


class Reading(NamedTuple):
    """What is known of a followed entity. None stands for nothing."""

    registry_id: str | None = None
    # Whether it has a state. False only once it has had none for long.
    present: bool | None = None
    matches: bool | None = None
    never_opens: bool = False
    context: Context | None = None
    # The time of its latest event on the wall clock, which is 0 if it has had none.
    event: float | None = None
    event_is_wanted: bool = False
    # Whether that was stamped as it arrived, and so is new whatever the clock says.
    event_is_live: bool = False
    # How long it had been in its state, if that was before it was followed.
    unwatched_for: float = 0
    # Whether the user has disabled the alert's device.
    paused: bool = False


class Named(NamedTuple):
    """A named alert as it is defined now, and its entity as it is now."""

    definition: Definition
    reading: Reading


def edited(
    record: EntryRecord, alerts: Mapping[str, Named], now: Now, *, watched: bool
) -> EntryRecord:
    """Bring a record in line with the subentries, however they came to differ.

    An alert that is renamed while it is watched stays open, so that nothing blinks.
    """
    for key, old in record.named.items():
        if key not in alerts:
            record = _closed(record, Definition.read(old.defined))
    kept = {key: each for key, each in record.named.items() if key in alerts}
    record = replace(record, named=kept)
    for key, (definition, reading) in alerts.items():
        if key not in kept:
            new = NamedRecord(definition.data, reading.registry_id)
        elif kept[key].defined != definition.data:
            record, new = _edit(record, kept[key], alerts[key], now, watched=watched)
        else:
            continue
        record = record.with_named(key, new)
    return record


def paused(record: EntryRecord, alerts: Mapping[str, Named]) -> EntryRecord:
    """Close each paused alert, and forget what its entity has done so far.

    Once it is enabled, it then opens for a state that matches, but not for an event
    that came meanwhile, just as a new alert does.
    """
    for key, (definition, reading) in alerts.items():
        if reading.paused:
            registry_id = reading.registry_id or record.named[key].registry_id
            afresh = NamedRecord(definition.data, registry_id)
            record = _closed(record, definition).with_named(key, afresh)
    return record


def followed(record: EntryRecord, alerts: Mapping[str, Named], now: Now) -> EntryRecord:
    """Open and close the alerts by their entities."""
    named = {}
    for key, alert in alerts.items():
        old = named[key] = record.named[key]
        if alert.reading.paused:
            continue
        # A closing that is put off leaves the alert open, but the match is over.
        began = replace(old, entered=False, closing=False) if old.closing else old
        new, closes = _step(record, began, alert, now)
        if (closes or old.closing) and not new.entered:
            record, new = _closing(record, new, alert.definition, now)
        named[key] = new
    # Only now, since one that has closed may have made room.
    for key, (definition, _) in alerts.items():
        light_key, light = light_of(record, definition)
        if named[key].waiting and light.has_room_for(definition.name):
            opened = alert_from(definition.name, definition.data, now.loop)
            record = record.with_light(light_key, light.with_alert(opened, now))
            named[key] = replace(named[key], waiting=False)
    return replace(record, named=named)


def resting(record: EntryRecord) -> EntryRecord:
    """Forget what is due, as nobody sees whether the entities go on matching."""
    named = {
        key: replace(it, matching_since=None, closing=False)
        for key, it in record.named.items()
    }
    return replace(record, named=named)


def light_of(record: EntryRecord, definition: Definition) -> tuple[str, LightRecord]:
    """Return the key and the record of the light that shows a named alert."""
    return definition.light_of(list(record.lights.items()))


def is_open(record: EntryRecord, definition: Definition) -> bool:
    """Return whether a named alert is open, or will be if the clock is set back."""
    light = light_of(record, definition)[1]
    return any(each.id == definition.name for each in light.with_overdue)


def _closing(
    record: EntryRecord, named: NamedRecord, definition: Definition, now: Now
) -> tuple[EntryRecord, NamedRecord]:
    """Close an alert, or put that off if it has closed too often just now."""
    if not is_open(record, definition):
        return record, named
    if now.loop + CLOCK_SLACK < named.next_closing:
        return record, replace(named, entered=True, closing=True)
    named = replace(named, next_closing=next_closing(named.next_closing, now.loop))
    return _closed(record, definition), named


def _step(
    record: EntryRecord, named: NamedRecord, alert: Named, now: Now
) -> tuple[NamedRecord, bool]:
    """Return the next record of one alert, and whether the alert closes."""
    definition, reading = alert
    if named.registry_id is not None and reading.registry_id is None:
        return NamedRecord(named.defined, lost=True), True
    if reading.present is False:
        # It may only be slow, so a dismissal holds, and so does what is to be kept.
        closes = not (named.lost or definition.outlasts_its_match)
        entered = named.entered and not (closes and is_open(record, definition))
        waiting = named.waiting and not closes
        gone = replace(named, entered=entered, waiting=waiting, matching_since=None)
        return replace(gone, lost=True), closes
    lost = named.lost and not reading.present
    named = replace(named, registry_id=reading.registry_id, lost=lost)
    named, closes = _after_state(definition, named, reading, now)
    if definition.follows_events:
        named = _after_event(definition, named, reading, now)
    return named, closes


def _after_state(
    definition: Definition, named: NamedRecord, reading: Reading, now: Now
) -> tuple[NamedRecord, bool]:
    if reading.matches is False:
        closes = named.entered and not definition.outlasts_its_match
        waiting = named.waiting and not closes
        return replace(
            named, entered=False, waiting=waiting, matching_since=None
        ), closes
    since = named.matching_since
    if since is None and reading.matches and not named.entered:
        since = now.loop
    if since is None or now.loop + CLOCK_SLACK < since + definition.delay:
        return replace(named, matching_since=since), False
    return replace(named, entered=True, waiting=True, matching_since=None), False


def _after_event(
    definition: Definition, named: NamedRecord, reading: Reading, now: Now
) -> NamedRecord:
    event, last = reading.event, named.last_event
    if last is None:
        # Whatever happened before the alert was set up is old.
        return replace(named, last_event=now.wall if event is None else event)
    if event is None or event == last or not reading.event_is_wanted:
        return named
    is_new = event > last or reading.event_is_live
    in_time = reading.unwatched_for < definition.data.get(ATTR_DURATION, math.inf)
    return replace(named, last_event=event, waiting=in_time) if is_new else named


def _edit(
    record: EntryRecord, old: NamedRecord, alert: Named, now: Now, *, watched: bool
) -> tuple[EntryRecord, NamedRecord]:
    before, (after, reading) = Definition.read(old.defined), alert
    was_open = is_open(record, before)
    named, stays = replace(old, defined=after.data), was_open
    same_entity = before.entity_id == after.entity_id or (
        old.registry_id is not None and old.registry_id == reading.registry_id
    )
    if not same_entity or (
        before.condition != after.condition and reading.matches is None
    ):
        # What has opened it is gone, so only a match of the new can hold it open.
        shows = light_of(record, before)[1].find(before.name)
        held = bool(shows and reading.matches)
        named = NamedRecord(after.data, reading.registry_id, entered=held)
        stays = was_open and (held or after.outlasts_its_match or not old.entered)
    elif before.states != after.states:
        named = replace(named, last_event=None)
    if before.keep_open and not after.outlasts_its_match:
        # It may be open from a match that is over, which the entity now has to tell.
        named = replace(
            named, entered=named.entered or (stays and bool(after.entity_id))
        )
    if before.name != after.name and not watched and stays:
        named, stays = replace(named, entered=False), False
    if not stays:
        return _closed(record, before), named
    record, moved = _redefined(record, before, after, now)
    return record, replace(named, waiting=not moved)


def _redefined(
    record: EntryRecord, before: Definition, after: Definition, now: Now
) -> tuple[EntryRecord, bool]:
    """Give an open alert its new fields, in its place. Return whether it had room."""
    old_key, old_light = light_of(record, before)
    (was,) = (each for each in old_light.with_overdue if each.id == before.name)
    record = _closed(record, before)
    key, light = light_of(record, after)
    if not light.has_room_for(after.name):
        return record, was in old_light.overdue
    light = light.with_alert(alert_from(after.name, after.data, now.loop), now)
    (new,) = (each for each in light.alerts if each.id == after.name)
    if was in old_light.overdue:
        # It has run out, unless the clock is wrong. No new duration changes that.
        new = new.ending_as(was, 0)
    elif ATTR_DURATION in before.data and ATTR_DURATION in after.data:
        new = new.ending_as(was, after.data[ATTR_DURATION] - before.data[ATTR_DURATION])
    others = [each for each in light.alerts if each.id != after.name]
    others.insert(old_light.with_overdue.index(was) if key == old_key else 0, new)
    return record.with_light(key, light.ranked(*others)), True


def _closed(record: EntryRecord, definition: Definition) -> EntryRecord:
    key, light = light_of(record, definition)
    return record.with_light(key, light.without_alert(definition.name))
