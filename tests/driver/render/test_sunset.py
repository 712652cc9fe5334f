"""A colour fade goes on beside a fade to off."""

import asyncio
from itertools import pairwise
import math

from hypothesis import given, strategies as st
import pytest

from ...bench.chips import DARK
from ...bench.clock import mark
from ...bench.direct import direct
from ...bench.eye import count_dips, settled
from ...bench.optics import l_star, luminance, uv
from ...colours import BLUE, RED, WHITE
from .test_fade_properties import colours, ends, limits, seeded
from custom_components.ncp_led.driver.render.ncp5623.palettes import RgbPalette
from custom_components.ncp_led.driver.render.ncp5623.ramps import FadeEngine
from custom_components.ncp_led.driver.render.running_fades import Attribute


def way_to_red(output):
    """Return how far a colour has come from white to red, 0 to 1."""
    return 1 - math.dist(uv(output), uv(RED)) / math.dist(uv(WHITE), uv(RED))


async def start_sunset(light, colour_seconds, **off):
    await light.on(rgb_color=WHITE, brightness=255)
    await light.on(rgb_color=RED, transition=colour_seconds)
    await light.off(**off)


@pytest.mark.parametrize("colour_seconds", [30, 59.99, 60, 60.01, 120])
async def test_it_reddens_and_dims_evenly_and_ends_on_time(home, board, colour_seconds):
    light, chip = await board.add(home)
    await start_sunset(light, colour_seconds, transition=60)
    white, start = luminance(chip.output), await mark()
    await asyncio.sleep(24)
    assert way_to_red(chip.output) == pytest.approx(24 / colour_seconds, abs=0.05)
    await asyncio.sleep(37)
    *lit, dark = settled(chip.changes(start))
    assert (dark.value, dark.time - start) == (DARK, pytest.approx(60, abs=0.1))
    levels = [l_star(luminance(output) / white) for _, output in lit]
    # Rounding to PWM slots can give a small step back, as in any colour fade.
    assert all(-2.5 < before - after < 3.5 for before, after in pairwise(levels))
    assert levels[-1] < 3.5


async def test_the_default_transition_makes_a_sunset_too(home, board):
    light, chip = await board.add(home, options={"default_transition": 20})
    await light.on(transition=0)
    await start_sunset(light, 10)
    await asyncio.sleep(5)
    assert way_to_red(chip.output) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("off", [{}, {"transition": 2}])
@pytest.mark.parametrize("on", [{}, {"brightness": 255}])
async def test_once_dark_the_colour_is_the_fade_s_target(home, board, off, on):
    light, chip = await board.add(home)
    await start_sunset(light, 600, **off)
    await asyncio.sleep(3)
    await light.on(**on)
    assert chip.output == (30, 0, 0)


@pytest.mark.parametrize(
    "command", [{"brightness": 255}, {"brightness": 0, "transition": 60}]
)
async def test_a_command_that_names_no_colour_lets_it_go_on(home, board, command):
    light, chip = await board.add(home)
    await start_sunset(light, 40, transition=60)
    await asyncio.sleep(10)
    await light.on(**command)
    await asyncio.sleep(10)
    assert way_to_red(chip.output) == pytest.approx(0.5, abs=0.05)


async def test_a_colour_turns_the_light_back_on(home, board):
    light, chip = await board.add(home)
    await start_sunset(light, 40, transition=60)
    await asyncio.sleep(10)
    brightness = light.state.attributes["brightness"]
    await light.on(rgb_color=BLUE)
    await asyncio.sleep(60)
    assert chip.output[:2] == (0, 0) != chip.output[1:]
    assert light.state.attributes["brightness"] == pytest.approx(brightness, abs=10)


async def test_stop_fade_holds_both_the_colour_and_the_brightness(home, board):
    light, chip = await board.add(home)
    await start_sunset(light, 60, transition=60)
    await asyncio.sleep(30)
    before = chip.output
    await light.stop_fade()
    await asyncio.sleep(60)
    assert chip.output == pytest.approx(before, rel=0.1)
    assert light.state.state == "on"
    assert 100 < light.state.attributes["brightness"] < 220


@pytest.mark.parametrize("shutdown", ["keep", "off"])
@pytest.mark.parametrize("colour_seconds", [400, 600, 800])
async def test_it_goes_on_through_a_restart(
    lasting_home, board, colour_seconds, shutdown
):
    light, chip = await board.add(lasting_home, options={"shutdown": shutdown})
    await start_sunset(light, colour_seconds, transition=600)
    await asyncio.sleep(200)
    before = chip.output
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    assert chip.output == pytest.approx(before, rel=0.1)
    await asyncio.sleep(100)
    assert way_to_red(chip.output) == pytest.approx(300 / colour_seconds, abs=0.1)
    await asyncio.sleep(301)
    assert (light.state.state, chip.output) == ("off", DARK)


async def test_a_finished_sunset_is_not_played_again(wall_clock, lasting_home, board):
    light, chip = await board.add(lasting_home)
    await start_sunset(light, 3600, transition=1800)
    await asyncio.sleep(2700)
    await lasting_home.cut_power()
    wall_clock.error, start = -8 * 3600, await mark()
    await lasting_home.restart()
    assert (chip.output, chip.changes(start)) == (DARK, [])


async def test_a_stop_lands_a_short_fade_to_off_beside_a_long_colour_fade(
    lasting_home, board
):
    light, chip = await board.add(lasting_home)
    await start_sunset(light, 600, transition=2)
    await lasting_home.hass.async_stop()
    assert chip.output == DARK


@seeded
@given(colours, colours, ends.filter(bool), st.floats(1, 20), limits)
def test_any_sunset_stays_lit_to_its_end_with_few_dips(
    start, end, level, seconds, limit
):
    palette = RgbPalette(limit, 2.2, FadeEngine.AUTO, "rgb", (1, 1, 1))
    with direct(palette, limit) as bench:
        bench.play(start, level)
        bench.start_fade(end, level, seconds, Attribute.COLOUR)
        bench.start_fade(end, 0, 10, Attribute.EVERYTHING)
        lights = bench.watch(25)
        *lit, dark = settled(lights)
        assert all(light for _, light in lit)
        assert (dark.value, dark.time) == (0, pytest.approx(10, rel=0.15))
        assert count_dips(lights) <= 8
