"""The rules of named alerts, as pure functions from one record to the next.

A start, a reload, an edit, a state change and a timer all run the same functions.

An entity "matches" while its state meets the alert's condition. An alert is "entered"
from when a match opens it until that match ends. So an alert that is entered and not
open has been dismissed or has expired, and stays closed until the entity matches anew.
"""

from collections.abc import Mapping
from dataclasses import replace
import math
from typing import NamedTuple

from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import Context

from ..driver.render.clip import CLOCK_SLACK
from ..stored_state import EntryRecord, LightRecord, NamedRecord, Now
from .definition import Definition
from .feedback import next_closing
from .fields import ATTR_DURATION, alert_from
from .units import CONF_UNIT


class Reading(NamedTuple):
    """What is known of one alert's entity and device. None means not known."""

    # The entity's ID in the entity registry, which stays the same through a rename.
    registry_id: str | None = None
    # Whether the entity has a state. False only after five minutes without one.
    present: bool | None = None
    # Whether the entity's state meets the alert's condition.
    matches: bool | None = None
    # Whether no state that the entity can have would meet the condition.
    never_opens: bool = False
    context: Context | None = None
    # The timestamp of an event entity's latest event, or 0 if it has had none.
    event: float | None = None
    # Whether that event is of a type that opens the alert.
    event_is_wanted: bool = False
    # Whether the event has just happened, as opposed to being restored at a start.
    event_is_live: bool = False
    # How many seconds old the entity's state was when the watching began. 0 for a
    # state that has come since.
    unwatched_for: float = 0
    # Whether the user has disabled the alert's device.
    paused: bool = False
    # The entity's state, for the log.
    state: str | None = None


class Named(NamedTuple):
    """A named alert as it is defined now, and its entity as it is now."""

    definition: Definition
    reading: Reading


class _Outcome(NamedTuple):
    """An alert's next record, and whether its entity asks for the alert to close."""

    named: NamedRecord
    closes: bool = False


