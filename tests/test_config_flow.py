"""Adding a chip, and changing its wiring."""

import errno
import re

import pytest

from homeassistant.helpers import device_registry as dr, entity_registry as er

from .bench.chips import DARK
from .bench.clock import mark
from .bench.devices import Quick
from .bench.home import answer, assert_saved, fill
from .colours import RED
from .conftest import WIRINGS
from .messages import asked_in, error_shown, labels, refusal_in

SIMULATED = {"bus": "simulated", "gpio_chip": "simulated", "pwm_chip": "simulated"}


async def test_the_menu(home):
    flows = home.hass.config_entries.flow
    step = await flows.async_init("ncp_led", context={"source": "user"})
    assert step["menu_options"] == WIRINGS


async def test_pickers_show_the_host_s_devices_by_name(home, board):
    board.another_bus(0), board.another_bus(10), board.another_bus(2)
    (board.root / "dev/gpiochip4").symlink_to("gpiochip0")
    step = await home.open_flow("ncp5623")
    assert list(labels(step, "bus").values()) == [
        "/dev/i2c-0 (adapter 0)",
        "/dev/i2c-1: Raspberry Pi header (bcm2835 (i2c@7e804000))",
        "/dev/i2c-2 (adapter 2)",
        "/dev/i2c-10 (adapter 10)",
        "Simulated chip (no hardware)",
    ]
    assert list(labels(step, "gpio_chip")) == ["/dev/gpiochip0", "simulated"]
    assert step["data_schema"]({}) == {
        "bus": "/dev/i2c-1",
        "address": "0x38",
        "layout": "rgb",
        "channel_order": "rgb",
        "max_led_ma": 20,
    }


async def test_lines_are_listed_with_their_holders_and_have_no_default(home, board):
    board.gpio.holders |= {4: "onewire@4", 2: ""}
    step = await home.open_flow("ncp500x_remote")
    step = await home.hass.config_entries.flow.async_configure(step["flow_id"], {})
    lines = labels(step, "cs_line")
    assert len(lines) == 28
    assert lines["4"] == "4: GPIO4, header pin 7 (held by onewire@4)"
    assert lines["2"] == "2: GPIO2, header pin 3, usually I2C (held by kernel)"
    assert step["data_schema"]({}) == {}


async def test_the_probe_sends_no_data_and_calls_no_other_address(home, board):
    other = board.wire_ncp5623(0x38)
    step = await home.try_to_add("ncp5623", address="0x39")
    assert "No answer from address 0x39 on /dev/i2c-1" in error_shown(step)
    assert (board.i2c.called, other.calls, board.handles) == ({0x39}, 0, {})


@pytest.mark.parametrize(
    ("wiring", "attribute", "value", "message"),
    [
        ("ncp5623", "refusal", errno.EACCES, "no permission to use address 0x38"),
        ("ncp5623", "kernel_owned", {0x38}, "kernel driver has taken address 0x38"),
        ("ncp5623", "failure", errno.ENXIO, "No answer"),
        ("ncp5623", "failure", errno.ETIMEDOUT, "stuck"),
        ("ncp5623", "failure", errno.EBUSY, "Device or resource busy"),
        ("ncp500x_remote", "refusal", errno.EACCES, "no permission"),
        ("ncp500x_remote", "holders", {27: "spi0 CS1"}, "27 .* held by spi0 CS1"),
        ("ncp500x_local", "failure", errno.EIO, "Input/output error"),
        ("ncp500x_pwm", "refusal", errno.EROFS, "no permission .* privileged"),
        ("ncp500x_pwm", "kernel_owned", {0}, "Something else is using PWM channel 0"),
        ("ncp500x_pwm", "shortest_period_ns", 10**8, "another frequency"),
    ],
)
async def test_each_failure_has_its_message_and_the_flow_recovers(
    home, board, wiring, attribute, value, message
):
    _, answers = board.wire(wiring)
    device = board.device_of(wiring)
    healthy = getattr(device, attribute)
    setattr(device, attribute, value)
    step = await home.try_to_add(wiring, **answers)
    assert re.search(message, error_shown(step))
    assert not board.handles

    setattr(device, attribute, healthy)
    step = await answer(home.hass.config_entries.flow, step, answers)
    assert step["type"] == "create_entry"


