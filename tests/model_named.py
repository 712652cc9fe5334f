"""Random life of a named alert and its entity, beside a model of when it is open."""

import asyncio
import math
import random

from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_state_change_event

from .bench.clock import now
from .bench.home import fill
from .colours import AMBER, BLUE, RED, WHITE
from .model_reasons import HUSH_SECONDS, Reasons, is_urgent
from .repairs import issues

# Uneven numbers, so that none ends at the same instant as one of the test's sleeps.
DELAY, DURATION, CALL_SECONDS = 1.2345, 4.321, 2.7183
# What a call shows of an alert that is not named, where it gives no such field.
PLAIN = {"priority": 50, "rgb_color": WHITE, "brightness": 255}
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
        self._reasons = Reasons()
        self._lowerings = 0
        # The name under which the light's model lists the alert, if it is open.
        self._listed_as = None
        # Since when the Alert sensor has lacked an urgent alert whose entity matches,
        # and the longest that it has. These two owe nothing to the model's reasons.
        self._missing_since, self.longest_missing = None, 0
        self._watch_sensor()

    @property
    def quiet_at(self):
        """The time by which a running delay, and every duration, are over."""
        delayed = self._since + DELAY + DURATION if self._since else 0
        return max(delayed, self._reasons.last_end)

    def catch_up(self):
        """Let the time pass in the model, and tell the light's model what shows."""
        self.expected.alerts.pop(self._listed_as, None)
        self._listed_as = None
        self._look_at_sensor()
        if not (fields := self._fields):
            return
        if self._since is not None and now() >= self._since + fields["delay"]:
            seconds = fields["delay"] + (fields["duration"] or math.inf)
            self._reasons = Reasons(held_until=self._since + seconds)
            self._entered, self._since = True, None
        self._reasons.end_hush(fields)
        if shown := self._reasons.shown(fields):
            self._listed_as = self._name
            self.expected.alerts[self._name] = *shown, False, math.inf

    def note_dismissal(self):
        """Dismiss the alert in the model alone."""
        self.catch_up()
        self._reasons.dismiss(matches=self._entered)
        self.catch_up()

    def stop_urging(self):
        """Have an urgent alert's entity stop matching, so that a dismissal lasts."""
        if self._fields and is_urgent(self._fields):
            self.catch_up()
            self._set("off")

    async def hold_open(self):
        """Have the entity match for the alert's delay, after adding one if need be."""
        if self._fields is None:
            await self._add(None, duration=None)
        self.catch_up()
        self._set("on")
        await asyncio.sleep(DELAY + 0.01)

    async def call(self):
        """Call the alert, perhaps for a while with a look or a lower priority."""
        # No two calls in a short time have the same priority, so ties never matter.
        self._lowerings += 1
        lower = {"priority": self._priority - 21 - self._lowerings % 9}
        timed = {"duration": CALL_SECONDS}
        look = {"rgb_color": AMBER, "brightness": 40}
        fields = self.dice.choice(
            [{}, {}, timed, timed | look, timed | lower, timed | look | lower]
        )
        alert_id = self._any_name()
        self.catch_up()
        if self._is_another_alert(alert_id, has_look="rgb_color" in fields):
            self.expected.apply(
                "ncp_led.alert", PLAIN | fields | {"id": alert_id}, now()
            )
        elif self._obeys(alert_id):
            self._reasons.add_call(self._fields, fields)
        self.catch_up()
        await self.light.alert(id=alert_id, **fields)

    async def dismiss(self):
        """Dismiss the alert by its switch, or by the action and any of its names."""
        if (switch := self._switch()) and self.dice.choice([False, True]):
            self.note_dismissal()
            await self.light.home.act("switch.turn_off", entity_id=switch)
            return
        alert_id = self._any_name()
        self.catch_up()
        if self._is_another_alert(alert_id, has_look=False):
            self.expected.apply("ncp_led.clear_alert", {"id": alert_id}, now())
        elif self._obeys(alert_id):
            self.note_dismissal()
        await self.light.clear_alert(id=alert_id)

    def check_that_no_warning_is_lost(self):
        """Fail if an urgent alert has been closed for too long while it matched."""
        self._look_at_sensor()
        assert self.longest_missing <= HUSH_SECONDS, "An urgent alert stays closed"

    async def step(self):
        """Do one random thing to the alert or its entity."""
        self.catch_up()
        if self._fields is None:
            await self._add(self.dice.choice([None, "°C"]))
            return
        operations = [self.report] * 5 + [self.call] * 3 + [self.dismiss] * 2
        operations += [self._switch_on, self._edit, self._chatter]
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

    def restart(self):
        """Go on in a new Home Assistant, which ends a hush."""
        self._watch_sensor()
        if self._fields:
            self._reasons.end_hush(self._fields, after=0)
        self.start_afresh()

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

    @property
    def _sensor(self):
        return f"sensor.{self.light.entity_id.removeprefix('light.')}_alert"

    def _switch(self):
        """Return the alert's switch, which is gone from a pause until a reload."""
        rows = er.async_entries_for_device(
            er.async_get(self._hass), self.light.device(self._name).id
        )
        states = {row.entity_id: self.light.home.state(row.entity_id) for row in rows}
        return next((one for one in states if states[one] in ("on", "off")), None)

    def _watch_sensor(self):
        look = callback(lambda _: self._look_at_sensor())
        async_track_state_change_event(self._hass, self._sensor, look)

    def _look_at_sensor(self):
        """Note for how long the Alert sensor has lacked an alert that it must list."""
        fields, sensor = self._fields, self._hass.states.get(self._sensor)
        matches = fields and is_urgent(fields) and self._state == "on"
        # An alert's own duration is always over within a hush.
        must_show = matches and not self._paused and not fields["duration"]
        listed = sensor.attributes.get("open_alerts") if sensor else None
        if not must_show or self._name in (listed or ()):
            self._missing_since = None
        elif listed is not None:
            self._missing_since = self._missing_since or now()
            self.longest_missing = max(
                self.longest_missing, now() - self._missing_since
            )

    def _any_name(self):
        earlier = self._earlier_names[-2:]
        return self.dice.choice([self._name, self._name, self._name.upper(), *earlier])

    def _is_another_alert(self, alert_id, *, has_look):
        """Return whether an id means an alert of its own, in place of this one."""
        is_open = alert_id in self.expected.open_alerts()
        return alert_id == self._name.upper() and (has_look or is_open)

    def _obeys(self, alert_id):
        """Return whether a call may touch the alert under one of its names."""
        is_earlier = alert_id in self._earlier_names
        trusted = alert_id == self._name or (is_earlier and not is_urgent(self._fields))
        return not self._paused and (trusted or not self._reasons.is_held(self._fields))

    def _fresh_name(self):
        self._serial += 1
        return f"named_{self._priority}_{self._serial}"

    def _close(self):
        self._reasons, self._entered, self._since = Reasons(), False, None
        self.catch_up()

    def _publish(self):
        state = TEMPERATURES.get(self._unit, {}).get(self._state, self._state)
        attributes = {"unit_of_measurement": self._unit} if self._unit else {}
        self._hass.states.async_set(self._entity_id, state, attributes)

    def _follow(self):
        """Apply the entity's present state to the model."""
        if self._paused:
            return
        if self._state == "off":
            if self._entered:
                self._reasons.end_match(self._fields)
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
        is_listed = self._name in self.light.home.open_alerts(self._sensor)
        assert is_listed == (self._listed_as is not None)

    async def _change_unit(self, unit=None):
        if self._unit:
            self._unit = unit or self.dice.choice([*TEMPERATURES])
        self._publish()
        await asyncio.sleep(0.001)

    async def _pause_or_resume(self):
        self._paused = not self._paused
        if self._paused:
            self._close()
        self._follow()
        await self.light.enable_device(self._name, enabled=not self._paused)

    async def _switch_on(self):
        if switch := self._switch():
            self._reasons.add_call(self._fields, {})
            await self.light.home.act("switch.turn_on", entity_id=switch)

    async def _edit(self):
        edit = self.dice.choice(
            [
                *[{"name": self._fresh_name()}] * 2,
                {"rgb_color": [*self.dice.choice([RED, BLUE])]},
                {"priority": self._priority + self.dice.randrange(5)},
            ]
        )
        old_name = self._name
        self._fields |= edit
        if "name" in edit:
            await self._rename(old_name)
        else:
            await self._save(old_name, **edit)

    async def _rename(self, old_name):
        """Give the alert the model's name for it, on a random page."""
        self._earlier_names.append(old_name)
        if (page := self.dice.choice(["form", "menu", "device"])) == "form":
            await self._save(old_name, name=self._name)
        else:
            await self.light.rename_alert(old_name, self._name, page)

    async def _rename_unseen(self):
        """Rename the alert while its entry is disabled."""
        old_name, self._fields["name"] = self._name, self._fresh_name()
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
        name, self._fields = self._name, None
        if through_device or self.dice.choice([False, True]):
            await self.light.delete_device(name)
        else:
            await self.light.remove_alert(name)
        # Check now, as the loss of its entity would close a surviving alert too.
        subentries = self.light.entry.subentries.values()
        assert name not in [subentry.data["name"] for subentry in subentries]
        self._remove_entity()
