"""The real frontend in headless Chromium."""

import asyncio
from dataclasses import dataclass, replace
from datetime import UTC, datetime
import json
import os
from pathlib import Path
import re
import shutil

from PIL import Image
from playwright.async_api import Page, async_playwright, expect
import psutil
import pytest
import pytest_asyncio

from ..messages import INTEGRATION, PROJECT, TEXTS
from custom_components.ncp_led.const import DEFAULT_OPTIONS
from demo.server import BACKLIGHT, DOOR, RGB, Demo, running_demo

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.timeout(600)]

STEPS = TEXTS["config"]["step"]
ALERT = TEXTS["config_subentries"]["alert"]
ALERT_SENSOR = "sensor.simulated_ncp5623_alert"
MARKDOWN = "*Hall* [a](b) <i>1</i>"
SCREENS = {
    "desktop": {"width": 1400, "height": 1200},
    "phone": {"width": 390, "height": 844},
}
# After Submit, a form keeps its scroll position on a touch screen. With a mouse it may
# jump to the top. The height is what a phone's browser leaves of its screen.
SMALL_SCREENS = {
    "touch": {
        "viewport": {"width": 390, "height": 664},
        "is_mobile": True,
        "has_touch": True,
    },
    "mouse": {"viewport": {"width": 390, "height": 664}},
}
RAW_KEY = re.compile(
    r"^[a-z]\w*_\w+\*?$|^[a-z]{3,}\*?$|component\.|\{\w+\}|Translation"
)
# A unit and some colour names, which look like raw keys and are not.
PLAIN_WORDS = {"ppm", "red", "orange", "green", "lime"}
# Includes the options of lists that are closed.
ALL_TEXT = """element => {
  const texts = [];
  const visit = node => {
    if (node.nodeType === Node.TEXT_NODE) texts.push(node.data.trim());
    else if (node.localName !== "style")
      [...node.childNodes, ...(node.shadowRoot?.childNodes ?? [])].forEach(visit);
  };
  visit(element);
  return texts.filter(Boolean);
}"""
# Of the text itself, which reaches beyond its element where it is cut off.
RIGHT_EDGE = """element => {
  const text = document.createRange();
  text.selectNodeContents(element);
  return text.getBoundingClientRect().right;
}"""


@dataclass
class Visit:
    demo: Demo
    page: Page
    board: Path
    pictures: Path

    @property
    def dialog(self):
        return self.page.locator("dialog-data-entry-flow")

    async def go(self, path):
        await self.page.goto(f"{self.demo.client.url}/{path}")

    async def call_websocket(self, **message):
        return await self.page.evaluate(
            "message => document.querySelector('home-assistant').hass.callWS(message)",
            message,
        )

    async def press(self, name):
        await self.page.get_by_role("button", name=name).last.click()

    async def pick(self, field, option):
        await self.dialog.get_by_role("button", name=re.compile(f"^{field}")).click()
        item = self.dialog.get_by_role("menuitem", name=option)
        await item.click()
        # While this list is still closing, the next field's options would match twice.
        await expect(item).to_be_hidden()

    async def choose(self, option):
        """Pick from a list that has just been opened, and on a phone slides in."""
        picker = self.page.locator("ha-picker-combo-box")
        await asyncio.sleep(0.5)
        await picker.locator("ha-combo-box-item").get_by_text(option).first.click()
        await expect(picker).to_be_hidden()

    async def see(self, answer):
        await self.dialog.get_by_text(answer, exact=True).click()
        await self.press("Submit")

    async def finish_seeing(self, first, second):
        steps = {"check_first_colour": first, "check_second_colour": second}
        for step, colour in steps.items():
            await self.read(step, STEPS[step]["description"])
            await self.see(colour)
        await self.press(re.compile("Finish", re.IGNORECASE))

    async def start_adding(self, wiring):
        await self.go("config/integrations/integration/ncp_led")
        await self.press("Add device")
        await self.read("menu", STEPS["user"]["description"])
        choice = STEPS["user"]["menu_options"][wiring]
        await self.dialog.get_by_text(choice, exact=True).click()
        await self.read(wiring, *STEPS[wiring]["data_description"].values())

    async def read(self, name, *texts, within=None):
        """Wait for some texts, fail on any raw key, and keep a picture."""
        within = within or self.dialog
        for text in texts:
            await expect(within.get_by_text(text).first).to_be_visible()
        # Translations of options can arrive after the form.
        for _ in range(50):
            shown = {*await within.evaluate(ALL_TEXT)} - PLAIN_WORDS
            if not (raw := [*filter(RAW_KEY.search, shown)]):
                break
            await asyncio.sleep(0.1)
        assert raw == []
        await self.page.screenshot(
            path=self.pictures / f"{name}.png", animations="disabled"
        )

    async def emitted(self, entry_id, is_right):
        for _ in range(50):
            currents = (await self.demo.client.simulator(entry_id))["emitted"][-1]["ma"]
            if is_right(*currents):
                return
            await asyncio.sleep(0.1)
        pytest.fail(f"The chip emits {currents}")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def visit(tmp_path_factory, pytestconfig):
    board = tmp_path_factory.mktemp("board")
    pictures = pytestconfig.getoption("screenshots") or tmp_path_factory.mktemp(
        "pictures"
    )
    expect.set_options(timeout=30_000)
    with pytest.MonkeyPatch.context() as environment:
        environment.setenv("NCP_LED_BOARD", str(board))
        async with (
            running_demo(0, "tests.system.hass_on_board") as demo,
            async_playwright() as playwright,
        ):
            browser = await playwright.chromium.launch(
                executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"),
                args=["--disable-background-networking", "--disable-component-update"],
            )
            page = await browser.new_page(viewport=SCREENS["desktop"])
            await page.goto(demo.dashboard)
            await expect(page.get_by_text("Sunrise")).to_be_visible()
            yield Visit(demo, page, board, pictures)
            await browser.close()
            log = demo.log.read_text()
    assert not re.findall(r".*(?:Detected|deprecated).*ncp_led.*", log)
    assert not re.findall(r'File ".*custom_components/ncp_led.*', log)


