"""An entry works without its chip, and takes the chip back at once."""

import asyncio

import pytest

from homeassistant.helpers import entity_registry as er, issue_registry as ir

from .alerts.door import SHOWN, add_door
from .bench import hosts
from .bench.home import assert_saved
from .colours import RED
from .messages import error_shown
from .repairs import issues


@pytest.fixture
def home(lasting_home):
    return lasting_home


async def test_an_alert_shows_within_5_s_of_the_chip_s_return(home, board):
    door = await add_door(home, board)
    await home.hass.async_stop()
    door.chip.connected = False
    await home.restart()
    (issue,) = ir.async_get(home.hass).issues.values()
    assert "No answer from address 0x38" in issue.translation_placeholders["reason"]
    await door.after("on")
    assert (door.light.state.state, door.seen[1]) == ("unavailable", "on")
    await asyncio.sleep(1200)
    door.chip.connected = True
    await asyncio.sleep(5)
    assert (door.seen, issues(home)) == (SHOWN, [])


async def test_a_chip_that_goes_silent_is_reported_after_a_minute(home, board):
    light, chip = await board.add(home)
    for seconds, count in ((50, 0), (50, 0), (62, 1)):
        chip.connected = False
        await light.alert(id=seconds + count, duration=1)
        await asyncio.sleep(seconds)
        assert len(issues(home)) == count
        chip.connected = True
        await asyncio.sleep(5)
        assert issues(home) == []


async def test_the_rewrite_goes_on_with_every_entity_disabled(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED)
    registry = er.async_get(home.hass)
    for known in er.async_entries_for_config_entry(registry, light.entry_id):
        disabled_by = er.RegistryEntryDisabler.USER
        registry.async_update_entity(known.entity_id, disabled_by=disabled_by)
    await asyncio.sleep(100)
    chip.cut_power()
    await asyncio.sleep(31)
    assert chip.output == (30, 0, 0)


async def test_a_line_that_the_entry_could_not_claim_is_tested(home, board):
    light, _ = await board.add(home, "ncp500x_local")
    await home.hass.async_stop()
    board.gpio.holders[22] = "fan"
    await home.restart()
    assert "held by fan" in error_shown(await light.reconfigure("ncp500x_local"))


async def test_an_enable_line_that_a_silent_chip_holds_is_no_fault(home, board):
    chip = board.wire_ncp5623()
    light = await home.add("ncp5623", **board.wire_enable(chip))
    chip.connected = False
    await light.reload()
    chip.connected = True
    assert_saved(await light.reconfigure("ncp5623"))


async def test_the_board_is_adopted_when_its_chip_appears_late(home, board):
    hosts.pi4(board)
    light, _ = await board.add(home, "ncp500x_local")
    saved = dict(light.entry.data)
    older = {key: value for key, value in saved.items() if key != "board"}
    home.hass.config_entries.async_update_entry(light.entry, data=older)
    await home.hass.async_stop()
    gpio = board.unplug(board.gpio)
    await home.restart()
    assert light.entry.data == older
    board.plug(gpio, 0)
    await asyncio.sleep(5)
    assert light.entry.data == saved


async def test_another_pi_s_bus_is_taken_when_it_appears_late(home, board):
    hosts.pi4(board)
    light, chip = await board.add(home)
    await light.on(rgb_color=RED)
    await home.hass.async_stop()
    hosts.pi5(board)
    board.i2c.chips[0x38] = chip
    bus = board.unplug(board.i2c)
    chip.cut_power()
    await home.restart()
    board.plug(bus, 1)
    await asyncio.sleep(5)
    assert (chip.output, issues(home)) == ((30, 0, 0), [])


async def test_an_ignored_issue_stays_ignored_over_a_restart(home, board):
    light, chip = await board.add(home)
    chip.connected = False
    await light.reload()
    ir.async_ignore_issue(home.hass, "ncp_led", *issues(home), ignore=True)
    await home.hass.async_stop()
    await home.restart()
    (issue,) = ir.async_get(home.hass).issues.values()
    assert issue.dismissed_version


async def test_a_chip_whose_device_is_disabled_has_no_issue(home, board):
    light, chip = await board.add(home)
    chip.connected = False
    await light.enable_device(enabled=False)
    await asyncio.sleep(100)
    assert issues(home) == []
