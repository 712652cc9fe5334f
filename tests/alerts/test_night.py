"""The alert brightness."""

import asyncio

import pytest

from homeassistant.exceptions import ServiceValidationError

from ..bench.chips import DARK
from ..bench.clock import mark
from ..colours import AMBER, BLUE, GREEN, RED

NUMBER = "number.ncp5623_alert_brightness"


async def dim(home, percent, entity_id=NUMBER):
    await home.act("number.set_value", entity_id=entity_id, value=percent)


@pytest.mark.parametrize(
    ("percent", "brightness"), [(100, 200), (50, 100), (1, 2), (0.2, 2)]
)
async def test_the_alert_brightness_scales_an_open_alert_at_once(
    home, board, percent, brightness
):
    light, chip = await board.add(home)
    await light.on(rgb_color=AMBER, brightness=brightness)
    expected = chip.output
    await light.off()
    await light.alert(rgb_color=AMBER, brightness=200)
    await dim(home, percent)
    assert chip.output == expected


async def test_alerts_dimmed_to_zero_stay_open_and_the_light_shows(home, board, wiring):
    light, chip = await board.add(home, wiring)
    name = light.entity_id.removeprefix("light.")
    dark = chip.output
    await light.alert(id="washer")
    lit = chip.output
    await dim(home, 0, f"number.{name}_alert_brightness")
    assert (chip.output, home.state(f"sensor.{name}_alert")) == (dark, "washer")
    await light.on()
    assert chip.output == lit
    await light.off()
    await dim(home, 1, f"number.{name}_alert_brightness")
    assert chip.output != dark


@pytest.mark.parametrize(
    ("options", "urgent"), [(None, 90), ({"urgent_priority": 20}, 20)]
)
async def test_an_urgent_alert_ignores_the_alert_brightness(
    home, board, options, urgent
):
    light, chip = await board.add(home, options=options)
    await dim(home, 0)
    await light.alert(id="washer", priority=urgent - 1, rgb_color=GREEN)
    assert chip.output == DARK
    await light.alert(id="leak", priority=urgent, rgb_color=RED)
    assert chip.output == (30, 0, 0)


async def test_a_pattern_keeps_its_beat_when_it_is_dimmed(home, board):
    light, chip = await board.add(home)
    await light.alert(rgb_color=RED, pattern="blink", period=2)
    await asyncio.sleep(1.5)
    await dim(home, 50)
    assert chip.output == DARK
    await asyncio.sleep(0.6)
    assert 0 < chip.output[0] < 10


async def test_the_alert_brightness_survives_a_restart_with_no_blink(
    lasting_home, board
):
    light, chip = await board.add(lasting_home)
    await light.alert(rgb_color=BLUE)
    await dim(lasting_home, 30)
    start = await mark()
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    assert (lasting_home.state(NUMBER), chip.changes(start)) == ("30", [])


async def test_each_of_three_lights_has_its_own_alert_brightness(home, board):
    first, chip = await board.add(home, layout="separate")
    for light in home.lights(first.entry_id):
        await light.alert()
    await dim(home, 0, "number.ncp5623_led_2_alert_brightness")
    assert [bool(ma) for ma in chip.output] == [True, False, True]


async def test_an_alert_brightness_of_nan_is_refused(home, board):
    await board.add(home)
    with pytest.raises(ServiceValidationError):
        await dim(home, "nan")
    assert home.state(NUMBER) == "100"
