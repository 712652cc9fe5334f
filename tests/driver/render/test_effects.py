"""Effects, flash and identify."""

import asyncio
from itertools import groupby
import re

import pytest

from ...bench.chips import DARK
from ...bench.clock import mark
from ...colours import AMBER, BLUE, RED


async def watch(chip, seconds):
    """Return the chip's output every 50 ms, sampled between two writes."""
    await asyncio.sleep(0.01)
    outputs = []
    for _ in range(round(seconds * 20)):
        outputs.append(chip.output)
        await asyncio.sleep(0.05)
    return outputs


def runs(outputs):
    """Return the outputs without immediate repeats."""
    return [output for output, _ in groupby(outputs)]


def peak(output):
    return max(output) if isinstance(output, tuple) else output


async def test_every_effect_moves_within_the_light_s_brightness(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on(rgb_color=AMBER, brightness=200)
    plain = chip.output
    off, *effects = light.state.attributes["effect_list"]
    assert off == "off"
    assert {"blink", "heartbeat"} <= {*effects}
    for effect in effects:
        start = await mark()
        await light.on(effect=effect)
        assert light.state.attributes["effect"] == effect
        await asyncio.sleep(20)
        seen = [output for _, output in chip.changes(start)]
        assert len(seen) > 10, effect
        assert max(map(peak, seen)) <= peak(plain) * 1.04, effect
        await light.on(effect="off")
        assert runs(await watch(chip, 2)) == [plain]


async def test_off_ends_an_effect(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, effect="blink")
    assert runs(await watch(chip, 2)) == [(30, 0, 0), DARK] * 2
    await light.off()
    await light.on()
    assert runs(await watch(chip, 2)) == [(30, 0, 0)]
    assert light.state.attributes["effect"] == "off"


@pytest.mark.parametrize("effect", ["off", "Rainbow"])
async def test_a_colour_is_applied_when_its_effect_is_off_or_unknown(
    home, board, effect
):
    light, chip = await board.add(home)
    await light.on(rgb_color=BLUE, effect=effect)
    assert runs(await watch(chip, 2)) == [(0, 0, 30)]


async def test_colorloop_visits_each_primary_until_a_colour_is_picked(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, effect="colorloop")
    assert {(30, 0, 0), (0, 30, 0), (0, 0, 30)} <= set(await watch(chip, 18))
    await light.on(brightness=100)
    assert light.state.attributes["effect"] == "colorloop"
    await light.on(rgb_color=BLUE, brightness=255, transition=1)
    await asyncio.sleep(1)
    assert runs(await watch(chip, 2)) == [(0, 0, 30)]


async def test_an_effect_starts_with_its_fade(home, board):
    light, chip = await board.add(home, "ncp500x_remote")
    await light.on(effect="blink", transition=2)
    assert runs(await watch(chip, 3.2)) == [1, 2, 0, 4, 5, 0, 7, 0, 7]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Breathe", "breathe"),
        (" HEARTBEAT ", "heartbeat"),
        ("Color loop", "colorloop"),
        ("colour_loop", "colorloop"),
        ("None", "off"),
        ("Off", "off"),
        (False, "off"),
    ],
)
async def test_effect_names_as_people_type_them(home, board, typed, meant, caplog):
    light, _ = await board.add(home)
    await light.on(effect="blink")
    await light.on(effect=typed)
    assert light.state.attributes["effect"] == meant
    assert "no effect called" not in caplog.text


async def test_each_unknown_effect_is_logged_once(home, board, caplog):
    light, _ = await board.add(home, "ncp500x_remote")
    await light.on(effect="blink")
    for effect in ("Rainbow", "colorloop", "Rainbow", "colorloop"):
        await light.on(effect=effect)
    assert light.state.attributes["effect"] == "blink"
    assert re.findall(r"no effect called '(\w+)'", caplog.text) == [
        "Rainbow",
        "colorloop",
    ]


async def test_breathe_blinks_where_there_is_no_room_to_dim(home, board):
    light, chip = await board.add(home, "ncp500x_remote")
    await light.on(effect="breathe", brightness=1)
    assert runs(await watch(chip, 2)) == [1, 0, 1, 0]


@pytest.mark.parametrize(("flash", "seconds"), [("short", 2), ("long", 10)])
@pytest.mark.parametrize("is_on", [False, True])
async def test_flash_blinks_and_returns(home, board, flash, seconds, is_on):
    light, chip = await board.add(home)
    await light.on(rgb_color=BLUE, brightness=100)
    if not is_on:
        await light.off()
    before, state = chip.output, light.state
    await light.on(flash=flash, rgb_color=RED)
    assert runs(await watch(chip, seconds)) == [(30, 0, 0), DARK] * seconds
    assert runs(await watch(chip, 2)) == [before]
    assert light.state is state


async def test_a_command_ends_a_flash(home, board):
    light, chip = await board.add(home)
    await light.on(flash="long")
    await light.on(rgb_color=BLUE)
    assert runs(await watch(chip, 2)) == [(0, 0, 30)]


async def test_identify_shows_red_green_and_blue_above_an_alert(home, board):
    light, chip = await board.add(home, channel_order="grb")
    await light.alert(rgb_color=AMBER, brightness=50)
    before = chip.output
    await home.press("button.ncp5623_identify")
    assert runs(await watch(chip, 5)) == [(0, 30, 0), (30, 0, 0), (0, 0, 30), before]


async def test_identify_blinks_one_separate_light(home, board):
    _, chip = await board.add(home, layout="separate")
    await home.press("button.ncp5623_identify_led_2")
    assert runs(await watch(chip, 5)) == [(0, 24.375, 0), DARK] * 3
