"""When an alert opens and closes, as pure functions from one record to the next.

An entity "matches" while its state meets the alert's condition. It then "holds" the
alert open, and goes on doing so if the alert is one that is kept open.
"""

from collections.abc import Mapping
from dataclasses import replace
import math
from typing import Any, NamedTuple

from homeassistant.core import Context

from ..driver.render.clip import CLOCK_SLACK
from ..driver.render.palette import Look
from ..driver.render.wanted import Alert
from ..storage.records import CLOCK_CHECK_SECONDS, AlertRecord, Call, Deadline, Now
from .definition import Definition, Match
from .fields import ATTR_DURATION, alert_from

# How long an urgent alert stays dismissed while its entity still matches.
_HUSH_SECONDS = 10 * 60
# An alert can follow a helper that depends on the alert itself, and would then open and
# close without end. So one that has been quiet may close 20 times at once, and after
# that 4 times a second. Openings are never held back, so that no real one is late.
_CLOSINGS_IN_A_BURST = 20
_SECONDS_PER_CLOSING = 0.25
# A record's `match` when it is not known which listed state opened the alert.
_ANY_STATE = ""


class Reading(NamedTuple):
    """What is known of the entity that an alert watches. None means not known."""

    registry_id: str | None = None
    # Whether the entity has a state. False only after five minutes without one.
    present: bool | None = None
    # The listed state that the entity is in ("limits" if its number is within the
    # alert's limits), or False if it does not match.
    match: Match = None
    # The wall clock's time of an event entity's latest event, or 0 if it has had none.
    event: float | None = None
    event_is_wanted: bool = False
    # Whether that event has just happened, and was not merely restored at a start.
    event_is_live: bool = False
    # How many seconds old the entity's state was when the watching began.
    unwatched_for: float = 0
    context: Context | None = None
    # Whether the state is the "unavailable" that Home Assistant shows for an entity
    # that is no longer provided, or not yet at a start.
    is_placeholder: bool = False


class Moment(NamedTuple):
    """What the rules need to know besides the alert itself."""

    now: Now
    urgent_priority: float
    # The `AlertRecord.rank` for an alert that opens now, which is above all others.
    rank: int


def followed(
    definition: Definition, record: AlertRecord, reading: Reading, moment: Moment
) -> AlertRecord:
    """Return the record, opened or closed as its entity's state and the time demand."""
    record = _without_ended(record, moment.now)
    if record.entity_id != definition.entity_id:
        record = _for_other_entity(definition, record, reading, moment)
    if record.registry_id and not reading.registry_id:
        # The entity has been deleted.
        return AlertRecord(entity_id=record.entity_id, lost=True)
    if reading.present is False:
        record = _while_missing(definition, record, moment)
    else:
        lost = record.lost and not reading.present
        if (record.registry_id, record.lost) != (reading.registry_id, lost):
            record = replace(record, registry_id=reading.registry_id, lost=lost)
        record = _after_state(definition, record, reading, moment)
        if definition.follows_events:
            record = _after_event(definition, record, reading, moment)
    if record.held and record.match is None:
        return _after_the_match(definition, record, moment.now)
    if _hush_end(definition, record, moment) <= moment.now.loop + CLOCK_SLACK:
        return replace(record, dismissed_at=None, rank=moment.rank)
    return record


def paused(
    definition: Definition, record: AlertRecord, reading: Reading
) -> AlertRecord:
    """Close an alert that the user has paused, so that it resumes like a new one."""
    is_same = record.entity_id == definition.entity_id
    registry_id = reading.registry_id or (record.registry_id if is_same else None)
    return AlertRecord(
        entity_id=definition.entity_id, registry_id=registry_id, lost=record.lost
    )


def called(
    definition: Definition,
    record: AlertRecord,
    fields: Mapping[str, Any],
    moment: Moment,
) -> AlertRecord:
    """Open an alert as it is defined, but with the `fields` that a call gives."""
    seconds = fields.get(ATTR_DURATION, definition.duration)
    call = Call(fields, Deadline(moment.now.loop + seconds))
    record = replace(record, call=call, rank=moment.rank)
    if record.dismissed_at is not None and ATTR_DURATION not in fields:
        # A call with no duration undoes a dismissal, so the entity holds the alert
        # again.
        return replace(record, dismissed_at=None)
    return record


