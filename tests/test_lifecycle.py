"""Restarts, reloads, and the end of an entry."""

import asyncio
import errno
from unittest.mock import patch

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.helpers import entity_registry as er

from .bench.chips import DARK
from .bench.clock import mark
from .bench.home import assert_saved, bus_threads, fill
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


async def test_a_light_appears_after_the_rest_of_its_device(home, board):
    changes = async_capture_events(home.hass, EVENT_STATE_CHANGED)
    light, _ = await board.add(home)
    first_seen = list(dict.fromkeys(event.data["entity_id"] for event in changes))
    assert first_seen.index(light.entity_id) == len(first_seen) - 1 > 0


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
    assert bus_threads()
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
    assert_saved(await light.set_options(startup="off"))
    assert (light.state.state, chip.changes(start)) == ("on", [])
    assert len(board.handles) == held


async def test_a_new_limit_takes_hold_without_a_blink(home, board):
    light, chip = await board.add(home)
    await light.on()
    start = await mark()
    assert_saved(await light.set_options(max_total_ma=10))
    assert sum(chip.output) == pytest.approx(10)
    assert all(min(output) > 0 for _, output in chip.changes(start))


@pytest.mark.parametrize("engine", ["chip", "software"])
@pytest.mark.parametrize("reload_only", [False, True])
async def test_a_short_fade_that_is_interrupted_lands_on_its_target(
    lasting_home, board, engine, reload_only
):
    light, chip = await board.add(lasting_home, options={"fade_engine": engine})
    start = await mark()
    await light.on(rgb_color=RED, transition=4.9)
    await asyncio.sleep(2)
    await (light.reload() if reload_only else restart(lasting_home))
    assert chip.output == (30, 0, 0)
    reds = [red for _, (red, _, _) in chip.changes(start)]
    assert 0 not in reds


@pytest.mark.parametrize("slow_reload", [False, True])
@pytest.mark.parametrize(
    ("engine", "command"),
    [
        ("auto", {"transition": 600}),
        ("software", {"transition": 1}),
        ("chip", {"transition": 0.96}),
        ("auto", {"effect": "breathe"}),
    ],
)
@pytest.mark.parametrize("limit", ["max_led_ma", "max_total_ma"])
async def test_a_limit_holds_from_the_moment_it_is_saved(
    home, board, limit, engine, command, slow_reload
):
    light, chip = await board.add(home, options={"fade_engine": engine})
    await light.on(rgb_color=RED, **command)
    await asyncio.sleep(2 if "effect" in command else 0.2)
    entries = home.hass.config_entries
    unload = entries.async_unload_platforms

    async def unload_slowly(*args):
        await asyncio.sleep(2 * slow_reload)
        return await unload(*args)

    start = await mark()
    with patch.object(
        entries, "async_unload_platforms", side_effect=unload_slowly
    ) as slow:
        assert_saved(await light.set_options(**{limit: 5}))
    slow.assert_awaited_once()
    await asyncio.sleep(command.get("transition", 0))
    assert max(red for _, (red, _, _) in chip.changes(start)) <= 5
    assert "effect" in command or chip.output == (5, 0, 0)


async def test_a_smaller_resistor_counts_from_the_moment_it_is_saved(home, board):
    light, chip = await board.add(home, options={"max_led_ma": 10}, bias_kohm=144)
    await light.on(rgb_color=RED, transition=600)
    chip.full_ma = 30
    await light.reconfigure("ncp5623", bias_kohm=48)
    await asyncio.sleep(600)
    assert (chip.output, board.broken_rules) == ((10, 0, 0), [])


async def test_a_limit_that_is_saved_while_the_entry_is_down_holds(home, board):
    light, chip = await board.add(home, options={"max_total_ma": 4.7})
    await light.on(rgb_color=RED)
    await home.hass.config_entries.async_unload(light.entry_id)
    chip.limits, start = (37, 75), await mark()
    assert_saved(await light.set_options(max_total_ma=75, max_led_ma=5))
    await light.reload()
    assert max(red for _, (red, _, _) in chip.changes(start)) == 5


@pytest.mark.parametrize("limit", ["max_led_ma", "max_total_ma"])
async def test_a_limit_that_reaches_the_chip_only_after_a_restart_holds(
    lasting_home, board, limit
):
    light, chip = await board.add(lasting_home)
    await light.on(rgb_color=(255, 120, 30), brightness=200)
    before, start, chip.connected = sum(chip.output), await mark(), False
    assert_saved(await light.set_options(**{limit: 5}))
    await restart(lasting_home, lambda: setattr(chip, "connected", True))
    assert max(sum(output) for _, output in chip.changes(start)) < before
    assert 0 < chip.output[0] <= 5


