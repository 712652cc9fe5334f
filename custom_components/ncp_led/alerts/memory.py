"""All that lasts of one config entry, through reloads and while it is retrying."""

from collections.abc import Awaitable, Callable
from functools import partial

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED, ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN, Layout
from ..driver.render.wishes import LightState
from ..stored_state import Record, StateFormat, StateStore, take_restored
from ..wiring import wiring_of
from ..wiring.settings import Settings
from .kept_light import KeptLight
from .named import NamedAlert
from .sensor_state import SensorStandIn

# Well within the 5 s and the 30 s that are promised.
_SAVE_ALERTS_SECONDS = 1
_SAVE_LIGHT_SECONDS = 25

_STORE: HassKey[StateStore] = HassKey(f"{DOMAIN}_store")
_MEMORIES: HassKey[dict[str, Memory]] = HassKey(f"{DOMAIN}_memories")


def light_keys(count: int, key: str) -> list[str]:
    """Return the key of one entity for each of a chip's lights."""
    return [key] if count == 1 else [f"led{n + 1}_{key}" for n in range(count)]


class Memory:
    """An entry's kept lights and its named alerts."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        """Read the entry's record, or else what the lights left in the restore data."""
        self.entry = entry
        self.data = entry.data
        # Set while a chip is there: returns once it shows the alerts, or has failed.
        self.shown: Callable[[], Awaitable[None]] | None = None
        self.named: dict[str, NamedAlert] = {}
        self.closed = False
        self._hass = hass
        self._store = store = hass.data[_STORE]
        self._listeners: list[CALLBACK_TYPE] = []

        record = store.record(entry.entry_id)
        self._by_key = self._read_lights(record)
        self.lights = list(self._by_key.values())
        # For the named alerts that have yet to be read.
        self._entered = _entered_in(record, self.lights[0].format.layout)
        store.async_take_from(entry.entry_id, self._as_record)

        keys = light_keys(len(self.lights), "alert")
        sensors = SensorStandIn(hass, entry, dict(zip(keys, self.lights, strict=True)))
        self.async_add_listener(sensors.async_update)
        self._stop_watching = async_dispatcher_connect(
            hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._async_entry_changed
        )
        self._async_entry_changed(None, entry)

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
    def async_keep(self, states: list[LightState]) -> None:
        """Take the states of the lights, as they have reached the chip."""
        for kept, light in zip(self.lights, states, strict=True):
            if kept.light != light:
                kept.light = light
                self._store.async_save_within(_SAVE_LIGHT_SECONDS)

    @callback
    def async_close(self) -> None:
        """Stop following entities and the time. Closing twice is safe."""
        if self.closed:
            return
        self.closed = True
        self._stop_watching()
        for named in self.named.values():
            named.async_stop()
        for kept in self.lights:
            kept.async_close()

    def _read_lights(self, record: Record | None) -> dict[str, KeptLight]:
        hass, entry = self._hass, self.entry
        wiring = wiring_of(entry.data)
        players = wiring.lights(Settings.read(entry.options)).players
        lights = {}
        for key, player in zip(light_keys(len(players), "light"), players, strict=True):
            owner = f"{entry.entry_id}_{key}"
            kept = record["lights"].get(key, {}) if record else {}
            restored = take_restored(hass, owner)
            if restored and not (record or self._store.was_damaged):
                kept = {"state": restored}
                self._store.async_save_within(0)
            state_format = StateFormat(owner, wiring.layout, player.effects)
            lights[key] = KeptLight(hass, state_format, kept, self._async_changed)
        return lights

    def _as_record(self) -> Record:
        named = {key: each.entered for key, each in self.named.items() if each.entered}
        return {
            "lights": {key: kept.as_record() for key, kept in self._by_key.items()},
            "entered": self._entered | named,
        }

    @callback
    def _async_changed(self) -> None:
        self._store.async_save_within(_SAVE_ALERTS_SECONDS)
        self._async_notify()
        for named in list(self.named.values()):
            self._hass.loop.call_soon(named.async_retry)

    @callback
    def _async_notify(self) -> None:
        for listener in list(self._listeners):
            listener()

    @callback
    def _async_entry_changed(self, _: object, entry: ConfigEntry) -> None:
        """Bring the named alerts in line with the subentries, with no reload."""
        if entry is not self.entry:
            return
        if entry.disabled_by:
            if not self.shown:
                self._async_notify()
                self.async_close()
            return
        for key in self.named.keys() - entry.subentries.keys():
            (removed := self.named.pop(key)).async_stop()
            removed.async_close()
        for key, subentry in entry.subentries.items():
            old = self.named.get(key)
            if old and old.data == subentry.data:
                continue
            new = NamedAlert(
                self._hass, subentry.data, self.lights, self._async_changed
            )
            new.entered = self._entered.pop(key, None)
            self.named[key] = new
            if old:
                old.async_stop()
                new.async_replace(old)
            new.async_follow()
        self._entered.clear()
        self._async_notify()


def _entered_in(record: Record | None, layout: Layout) -> dict[str, str]:
    """Return the entities that have opened their alerts, by subentry."""
    # A new layout starts with no alerts, so these have to open again.
    if record and all(
        e["state"]["layout"] == layout for e in record["lights"].values()
    ):
        return dict(record["entered"])
    return {}


async def async_load_store(hass: HomeAssistant) -> None:
    """Read the store, unless that has been done."""
    if _STORE not in hass.data:
        store = StateStore(hass)
        await store.async_load()
        hass.data.setdefault(_STORE, store)


@callback
def async_get_memory(hass: HomeAssistant, entry: ConfigEntry) -> Memory:
    """Return an entry's memory, which is read afresh for a new wiring."""
    memories = hass.data.setdefault(_MEMORIES, {})
    memory = memories.get(entry.entry_id)
    if memory and memory.data != entry.data and not memory.shown:
        memory.async_close()
    if memory is None or memory.closed:
        memory = memories[entry.entry_id] = Memory(hass, entry)
    return memory


async def async_forget(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Remove all that an entry has stored."""
    await async_load_store(hass)
    memory = async_get_memory(hass, entry)
    memory.async_close()
    del hass.data[_MEMORIES][entry.entry_id]
    for kept in memory.lights:
        take_restored(hass, kept.format.owner)
    await hass.data[_STORE].async_remove(entry.entry_id)