def dismissed(record: AlertRecord, now: Now) -> AlertRecord:
    """Close an alert for the user.

    An urgent one whose entity still matches is only hushed: it comes back after
    `_HUSH_SECONDS`. Dismissing it again does not restart that time.
    """
    if record.match is None or record.held is None:
        return replace(record, call=None, held=None)
    since = now.loop if record.dismissed_at is None else record.dismissed_at
    return replace(record, call=None, dismissed_at=since)


def edited(
    before: Definition,
    after: Definition,
    record: AlertRecord,
    reading: Reading,
    now: Now,
) -> AlertRecord:
    """Carry a record over an edit. An open alert keeps its rank and its start."""
    if before.condition != after.condition:
        # The old match is kept only if the entity has a state to test the new condition
        # on. The last event is forgotten, so that an event from before the edit does
        # not open the alert if its type has just been added.
        matched = record.match is not None and reading.match is not None
        since = None if reading.match is None else record.matching_since
        match = _ANY_STATE if matched else None
        record = replace(record, match=match, matching_since=since, last_event=None)
    if before.duration == after.duration:
        return record

    def moved(deadline: Deadline) -> Deadline:
        if deadline.is_over(now):
            return deadline
        if math.inf in (before.duration, after.duration):
            return Deadline(now.loop + after.duration)
        return Deadline(*(end + after.duration - before.duration for end in deadline))

    if (call := record.call) and ATTR_DURATION not in call.fields:
        call = Call(call.fields, moved(call.deadline))
    return replace(record, held=record.held and moved(record.held), call=call)


def is_held(definition: Definition, record: AlertRecord, moment: Moment) -> bool:
    """Return whether the entity holds an alert open, even if it is hushed."""
    if record.held is None or record.held.is_over(moment.now):
        return False
    return record.dismissed_at is None or is_urgent(definition, moment)


def is_urgent(definition: Definition, moment: Moment) -> bool:
    """Return whether an alert's own priority is urgent, whatever a call has given."""
    return definition.priority >= moment.urgent_priority


def shown(
    key: str, definition: Definition, record: AlertRecord, moment: Moment
) -> Alert | None:
    """Return what an alert shows, or None if it is closed."""
    now, call, ends = moment.now, record.call, -math.inf
    if (held := record.held) and record.dismissed_at is None and not held.is_over(now):
        ends = held.time(now)
    if call is None or call.deadline.is_over(now):
        return None if ends == -math.inf else alert_from(key, definition.data, ends)
    ends = max(ends, call.deadline.time(now))
    alert = alert_from(key, {**definition.data, **call.fields}, ends)
    if not is_held(definition, record, moment):
        return alert
    own = alert_from(key, definition.data, ends)
    if is_urgent(definition, moment):
        alert = _no_less_than(own, alert)
    return replace(alert, afterwards=own) if call.deadline.latest < math.inf else alert


def next_due(definition: Definition, record: AlertRecord, moment: Moment) -> float:
    """Return when time alone may next change an alert, or else infinity."""
    now, due = moment.now, _hush_end(definition, record, moment)
    if record.matching_since is not None:
        due = min(due, record.matching_since + definition.delay)
    if is_slowed(definition, record):
        due = min(due, record.next_closing)
    for deadline in record.deadlines:
        if deadline.wall < math.inf:
            due = min(due, now.loop + CLOCK_CHECK_SECONDS)
        due = min(due, deadline.latest if deadline.is_over(now) else deadline.time(now))
    return due


def is_slowed(definition: Definition, record: AlertRecord) -> bool:
    """Return whether an alert is open only because it has closed too often."""
    ended = record.held is not None and record.match is None
    return ended and not definition.outlasts_its_match


def _no_less_than(own: Alert, alert: Alert) -> Alert:
    """Return `alert`, raised to at least the priority and brightness of `own`."""
    rgb, least = alert.look.rgb, max(own.look.rgb)
    if not any(rgb):
        rgb = own.look.rgb
    elif max(rgb) < least:
        red, green, blue = (part * least / max(rgb) for part in rgb)
        rgb = red, green, blue
    look = Look(max(alert.look.brightness, own.look.brightness), rgb)
    return replace(alert, priority=max(alert.priority, own.priority), look=look)


def _hush_end(definition: Definition, record: AlertRecord, moment: Moment) -> float:
    """Return when a dismissed alert comes back, which only an urgent one does."""
    if record.dismissed_at is None or not is_urgent(definition, moment):
        return math.inf
    return record.dismissed_at + _HUSH_SECONDS


