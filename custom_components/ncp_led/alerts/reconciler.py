"""All that lasts of one config entry, in whatever state the entry is."""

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

from ..checks import without_board
from ..const import DOMAIN, Layout
from ..devices import is_toggle
from ..driver.render.patterns import Pattern
from ..driver.render.transition import Transition
from ..driver.render.wishes import LightState, Wishes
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
from .named import edited, followed, is_open, paused, resting
from .named_alerts import NamedAlerts
from .sensor_state import SensorStandIn
from .states import async_load_names
from .stored_light import StoredLight, light_keys

# How often the wall clock is looked at, while a duration runs.
_CLOCK_CHECK_SECONDS = 20
# Raised whenever a colour gets other registers, so that a chip which an older release
# has left lit is not taken to hold the new ones.
_COLOUR_LADDERS = 2
# In these no chip holds on to the lights, so they can be fitted to a new wiring.
_WITHOUT_A_CHIP = (
    ConfigEntryState.NOT_LOADED,
    ConfigEntryState.SETUP_ERROR,
    ConfigEntryState.SETUP_RETRY,
)

_STORE: HassKey[StateStore] = HassKey(f"{DOMAIN}_store")
_RECONCILERS: HassKey[dict[str, Reconciler]] = HassKey(f"{DOMAIN}_reconcilers")


