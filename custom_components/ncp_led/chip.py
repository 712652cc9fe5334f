"""One config entry's chip, as its entities see it."""

from dataclasses import replace
from enum import Enum, auto
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from .alerts import NOT_SHOWN, StoredLight, async_get_reconciler, setup_digest
from .const import DEFAULT_OPTIONS, LOGGER, AlertsWhileOn, Shutdown, Startup
from .devices import async_disabled_devices, is_toggle
from .driver.render.player import AnyPlayer
from .driver.render.wishes import AlertRules, Wishes
from .light_commands import turned_off
from .link import Link
from .simulation_feed import SimulationFeed
from .texts import async_translate
from .wiring.settings import Options, Settings
from .writer import ChipWriter

_TAKES_OVER = "takes over as the newest of the highest priority"
_NO_ALERT = "has no alert left to show"

type NcpLedConfigEntry = ConfigEntry[Chip]


class Parting(Enum):
    """What an LED is left showing when its entry lets go of the chip.

    The first row that applies counts:

    | The entry                                      | Parting |
    |------------------------------------------------|---------|
    | Is disabled                                    | DARK    |
    | Stops with Home Assistant, and `shutdown: off` | DARK    |
    | Has new options or a new wiring                | FROZEN  |
    | Stops with Home Assistant, or is only unloaded | STEADY  |

    An unload leaves the LED FROZEN at first, as a reload or a removal may follow. A
    reload then takes the chip over as it is, and a removal makes it DARK. If the chip's
    device is disabled, its STEADY state is dark too.
    """

    DARK = auto()
    # Nothing more is written, even in mid-fade. The fade's end could exceed a current
    # limit that has just been lowered, or flash the LED just before a removal.
    FROZEN = auto()
    # A state that the chip can keep: an effect at its full level, a short fade at its
    # target, a long fade where it has got to.
    STEADY = auto()