async def test_the_dashboard_s_buttons(visit):
    page, demo = visit.page, visit.demo
    await visit.emitted(demo.rgb, lambda red, green, blue: red > green > blue > 0)
    await visit.emitted(demo.backlight, bool)
    await expect(page.locator("hui-light-color-temp-card-feature")).to_be_visible()
    await page.get_by_text("Sunrise").click()
    await page.get_by_text("Wake up").click()
    await page.mouse.move(0, 0)
    await asyncio.sleep(5.6)
    await visit.emitted(demo.rgb, lambda red, green, blue: red > green > blue > 10)
    await visit.emitted(demo.backlight, lambda ma: round(ma) == 77)
    for action in ("turn_on", "turn_off"):
        await demo.client.post(f"services/input_boolean/{action}", entity_id=DOOR)
    await expect(page.locator("hui-logbook-card")).to_contain_text("Door open")
    area = {"x": 256, "y": 0, "width": 1144, "height": 822}
    await page.screenshot(path=visit.pictures / "dashboard.png", clip=area)

    await page.locator("hui-toggle-card-feature").first.click()
    await visit.emitted(demo.rgb, lambda red, green, blue: blue > green >= red == 0)
    await page.locator("hui-toggle-card-feature").nth(1).click()
    await visit.emitted(demo.rgb, lambda red, green, blue: red > green > blue > 10)

    await page.get_by_text("Washer").click()
    await visit.emitted(demo.rgb, lambda red, green, blue: green > red + blue == 0)
    await page.get_by_text("Clear", exact=True).click()
    await visit.emitted(demo.rgb, lambda red, green, blue: red > green > blue > 10)
    await page.locator("ha-favorite-color-button").nth(4).click()
    await visit.emitted(demo.rgb, lambda _, green, blue: blue > green)


@pytest.mark.parametrize("screen", SCREENS)
async def test_the_dashboard_cuts_no_label_off(visit, screen):
    page = visit.page
    await page.set_viewport_size(SCREENS[screen] | {"height": 2200})
    await page.goto(visit.demo.dashboard)
    await expect(page.get_by_text("Wake up")).to_be_visible()
    await asyncio.sleep(1)
    labels = page.locator("hui-button-card span, ha-tile-info span, hui-heading-card p")
    widths = await labels.evaluate_all(
        "all => all.map(label => label.scrollWidth - label.clientWidth)"
    )
    await page.screenshot(path=visit.pictures / f"dashboard_{screen}.png")
    await page.set_viewport_size(SCREENS["desktop"])
    assert (len(widths) > 20, max(widths)) == (True, 0)


def side_by_side(folder, name, *parts):
    """Join some pictures of a phone's screen, for the manual."""
    width, height = SCREENS["phone"].values()
    joined = Image.new("RGB", ((width + 12) * len(parts) - 12, height), "lightgrey")
    for index, part in enumerate(parts):
        with Image.open(folder / f"{part}.png") as picture:
            joined.paste(picture, ((width + 12) * index, 0))
    joined.save(folder / f"{name}.png", optimize=True)


async def start_adding_an_alert(visit):
    await visit.page.set_viewport_size(SCREENS["desktop"])
    await visit.go("config/integrations/integration/ncp_led")
    await visit.press(TEXTS["config_subentries"]["alert"]["initiate_flow"]["user"])
    chips = visit.page.locator("dialog-pick-config-entry").get_by_role("listitem")
    await chips.filter(has_text="NCP5623").click()


@pytest.fixture(params=SCREENS)
def width(request):
    return request.param


async def first_step(visit, width, name, entity_id, state, **attributes):
    """Fill in the first form for a new entity, and return its ID and the name."""
    room = {"desktop": "Attic", "phone": "Cellar"}[width]
    entity_id, name = f"{entity_id}_{width}", f"{room} {name}"
    attributes["friendly_name"] = label = f"{name} sensor"
    client, page = visit.demo.client, visit.page
    await client.post(f"states/{entity_id}", state=state, attributes=attributes)
    await start_adding_an_alert(visit)
    await page.set_viewport_size(SCREENS[width])
    await visit.dialog.get_by_role("textbox").first.fill(name)
    await visit.dialog.locator("ha-entity-picker").click()
    await page.locator("ha-picker-combo-box input").fill(label)
    await visit.choose(label)
    return entity_id, name


async def next_step(visit, step, picture):
    await visit.press("Next")
    await visit.read(picture, *ALERT["step"][step]["data_description"].values())


async def finish_and_open(visit, entity_id, state, name, **attributes):
    """Save, give the entity a state, and see the alert open. Then dismiss it."""
    client = visit.demo.client
    await visit.press("Submit")
    await visit.press(re.compile("Finish", re.IGNORECASE))
    await visit.page.set_viewport_size(SCREENS["desktop"])
    switch = f"switch.{name.lower().replace(' ', '_')}"
    assert (await client.get(f"states/{switch}"))["state"] == "off"
    await client.post(f"states/{entity_id}", state=state, attributes=attributes)
    assert (await client.get(f"states/{switch}"))["state"] == "on"
    await client.post("services/switch/turn_off", entity_id=switch)


