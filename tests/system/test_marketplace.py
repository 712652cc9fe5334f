"""The real Marketplace installs and updates the committed tree."""

import asyncio
from datetime import datetime
from functools import partial
from pathlib import Path
import re
import time

import pytest

from .github import GitHub
from .marketplace import Marketplace, eventually
from .releases import FOLDER, earlier_release, head, is_shallow
from demo.server import RGB, running_hass, store_marketplace

pytestmark = pytest.mark.timeout(900)

ALERT = "sensor.simulated_ncp5623_alert"
SECOND_LIGHT = f"{RGB}_2"
RED, GREEN, BLUE, WHITE = [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255]
# Long enough to outlast a restart, and short enough to wait for.
TIMER_SECONDS = 30
# Long enough to outlast the whole test.
FADE_SECONDS = 1000
COMPLAINT = re.compile(
    r"Refused to reach .*"
    r"|(?:WARNING|ERROR|CRITICAL) .*\[\S*(?:marketplace|ncp_led)\S*\] .*"
    r"|(?:Detected|deprecated).*ncp_led.*"
    r'|File ".*custom_components/ncp_led.*'
)


@pytest.fixture(scope="module")
def earlier():
    if release := earlier_release():
        return release
    reason = f"No update is tested: the history has no release before {head().version}."
    if is_shallow():
        reason += " This clone is shallow: run git fetch --unshallow."
    return pytest.skip(reason)


@pytest.fixture
async def github():
    github = GitHub()
    async with github.serving():
        yield github
    assert github.unserved == []


@pytest.fixture
async def marketplace(github, tmp_path, monkeypatch):
    monkeypatch.setenv("NCP_LED_GITHUB", github.url)
    # Without the file, Home Assistant would write one with default_config.
    (tmp_path / "configuration.yaml").touch()
    # A custom repository needs an account, which only the real GitHub can connect.
    store_marketplace(tmp_path, data={"token": "stand-in"})
    async with running_hass(tmp_path, 0, "tests.system.hass_with_marketplace") as hass:
        marketplace = Marketplace(hass)
        await marketplace.ready()
        yield marketplace
    assert COMPLAINT.findall(hass.log.read_text()) == []


@pytest.fixture
def client(marketplace):
    return marketplace.server.client


async def add_chip(marketplace):
    async def has_diagnostics():
        handlers = await marketplace.send("diagnostics/list")
        return any(handler["domain"] == "ncp_led" for handler in handlers)

    chip = await marketplace.server.client.add_chip("ncp5623", bus="simulated")
    # Home Assistant loads diagnostics in the background, after the flow has ended.
    await eventually(has_diagnostics, expected=True)
    return chip


async def set_limits(client, chip, led_ma, total_ma):
    flows = "config/config_entries/options/flow"
    step = await client.post(flows, handler=chip)
    step = await client.post(
        f"{flows}/{step['flow_id']}", max_led_ma=led_ma, max_total_ma=total_ma
    )
    assert step["type"] == "create_entry", step
    # The entry reloads in the background, and has no diagnostics meanwhile.
    await asyncio.sleep(2)


async def act(client, action, entity_id=RGB, **data):
    await client.post(f"services/{action}", entity_id=entity_id, **data)


async def state(client, entity_id):
    return (await client.get(f"states/{entity_id}"))["state"]


async def open_alerts(client):
    return (await client.get(f"states/{ALERT}"))["attributes"]["open_alerts"]


async def light(client):
    shown = await client.get(f"states/{RGB}")
    keys = ("brightness", "color_mode", "rgb_color", "effect")
    return shown["state"], {key: shown["attributes"].get(key) for key in keys}


async def emitted(client, chip):
    return (await client.simulator(chip))["emitted"][-1]["ma"]


async def entities(marketplace):
    """Return the integration's entity IDs, each with its registry ID."""
    return {
        entity["entity_id"]: entity["id"]
        for entity in await marketplace.send("config/entity_registry/list")
        if entity["platform"] == "ncp_led" and not entity["disabled_by"]
    }


def files(config):
    return {
        str(path.relative_to(config)): path.read_bytes()
        for path in (config / FOLDER).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }


async def assert_runs(marketplace, chip, release):
    """Check that a release runs, from the files that the Marketplace wrote."""
    server = marketplace.server
    config = server.log.parent
    loaded = {*map(Path, re.findall(r"Running (/.*\.py)", server.log.read_text()))}
    assert config / FOLDER / "light.py" in loaded
    assert all(path.is_relative_to(config) for path in loaded)
    assert files(config) == release.integration()
    report = await server.client.get(f"diagnostics/config_entry/{chip}")
    assert report["integration_manifest"]["version"] == release.version
    assert await marketplace.offer() == ("off", release.version, release.version)


async def test_a_first_install_lights_a_chip_with_no_restart(
    github, marketplace, client
):
    github.publish(head())
    addable = partial(client.get, "config/config_entries/flow_handlers")
    assert "ncp_led" not in await addable()

    await marketplace.add_and_install()

    assert "ncp_led" in await addable()
    chip = await add_chip(marketplace)
    await act(client, "light/turn_on", rgb_color=GREEN, brightness=255)
    # With no resistor given, the simulated chip has 30 kΩ. This is its last step
    # within the preset rating of 20 mA.
    assert await emitted(client, chip) == [0, 16, 0]
    await assert_runs(marketplace, chip, head())
    assert await marketplace.repairs() == {}


