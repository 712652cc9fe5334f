"""What users have stored opens in every release. Never edit the fixtures: add more."""

import asyncio
from copy import deepcopy
import json
from pathlib import Path

import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    mock_restore_cache_with_extra_data,
)

from homeassistant.core import State
from homeassistant.helpers import device_registry as dr
from homeassistant.setup import async_setup_component

from ..bench import hosts
from ..bench.chips import DARK
from ..bench.clock import mark
from ..bench.home import assert_saved
from ..messages import PROJECT

SAMPLES = {
    path.stem: json.loads(path.read_text())
    for path in sorted((PROJECT / "tests/fixtures").glob("*.json"))
}
RGB = SAMPLES["v1_ncp5623_rgb"]


@pytest.fixture
def home(lasting_home):
    return lasting_home


@pytest.fixture(params=[False, True], ids=["as found", "saved again"])
def saved_again(request):
    """Run a test on a sample itself, and on what this release saves of it."""
    return request.param


@pytest.fixture
def opened(home, board, saved_again):
    """Return a function that opens a sample, and returns its chip."""

    async def open_sample(sample):
        chip = await load(home, board, sample)
        if saved_again:
            await restart_from_the_store(home, sample)
        return chip

    return open_sample


def stored_file(home, name):
    return Path(home.hass.config.path(".storage", name))


async def start_without_us(home, sample):
    """Start Home Assistant with only the entities that a sample's alerts watch."""
    await home.restart("homeassistant")
    for entity_id, state in sample.get("others", {}).items():
        attributes = sample.get("attributes", {}).get(entity_id)
        home.hass.states.async_set(entity_id, state, attributes)


async def restart_from_the_store(home, sample):
    """Have the store written, and start again after a power cut, with no other copy."""
    if "store" in sample:
        number = "number.ncp5623_alert_brightness"
        for percent in (50, home.state(number)):
            await home.act("number.set_value", entity_id=number, value=percent)
            await asyncio.sleep(5)
    # Home Assistant takes 10 s to save its registries.
    await asyncio.sleep(11)
    await home.cut_power()
    stored_file(home, "core.restore_state").unlink(missing_ok=True)
    await start_without_us(home, sample)
    assert await async_setup_component(home.hass, "ncp_led", {})
    await home.hass.async_block_till_done()


async def load(home, board, sample):
    await home.hass.async_stop()
    if "store" in sample:
        stored_file(home, "ncp_led").write_text(json.dumps(sample["store"]))
    await start_without_us(home, sample)
    entry = MockConfigEntry(domain="ncp_led", **sample["entry"])
    chip, _ = board.wire(entry.data["wiring"])
    if "enable_line" in entry.data:
        board.wire_enable(chip)
    stored = [(State(name, "on"), extra) for name, extra in sample["restored"].items()]
    mock_restore_cache_with_extra_data(home.hass, stored)
    entry.add_to_hass(home.hass)
    home.hass.config_entries._async_schedule_save()  # noqa: SLF001
    devices = dr.async_get(home.hass)
    for key, names in sample.get("devices", {}).items():
        device = devices.async_get_or_create(
            config_entry_id=entry.entry_id,
            config_subentry_id=key,
            identifiers={("ncp_led", key)},
        )
        devices.async_update_device(device.id, **names)
    assert await home.hass.config_entries.async_setup(entry.entry_id)
    await home.hass.async_block_till_done()
    return chip


@pytest.mark.parametrize("name", SAMPLES)
async def test_a_stored_sample_opens_whole(home, opened, saved_again, name):
    sample = SAMPLES[name]
    chip = await opened(sample)
    is_old = sample["entry"]["minor_version"] == 1
    if is_old and sample["entry"]["data"]["wiring"] == "ncp5623":
        # The update has dimmed the light to safe limits. With its old ones typed in
        # again, it has to show exactly what it did.
        assert 0 < max(chip.output) <= 20
        old = {"max_led_ma": 37, "max_total_ma": 75} | sample["entry"]["options"]
        limits = {limit: old[limit] for limit in ("max_led_ma", "max_total_ma")}
        if sample["entry"]["data"]["layout"] == "parallel":
            # With one LED on all outputs, the limit was on each and is now on the sum.
            limits["max_led_ma"] = 90
        light = home.lights(sample["entry"]["entry_id"])[0]
        assert_saved(await light.set_options(**limits))
    # A fade has moved on by the second start, by a step or two of the chip.
    drift = 0.7 if "fades" in name and saved_again else 1e-6
    assert chip.output == pytest.approx(sample["output"], abs=drift)
    assert sample["states"]
    if "fades" in name:
        # The sample's states are those that were asked for, which show at the end.
        await asyncio.sleep(1200)
    for entity_id, expected in sample["states"].items():
        state = home.hass.states.get(entity_id)
        assert expected.items() <= {"state": state.state, **state.attributes}.items()


