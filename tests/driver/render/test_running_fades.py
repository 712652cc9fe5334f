"""Brightness, colour and effect run side by side, and a fade can be stopped."""

import asyncio
from itertools import pairwise
import math

import pytest

from ...bench.chips import DARK
from ...bench.clock import mark
from ...bench.eye import settled
from ...bench.optics import l_star, luminance, uv
from ...colours import AMBER, BLUE, GREEN, RED
from ...conftest import DIMMABLE

on_each_dimmable = pytest.mark.parametrize(("wiring", "answers"), DIMMABLE)


def total(output):
    return sum(output) if isinstance(output, tuple) else output


def seen(chip, since):
    return [output for _, output in settled(chip.changes(since))]


async def output_of(light, chip, **look):
    await light.on(**look)
    return chip.output


@on_each_dimmable
async def test_a_blink_keeps_its_beat_through_a_fade(home, board, wiring, answers):
    light, chip = await board.add(home, wiring, **answers)
    end = await output_of(light, chip, brightness=100)
    start = await mark()
    await light.on(brightness=255, effect="blink")
    await asyncio.sleep(1.3)
    await light.on(brightness=100, transition=30)
    await asyncio.sleep(31)
    changes = settled(chip.changes(start))
    offs = [when - start for when, output in changes if not total(output)]
    assert offs == pytest.approx([n + 0.5 for n in range(32)], abs=0.005)
    lit = [total(output) for _, output in changes if total(output)]
    assert lit == sorted(lit, reverse=True)
    assert (len(set(lit)) >= 5, chip.output) == (True, end)


@pytest.mark.parametrize("effect", ["breathe", "candle", "colorloop", "heartbeat"])
@pytest.mark.parametrize("transition", [0, 3])
async def test_an_effect_keeps_its_phase(home, board, effect, transition):
    light, chip = await board.add(home)
    other_chip = board.wire_ncp5623(bus=board.another_bus(3))
    other = await home.add("ncp5623", bus="/dev/i2c-3")
    await light.on(rgb_color=RED, brightness=200, effect=effect)
    await other.on(rgb_color=RED, brightness=203, effect=effect)
    await asyncio.sleep(1.9)
    await light.on(brightness=203, transition=transition)
    await asyncio.sleep(0.013)
    start = await mark()
    for _ in range(50):
        for ours, theirs in zip(chip.output, other_chip.output, strict=True):
            assert l_star(ours / 30) == pytest.approx(l_star(theirs / 30), abs=5)
        await asyncio.sleep(0.1)
    assert len(seen(chip, start)) > 10


@pytest.mark.parametrize("effect", ["breathe", "candle", "blink"])
async def test_an_effect_runs_through_a_colour_fade(home, board, effect):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, effect=effect)
    start = await mark()
    await light.on(rgb_color=GREEN, transition=20)
    await asyncio.sleep(20.5)
    lights = [luminance(output) for output in seen(chip, start)]
    assert sum(after < before for before, after in pairwise(lights)) >= 20
    changes = settled(chip.changes(start))
    bright = [(when, mix) for when, mix in changes if max(mix) > 15]
    assert len(bright) >= 20
    for when, mix in bright:
        way = math.dist(uv(mix), uv(RED)) / math.dist(uv(GREEN), uv(RED))
        assert way == pytest.approx((when - start) / 20, abs=0.13)


async def test_an_effect_that_ends_with_a_transition_fades_from_where_it_was(
    home, board
):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, effect="breathe")
    await asyncio.sleep(2)
    start = await mark()
    await light.on(effect="off", transition=2)
    await asyncio.sleep(3)
    reds = [red for red, _, _ in seen(chip, start)]
    assert (reds[0] < 0.1, reds == sorted(reds), reds[-1]) == (True, True, 30)


@pytest.mark.parametrize("engine", ["auto", "software"])
@pytest.mark.parametrize(
    "command",
    [
        {"rgb_color": BLUE},
        {"rgb_color": BLUE, "transition": 5},
        {"rgb_color": BLUE, "effect": "Rainbow"},
    ],
)
async def test_a_colour_does_not_end_a_sunrise(home, board, engine, command):
    light, chip = await board.add(home, options={"fade_engine": engine})
    await light.on(rgb_color=RED, transition=900)
    for _ in range(44):
        await asyncio.sleep(10)
        await light.on(**command)
    await asyncio.sleep(10)
    assert chip.output[:2] == (0, 0)
    assert l_star(chip.output[2] / 30) == pytest.approx(55, abs=3)
    await asyncio.sleep(440)
    assert chip.output[2] < 30
    await asyncio.sleep(11)
    assert chip.output == (0, 0, 30)


@on_each_dimmable
async def test_an_effect_does_not_end_a_sunrise(home, board, wiring, answers):
    light, chip = await board.add(home, wiring, **answers)
    full = total(await output_of(light, chip))
    await light.off()
    await light.on(transition=100)
    await asyncio.sleep(20)
    await light.on(effect="heartbeat")
    await asyncio.sleep(20)
    await light.on(effect="off")
    assert 0.1 * full < total(chip.output) < 0.5 * full
    await asyncio.sleep(61)
    assert total(chip.output) == full