async def test_a_leak_takes_a_name_an_entity_and_the_presets(visit, width):
    entity_id, name = await first_step(
        visit, width, "leak", "binary_sensor.cellar", "off", device_class="moisture"
    )
    await visit.read(f"leak_1_{width}", ALERT["step"]["user"]["description"])
    await next_step(visit, "states", f"leak_2_{width}")
    await expect(visit.dialog.get_by_text("Wet").first).to_be_visible()
    await expect(visit.dialog.get_by_role("switch")).to_be_checked()
    await next_step(visit, "look", f"leak_3_{width}")
    await expect(visit.dialog.locator("input[type=color]")).to_have_value("#ff0000")
    await finish_and_open(visit, entity_id, "on", name)
    if width == "phone":
        side_by_side(visit.pictures, "alert-form", *(f"leak_{n}_phone" for n in "123"))


async def test_a_co2_limit_is_asked_in_its_unit(visit, width):
    entity_id, name = await first_step(
        visit, width, "air", "sensor.co2", "700", unit_of_measurement="ppm"
    )
    await next_step(visit, "limits", f"co2_{width}")
    await expect(visit.dialog.get_by_text("ppm").first).to_be_visible()
    above, below = (visit.dialog.get_by_role("spinbutton").nth(n) for n in range(2))
    await above.fill("1200")
    await below.fill("1")
    await visit.press("Next")
    await visit.read(f"co2_error_{width}", error := ALERT["error"]["limits_crossed"])
    await expect(visit.dialog.get_by_text(error).first).to_be_in_viewport()
    await below.fill("")
    await next_step(visit, "look", f"co2_look_{width}")
    await finish_and_open(visit, entity_id, "1300", name)


async def test_a_doorbell_is_offered_its_events(visit, width):
    types = {"event_types": ["ring", "knock"]}
    entity_id, name = await first_step(
        visit, width, "bell", "event.bell", "unknown", **types
    )
    await next_step(visit, "events", f"doorbell_{width}")
    await visit.dialog.get_by_text("Add", exact=True).click()
    await visit.choose("knock")
    await next_step(visit, "look", f"doorbell_look_{width}")
    await expect(visit.dialog.locator("input[type=color]")).to_have_value("#0078ff")
    await expect(visit.dialog.get_by_role("spinbutton").last).to_have_value("30")
    rang = datetime.now(UTC).replace(year=2099).isoformat()
    await finish_and_open(visit, entity_id, rang, name, **types, event_type="knock")


async def test_an_alert_is_on_its_chip_s_page(visit):
    await visit.go("config/integrations/integration/ncp_led")
    await (
        visit.page.locator("ha-config-entry-device-row")
        .filter(has_text="Simulated NCP5623")
        .first.click()
    )
    connected = visit.page.locator("ha-device-via-devices-card")
    await visit.read("chip_page", "Door open", within=connected)


async def open_device(visit, name):
    await visit.go("config/devices/dashboard")
    await (
        visit.page.locator("ha-data-table").get_by_text(name, exact=True).first.click()
    )
    await expect(visit.page.locator("ha-device-info-card")).to_be_visible()


async def delete_device(visit):
    page = visit.page
    await page.locator("ha-device-info-card ha-icon-button").last.click()
    await page.get_by_role("menuitem", name="Remove device").click()
    await page.locator("dialog-box").get_by_role("button", name="Remove").click()


async def test_disable_enable_and_delete_on_an_alert_s_page(visit):
    page, client, rgb = visit.page, visit.demo.client, visit.demo.rgb
    await client.post("services/light/turn_off", entity_id="light.simulated_ncp5623")
    await client.post("services/ncp_led/clear_alert", entity_id="all")
    await client.post("states/binary_sensor.smoke", state="on")
    await client.add_alert(
        rgb, name="Smoke", entity_id="binary_sensor.smoke", rgb_color=[255, 0, 0]
    )
    await visit.emitted(rgb, lambda red, *_: red == 30)

    await open_device(visit, "Smoke")
    await visit.press("Edit settings")
    settings = page.locator("dialog-device-registry-detail")
    await settings.locator("ha-switch").click()
    await settings.get_by_role("button", name="Update").click()
    await visit.emitted(rgb, lambda *currents: not any(currents))
    await page.screenshot(path=visit.pictures / "alert_paused.png")
    await page.get_by_role("button", name="Enable", exact=True).click()
    await visit.emitted(rgb, lambda red, *_: red == 30)

    await delete_device(visit)
    await visit.emitted(rgb, lambda *currents: not any(currents))
    await client.add_alert(rgb, name="Smoke")
    assert (await client.get("states/switch.smoke"))["attributes"]


async def alert_sensor_says(visit, name):
    for _ in range(50):
        state = await visit.demo.client.get(f"states/{ALERT_SENSOR}")
        if state["state"] == name:
            return
        await asyncio.sleep(0.1)
    pytest.fail(f"The Alert sensor says {state['state']}")


async def open_alert_row(visit, name):
    await visit.go("config/integrations/integration/ncp_led")
    return visit.page.locator("ha-config-sub-entry-row").filter(has_text=name)


