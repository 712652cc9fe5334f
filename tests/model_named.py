"""Random life of a named alert and its entity, beside a model of when it is open."""

import asyncio
import math
import random

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import entity_registry as er

from .bench.clock import now
from .bench.home import fill
from .colours import BLUE, RED
from .repairs import issues

# Uneven numbers, so that neither ends at the same instant as one of the test's sleeps.
DELAY, DURATION = 1.2345, 4.321
# What a sensor reports in each unit for 31 °C and for 30 °C, which is the limit.
TEMPERATURES = {
    "°C": {"on": "31", "off": "30"},
    "°F": {"on": "87.8", "off": "86"},
    "K": {"on": "304.15", "off": "303.15"},
}


class NamedModel:
    """One named alert. No other alert shares its priority, so ties never matter."""

    def __init__(self, dice, light, expected, priority):
        self.dice, self.light, self.expected = dice, light, expected
        self._priority = priority
        self._serial = 0
        self._earlier_names = []
        self._fields = None
        self._entity_id = self._state = None
        # The unit is None for a binary sensor.
        self._unit, self._paused = None, False
        # _entered: the entity's present match has opened the alert already.
        # _since: when the match began, while the alert's delay is still running.
        self._entered, self._since = False, None

    @property
    def quiet_at(self):
        """The time by which a running delay, and the duration after it, are over."""
        return self._since + DELAY + DURATION if self._since else 0

    def catch_up(self):
        """Open the alert in the model if its delay has run out."""
        if self._since is not None and now() >= self._since + self._fields["delay"]:
            self._open(self._since + self._fields["delay"])
            self._entered, self._since = True, None

    async def step(self):
        """Do one random thing to the alert or its entity."""
        self.catch_up()
        if self._fields is None:
            await self._add(self.dice.choice([None, "°C"]))
            return
        operations = [self.report] * 5 + [
            self._open_by_name,
            self._edit,
            self._chatter,
        ]
        rare = [self._rename_entity, self._delete_entity, self._remove]
        rare += [self._pause_or_resume] * (6 if self._paused else 1)
        rare += [self._change_unit] * 2
        await self.dice.choice([*operations * 2, *rare])()

    async def rare_steps_while_open(self):
        """Change the unit, pause, resume and delete, each while the alert is open.

        Yield after each step, with whether the alert has to be open then.
        """
        await self._add("°C", delay=0, duration=None, keep_open=False)
        self._set("on")
        yield True
        for unit in ("°F", "K"):
            await self._change_unit(unit)
            yield True
            # Unconverted, this value would be far above the limit.
            self._set("off")
            yield False
            self._set("on")
            yield True
        await self._pause_or_resume()
        yield False
        await self._pause_or_resume()
        yield True
        await self._remove(through_device=True)
        yield False

    async def while_disabled(self):
        """Do one random thing to the alert while its entry is disabled."""
        self._since = None
        if self._fields:
            operations = [self._rename_entity, self._remove, self._rename_unseen]
            await self.dice.choice(operations)()

    def start_afresh(self):
        """Catch up with the entity, as after a start."""
        if self._fields:
            self._since = None
            self._publish()
            self._follow()

    @property
    def _hass(self):
        return self.light.home.hass

    @property
    def _name(self):
        return self._fields["name"]

    @property
    def _domain(self):
        return "sensor" if self._unit else "binary_sensor"

    def _is_open(self):
        return self._name in self.expected.open_alerts()

    def _fresh_name(self):
        self._serial += 1
        return f"named_{self._priority}_{self._serial}"

    def _open(self, when, ends=None):
        fields = self._fields
        look = {"brightness": 255, "rgb_color": tuple(fields["rgb_color"])}
        ends = ends or when + (fields["duration"] or math.inf)
        self.expected.alerts[self._name] = fields["priority"], look, False, ends

    def _close(self):
        self.expected.alerts.pop(self._name, None)

    def _publish(self):
        state = TEMPERATURES.get(self._unit, {}).get(self._state, self._state)
        attributes = {"unit_of_measurement": self._unit} if self._unit else {}
        self._hass.states.async_set(self._entity_id, state, attributes)

    def _follow(self):
        """Apply the entity's present state to the model."""
        if self._paused:
            return
        if self._state == "off":
            if self._entered and not self._fields["keep_open"]:
                self._close()
            self._entered, self._since = False, None
        elif self._state == "on" and not self._entered and self._since is None:
            self._since = now()
        self.catch_up()

    def _remove_entity(self):
        er.async_get(self._hass).async_remove(self._entity_id)
        self._hass.states.async_remove(self._entity_id)

    def _new_entity(self):
        known = er.async_get(self._hass).async_get_or_create(
            self._domain, "model", self._fresh_name()
        )
        self._entity_id, self._state = known.entity_id, "off"
        self._entered, self._since = False, None
        self._publish()

    async def _add(self, unit, **fields):
        dice = self.dice
        self._unit, self._paused, self._earlier_names = unit, False, []
        self._new_entity()
        self._fields = {
            "name": self._fresh_name(),
            "priority": self._priority,
            "rgb_color": [*RED],
            "delay": dice.choice([0, DELAY]),
            "duration": dice.choice([None, DURATION]),
            "keep_open": dice.choice([False, False, True]),
        } | fields
        await self._save(None, entity_id=self._entity_id, above=30, **self._fields)

    async def _save(self, editing, **answers):
        flows = self._hass.config_entries.subentries
        step = await self.light.open_alert_form(editing)
        # answer() would wait for the entry's tasks, which a stalled bus holds up.
        while step["type"] == "form":
            assert not step["errors"]
            values = fill(step["data_schema"], {"pattern": "solid"} | answers)
            step = await flows.async_configure(step["flow_id"], values)

    def _set(self, state):
        self._state = state
        self._publish()
        self._follow()

    async def report(self):
        """Have the entity report a random state, if there is an alert."""
        if self._fields:
            self.catch_up()
            self._set(self.dice.choice(["on", "on", "off", "off", "unavailable"]))
        await asyncio.sleep(0.001)

    async def _chatter(self):
        """Change the entity rapidly, and check that the alert agrees 2 s later."""
        # Hypothesis limits the draws in one example, so use a separate generator.
        dice = random.Random(self.dice.randrange(1000))
        for _ in range(dice.choice([3, 50, 120])):
            self._set(dice.choice(["on", "off", "on", "off", "unavailable"]))
            if pause := dice.choice([0, 0, 0.003, 0.07]):
                await asyncio.sleep(pause)
                self.catch_up()
        await asyncio.sleep(2)
        self.catch_up()
        sensor = f"sensor.{self.light.entity_id.removeprefix('light.')}_alert"
        if self.light.entry.state is ConfigEntryState.LOADED:
            assert (
                self._name in self.light.home.open_alerts(sensor)
            ) == self._is_open()

    async def _change_unit(self, unit=None):
        if self._unit:
            self._unit = unit or self.dice.choice([*TEMPERATURES])
        self._publish()
        await asyncio.sleep(0.001)

    async def _pause_or_resume(self):
        # An alert gets its device when its entry has loaded.
        if self.light.entry.state is not ConfigEntryState.LOADED:
            return
        self._paused = not self._paused
        if self._paused:
            self._close()
            self._entered, self._since = False, None
        self._follow()
        await self.light.enable_device(self._name, enabled=not self._paused)

    async def _open_by_name(self):
        if not self._paused:
            self._open(now())
        name = self.dice.choice([self._name, self._name.upper(), *self._earlier_names])
        await self.light.alert(id=name)

    async def _edit(self):
        edit = self.dice.choice(
            [
                *[{"name": self._fresh_name()}] * 2,
                {"rgb_color": [*self.dice.choice([RED, BLUE])]},
                {"priority": self._priority + self.dice.randrange(5)},
            ]
        )
        old_name, was_open = self._name, self._is_open()
        old = self.expected.alerts.pop(old_name, None)
        self._fields |= edit
        if was_open:
            self._open(now(), ends=old[-1])
        if "name" in edit:
            await self._rename(old_name)
        else:
            await self._save(old_name, **edit)

    async def _rename(self, old_name):
        """Give the alert the model's name for it, on a random page."""
        self._earlier_names.append(old_name)
        pages = ["form", "menu"]
        # An alert gets its device when its entry has loaded.
        pages += ["device"] * (self.light.entry.state is ConfigEntryState.LOADED)
        if (page := self.dice.choice(pages)) == "form":
            await self._save(old_name, name=self._name)
        else:
            await self.light.rename_alert(old_name, self._name, page)

    async def _rename_unseen(self):
        """Rename the alert while its entry is disabled."""
        old_name, alerts = self._name, self.expected.alerts
        self._fields["name"] = self._fresh_name()
        if old_name in alerts:
            alerts[self._name] = alerts.pop(old_name)
        await self._rename(old_name)

    async def _rename_entity(self):
        old, self._entity_id = self._entity_id, f"{self._domain}.{self._fresh_name()}"
        er.async_get(self._hass).async_update_entity(old, new_entity_id=self._entity_id)
        self._hass.states.async_remove(old)
        self._publish()
        await asyncio.sleep(0.001)

    async def _delete_entity(self):
        self._remove_entity()
        self._close()
        await asyncio.sleep(0.001)
        assert self._has_repair_issue() != self._paused
        self._new_entity()
        await self._save(self._name, entity_id=self._entity_id)
        assert not self._has_repair_issue()

    def _has_repair_issue(self):
        return any("entity_lost" in issue for issue in issues(self.light.home))

    async def _remove(self, *, through_device=False):
        self._close()
        name, self._fields, self._since = self._name, None, None
        loaded = self.light.entry.state is ConfigEntryState.LOADED
        if through_device or (loaded and self.dice.choice([False, True])):
            await self.light.delete_device(name)
        else:
            await self.light.remove_alert(name)
        # Check now, as the loss of its entity would close a surviving alert too.
        subentries = self.light.entry.subentries.values()
        assert name not in [subentry.data["name"] for subentry in subentries]
        self._remove_entity()
