"""One config entry's chip, as its entities see it."""

from dataclasses import replace
from functools import partial
from typing import Any, cast

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.helpers import device_registry as dr

from ..alerts.manager import AlertManager
from ..const import LOGGER, AlertsWhileOn, Shutdown, Startup
from ..devices import async_disabled_devices, is_toggle
from ..driver.chips.ncp5623 import Registers
from ..driver.render.patterns import Pattern
from ..driver.render.wanted import AlertRules, Wanted
from ..logs import is_debugging
from ..storage.records import EntryRecord, LightRecord
from ..storage.store import StateStore
from ..texts import async_translate
from ..wiring.settings import Settings
from .commands import turned_off
from .faults import FaultReporter
from .link import Link
from .simulation_feed import SimulationFeed
from .writer import ChipWriter

_TAKES_OVER = "takes over as the newest of the highest priority"
_NO_ALERT = "has no alert left to show"

type NcpLedConfigEntry = ConfigEntry[Chip]


class Chip[OutputT = Any]:
    """The runtime data of a loaded config entry, which is one LED chip.

    It joins the lights' stored state, their alerts, the `Player` that works out each
    light's output, and the `ChipWriter` that sends that output to the hardware.
    """

    def __init__(
        self,
        link: Link[OutputT],
        store: StateStore,
        alerts: AlertManager,
        *,
        starting: bool,
    ) -> None:
        """Restore the lights. `starting` is True at start-up, and False on a reload."""
        self._hass = hass = link.coordinator.hass
        self.entry = entry = alerts.entry
        self.link = link
        self.alerts = alerts
        self.wiring = link.wiring
        self.model = async_translate(hass, self.wiring.model)
        self.settings = Settings.read(entry.options)
        self.lights = self.wiring.lights(self.settings)
        self.writer = ChipWriter(entry, link, self.lights)
        self.feed = SimulationFeed(hass, link.simulator) if link.simulator else None
        # The unique IDs of all the entities that this wiring has, enabled or not.
        self.unique_ids: set[str] = set()
        self._store = store
        # While the chip's device is disabled, the LED is dark whatever is stored.
        self._device_disabled = entry.entry_id in async_disabled_devices(hass, entry)
        self._stop_listening: list[CALLBACK_TYPE] = []
        # By a light's index, the last line that was logged about the alert it shows.
        self._last_logged: dict[int, str] = {}
        startup = self.settings.startup if starting else Startup.RESTORE
        for index in range(len(self.lights.players)):
            self._restore(index, Startup.OFF if self._device_disabled else startup)

    @property
    def record(self) -> EntryRecord:
        """All that is stored of the config entry, as it is now."""
        return self._store.records[self.entry.entry_id]

    @property
    def estimated_ma(self) -> float | None:
        """The LEDs' total current in mA, as it will be once any fade is over.

        An effect that varies the brightness is counted at the light's full set level.
        """
        return self.wiring.estimated_ma(self.lights.resting_output)

    async def async_start(self) -> None:
        """Bring the chip to its lights' restored state, with no blink if it answers."""
        hass, entry = self._hass, self.entry
        if registers := self.record.registers:
            self.link.driver.assume(cast("OutputT", registers))
        faults = FaultReporter(self.link, entry, quiet=self._device_disabled)
        self._store.before_saving[entry.entry_id] = self._note_registers
        self._stop_listening += [
            partial(self._store.before_saving.__delitem__, entry.entry_id),
            # The coordinator rewrites the chips only while it has a listener. This one
            # stays even if every entity is disabled.
            self.link.coordinator.async_add_listener(faults.async_update),
            faults.async_close,
            self.writer.async_add_listener(self._async_keep_lights),
            self.writer.async_add_listener(self._log_top_alerts),
            hass.bus.async_listen(
                dr.EVENT_DEVICE_REGISTRY_UPDATED, self._device_toggled, is_toggle
            ),
        ]
        for index in range(len(self.lights.players)):
            show = partial(self._async_show_alerts, index)
            self._stop_listening.append(self.alerts.async_add_listener(index, show))
            show()
        await self.writer.async_start()
        faults.has_worked = self.writer.available
        self._async_keep_lights()
        self._note_registers()

    async def async_halt(self) -> None:
        """Stop writing to the chip. The LEDs stay as they are, even in mid-fade."""
        await self.writer.async_halt()
        while self._stop_listening:
            self._stop_listening.pop()()
        if self.feed:
            self.feed.async_stop()

    async def async_stop(self) -> None:
        """Stop driving the chip, and leave its LED in a state that needs no writes.

        The LED goes dark if the entry is disabled, or the `shutdown` option says so.
        Otherwise an effect stays at its full level, a short fade at its target, and a
        long fade where it has got to.
        """
        await self.async_halt()
        entry, settings = self.entry, Settings.read(self.entry.options)
        stops_dark = self._hass.is_stopping and settings.shutdown is Shutdown.OFF
        if entry.disabled_by or stops_dark:
            await self.link.async_close(switch_off=True)
        # The final state is written only if the entry has not been edited, since a
        # fade's target could exceed a current limit that has just been lowered.
        elif (settings, entry.data) == (self.settings, self.wiring.data):
            await self.writer.async_stop()
            if self.writer.landed:
                self._async_keep_lights()
        if entry.disabled_by:
            self._keep(
                lights=tuple(replace(one, fade=None) for one in self.record.lights)
            )
        self._keep_registers(self.link.driver.written)

    @callback
    def async_set_alert_brightness(self, index: int, percent: int) -> None:
        """Set the percentage that dims a light's alerts, except the urgent ones."""
        lights = list(self.record.lights)
        lights[index] = replace(lights[index], alert_brightness=percent)
        self._keep(lights=tuple(lights))
        self._async_show_alerts(index)

    def _restore(self, index: int, startup: Startup) -> None:
        """Give a light its stored state, unless it has to start on or off."""
        player, settings = self.lights.players[index], self.settings
        stored = self.record.lights[index].at(self._hass.loop.time())
        state, fade = stored.state, stored.fade
        if startup is Startup.OFF:
            state, fade = turned_off(state), None
        elif startup is Startup.ON and not state.on:
            state, fade = replace(state, on=True), None
        if state.effect not in player.effects:
            state = replace(state, effect=Pattern.SOLID)
        player.alert_rules = AlertRules(
            settings.urgent_priority,
            settings.alert_turn_seconds,
            settings.alerts_while_on is AlertsWhileOn.URGENT,
        )
        player.restore(Wanted(state, transition=fade))
        reason = "it was left so, or is new"
        if self._device_disabled:
            reason = "the chip's device is disabled"
        elif startup is not Startup.RESTORE:
            reason = "of the start-up option"
        name, on = self.alerts.light_name(index), "on" if state.on else "off"
        LOGGER.debug("%s: starts %s because %s", name, on, reason)

    @callback
    def _device_toggled(self, _: object) -> None:
        """Reload the entry when the user disables or enables the chip's device.

        Home Assistant only removes a disabled device's entities, which would leave the
        LED lit.
        """
        hass, entry = self._hass, self.entry
        disabled = entry.entry_id in async_disabled_devices(hass, entry)
        if disabled != self._device_disabled:
            hass.config_entries.async_schedule_reload(entry.entry_id)

    @callback
    def _async_show_alerts(self, index: int, _: object = None) -> None:
        """Show a light's open alerts, and write to the chip if they have changed."""
        if self._device_disabled:
            return
        player = self.lights.players[index]
        before = player.wanted
        alerts = tuple(opened.alert for opened in self.alerts.open_on(index))
        player.show_alerts(alerts, self.record.lights[index].alert_brightness)
        if player.wanted != before:
            self.writer.async_write_soon()
        self._log_top_alerts()

    @callback
    def _log_top_alerts(self) -> None:
        """Log which alert each light shows, if that has changed."""
        if not is_debugging():
            return
        for index, player in enumerate(self.lights.players):
            wanted, line = player.wanted, _NO_ALERT
            if shown := player.alerts_to_show:
                name = self.alerts.definition(shown[0].id).name
                line = f"alert {name!r} {_TAKES_OVER}"
                # An alert that gives way to the light also waits for a fade to off.
                if not player.alert_rules.shown(wanted, lit=1):
                    line += " once the light is dark"
            elif wanted.alerts and wanted.alert_brightness:
                line = "shows no alert because none is urgent"
            elif wanted.alerts:
                line = "shows no alert because its alert brightness is 0"
            if line != self._last_logged.get(index, _NO_ALERT):
                self._last_logged[index] = line
                name, on = (
                    self.alerts.light_name(index),
                    "on" if wanted.light.on else "off",
                )
                LOGGER.debug("%s: %s (the light itself is %s)", name, line, on)

    @callback
    def _async_keep_lights(self) -> None:
        """Save the lights' states and running fades, as last written to the chip."""
        now, lights = self._hass.loop.time(), []
        for stored, wanted in zip(
            self.record.lights, self.writer.confirmed, strict=True
        ):
            # A disabled device's states stay as they are, for when it is enabled again.
            state = stored.state if self._device_disabled else wanted.light
            lights.append(
                LightRecord(state, wanted.transition, stored.alert_brightness).at(now)
            )
        self._keep(lights=tuple(lights))

    def _note_registers(self) -> None:
        """Store the registers in case of a crash, or none while a fade changes them."""
        if self.writer.available:
            fading = any(light.fade for light in self.record.lights)
            self._keep_registers(None if fading else self.lights.resting_output)

    def _keep_registers(self, output: OutputT | None) -> None:
        """Store an NCP5623's lit registers, so that the next start causes no blink."""
        is_lit = isinstance(output, Registers) and any(output.pwm)
        self._keep(registers=output if is_lit else None)

    def _keep(self, **changes: Any) -> None:
        self._store.async_set(self.entry.entry_id, replace(self.record, **changes))