async def test_an_alert_is_renamed_in_its_menu_its_device_and_its_form(visit, width):
    page, client = visit.page, visit.demo.client
    first, second, third, last = (
        f"{name} {width}" for name in ("Hot", "Loft", "Roof", "Top")
    )
    await client.add_alert(visit.demo.rgb, name=first, priority=100)
    await client.post("services/ncp_led/alert", entity_id=RGB, id=first)
    await page.set_viewport_size(SCREENS[width])

    row = await open_alert_row(visit, first)
    await row.get_by_role("button", name="Menu").first.click()
    await row.get_by_text("Rename").click()
    await page.locator("dialog-box input").fill(second)
    await visit.press("OK")
    await alert_sensor_says(visit, second)

    row = await open_alert_row(visit, second)
    await row.locator("ha-config-entry-device-row").click()
    await visit.press("Edit settings")
    settings = page.locator("dialog-device-registry-detail")
    await settings.get_by_role("textbox").first.fill(third)
    await settings.get_by_role("button", name="Update").click()
    await alert_sensor_says(visit, third)

    row = await open_alert_row(visit, third)
    await row.get_by_role("button", name=ALERT["initiate_flow"]["reconfigure"]).click()
    name = visit.dialog.get_by_role("textbox").first
    await expect(name).to_have_value(third)
    await name.fill(last)
    await next_step(visit, "look", f"rename_{width}")
    await visit.press("Submit")
    await visit.read("alert_saved", ALERT["abort"]["reconfigure_successful"])
    await alert_sensor_says(visit, last)

    row = await open_alert_row(visit, last)
    await expect(row.locator("ha-config-entry-device-row")).to_contain_text(last)
    await page.set_viewport_size(SCREENS["desktop"])
    await client.post("services/ncp_led/clear_alert", entity_id=RGB, id=first)
    await alert_sensor_says(visit, "none")


async def test_assist_says_what_is_wrong_as_the_manual_has_it(visit):
    client, recipe = visit.demo.client, (PROJECT / "docs/alerts.md").read_text()
    alias, question = re.search(
        r'the alias `(.*?)`\. Then ask "(.*?)"', recipe
    ).groups()
    await visit.call_websocket(
        type="homeassistant/expose_entity",
        assistants=["conversation"],
        entity_ids=[ALERT_SENSOR],
        should_expose=True,
    )
    await visit.call_websocket(
        type="config/entity_registry/update", entity_id=ALERT_SENSOR, aliases=[alias]
    )
    answers = []
    for action in ("alert", "clear_alert"):
        await client.post(f"services/ncp_led/{action}", entity_id=RGB, id="Leak")
        result = await client.post("conversation/process", text=question)
        answers.append(result["response"]["speech"]["plain"]["speech"].lower())
    assert answers == ["led alert is leak", "led alert is none"]


async def test_delete_on_a_chip_s_page_says_how_to_remove_the_chip(visit):
    await open_device(visit, "Simulated NCP5008")
    await delete_device(visit)
    message = TEXTS["exceptions"]["delete_chip"]["message"]
    await visit.read("delete_chip", message, within=visit.page.locator("dialog-box"))


async def test_add_a_chip_drag_its_slider_and_pick_a_colour(visit):
    page, client = visit.page, visit.demo.client
    await visit.start_adding("ncp5623")
    await visit.pick("Connected to", "Simulated chip")
    await visit.pick("Color order", "Blue, green, red")
    await visit.press("Submit")
    await visit.press(re.compile("Finish", re.IGNORECASE))
    entries = await client.get("config/config_entries/entry?domain=ncp_led")
    entry_id = entries[-1]["entry_id"]
    assert entry_id not in (visit.demo.rgb, visit.demo.backlight)

    await visit.go("ncp-led/demo?more-info-entity-id=light.simulated_ncp5623_2")
    slider = page.locator("ha-more-info-dialog").get_by_role("slider")
    await slider.hover()
    box = await slider.bounding_box()
    middle = box["x"] + box["width"] / 2
    await page.mouse.move(middle, box["y"] + box["height"] * 0.9)
    await page.mouse.down()
    await page.mouse.move(middle, box["y"] + box["height"] / 2, steps=12)
    await page.mouse.up()
    half = pytest.approx([16 * 0.5**2.2] * 3, rel=0.15)
    await visit.emitted(entry_id, lambda *currents: list(currents) == half)

    await page.get_by_role("button", name="Color", exact=True).click()
    wheel = page.locator("ha-hs-color-picker")
    await wheel.hover()
    box = await wheel.bounding_box()
    await wheel.click(position={"x": box["width"] - 6, "y": box["height"] / 2})
    await visit.emitted(
        entry_id, lambda blue, green, red: red > 3 + 10 * (green + blue)
    )


async def test_a_name_in_the_dialog_after_set_up_gives_the_entity_ids(visit):
    await visit.start_adding("ncp5623")
    await visit.pick("Connected to", "Simulated chip")
    await visit.dialog.get_by_role("spinbutton").first.fill("4.8")
    await visit.press("Submit")
    await visit.read("out_of_range", "has to be from 30 to 200 kΩ.")
    await visit.dialog.get_by_role("spinbutton").fill("48")
    await visit.press("Submit")
    await visit.dialog.locator("step-flow-create-entry input").first.fill("Desk")
    await visit.press(re.compile("Finish", re.IGNORECASE))
    await expect(visit.page.locator("ha-device-info-card")).to_be_visible()
    assert (await visit.demo.client.get("states/light.desk"))["state"] == "off"
    entries = await visit.demo.client.get("config/config_entries/entry?domain=ncp_led")
    assert entries[-1]["title"] == "Desk"


