"""Random use and misuse of one chip, beside a model of what it should show."""

import asyncio
from contextlib import asynccontextmanager
import errno
import math
import random
from unittest.mock import patch

from homeassistant.config_entries import ConfigEntryState
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er

from .bench.board import Board
from .bench.clock import now, virtual_time
from .bench.devices import Glitch
from .bench.home import Home, boot
from .bench.misfortunes import settable_clock, watched_disk
from .colours import AMBER, BLUE, RED, WHITE
from .model_automations import answering
from .model_light import LIGHT_SAVED_SECONDS, Expected
from .model_named import NamedModel
from .model_reasons import HUSH_SECONDS

ERRNOS = sorted(errno.errorcode)
EFFECTS = ["breathe", "candle", "colorloop", "blink"]
REWRITE_SECONDS, COMEBACK_SECONDS = 31, 5
ALERTS_SAVED_SECONDS = 5
REGISTRIES_SAVED_SECONDS, DISK_RETRY_SECONDS = 11, 31
FADE_SECONDS = 120
ALERT_ACTIONS = ("ncp_led.alert", "ncp_led.clear_alert")


class Scenario:
    """Random operations on one chip. All choices come from `dice`, so runs repeat."""

    def __init__(self, dice, home, board, wall_clock, disk):
        self.wall_clock, self.disk = wall_clock, disk
        self.dice, self.home, self.board = dice, home, board
        self.comparisons = self.automation_runs = 0
        self.cuts_host = True
        # For each steady moment: the lights' looks, and the chip's output.
        self._steady = []
        # When all fades, flashes and retries have to be over.
        self._calm_at = 0
        self._faulty = False
        # When all that has changed so far has to be on disk.
        self._saved_at = 0

    async def set_up(self, wiring):
        dice, board = self.dice, self.board
        options = {}
        if wiring == "ncp5623":
            kohm = dice.choice([48, 30, 100])
            self.chip = board.wire_ncp5623(
                bias_kohm=kohm,
                clock=dice.choice([0.8, 1.2]),
                forgets=dice.choice([False, True]),
                pause=dice.choice([0, 0, 0, 150e-6]),
            )
            board.i2c.smbus_only = dice.random() < 0.15
            self.chip.limits = dice.choice([(37, 75), (20, 30), (37, 10)])
            answers = board.wire_enable(self.chip) if dice.random() < 0.2 else {}
            layout = dice.choice(["rgb", "rgb", "rgb", "parallel", "separate"])
            answers |= {"bias_kohm": kohm, "layout": layout}
            options["max_led_ma"], options["max_total_ma"] = self.chip.limits
            if layout != "separate":
                options["fade_engine"] = dice.choice(["chip", "auto", "software"])
        else:
            self.chip, answers = board.wire(wiring)
        self.wiring, self.device = wiring, board.device_of(wiring)
        first = await self.home.add(wiring, options, **answers)
        self.lights = self.home.lights(first.entry_id)
        self.expected = [
            Expected(shown["effect_list"], shown["supported_color_modes"])
            for shown in (light.state.attributes for light in self.lights)
        ]
        self._sensors = [
            f"sensor.{light.entity_id.removeprefix('light.')}_alert"
            for light in self.lights
        ]
        # A mild alert and an urgent one.
        self.named = [
            NamedModel(dice, self.lights[0], self.expected[0], priority)
            for priority in (30, 95)
        ]
        # Give Home Assistant time to save the entry and its entities before any cut.
        await asyncio.sleep(15)

    async def step(self):
        """Do one random thing. The chip model checks its rules after each byte."""
        operation = self.dice.choice(
            [
                *[self._command] * 9,
                *[self._wait] * 6,
                *[self._glitch, self._lose_a_byte, self._silence] * 2,
                *[self.settle] * 2,
                *[self._named_step] * 8,
                *(self._press_clear, self.sit_out_a_hush, self.sit_out_a_call),
                *(self._disable, self._set_clock, self._fill_disk),
                *(self._burst, self._misfortune, self._stop_fade, self.be_answered),
                *[self._interrupt_a_fade] * self.cuts_host,
            ]
        )
        await operation()
        assert not self.board.broken_rules
        self._check_that_no_warning_is_lost()

    async def settle(self):
        """End all faults, wait the promised time, and compare with the model."""
        self._repair()
        await asyncio.sleep(max(0.01, self._calm_at - now()))
        assert self.lights[0].entry.state is ConfigEntryState.LOADED
        self._check_that_no_warning_is_lost()
        for light, expected in zip(self.lights, self.expected, strict=True):
            expected.compare(light.state)
        self._compare_alerts()
        showing = (model.showing() for model in self.expected)
        looks, moving, exact = zip(*showing, strict=True)
        if not any(moving):
            output = self._as_tuple(self.chip.output)
            assert any(output) == any(look is not None for look in looks)
            if all(exact):
                self._steady.append((looks, output))
            self.comparisons += 1

    async def replay(self):
        """Check each steady output so far against plain commands to the healthy chip.

        What the chip shows must depend on what it was asked, not on how it got there.
        """
        await self.settle()
        await self._clear_all()
        while self._steady:
            looks, output = self._steady.pop()
            await self._turn_all_off()
            for index, look in enumerate(looks):
                if look is not None:
                    await self._light_command(index, "light.turn_on", look)
            await asyncio.sleep(0.1)
            afresh = self._as_tuple(self.chip.output)
            assert math.dist(output, afresh) < 1e-9, (looks, output, afresh)

    async def be_answered(self):
        """Use the chip while automations answer it, then check that it still obeys."""
        await self.settle()
        # Hypothesis limits the draws in one example, so use a separate generator.
        dice, self.dice = self.dice, random.Random(self.dice.randrange(1000))
        operations = [*[self._command] * 5, self._burst, self._wait, self._wait]
        operations += [self._stop_fade, self.lights[0].reload, self._silence]
        operations += [named.report for named in self.named]
        for expected in self.expected:
            # An automation may start a fade at any time.
            expected.fades_until = math.inf
        async with answering(self.lights[0], self.dice, self._random_action) as runs:
            for _ in range(12):
                await self.dice.choice(operations)()
        self.dice, self.automation_runs = dice, self.automation_runs + len(runs)
        # The model does not know what the automations have sent. So it takes each
        # light's word, and settle() checks that the chip shows that and nothing else.
        await self._clear_all()
        for expected in self.expected:
            expected.allow_any_commands()
        self._calm_in(8)
        self._saved_in(LIGHT_SAVED_SECONDS + 8)
        await self.settle()

    async def sit_out_a_hush(self):
        """Dismiss an alert whose entity matches, and watch it for ten minutes."""
        named = self.dice.choice([*self.named, self.named[-1]])
        await self.settle()
        # Ten minutes of an effect would take seconds to simulate.
        await self._turn_all_off()
        await named.hold_open()
        ends = now() + HUSH_SECONDS
        await self.dice.choice([named.dismiss, self._press_clear])()
        await asyncio.sleep(HUSH_SECONDS / 2)
        meanwhile = [named.call, named.dismiss, self._press_clear, named.report]
        await self.dice.choice([*meanwhile, self.lights[0].reload, self._wait])()
        for when in (ends - 1, ends + 1):
            await asyncio.sleep(when - now())
            await self.settle()
        self._saved_in(REGISTRIES_SAVED_SECONDS)

    async def sit_out_a_call(self):
        """Call an alert whose entity matches, and compare it during and after that."""
        named = self.dice.choice(self.named)
        await named.hold_open()
        await self.settle()
        await named.call()
        await self.settle()
        self._calm_in(named.quiet_at - now() + 0.1)
        await self.settle()
        self._saved_in(REGISTRIES_SAVED_SECONDS)

    async def go_dark(self):
        """Turn all off and clear all. The LED has to be dark and the bus quiet."""
        await self.settle()
        await self._clear_all()
        await self._turn_all_off()
        # Three seconds let Identify end. The regular rewrite may come in one of the two
        # periods after that.
        transfers = []
        for seconds in (3, 5, 5):
            start, before = now(), self.device.transfers
            await asyncio.sleep(seconds)
            transfers.append(self.device.transfers - before)
        assert not any(self._as_tuple(self.chip.output))
        assert (self.chip.changes(start), min(transfers[1:])) == ([], 0)

    async def _turn_all_off(self):
        for index in range(len(self.lights)):
            await self._light_command(index, "light.turn_off", {})

    async def _clear_all(self):
        await asyncio.sleep(max(0, *(named.quiet_at - now() for named in self.named)))
        for named in self.named:
            named.stop_urging()
        await asyncio.sleep(0.001)
        for index, light in enumerate(self.lights):
            self._note_alert_action(index, "ncp_led.clear_alert", {})
            await light.clear_alert()

    async def _press_clear(self):
        rows = er.async_entries_for_config_entry(
            er.async_get(self.home.hass), self.lights[0].entry_id
        )
        self._note_alert_action(0, "ncp_led.clear_alert", {})
        self._calm_in(0.1)
        buttons = (row for row in rows if "clear_alerts" in str(row.translation_key))
        await self.home.press(min(row.entity_id for row in buttons))

    def _note_alert_action(self, index, action, data):
        """Tell the models of an action, which counts even if the chip is silent."""
        self._catch_up()
        self._saved_in(ALERTS_SAVED_SECONDS)
        self.expected[index].apply(action, data, now())
        if (index, action, data) == (0, "ncp_led.clear_alert", {}):
            for named in self.named:
                named.note_dismissal()

    def _check_that_no_warning_is_lost(self):
        for named in self.named:
            named.check_that_no_warning_is_lost()

    def _catch_up(self):
        for named in self.named:
            named.catch_up()

    def _compare_alerts(self):
        self._catch_up()
        for sensor, expected in zip(self._sensors, self.expected, strict=True):
            listed = self.home.open_alerts(sensor)
            assert listed == expected.open_alerts(), (listed, expected.alerts, now())

    def _as_tuple(self, output):
        return output if isinstance(output, tuple) else (output,)

    def _calm_in(self, seconds):
        self._calm_at = max(self._calm_at, now() + seconds)

    def _saved_in(self, seconds):
        self._saved_at = max(self._saved_at, now() + seconds)

    async def _named_step(self):
        await self.dice.choice(self.named).step()
        # Home Assistant is slower with its registries than the store is.
        self._saved_in(REGISTRIES_SAVED_SECONDS)
        self._calm_in(0.1)

    async def _disable(self):
        # A delay that ends during a slow unload could count as before or after.
        await asyncio.sleep(max(0, *(named.quiet_at - now() for named in self.named)))
        await self.settle()
        await self.lights[0].set_disabled(disabled=True)
        for named in self.named:
            await named.while_disabled()
        await self._wait()
        for named in self.named:
            named.start_afresh()
        await self.lights[0].set_disabled(disabled=False)
        self._saved_in(REGISTRIES_SAVED_SECONDS)

    async def _set_clock(self):
        self.wall_clock.error = self.dice.choice([0, 5, -5, 8 * 3600, -8 * 3600])

    async def _fill_disk(self):
        self.disk.full = not self.disk.full
        self._saved_in(DISK_RETRY_SECONDS)

    def _colour(self):
        mixed = (255, self.dice.randrange(256), self.dice.randrange(256))
        return self.dice.choice([WHITE, RED, BLUE, AMBER, mixed, mixed[::-1]])

    def _random_action(self):
        dice = self.dice
        brightness = dice.choice([255, 1, dice.randint(1, 255), dice.randint(1, 255)])
        fade = {"transition": dice.choice([0, 0, 0.1, 0.5, 1, 2, 5])}
        alert = {
            "id": dice.choice("abc"),
            "priority": dice.choice([10, 50]),
            "rgb_color": self._colour(),
            "brightness": brightness,
        }
        return dice.choice(
            [
                *[("light.turn_on", {"brightness": brightness, **fade})] * 4,
                *[("light.turn_off", fade)] * 3,
                ("light.turn_on", {"effect": "off", **fade}),
                ("light.turn_on", {"rgb_color": self._colour(), **fade}),
                ("light.turn_on", {"color_temp_kelvin": dice.randint(2000, 6500)}),
                ("light.turn_on", {"effect": dice.choice(["blink", "heartbeat"])}),
                ("light.turn_on", {"effect": dice.choice(EFFECTS), **fade}),
                ("light.turn_on", fade),
                ("light.turn_on", {"flash": "short"}),
                ("ncp_led.alert", alert),
                ("ncp_led.alert", {**alert, "pattern": "breathe", "duration": 1.5}),
                ("ncp_led.clear_alert", {"id": alert["id"]}),
                ("ncp_led.clear_alert", {}),
            ]
        )

    async def _command(self, action=None):
        index = self.dice.randrange(len(self.lights))
        light = self.lights[index]
        action, data = (action, {}) if action else self._random_action()
        # Home Assistant skips an entity that is unavailable.
        gone = self.home.state(light.entity_id) in (None, "unavailable")
        if gone and action not in ALERT_ACTIONS:
            return
        started = now()
        if action in ALERT_ACTIONS:
            self._note_alert_action(index, action, data)
            await light.act(action, **data)
        else:
            await self._light_command(index, action, data)
        assert now() - started < 5
        lasts = 2 if "flash" in data or "duration" in data else 0
        self._calm_in(max(lasts, data.get("transition", 0) * 1.15 * 1.25) + 0.1)

    async def _light_command(self, index, action, data):
        light, started = self.lights[index], now()
        try:
            await light.act(action, **data)
        except HomeAssistantError:
            self._calm_in(COMEBACK_SECONDS)
        else:
            self.expected[index].apply(action, data, started)

    async def _stop_fade(self):
        await self._command("ncp_led.stop_fade")

    async def _burst(self):
        await asyncio.gather(*(self._command() for _ in range(4)))

    async def _wait(self):
        await asyncio.sleep(self.dice.choice([0.001, 0.03, 0.2, 0.7, 2]))

    async def _glitch(self):
        dice = self.dice
        glitch = Glitch(dice.choice(ERRNOS), arrives=dice.choice([False, True]))
        repeats = dice.choice([1, 1, 2, 9])
        self.device.glitches.extend([None] * dice.randrange(8) + [glitch] * repeats)
        self._faulty = True

    async def _silence(self):
        """Send a command into a short silence, which a healthy chip has to ride out."""
        if self._faulty:
            return
        await asyncio.sleep(min(COMEBACK_SECONDS, max(0, self._calm_at - now())))
        self.device.failure = self.dice.choice(ERRNOS)
        command = asyncio.create_task(self._command())
        await asyncio.sleep(self.dice.choice([0.01, 0.1, 0.25]))
        self.device.failure = None
        await command
        await asyncio.sleep(0.05)
        assert self.lights[0].state.state != "unavailable"

    async def _lose_a_byte(self):
        """Cut the next command short at any of its bytes. A ramp has up to ten."""
        lost = Glitch(errno.EREMOTEIO, arrives=self.dice.choice([False, True]))
        before = self.dice.randrange(self.dice.choice([4, 10]))
        self.device.glitches.extend([None] * before + [lost])
        self._faulty = True
        await self._command()

    async def _misfortune(self):
        kinds = ["reload", "cut", "broken", "stall", "replug", "outage"]
        kind = self.dice.choice([*kinds, *["host cut"] * self.cuts_host])
        self._faulty |= kind != "reload"
        if kind == "reload":
            await self.lights[0].reload()
        elif kind == "outage":
            # The entry loads without its chip.
            self.device.failure = errno.EIO
            await self.lights[0].reload()
        elif kind == "host cut":
            await self.cut_host_power()
        elif kind == "broken":
            self.device.failure = self.dice.choice(ERRNOS)
        elif kind == "stall":
            self.device.seconds_per_transfer = 6
        else:
            if kind == "replug":
                self.board.plug(self.board.unplug(self.device), self.dice.randrange(4))
            self.chip.cut_power()
            self._calm_in(REWRITE_SECONDS + 8)

    async def _interrupt_a_fade(self):
        """Check that a long fade ends on time, whatever comes between."""
        light, expected = self.lights[0], self.expected[0]
        if "onoff" in expected.modes:
            return
        await self.settle()
        ends = [{"brightness": 255}, {"brightness": self.dice.choice([1, 30])}]
        first, last = self.dice.sample(ends, 2)
        action = self.dice.choice(["on", "on", "off"]) if last == ends[1] else "on"
        await self._light_command(0, "light.turn_on", {**first, "effect": "off"})
        last = last | {"rgb_color": self._colour()} if action == "on" else {}
        end = now() + FADE_SECONDS
        data = last | {"transition": FADE_SECONDS}
        await self._light_command(0, f"light.turn_{action}", data)
        self._saved_in(LIGHT_SAVED_SECONDS)
        await self.dice.choice([self.cut_host_power, self._restart, light.reload])()
        await asyncio.sleep(1)
        self._calm_in(end - now() + 0.1)
        await asyncio.sleep(end - FADE_SECONDS / 3 - now())
        self._catch_up()
        hidden, midway = expected.open_alerts(), self.chip.output
        await self.settle()
        # A fade that was dropped would have jumped to its end.
        assert hidden or self.chip.output != midway
        # Until its end is on disk, a power cut and a clock that is behind would bring
        # the fade back.
        self._saved_in(LIGHT_SAVED_SECONDS)

    async def _restart(self):
        await self.cut_host_power(cleanly=True)

    async def cut_host_power(self, *, cleanly=False):
        """Cut the power as soon as the alerts have to be on disk, and start again."""
        if self.disk.full:
            await self._fill_disk()
        # Let timed alerts end first. Across a restart their ends follow the wall clock,
        # which may be wrong, and the model does not track that.
        self._catch_up()
        alerts = (alert for model in self.expected for alert in model.alerts.values())
        ends = [ends for *_, ends in alerts if ends < math.inf]
        quiet_at = max(0, *ends, *(named.quiet_at for named in self.named))
        self._saved_in(quiet_at - now() + ALERTS_SAVED_SECONDS)
        await asyncio.sleep(max(0, self._saved_at - now()))
        self._catch_up()
        cut_at, self.device.seconds_per_transfer = now(), 0
        if cleanly:
            await self.home.hass.async_stop()
        else:
            await self.home.cut_power()
            self.chip.cut_power()
        await self.home.restart()
        for named in self.named:
            named.restart()
        await asyncio.sleep(2)
        for expected in self.expected:
            expected.allow_a_power_cut(cut_at)
        self._faulty = True

    def _repair(self):
        device = self.device
        if self._faulty:
            self._calm_in(device.seconds_per_transfer + COMEBACK_SECONDS)
        self._faulty, device.failure, device.seconds_per_transfer = False, None, 0
        device.glitches.clear()


@asynccontextmanager
async def scenario(dice, folder, wiring):
    """Run a scenario in a Home Assistant of its own, and check what it leaves."""
    board = Board(folder / "board")
    with (
        virtual_time(),
        settable_clock() as clock,
        watched_disk() as disk,
        board.installed(),
        # Home Assistant reloads an entry 30 s after a device is enabled. On the shared
        # event loop that timer would outlive a stop, and drive a later run's chip.
        patch("homeassistant.config_entries.RELOAD_AFTER_UPDATE_DELAY", 1e9),
    ):
        home = Home(await boot(folder))
        try:
            running = Scenario(dice, home, board, clock, disk)
            await running.set_up(wiring)
            yield running
            await running.go_dark()
            await running.replay()
        finally:
            board.device_of(wiring).seconds_per_transfer = 0
            await home.hass.async_stop()
    assert not board.broken_rules
    assert not board.handles