def is_to_be_dark(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Return whether an entry, loaded or not, must leave its LED off.

    It must if it is disabled, or if Home Assistant is stopping and the entry's
    `shutdown` option is "off".
    """
    stops_dark = Settings.read(entry.options).shutdown is Shutdown.OFF
    return bool(entry.disabled_by) or (hass.is_stopping and stops_dark)


class Chip[CueT = Any]:
    """The runtime data of a loaded config entry, which is one LED chip.

    It joins the lights' stored state, the `Player` that works out each light's output,
    and the `ChipWriter` that sends that output to the hardware.
    """

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        link: Link[CueT],
        *,
        starting: bool,
    ) -> None:
        """Restore the lights. `starting` is True at start-up, and False on a reload."""
        self.entry = entry
        self.link = link
        self.wiring = link.wiring
        self.model = async_translate(hass, self.wiring.model)
        self.layout = self.wiring.layout
        self.options: Options = {**DEFAULT_OPTIONS, **entry.options}
        self.settings = Settings.read(self.options)
        self.ensemble = self.wiring.lights(self.settings)
        self.writer = ChipWriter(entry, link, self.ensemble)
        self.feed = SimulationFeed(hass, link.simulator) if link.simulator else None
        # The unique IDs of all the entities that this wiring has, enabled or not.
        self.unique_ids: set[str] = set()
        self._hass = hass
        self._digest = setup_digest(entry)
        self._startup = self.settings.startup if starting else Startup.RESTORE
        # While the chip's device is disabled, the LED is dark whatever is stored.
        self._device_disabled = entry.entry_id in async_disabled_devices(hass, entry)
        if self._device_disabled:
            self._startup = Startup.OFF
        self.reconciler = async_get_reconciler(hass, entry)
        self.stored = dict(
            zip(self.ensemble.players, self.reconciler.lights, strict=True)
        )
        # Kept for compatibility: release 1.2's names for the two attributes above.
        self.memory = self.reconciler
        self.kept = self.stored
        rules = AlertRules(
            self.settings.urgent_priority,
            self.settings.alert_turn_seconds,
            self.settings.alerts_while_on is AlertsWhileOn.URGENT,
        )
        for player, stored in self.stored.items():
            player.alert_rules = rules
            self.async_restore(player, self._to_show(stored, stored.wishes))
        self._stop_listening: list[CALLBACK_TYPE] = []
        # For each light, the last line that was logged about the alert that it shows.
        self._last_logged: dict[StoredLight, str] = {}

    @property
    def estimated_ma(self) -> float | None:
        """The LEDs' total current in mA, as it will be once any fade is over.

        An effect that varies the brightness is counted at the light's full set level.
        """
        return self.wiring.estimated_ma(self.ensemble.resting_cue)

    @callback
    def async_restore(self, player: AnyPlayer, stored: Wishes) -> None:
        """Restore a light's `stored` state, unless it has to start on or off.

        The `startup` option can force either, and a disabled device forces off.
        """
        light, fade = stored.light, stored.transition
        if self._startup == Startup.OFF:
            light, fade = turned_off(light), None
        elif self._startup == Startup.ON and not light.on:
            light, fade = replace(light, on=True), None
        fade = fade and replace(fade, held_at=None)
        wishes = replace(stored, light=light, transition=fade)
        player.restore(wishes.at(self._hass.loop.time()))

    @callback
    def async_reload_when_device_toggles(self, hass: HomeAssistant) -> CALLBACK_TYPE:
        """Reload the entry when the user disables or enables the chip's device.

        Home Assistant only removes a disabled device's entities, which would leave the
        LED lit. Return a way to stop listening.
        """

        @callback
        def device_changed(_: object) -> None:
            entry = self.entry
            disabled = entry.entry_id in async_disabled_devices(hass, entry)
            if disabled != self._device_disabled:
                hass.config_entries.async_schedule_reload(entry.entry_id)

        return hass.bus.async_listen(
            dr.EVENT_DEVICE_REGISTRY_UPDATED, device_changed, is_toggle
        )

    async def async_start(self) -> None:
        """Bring the chip to its lights' restored state, with no blink."""
        self.link.driver.assume(
            self._cue_for(self.reconciler.async_take_left_showing())
        )
        self.reconciler.shown = self.writer.async_flush
        self._stop_listening = [
            self.reconciler.async_add_listener(self._async_alerts_changed),
            self.writer.async_add_listener(self._async_keep_lights),
            self.writer.async_add_listener(self._log_top_alerts),
        ]
        self._log_start()
        self._async_alerts_changed()
        await self.writer.async_start()
        self._async_keep_lights()

    async def async_halt(self) -> None:
        """Stop writing to the chip. The LEDs stay as they are, even in mid-fade."""
        await self.writer.async_halt()
        while self._stop_listening:
            self._stop_listening.pop()()
        self.reconciler.shown = None
        if self.feed:
            self.feed.async_stop()
        self._note_what_is_left()

    async def async_stop(self) -> None:
        """Stop any animation, and leave the LED as the table in `Parting` says."""
        await self.async_halt()
        if self._parting is Parting.DARK:
            await self.link.async_close(switch_off=True)
        elif self._parting is Parting.STEADY:
            await self.writer.async_stop()
            if self.writer.landed:
                self._async_keep_lights()
        self._note_what_is_left()

    @property
    def _parting(self) -> Parting:
        """What the LED is to be left showing, unless a reload takes the chip over."""
        if is_to_be_dark(self._hass, self.entry):
            return Parting.DARK
        edited = self._digest != setup_digest(self.entry)
        return Parting.FROZEN if edited else Parting.STEADY

    def _log_start(self) -> None:
        """Log the state in which each light starts, and why."""
        reason = "it was left so, or is new"
        if self._device_disabled:
            reason = "the chip's device is disabled"
        elif self._startup != Startup.RESTORE:
            reason = "of the start-up option"
        for player, stored in self.stored.items():
            state = "on" if player.wishes.light.on else "off"
            # A new light has no entity ID yet.
            name = (
                self.entry.title if stored.name == stored.format.owner else stored.name
            )
            LOGGER.debug("%s: starts %s because %s", name, state, reason)

    def _note_what_is_left(self) -> None:
        """Store what the LEDs are left showing, so the next set-up avoids a blink."""
        wishes = [stored.wishes for stored in self.stored.values()]
        rests = self.link.driver.written == self._cue_for(wishes)
        dark = self._device_disabled or self._parting is Parting.DARK
        for stored in self.stored.values():
            stored.left_showing = stored.wishes if rests and not dark else Wishes()
        if dark:
            self.reconciler.async_note_not_shown()

    def _cue_for(self, wishes: list[Wishes]) -> CueT:
        """Return what a stop leaves on the chip, given each light's wanted state."""
        shown = map(self._to_show, self.stored.values(), wishes, strict=True)
        return self.ensemble.resting_cue_for(*shown)

    def _to_show(self, stored: StoredLight, wishes: Wishes) -> Wishes:
        """Return a light's wanted state, with the alert brightness that the user set.

        If the chip's device is disabled, return a state that is off and has no alerts.
        """
        if self._device_disabled:
            return Wishes()
        return replace(wishes, alert_brightness=stored.alert_brightness)

    @callback
    def _async_alerts_changed(self) -> None:
        """Show each light's open alerts, and write to the chip if they have changed."""
        for player, stored in self.stored.items():
            before, wanted = player.wishes, self._to_show(stored, stored.wishes)
            player.show_alerts(wanted.alerts, wanted.alert_brightness)
            if player.wishes != before:
                self.writer.async_write_soon()
        self._log_top_alerts()

    @callback
    def _log_top_alerts(self) -> None:
        """Log which alert each light shows, if that has changed."""
        for player, stored in self.stored.items():
            wishes, line = player.wishes, _NO_ALERT
            if shown := player.alerts_to_show(wishes, fading=False):
                line = f"alert {shown[0].id!r} {_TAKES_OVER}"
            elif wishes.alerts and wishes.alert_brightness:
                line = "shows no alert because none is urgent"
            elif wishes.alerts:
                line = "shows no alert because its alert brightness is 0"
            if line != self._last_logged.get(stored, _NO_ALERT):
                self._last_logged[stored] = line
                state = "on" if wishes.light.on else "off"
                LOGGER.debug(
                    "%s: %s (the light itself is %s)", stored.name, line, state
                )

    @callback
    def _async_keep_lights(self) -> None:
        """Save the lights' states and running fades, as last written to the chip."""
        if self._device_disabled:
            # Leave the lights' saved states as they are, for when the device is enabled
            # again, but drop any saved fade.
            states = [stored.light for stored in self.stored.values()]
            self.reconciler.async_keep(states, NOT_SHOWN)
            return
        shown_under = self._digest if self.writer.available else None
        if any(wishes.held_shade for wishes in self.writer.confirmed_wishes):
            # The stop_fade action has frozen the LED at an output that no stored
            # brightness and colour can reproduce.
            shown_under = NOT_SHOWN
        fades = [wishes.transition for wishes in self.writer.confirmed_wishes]
        self.reconciler.async_keep(self.writer.confirmed, shown_under, fades)
