"""Keep one entry's stored lights and alerts up to date, whether or not it is loaded."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from functools import partial
from hashlib import sha256
from itertools import zip_longest
import math

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryState,
)
from homeassistant.const import CONF_ENTITY_ID, EVENT_HOMEASSISTANT_STOP
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.json import json_bytes_sorted
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ..const import DEFAULT_OPTIONS, DOMAIN, Layout
from ..devices import async_rename_alert_device, is_toggle_or_rename, unique_id_of
from ..driver.render.ncp5623_ladders import LADDERS_VERSION
from ..driver.render.patterns import Pattern
from ..driver.render.transition import Transition
from ..driver.render.wishes import LightState, Wishes
from ..logs import sender_of
from ..runtime.board import without_board
from ..stored_state import (
    EntryRecord,
    LightRecord,
    Now,
    StateFormat,
    StateStore,
    Timer,
    read_light,
    take_restored,
)
from ..wiring import wiring_of
from ..wiring.settings import Settings
from .definition import Definition
from .issues import async_clear_old_issues
from .log import log_changes, log_dropped
from .named import edited, followed, is_open, opened_by_hand, paused, resting
from .named_alerts import NamedAlerts
from .names import Names, async_take_new_names
from .sensor_state import SensorStandIn
from .states import async_load_names
from .stored_light import StoredLight, light_keys

# Stored in place of the hash of an entry's data and options (`setup_digest`) while the
# LEDs do not show the stored state. It matches no hash, so the next start assumes
# nothing about what the LEDs show.
NOT_SHOWN = "not shown"

# How often to check whether the wall clock has been set, while an alert or a fade has
# an end time.
_CLOCK_CHECK_SECONDS = 20
# The config entry states in which no `Chip` is running, so that the entry's
# `StoredLight` objects can be replaced if the user has reconfigured the hardware.
_WITHOUT_A_CHIP = (
    ConfigEntryState.NOT_LOADED,
    ConfigEntryState.SETUP_ERROR,
    ConfigEntryState.SETUP_RETRY,
)

_STORE: HassKey[StateStore] = HassKey(f"{DOMAIN}_store")
_RECONCILERS: HassKey[dict[str, Reconciler]] = HassKey(f"{DOMAIN}_reconcilers")


class Reconciler:
    """Owns what is stored of a config entry: its lights' states and its alerts.

    An edit, a watched entity's change, an action and a timer all call `_reconcile`,
    which works out anew which alerts are open.
    """

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Take the entry's stored data, and start watching its alerts' entities."""
        self.entry = entry
        # A function that waits until the open alerts have been sent to the chip. None
        # while the config entry is not loaded.
        self.shown: Callable[[], Awaitable[None]] | None = None
        # The context of the latest change. Entities pass it on, for the logbook.
        self.context = Context()
        self.named = NamedAlerts(hass, entry, self._reconcile)
        self._hass = hass
        self._store = hass.data[_STORE]
        self._listeners: list[CALLBACK_TYPE] = []
        self._updating_subentries = False
        self._timer = Timer(hass, self._look_at_the_clock)
        self._fit_to_wiring()
        for stored in self.lights:
            stored.left_showing = stored.wishes
        self._stand_in = SensorStandIn(hass, entry)
        self._stop_listening = [
            async_dispatcher_connect(
                hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._entry_changed
            ),
            hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, self._look_at_the_clock),
            hass.bus.async_listen(
                dr.EVENT_DEVICE_REGISTRY_UPDATED,
                self._device_changed,
                is_toggle_or_rename,
            ),
        ]
        # The first reconciliation can run an automation. If that calls an action, the
        # action has to find this object, or it would create a second one.
        hass.data.setdefault(_RECONCILERS, {})[entry.entry_id] = self
        self._reconcile(None)

    @callback
    def async_add_listener(self, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Listen for changes of open alerts, named alerts and the alert brightness."""
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    async def async_shown(self) -> None:
        """Wait until the chip shows the open alerts, or has failed to answer."""
        if self.shown:
            await self.shown()

    @callback
    def async_take_left_showing(self) -> list[Wishes]:
        """Return each light's state and alerts as left on the chip before this set-up.

        The chip keeps its LEDs lit over a restart or a reload. A light is reported as
        off if what it shows is not known, and on every call after the first.
        """
        # If the options or the wiring have changed since the chip was last written, the
        # stored states no longer tell what its registers hold.
        known = self.record.shown_under == setup_digest(self.entry)
        left = []
        for stored in self.lights:
            wishes, stored.left_showing = stored.left_showing, Wishes()
            # After a crash in the middle of a fade, the LED's level is not known.
            cut_off = wishes.transition and wishes.transition.held_at is None
            left.append(wishes if known and not cut_off else Wishes())
        return left

    @callback
    def async_keep(
        self,
        states: list[LightState],
        shown_under: str | None,
        fades: Sequence[Transition | None] = (),
    ) -> None:
        """Store the states and the fades of the lights.

        `shown_under` is the hash of the wiring and options (see `setup_digest`) that
        were in force when the states were sent to the chip. None keeps the stored hash.
        """
        before, now = self.record, Now.of(self._hass)
        record = replace(before, shown_under=shown_under or before.shown_under)
        for key, light, fade in zip_longest(record.lights, states, fades):
            record = record.with_light(
                key, self._light(key).with_state(light, fade, now)
            )
        self._store.async_set(self.entry.entry_id, record)
        if any(light.fade for light in record.lights.values()):
            self._reconcile(None)

    @callback
    def async_note_not_shown(self) -> None:
        """Store that the LEDs are switched off, whatever the lights' states are."""
        record = replace(self.record, shown_under=NOT_SHOWN)
        self._store.async_set(self.entry.entry_id, record)

    @callback
    def async_close(self) -> None:
        """Stop watching the alerts' entities and cancel the timer, permanently."""
        self._timer.async_set(math.inf)
        while self._stop_listening:
            self._stop_listening.pop()()
        self.named.async_close()

    @property
    def record(self) -> EntryRecord:
        """All that is stored of the config entry, as it is now."""
        return self._store.records[self.entry.entry_id]

    def _fit_to_wiring(self) -> None:
        """Make a `StoredLight` for each light that the config entry now has.

        A light keeps its state and alerts, unless the arrangement of the LEDs, such as
        RGB or separate, has changed.
        """
        hass, entry = self._hass, self.entry
        self._data, wiring = entry.data, wiring_of(entry.data)
        players = wiring.lights(Settings.read(entry.options)).players
        stored = self._store.records.get(entry.entry_id)
        record = stored or EntryRecord()
        never_stored = not (stored or self._store.was_damaged)
        self.lights: list[StoredLight] = []
        lights = {}
        for key, player in zip(light_keys(len(players), "light"), players, strict=True):
            owner = unique_id_of(entry.entry_id, key)
            state_format = StateFormat(owner, wiring.layout, player.effects)
            old = record.lights.get(key)
            # Release 1.0 kept the state in Home Assistant's restore data.
            if never_stored and (restored := take_restored(hass, owner)):
                old = read_light(state_format, restored, Now.of(hass))
            lights[key] = _fitted(old, state_format)
            read, change = partial(self._light, key), partial(self._change, key)
            self.lights.append(StoredLight(hass, state_format, read, change))
        named = dict(record.named)
        if any(light.layout != wiring.layout for light in record.lights.values()):
            log_dropped(entry.title, record)
            # Rearranging the LEDs, as from RGB to separate, drops the open alerts.
            # Clearing `entered` lets the entities that they watch open them again.
            for key, alert in record.named.items():
                if is_open(record, Definition.read(alert.defined)):
                    named[key] = replace(alert, entered=False)
        record = replace(record, lights=lights, named=named)
        self._store.async_set(entry.entry_id, record)

    def _light(self, key: str) -> LightRecord:
        return self.record.lights[key]

    def _change(self, key: str, light: LightRecord, cause: Context | None) -> None:
        """Replace a light's record, after an action has changed its alerts."""
        before = self.record
        record = opened_by_hand(before, before.with_light(key, light))
        self._store.async_set(self.entry.entry_id, record)
        log_changes(
            self.lights, before, record, lambda _: f"of an action by {sender_of(cause)}"
        )
        self._reconcile(cause, always_notify=True)

    @callback
    def _entry_changed(self, _: object, entry: ConfigEntry) -> None:
        if entry is self.entry and not self._updating_subentries:
            if entry.data != self._data and entry.state in _WITHOUT_A_CHIP:
                self._fit_to_wiring()
            self._reconcile(None, always_notify=True)

    @callback
    def _device_changed(self, event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
        self._reconcile(event.context)

    @callback
    def _look_at_the_clock(self, _: object) -> None:
        self._reconcile(None)

    @callback
    def _reconcile(
        self,
        cause: Context | None,
        *,
        always_notify: bool = False,
    ) -> None:
        """Update the stored lights and alerts for the time, edits and watched entities.

        Listeners are told if a light's stored data changes, or if `always_notify` is
        set.
        """
        before, now = self.record, Now.of(self._hass)
        names = self._update_subentries()
        record = self._after_rules(replace(before, names=names.records), now)
        self._store.async_set(self.entry.entry_id, record)

        due = min(_next_look(record, now), self.named.next_delay_end(record))
        self._timer.async_set(math.inf if self._hass.is_stopping else due)
        changed = always_notify or names.renamed or record.lights != before.lights
        if changed:
            self.context = cause or self.named.cause_of(before, record) or Context()
            self.named.async_note_causes(record, self.context)

        # Each step below can run an automation, and so this method again. The steps
        # after it therefore read the stored data afresh, and not `record`.
        self.named.async_note(record)
        if changed:
            self._stand_in.async_update(self.lights, self.context)
            for listener in list(self._listeners):
                listener()
        for key in names.renamed:
            async_rename_alert_device(self._hass, self.entry, key)

    def _update_subentries(self) -> Names:
        """Save new entity IDs, units and names in the alerts' subentries.

        Home Assistant reports each update to `_entry_changed` at once. That ignores
        them, so that the rules run only once, on all the updates together. An update
        fires no event, so no automation can run meanwhile.
        """
        self._updating_subentries = True
        try:
            self.named.async_follow_renames(self.record.named)
            self.named.async_record_units()
            return async_take_new_names(self._hass, self.entry, self.record)
        finally:
            self._updating_subentries = False

    def _after_rules(self, record: EntryRecord, now: Now) -> EntryRecord:
        """Apply edits, pauses, expiry and entity states to the alerts, logging each."""
        alerts = self.named.async_read()
        log = partial(log_changes, self.lights)

        after_edits = edited(record, alerts, now)
        log(record, after_edits, "it was edited or removed")
        after_pauses = paused(after_edits, alerts)
        log(after_edits, after_pauses, "it is paused")
        after_time = self._after_time(after_pauses, now)
        log(after_pauses, after_time, "of its duration")
        if not self.named.watching:
            return resting(after_time)
        after_entities = followed(after_time, alerts, now)
        log(after_time, after_entities, self.named.describe_entity_of)
        return after_entities

    def _after_time(self, record: EntryRecord, now: Now) -> EntryRecord:
        """Drop the alerts and fades that are over. A disabled entry has no fades."""
        for key, light in record.lights.items():
            fade = None if self.entry.disabled_by else light.fade
            record = record.with_light(key, replace(light, fade=fade).at(now))
        return record


def setup_digest(entry: ConfigEntry) -> str:
    """Return a hash of the wiring and options, which decide the chip's registers.

    While the hash is the same, a given light state gives the same register values.
    """
    setup = {**without_board(entry.data), **DEFAULT_OPTIONS, **entry.options}
    if wiring_of(entry.data).layout is Layout.RGB:
        setup["ladders"] = LADDERS_VERSION
    return sha256(json_bytes_sorted(setup)).hexdigest()[:16]


def _fitted(old: LightRecord | None, state_format: StateFormat) -> LightRecord:
    """Return a light's old record, less what `state_format` no longer allows.

    An unsupported effect is dropped. If the arrangement of the LEDs has changed, as
    from RGB to separate, so are the light's state and alerts.
    """
    new = LightRecord(state_format.layout)
    if old is None:
        return new
    if old.layout != new.layout:
        return replace(new, alert_brightness=old.alert_brightness)
    if old.light.effect in state_format.effects:
        return old
    return replace(old, light=replace(old.light, effect=Pattern.SOLID))


def _next_look(record: EntryRecord, now: Now) -> float:
    """Return the time at which to check again for alerts and fades that are over.

    That is the earliest end of one, or sooner so as to notice a reset system clock.
    """
    lights = record.lights.values()
    ends = min((light.next_end for light in lights), default=math.inf)
    timed = ends < math.inf or any(light.overdue for light in lights)
    return min(ends, now.loop + _CLOCK_CHECK_SECONDS) if timed else math.inf


@singleton(_STORE, async_=True)
async def async_load_store(hass: HomeAssistant) -> StateStore:
    """Load the store once, with the translated states of the alerts' entities."""
    await async_load_names(
        hass,
        (
            subentry.data.get(CONF_ENTITY_ID, "")
            for entry in hass.config_entries.async_entries(DOMAIN)
            for subentry in entry.subentries.values()
        ),
    )
    async_clear_old_issues(hass)
    store = StateStore(hass)
    await store.async_load()
    return store


@callback
def async_get_reconciler(hass: HomeAssistant, entry: ConfigEntry) -> Reconciler:
    """Return an entry's reconciler, which lives until the entry is removed."""
    existing = hass.data.get(_RECONCILERS, {}).get(entry.entry_id)
    return existing or Reconciler(hass, entry)


async def async_forget(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Remove all that an entry has stored, and stop its reconciler."""
    store = await async_load_store(hass)
    reconciler = async_get_reconciler(hass, entry)
    reconciler.async_close()
    del hass.data[_RECONCILERS][entry.entry_id]
    for stored in reconciler.lights:
        take_restored(hass, stored.format.owner)
    await store.async_remove(entry.entry_id)