@pytest.mark.parametrize(
    ("wiring", "cures"),
    [
        ("ncp5623", ["Home Assistant OS", "Docker", "Raspberry Pi OS"]),
        ("ncp500x_remote", ["--device /dev/gpiochip0"]),
        ("ncp500x_pwm", ["dtoverlay=pwm"]),
    ],
)
async def test_a_host_with_no_device_is_told_how_to_get_one(home, board, wiring, cures):
    board.unplug(board.device_of(wiring))
    message = error_shown(await home.try_to_add(wiring))
    assert all(cure in message for cure in cures)
    assert home.hass.config_entries.async_entries() == []


@pytest.mark.parametrize(
    ("wiring", "answers", "place", "message"),
    [
        (
            "ncp500x_remote",
            {"cs_line": "5", "clock_line": "5"},
            "clock_line",
            "same pin",
        ),
        ("ncp500x_remote", {"cs_line": "5"}, "clock_line", "has not been picked"),
        ("ncp5623", {"gpio_chip": "simulated"}, "gpio_chip", "simulated enable pin"),
        ("ncp5623", {"bias_kohm": "nan"}, "bias_kohm", "not a number"),
        ("ncp500x_pwm", {"pwm_channel": 0.5}, "pwm_channel", "whole number"),
        ("ncp500x_pwm", {"pwm_channel": 2}, "base", "from 0 to 1"),
    ],
)
async def test_bad_answers(home, wiring, answers, place, message):
    step = await home.try_to_add(wiring, **answers)
    assert message in error_shown(step)
    assert refusal_in(step)[0] == place


async def test_a_gpio_chip_whose_lines_cannot_be_read(home, board):
    def ioctl(handle, request, argument):
        if len(argument) > 100:
            raise OSError(errno.ENOTTY, "Inappropriate ioctl for device")
        return type(board.gpio).ioctl(board.gpio, handle, request, argument)

    board.gpio.ioctl = ioctl
    assert "Inappropriate" in error_shown(await home.try_to_add("ncp500x_local"))


async def test_a_configured_chip_is_refused_under_any_number(home, board, wiring):
    chip, answers = board.wire(wiring)
    light = await home.add(wiring, **answers)
    await home.add(wiring, **SIMULATED)
    await light.on()
    start = await mark()
    assert light.entry.title in error_shown(await home.try_to_add(wiring, **answers))
    assert chip.changes(start) == []
    board.plug(board.unplug(board.device_of(wiring)), 6)
    assert "already configured" in error_shown(await home.try_to_add(wiring, **answers))


async def test_a_line_cannot_serve_two_chips(home, board):
    await board.add(home, "ncp500x_remote")
    board.wire_ncp5623()
    step = await home.try_to_add(
        "ncp5623", gpio_chip="/dev/gpiochip0", enable_line="27"
    )
    assert "already configured, for NCP5008" in error_shown(step)


async def test_no_answer_behind_an_enable_line_returns_to_the_address(home, board):
    answers = board.wire_enable(board.wire_ncp5623(0x39))
    step = await home.try_to_add("ncp5623", **answers)
    assert (step["step_id"], step["errors"]["base"]) == ("ncp5623", "no_answer")
    assert not board.gpio.holders
    step = await answer(home.hass.config_entries.flow, step, {"address": "0x39"})
    assert step["data"]["enable_line"] == answers["enable_line"]


@pytest.mark.parametrize("declared", [False, True])
async def test_an_adapter_without_quick_write_says_so(home, board, declared):
    chip = board.wire_ncp5623()
    board.i2c.quick = Quick.SOUND if declared else Quick.MISSING
    board.i2c.failure = errno.EOPNOTSUPP
    flows = home.hass.config_entries.flow
    step = await flows.async_configure((await home.open_flow("ncp5623"))["flow_id"], {})
    assert (step["step_id"], chip.calls) == ("unprobed", 0)
    board.i2c.failure = None
    assert (await answer(flows, step, {}))["type"] == "create_entry"


async def test_simulated_chips_ask_for_no_lines_and_can_be_added_again(
    home, board, wiring
):
    for _ in range(2):
        light = await home.add(wiring, **SIMULATED)
        assert light.entry.title.startswith("Simulated NCP")
    assert board.device_of(wiring).transfers == 0


async def test_the_part_names_the_device(home, board):
    light, _ = await board.add(home, "ncp500x_remote", part="ncp5009")
    (device,) = dr.async_entries_for_config_entry(
        dr.async_get(home.hass), light.entry_id
    )
    assert (device.manufacturer, device.model) == ("onsemi", "NCP5009")