async def add_named_alerts(marketplace, client, chip):
    """Leave Door open, and the others dismissed while their entities are still on."""
    alerts = ("Door", BLUE, 10), ("Window", WHITE, 80), ("Smoke", RED, 100)
    for name, colour, priority in alerts:
        helper, switch = f"input_boolean.{name.lower()}", f"switch.{name.lower()}"
        await marketplace.send("input_boolean/create", name=name)
        await client.add_alert(
            chip, name=name, entity_id=helper, rgb_color=colour, priority=priority
        )
        await act(client, "input_boolean/turn_on", helper)
        await eventually(partial(state, client, switch), "on")
    await act(client, "switch/turn_off", ["switch.window", "switch.smoke"])


async def assert_named_alerts_go_on(client, chip):
    assert await state(client, "switch.door") == "on"
    assert await state(client, "input_boolean.window") == "on"
    assert await state(client, "switch.window") == "off"
    assert await emitted(client, chip) == [0, 0, 15]
    for action, helper, alerts in (
        ("turn_off", "window", ["Door"]),
        ("turn_on", "window", ["Window", "Door"]),
        ("turn_off", "door", ["Window"]),
        ("turn_off", "window", []),
    ):
        await act(client, f"input_boolean/{action}", f"input_boolean.{helper}")
        await eventually(partial(open_alerts, client), alerts)


async def start_sunset(marketplace, client):
    """Fade a second chip, whose limits are chosen. Return it, and the fade's end."""
    chip = await add_chip(marketplace)
    await set_limits(client, chip, 30, 70)
    await act(client, "light/turn_on", SECOND_LIGHT, rgb_color=RED, brightness=255)
    assert await emitted(client, chip) == [30, 0, 0]
    await act(client, "light/turn_off", SECOND_LIGHT, transition=FADE_SECONDS)
    return chip, time.time() + FADE_SECONDS


async def assert_sunset_goes_on(client, chip, ends):
    shown = await client.get(f"states/{SECOND_LIGHT}")
    assert shown["state"] == "on"
    fade_ends = datetime.fromisoformat(shown["attributes"]["fade_ends"])
    assert fade_ends.timestamp() == pytest.approx(ends, abs=3)
    left = (ends - time.time()) / FADE_SECONDS
    assert shown["attributes"]["brightness"] == pytest.approx(255 * left, abs=5)
    # Its chosen limits stay, so it is above the 15 mA that the default ones allow.
    red, green, blue = await emitted(client, chip)
    assert (red, green, blue) == (pytest.approx(30 * left**2.2, rel=0.1), 0, 0)


async def test_an_update_keeps_the_light_its_alerts_and_a_fade(
    earlier, github, marketplace, client
):
    github.publish(earlier)
    await marketplace.add_and_install()
    chip = await add_chip(marketplace)
    await assert_runs(marketplace, chip, earlier)
    assert await marketplace.repairs() == {}
    await act(client, "light/turn_on", rgb_color=[255, 0, 255], brightness=200)
    light_before, currents_before = await light(client), await emitted(client, chip)
    assert light_before[0] == "on"
    # The older alert has the higher priority, so age alone cannot give this order.
    alert = partial(act, client, "ncp_led/alert")
    await alert(id="leak", priority=90, rgb_color=RED, duration=3600)
    await alert(id="washer", priority=40, rgb_color=GREEN)
    await add_named_alerts(marketplace, client, chip)
    alerts = ["leak", "washer", "Door"]
    await eventually(partial(open_alerts, client), alerts)
    assert await emitted(client, chip) == [30, 0, 0]
    sunset = await start_sunset(marketplace, client)
    entities_before = await entities(marketplace)
    assert {RGB, SECOND_LIGHT, ALERT} <= entities_before.keys()

    github.publish(head())
    await marketplace.refresh()
    assert await marketplace.offer() == ("on", earlier.version, head().version)
    await marketplace.update()
    assert list(await marketplace.repairs()) == ["restart_required"]
    # No state shows when an alert will end, so one is watched until it does.
    ends = time.monotonic() + TIMER_SECONDS
    await alert(id="timer", priority=0, duration=TIMER_SECONDS)
    await marketplace.restart()
    restarted = time.monotonic()

    # Smoke is urgent, so a restart ends its dismissal.
    with_smoke = ["Smoke", *alerts]
    await eventually(partial(open_alerts, client), with_smoke, 2 * TIMER_SECONDS)
    assert time.monotonic() == pytest.approx(max(ends, restarted), abs=3)
    await act(client, "input_boolean/turn_off", "input_boolean.smoke")
    await eventually(partial(open_alerts, client), alerts)
    await assert_runs(marketplace, chip, head())
    assert (await entities(marketplace)).items() >= entities_before.items()
    for entity_id in entities_before:
        assert await state(client, entity_id) != "unavailable", entity_id
    assert await light(client) == light_before
    await assert_sunset_goes_on(client, *sunset)
    # The first chip has the old presets, which count as never chosen. The new ones
    # halve its current.
    assert await marketplace.repairs() == {"dimmer": f"dimmer_{chip}"}
    for top, currents in (("leak", [15, 0, 0]), ("washer", [0, 15, 0])):
        assert await state(client, ALERT) == top
        assert await emitted(client, chip) == currents
        await act(client, "ncp_led/clear_alert", id=top)
    await assert_named_alerts_go_on(client, chip)
    # A release may round a colour to other registers.
    halved = pytest.approx([ma / 2 for ma in currents_before], rel=0.1)
    await eventually(partial(emitted, client, chip), halved)

    await set_limits(client, chip, 30, 75)
    as_before = pytest.approx(currents_before, rel=0.1)
    await eventually(partial(emitted, client, chip), as_before)
    assert await marketplace.repairs() == {}
