"""The diagnostics download and the diagnostic sensors."""

import asyncio
from datetime import datetime
import errno
import json

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.helpers import entity_registry as er

from .bench.devices import Glitch
from .colours import RED, WHITE
from custom_components.ncp_led.diagnostics import async_get_config_entry_diagnostics

CURRENT, ERRORS = "sensor.ncp5623_estimated_current", "sensor.ncp5623_bus_errors"


async def download(light):
    report = await async_get_config_entry_diagnostics(light.home.hass, light.entry)
    return json.loads(json.dumps(report))


@pytest.fixture
async def watched(home, board):
    light, chip = await board.add(home)
    registry = er.async_get(home.hass)
    for entity_id in (CURRENT, ERRORS):
        assert registry.async_get(entity_id).disabled
        registry.async_update_entity(entity_id, disabled_by=None)
    await asyncio.sleep(31)
    return light, chip


async def test_the_download(home, board):
    light, chip = await board.add(home, options={"fade_engine": "chip"})
    board.i2c.glitches.append(Glitch(errno.EREMOTEIO))
    await light.on(rgb_color=RED)
    report = await download(light)
    assert report["wiring"]["address"] == "0x38"
    assert [len(devices) for devices in report["host"].values()] == [1, 1, 1]
    assert report["host"]["gpio_chip"][0]["name"] == "pinctrl-bcm2711"
    details = report["chip"]
    assert details["last_written"] == {
        "imax": 30,
        "pwm": [31, 0, 0],
        "shut_down": False,
    }
    assert details["errors"] == {"no_answer": 1}
    writes = details["recent_writes"]
    assert [int(write["value"], 16) for write in writes] == chip.bytes_since(0)
    assert datetime.fromisoformat(writes[0]["time"]).tzinfo

    await light.off(transition=2)
    assert (await download(light))["chip"]["last_written"]["ticks"] == 8


async def test_the_download_of_a_chip_that_was_absent_at_the_start(home, board):
    light, chip = await board.add(home)
    chip.connected = False
    await light.reload()
    report = await download(light)
    assert report["wiring"]["bus"] == "/dev/i2c-1"
    assert not (report["chip"] and report["chip"]["available"])


async def test_the_download_of_a_simulated_backlight(home):
    light = await home.add("ncp500x_remote", gpio_chip="simulated")
    await light.on(brightness=70)
    details = (await download(light))["chip"]
    assert details["last_written"] == 2
    assert details["simulator"]["received"][-4:] == [
        "CS low",
        "CLOCK",
        "CLOCK",
        "CS high",
    ]


async def test_the_estimated_current_is_recorded_once_for_a_fade(home, watched):
    light, chip = watched
    events = async_capture_events(home.hass, "state_changed")
    await light.on(rgb_color=WHITE, transition=10, effect="candle")
    await asyncio.sleep(20)
    assert sorted(event.data["entity_id"] for event in events) == [
        light.entity_id,
        CURRENT,
    ]
    await light.on(effect="off")
    assert float(home.hass.states.get(CURRENT).state) == pytest.approx(sum(chip.output))


async def test_bus_errors_are_counted_at_a_gentle_pace(home, board, watched):
    light, chip = watched
    events = async_capture_events(home.hass, "state_changed")
    board.i2c.glitches.extend([*[None] * 9, Glitch(errno.EIO)] * 20)
    await light.on(effect="breathe")
    await asyncio.sleep(25)
    assert home.hass.states.get(ERRORS).state == "20"
    assert sum(event.data["entity_id"] == ERRORS for event in events) <= 3

    chip.connected = False
    await asyncio.sleep(300)
    assert home.hass.states.get(CURRENT).state == "unavailable"
    assert home.hass.states.get(ERRORS).state == "23"


async def test_a_backlight_has_no_estimate(home, board):
    await board.add(home, "ncp500x_remote")
    entities = er.async_get(home.hass).entities
    assert "sensor.ncp5008_bus_errors" in entities
    assert not [name for name in entities if "current" in name]
