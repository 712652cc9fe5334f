"""The guided check, answered by someone who looks at the chip."""

import asyncio
import errno
from itertools import permutations

import pytest

from ..bench import hosts
from ..bench.chips import DARK, PwmBacklight
from ..bench.clock import mark
from ..bench.eye import settled
from ..bench.home import bus_threads
from ..colours import RED
from ..messages import error_shown

COLOURS = {"r": "red", "g": "green", "b": "blue"}


async def start(home, wiring, **answers):
    """Start a set-up with the guided check, and return the check's first form."""
    lines = {name: answers.pop(name) for name in [*answers] if name.endswith("_line")}
    step = await home.submit(await home.open_flow(wiring), guided_check=True, **answers)
    return await home.submit(step, **lines) if lines else step


async def look(chip):
    """Return what a person would answer about a flashing light."""
    lit = 0
    for _ in range(100):
        await asyncio.sleep(0.0301)
        lit += chip.output not in (0, DARK)
    return "nothing" if lit in (0, 100) else "flashes" if lit < 30 else "gaps"


def assert_nothing_left(home, board, chip):
    assert chip.output in (0, DARK)
    assert (board.handles, board.gpio.outputs, bus_threads()) == ({}, set(), [])
    assert home.hass.config_entries.async_entries() == []


async def test_the_box_is_ticked_when_adding_and_absent_when_reconfiguring(
    home, board, wiring
):
    form = (await home.open_flow(wiring))["data_schema"]
    (box,) = (field for field in form.schema if field == "guided_check")
    assert box.description == {"suggested_value": True}
    light, _ = await board.add(home, wiring)
    form = (await home.open_flow(wiring, light.entry_id))["data_schema"]
    assert "guided_check" not in form.schema


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("rgb")])
@pytest.mark.parametrize("bias_kohm", [30, 200])
async def test_two_answers_give_the_channel_order(home, board, order, bias_kohm):
    chip = board.wire_ncp5623(bias_kohm=bias_kohm)
    chip.limits = (3, 3)
    step = await start(home, "ncp5623", bias_kohm=bias_kohm, **board.wire_enable(chip))
    for _ in range(2):
        (lit,) = (led for led, ma in enumerate(chip.output) if ma > 2)
        step = await home.submit(step, seen=COLOURS[order[lit]])
    assert (step["data"]["channel_order"], chip.output) == (order, DARK)
    assert "guided_check" not in step["data"]
    chip.limits = (37, 75)
    await home.lights(step["result"].entry_id)[0].on(rgb_color=RED)
    assert [bool(ma) for ma in chip.output] == [colour == "r" for colour in order]


@pytest.mark.parametrize(
    ("wiring", "answers"),
    [
        ("ncp5623", {"layout": "separate"}),
        ("ncp5623", {"layout": "parallel"}),
        ("ncp500x_remote", {}),
        ("ncp500x_local", {}),
        ("ncp500x_pwm", {}),
    ],
)
async def test_a_light_without_colour_flashes_once_a_second(
    home, board, wiring, answers
):
    chip, wired = board.wire(wiring)
    chip.limits = (3, 3)
    step = await start(home, wiring, **wired | answers)
    since = await mark()
    assert await look(chip) == "flashes"
    assert len(settled(chip.changes(since))) == 6
    step = await home.submit(step, seen="flashes")
    assert (step["type"], chip.output in (0, DARK)) == ("create_entry", True)


@pytest.mark.parametrize("active_high", [False, True])
async def test_gaps_turn_the_polarity_round(home, board, active_high):
    chip = PwmBacklight(active_high=active_high)
    board.pwm.wires[0] = chip.waveform
    step = await start(home, "ncp500x_pwm", active_high=not active_high)
    for seen in ("gaps", "flashes"):
        assert await look(chip) == seen
        step = await home.submit(step, seen=seen)
    assert (step["data"]["active_high"], chip.output) == (active_high, 0)