@pytest.mark.parametrize("transition", [0, 2])
async def test_a_brightness_does_not_end_a_colour_fade(home, board, transition):
    light, chip = await board.add(home)
    end = await output_of(light, chip, rgb_color=BLUE, brightness=150)
    await light.on(rgb_color=RED, brightness=255)
    await light.on(rgb_color=BLUE, transition=100)
    await asyncio.sleep(48)
    await light.on(brightness=150, transition=transition)
    await asyncio.sleep(2.01)
    assert math.dist(uv(chip.output), uv(RED)) == pytest.approx(0.23, abs=0.02)
    assert max(chip.output) < 11
    await asyncio.sleep(51)
    assert chip.output == end


@pytest.mark.parametrize("command", [{}, {"transition": 1}])
async def test_a_turn_on_that_names_nothing_leaves_the_fades_alone(
    home, board, command
):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=9)
    await light.on(rgb_color=BLUE, brightness=255, transition=900)
    await asyncio.sleep(5)
    await light.on(**command)
    await asyncio.sleep(1.01)
    assert max(chip.output) < 1
    await asyncio.sleep(900)
    assert chip.output == (0, 0, 30)


@on_each_dimmable
async def test_a_fade_starts_from_a_command_that_never_reached_the_wire(
    home, board, wiring, answers
):
    light, chip = await board.add(home, wiring, **answers)
    dim = await output_of(light, chip, rgb_color=RED, brightness=3)
    full = await output_of(light, chip, rgb_color=BLUE, brightness=255)
    board.device_of(wiring).seconds_per_transfer = 0.002
    await asyncio.gather(
        light.on(rgb_color=RED, brightness=200),
        light.on(brightness=3),
        light.on(brightness=255, transition=900),
    )
    await asyncio.sleep(1)
    assert total(dim) < total(chip.output) <= 2 * total(dim)
    await asyncio.sleep(900)
    assert total(chip.output) == total(full)


async def test_a_fade_starts_from_an_off_that_never_reached_the_wire(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=BLUE)
    board.i2c.seconds_per_transfer = 0.002
    await asyncio.gather(
        light.on(brightness=200), light.off(), light.on(rgb_color=RED, transition=900)
    )
    assert chip.output == (1 / 32, 0, 0)


@on_each_dimmable
@pytest.mark.parametrize("first", [1, 255])
async def test_stop_fade_holds_the_brightness_reached(
    home, board, wiring, answers, first
):
    light, chip = await board.add(home, wiring, **answers)
    await light.on(rgb_color=AMBER, brightness=first)
    await light.on(brightness=256 - first, transition=6)
    await asyncio.sleep(3.01)
    before = chip.output
    await light.stop_fade()
    held, start = chip.output, await mark()
    await asyncio.sleep(5)
    assert total(held) == pytest.approx(total(before), rel=0.05)
    assert chip.changes(start) == []
    assert 115 < light.state.attributes["brightness"] < 160
    await light.off()
    assert await output_of(light, chip) == held


async def test_stop_fade_holds_the_colour_reached(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=BLUE)
    await light.on(color_temp_kelvin=2700, transition=4)
    await asyncio.sleep(2.01)
    before = chip.output
    await light.stop_fade()
    assert math.dist(uv(chip.output), uv(before)) < 0.01
    assert luminance(chip.output) == pytest.approx(luminance(before), rel=0.05)
    assert light.state.attributes["color_mode"] == "rgb"


async def test_stop_fade_on_the_way_to_off_leaves_the_light_on(home, board):
    light, chip = await board.add(home)
    await light.on(color_temp_kelvin=2700)
    await light.off(transition=4)
    await asyncio.sleep(1)
    await light.stop_fade()
    await asyncio.sleep(4)
    assert (light.state.state, chip.output != DARK) == ("on", True)
    assert light.state.attributes["color_temp_kelvin"] == 2700
    assert light.state.attributes["brightness"] == pytest.approx(191, abs=12)


async def test_stop_fade_keeps_an_effect_running(home, board):
    light, chip = await board.add(home, "ncp500x_remote")
    await light.on(effect="blink", transition=7)
    await asyncio.sleep(3.7)
    await light.stop_fade()
    start = await mark()
    await asyncio.sleep(2)
    assert seen(chip, start) == [4, 0, 4, 0]


@pytest.mark.parametrize("is_on", [False, True])
async def test_stop_fade_does_nothing_with_no_fade(home, board, wiring, is_on):
    light, _ = await board.add(home, wiring)
    await light.on(brightness=77, transition=1)
    await (asyncio.sleep(2) if is_on else light.off())
    device = board.device_of(wiring)
    state, transfers = light.state, device.transfers
    await light.stop_fade()
    assert (light.state, device.transfers) == (state, transfers)
