"""Names that only other programs call, and that have to keep working."""

import asyncio
import math

from homeassistant.components.light import DATA_COMPONENT

from ..bench.chips import DARK
from ..colours import RED
from custom_components.ncp_led.driver.render.palette import Look
from custom_components.ncp_led.driver.render.patterns import Pattern
from custom_components.ncp_led.driver.render.track import Track
from custom_components.ncp_led.driver.render.wishes import Alert, LightState
from custom_components.ncp_led.palettes import ensemble_for, limits_of
from custom_components.ncp_led.wiring import MAIN_DEVICE, layout_of, line_fields

DATA = {
    "wiring": "ncp5623",
    "bus": "simulated",
    "address": "0x38",
    "layout": "rgb",
    "channel_order": "rgb",
    "bias_kohm": 48,
}


def test_the_questions_about_an_entry_s_data():
    assert (layout_of(DATA), line_fields(DATA)) == ("rgb", ())
    assert MAIN_DEVICE[DATA["wiring"]] == "bus"
    limits = limits_of(DATA, {"max_led_ma": 20})
    assert (limits.full_scale_ma, limits.led_ma, limits.total_ma) == (30, 20, 75)


def test_a_player_takes_alerts_one_by_one():
    (player,) = ensemble_for(DATA, {}).players
    player.raise_alert(Alert("leak", 90, Look(255, RED), Pattern.SOLID))
    assert player.cue(0).outputs == (1, 0, 0)
    player.clear_alert("leak")
    assert player.cue(1) == player.palette.dark


def test_a_track_says_when_it_changes():
    (player,) = ensemble_for(DATA, {}).players
    steady, blinking = LightState(on=True), LightState(on=True, effect=Pattern.BLINK)
    assert Track(player.palette, steady, 0).next_change(0) == math.inf
    assert Track(player.palette, blinking, 0).next_change(0) == 0.5


async def test_the_light_entity_takes_alerts(home, board):
    light, chip = await board.add(home)
    entity = home.hass.data[DATA_COMPONENT].get_entity(light.entity_id)
    await entity.async_alert(
        id="leak", priority=90, rgb_color=RED, brightness=255, pattern="solid"
    )
    assert (chip.output, home.open_alerts()) == ((30, 0, 0), ["leak"])
    await entity.async_clear_alert(id="leak")
    assert chip.output == DARK


async def test_the_light_entity_passes_on_each_field_of_an_alert(home, board):
    light, _ = await board.add(home)
    entity = home.hass.data[DATA_COMPONENT].get_entity(light.entity_id)
    await entity.async_alert(
        id="leak", priority=7, rgb_color=RED, brightness=9, pattern="blink", duration=5
    )
    (alert,) = entity.player.wishes.alerts
    assert (alert.priority, alert.look, alert.pattern) == (7, (9, RED), "blink")
    await asyncio.sleep(5.1)
    assert home.open_alerts() == []


async def test_the_writer_says_when_a_stop_has_landed(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, transition=3)
    writer = light.entry.runtime_data.writer
    assert not writer.landed
    await writer.async_stop()
    assert (writer.landed, chip.output) == (True, (30, 0, 0))
