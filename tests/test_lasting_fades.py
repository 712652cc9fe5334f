"""A long fade goes on through whatever happens to Home Assistant."""

import asyncio
import json
from pathlib import Path
import random

import pytest

from homeassistant.exceptions import HomeAssistantError

from .bench.chips import DARK
from .bench.clock import mark, now
from .bench.optics import l_star, luminance, uv
from .colours import AMBER, BLUE, RED
from .conftest import DIMMABLE

HALF_AN_HOUR = 1800
# What shows first, and the fade from there.
FADES = {
    "sunrise": (
        {"color_temp_kelvin": 2000, "brightness": 1},
        {"color_temp_kelvin": 5000, "brightness": 255},
    ),
    "from off": ({"brightness": 0}, {"rgb_color": AMBER, "brightness": 255}),
    "to off": ({"rgb_color": AMBER, "brightness": 255}, {"brightness": 0}),
    "colour": ({"rgb_color": RED, "brightness": 200}, {"rgb_color": BLUE}),
}


@pytest.fixture
def home(wall_clock, lasting_home):
    return lasting_home


@pytest.fixture
async def lamp(home, board):
    """Return a red light that is a third of the way into a sunrise, and its chip."""
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=1)
    await light.on(brightness=255, transition=HALF_AN_HOUR)
    await asyncio.sleep(600)
    return light, chip


def minutes_in(chip):
    """Return how many minutes of the `lamp` fixture's sunrise the output stands for."""
    floor = (1 / 960) ** (1 / 2.2)
    return 30 * ((chip.output[0] / 30) ** (1 / 2.2) - floor) / (1 - floor)


async def restart(home, seconds=0):
    await home.hass.async_stop()
    await asyncio.sleep(seconds)
    await home.restart()


async def interrupt(event, light, chip):
    if event == "restart":
        await restart(light.home)
    elif event == "power cut":
        await light.home.cut_power()
        chip.cut_power()
        await light.home.restart()
    elif event == "reload":
        await light.reload()
    else:
        await light.set_options(urgent_priority=80)


@pytest.mark.parametrize("event", ["restart", "power cut", "reload", "options"])
@pytest.mark.parametrize(
    ("wiring", "answers", "fade"),
    [
        *(("ncp5623", {}, fade) for fade in FADES),
        *((*setup, fade) for setup in DIMMABLE[1:] for fade in ("from off", "to off")),
    ],
    ids=str,
)
async def test_a_long_fade_goes_on_unchanged_after_an_interruption(
    home, board, wiring, answers, fade, event
):
    board.gpio.keeps_outputs = True
    light, chip = await board.add(home, wiring, **answers)
    first, last = FADES[fade]
    runs = []
    for interrupted in (False, True):
        await light.on(**first)
        start, outputs = now(), []
        await light.on(**last, transition=200)
        for seconds in (50.01, 70.01, 110.01, 150.01, 190.01, 200.1):
            await asyncio.sleep(start + seconds - now())
            outputs.append(chip.output)
            assert light.state.state == (
                "off" if fade == "to off" and seconds > 200 else "on"
            )
            assert bool(light.state.attributes["fade_ends"]) == (seconds < 200)
            if interrupted and seconds < 120:
                await interrupt(event, light, chip)
        runs.append(outputs)
    assert runs[0] == runs[1]
    assert len({*runs[0]}) >= 4


@pytest.mark.parametrize("fade", FADES)
@pytest.mark.parametrize("seconds", [100, 900, 1700])
async def test_a_fading_led_holds_through_a_restart_and_does_not_blink(
    home, board, fade, seconds
):
    light, chip = await board.add(home)
    await light.on(**FADES[fade][0])
    await light.on(**FADES[fade][1], transition=HALF_AN_HOUR)
    await asyncio.sleep(seconds)
    before, start = chip.output, await mark()
    await home.hass.async_stop()
    await asyncio.sleep(60)
    assert chip.changes(start) == []
    await home.restart()
    assert chip.output != before
    assert all(any(output) for _, output in chip.changes(start))


async def test_brightness_and_colour_fades_keep_their_end_times_over_a_restart(
    home, lamp
):
    light, chip = lamp
    await light.on(rgb_color=BLUE, transition=100)
    await asyncio.sleep(50)
    before = chip.output
    await restart(home)
    assert uv(chip.output) == pytest.approx(uv(before), abs=0.02)
    assert luminance(chip.output) == pytest.approx(luminance(before), rel=0.1)
    await asyncio.sleep(1140)
    assert (chip.output[:2], 25 < chip.output[2] < 30) == ((0, 0), True)
    await asyncio.sleep(11)
    assert chip.output == (0, 0, 30)