@pytest.mark.parametrize("ending", ["nothing", "closed", "left", "stopped"])
async def test_a_check_that_ends_badly_leaves_nothing(
    lasting_home, board, wiring, ending
):
    home = lasting_home
    hosts.pi4(board)
    chip, answers = board.wire(wiring)
    step = await start(home, wiring, **answers)
    await asyncio.sleep(2.05)
    assert chip.output not in (0, DARK)
    if ending == "nothing":
        step = await home.submit(step, seen="nothing")
        assert (step["step_id"], "Check" in error_shown(step)) == (wiring, True)
    elif ending == "closed":
        home.hass.config_entries.flow.async_abort(step["flow_id"])
        await asyncio.sleep(0.1)
    elif ending == "stopped":
        await home.hass.async_stop()
    else:
        await asyncio.sleep(298.1)
    assert_nothing_left(home, board, chip)
    if ending == "left":
        assert "five minutes" in error_shown(await home.submit(step, seen="nothing"))


async def test_a_dialog_closed_between_two_questions_leaves_nothing(home, board):
    chip = board.wire_ncp5623()
    step = await start(home, "ncp5623")
    board.i2c.seconds_per_transfer = 0.1
    answering = asyncio.create_task(home.submit(step, seen="red"))
    await asyncio.sleep(0.15)
    assert not answering.done()
    home.hass.config_entries.flow.async_abort(step["flow_id"])
    await asyncio.gather(answering, asyncio.sleep(3), return_exceptions=True)
    assert_nothing_left(home, board, chip)


async def test_answers_that_cannot_be_right_are_refused(home, board):
    chip = board.wire_ncp5623()
    step = await home.submit(await start(home, "ncp5623"))
    assert "No answer has been picked" in error_shown(step)
    step = await home.submit(await home.submit(step, seen="red"), seen="red")
    assert "the same color" in error_shown(step)
    step = await home.submit(step, layout="parallel", guided_check=True)
    assert "should have been off" in error_shown(await home.submit(step, seen="gaps"))
    assert_nothing_left(home, board, chip)


async def test_a_chip_that_falls_silent_in_the_check(home, board):
    chip = board.wire_ncp5623()
    step = await start(home, "ncp5623")
    board.i2c.failure = errno.EREMOTEIO
    chip.cut_power()
    assert "No answer" in error_shown(await home.submit(step, seen="red"))
    assert_nothing_left(home, board, chip)


async def test_a_new_dialog_takes_the_chip_from_one_that_was_left(home, board, wiring):
    _, answers = board.wire(wiring)
    step = await start(home, wiring, **answers)
    await home.add("ncp500x_local", cs_line="5")
    assert (await home.submit(step))["errors"] == {"base": "answer_missing"}
    await home.add(wiring, **answers)
    assert "another dialog" in error_shown(await home.submit(step, seen="nothing"))


async def test_a_simulated_chip_skips_the_guided_check(home):
    assert (await start(home, "ncp5623", bus="simulated"))["type"] == "create_entry"


async def test_a_chip_that_is_taken_during_the_check_is_refused(home, board):
    light = await home.add("ncp5623", bus="simulated")
    chip = board.wire_ncp5623()
    step = await home.submit(await start(home, "ncp5623"), seen="red")
    reconfiguring = await home.open_flow("ncp5623", light.entry_id)
    await asyncio.gather(
        home.submit(reconfiguring, bus=board.i2c.path), home.submit(step, seen="green")
    )
    entries = home.hass.config_entries.async_entries()
    assert [entry.data["bus"] for entry in entries].count(board.i2c.path) == 1
    assert chip.output == DARK


async def test_a_question_that_is_fetched_again_has_no_error(home, board):
    chip = board.wire_ncp5623()
    step = await home.submit(await home.open_flow("ncp5623"), guided_check=True)
    flows = home.hass.config_entries.flow
    again = await flows.async_configure(step["flow_id"])
    assert (again["step_id"], again["errors"]) == (step["step_id"], None)
    assert any(chip.output)
    flows.async_abort(step["flow_id"])
    await home.hass.async_block_till_done()
