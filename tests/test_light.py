"""The lights, from an action to what the chip emits."""

import asyncio
from itertools import groupby, permutations

import pytest

from .bench.chips import DARK, PwmBacklight
from .bench.clock import mark
from .bench.optics import judge
from .colours import BLUE, GREEN, RED, WHITE


async def sweep(light, chip, **colour):
    outputs = []
    for brightness in range(1, 256):
        await light.on(brightness=brightness, **colour)
        outputs.append(chip.output)
    return outputs


async def test_a_new_light_is_off(home, board, wiring):
    light, chip = await board.add(home, wiring)
    assert light.state.state == "off"
    assert chip.output in (0, DARK)


@pytest.mark.parametrize(
    ("wiring", "modes", "effects", "features"),
    [
        ("ncp5623", ["color_temp", "rgb"], 6, 44),
        ("ncp500x_remote", ["brightness"], 5, 44),
        ("ncp500x_local", ["onoff"], 3, 12),
        ("ncp500x_pwm", ["brightness"], 5, 44),
    ],
)
async def test_a_light_offers_what_its_wiring_can_show(
    home, board, wiring, modes, effects, features
):
    light, _ = await board.add(home, wiring)
    attributes = light.state.attributes
    assert attributes["supported_color_modes"] == modes
    assert len(attributes["effect_list"]) == effects
    assert attributes["supported_features"] == features


@pytest.mark.parametrize("order", ["".join(order) for order in permutations("rgb")])
async def test_each_colour_lights_the_output_that_channel_order_names(
    home, board, order
):
    light, chip = await board.add(home, channel_order=order)
    for letter, colour in zip("rgb", (RED, GREEN, BLUE), strict=True):
        await light.on(rgb_color=colour, brightness=255)
        assert chip.output == tuple(30 * (wired == letter) for wired in order)


async def test_two_addresses_share_a_bus(home, board):
    first, first_chip = await board.add(home)
    second_chip = board.wire_ncp5623(0x39)
    second = await home.add("ncp5623", address="0x39")
    await asyncio.gather(first.on(rgb_color=RED), second.on(rgb_color=BLUE))
    assert (first_chip.output, second_chip.output) == ((30, 0, 0), (0, 0, 30))


async def test_state_is_what_was_asked_even_in_a_fade(home, board):
    light, _ = await board.add(home)
    await light.on(rgb_color=(251, 13, 77), brightness=3, transition=60)
    assert light.state.attributes["rgb_color"] == (251, 13, 77)
    assert light.state.attributes["brightness"] == 3
    await light.on(color_temp_kelvin=2731)
    assert light.state.attributes["color_mode"] == "color_temp"
    assert light.state.attributes["color_temp_kelvin"] == 2731


async def test_warm_white_has_less_blue_and_kelvin_is_clamped(home, board):
    light, chip = await board.add(home)
    await light.on(color_temp_kelvin=1000)
    red, green, blue = chip.output
    assert red > green > blue
    assert light.state.attributes["color_temp_kelvin"] == 2000
    await light.on(color_temp_kelvin=6500)
    assert min(chip.output) > 0.9 * max(chip.output)


@pytest.mark.parametrize(
    ("action", "data"),
    [
        ("light.turn_off", {}),
        ("light.turn_off", {"transition": 2}),
        ("light.turn_on", {"rgb_color": (0, 0, 0)}),
        ("light.turn_on", {"brightness": 0}),
    ],
)
async def test_off_shuts_down_and_keeps_the_look(home, board, action, data):
    light, chip = await board.add(home)
    await light.on(rgb_color=(255, 128, 0), brightness=90)
    lit = chip.output
    await light.act(action, **data)
    assert light.state.state == "off"
    await asyncio.sleep(3)
    assert (chip.output, chip.received[-1].value) == (DARK, 0x00)
    await light.on()
    assert (chip.output, light.state.attributes["brightness"]) == (lit, 90)


async def test_white_meets_the_quality_table(home, board):
    light, chip = await board.add(home)
    quality = judge(await sweep(light, chip, rgb_color=WHITE))
    assert quality.dark_or_backward == 0
    assert quality.levels >= 160
    assert quality.contrast >= 750
    assert quality.largest_jump <= 2.5
    assert quality.worst_error <= 0.006