async def test_reconfigure_moves_the_light_and_darkens_the_old_chip(home, board):
    light, old = await board.add(home)
    home.hass.config_entries.async_update_entry(light.entry, title="Status")
    await light.on(rgb_color=RED)
    new = board.wire_ncp5623(0x39, board.another_bus(3))
    step = await light.reconfigure(
        "ncp5623", bus="/dev/i2c-3", address="0x39", channel_order="bgr"
    )
    assert step["reason"] == "reconfigure_successful"
    assert (old.output, new.output) == (DARK, (0, 0, 30))
    assert (home.lights(light.entry_id), light.entry.title) == ([light], "Status")


async def test_reconfigure_to_the_same_wiring_does_not_blink(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on(brightness=100)
    start = await mark()
    assert (await light.reconfigure(wiring))["reason"] == "reconfigure_successful"
    assert (light.state.state, chip.changes(start)) == ("on", [])


async def test_reconfigure_keeps_an_enabled_module_lit(home, board):
    chip = board.wire_ncp5623()
    light = await home.add("ncp5623", **board.wire_enable(chip))
    await light.on(rgb_color=RED)
    start = await mark()
    assert_saved(await light.reconfigure("ncp5623"))
    assert (chip.output, chip.changes(start)) == ((30, 0, 0), [])


async def test_reconfigure_suggests_a_device_under_its_new_number(home, board):
    light, _ = await board.add(home)
    board.another_bus(0)
    board.plug(board.unplug(board.i2c), 9)
    assert_saved(await light.reconfigure("ncp5623"))
    assert light.entry.data["bus"] == "/dev/i2c-9"


async def test_reconfigure_from_simulated_to_real_keeps_the_light(home, board):
    light = await home.add("ncp500x_pwm", **SIMULATED)
    await light.on(brightness=100)
    assert home.hass.states.async_entity_ids("image")
    chip, answers = board.wire("ncp500x_remote")
    await light.reconfigure("ncp500x_remote", gpio_chip="/dev/gpiochip0", **answers)
    assert (light.entry.title, chip.output) == ("NCP5008", 3)
    rows = er.async_entries_for_config_entry(er.async_get(home.hass), light.entry_id)
    assert "image" not in {row.domain for row in rows}


@pytest.mark.parametrize(
    ("old", "new"),
    [("ncp500x_remote", "ncp500x_pwm"), ("ncp500x_pwm", "ncp500x_local")],
)
async def test_a_simulated_backlight_stays_simulated_in_another_mode(home, old, new):
    light = await home.add(old, **SIMULATED)
    assert_saved(await light.reconfigure(new))
    assert light.entry.data["wiring"] == new
    assert light.device().model == "Simulated NCP5008"


async def test_another_layout_starts_from_the_defaults(home, board):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED, brightness=9)
    assert_saved(await light.reconfigure("ncp5623", layout="parallel"))
    assert (light.state.state, chip.output) == ("off", DARK)
    assert_saved(await light.reconfigure("ncp5623", layout="separate"))
    assert len(home.lights(light.entry_id)) == 3


async def test_reconfigure_refuses_a_resistor_that_the_limits_rule_out(home, board):
    light, _ = await board.add(home, options={"max_led_ma": 1})
    assert "1.6 mA" in error_shown(await light.reconfigure("ncp5623", bias_kohm=30))


@pytest.mark.parametrize("hertz", [100, 1000])
async def test_reconfigure_to_another_frequency(home, board, hertz):
    light, chip = await board.add(home, "ncp500x_pwm")
    await light.on(brightness=1)
    await light.reconfigure("ncp500x_pwm", pwm_frequency=hertz)
    assert board.pwm.exported[0]["period"] == 1e9 / hertz
    assert chip.output == pytest.approx(100e-6 * hertz)


async def test_reconfigure_tries_a_new_frequency_and_puts_the_light_back(home, board):
    light, chip = await board.add(home, "ncp500x_pwm")
    await light.on(brightness=1)
    board.pwm.shortest_period_ns = 2_000_000
    step = await light.reconfigure("ncp500x_pwm", pwm_frequency=1000)
    assert refusal_in(step) == ("pwm_frequency", "pwm_refused")
    await mark()
    assert (light.state.state, chip.output) == ("on", 0.02)