def edited(
    record: EntryRecord, alerts: Mapping[str, Named], now: Now, *, watched: bool
) -> EntryRecord:
    """Return the record after the user's additions, edits and removals of alerts.

    `alerts` has the present alerts by subentry ID. `watched` is False if the edits
    were made while the entry was disabled, or before Home Assistant had started.
    """
    for key, old in record.named.items():
        if key not in alerts:
            record = _closed(record, Definition.read(old.defined))
    kept = {key: named for key, named in record.named.items() if key in alerts}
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

    A resumed alert therefore acts like a new one: it opens for a state that matches,
    but not for an event that came meanwhile.
    """
    for key, (definition, reading) in alerts.items():
        if reading.paused:
            registry_id = reading.registry_id or record.named[key].registry_id
            afresh = NamedRecord(definition.data, registry_id)
            record = _closed(record, definition).with_named(key, afresh)
    return record


def followed(record: EntryRecord, alerts: Mapping[str, Named], now: Now) -> EntryRecord:
    """Return the record with each alert opened or closed as its entity asks."""
    named = dict(record.named)
    for key, alert in alerts.items():
        if not alert.reading.paused:
            record, named[key] = _follow(record, named[key], alert, now)
    # Alerts open after all closings, because those may have made room on a full light.
    for key, (definition, _) in alerts.items():
        light_key, light = light_of(record, definition)
        if named[key].waiting and light.has_room_for(definition.name):
            opened = alert_from(definition.name, definition.data, now.loop)
            record = record.with_light(light_key, light.with_alert(opened, now))
            named[key] = replace(named[key], waiting=False)
    return replace(record, named=named)


def resting(record: EntryRecord) -> EntryRecord:
    """Cancel running delays and postponed closings, while the entry is disabled."""
    named = {
        key: replace(named, matching_since=None, closing=False)
        for key, named in record.named.items()
    }
    return replace(record, named=named)


def light_of(record: EntryRecord, definition: Definition) -> tuple[str, LightRecord]:
    """Return the key and the record of the light that shows a named alert."""
    return definition.light_of(list(record.lights.items()))


def is_open(record: EntryRecord, definition: Definition) -> bool:
    """Return whether a named alert is open.

    An alert that seems to have expired during a restart counts too, because a wrong
    clock may be to blame, and correcting the clock would bring the alert back.
    """
    light = light_of(record, definition)[1]
    return any(alert.id == definition.name for alert in light.with_overdue)


def _follow(
    record: EntryRecord, named: NamedRecord, alert: Named, now: Now
) -> tuple[EntryRecord, NamedRecord]:
    """Close one alert if its entity asks for that, or mark it as waiting to open."""
    definition, reading = alert
    owes_a_closing = named.closing
    if owes_a_closing:
        # The match had ended, and only the rate limit has kept the alert open.
        named = replace(named, entered=False, closing=False)

    if named.registry_id is not None and reading.registry_id is None:
        # The entity has been deleted.
        outcome = _Outcome(NamedRecord(named.defined, lost=True), closes=True)
    elif reading.present is False:
        outcome = _while_missing(record, named, definition)
    else:
        outcome = _while_present(named, alert, now)

    if (outcome.closes or owes_a_closing) and not outcome.named.entered:
        return _close_or_postpone(record, outcome.named, definition, now)
    return record, outcome.named


def _while_missing(
    record: EntryRecord, named: NamedRecord, definition: Definition
) -> _Outcome:
    """Follow an entity that has had no state for five minutes, but may come back."""
    missing = replace(named, lost=True, matching_since=None)
    if named.lost or definition.outlasts_its_match:
        return _Outcome(missing)
    # When the entity is back, an alert that is closed here opens again. One that the
    # user has dismissed stays closed.
    dismissed = named.entered and not is_open(record, definition)
    return _Outcome(replace(missing, entered=dismissed, waiting=False), closes=True)


def _while_present(named: NamedRecord, alert: Named, now: Now) -> _Outcome:
    """Follow an entity that has a state, or has been without one only briefly."""
    definition, reading = alert
    still_lost = named.lost and not reading.present
    named = replace(named, registry_id=reading.registry_id, lost=still_lost)
    named, closes = _after_state(definition, named, reading, now)
    if definition.follows_events:
        named = _after_event(definition, named, reading, now)
    return _Outcome(named, closes)


def _after_state(
    definition: Definition, named: NamedRecord, reading: Reading, now: Now
) -> _Outcome:
    """End the match, or run the delay and mark the alert to open once that is over."""
    if reading.matches is False:
        ended = replace(named, entered=False, matching_since=None)
        if named.entered and not definition.outlasts_its_match:
            return _Outcome(replace(ended, waiting=False), closes=True)
        return _Outcome(ended)
    since = named.matching_since
    if since is None and reading.matches and not named.entered:
        since = now.loop
    if since is None or now.loop + CLOCK_SLACK < since + definition.delay:
        return _Outcome(replace(named, matching_since=since))
    return _Outcome(replace(named, entered=True, waiting=True, matching_since=None))


def _after_event(
    definition: Definition, named: NamedRecord, reading: Reading, now: Now
) -> NamedRecord:
    """Mark the alert to open if its entity has an event that is not yet handled."""
    event, last = reading.event, named.last_event
    if last is None:
        # A new alert ignores the event that its entity already has.
        return replace(named, last_event=now.wall if event is None else event)
    if event is None or event == last or not reading.event_is_wanted:
        return named
    # A live event is new even if a wrong clock has stamped it with an earlier time.
    if event < last and not reading.event_is_live:
        return named
    duration = definition.data.get(ATTR_DURATION, math.inf)
    return replace(named, last_event=event, waiting=reading.unwatched_for < duration)


def _close_or_postpone(
    record: EntryRecord, named: NamedRecord, definition: Definition, now: Now
) -> tuple[EntryRecord, NamedRecord]:
    """Close an alert, or postpone that if the alert is closing many times a second."""
    if not is_open(record, definition):
        return record, named
    if now.loop + CLOCK_SLACK < named.next_closing:
        return record, replace(named, entered=True, closing=True)
    named = replace(named, next_closing=next_closing(named.next_closing, now.loop))
    return _closed(record, definition), named


def _edit(
    record: EntryRecord, old: NamedRecord, alert: Named, now: Now, *, watched: bool
) -> tuple[EntryRecord, NamedRecord]:
    """Apply an edit to one alert. An open alert stays open unless its cause is gone."""
    before, after = Definition.read(old.defined), alert.definition
    named = _carried_over(record, old, alert)
    cause_is_gone = old.entered and not (named.entered or after.outlasts_its_match)
    if cause_is_gone or not is_open(record, before):
        return _closed(record, before), named
    if before.name != after.name and not watched:
        # No light is showing the alert, so its entity may open it anew with no blink.
        return _closed(record, before), replace(named, entered=False)
    if before.keep_open and not after.outlasts_its_match and after.entity_id:
        # Only `keep_open` may have held the alert. Counting it as entered lets its
        # entity close it.
        named = replace(named, entered=True)
    if _without_entity(before) == _without_entity(after):
        # As when the entity is renamed. An action may have given the open alert another
        # colour or duration, and that stays.
        return record, replace(named, waiting=False)
    record, had_room = _redefined(record, before, after, now)
    return record, replace(named, waiting=not had_room)


def _without_entity(definition: Definition) -> dict[str, object]:
    """Return an alert's settings, apart from its entity's ID and unit."""
    left_out = (CONF_ENTITY_ID, CONF_UNIT)
    return {key: value for key, value in definition.data.items() if key not in left_out}


def _carried_over(record: EntryRecord, old: NamedRecord, alert: Named) -> NamedRecord:
    """Return an edited alert's record, with as much of its past as still applies."""
    before, (after, reading) = Definition.read(old.defined), alert
    only_renamed = (
        old.registry_id is not None and old.registry_id == reading.registry_id
    )
    has_new_entity = before.entity_id != after.entity_id and not only_renamed
    is_untested = before.condition != after.condition and reading.matches is None
    if has_new_entity or is_untested:
        # The old match no longer counts, but a new one takes over an open alert.
        shows = light_of(record, before)[1].find(before.name)
        held_open = bool(shows and reading.matches)
        return NamedRecord(after.data, reading.registry_id, entered=held_open)
    if before.states != after.states:
        # An earlier event of a newly listed type must not open the alert.
        return replace(old, defined=after.data, last_event=None)
    return replace(old, defined=after.data)