async def test_the_forms_of_the_backlights(visit):
    await visit.start_adding("ncp500x_local")
    await visit.start_adding("ncp500x_pwm")
    await visit.start_adding("ncp500x_remote")
    await visit.press("Submit")
    await visit.read("lines", STEPS["lines"]["data_description"]["clock_line"])
    await visit.press("Submit")
    await visit.read("no_line", TEXTS["config"]["error"]["line_missing"])
    await visit.pick("Pin for CS", "17: GPIO17")
    await visit.pick("Pin for CLOCK", "4: GPIO4, header pin 7 (held by onewire@4)")
    await visit.press("Submit")
    await visit.read("busy_line", "line 4 of /dev/gpiochip0 is held by onewire@4")
    await visit.pick("Pin for CLOCK", "14: GPIO14, header pin 8, usually UART")
    await visit.press("Submit")
    await visit.read("risky_line", STEPS["risky_line"]["title"], "Zigbee or Z-Wave HAT")
    await visit.press("Submit")
    await visit.read("check_flash", STEPS["check_flash"]["description"])
    await visit.see("Nothing, or no change")
    await visit.read("saw_nothing", TEXTS["config"]["error"]["saw_nothing_gpio_chip"])


async def test_the_guided_check_of_an_rgb_light(visit):
    await visit.start_adding("ncp5623")
    await visit.pick("Address", "0x39")
    await visit.press("Submit")
    await visit.finish_seeing("Blue", "Red")
    client = visit.demo.client
    entry = (await client.get("config/config_entries/entry?domain=ncp_led"))[-1]
    report = await client.get(f"diagnostics/config_entry/{entry['entry_id']}")
    assert report["data"]["wiring"]["channel_order"] == "brg"


async def test_the_options_and_reconfigure_forms(visit):
    await visit.go("config/integrations/integration/ncp_led")
    await visit.press("Configure")
    texts = TEXTS["options"]["step"]["init"]
    await visit.read("options", *texts["data_description"].values())
    await visit.press("Submit")
    await visit.press(re.compile("Finish", re.IGNORECASE))
    entries = await visit.demo.client.get("config/config_entries/entry?domain=ncp_led")
    reports = [
        await visit.demo.client.get(f"diagnostics/config_entry/{entry['entry_id']}")
        for entry in entries
    ]
    options = [report["data"]["options"] for report in reports]
    assert any(saved.keys() == DEFAULT_OPTIONS.keys() for saved in options)

    await visit.press("Configure")
    await visit.page.set_viewport_size(SCREENS["phone"])
    for name, section in texts["sections"].items():
        helps = section["data_description"].values()
        await expect(visit.dialog.get_by_text(next(iter(helps)))).to_be_hidden()
        await visit.dialog.get_by_text(section["name"], exact=True).click()
        await visit.read(f"options_{name}", *helps)
    await visit.page.set_viewport_size(SCREENS["desktop"])

    await visit.go("config/integrations/integration/ncp_led")
    row = visit.page.locator("ha-config-entry-row").filter(has_text="NCP5008").first
    await row.get_by_role("button", name="Menu").first.click()
    await row.get_by_text("Reconfigure").click()
    await visit.read("reconfigure", STEPS["reconfigure"]["description"])


@pytest_asyncio.fixture(params=SMALL_SCREENS, loop_scope="module")
async def small(visit, request):
    """Visit the demo on a screen that is too low for a whole form."""
    page = await visit.page.context.browser.new_page(**SMALL_SCREENS[request.param])
    await page.goto(visit.demo.dashboard)
    await expect(page.get_by_text("Sunrise")).to_be_visible()
    yield replace(visit, page=page, pictures=visit.pictures / request.param)
    await page.close()


async def is_refused_in_view(visit, name, message):
    """Submit, and fail unless the whole error is in view."""
    button = visit.dialog.locator("ha-dialog-footer ha-button").last
    by_touch = visit.pictures.name == "touch"
    await (button.tap() if by_touch else button.click())
    await asyncio.sleep(1)
    await visit.read(name, message)
    top = await visit.dialog.locator("ha-dialog-header").bounding_box()
    bottom = await button.bounding_box()
    error = await visit.dialog.get_by_text(message).first.bounding_box()
    assert top["y"] + top["height"] <= error["y"] < bottom["y"] - error["height"]


async def scroll_to_the_end(visit):
    # At the edge, since the wheel would change a number under the pointer.
    await visit.page.mouse.move(8, 300)
    await visit.page.mouse.wheel(0, 3000)
    await asyncio.sleep(0.5)


async def options_of(visit, entry_id):
    report = await visit.demo.client.get(f"diagnostics/config_entry/{entry_id}")
    return report["data"]["options"]


async def open_options(visit, title):
    await visit.go("config/integrations/integration/ncp_led")
    row = visit.page.locator("ha-config-entry-row").filter(has_text=title).last
    await row.get_by_role("button", name="Configure").click()
    await visit.read("options", "When Home Assistant stops")


async def enter(visit, label, value):
    """Type into a number's field, with the field in the middle of the screen."""
    field = visit.dialog.locator("ha-selector-number").filter(has_text=label).first
    await field.get_by_role("spinbutton").fill(value)
    await asyncio.sleep(0.5)
    await field.evaluate("field => field.scrollIntoView({block: 'center'})")