def _without_ended(record: AlertRecord, now: Now) -> AlertRecord:
    """Drop the hold and the call once they have ended, even by the steady clock."""
    if record.held and record.held.is_surely_over(now):
        record = replace(record, held=None, dismissed_at=None)
    if record.call and record.call.deadline.is_surely_over(now):
        record = replace(record, call=None)
    return record


def _for_other_entity(
    definition: Definition, record: AlertRecord, reading: Reading, moment: Moment
) -> AlertRecord:
    """Follow a new entity ID, or start afresh if the user has picked another."""
    entity_id = definition.entity_id
    if record.registry_id and record.registry_id == reading.registry_id:
        return replace(record, entity_id=entity_id)
    afresh = AlertRecord(record.rank, entity_id=entity_id)
    is_open = record.dismissed_at is None and is_held(definition, record, moment)
    if reading.match and is_open:
        # It stays open in its place, with no new wait.
        return replace(afresh, held=record.held, match=_ANY_STATE)
    # If the alert now has an entity, that alone decides, so a call is dropped.
    return afresh if entity_id else replace(afresh, call=record.call)


def _while_missing(
    definition: Definition, record: AlertRecord, moment: Moment
) -> AlertRecord:
    """Close an alert whose entity has long had no state, unless it is kept open.

    It opens again if the entity comes back and matches. A dismissed alert stays
    dismissed even then, unless it is urgent.
    """
    if not (record.lost or definition.outlasts_its_match):
        record = replace(record, call=None)
    stays = record.dismissed_at is not None or definition.outlasts_its_match
    if record.held and (is_urgent(definition, moment) or not stays):
        record = replace(record, match=None)
    return replace(record, lost=True, matching_since=None)


def _after_state(
    definition: Definition, record: AlertRecord, reading: Reading, moment: Moment
) -> AlertRecord:
    """Open an alert once its entity has matched for its delay, or end the match."""
    match, now = reading.match, moment.now.loop
    if match is False:
        closes = record.match is not None and not definition.outlasts_its_match
        call = None if closes else record.call
        return replace(record, match=None, matching_since=None, call=call)
    if record.match is not None:
        if reading.is_placeholder:
            return record
        # A change from one listed state to another opens the alert anew.
        is_new = match is not None and record.match not in (match, _ANY_STATE)
        record = replace(record, match=match or record.match)
        return _opened(definition, record, moment) if is_new else record
    if (since := record.matching_since) is None:
        if match is None:
            return record
        since = now
    if now + CLOCK_SLACK < since + definition.delay:
        return replace(record, matching_since=since)
    matched = replace(record, match=match or _ANY_STATE, matching_since=None)
    return _opened(definition, matched, moment)


def _after_event(
    definition: Definition, record: AlertRecord, reading: Reading, moment: Moment
) -> AlertRecord:
    """Open an alert if its entity has an event that is not yet handled."""
    event, last = reading.event, record.last_event
    if last is None:
        # A new alert ignores the event that its entity already has.
        return replace(record, last_event=moment.now.wall if event is None else event)
    if event is None or event == last or not reading.event_is_wanted:
        return record
    # An event that has just happened is new, even if a wrong clock has stamped it as
    # older than the last handled event.
    if event < last and not reading.event_is_live:
        return record
    record = replace(record, last_event=event)
    is_recent = reading.unwatched_for < definition.duration
    return _opened(definition, record, moment) if is_recent else record


def _opened(definition: Definition, record: AlertRecord, moment: Moment) -> AlertRecord:
    """Open an alert for its entity, dropping any call's fields and any dismissal."""
    held = Deadline(moment.now.loop + definition.duration)
    return replace(record, held=held, call=None, dismissed_at=None, rank=moment.rank)


def _after_the_match(
    definition: Definition, record: AlertRecord, now: Now
) -> AlertRecord:
    """Let go of an alert whose entity no longer matches, unless it is kept open."""
    if record.dismissed_at is not None:
        return replace(record, held=None, dismissed_at=None)
    if definition.outlasts_its_match or now.loop + CLOCK_SLACK < record.next_closing:
        return record
    rested = now.loop - _CLOSINGS_IN_A_BURST * _SECONDS_PER_CLOSING
    next_closing = max(record.next_closing, rested) + _SECONDS_PER_CLOSING
    return replace(record, held=None, next_closing=next_closing)
