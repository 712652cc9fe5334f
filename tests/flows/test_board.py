"""A backup that is restored on another board."""

from functools import partial

import pytest

from homeassistant.config_entries import ConfigEntryState

from ..bench import hosts
from ..bench.clock import mark
from ..bench.devices import GpioChip
from ..bench.home import answer
from ..repairs import issues, open_repair

RADIO_PINS = {"cs_line": "24", "clock_line": "25"}


async def restore_on(home, board, lay_out):
    await home.hass.async_stop()
    lay_out(board)
    await home.restart()


@pytest.fixture
async def moved(lasting_home, board):
    """Return a backlight from a Pi 4, whose lines reset the radio of this Yellow."""
    hosts.pi4(board)
    light = await lasting_home.add("ncp500x_remote", **RADIO_PINS)
    await light.on()
    await restore_on(lasting_home, board, hosts.yellow)
    return light


async def test_a_line_with_a_job_on_the_new_board_waits_for_the_repair(moved, board):
    assert (moved.entry.state, moved.state.state) == (
        ConfigEntryState.LOADED,
        "unavailable",
    )
    flows, step = await open_repair(moved.home)
    assert "GPIO25 (Zigbee radio's reset)" in step["description_placeholders"]["risks"]
    assert not board.gpio.ever_claimed

    await answer(flows, step, {})
    assert (moved.state.state, board.gpio.ever_claimed) == ("on", {24, 25})
    await restore_on(moved.home, board, hosts.yellow)
    assert (moved.state.state, issues(moved.home)) == ("on", [])


async def test_removing_a_moved_entry_claims_no_line(moved, board):
    flows, step = await open_repair(moved.home)
    await moved.home.hass.config_entries.async_remove(moved.entry_id)
    assert (board.gpio.ever_claimed, issues(moved.home)) == (set(), [])
    assert (await answer(flows, step, {}))["reason"] == "entry_removed"


async def test_reconfiguring_a_moved_entry_asks_about_its_old_lines(moved, board):
    home = moved.home
    step = await home.submit(await home.open_flow("ncp500x_remote", moved.entry_id))
    assert (await home.submit(step, **RADIO_PINS))["step_id"] == "risky_line"
    await moved.reconfigure("ncp500x_remote", cs_line="5", clock_line="6")
    assert (board.gpio.ever_claimed, issues(home)) == ({5, 6}, [])
    assert moved.state.state == "on"


async def test_an_enable_line_with_a_job_on_the_new_board_is_not_claimed(
    lasting_home, board
):
    hosts.pi4(board)
    await lasting_home.add("ncp5623", **board.wire_enable(board.wire_ncp5623()))
    await restore_on(lasting_home, board, hosts.yellow)
    assert (len(issues(lasting_home)), board.gpio.ever_claimed) == (1, set())


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        (hosts.pi4, hosts.pi4, 14),
        (hosts.pi3, hosts.pi4, 14),
        (hosts.pi4, hosts.pi5, 17),
        (hosts.pi4, hosts.yellow, 4),
        (hosts.yellow, partial(hosts.yellow, i2c=False), 24),
    ],
)
async def test_a_move_that_gives_no_line_another_job_asks_nothing(
    lasting_home, board, old, new, line
):
    old(board)
    light = await lasting_home.add("ncp500x_local", cs_line=str(line))
    await restore_on(lasting_home, board, new)
    assert (light.state.state, issues(lasting_home)) == ("off", [])
    assert board.gpio.ever_claimed == {line}


async def test_a_line_off_the_header_does_not_follow_to_another_pi(lasting_home, board):
    hosts.pi3(board)
    await lasting_home.add("ncp500x_local", cs_line="32")
    await restore_on(lasting_home, board, hosts.pi5)
    assert (len(issues(lasting_home)), board.gpio.ever_claimed) == (1, set())


async def test_the_pins_of_a_usb_adapter_fit_any_board(lasting_home, board):
    def with_adapter(lay_out, board):
        lay_out(board)
        board.plug(GpioChip("cp2112_gpio", "usb1/1-1"), 7)

    with_adapter(hosts.pi4, board)
    answers = {"gpio_chip": "/dev/gpiochip7", "cs_line": "2"}
    light = await lasting_home.add("ncp500x_local", **answers)
    await restore_on(lasting_home, board, partial(with_adapter, hosts.yellow))
    assert (light.state.state, issues(lasting_home)) == ("off", [])


async def test_an_entry_with_no_board_on_record_adopts_one_unseen(lasting_home, board):
    hosts.yellow(board)
    chip = board.wire_ncp5623()
    light = await lasting_home.add("ncp5623", **board.wire_enable(chip))
    await light.on(brightness=77)
    data = dict(light.entry.data)
    assert data.pop("board") == "yellow"
    lasting_home.hass.config_entries.async_update_entry(light.entry, data=data)
    start = await mark()
    await restore_on(lasting_home, board, lambda _: None)
    assert (light.entry.data["board"], chip.changes(start)) == ("yellow", [])


@pytest.mark.parametrize(
    ("old", "new", "wiring"),
    [
        (hosts.pi3, hosts.pi4, "ncp5623"),
        (hosts.pi4, hosts.pi5, "ncp5623"),
        (hosts.pi3, hosts.pi4, "ncp500x_pwm"),
    ],
)
async def test_a_chip_on_the_header_follows_to_another_pi(
    lasting_home, board, old, new, wiring
):
    old(board)
    light, chip = await board.add(lasting_home, wiring)
    await light.on()
    await lasting_home.hass.async_stop()
    new(board)
    same_chip, _ = board.wire(wiring)
    await lasting_home.restart()
    assert (same_chip.output, issues(lasting_home)) == (chip.output, [])


async def test_a_disabled_entry_that_is_reconfigured_keeps_its_board(
    lasting_home, board
):
    hosts.pi4(board)
    light = await lasting_home.add("ncp500x_remote", **RADIO_PINS)
    await light.set_disabled(disabled=True)
    await light.reconfigure("ncp500x_remote", **RADIO_PINS)
    await restore_on(lasting_home, board, hosts.yellow)
    await light.set_disabled(disabled=False)
    assert (len(issues(lasting_home)), board.gpio.ever_claimed) == (1, set())


@pytest.mark.parametrize(
    ("old", "new", "line"), [(hosts.pi5, hosts.yellow, 25), (hosts.pi3, hosts.pi5, 32)]
)
async def test_the_repair_of_a_backup_from_1_3_asks_about_its_line_on_the_new_chip(
    lasting_home, board, old, new, line
):
    old(board)
    light = await lasting_home.add("ncp500x_local", cs_line=str(line))
    data = {key: value for key, value in light.entry.data.items() if key != "board"}
    lasting_home.hass.config_entries.async_update_entry(light.entry, data=data)
    await restore_on(lasting_home, board, new)
    assert "board" not in light.entry.data
    flows, step = await open_repair(lasting_home)
    step = await flows.async_configure(step["flow_id"], {"gpio_chip": board.gpio.path})
    assert (step["step_id"], board.gpio.ever_claimed) == ("risky_line", set())


async def test_a_risk_that_was_accepted_on_one_chip_is_asked_on_another(home, board):
    hosts.green(board)
    light = await home.add("ncp500x_local", gpio_chip="/dev/gpiochip3", cs_line="5")
    step = await home.open_flow("ncp500x_local", light.entry_id)
    step = await home.submit(step, gpio_chip="/dev/gpiochip0")
    assert (await home.submit(step, cs_line="5"))["step_id"] == "risky_line"