async def test_a_refused_resistor_and_a_silent_chip_are_in_view(small):
    await small.start_adding("ncp5623")
    await enter(small, "Current resistor", "20")
    await is_refused_in_view(small, "resistor", "from 30 to 200 kΩ")
    await enter(small, "Current resistor", "")
    await is_refused_in_view(small, "silent", "No answer from address 0x38")
    await scroll_to_the_end(small)
    await is_refused_in_view(small, "silent_again", "No answer from address 0x38")


@pytest.mark.parametrize("place", ["middle", "end"])
async def test_a_silent_chip_is_in_view_wherever_the_form_was(small, place):
    await small.start_adding("ncp5623")
    await enter(small, "Current resistor", "")
    if place == "end":
        await scroll_to_the_end(small)
    await is_refused_in_view(small, f"silent_{place}", "No answer from address 0x38")


@pytest_asyncio.fixture(loop_scope="module")
async def spare_chip(visit):
    """Add a chip called Spare for one test, and yield its entry's ID."""
    client = visit.demo.client
    entry_id = await client.add_chip("ncp5623", bus="simulated")
    await visit.call_websocket(
        type="config_entries/update", entry_id=entry_id, title="Spare"
    )
    yield entry_id
    await client.session.delete(
        f"{client.url}/api/config/config_entries/entry/{entry_id}"
    )


@pytest.mark.parametrize(
    ("section", "label", "value", "ending", "option"),
    [
        ("Alerts", "Take turns every", "4000", "0 to 3600 s", "alert_turn_seconds"),
        ("Current limits", "Maximum for each LED", "-2", "1.6 to 37 mA", "max_led_ma"),
    ],
    ids=["turns", "limit"],
)
async def test_a_refused_option_is_in_view_and_no_answer_is_lost(
    small, spare_chip, section, label, value, ending, option
):
    await open_options(small, "Spare")
    await enter(small, "Fade time", "3")
    await small.dialog.get_by_text(section, exact=True).click()
    await enter(small, label, value)
    await is_refused_in_view(small, option, f"has to be from {ending}")
    await enter(small, label, "10")
    await small.press("Submit")
    await small.press(re.compile("Finish", re.IGNORECASE))
    changes = {"default_transition": 3, option: 10}
    assert await options_of(small, spare_chip) == DEFAULT_OPTIONS | changes


async def test_emptied_options_go_back_to_their_defaults(small, spare_chip):
    for value in ("3", ""):
        await open_options(small, "Spare")
        await enter(small, "Fade time", value)
        await small.dialog.get_by_text("Dimming", exact=True).click()
        await enter(small, "Slider curve", value)
        await scroll_to_the_end(small)
        await small.press("Submit")
        await small.press(re.compile("Finish", re.IGNORECASE))
        changes = {"default_transition": 3, "gamma": 3} if value else {}
        assert await options_of(small, spare_chip) == DEFAULT_OPTIONS | changes


async def test_options_whose_layout_has_changed_end_with_the_reason(visit, spare_chip):
    client, flows = visit.demo.client, "config/config_entries/flow"
    await open_options(visit, "Spare")
    step = await client.post(flows, handler="ncp_led", entry_id=spare_chip)
    await client.post(f"{flows}/{step['flow_id']}", bus="simulated", layout="separate")
    await visit.press("Submit")
    await visit.read("rewired", TEXTS["options"]["abort"]["entry_rewired"])


async def test_the_presets_of_a_chip_on_a_phone(small):
    await small.start_adding("ncp5623")
    resistor, rating = await small.dialog.get_by_role("spinbutton").all()
    assert (await resistor.input_value(), await rating.input_value()) == ("", "20")
    await small.pick("Connected to", "Simulated chip")
    await enter(small, "The LED's rating", "50")
    await small.read("rating")
    await is_refused_in_view(small, "rating_refused", "from 1.6 to 37 mA")

    await small.start_adding("ncp500x_pwm")
    await small.pick("Chip", "NCP5007")
    await scroll_to_the_end(small)
    await small.read("polarity_empty")
    await small.pick("Lit while the pin is", "Low")
    await small.read("polarity")


async def test_a_backlight_s_alert_has_rhythms_and_its_refusal_is_in_view(small):
    await small.go("config/integrations/integration/ncp_led")
    await small.press(ALERT["initiate_flow"]["user"])
    chips = small.page.locator("dialog-pick-config-entry").get_by_role("listitem")
    await chips.filter(has_text="Simulated NCP5008").click()
    styles = TEXTS["selector"]["style_one_colour"]["options"]
    await small.dialog.get_by_text(styles["done"]).click()
    await small.read("rhythms", styles["danger"])
    await is_refused_in_view(small, "no_name", ALERT["error"]["name_invalid"])
    await small.dialog.get_by_role("textbox").first.fill("Washer")
    await small.press("Next")
    await small.read("rhythm_look", ALERT["step"]["look"]["description"])
    await expect(small.dialog.get_by_role("spinbutton").last).to_have_value("4")
    await enter(small, "Length of one blink", "0.1")
    await is_refused_in_view(small, "period", "has to be from 0.4 to 60 s")


async def test_a_chip_is_renamed_and_then_deleted_under_its_open_dialog(visit):
    client = visit.demo.client
    entry_id = await client.add_chip(
        "ncp500x_pwm", pwm_chip="simulated", part="ncp5005"
    )
    await visit.go("config/integrations/integration/ncp_led")
    row = visit.page.locator("ha-config-entry-row").filter(has_text="NCP5005")
    await row.get_by_role("button", name="Menu").first.click()
    await row.get_by_text("Rename").click()
    await visit.page.locator("dialog-box input").fill("Hall")
    await visit.press("OK")
    await expect(row.locator("ha-config-entry-device-row")).to_contain_text("Hall")
    await row.get_by_role("button", name="Configure").click()
    await visit.read("options_pwm", "Fade time")
    await client.session.delete(
        f"{client.url}/api/config/config_entries/entry/{entry_id}"
    )
    await visit.press("Submit")
    await visit.read("removed", TEXTS["options"]["abort"]["entry_removed"])


