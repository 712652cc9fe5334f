"""The manual's links lead somewhere, its examples run, and it covers the product."""

import asyncio
import json
import re

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.helpers import config_validation as cv
from homeassistant.setup import async_setup_component
from homeassistant.util.yaml import parse_yaml

from ..bench.home import answer, assert_saved
from ..messages import PROJECT, TEXTS
from .automation_log import errors_in

DOCS = PROJECT / "docs"
ALERT = TEXTS["config_subentries"]["alert"]
PAGES = sorted([*PROJECT.glob("*.md"), *DOCS.rglob("*.md")])
MOST_WORDS = 11_000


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


def test_the_manual_is_short_and_each_page_is_in_the_readme():
    readme, pages = PROJECT / "README.md", [*DOCS.rglob("*.md")]
    assert sum(len(page.read_text().split()) for page in (readme, *pages)) <= MOST_WORDS
    for page in pages:
        assert f"({page.relative_to(PROJECT)})" in readme.read_text()


def labels_in(steps):
    """Return the fields of some forms, by the labels that the screen shows."""
    parts = [
        part for step in steps for part in (step, *step.get("sections", {}).values())
    ]
    return {label: key for part in parts for key, label in part.get("data", {}).items()}


@pytest.mark.parametrize(
    ("page", "flow"),
    [
        ("programs.md", TEXTS["config"]),
        ("programs.md", ALERT),
        ("options.md", TEXTS["options"]),
    ],
    ids=["set-up", "alerts", "options"],
)
def test_each_field_has_its_key_in_the_manual(page, flow):
    described = re.findall(r"`(\w+)[`:]", (DOCS / page).read_text())
    fields = labels_in(flow["step"].values())
    assert fields
    assert {*fields.values()} <= {*described}


def test_each_field_of_an_action_is_described():
    described = re.findall(r"`(\w+)`", (DOCS / "actions.md").read_text())
    actions = TEXTS["services"].values()
    fields = {field for action in actions for field in action.get("fields", ())}
    assert fields
    assert fields <= {*described}


def blocks_in(page, language):
    """Return the text of a page's examples."""
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


async def test_the_first_page_leads_to_a_light_and_an_alert(home, board):
    light, chip = await board.add(home, bias_kohm=48, max_led_ma=20)
    await light.on(rgb_color=[0, 0, 255])
    assert chip.output == pytest.approx((0, 0, 15))
    await light.off()
    home.hass.states.async_set("binary_sensor.door", "off", {"device_class": "door"})
    await add_with_presets(light, name="Door", entity_id="binary_sensor.door")
    home.hass.states.async_set("binary_sensor.door", "on", {"device_class": "door"})
    await asyncio.sleep(0.1)
    assert chip.output[0] > chip.output[1] > chip.output[2] == 0
    home.hass.states.async_set("binary_sensor.door", "off", {"device_class": "door"})
    await asyncio.sleep(0.1)
    assert not any(chip.output)


async def test_the_example_action(home, board):
    _, chip = await board.add(home)
    (example,) = map(parse_yaml, blocks_in("actions.md", "yaml"))
    await home.act(example["action"], **example["target"], **example["data"])
    assert chip.output[2] > chip.output[0] == chip.output[1] == 0
    await asyncio.sleep(31)
    assert home.open_alerts() == []


async def test_the_example_for_programs(home, board):
    light, _ = await board.add(home)
    (example,) = map(json.loads, blocks_in("programs.md", "json"))
    home.hass.states.async_set(example["entity_id"], "1500")
    assert (await light.name_alert_at_once(**example))["type"] == "create_entry"
    await asyncio.sleep(59)
    assert home.open_alerts() == []
    await asyncio.sleep(2)
    assert home.open_alerts() == [example["name"]]


@pytest.fixture
async def examples(home, board):
    """Set up the example automations. Yield their chip and their configs."""
    _, rgb = await board.add(home, options={"default_transition": 1})
    for sensor in ("brighter", "dimmer", "washer_running"):
        home.hass.states.async_set(f"binary_sensor.{sensor}", "off")
    examples = [*map(parse_yaml, blocks_in("automations.md", "yaml"))]
    assert await async_setup_component(
        home.hass, "automation", {"automation": examples}
    )
    yield rgb, examples
    await home.act("automation.turn_off", entity_id="all")


async def test_no_example_runs_for_an_entity_that_was_only_unavailable(home, examples):
    hass = home.hass
    watched = [
        (entity_id, state)
        for example in examples[1]
        for trigger in example["triggers"]
        for entity_id in cv.ensure_list(trigger.get("entity_id"))
        for state in cv.ensure_list(trigger["to"])
    ]
    runs = async_capture_events(hass, "automation_triggered")
    assert watched
    for entity_id, state in watched:
        hass.states.async_set(entity_id, state)
        await asyncio.sleep(100)
        runs.clear()
        for step in ("unavailable", "unknown", state, "unavailable", state):
            hass.states.async_set(entity_id, step)
            await asyncio.sleep(1)
        assert runs == []
    # A real change does run an example, so the events above would have been seen.
    hass.states.async_set("binary_sensor.dimmer", "on")
    await asyncio.sleep(1)
    assert runs


async def test_the_sunrise(home, examples):
    rgb = examples[0]
    await home.act("automation.trigger", entity_id="automation.sunrise")
    await asyncio.sleep(1)
    assert 0 < sum(rgb.output) < 0.5
    await asyncio.sleep(1800)
    assert rgb.output[0] > rgb.output[1] > rgb.output[2] > 1


