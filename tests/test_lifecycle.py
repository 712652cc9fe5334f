"""Restarts, reloads, and the end of an entry."""

import asyncio

import pytest

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import entity_registry as er

from .bench.chips import DARK
from .bench.clock import mark
from .bench.home import bus_threads
from .colours import AMBER, BLUE, RED


async def restart(home, meanwhile=lambda: None):
    await home.hass.async_stop()
    meanwhile()
    await home.restart()


# In LOCAL mode the chip holds no state, so it is dark while its line is released.
@pytest.mark.parametrize("wiring", ["ncp5623", "ncp500x_remote", "ncp500x_pwm"])
async def test_a_restart_leaves_a_lit_led_steady(lasting_home, board, wiring):
    light, chip = await board.add(lasting_home, wiring)
    await light.on(color_temp_kelvin=2700, brightness=77)
    before, start = light.state, await mark()
    await restart(lasting_home)
    assert (light.state.state, light.state.attributes) == ("on", before.attributes)
    assert chip.changes(start) == []


async def test_the_look_survives_a_restart_while_off(lasting_home, board, wiring):
    light, chip = await board.add(lasting_home, wiring)
    await light.on(rgb_color=AMBER, brightness=77)
    lit = chip.output
    await light.off()
    await restart(lasting_home, chip.cut_power)
    assert (light.state.state, chip.output in (0, DARK)) == ("off", True)
    await light.on()
    assert chip.output == lit


async def test_a_cold_boot_shows_nothing_but_the_restored_colour(lasting_home, board):
    light, chip = await board.add(lasting_home)
    await light.on(rgb_color=BLUE, brightness=77)
    lit, start = chip.output, await mark()
    await restart(lasting_home, chip.cut_power)
    assert [output for _, output in chip.changes(start)] == [DARK, lit]


async def test_stopping_leaves_no_thread_or_descriptor(lasting_home, board, wiring):
    light, _ = await board.add(lasting_home, wiring)
    await light.on(effect="blink")
    await lasting_home.hass.async_stop()
    assert not board.handles
    assert not bus_threads()


@pytest.mark.parametrize("was_on", [False, True])
@pytest.mark.parametrize("startup", ["restore", "off", "on"])
async def test_startup_applies_to_a_start_and_not_a_reload(
    lasting_home, board, startup, was_on
):
    light, chip = await board.add(lasting_home, options={"startup": startup})
    await light.on(rgb_color=RED)
    if not was_on:
        await light.off()
    await light.reload()
    assert any(chip.output) == was_on
    await restart(lasting_home)
    is_on = was_on if startup == "restore" else startup == "on"
    assert chip.output == ((30, 0, 0) if is_on else DARK)
    await light.act("light.toggle")
    await light.reload()
    assert any(chip.output) != is_on


async def test_reloads_and_options_neither_blink_nor_leak(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on(rgb_color=AMBER, brightness=77)
    held, start = len(board.handles), await mark()
    for _ in range(3):
        await light.reload()
    await light.set_options(startup="off")
    assert (light.state.state, chip.changes(start)) == ("on", [])
    assert len(board.handles) == held


async def test_a_new_limit_takes_hold_without_a_blink(home, board):
    light, chip = await board.add(home)
    await light.on()
    start = await mark()
    await light.set_options(max_total_ma=10)
    assert sum(chip.output) == pytest.approx(10)
    assert all(min(output) > 0 for _, output in chip.changes(start))


@pytest.mark.parametrize("engine", ["chip", "software"])
@pytest.mark.parametrize("reload_only", [False, True])
async def test_a_fade_that_is_interrupted_lands_on_its_target(
    lasting_home, board, engine, reload_only
):
    light, chip = await board.add(lasting_home, options={"fade_engine": engine})
    start = await mark()
    await light.on(rgb_color=RED, transition=5)
    await asyncio.sleep(2)
    await (light.reload() if reload_only else restart(lasting_home))
    assert chip.output == (30, 0, 0)
    reds = [red for _, (red, _, _) in chip.changes(start)]
    assert 0 not in reds


@pytest.mark.parametrize("ending", ["remove", "disable"])
async def test_removing_or_disabling_turns_the_led_off(home, board, wiring, ending):
    light, chip = await board.add(home, wiring)
    await light.on(effect="breathe")
    entries = home.hass.config_entries
    if ending == "disable":
        await entries.async_set_disabled_by(light.entry_id, ConfigEntryDisabler.USER)
        assert chip.output in (0, DARK)
    await entries.async_remove(light.entry_id)
    await asyncio.sleep(40)
    assert chip.output in (0, DARK)
    assert not board.handles
    assert not board.gpio.holders


async def test_an_entry_can_be_removed_while_its_chip_is_gone(home, board):
    light, chip = await board.add(home)
    chip.connected = False
    await home.hass.config_entries.async_remove(light.entry_id)
    assert home.hass.config_entries.async_entries() == []


async def test_a_new_chip_does_not_inherit_a_removed_one_s_state(home, board):
    light, _ = await board.add(home)
    await light.on(rgb_color=RED)
    await home.hass.config_entries.async_remove(light.entry_id)
    again = await home.add("ncp5623")
    assert (again.entity_id, again.state.state) == (light.entity_id, "off")


async def test_renaming_the_entity_keeps_its_light(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED)
    er.async_get(home.hass).async_update_entity(
        light.entity_id, new_entity_id="light.renamed"
    )
    await asyncio.sleep(1)
    light.entity_id = "light.renamed"
    assert light.state.state == "on"
    await light.on(rgb_color=BLUE)
    assert (light.state.attributes["rgb_color"], chip.output) == (BLUE, (0, 0, 30))