async def test_the_forms_of_an_untested_chip_and_of_its_repair(visit):
    await visit.start_adding("ncp5623")
    await visit.press("Submit")
    await visit.read("no_answer", "No answer from address 0x38 on /dev/i2c-1")
    await visit.pick("Connected to", "/dev/i2c-3")
    await visit.press("Submit")
    await visit.read("unprobed", STEPS["unprobed"]["description"])
    await visit.press("Submit")
    await visit.finish_seeing("Red", "Green")

    client = visit.demo.client
    entry = (await client.get("config/config_entries/entry?domain=ncp_led"))[-1]
    await visit.call_websocket(
        type="config_entries/update", entry_id=entry["entry_id"], title=MARKDOWN
    )
    for disabled_by in ("user", None):
        await visit.call_websocket(
            type="config_entries/disable",
            entry_id=entry["entry_id"],
            disabled_by=disabled_by,
        )
        (visit.board / "sys/class/i2c-dev/i2c-3/name").write_text("a stranger")
    await visit.go("config/repairs")
    issues = visit.page.get_by_role("listitem")
    await issues.filter(has_text=f'"{MARKDOWN}" is connected to').click()
    await visit.read(
        "repair",
        f'Where is "{MARKDOWN}" now?',
        "was connected to /dev/i2c-3 (USB adapter)",
    )
    await visit.pick("Connected to", "/dev/i2c-3")
    await visit.press("Submit")
    await visit.read("repair_unprobed", STEPS["unprobed"]["description"])
    await visit.press("Submit")
    await visit.read("repair_done", "repaired")

    await visit.start_adding("ncp5623")
    await visit.pick("Connected to", "/dev/i2c-3")
    await visit.press("Submit")
    await visit.read("taken", f"already configured, for {MARKDOWN}.")


@pytest.mark.parametrize(
    ("blueprint", "source", "state", "chip", "light"),
    [
        ("gauge", "sensor.study", "1500", "Simulated NCP5623", RGB),
        ("display", "binary_sensor.study", "on", "Simulated NCP5008", BACKLIGHT),
    ],
    ids=["gauge", "display"],
)
async def test_an_automation_is_made_from_a_blueprint_s_presets(
    visit, blueprint, source, state, chip, light
):
    page, client = visit.page, visit.demo.client
    label, is_gauge = f"Study {blueprint}", blueprint == "gauge"
    attributes = {"friendly_name": label}
    idle = "400" if is_gauge else "off"
    await client.post(f"states/{source}", state=idle, attributes=attributes)
    await client.post("services/ncp_led/clear_alert", entity_id=light)
    await client.post(
        f"services/light/turn_{'on' if is_gauge else 'off'}", entity_id=light
    )
    await visit.go("config/blueprint/dashboard")
    await page.get_by_text(f"NCP LED: {blueprint}").click()
    await page.set_viewport_size(SCREENS["phone"])
    editor = page.locator("blueprint-automation-editor")
    for place, name in enumerate((label, chip)):
        await editor.locator("ha-entity-picker").nth(place).click()
        search = (source, light)[place]
        await page.locator("ha-picker-combo-box input").fill(search)
        await visit.choose(re.compile(rf"^\s*{name}\s*$"))
    await page.screenshot(path=visit.pictures / f"blueprint_{blueprint}.png")
    await visit.press("Save")
    await expect(page).to_have_url(re.compile(r"automation/edit/\d+"))
    await page.set_viewport_size(SCREENS["desktop"])
    # The new automation starts once the automations have been reloaded.
    await asyncio.sleep(3)
    await client.post(f"states/{source}", state=state, attributes=attributes)
    if is_gauge:
        await visit.emitted(visit.demo.rgb, lambda red, *rest: red > sum(rest) == 0)
    else:
        await visit.emitted(visit.demo.backlight, bool)


async def open_action(visit, action):
    page, texts = visit.page, TEXTS["services"][action]
    # Not by a link, with which the frontend draws options before it has their texts.
    await visit.go("config/tools/action")
    await page.locator("ha-service-picker").click()
    await page.locator("ha-picker-combo-box input").fill(f"ncp_led.{action}")
    await page.locator("ha-picker-combo-box").get_by_text(texts["description"]).click()


@pytest.mark.parametrize("action", TEXTS["services"])
async def test_the_forms_of_the_actions(visit, action):
    page, texts = visit.page, TEXTS["services"][action]
    await open_action(visit, action)
    fields = texts.get("fields", {}).values()
    await visit.read(
        action,
        texts["description"],
        *(field["description"].replace("`", "") for field in fields),
        within=page.locator("ha-service-control"),
    )