def _redefined(
    record: EntryRecord, before: Definition, after: Definition, now: Now
) -> tuple[EntryRecord, bool]:
    """Give an open alert its edited fields, keeping its start and its rank.

    Also return False if the alert has moved to a full light, and so has to wait.
    """
    old_key, old_light = light_of(record, before)
    (old,) = (alert for alert in old_light.with_overdue if alert.id == before.name)
    record = _closed(record, before)
    key, light = light_of(record, after)
    if not light.has_room_for(after.name):
        return record, old in old_light.overdue
    light = light.with_alert(alert_from(after.name, after.data, now.loop), now)
    (new,) = (alert for alert in light.alerts if alert.id == after.name)
    if old in old_light.overdue:
        # The alert expired during a restart, and a new duration must not revive it.
        new = new.ending_as(old, 0)
    elif ATTR_DURATION in before.data and ATTR_DURATION in after.data:
        new = new.ending_as(old, after.data[ATTR_DURATION] - before.data[ATTR_DURATION])
    others = [alert for alert in light.alerts if alert.id != after.name]
    rank = old_light.with_overdue.index(old) if key == old_key else 0
    others.insert(rank, new)
    return record.with_light(key, light.ranked(*others)), True


def _closed(record: EntryRecord, definition: Definition) -> EntryRecord:
    """Return the record with a named alert taken off its light's open alerts."""
    key, light = light_of(record, definition)
    return record.with_light(key, light.without_alert(definition.name))