@pytest.mark.parametrize("gamma", [1, 2.2, 3])
async def test_gamma_shapes_the_slider_and_the_colour(home, board, gamma):
    light, chip = await board.add(home, options={"gamma": gamma})
    await light.on(rgb_color=RED, brightness=128)
    assert chip.output[0] == pytest.approx(30 * 0.5**gamma, rel=0.04)
    await light.on(rgb_color=(255, 191, 0), brightness=255)
    assert chip.output[1] / chip.output[0] == pytest.approx(0.75**gamma, rel=0.05)


async def test_gains_scale_the_currents(home, board):
    light, chip = await board.add(home, options={"green_gain": 50, "blue_gain": 25})
    await light.on(rgb_color=WHITE)
    assert chip.output == (30, 15, 7.5)
    await light.on(rgb_color=GREEN)
    assert chip.output == (0, 15, 0)


@pytest.mark.parametrize(
    ("options", "bias_kohm", "top_ma"),
    [({}, 30, 72), ({"max_total_ma": 30}, 48, 30), ({"max_led_ma": 10}, 48, 30)],
)
async def test_limits_scale_the_whole_slider(home, board, options, bias_kohm, top_ma):
    light, chip = await board.add(home, options=options, bias_kohm=bias_kohm)
    totals = [sum(output) for output in await sweep(light, chip, rgb_color=WHITE)]
    assert totals[-1] == pytest.approx(top_ma)
    assert totals[127] == pytest.approx(top_ma * 0.5**2.2, rel=0.05)
    assert totals[244] < totals[-1]


async def test_separate_lights_never_disturb_each_other(home, board):
    first, chip = await board.add(home, layout="separate")
    _, second, third = home.lights(first.entry_id)
    assert third.entity_id == "light.ncp5623_led_3"
    await second.on(brightness=100)
    steady, start = chip.output[1], await mark()
    await first.on(transition=1)
    await third.on(effect="breathe")
    await asyncio.sleep(8)
    await first.off()
    assert {output[1] for _, output in chip.changes(start)} == {steady}
    assert 24 < max(output[0] for _, output in chip.changes(start)) <= 25


async def test_parallel_outputs_make_one_finer_light(home, board):
    light, chip = await board.add(home, layout="parallel")
    quality = judge([(sum(output),) * 3 for output in await sweep(light, chip)])
    assert quality.dark_or_backward == 0
    assert quality.levels >= 200
    assert quality.contrast >= 2000


async def test_an_enable_line_is_held_high(home, board):
    chip = board.wire_ncp5623()
    light = await home.add("ncp5623", **board.wire_enable(chip))
    await light.on(rgb_color=RED)
    start = await mark()
    await light.reload()
    assert (chip.output, chip.changes(start)) == ((30, 0, 0), [])


async def test_each_backlight_level_takes_a_seventh_of_the_slider(home, board):
    light, chip = await board.add(home, "ncp500x_remote")
    runs = {level: len(list(run)) for level, run in groupby(await sweep(light, chip))}
    assert list(runs) == [1, 2, 3, 4, 5, 6, 7]
    assert set(runs.values()) == {36, 37}


async def test_an_ncp500x_in_local_mode_switches_at_once_despite_a_transition(
    home, board
):
    light, chip = await board.add(home, "ncp500x_local")
    await light.on(transition=5)
    assert chip.output == 7
    await light.off(transition=5)
    assert chip.output == 0


@pytest.mark.parametrize("active_high", [False, True])
@pytest.mark.parametrize("polarity", ["normal", "inversed"])
async def test_pwm_dims_with_any_polarity(home, board, active_high, polarity):
    board.chips.append(chip := PwmBacklight(active_high=active_high))
    board.pwm.polarity, board.pwm.wires[1] = polarity, chip.waveform
    light = await home.add("ncp500x_pwm", pwm_channel=1, active_high=active_high)
    shares = await sweep(light, chip)
    assert shares == sorted(set(shares))
    assert (shares[0], shares[-1]) == (0.02, 1)
    await light.off()
    assert chip.output == 0
    assert board.pwm.exported[1]["enable"]
