"""Home Assistant on an emulated Raspberry Pi 3, with Linux's own I2C and GPIO drivers.

The guest runs `pi_guest.py` once. The bytes on the bus are read from QEMU's trace, and
the edges on the GPIO lines from the kernel's.
"""

import os
from pathlib import Path
import re

import pytest

from .qemu import backlight_edges, report_in, run_on_pi

pytestmark = pytest.mark.timeout(1300)

BUS_EVENT = re.compile(r"i2c_\w+ (\w+)\(addr:0x(\w+)\)(?: data:0x(\w+))?")
# The NCP5623 takes its register from a byte's top three bits.
CURRENT, RED, GREEN, BLUE = 1, 2, 3, 4
# An unknown resistor counts as 30 kΩ, with which this is the last step within 20 mA.
TOP_STEP = 28


@pytest.fixture(scope="module")
def console(tmp_path_factory):
    parts = Path(os.environ["NCP_LED_PI"])
    return run_on_pi(parts, tmp_path_factory.mktemp("guest"), "tests.system.pi_guest")


@pytest.fixture(scope="module")
def report(console):
    return report_in(console)


@pytest.fixture(scope="module")
def bus(console, report):
    """Return each phase's transfers: the bytes between a START and the next STOP."""
    pieces = re.split(r"END OF (.*)", console)
    return {
        phase: transfers_in(trace)
        for trace, phase in zip(pieces[:-1:2], pieces[1::2], strict=True)
    }


def transfers_in(trace):
    """Return the transfers in QEMU's trace. Fail on a read or a repeated START."""
    events = BUS_EVENT.findall(trace)
    assert {address for _, address, _ in events} <= {"38"}
    names = "".join(f"{name} " for name, _, _ in events)
    assert re.fullmatch(r"(start (send )*finish )*", names), trace
    transfers = []
    for name, _, byte in events:
        if name == "start":
            transfers.append([])
        elif name == "send":
            transfers[-1].append(int(byte, 16))
    return transfers


def edges(report, phase):
    """Return C and c for CS high and low, and K and k for CLOCK."""
    return backlight_edges(report["traces"][phase], cs_line=17, clock_line=27)


def test_the_guest_is_a_pi_3_with_three_i2c_buses(report):
    assert report["board"] == {
        "model": "Raspberry Pi 3 Model B",
        "compatible": ["raspberrypi,3-model-b", "brcm,bcm2837"],
        "buses": {
            "i2c-0": "bcm2835 (i2c@7e205000)",
            "i2c-1": "bcm2835 (i2c@7e804000)",
            "i2c-2": "bcm2835 (i2c@7e805000)",
        },
    }


@pytest.mark.parametrize(
    ("form", "path", "name"),
    [
        ("bus form", "/dev/i2c-1", "i2c@7e804000"),
        ("gpio form", "/dev/gpiochip0", "pinctrl-bcm2835"),
        ("pwm form", "/sys/class/pwm/pwmchip0", "3f20c000.pwm"),
    ],
)
def test_a_form_defaults_to_the_header_s_device(report, form, path, name):
    assert report[form]["default"] == path
    assert name in report[form]["labels"][path]


def test_the_ncp5623_form_s_defaults_save_a_chip_on_the_header_s_bus(report):
    step = report["ncp5623 defaults"]
    assert step["step"] == "create_entry"
    assert (step["saved"]["bus"], step["saved"]["address"]) == ("/dev/i2c-1", "0x38")
    assert "bias_kohm" not in step["saved"]


def test_a_new_ncp5623_is_probed_then_disarmed_zeroed_and_shut_down(bus):
    # The form sends a quick write, which has no bytes.
    commands = [[0xE0], [0x40], [0x60], [0x80], [0x20], [0x00]]
    assert bus["add ncp5623"] == [[], *commands]


@pytest.mark.parametrize(
    ("phase", "sent"),
    [
        ("red", [0x60, 0x80, 0x5F, 0x20 | TOP_STEP]),
        ("blue", [0x40, 0x60, 0x9F, 0x20 | TOP_STEP]),
        ("off", [0x40, 0x20, 0x00]),
    ],
)
def test_a_light_action_sends_each_byte_between_its_own_start_and_stop(
    bus, phase, sent
):
    assert bus[phase] == [[byte] for byte in sent]


def test_a_fade_from_blue_to_red_passes_through_purple_and_never_lights_green(bus):
    registers, shown = {}, []
    for (byte,) in bus["blue"] + bus["fade"]:
        registers[byte >> 5] = byte & 0x1F
        shown.append(dict(registers))
    assert shown[-1] == {CURRENT: TOP_STEP, RED: 31, GREEN: 0, BLUE: 0}
    assert any(state[RED] > 5 and state.get(BLUE, 0) > 5 for state in shown)
    assert not any(state.get(GREEN) for state in shown)


def test_an_address_with_no_chip_is_refused_as_no_answer(report):
    assert report["absent"]["step"] == "ncp5623"
    assert report["absent"]["errors"]["base"] == "no_answer"


def test_a_backlight_on_free_header_lines_is_saved_with_no_question(report):
    assert report["backlight"]["step"] == "create_entry"
    assert report["backlight"]["saved"]["gpio_chip"] == "/dev/gpiochip0"


def test_a_backlight_s_level_is_sent_as_pulses_while_cs_is_low(report):
    assert edges(report, "backlight half") == "cKkKkKkKkC"
    assert edges(report, "backlight off") == "cC"


def test_between_commands_the_gpio_controller_holds_cs_high_and_clock_low(report):
    assert report["pins at rest"]["17"] == {"function": "gpio_out", "level": "hi"}
    assert report["pins at rest"]["27"] == {"function": "gpio_out", "level": "lo"}


def test_a_line_s_label_has_its_name_in_the_device_tree(report):
    assert "LAN_RUN_BOOT" in report["line labels"]["29"]


@pytest.mark.parametrize("line", [29, 37, 48])
def test_a_line_of_the_board_itself_is_asked_about_and_not_claimed(report, line):
    picked = report[f"line {line}"]
    assert picked["step"] == "risky_line"
    assert report["traces"][f"line {line}"] == []
    assert picked["after"] == picked["before"]


@pytest.mark.parametrize(("pin", "gpio"), [(29, "GPIO5"), (37, "GPIO26")])
def test_a_header_pin_s_number_given_as_a_line_is_told_that_pin_s_gpio(
    report, pin, gpio
):
    assert re.search(rf"\b{gpio}\b", " ".join(report[f"line {pin}"]["texts"]))


def test_stopping_home_assistant_closes_the_bus_and_the_lines(report):
    assert {"/dev/i2c-1", "/dev/gpiochip0"} <= {*report["open while running"]}
    assert report["open after stop"] == []