async def test_hold_to_dim_goes_either_way_from_any_level(home, examples):
    async def hold(button, seconds):
        for state, wait in (("on", seconds), ("off", 10)):
            home.hass.states.async_set(f"binary_sensor.{button}", state)
            await asyncio.sleep(wait)
        return home.hass.states.get("light.ncp5623").attributes["brightness"]

    assert await hold("brighter", 6) == 255
    falling = [await hold("dimmer", 2) for _ in range(4)]
    assert 255 > falling[0] > 127 > falling[1] > falling[2] > falling[3] > 1
    assert await hold("dimmer", 6) == 1
    rising = [await hold("brighter", 2) for _ in range(3)]
    assert 1 < rising[0] < 127 < rising[1] < rising[2] < 255


async def test_the_washer_glows_green_and_alerts_dim_at_night(home, examples):
    rgb = examples[0]
    for state in ("on", "off"):
        home.hass.states.async_set("binary_sensor.washer_running", state)
        await asyncio.sleep(0.1)
    assert home.open_alerts() == ["washer"]
    assert rgb.output[1] > rgb.output[0] == rgb.output[2] == 0
    for sun, percent in (("below_horizon", "10"), ("above_horizon", "100")):
        home.hass.states.async_set("sun.sun", sun)
        await asyncio.sleep(0.1)
        assert home.state("number.ncp5623_alert_brightness") == percent


async def test_the_sunset_reddens_and_goes_out(home, examples):
    rgb = examples[0]
    await home.act("light.turn_on", entity_id="light.ncp5623", transition=0)
    await home.act("automation.trigger", entity_id="automation.sunset")
    await asyncio.sleep(600)
    assert rgb.output[0] > 2 * rgb.output[1] > 0
    await asyncio.sleep(601)
    assert rgb.output[0] > rgb.output[1] == rgb.output[2] == 0
    await asyncio.sleep(600)
    assert not any(rgb.output)


async def test_each_example_can_be_run_by_hand(home, examples, caplog):
    """The editor's Run actions gives an automation no trigger to look at."""
    automations = home.hass.states.async_entity_ids("automation")
    assert len(automations) == len(examples[1])
    for entity_id in automations:
        async with asyncio.timeout(100):
            await home.act("automation.trigger", entity_id=entity_id)
    assert errors_in(caplog) == []


def recipe(heading):
    """Return the answers that one of the recipes lists, and its heading as a name."""
    text = (DOCS / "alerts.md").read_text().split(f"### {heading}\n")[1].split("\n#")[0]
    fields = labels_in(ALERT["step"].values())
    rows = re.findall(r"^- (.*?): `(.*?)`", text, re.MULTILINE)
    answers = {fields[label]: parse_yaml(value) for label, value in rows}
    return answers | {"name": heading}


async def add_with_presets(light, **answers):
    """Add a named alert, and keep whatever else the form has filled in."""
    flows = light.home.hass.config_entries.subentries
    assert_saved(await answer(flows, await light.open_alert_form(), answers))


@pytest.mark.parametrize(
    ("heading", "attributes", "idle", "active", "wait", "stays"),
    [
        ("A water leak", {"device_class": "moisture"}, "off", "on", 0, True),
        ("A door left open", {"device_class": "door"}, "off", "on", 300, False),
        ("Air quality", {}, "900", "1500", 60, False),
        (
            "A doorbell",
            {"event_type": "ring", "event_types": ["ring"]},
            "unknown",
            "2099-01-01T00:00:00+00:00",
            0,
            True,
        ),
        ("Any of several windows", {"device_class": "window"}, "off", "on", 0, False),
    ],
)
async def test_the_recipes(home, board, heading, attributes, idle, active, wait, stays):
    light, _ = await board.add(home)
    answers = recipe(heading)
    entity_id = answers["entity_id"]
    if "several" in heading:
        home.hass.states.async_set("binary_sensor.other", "off")
        group = {"platform": "group", "name": "Windows", "device_class": "window"}
        group["entities"] = [entity_id := "binary_sensor.one", "binary_sensor.other"]
        assert await async_setup_component(
            home.hass, "binary_sensor", {"binary_sensor": group}
        )

    async def is_open_after(*states, seconds=1):
        for state in states:
            home.hass.states.async_set(entity_id, state, attributes)
            await asyncio.sleep(seconds)
        return home.open_alerts() == [answers["name"]]

    await is_open_after(idle)
    await add_with_presets(light, **answers)
    assert not await is_open_after("unavailable", idle)
    assert await is_open_after(active) == (not wait)
    assert await is_open_after(active, seconds=wait)
    # A group of one closed and one unavailable window is closed.
    assert await is_open_after("unavailable") == ("several" not in heading)
    assert await is_open_after(active)
    assert await is_open_after(idle) == stays
    assert await is_open_after(idle, seconds=31) == ("leak" in heading)


async def test_the_threshold_recipe(home, board):
    light, _ = await board.add(home)
    page = (DOCS / "alerts.md").read_text()
    pattern = r"an upper limit of `(\d+)` and a hysteresis of `(\d+)`"
    upper, hysteresis = map(int, re.search(pattern, page).groups())
    home.hass.states.async_set("sensor.office_co2", "800")
    flows = home.hass.config_entries.flow
    step = await flows.async_init("threshold", context={"source": "user"})
    helper = {"name": "Stale air", "entity_id": "sensor.office_co2"}
    await flows.async_configure(
        step["flow_id"], helper | {"upper": upper, "hysteresis": hysteresis}
    )
    await home.hass.async_block_till_done()
    answers = recipe("A value that hovers at its limit")
    await add_with_presets(light, **answers)
    seen = []
    for value in (1199, 1201, 1199, 1001, 999, 1199):
        home.hass.states.async_set("sensor.office_co2", str(value))
        await asyncio.sleep(1)
        seen.append(home.open_alerts() == [answers["name"]])
    assert seen == [False, True, True, True, False, False]
