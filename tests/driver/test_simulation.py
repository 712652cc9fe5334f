"""Simulated chips, their current sensors and their previews."""

import asyncio
from xml.etree import ElementTree as ET

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from homeassistant.components.image import async_get_image

from ..colours import AMBER, BLUE, RED
from custom_components.ncp_led.driver.simulator.ncp500x import SimulatedNcp500x
from custom_components.ncp_led.driver.simulator.ncp5623 import SimulatedNcp5623

PREVIEW = "image.simulated_ncp5623_preview"


def currents(home):
    states = home.hass.states.async_all("sensor")
    return [
        float(state.state) for state in states if state.entity_id.endswith("current")
    ]


async def picture(home, entity_id=PREVIEW):
    image = await async_get_image(home.hass, entity_id)
    assert image.content_type == "image/svg+xml"
    return ET.fromstring(image.content)


def glow(svg):
    return svg.find(".//{*}stop").get("stop-color")


@pytest.mark.parametrize("answers", [{}, {"gpio_chip": "simulated"}])
async def test_a_simulated_ncp5623_emits_what_the_strict_test_model_does(
    home, board, answers
):
    real, chip = await board.add(home, channel_order="gbr", bias_kohm=62)
    simulated = await home.add(
        "ncp5623", bus="simulated", channel_order="gbr", bias_kohm=62, **answers
    )
    for data in (
        {"rgb_color": AMBER},
        {"brightness": 80, "transition": 1},
        {"color_temp_kelvin": 4000, "transition": 1},
        {"brightness": 0, "transition": 1},
    ):
        await asyncio.gather(real.on(**data), simulated.on(**data))
        await asyncio.sleep(2)
        assert currents(home) == pytest.approx(chip.output, abs=0.001)


@pytest.mark.parametrize(
    ("wiring", "answers", "share"),
    [
        ("ncp500x_local", {"gpio_chip": "simulated"}, 1),
        ("ncp500x_pwm", {"pwm_chip": "simulated"}, 0.02),
        ("ncp500x_pwm", {"pwm_chip": "simulated", "active_high": True}, 0.02),
    ],
)
async def test_a_simulated_backlight_shows_its_current_and_a_white_glow(
    home, wiring, answers, share
):
    light = await home.add(wiring, **answers)
    assert currents(home) == [0]
    await light.on(brightness=1)
    await asyncio.sleep(1)
    assert currents(home) == pytest.approx([231.26 * share], abs=0.001)
    assert glow(await picture(home, "image.simulated_ncp5008_preview")) == "#ffffff"


async def test_the_preview_shows_the_output_and_not_the_state(home):
    light = await home.add("ncp5623", bus="simulated", channel_order="bgr")
    await asyncio.sleep(1)
    await light.on(rgb_color=BLUE)
    await asyncio.sleep(1)
    await light.alert(rgb_color=RED)
    await asyncio.sleep(1)
    svg = await picture(home)
    assert glow(svg) == "#ff0000"
    assert "LED3 30.00 mA" in [text.text for text in svg.findall("{*}text")]
    blue_trace = svg.findall("{*}path")[1].get("d")
    assert [part.partition("H")[0] for part in blue_trace.split("V")[-2:]] == [
        "34.0",
        "158.0",
    ]


@pytest.mark.parametrize("engine", ["chip", "software"])
async def test_the_preview_refreshes_five_times_a_second_and_then_rests(home, engine):
    light = await home.add("ncp5623", {"fade_engine": engine}, bus="simulated")
    events = async_capture_events(home.hass, "state_changed")
    await light.on(rgb_color=RED, transition=2)
    await asyncio.sleep(3)
    assert 8 <= sum(event.data["entity_id"] == PREVIEW for event in events) <= 11
    events.clear()
    await asyncio.sleep(100)
    assert events == []


async def test_a_simulated_chip_stays_lit_over_a_reload(home):
    light = await home.add("ncp5623", bus="simulated")
    await light.on(rgb_color=RED)
    await light.reload()
    assert currents(home) == [30, 0, 0]


async def test_the_simulator_shows_a_wrong_ramp_going_the_long_way(clock):
    chip = SimulatedNcp5623(48)
    for byte in (0x5F, 0x20 + 10, 0xA0 + 5, 0xE1):
        chip.receive(byte)
    await asyncio.sleep(1)
    reds = [red for _, (red, _, _) in chip.samples()[1:]]
    assert (max(reds), min(reds), reds[-1]) == pytest.approx((30, 0, 30 / 26))


def test_the_simulator_goes_dark_on_too_many_pulses():
    chip = SimulatedNcp500x(local=False)
    for pulses, lit in ((7, True), (9, False)):
        chip.cs(False)
        for level in (True, False) * pulses:
            chip.clock(level)
        chip.cs(True)
        assert bool(chip.latest.currents[0]) == lit


@pytest.mark.parametrize("pattern", ["heartbeat", "blink", "breathe"])
@pytest.mark.parametrize("period", [0.4, 0.6, 1.2])
async def test_a_quick_pattern_is_seen_to_pulse_in_every_period(home, pattern, period):
    light = await home.add("ncp5623", bus="simulated")
    await light.on(rgb_color=RED)
    await asyncio.sleep(1)
    full = currents(home)[0]
    await light.off()
    await light.alert(rgb_color=RED, pattern=pattern, period=period)
    await asyncio.sleep(1)
    for _ in range(3):
        reds, lamps = [], []
        for _ in range(round((period + 0.4) / 0.1)):
            await asyncio.sleep(0.1)
            reds.append(currents(home)[0] / full)
            lamp = (await picture(home)).findall("{*}circle")[-1]
            lamps.append(float(lamp.get("opacity")))
        assert (min(reds) < 0.1, max(reds) > 0.4) == (True, True)
        assert (min(lamps) < 0.5, max(lamps) > 0.7) == (True, True)
    await light.clear_alert()
    await asyncio.sleep(0.5)
    assert currents(home) == [0, 0, 0]