@pytest.mark.parametrize("expected_lingering_timers", [True])
@pytest.mark.parametrize("turns", [0, 1, 3, 8, 20])
@pytest.mark.parametrize("change", ["limit", "disable", "remove", "reload"])
async def test_a_stop_does_not_overtake_a_change(lasting_home, board, change, turns):
    light, chip = await board.add(lasting_home)
    await light.on(rgb_color=RED, transition=4)
    await asyncio.sleep(0.5)
    entries, board.i2c.seconds_per_transfer = lasting_home.hass.config_entries, 0.002
    form = await entries.options.async_init(light.entry_id)
    limit = fill(form["data_schema"], {"max_led_ma": 5})
    begin, red = {
        "limit": (lambda: entries.options.async_configure(form["flow_id"], limit), 5),
        "disable": (lambda: light.set_disabled(disabled=True), 0),
        "remove": (lambda: entries.async_remove(light.entry_id), 0),
        "reload": (light.reload, 30),
    }[change]
    before, start = chip.output[0], await mark()
    changing = asyncio.create_task(begin())
    for _ in range(turns + 1):
        await asyncio.sleep(0)
    await lasting_home.hass.async_stop()
    # Home Assistant cancels its own tidying up after a removal, or leaves it a timer.
    await asyncio.wait([changing])
    assert chip.output[0] == red
    assert all(output[0] <= max(before, red) for _, output in chip.changes(start))
    assert not board.handles


async def test_a_reload_while_the_chip_is_silent_does_not_blink(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=AMBER)
    start = await mark()
    board.i2c.failure = errno.EREMOTEIO
    await light.reload()
    board.i2c.failure = None
    assert light.state.state == "unavailable"
    await asyncio.sleep(40)
    assert (light.state.state, chip.changes(start)) == ("on", [])


async def test_a_chip_that_is_disabled_on_a_stuck_bus_goes_dark_later(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED)
    board.i2c.seconds_per_transfer = 20
    command = asyncio.create_task(light.on(rgb_color=BLUE))
    await asyncio.sleep(0.1)
    await light.set_disabled(disabled=True)
    assert "stuck" in str(command.exception())
    board.i2c.seconds_per_transfer = 0
    await asyncio.sleep(60)
    assert chip.output == DARK


async def test_an_unload_alone_holds_a_fade_and_a_set_up_keeps_it(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, transition=600)
    await home.hass.config_entries.async_unload(light.entry_id)
    await home.hass.async_block_till_done()
    start = await mark()
    assert chip.output == (1 / 32, 0, 0)
    await light.reload()
    assert chip.changes(start) == []


async def test_a_command_that_meets_a_reload_is_not_lost(home, board):
    light, chip = await board.add(home)
    board.i2c.seconds_per_transfer = 0.01
    commands = asyncio.gather(light.on(rgb_color=RED), light.on(rgb_color=BLUE))
    await asyncio.sleep(0.005)
    await asyncio.gather(light.reload(), commands)
    assert (light.state.attributes["rgb_color"], chip.output) == (BLUE, (0, 0, 30))


@pytest.mark.parametrize(
    ("command", "seconds", "lit"),
    [
        ({"transition": 600}, 0.7, True),
        ({"effect": "blink"}, 0.2, True),
        ({"effect": "blink"}, 0.7, False),
    ],
)
@pytest.mark.parametrize("ending", ["remove", "disable"])
async def test_the_end_of_an_entry_goes_straight_to_dark(
    home, board, wiring, ending, command, seconds, lit
):
    light, chip = await board.add(home, wiring)
    await light.on(**command)
    await asyncio.sleep(seconds)
    before, start = chip.output, await mark()
    assert (before not in (0, DARK)) == lit
    if ending == "disable":
        await light.set_disabled(disabled=True)
    else:
        await home.hass.config_entries.async_remove(light.entry_id)
    await asyncio.sleep(1)
    assert all(output < before for _, output in chip.changes(start))
    assert chip.output in (0, DARK)


@pytest.mark.parametrize("ending", ["remove", "disable"])
async def test_removing_or_disabling_turns_the_led_off(home, board, wiring, ending):
    light, chip = await board.add(home, wiring)
    await light.on(effect="breathe")
    assert chip.output not in (0, DARK)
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
