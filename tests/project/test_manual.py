"""The manual's links lead somewhere, its examples run, and it covers the product."""

import asyncio
import re

import pytest

from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml

from ..messages import PROJECT, TEXTS

DOCS = PROJECT / "docs"
ALERT = TEXTS["config_subentries"]["alert"]
PAGES = sorted([*PROJECT.glob("*.md"), *DOCS.glob("*.md")])


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text().lower(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for link in re.findall(r"\]\((?!https:)(.*?)\)", page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_each_message_can_be_looked_up():
    page = (DOCS / "troubleshooting.md").read_text()
    messages = [each["message"] for each in TEXTS["exceptions"].values()]
    for message in (
        *messages,
        *TEXTS["config"]["error"].values(),
        *ALERT["error"].values(),
    ):
        opening = re.match(r"(?:\{\w+\} )?((?:[\w']+,? ?){1,4})", message)[1]
        assert opening.strip(", ") in page


def test_each_field_and_option_is_described():
    for page, forms in (
        (
            "setup.md",
            [step.get("data", {}) for step in TEXTS["config"]["step"].values()],
        ),
        ("alerts.md", [ALERT["step"]["user"]["data"]]),
        ("options.md", [TEXTS["options"]["step"]["init"]["data"]]),
        (
            "actions.md",
            [action.get("fields", {}) for action in TEXTS["services"].values()],
        ),
    ):
        described = re.findall(r"`(\w+)`", (DOCS / page).read_text())
        assert {field for form in forms for field in form} <= set(described)


async def test_the_example_automations(home, board):
    _, rgb = await board.add(home, options={"default_transition": 1})
    _, backlight = await board.add(home, "ncp500x_remote")
    page = (DOCS / "automations.md").read_text()
    examples = [*map(parse_yaml, re.findall(r"```yaml\n(.*?)```", page, re.DOTALL))]
    hass = home.hass
    assert await async_setup_component(hass, "automation", {"automation": examples})

    async def after(seconds, sensor, state):
        hass.states.async_set(f"binary_sensor.{sensor}", state)
        await asyncio.sleep(seconds)

    sunrise = {"entity_id": "automation.sunrise"}
    await hass.services.async_call("automation", "trigger", sunrise, blocking=True)
    await after(1, "hall_motion", "off")
    assert rgb.output[0] > 10 * rgb.output[1]
    await after(900, "hall_motion", "off")
    assert rgb.output[0] > rgb.output[1] > rgb.output[2] > 10
    await after(2, "dimmer_button", "on")
    await after(5, "dimmer_button", "off")
    assert 140 < hass.states.get("light.ncp5623").attributes["brightness"] < 170
    await after(0.1, "leak", "on")
    await after(0.1, "washer_running", "off")
    assert rgb.output == (30, 0, 0)
    open_alerts = hass.states.get("sensor.ncp5623_alert").attributes["open_alerts"]
    assert open_alerts == ["leak", "washer"]
    for sun, percent in (("below_horizon", "10"), ("above_horizon", "100")):
        hass.states.async_set("sun.sun", sun)
        await asyncio.sleep(0.1)
        assert home.state("number.ncp5623_alert_brightness") == percent
    await after(1, "hall_motion", "on")
    assert backlight.output == 7
    await after(70, "hall_motion", "off")
    assert backlight.output == 0
    await hass.services.async_call("automation", "turn_off", sunrise, blocking=True)
