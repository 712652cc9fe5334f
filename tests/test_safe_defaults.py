"""Someone who keeps every preset harms no LED, in a new home or an updated one."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from homeassistant.config_entries import ConfigEntryDisabler
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component

from .bench.chips import PwmBacklight
from .bench.home import answer, assert_saved, fill
from .colours import RED, WHITE
from .messages import error_shown
from .repairs import issues

BUS = {
    "name": "bcm2835 (i2c@7e804000)",
    "place": "/sys/devices/platform/soc/fe804000.i2c",
    "twins": [],
}
OLD_PRESETS = {"max_led_ma": 37.0, "max_total_ma": 75.0}


def old_entry(home, options, layout="rgb", bias_kohm=48, **more):
    """Add an entry as release 1.5 saved it."""
    data = {"wiring": "ncp5623", "bus": "/dev/i2c-1", "identities": {"bus": BUS}}
    data |= {"layout": layout, "bias_kohm": bias_kohm}
    entry = MockConfigEntry(domain="ncp_led", data=data, options=options, **more)
    entry.add_to_hass(home.hass)
    return entry


async def use_hard(home, light):
    for each in home.lights(light.entry_id):
        for colour in (RED, WHITE):
            await each.on(rgb_color=colour, brightness=255)


@pytest.mark.parametrize("fitted", [30, 48])
@pytest.mark.parametrize("layout", ["rgb", "separate", "parallel"])
async def test_the_presets_hold_whatever_resistor_is_fitted(
    home, board, layout, fitted
):
    chip = board.wire_ncp5623(bias_kohm=fitted)
    chip.limits = (20 / 3 if layout == "parallel" else 20, 55)
    light = await home.add("ncp5623", presets=True, layout=layout)
    await use_hard(home, light)
    assert sum(chip.output) > 10
    assert "bias_kohm" not in light.entry.data


async def test_a_program_adds_a_chip_in_one_step_without_a_rating(home, board):
    chip = board.wire_ncp5623()
    step = await home.submit(await home.open_flow("ncp5623"), bias_kohm=48)
    assert step["options"] == {"max_led_ma": 20}
    await home.act("light.turn_on", entity_id="light.ncp5623", rgb_color=RED)
    assert chip.output == (15, 0, 0)


@pytest.mark.parametrize(
    ("layout", "rating", "sentence"),
    [
        ("rgb", 38, "from 1.6 to 37 mA"),
        ("rgb", 1, "from 1.6 to 37 mA"),
        ("parallel", 91, "from 4.8 to 90 mA"),
        ("parallel", 4, "from 4.8 to 90 mA"),
        ("rgb", "nan", "not a number"),
    ],
)
async def test_a_rating_that_cannot_work_is_refused(home, layout, rating, sentence):
    step = await home.try_to_add("ncp5623", layout=layout, max_led_ma=rating)
    assert sentence in error_shown(step)
    assert "max_led_ma" in step["data_schema"].schema


@pytest.mark.parametrize(("layout", "outputs"), [("rgb", 1), ("parallel", 3)])
async def test_the_guided_check_stays_within_the_rating(home, board, layout, outputs):
    chip = board.wire_ncp5623(bias_kohm=100)
    chip.limits = (2 / outputs, 2)
    answers = {"layout": layout, "bias_kohm": 100, "max_led_ma": 2}
    step = await home.submit(
        await home.open_flow("ncp5623"), guided_check=True, **answers
    )
    assert any(chip.output)
    await home.submit(step, seen="nothing")


@pytest.mark.parametrize(
    ("limits", "layout", "after"),
    [
        ((90, 90), "separate", (20, 55)),
        ((10, 90), "rgb", (10, 55)),
        ((90, 90), "parallel", (90, 90)),
    ],
)
async def test_other_leds_inherit_no_high_limit(home, board, limits, layout, after):
    options = dict(zip(OLD_PRESETS, limits, strict=True))
    light, _ = await board.add(home, options=options, layout="parallel")
    assert_saved(await light.reconfigure("ncp5623", layout=layout))
    assert tuple(map(light.entry.options.get, OLD_PRESETS)) == after


async def test_an_emptied_resistor_counts_as_unknown(home, board):
    light, chip = await board.add(home, options={"max_led_ma": 20})
    assert_saved(await light.reconfigure("ncp5623", bias_kohm=None))
    await light.on(rgb_color=RED)
    assert chip.output == (10, 0, 0)


@pytest.mark.parametrize("part", ["ncp5005", "ncp5007", "ncp5008"])
async def test_off_is_dark_for_the_part(home, board, part):
    board.chips.append(chip := PwmBacklight(active_high=part != "ncp5008"))
    board.pwm.wires[1] = chip.waveform
    light = await home.add("ncp500x_pwm", pwm_channel=1, part=part)
    assert chip.output == 0
    await light.on()
    assert chip.output == 1


@pytest.mark.parametrize(
    ("chosen", "shown", "after"), [(None, None, True), ("high", "high", True)]
)
async def test_a_new_part_brings_its_polarity(home, board, chosen, shown, after):
    light = await home.add("ncp500x_pwm", pwm_chip="simulated", active_high=chosen)
    form = (await home.open_flow("ncp500x_pwm", light.entry_id))["data_schema"]
    assert fill(form, {}).get("active_high") == shown
    assert_saved(await light.reconfigure("ncp500x_pwm", part="ncp5007"))
    assert light.entry.data["active_high"] is after


@pytest.mark.parametrize(
    ("layout", "before", "after", "dimmer"),
    [
        ("rgb", {}, {}, True),
        ("rgb", OLD_PRESETS | {"gamma": 2}, {"gamma": 2}, True),
        ("rgb", {"max_led_ma": 30, "max_total_ma": 75}, {"max_led_ma": 30}, True),
        ("rgb", {"max_led_ma": 10, "max_total_ma": 75}, {"max_led_ma": 10}, False),
        ("separate", OLD_PRESETS, {}, True),
        ("parallel", OLD_PRESETS, {}, True),
        ("parallel", {"max_led_ma": 10}, {"max_led_ma": 30}, False),
        ("parallel", {"max_led_ma": 35}, {"max_led_ma": 90}, True),
        (
            "parallel",
            {"max_total_ma": 90},
            {"max_led_ma": 90, "max_total_ma": 90},
            False,
        ),
        ("parallel", {"max_total_ma": 1}, {"max_led_ma": 3, "max_total_ma": 1}, False),
    ],
)
async def test_an_update_takes_the_safe_limits_before_its_first_write(
    home, board, layout, before, after, dimmer
):
    chip = board.wire_ncp5623()
    outputs = 3 if layout == "parallel" else 1
    chip.limits = (after.get("max_led_ma", 20) / outputs, after.get("max_total_ma", 55))
    entry = old_entry(home, before | {"startup": "on"}, layout)
    assert await home.hass.config_entries.async_setup(entry.entry_id)
    light = home.lights(entry.entry_id)[0]
    await use_hard(home, light)
    assert entry.options == after | {"startup": "on"}
    assert (entry.data["bias_kohm"], bool(issues(home))) == (48, dimmer)
    await light.set_options(max_led_ma=after.get("max_led_ma", 20))
    assert not issues(home)


async def test_a_limit_that_is_chosen_after_the_update_stays(home, board):
    chip = board.wire_ncp5623()
    entry = old_entry(home, OLD_PRESETS, disabled_by=ConfigEntryDisabler.USER)
    flows = home.hass.config_entries.options
    step = await flows.async_init(entry.entry_id)
    assert fill(step["data_schema"], {})["limits"]["max_led_ma"] == 20
    await flows.async_configure(step["flow_id"], OLD_PRESETS)
    await home.hass.config_entries.async_set_disabled_by(entry.entry_id, None)
    await home.act("light.turn_on", entity_id="all", rgb_color=RED)
    assert chip.output == (30, 0, 0)


async def test_a_disabled_entry_is_converted_too(home):
    entry = old_entry(home, OLD_PRESETS, disabled_by=ConfigEntryDisabler.USER)
    assert await async_setup_component(home.hass, "ncp_led", {})
    assert (entry.minor_version > 1, entry.options) == (True, {})
    await home.hass.config_entries.async_remove(entry.entry_id)
    assert not issues(home)


async def test_a_refused_rating_can_be_cured_by_the_layout(home, board):
    board.wire_ncp5623()
    step = await home.try_to_add("ncp5623", max_led_ma=60)
    step = await answer(home.hass.config_entries.flow, step, {"layout": "parallel"})
    assert (step["data"]["layout"], step["options"]) == ("parallel", {"max_led_ma": 60})


async def test_a_program_raises_no_limit_that_it_leaves_out(home, board):
    light, _ = await board.add(home, options={"max_led_ma": 5})
    flows = home.hass.config_entries.options
    given = {"startup": "on", "shutdown": "keep", "limits": {"max_total_ma": 50}}
    given |= {"alerts": {}, "white_balance": {}, "dimming": {}}
    await flows.async_configure(
        (await flows.async_init(light.entry_id))["flow_id"], given
    )
    await home.hass.async_block_till_done()
    assert tuple(map(light.entry.options.get, OLD_PRESETS)) == (5, 50)


async def test_a_dialog_that_was_left_open_raises_no_limit(home, board):
    light, _ = await board.add(home)
    flows = home.hass.config_entries.options
    step = await flows.async_init(light.entry_id)
    await light.set_options(max_led_ma=5)
    await answer(flows, step, {"gamma": 2})
    assert (light.entry.options["max_led_ma"], light.entry.options["gamma"]) == (5, 2)


async def test_a_power_cut_soon_after_the_update_keeps_the_issue(lasting_home, board):
    home = lasting_home
    light, _ = await board.add(home)
    home.hass.config_entries.async_update_entry(light.entry, minor_version=1)
    await home.hass.async_stop()
    await home.restart()
    await asyncio.sleep(11)
    await home.cut_power()
    await home.restart()
    assert ir.async_get(home.hass).async_get_issue("ncp_led", *issues(home)).active
