"""The translations, the icons, services.yaml and the code agree."""

from collections import defaultdict
import json
import re

import pytest
import voluptuous as vol

from homeassistant.data_entry_flow import section
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.selector import NumberSelector, SelectSelector, TextSelector
from homeassistant.util.yaml import load_yaml_dict

from ..bench.home import fill
from ..conftest import WIRINGS
from ..messages import INTEGRATION, TEXTS
from custom_components.ncp_led.driver.errors import Fault
from custom_components.ncp_led.driver.host.devices import DeviceKind

ICONS = json.loads((INTEGRATION / "icons.json").read_text())
ACTIONS = load_yaml_dict(INTEGRATION / "services.yaml")
SOURCE = "".join(path.read_text() for path in sorted(INTEGRATION.rglob("*.py")))
CONFIG_ERRORS = TEXTS["config"]["error"]
ALERT = TEXTS["config_subentries"]["alert"]
REPAIR = TEXTS["issues"]["device_unclear"]["fix_flow"]
# Another board is reported by a repair issue, and never in a form.
FORM_FAULTS = [fault for fault in Fault if fault is not Fault.OTHER_BOARD]


async def all_forms(home):
    """Yield each form with its texts."""
    entries = home.hass.config_entries
    for wiring in WIRINGS:
        step = await home.open_flow(wiring)
        yield step, TEXTS["config"]["step"][wiring]
        if wiring != "ncp500x_pwm":
            answers = {"gpio_chip": "/dev/gpiochip0"}
            step = await entries.flow.async_configure(step["flow_id"], answers)
            yield step, TEXTS["config"]["step"]["lines"]
    for layout in ("rgb", "parallel"):
        step = await home.open_flow("ncp5623")
        answers = {"layout": layout, "guided_check": True}
        step = await entries.flow.async_configure(step["flow_id"], answers)
        yield step, TEXTS["config"]["step"][step["step_id"]]
        entries.flow.async_abort(step["flow_id"])
        await home.hass.async_block_till_done()
    light = await home.add("ncp5623", bus="simulated")
    step = await entries.options.async_init(light.entry_id)
    yield step, TEXTS["options"]["step"]["init"]
    three = await home.add("ncp5623", bus="simulated", layout="separate")
    for chip in (light, three):
        await chip.name_alert(name="Door")
        yield await chip.open_alert_form("Door"), ALERT["step"]["reconfigure"]
        for entity_id in (None, "sensor.text", "number.level", "event.bell"):
            yield (step := await chip.open_alert_form()), ALERT["step"]["user"]
            answers = {"name": "A", "style": "done", "entity_id": entity_id}
            values = fill(step["data_schema"], answers)
            step = await entries.subentries.async_configure(step["flow_id"], values)
            yield step, ALERT["step"][step["step_id"]]


async def test_each_field_and_option_has_a_text_and_no_text_is_spare(home, board):
    board.wire_ncp5623()
    fields, options = defaultdict(set), defaultdict(set)
    parts = [(step["data_schema"], texts) async for step, texts in all_forms(home)]
    while parts:
        form, texts = parts.pop()
        assert texts.get("data", {}).keys() == texts.get("data_description", {}).keys()
        for field, selector in form.schema.items():
            if isinstance(selector, section):
                inner = texts["sections"][field]
                parts.append((selector.schema, inner))
                continue
            fields[tuple(texts["data"])].add(str(field))
            # The frontend would refuse it when emptied, with an error out of view.
            can_be_emptied = isinstance(selector, NumberSelector | TextSelector)
            assert not (can_be_emptied and isinstance(field, vol.Required)), field
            if (
                isinstance(selector, SelectSelector)
                and "translation_key" in selector.config
            ):
                config = selector.config
                values = (
                    o if type(o) is str else o["value"] for o in config["options"]
                )
                options[config["translation_key"]] |= {v for v in values if v[0] != "/"}
    assert all(set(labelled) == shown for labelled, shown in fields.items())
    pattern = ACTIONS["alert"]["fields"]["pattern"]["selector"]["select"]
    assert options[pattern["translation_key"]] == set(pattern["options"])
    assert options == {k: set(v["options"]) for k, v in TEXTS["selector"].items()}


