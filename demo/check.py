"""Send commands to the demo over its API, and check what the simulated chips did."""

import asyncio
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
import math
from typing import Any

from .server import BACKLIGHT, DOOR, RGB, Demo

_GAUGE, _CO2 = "automation.gauge", "input_number.co2"
_NIGHT = "number.simulated_ncp5623_alert_brightness"
# A shorter output than this is a state between the bytes of a frame, which no eye sees.
_SEEN_SECONDS = 0.006
# The largest step of lightness that a smooth fade may take, in CIE L*. The check runs
# in real time, so the limit allows for a few late frames.
_WIDEST_STEP = 8


@dataclass
class _Outcome:
    """What a simulated chip received and emitted as the result of one action."""

    received: list[str]
    # The output currents in mA after every byte.
    emitted: list[list[float]]
    # Those of the emitted currents that lasted long enough to be seen.
    seen: list[list[float]]
    # The time from the first change of output to the last.
    seconds: float

    def ends_on(self, *currents: float) -> bool:
        return bool(self.emitted) and math.dist(self.emitted[-1], currents) < 0.01

    @property
    def ramps(self) -> int:
        """How many times the chip was told to start its own gradual dimming."""
        return sum(int(byte, 16) > 0xE0 for byte in self.received)

    @property
    def red_steps(self) -> list[float]:
        """The steps in lightness of the red LED while it is lit, in CIE L*."""
        lightness = [116 * math.cbrt(red / 30) for red, *_ in self.seen if red > 0.3]
        return [after - before for before, after in pairwise(lightness)]


async def check(demo: Demo) -> bool:
    """Run the demo's checks, print each result, and return whether all passed."""
    rgb = partial(_run, demo, demo.rgb)
    at_first = [
        await demo.client.simulator(entry_id) for entry_id in (demo.rgb, demo.backlight)
    ]
    await rgb("light/turn_off", RGB)
    colour = await rgb("light/turn_on", RGB, rgb_color=[255, 0, 0], brightness=255)
    chip = await demo.client.chip(demo.rgb)
    out = await rgb("automation/trigger", "automation.fade_out", wait=3)
    await rgb("light/turn_on", RGB)
    fade = await rgb("light/turn_on", RGB, wait=3, rgb_color=[0, 0, 255], transition=2)
    level = await _run(demo, demo.backlight, "light/turn_on", BACKLIGHT, brightness=128)
    await rgb("light/turn_off", RGB)
    door = await rgb("input_boolean/turn_on", DOOR, wait=0.5)
    night = await rgb("number/set_value", _NIGHT, value=0)
    gauge = await _check_the_gauge(demo)
    saved = await _check_the_editors(demo)
    steps = out.red_steps
    print(
        f"\nFade out: {len(steps)} steps, the largest {-min(steps, default=0):.1f} L*"
    )
    verdicts = {
        "Both lights start lit": all(
            any(simulator["emitted"][-1]["ma"]) for simulator in at_first
        ),
        "Red is 30 mA on LED1, from four bytes": (
            colour.ends_on(30, 0, 0) and len(colour.received) == 4
        ),
        "They go out in one call": (
            chip["pace"]["changes"] == "one system call"
            and len({write["time"] for write in chip["recent_writes"][-4:]}) == 1
        ),
        "Fade out is smooth, one way and in time": (
            len(steps) > 40
            and all(-_WIDEST_STEP < step < 0 for step in steps)
            and out.ends_on(0, 0, 0)
            and 1.7 < out.seconds < 2.3
        ),
        "A part of it is a ramp by the chip": out.ramps == 1,
        "Red fades to blue in many frames, with no green": (
            fade.ends_on(0, 0, 30)
            and len(fade.emitted) > 30
            and not any(green for _, green, _ in fade.emitted)
        ),
        "Half brightness is four pulses, and level 4": (
            level.received == ["CS low", *["CLOCK"] * 4, "CS high"]
            and level.ends_on(1.24 / 30 * 746 * 4.5)
        ),
        "The door opens its named alert, in blue": any(
            blue > 10 * (red + green) for red, green, blue in door.emitted
        ),
        "An alert brightness of 0 hides it": night.ends_on(0, 0, 0),
        **gauge,
        **saved,
    }
    print()
    for claim, holds in verdicts.items():
        print("ok    " if holds else "WRONG ", claim)
    return all(verdicts.values())