@pytest.mark.parametrize(
    ("wiring", "field", "value", "ending"),
    [
        ("ncp5623", "bias_kohm", 4.8, "from 30 to 200 kΩ."),
        ("ncp500x_pwm", "pwm_frequency", 0, "from 50 to 5000 Hz."),
        ("ncp500x_pwm", "pwm_channel", -1, "from 0 to 255."),
    ],
)
async def test_a_number_out_of_range_is_told_its_range(
    home, wiring, field, value, ending
):
    step = await home.try_to_add(wiring, **{field: value})
    assert refusal_in(step) == (field, "out_of_range")
    assert error_shown(step).endswith(ending)
    assert not home.hass.config_entries.async_entries()


@pytest.mark.parametrize(
    ("wiring", "answers", "errors", "asked"),
    [
        ("ncp5623", {}, {"base": "no_answer"}, ["bus", "address", "gpio_chip"]),
        ("ncp5623", {"bias_kohm": 20}, {"bias_kohm": "out_of_range"}, ["bias_kohm"]),
        (
            "ncp5623",
            {"max_led_ma": -1},
            {"base": "rating_out_of_range"},
            ["layout", "bias_kohm", "max_led_ma"],
        ),
        (
            "ncp500x_remote",
            {"cs_line": "5"},
            {"clock_line": "line_missing"},
            ["cs_line", "clock_line"],
        ),
    ],
)
async def test_a_long_form_asks_again_only_for_what_was_refused(
    home, wiring, answers, errors, asked
):
    step = await home.try_to_add(wiring, **answers)
    assert (step["errors"], asked_in(step)) == (errors, asked)


async def test_no_answer_is_lost_over_several_refusals(home, board):
    board.wire_ncp5623(0x39)
    flows = home.hass.config_entries.flow
    step = await home.try_to_add(
        "ncp5623", layout="parallel", bias_kohm=20, max_led_ma=99, channel_order="bgr"
    )
    assert fill(step["data_schema"], {}) == {"bias_kohm": 20}
    for cure in ({"bias_kohm": None}, {"max_led_ma": 60}, {"address": "0x39"}):
        assert cure.keys() <= {*asked_in(step)}
        step = await answer(flows, step, cure)
    assert step["options"] == {"max_led_ma": 60}
    assert (
        step["data"].items() >= {"layout": "parallel", "channel_order": "bgr"}.items()
    )
    assert "bias_kohm" not in step["data"]


async def test_a_program_may_send_all_its_answers_again(home, board):
    board.wire_ncp5623()
    step = await home.open_flow("ncp5623")
    step = await home.submit(step, bias_kohm=20, channel_order="bgr")
    step = await home.submit(step, bias_kohm=40, layout="none")
    assert "layout" in error_shown(step)
    step = await home.submit(step, bias_kohm=20, channel_order="bgr")
    data = (await home.submit(step, bias_kohm=40, layout="separate"))["data"]
    assert (data["bias_kohm"], data["layout"], data["channel_order"]) == (
        40,
        "separate",
        "rgb",
    )


async def test_a_taken_address_is_corrected_on_the_first_form(home, board):
    await board.add(home)
    step = await home.try_to_add("ncp5623", gpio_chip=board.gpio.path, enable_line="22")
    assert (step["step_id"], step["errors"]) == (
        "ncp5623",
        {"base": "already_configured"},
    )


async def test_a_saved_wiring_is_confirmed_in_our_own_words(home, board):
    light, _ = await board.add(home)
    step = await light.reconfigure("ncp5623")
    assert (step["reason"], step.get("translation_domain")) == (
        "reconfigure_successful",
        None,
    )


async def test_a_simulated_backlight_gets_no_advice_on_hardware(home, board):
    board.unplug(board.pwm)
    assert (await home.open_flow("ncp500x_pwm"))["description_placeholders"]["advice"]
    light = await home.add("ncp500x_remote", gpio_chip="simulated")
    step = await home.open_flow("ncp500x_pwm", light.entry_id)
    assert step["description_placeholders"]["advice"] == ""


async def test_a_reloaded_page_gets_the_form_for_lines_again(home):
    step = await home.submit(await home.open_flow("ncp500x_local"))
    again = await home.hass.config_entries.flow.async_configure(step["flow_id"])
    assert labels(again, "cs_line") == labels(step, "cs_line")