async def test_whatever_is_asked_in_mid_fade_can_be_read_back(home, board, caplog):
    light, _ = await board.add(home)
    dice, fades_read = random.Random(1), 0
    for _ in range(15):
        for _ in range(5):
            colour = {"rgb_color": dice.sample([255, dice.randrange(256), 40], 3)}
            level = {"brightness": dice.choice([0, 1, 5, dice.randrange(256)])}
            command = dice.choice([colour, level, colour | level])
            await light.on(**command, transition=dice.choice([0, 1, 600, 600]))
            await asyncio.sleep(dice.uniform(0, 3))
        was_fading = bool(light.state.attributes["fade_ends"])
        await restart(home, 0)
        assert bool(light.state.attributes["fade_ends"]) == was_fading
        fades_read += was_fading
    assert (fades_read > 5, "damaged" in caplog.text) == (True, False)


async def test_a_resumed_fade_goes_on_below_an_alert_and_an_effect(home, lamp):
    light, chip = lamp
    await light.on(effect="candle")
    await light.alert(rgb_color=BLUE)
    await restart(home, 300)
    assert (chip.output, light.state.attributes["effect"]) == ((0, 0, 30), "candle")
    await light.clear_alert()
    await light.on(effect="off")
    assert minutes_in(chip) == pytest.approx(15, abs=0.5)


async def test_a_resumed_fade_that_is_stopped_stays_stopped_over_a_restart(home, lamp):
    light, chip = lamp
    await restart(home)
    await light.stop_fade()
    await restart(home, 300)
    assert minutes_in(chip) == pytest.approx(10, abs=0.5)


@pytest.mark.parametrize("event", ["restart", "power cut", "reload", "options"])
async def test_a_frame_held_by_stop_fade_gives_way_to_the_stored_state(
    home, board, event
):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=13)
    await light.on(rgb_color=BLUE, transition=4)
    await asyncio.sleep(2.01)
    await light.stop_fade()
    await asyncio.sleep(31)
    held, attributes, start = chip.output, light.state.attributes, await mark()
    await interrupt(event, light, chip)
    after = chip.output
    assert light.state.attributes == attributes
    assert uv(after) == pytest.approx(uv(held), abs=0.05)
    for _, output in chip.changes(start):
        assert sum(output) <= sum(after)
        assert any(output) or event == "power cut"
    await light.on()
    assert chip.output == after != held


async def test_a_stop_leaves_the_chip_on_what_the_next_start_assumes(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=13)
    await light.on(rgb_color=BLUE, transition=4)
    await asyncio.sleep(2.01)
    await light.stop_fade()
    await home.hass.async_stop()
    registers, start = tuple(chip.registers), await mark()
    await home.restart()
    assert (tuple(chip.registers), chip.changes(start)) == (registers, [])


async def test_a_command_that_fails_leaves_a_long_fade_running(lamp):
    light, chip = lamp
    chip.connected = False
    with pytest.raises(HomeAssistantError):
        await light.off()
    chip.connected = True
    await asyncio.sleep(300)
    assert minutes_in(chip) == pytest.approx(15, abs=0.5)


@pytest.mark.parametrize("silent", [False, True])
async def test_a_lowered_limit_holds_from_the_first_byte(home, lamp, silent):
    light, chip = lamp
    await asyncio.sleep(1100)
    before, start, chip.connected = chip.output[0], await mark(), not silent
    await light.set_options(max_led_ma=10)
    chip.connected = True
    await (restart(home) if silent else asyncio.sleep(0))
    assert (before > 20, 8 < chip.output[0] < 10) == (True, True)
    await asyncio.sleep(101)
    reds = [red for _, (red, _, _) in chip.changes(start)]
    assert (max(reds), reds[-1]) == (10, 10)


@pytest.mark.parametrize(("minutes_down", "reached"), [(5, 15), (19, 29), (45, 30)])
async def test_time_spent_down_counts_towards_a_fade(home, lamp, minutes_down, reached):
    await restart(home, 60 * minutes_down)
    assert minutes_in(lamp[1]) == pytest.approx(reached, abs=0.5)