def test_each_error_has_a_message_and_no_message_is_spare():
    raised = re.findall(r'translation_domain=DOMAIN,\s+translation_key="(\w+)"', SOURCE)
    assert set(TEXTS["exceptions"]) == {*Fault, *raised}
    refused = re.findall(r'RefusedError\(\s*"(\w+)"', SOURCE)
    refused += re.findall(r'"(needs_usb_\w+|no_bus_\w+|no_pwm_elsewhere)"', SOURCE)
    refused += re.findall(r'"(name_taken|name_invalid|states_missing)"', SOURCE)
    limits = {"max_led_ma_too_low", "max_total_ma_too_low"}
    unseen = {f"saw_nothing_{kind}" for kind in DeviceKind}
    messages = {*CONFIG_ERRORS, *REPAIR["error"], *ALERT["error"]}
    assert messages == {
        *FORM_FAULTS,
        *refused,
        *limits,
        "out_of_range",
        "rating_out_of_range",
        *unseen,
    }


@pytest.mark.parametrize("fault", FORM_FAULTS)
def test_a_fault_reads_the_same_everywhere(fault):
    message = TEXTS["exceptions"][fault]["message"]
    # At set-up, a device that is missing gets the steps for the kind of host.
    if fault not in (Fault.NO_I2C_BUS, Fault.NO_GPIO_CHIP, Fault.NO_PWM_CHIP):
        assert CONFIG_ERRORS[fault] == message
    if fault is not Fault.DEVICE_UNCLEAR:
        assert REPAIR["error"][fault] == message


def test_no_name_is_in_both_the_title_and_the_markdown_of_an_issue():
    """A title shows a name as it is, and Markdown needs it escaped."""
    for issue in TEXTS["issues"].values():
        for part in (issue, *issue.get("fix_flow", {}).get("step", {}).values()):
            titles = issue["title"] + part["title"]
            for name in ("{title}", "{name}"):
                assert name not in titles or name not in part.get("description", "")


async def test_each_entity_has_a_name_and_an_icon(home):
    rgb = await home.add("ncp5623", bus="simulated")
    await home.add("ncp5623", bus="simulated", layout="separate")
    await home.add("ncp500x_remote", gpio_chip="simulated")
    await rgb.name_alert(name="Door")
    keys = defaultdict(set)
    for entity in er.async_get(home.hass).entities.values():
        keys[entity.domain].add(entity.translation_key)
        has_icon = entity.translation_key in ICONS["entity"].get(entity.domain, ())
        assert has_icon or entity.original_device_class or entity.domain == "image"
    # The user names a switch.
    named = {"switch": {"named_alert"}}
    assert keys == named | {key: set(texts) for key, texts in TEXTS["entity"].items()}
    assert all(set(icons) <= keys[domain] for domain, icons in ICONS["entity"].items())

    effects = set(rgb.state.attributes["effect_list"])
    for source, expected in ((TEXTS, effects), (ICONS, effects - {"off"})):
        for light in source["entity"]["light"].values():
            assert set(light["state_attributes"]["effect"]["state"]) == expected


async def test_the_actions_are_described_as_they_are(home, board):
    light, _ = await board.add(home)
    actions = home.hass.services.async_services_for_domain("ncp_led")
    assert {*actions} == {*ACTIONS} == {*TEXTS["services"]} == {*ICONS["services"]}
    for name, action in actions.items():
        fields = ACTIONS[name].get("fields", {})
        assert fields.keys() == TEXTS["services"][name].get("fields", {}).keys()
        target = {"entity_id": light.entity_id}
        defaults = action.schema(target)
        # Any other default in the schema would replace a part of a named alert's look.
        assert defaults.keys() - target.keys() <= {"id"}
        for field, description in fields.items():
            ((kind, config),) = description["selector"].items()
            assert defaults.get(field) == description.get("default")
            offered = {
                "text": [description["example"]],
                "color_rgb": [(1, 2, 3)],
                "object": [(120, 100)],
                "duration": [{"hours": 0, "minutes": 5, "seconds": 0}],
            }.get(kind) or (config.get("options") or [config["min"], config["max"]])
            for value in offered:
                await light.act(f"ncp_led.{name}", **{field: value})


def test_a_step_that_uses_config_warns_first_of_what_it_removes():
    steps = [text for text in CONFIG_ERRORS.values() if "CONFIG" in text]
    assert steps
    assert all(re.search("authorized_keys.*modules/", text) for text in steps)
