"""The named alert "Door", which most tests of named alerts use."""

import asyncio

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback

from ..bench.chips import DARK
from ..bench.home import assert_saved
from ..colours import RED

DOOR, SWITCH = "binary_sensor.door", "switch.door"
SENSOR = "sensor.ncp5623_alert"
# Values of Door.seen: the chip's output in mA, and the state of the alert's switch.
SHOWN, CLOSED = ((30, 0, 0), "on"), (DARK, "off")


class Door:
    """A named alert, in red, and the entity that it follows."""

    def __init__(self, home, light, chip, entity_id):
        self.home, self.light, self.chip = home, light, chip
        self.entity_id, self.attributes = entity_id, {}

    @property
    def seen(self):
        """The chip's output and the switch's state, such as SHOWN or CLOSED."""
        return self.chip.output, self.home.state(SWITCH)

    async def after(self, *states):
        """Give the followed entity each state, and return what is seen after each."""
        seen = []
        for state in states:
            self.home.hass.states.async_set(self.entity_id, state, self.attributes)
            await asyncio.sleep(0.1)
            seen.append(self.seen)
        return seen

    async def edit(self, **answers):
        """Edit the alert in its form, and fail if the form refuses the edit."""
        assert_saved(await self.light.name_alert("Door", **answers))

    async def switch(self, to):
        await self.home.act(f"switch.turn_{to}", entity_id=SWITCH)

    async def interrupt(self, by):
        """Stop the entry and start it again. `by` is "restart" or "disabling"."""
        if by == "restart":
            await self.home.hass.async_stop()
            await self.home.restart()
        else:
            await self.light.set_disabled(disabled=True)
            await self.light.set_disabled(disabled=False)


async def add_door(home, board, **answers):
    light, chip = await board.add(home)
    answers = {"name": "Door", "rgb_color": [*RED], "entity_id": DOOR} | answers
    step = await light.name_alert(**answers)
    assert step["type"] == "create_entry", step["errors"]
    return Door(home, light, chip, answers["entity_id"])


def changes_of(home, *entity_ids):
    """Return a list that collects these entities' new states from now on."""
    seen = []

    @callback
    def note(event):
        if event.data["entity_id"] in entity_ids:
            seen.append(event.data["new_state"])

    home.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
    return seen


def store_unchecked(door, **fields):
    """Change the alert without the form's checks, which release 1.1 did not have."""
    entry = door.light.entry
    (subentry,) = entry.subentries.values()
    data = subentry.data | fields
    door.home.hass.config_entries.async_update_subentry(entry, subentry, data=data)