async def test_a_wrong_clock_and_its_correction_do_not_move_a_fade(
    home, lamp, wall_clock
):
    await home.hass.async_stop()
    wall_clock.error = -8 * 3600
    await home.restart()
    for minutes, wall_clock.error in ((11, 0), (12, 3600), (13, -3600)):
        await asyncio.sleep(60)
        assert minutes_in(lamp[1]) == pytest.approx(minutes, abs=0.5)


@pytest.mark.parametrize("error", [-8 * 3600, 8 * 3600])
async def test_a_clock_that_was_set_counts_after_a_power_cut(
    home, lamp, wall_clock, error
):
    wall_clock.error = error
    await asyncio.sleep(300)
    await home.cut_power()
    await home.restart()
    assert minutes_in(lamp[1]) == pytest.approx(15, abs=0.5)


async def test_a_long_fade_is_saved_only_at_its_ends_and_is_not_played_again(
    home, board, disk, wall_clock
):
    light, chip = await board.add(home)
    await light.on()
    await asyncio.sleep(60)
    disk.writes.clear()
    start = now()
    await light.off(transition=HALF_AN_HOUR)
    await asyncio.sleep(2 * HALF_AN_HOUR)
    assert [round(when - start) for when in disk.writes] == [0, HALF_AN_HOUR + 25]
    await home.cut_power()
    wall_clock.error = -8 * 3600
    await home.restart()
    assert chip.output == DARK


@pytest.mark.parametrize(
    ("startup", "last", "state", "lightness"),
    [
        ("off", 255, "off", 0),
        ("off", 0, "off", 0),
        ("on", 0, "on", 54),
        ("on", 255, "on", 77),
    ],
)
async def test_the_startup_option_overrides_a_stored_fade(
    home, board, startup, last, state, lightness
):
    light, chip = await board.add(home, options={"startup": startup})
    await light.on(rgb_color=RED, brightness=128)
    await light.on(brightness=last, transition=HALF_AN_HOUR)
    await asyncio.sleep(900)
    await restart(home)
    assert light.state.state == state
    assert l_star(chip.output[0] / 30) == pytest.approx(lightness, abs=2)


async def test_disabling_the_entry_ends_a_fade_and_goes_straight_to_dark(lamp):
    light, chip = lamp
    start = await mark()
    await light.set_disabled(disabled=True)
    assert [output for _, output in chip.changes(start)] == [DARK]
    await light.set_disabled(disabled=False)
    assert chip.output == (30, 0, 0)


async def test_a_fade_that_is_nearly_over_lands_on_its_target_at_a_stop(home, lamp):
    await asyncio.sleep(1196)
    await home.hass.async_stop()
    assert lamp[1].output == (30, 0, 0)


def stored_fade(start=None, began=-9, ends=0):
    return {"start": start, "began": began, "ends": ends}


@pytest.mark.parametrize(
    "damage",
    [
        {"ends": None},
        {"ends": {"at": "noon", "in": 5}},
        {"whole": 7},
        {"unknown": 1},
        {"brightness": stored_fade(began=-1e-300)},
        {"brightness": stored_fade({"brightness": 0, "rgb": [255, 0, 0]})},
        {"colour": stored_fade({"brightness": 255, "rgb": [0, 0, 0]})},
        7,
    ],
    ids=str,
)
async def test_a_damaged_stored_fade_is_dropped_and_the_rest_is_kept(
    home, lamp, damage, caplog
):
    light, chip = lamp
    await light.alert(id="leak", rgb_color=BLUE)
    await home.hass.async_stop()
    file = Path(home.hass.config.path(".storage/ncp_led"))
    stored = json.loads(await asyncio.to_thread(file.read_text))
    (saved,) = stored["data"]["entries"][light.entry_id]["lights"]
    saved["fade"] = saved["fade"] | damage if isinstance(damage, dict) else damage
    await asyncio.to_thread(file.write_text, json.dumps(stored))
    await home.restart()
    assert (home.open_alerts(), "fade is damaged" in caplog.text) == (["leak"], True)
    await light.clear_alert()
    assert chip.output == (30, 0, 0)


async def test_a_crash_does_not_leave_a_held_frame_mistaken_for_the_state(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=13)
    await light.on(rgb_color=BLUE, transition=4)
    await asyncio.sleep(2.01)
    await light.stop_fade()
    await asyncio.sleep(31)
    await home.cut_power()
    held, start = sum(chip.output), await mark()
    await home.restart()
    passed = [sum(output) for _, output in chip.changes(start)]
    assert passed
    assert max(passed) <= max(held, sum(chip.output))