async def test_the_repair_after_a_move_to_a_yellow(visit):
    client = visit.demo.client
    step = await client.post("config/config_entries/flow", handler="ncp_led")
    for answers in ({"next_step_id": "ncp500x_local"}, {}, {"cs_line": "25"}):
        path = f"config/config_entries/flow/{step['flow_id']}"
        step = await client.post(path, **answers)
    entry_id = step["result"]["entry_id"]
    tree = visit.board / "sys/firmware/devicetree/base"
    tree.mkdir(parents=True)
    (tree / "compatible").write_text("raspberrypi,4-compute-module-ha-yellow\0")
    await client.post(f"config/config_entries/entry/{entry_id}/reload")
    await visit.go("config/repairs")
    await visit.page.get_by_role("listitem").filter(has_text="another job").click()
    await visit.read("other_board", "GPIO25 (Zigbee radio's reset)")
    await visit.press("Submit")
    await visit.read("other_board_done", "repaired")
    shutil.rmtree(tree)
    assert (await client.get("states/light.ncp5008"))["state"] == "off"


def filled_in(texts, english):
    """Return a language's texts, with English for those that it lacks."""
    if isinstance(english, str):
        return texts or english
    return {key: filled_in(texts.get(key, {}), part) for key, part in english.items()}


@pytest_asyncio.fixture(loop_scope="module")
async def german(visit):
    """Switch the home and its user to German on a phone, and return the texts."""

    async def speak(language):
        await visit.call_websocket(type="config/core/update", language=language)
        await visit.call_websocket(
            type="frontend/set_user_data", key="language", value={"language": language}
        )

    await speak("de")
    await visit.page.set_viewport_size(SCREENS["phone"])
    yield filled_in(
        json.loads((INTEGRATION / "translations/de.json").read_text()), TEXTS
    )
    await visit.page.set_viewport_size(SCREENS["desktop"])
    await speak("en")


async def fits_a_phone(visit, name, *texts):
    """Wait for some texts, and fail if any reaches over the edge of the screen."""
    for text in texts:
        shown = visit.dialog.get_by_text(text).first
        await expect(shown).to_be_visible()
        assert await shown.evaluate(RIGHT_EDGE) <= SCREENS["phone"]["width"], text
    await asyncio.sleep(0.5)
    await visit.page.screenshot(
        path=visit.pictures / f"german_{name}.png", animations="disabled"
    )


async def submit(visit):
    await visit.dialog.locator("ha-dialog-footer ha-button").last.click()


async def test_set_up_in_german_on_a_phone(visit, german):
    steps, common = german["config"]["step"], german["common"]

    async def open_form(wiring):
        await visit.go("config/integrations/integration/ncp_led")
        await visit.press("Gerät hinzufügen")
        names = steps["user"]["menu_options"]
        details = steps["user"]["menu_option_descriptions"]
        await fits_a_phone(visit, "menu", *names.values(), *details.values())
        await visit.dialog.get_by_text(names[wiring], exact=True).click()
        await fits_a_phone(visit, wiring, *steps[wiring]["data_description"].values())

    await open_form("ncp500x_local")
    await submit(visit)
    await fits_a_phone(visit, "lines", steps["lines"]["description"])
    await visit.pick(steps["lines"]["data"]["cs_line"], "14: GPIO14")
    await submit(visit)
    await fits_a_phone(visit, "risky_line", common["stake_uart"])
    await submit(visit)
    answers = german["selector"]["seen"]["options"]
    await fits_a_phone(visit, "check_flash", answers["flashes"], answers["gaps"])

    for name in (visit.board / "sys/class/i2c-dev").glob("*/name"):
        name.write_text("fef04500.i2c")
    await open_form("ncp5623")
    advice = german["config"]["error"]["no_i2c_bus"].split("\n\n")
    await fits_a_phone(visit, "no_bus", *advice)
    await visit.pick(
        steps["ncp5623"]["data"]["bus"],
        german["selector"]["device"]["options"]["simulated"],
    )
    await submit(visit)
    await expect(visit.dialog.locator("step-flow-create-entry")).to_be_visible()


async def test_the_alert_form_in_german_on_a_phone(visit, german):
    alert, page = german["config_subentries"]["alert"], visit.page
    attributes = {"friendly_name": "Dachboden", "unit_of_measurement": "°C"}
    await visit.demo.client.post(
        "states/sensor.dach", state="22", attributes=attributes
    )
    await visit.go("config/integrations/integration/ncp_led")
    await visit.press(alert["initiate_flow"]["user"])
    chips = page.locator("dialog-pick-config-entry").get_by_role("listitem")
    await chips.filter(has_text="Simulated NCP5623").first.click()
    styles = german["selector"]["style"]["options"]
    await fits_a_phone(visit, "alert_1", styles["danger"], styles["warning"])
    await visit.dialog.get_by_role("textbox").first.fill("Hitze")
    await visit.dialog.locator("ha-entity-picker").click()
    await page.locator("ha-picker-combo-box input").fill("Dachboden")
    await visit.choose("Dachboden")
    await submit(visit)
    limits, look = (alert["step"][step] for step in ("limits", "look"))
    await fits_a_phone(visit, "alert_2", *limits["data_description"].values())
    await visit.dialog.get_by_role("spinbutton").first.fill("30")
    await submit(visit)
    await fits_a_phone(visit, "alert_3", *look["data_description"].values())
    await submit(visit)
    await expect(visit.dialog.locator("step-flow-create-entry")).to_be_visible()
    assert (await visit.demo.client.get("states/switch.hitze"))["state"] == "off"


async def test_the_demo_listens_on_loopback_only(visit):
    children = psutil.Process().children()
    (server,) = (child for child in children if "--skip-pip" in child.cmdline())
    listeners = [sock.laddr for sock in server.net_connections() if not sock.raddr]
    assert {address.ip for address in listeners} == {"127.0.0.1"}
