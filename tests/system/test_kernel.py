"""What a real kernel saw, from its own trace of bytes and edges."""

from itertools import pairwise
import os
from pathlib import Path
import re

import pytest

from .qemu import backlight_edges, report_in, run_on_pc

pytestmark = pytest.mark.timeout(1300)

FRAME = re.compile(r"([\d.]+): smbus_write: i2c-\d+ a=(\w+) f=\w+ c=(\w+) (\w+)")
TRANSFER = re.compile(
    r"sys_writev(\(| -> )|i2c_write: .* a=039 .*\[(.+)\]|i2c_result: .* n=(\d+)"
)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    kernel = Path(os.environ["NCP_LED_KERNEL"])
    folder = tmp_path_factory.mktemp("guest")
    return report_in(run_on_pc(kernel, folder, "tests.system.kernel_guest"))


def frames(report, *phases):
    """Return the time, address, byte and kind of each SMBus write."""
    trace = "\n".join(line for phase in phases for line in report["traces"][phase])
    return [
        (float(when), int(address, 16), int(byte, 16), kind)
        for when, address, byte, kind in FRAME.findall(trace)
    ]


def data(report, phase):
    """Return the bytes of the SMBus writes. A quick write has none."""
    return [byte for _, _, byte, kind in frames(report, phase) if kind == "BYTE"]


def edges(report, phase):
    """Return C and c for CS high and low, and K and k for CLOCK."""
    return backlight_edges(report["traces"][phase], cs_line=2, clock_line=3)


def test_an_absent_address_gets_one_quick_write_and_one_disarm_byte(report):
    assert "No answer from address 0x39" in report["absent"]
    sent = [frame[1:] for frame in frames(report, "absent")]
    assert sent == [(0x39, 0, "QUICK"), (0x39, 0xE0, "BYTE")]


def test_a_line_that_was_tried_goes_back_to_input(report):
    trace = "\n".join(report["traces"]["tried"])
    assert re.findall(r"gpio_direction: 516 +(\w+) \(0\)", trace) == ["out", "in"]


def test_a_busy_line_is_named_with_its_holder(report):
    assert "line 5 of /dev/gpiochip0 is held by doorbell" in report["busy"]
    assert "c" not in edges(report, "busy")


def test_an_entry_stores_the_names_of_its_bus_and_gpio_chip(report):
    assert report["identities"]["bus"]["name"] == "SMBus stub driver"
    assert report["identities"]["gpio_chip"]["name"] == "test-pins"


def test_a_new_chip_is_disarmed_zeroed_and_shut_down(report):
    assert data(report, "add rgb") == [0xE0, 0x40, 0x60, 0x80, 0x20, 0x00]


def test_red_zeroes_green_and_blue_and_sets_the_current_last(report):
    assert data(report, "red") == [0x60, 0x80, 0x5F, 0x3E]


def test_a_ramp_leaves_the_bus_idle_and_is_disarmed(report):
    assert data(report, "ramp")[4:] == [0xC0, 0xE8, 0xE0, 0x40, 0x20, 0x00]
    run, disarm = (when for when, *_ in frames(report, "ramp")[5:7])
    assert disarm - run >= 30 * 0.064 * 1.25


def test_a_colour_fade_ends_on_blue_and_never_lights_green(report):
    faded = data(report, "fade")
    registers = {byte >> 5: byte & 0x1F for byte in data(report, "red again") + faded}
    assert registers == {1: 30, 2: 0, 3: 0, 4: 31}
    assert len(faded) > 20
    assert not [byte for byte in faded if byte >> 5 == 3]


def test_a_reload_writes_what_the_chips_already_show(report):
    assert sorted(data(report, "reload rgb")) == [0x3E, 0x40, 0x60, 0x9F]
    assert edges(report, "reload backlight") == "c" + "Kk" * 7 + "C"
    assert report["backlight state"] == "on"


def calls_and_transfers(report, phase):
    """Return writev's brackets, and each transfer's bytes and count of messages."""
    trace = "\n".join(report["traces"][phase])
    return [
        {"(": "(", " -> ": ")"}.get(bracket) or written or f"n={messages}"
        for bracket, written, messages in TRANSFER.findall(trace)
    ]


@pytest.mark.parametrize(
    ("phase", "sent"), [("plain red", "60 80 5f 3e"), ("plain blue", "40 60 9f 3e")]
)
def test_a_change_is_one_call_with_a_transfer_for_each_byte(report, phase, sent):
    seen = calls_and_transfers(report, phase)
    transfers = [event for byte in sent.split() for event in (byte, "n=1")]
    assert seen == ["(", *transfers, ")"]


def test_a_rewrite_has_a_call_for_each_byte(report):
    seen = calls_and_transfers(report, "reload plain")
    assert sorted(seen) == ["3e", "40", "60", "9f", *["n=1"] * 4]


def test_on_smbus_frames_are_single_bytes_at_least_150_us_apart(report):
    sent = [frame for frame in frames(report, *report["traces"]) if frame[1] == 0x38]
    assert {kind for *_, kind in sent} == {"QUICK", "BYTE"}
    assert min(after[0] - before[0] for before, after in pairwise(sent)) >= 150e-6


def test_backlight_levels_are_pulses_while_cs_is_low(report):
    assert edges(report, "level") == "cKkKkKkKkC"
    expected = "".join(f"c{'Kk' * level}C" for level in (5, 6, 7))
    assert edges(report, "backlight fade") == expected


def test_stopping_home_assistant_closes_the_bus_and_the_lines(report):
    assert report["open while running"]
    assert report["open after stop"] == []