async def test_an_alert_below_another_keeps_its_look(home, opened):
    chip = await opened(RGB)
    await home.act("ncp_led.clear_alert", entity_id="light.ncp5623", id="leak")
    start = await mark()
    await asyncio.sleep(3)
    shown = {output for _, output in chip.changes(start)}
    assert DARK in shown
    assert any(map(all, shown))


async def test_a_stored_fade_goes_on_to_its_end(opened):
    chip = await opened(SAMPLES["store_v1_2_fades"])
    outputs = [sum(chip.output)]
    for seconds in (500, 500, 201, 500):
        await asyncio.sleep(seconds)
        outputs.append(sum(chip.output))
    assert outputs[0] < outputs[1] < outputs[2] < outputs[3] == outputs[4]


async def test_a_home_of_release_1_3_adopts_its_unit_and_its_board_unseen(
    home, board, opened
):
    sample = SAMPLES["store_v1_2_no_unit_or_board"]
    hosts.yellow(board)
    await opened(sample)
    for value, unit, expected in (("31", "°C", "on"), ("71.6", "°F", "off")):
        home.hass.states.async_set("sensor.loft", value, {"unit_of_measurement": unit})
        await asyncio.sleep(0.1)
        assert home.state("switch.hot") == expected
    (entry,) = home.hass.config_entries.async_entries("ncp_led")
    assert entry.data == sample["entry"]["data"] | {"board": "yellow"}


async def test_a_home_of_release_1_4_keeps_its_names_until_the_next_rename(
    home, opened
):
    sample = SAMPLES["store_v1_2_names_differ"]
    await opened(sample)
    (light,) = home.lights(sample["entry"]["entry_id"])
    await light.reload()
    assert home.open_alerts() == ["Hot", "Door", "door"]
    assert (light.device("Hot").name_by_user, light.device("Door").name) == (
        "Attic",
        "Porch",
    )
    await light.rename_alert("Hot", "Loft", "menu")
    assert (home.open_alerts()[0], light.device("Loft").name_by_user) == ("Loft", None)


async def test_a_stored_earlier_name_reaches_its_alert(home, opened):
    sample = SAMPLES["store_v1_2_earlier_names"]
    await opened(sample)
    await home.act("ncp_led.clear_alert", entity_id="light.ncp5623", id="Hot")
    assert home.open_alerts() == ["Porch", "door"]


async def test_the_open_alerts_of_1_1_get_their_owners(home, opened):
    sample = SAMPLES["store_v1_named_alerts"]
    await opened(sample)
    home.hass.states.async_set("cover.garage", "open")
    assert "Door" in home.open_alerts()
    await home.lights(sample["entry"]["entry_id"])[0].remove_alert("Door")
    assert home.open_alerts() == ["washer"]


@pytest.mark.parametrize(
    "damage",
    [
        {"version": 99},
        {"on": "yes"},
        {"brightness": 0},
        {"brightness": None},
        {"rgb": [1, 2]},
        {"rgb": [0, 0, 0]},
        {"rgb": "red"},
        {"kelvin": 1},
        {"layout": "parallel"},
        {"alerts": [{"id": "half"}]},
        {"alerts": 7},
    ],
    ids=str,
)
async def test_damaged_state_falls_back_to_the_defaults(home, board, damage):
    sample = deepcopy(RGB)
    sample["restored"]["light.ncp5623"] |= damage
    chip = await load(home, board, sample)
    assert (home.hass.states.get("light.ncp5623").state, chip.output) == ("off", DARK)


async def test_a_clock_that_is_behind_adds_no_time_to_an_alert(home, board):
    await load(home, board, RGB)
    sensor = "sensor.ncp5623_alert"
    assert "year 2100" in home.hass.states.get(sensor).attributes["open_alerts"]
    await asyncio.sleep(61)
    assert home.hass.states.get(sensor).attributes["open_alerts"] == ["leak"]


async def test_a_full_disk_at_the_update_repeats_no_earlier_name(home, board, disk):
    disk.full = True
    await load(home, board, SAMPLES["store_v1_2_earlier_names"])
    await asyncio.sleep(60)
    (entry,) = home.hass.config_entries.async_entries("ncp_led")
    assert next(iter(entry.subentries.values())).data["earlier_names"] == ["Hot"]


@pytest.mark.parametrize("lights", [{}, 7, {"light": {}}], ids=str)
async def test_a_damaged_entry_of_an_old_store_starts_afresh(home, board, lights):
    sample = deepcopy(SAMPLES["store_v1_2_fades"])
    next(iter(sample["store"]["data"]["entries"].values()))["lights"] = lights
    chip = await load(home, board, sample)
    assert (home.state("light.ncp5623"), chip.output) == ("off", DARK)