async def _check_the_gauge(demo: Demo) -> dict[str, bool]:
    """Switch the gauge on for a while, and move the value that it follows."""
    rgb = partial(_run, demo, demo.rgb)
    measure = partial(rgb, "input_number/set_value", _CO2, wait=1.5)
    await rgb("automation/turn_on", _GAUGE)
    dark = await measure(value=1200)
    red = await rgb("light/turn_on", RGB, wait=0.5)
    amber = await measure(value=1000)
    green = await measure(value=800)
    await rgb("automation/turn_off", _GAUGE)
    return {
        "The gauge leaves a light that is off dark": not any(map(any, dark.emitted)),
        "Once on, it is red at 1200 ppm, amber at 1000 and green at 800": (
            red.ends_on(30, 0, 0)
            and any(ma[0] > ma[1] > ma[2] == 0 for ma in amber.emitted[-1:])
            and green.ends_on(0, 30, 0)
        ),
    }


async def _check_the_editors(demo: Demo) -> dict[str, bool]:
    """Save a scene, a script and an automation as their editors do, and run each."""
    green = {"rgb_color": [0, 255, 0], "brightness": 255}
    states = {RGB: {"state": "on", **green}}
    steps = [{"action": "light.turn_on", "target": {"entity_id": RGB}, "data": green}]
    editors: dict[str, tuple[str, dict[str, Any]]] = {
        "scene": ("turn_on", {"name": "Go", "entities": states}),
        "script": ("turn_on", {"alias": "Go", "sequence": steps}),
        "automation": ("trigger", {"alias": "Go", "triggers": [], "actions": steps}),
    }
    verdicts = {}
    for domain, (action, config) in editors.items():
        entity_id = f"{domain}.go"
        await demo.client.post("services/light/turn_off", entity_id=RGB)
        await demo.client.post(f"config/{domain}/config/go", **config)
        # Home Assistant answers the editor first, and loads what was saved after that.
        await _wait_for(demo, entity_id)
        outcome = await _run(demo, demo.rgb, f"{domain}/{action}", entity_id, wait=0.5)
        verdicts[f"A saved {domain} appears, and runs"] = outcome.ends_on(0, 30, 0)
    return verdicts


async def _wait_for(demo: Demo, entity_id: str) -> None:
    """Wait until an entity exists, but for no more than about ten seconds."""
    for _ in range(40):
        states = await demo.client.get("states")
        if any(state["entity_id"] == entity_id for state in states):
            return
        await asyncio.sleep(0.25)


async def _run(
    demo: Demo, entry_id: str, action: str, entity_id: str, wait: float = 0, **data: Any
) -> _Outcome:
    """Call an action, wait, and print and return what the entry's chip did."""
    client = demo.client
    before = await client.simulator(entry_id)
    await client.post(f"services/{action}", entity_id=entity_id, **data)
    await asyncio.sleep(wait)
    after = await client.simulator(entry_id)
    samples = after["emitted"][len(before["emitted"]) :]
    outcome = _Outcome(
        after["received"][len(before["received"]) :],
        [sample["ma"] for sample in samples],
        [
            a["ma"]
            for a, b in pairwise(samples)
            if b["time"] - a["time"] > _SEEN_SECONDS
        ],
        samples[-1]["time"] - samples[0]["time"] if samples else 0,
    )
    print(f"\n{action.replace('/', '.')} {entity_id} {data or ''}")
    print("  received:  ", _shortened(outcome.received))
    print("  emitted mA:", _shortened(outcome.emitted))
    return outcome


def _shortened(items: list[Any]) -> str:
    """Join items for printing, and leave out the middle of a long list."""
    if len(items) > 12:
        items = [*items[:3], f"{len(items) - 6} more", *items[-3:]]
    return ", ".join(map(str, items))