class Reconciler:
    """Keeps an entry's record true. Whatever happens, it runs one reconciliation."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Take the entry's record, or else what the lights left in the restore data."""
        self.entry = entry
        # Set while a chip is there: returns once it shows the alerts, or has failed.
        self.shown: Callable[[], Awaitable[None]] | None = None
        # That of the latest change, for the entities that show it.
        self.context = Context()
        self.named = NamedAlerts(hass, entry, self._reconcile)
        self._hass = hass
        self._store = hass.data[_STORE]
        self._listeners: list[CALLBACK_TYPE] = []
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
                dr.EVENT_DEVICE_REGISTRY_UPDATED, self._device_toggled, is_toggle
            ),
        ]
        self._reconcile(None)

    @callback
    def async_add_listener(self, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Listen for changes of the alerts, their brightness and the named ones."""
        self._listeners.append(listener)
        return partial(self._listeners.remove, listener)

    async def async_shown(self) -> None:
        """Wait for the chip to show a change of alerts, if it can. This never fails."""
        if self.shown:
            await self.shown()

    @callback
    def async_take_left_showing(self) -> list[Wishes]:
        """Return what the chip was left with, for a new driver that changes it."""
        # After an edit, the same wishes mean other registers than the chip holds.
        known = self._record.shown_under == setup_digest(self.entry)
        left = []
        for stored in self.lights:
            wishes, stored.left_showing = stored.left_showing, Wishes()
            # A fade that was cut off, and not held, may have been anywhere.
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
        """Take the states of the lights and their fades, as the chip has them."""
        before, now = self._record, Now.of(self._hass)
        record = replace(before, shown_under=shown_under or before.shown_under)
        for key, light, fade in zip_longest(record.lights, states, fades):
            record = record.with_light(
                key, self._light(key).with_state(light, fade, now)
            )
        self._store.async_set(self.entry.entry_id, record)
        if any(light.fade for light in record.lights.values()):
            self._reconcile(None)

    @callback
    def async_close(self) -> None:
        """Stop following entities and the time, for good."""
        self.named.async_close()
        self._timer.async_set(math.inf)
        while self._stop_listening:
            self._stop_listening.pop()()

    @property
    def _record(self) -> EntryRecord:
        return self._store.records[self.entry.entry_id]

    def _fit_to_wiring(self) -> None:
        """Keep of the record what the wiring can show. A new layout starts afresh."""
        hass, entry = self._hass, self.entry
        self._data, wiring = entry.data, wiring_of(entry.data)
        players = wiring.lights(Settings.read(entry.options)).players
        stored = self._store.records.get(entry.entry_id)
        record = stored or EntryRecord()
        never_stored = not (stored or self._store.was_damaged)
        self.lights: list[StoredLight] = []
        lights = {}
        for key, player in zip(light_keys(len(players), "light"), players, strict=True):
            owner = f"{entry.entry_id}_{key}"
            state_format = StateFormat(owner, wiring.layout, player.effects)
            old = record.lights.get(key)
            if never_stored and (restored := take_restored(hass, owner)):
                old = read_light(state_format, restored, Now.of(hass))
            lights[key] = _fitted(old, state_format)
            read, change = partial(self._light, key), partial(self._change, key)
            self.lights.append(StoredLight(hass, state_format, read, change))
        named = record.named
        if any(each.layout != wiring.layout for each in record.lights.values()):
            # Their alerts are gone, so those that were open have to open again.
            named = {
                key: replace(it, entered=False)
                if is_open(record, Definition.read(it.defined))
                else it
                for key, it in named.items()
            }
        record = EntryRecord(lights, named, record.shown_under)
        self._store.async_set(entry.entry_id, record)

    def _light(self, key: str) -> LightRecord:
        return self._record.lights[key]

    def _change(self, key: str, light: LightRecord, cause: Context | None) -> None:
        self._store.async_set(self.entry.entry_id, self._record.with_light(key, light))
        self._reconcile(cause, always_notify=True)

    @callback
    def _entry_changed(self, _: object, entry: ConfigEntry) -> None:
        if entry is self.entry:
            if entry.data != self._data and entry.state in _WITHOUT_A_CHIP:
                self._fit_to_wiring()
            self._reconcile(None, always_notify=True)

    @callback
    def _device_toggled(self, event: Event[dr.EventDeviceRegistryUpdatedData]) -> None:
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
        """Derive the record from the clocks, the subentries and their entities."""
        self.named.async_follow_renames(self._record.named)
        self.named.async_record_units()
        before = record = self._record
        now = Now.of(self._hass)
        watched = self.named.watching
        alerts = self.named.async_read()
        record = edited(record, alerts, now, watched=watched and self.named.watching)
        record = paused(record, alerts)
        for key, light in record.lights.items():
            fade = None if self.entry.disabled_by else light.fade
            record = record.with_light(key, replace(light, fade=fade).at(now))
        record = (
            followed(record, alerts, now) if self.named.watching else resting(record)
        )
        self._store.async_set(self.entry.entry_id, record)

        due = min(_next_look(record, now), self.named.next_delay_end(record))
        self._timer.async_set(math.inf if self._hass.is_stopping else due)
        self.named.async_note(record)
        if always_notify or record.lights != before.lights:
            self.context = cause or self.named.cause_of(before, record) or Context()
            self._stand_in.async_update(self.lights, self.context)
            for listener in list(self._listeners):
                listener()


def setup_digest(entry: ConfigEntry) -> str:
    """Return what tells an entry's wiring and options from any others."""
    setup = {**without_board(entry.data), **entry.options}
    if wiring_of(entry.data).layout is Layout.RGB:
        setup["ladders"] = _COLOUR_LADDERS
    return sha256(json_bytes_sorted(setup)).hexdigest()[:16]


def _fitted(old: LightRecord | None, state_format: StateFormat) -> LightRecord:
    new = LightRecord(state_format.layout)
    if old is None:
        return new
    if old.layout != new.layout:
        return replace(new, alert_brightness=old.alert_brightness)
    if old.light.effect in state_format.effects:
        return old
    return replace(old, light=replace(old.light, effect=Pattern.SOLID))


def _next_look(record: EntryRecord, now: Now) -> float:
    """Return when an alert or a fade ends, or sooner, to look at the clock."""
    lights = record.lights.values()
    ends = min((light.next_end for light in lights), default=math.inf)
    timed = ends < math.inf or any(light.overdue for light in lights)
    return min(ends, now.loop + _CLOCK_CHECK_SECONDS) if timed else math.inf


@singleton(_STORE, async_=True)
async def async_load_store(hass: HomeAssistant) -> StateStore:
    """Read the store, and the names of the states that its alerts follow."""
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
    reconcilers = hass.data.setdefault(_RECONCILERS, {})
    if entry.entry_id not in reconcilers:
        reconcilers[entry.entry_id] = Reconciler(hass, entry)
    return reconcilers[entry.entry_id]


async def async_forget(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Remove all that an entry has stored."""
    store = await async_load_store(hass)
    reconciler = async_get_reconciler(hass, entry)
    reconciler.async_close()
    del hass.data[_RECONCILERS][entry.entry_id]
    for stored in reconciler.lights:
        take_restored(hass, stored.format.owner)
    await store.async_remove(entry.entry_id)
