"""The real Marketplace installs and updates the committed tree."""

from functools import partial
from pathlib import Path
import re
import time

from awesomeversion import AwesomeVersion
import pytest

from .github import GitHub
from .marketplace import Marketplace, eventually
from .releases import FOLDER, earlier_release, head, is_shallow
from demo.server import RGB, running_hass, store_marketplace

pytestmark = pytest.mark.timeout(900)

ALERT = "sensor.simulated_ncp5623_alert"
RED, GREEN, BLUE, WHITE = [255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 255]
# Long enough to outlast a restart, and short enough to wait for.
TIMER_SECONDS = 30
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
    assert await marketplace.repairs() == {}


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
    assert await emitted(client, chip) == [0, 30, 0]
    await assert_runs(marketplace, chip, head())


async def add_named_alerts(marketplace, client, chip):
    """Leave Door open, and Window dismissed while its entity is still on."""
    for name, colour, priority in (("Door", BLUE, 10), ("Window", WHITE, 100)):
        helper, switch = f"input_boolean.{name.lower()}", f"switch.{name.lower()}"
        await marketplace.send("input_boolean/create", name=name)
        await client.add_alert(
            chip, name=name, entity_id=helper, rgb_color=colour, priority=priority
        )
        await act(client, "input_boolean/turn_on", helper)
        await eventually(partial(state, client, switch), "on")
    await act(client, "switch/turn_off", "switch.window")


async def assert_named_alerts_go_on(client, chip):
    assert await state(client, "switch.door") == "on"
    assert await state(client, "input_boolean.window") == "on"
    assert await state(client, "switch.window") == "off"
    assert await emitted(client, chip) == [0, 0, 30]
    for action, helper, alerts in (
        ("turn_off", "window", ["Door"]),
        ("turn_on", "window", ["Window", "Door"]),
        ("turn_off", "door", ["Window"]),
        ("turn_off", "window", []),
    ):
        await act(client, f"input_boolean/{action}", f"input_boolean.{helper}")
        await eventually(partial(open_alerts, client), alerts)


async def test_an_update_keeps_the_light_and_its_alerts(
    earlier, github, marketplace, client
):
    github.publish(earlier)
    await marketplace.add_and_install()
    chip = await add_chip(marketplace)
    await assert_runs(marketplace, chip, earlier)
    await act(client, "light/turn_on", rgb_color=[255, 0, 255], brightness=200)
    light_before, currents_before = await light(client), await emitted(client, chip)
    assert light_before[0] == "on"
    # The older alert has the higher priority, so age alone cannot give this order.
    alert = partial(act, client, "ncp_led/alert")
    await alert(id="leak", priority=90, rgb_color=RED, duration=3600)
    await alert(id="washer", priority=40, rgb_color=GREEN)
    alerts = ["leak", "washer"]
    if named := AwesomeVersion(earlier.version) >= "1.1.0":
        await add_named_alerts(marketplace, client, chip)
        alerts.append("Door")
    await eventually(partial(open_alerts, client), alerts)
    entities_before = await entities(marketplace)
    assert {RGB, ALERT} <= entities_before.keys()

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

    await eventually(partial(open_alerts, client), alerts, 2 * TIMER_SECONDS)
    assert time.monotonic() == pytest.approx(max(ends, restarted), abs=3)
    await assert_runs(marketplace, chip, head())
    assert (await entities(marketplace)).items() >= entities_before.items()
    for entity_id in entities_before:
        assert await state(client, entity_id) != "unavailable", entity_id
    assert await light(client) == light_before
    for top, currents in (("leak", [30, 0, 0]), ("washer", [0, 30, 0])):
        assert await state(client, ALERT) == top
        assert await emitted(client, chip) == currents
        await act(client, "ncp_led/clear_alert", id=top)
    if named:
        await assert_named_alerts_go_on(client, chip)
    # A release may round a colour to other registers.
    await eventually(
        partial(emitted, client, chip), pytest.approx(currents_before, rel=0.1)
    )
