"""Setting up and running on hosts and adapters as they really are."""

import asyncio
import errno
from functools import partial

import pytest

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir

from ..bench import hosts
from ..bench.clock import mark
from ..bench.devices import GpioChip, I2cAdapter, PwmController
from ..bench.eye import settled
from ..bench.home import answer, assert_saved
from ..colours import RED
from ..conftest import WIRINGS
from ..messages import TEXTS, error_shown, labels
from ..repairs import open_repair

PIS = [hosts.pi3, hosts.pi4, hosts.pi5]
HOSTS = {
    **{pi.__name__: pi for pi in PIS},
    "yellow": hosts.yellow,
    "yellow_cm5": partial(hosts.yellow, module=5),
    "green": partial(hosts.green, adapter="mcp2221"),
    **{model: partial(hosts.odroid, model=model) for model in ("c4", "n2-plus")},
    **{name: partial(hosts.pc, adapter=name) for name in hosts.USB_ADAPTERS},
}
SET_UPS = [
    *((host, "ncp5623") for host in HOSTS),
    *((pi.__name__, wiring) for pi in PIS for wiring in WIRINGS[1:]),
    ("green", "ncp500x_remote"),
]


def touched(board):
    return {device for device in board.devices.values() if device.transfers}


@pytest.mark.parametrize(("host", "wiring"), SET_UPS)
async def test_set_up_a_fade_a_fault_and_a_restart(lasting_home, board, host, wiring):
    HOSTS[host](board)
    device = board.device_of(wiring)
    device.seconds_per_transfer = 0.002 if host in hosts.USB_ADAPTERS else 0
    light, chip = await board.add(lasting_home, wiring)
    await light.on()
    lit = chip.output
    await light.off()
    assert chip.output != lit

    start = await mark()
    await light.on(transition=2)
    await asyncio.sleep(3)
    seconds = 0 if wiring == "ncp500x_local" else 2
    assert chip.changes(start)[-1].time - start == pytest.approx(seconds, abs=0.05)
    assert chip.output == lit

    device.failure = getattr(device, "no_answer", errno.EIO)
    cause = "No answer from" if wiring == "ncp5623" else "The kernel reported"
    with pytest.raises(HomeAssistantError, match=f"{cause}.*{device.path}"):
        await light.off()
    device.failure = None
    await asyncio.sleep(5)
    assert (light.state.state, chip.output) == ("on", lit)

    start = await mark()
    await light.reload()
    assert_saved(await light.reconfigure(wiring))
    await lasting_home.hass.async_stop()
    await lasting_home.restart()
    assert (light.state.state, chip.changes(start)) == ("on", [])
    assert touched(board) == {device}


@pytest.mark.parametrize("engine", ["auto", "software"])
@pytest.mark.parametrize("data", [{"brightness": 1}, {"rgb_color": RED}])
async def test_fades_end_on_time_on_a_slow_adapter(home, board, engine, data):
    hosts.pc(board, "mcp2221")
    light, chip = await board.add(home, options={"fade_engine": engine})
    await light.on()
    board.i2c.seconds_per_transfer = 0.002
    start = await mark()
    await light.on(transition=2, **data)
    await asyncio.sleep(3)
    assert len(settled(chip.changes(start))) > 25
    assert chip.changes(start)[-1].time - start == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("host", HOSTS)
async def test_the_defaults_save_no_entry_without_a_chip(home, board, host):
    HOSTS[host](board)
    step = await home.try_to_add("ncp5623")
    assert f"No answer from address 0x38 on {board.i2c.path}" in error_shown(step)
    assert touched(board) == {board.i2c}


@pytest.mark.parametrize("host", HOSTS)
async def test_a_chip_that_is_absent_is_reported(home, board, host):
    HOSTS[host](board)
    light, chip = await board.add(home)
    chip.connected = False
    await light.reload()
    (issue,) = ir.async_get(home.hass).issues.values()
    assert "No answer" in issue.translation_placeholders["reason"]


@pytest.mark.parametrize(
    ("lay_out", "cure"),
    [
        *((partial(pi, i2c=False), "i2c_arm=on") for pi in (*PIS, hosts.yellow)),
        (hosts.pc, "needs a USB"),
        (hosts.green, "Green has no pins for an LED, so it needs a USB"),
        (partial(hosts.odroid, i2c=False), "pins 3 and 5"),
        (lambda board: hosts.bare(board, "linux,dummy-virt"), "no driver"),
        (lambda board: hosts.bare(board, "Raspberry Pi 5"), "i2c_arm=on"),
        (hosts.bare, "as its manual says"),
    ],
)
async def test_a_host_with_internal_buses_alone_is_told_what_to_do(
    home, board, lay_out, cure
):
    lay_out(board)
    step = await home.open_flow("ncp5623")
    advice = step["description_placeholders"]["advice"]
    first, steps = advice.split("\n\n")
    assert first.startswith("No I2C bus")
    assert ("Simulated chip" in first, cure in advice) == (True, True)
    assert TEXTS["config"]["step"]["ncp5623"]["description"].startswith("{advice}")
    default = step["data_schema"]({})["bus"]
    assert labels(step, "bus")[default] == f"{default} (not found)"
    assert ("i2c_arm" in steps) == ("i2c_arm" in cure)
    assert ("card" in advice) == ("this Raspberry Pi" in advice)
    for path, device in board.devices.items():
        if isinstance(device, I2cAdapter):
            assert "not for LEDs" in labels(step, "bus")[path]
    assert cure in error_shown(await home.submit(step))
    assert not touched(board)


@pytest.mark.parametrize("lay_out", [hosts.green, hosts.pc])
@pytest.mark.parametrize("wiring", WIRINGS[1:])
async def test_a_board_s_own_pins_are_no_default(home, board, lay_out, wiring):
    lay_out(board)
    message = error_shown(await home.try_to_add(wiring))
    assert ("No PWM" if wiring == "ncp500x_pwm" else "needs a USB") in message
    assert not touched(board)


@pytest.mark.parametrize(
    ("chip", "line", "at_stake"), [(0, 9, "power"), (3, 4, "whatever")]
)
async def test_each_line_of_a_green_is_asked_about(home, board, chip, line, at_stake):
    hosts.green(board)
    step = await home.open_flow("ncp500x_local")
    step = await home.submit(step, gpio_chip=f"/dev/gpiochip{chip}")
    step = await home.submit(step, cs_line=str(line))
    assert at_stake in step["description_placeholders"]["risks"]
    assert not touched(board)


async def test_an_odroid_s_pwm_is_no_default(home, board):
    hosts.odroid(board)
    assert "No PWM controller" in error_shown(await home.try_to_add("ncp500x_pwm"))
    assert not touched(board)


async def test_unknown_pins_come_after_those_of_a_usb_adapter(home, board):
    hosts.bare(board)
    for number, label in enumerate(("unheard-of", "cp2112_gpio")):
        board.plug(GpioChip(label, f"platform/{label}"), number)
    board.plug(PwmController("unheard-of", "platform/pwm"), 0)
    board.plug(hosts.pca9685(5), 1)
    for wiring, field in (("ncp500x_local", "gpio_chip"), ("ncp500x_pwm", "pwm_chip")):
        assert (await home.open_flow(wiring))["data_schema"]({})[field].endswith("1")


async def test_a_second_frequency_on_a_pca9685_is_explained(home, board):
    path = board.plug(hosts.pca9685(5), 1).path
    await home.add("ncp500x_pwm", pwm_chip=path, pwm_channel=0)
    other = partial(home.try_to_add, "ncp500x_pwm", pwm_chip=path, pwm_channel=1)
    assert "all channels share one" in error_shown(await other(pwm_frequency=500))
    assert (await other())["type"] == "create_entry"


async def test_a_usable_host_needs_no_advice(home, board, wiring):
    assert (await home.open_flow(wiring))["description_placeholders"] == {"advice": ""}


async def test_the_header_comes_before_a_usb_adapter_and_that_before_the_unknown(
    home, board
):
    hosts.pi5(board)
    board.plug(board.unplug(board.i2c), 7)
    board.plug(I2cAdapter("FT260 usb-i2c bridge", "platform/usb1/1-1"), 5)
    board.plug(I2cAdapter("rk3x-i2c", "platform/fe5a0000.i2c"), 3)
    for path in ("/dev/i2c-7", "/dev/i2c-5", "/dev/i2c-3"):
        assert (await home.open_flow("ncp5623"))["data_schema"]({})["bus"] == path
        board.unplug(board.devices[path])


async def test_a_display_s_multiplexer_is_no_default(home, board):
    hosts.pi4(board, i2c=False)
    board.i2c = board.plug(I2cAdapter("bcm2835 (i2c@7e205000)", "soc/fe205000.i2c"), 22)
    hosts.multiplexer(board, 10)
    assert "i2c_arm=on" in error_shown(await home.try_to_add("ncp5623"))


async def test_a_pi_5_with_no_header_pwm_leaves_the_fan_alone(home, board):
    hosts.pi5(board)
    board.unplug(board.pwm)
    assert "dtoverlay=pwm" in error_shown(await home.try_to_add("ncp500x_pwm"))
    assert not touched(board)


async def test_an_hdmi_bus_does_not_pass_the_test(home, board):
    hosts.pi4(board)
    step = await home.submit(await home.open_flow("ncp5623"), bus="/dev/i2c-20")
    assert (step["step_id"], touched(board)) == ("unprobed", set())
    assert "No answer" in error_shown(await home.submit(step))


@pytest.mark.parametrize("adapter", ["mcp2221", "dln2", "cp2112", "old_ft260", "ft260"])
async def test_nothing_is_sent_before_the_user_confirms(home, board, adapter):
    hosts.pc(board, adapter)
    chip = board.wire_ncp5623()
    step = await home.submit(await home.open_flow("ncp5623"))
    assert (step["step_id"], chip.calls) == ("unprobed", 0)


async def test_a_silent_address_is_tried_once_with_the_disarm_byte(home, board):
    hosts.pc(board, "tiny")
    await home.try_to_add("ncp5623")
    assert board.i2c.transfers == 2
    chip = board.wire_ncp5623()
    step = await home.submit(await home.open_flow("ncp5623"))
    assert (step["type"], chip.received[0].value) == ("create_entry", 0xE0)


@pytest.mark.parametrize(
    ("code", "message"),
    [
        (errno.EREMOTEIO, "No answer"),
        (errno.EIO, "No answer"),
        (errno.ETIMEDOUT, "The bus is stuck"),
    ],
)
@pytest.mark.parametrize("name", ["bcm2835 (i2c@7e804000)", "bcm2835 (i2c@7e205600)"])
async def test_a_raspberry_pi_s_errors(home, board, name, code, message):
    board.unplug(board.i2c)
    board.plug(I2cAdapter(name), 1).failure = code
    assert message in error_shown(await home.try_to_add("ncp5623"))


async def test_a_link_to_a_bus_is_not_a_bus(home, board):
    hosts.pi5(board, i2c=False)
    board.alias("/dev/i2c-6", board.devices["/dev/i2c-11"])
    step = await home.open_flow("ncp5623")
    assert "/dev/i2c-6" not in labels(step, "bus")
    assert "i2c_arm=on" in step["description_placeholders"]["advice"]


async def test_an_entry_that_was_saved_on_a_link_keeps_its_chip(home, board):
    light, chip = await board.add(home)
    board.alias("/dev/i2c-6", board.i2c)
    nameless = {"bus": {"name": "", "place": "", "twins": []}}
    data = {**light.entry.data, "bus": "/dev/i2c-6", "identities": nameless}
    home.hass.config_entries.async_update_entry(light.entry, data=data)
    await light.reload()
    await light.on(rgb_color=RED)
    assert chip.output == (30, 0, 0)
    assert "already configured" in error_shown(await home.try_to_add("ncp5623"))


async def test_a_bus_that_is_internal_on_a_yellow_may_be_a_pi_s_only_one(home, board):
    hosts.pi4(board, i2c=False)
    board.name("Raspberry Pi 4 Model B Rev 1.4")
    board.plug(I2cAdapter("bcm2835 (i2c@7e205c00)", "platform/soc/fe205c00.i2c"), 6)
    assert (await home.open_flow("ncp5623"))["data_schema"]({})["bus"] == "/dev/i2c-6"


async def test_a_yellow_s_lines_have_their_jobs_and_header_pins(home, board):
    hosts.yellow(board)
    step = await home.open_flow("ncp500x_local")
    assert "Home Assistant Yellow" in labels(step, "gpio_chip")[board.gpio.path]
    lines = labels(await home.submit(step), "cs_line")
    assert [lines[line] for line in ("4", "7", "9", "12", "22", "28")] == [
        "4: GPIO4, header pin 7",
        "7: GPIO7, not on the header",
        "9: GPIO9, Zigbee radio",
        "12: GPIO12, serial console",
        "22: GPIO22, internal I2C",
        "28: GPIO28, not on the header",
    ]
    step = await home.submit(await home.open_flow("ncp500x_local"))
    step = await home.submit(step, cs_line="7")
    assert "header pin 7, that is GPIO4" in step["description_placeholders"]["risks"]


async def test_a_yellow_s_pwm_is_no_default(home, board):
    hosts.yellow(board)
    assert "No PWM controller" in error_shown(await home.try_to_add("ncp500x_pwm"))
    assert not touched(board)


@pytest.mark.parametrize("parent_first", [False, True])
async def test_an_address_cannot_be_on_both_sides_of_a_multiplexer(
    home, board, parent_first
):
    channel, sibling = hosts.multiplexer(board)
    first, second = (board.i2c, channel) if parent_first else (channel, board.i2c)
    board.wire_ncp5623(bus=first)
    await home.add("ncp5623", bus=first.path)
    message = error_shown(await home.try_to_add("ncp5623", bus=second.path))
    assert f"by NCP5623, on {first.path}, which is joined to this bus" in message
    address = 0x39 if parent_first else 0x38
    board.wire_ncp5623(address, sibling)
    await home.add("ncp5623", bus=sibling.path, address=hex(address))


async def test_a_channel_has_the_quirks_of_its_adapter(home, board):
    hosts.pc(board, "mcp2221")
    channel, _ = hosts.multiplexer(board)
    chip = board.wire_ncp5623(bus=channel)
    light = await home.add("ncp5623", bus=channel.path)
    await light.on()
    start = await mark()
    await light.reload()
    assert (light.state.state, all(chip.output)) == ("on", True)
    assert chip.changes(start) == []


async def test_lines_are_labelled_on_a_header_only(home, board):
    hosts.pi5(board)
    lines = labels(await home.submit(await home.open_flow("ncp500x_local")), "cs_line")
    assert [lines[line] for line in ("3", "5", "14", "18", "27", "28")] == [
        "3: GPIO3, header pin 5, usually I2C",
        "5: GPIO5, header pin 29",
        "14: GPIO14, header pin 8, usually UART",
        "18: GPIO18, header pin 12, usually PWM",
        "27: GPIO27, header pin 13",
        "28: GPIO28, not on the header",
    ]
    step = await home.open_flow("ncp500x_local")
    step = await home.submit(step, gpio_chip="/dev/gpiochip0")
    assert labels(step, "cs_line")["3"] == "3: GPIO3, inside the computer"


@pytest.mark.parametrize(
    ("lay_out", "chip"),
    [(hosts.pi4, 1), (hosts.pi5, 0), (hosts.pc, 0), (hosts.green, 5)],
)
async def test_each_line_of_an_internal_chip_is_asked_about(home, board, lay_out, chip):
    lay_out(board)
    step = await home.open_flow("ncp500x_local")
    step = await home.submit(step, gpio_chip=f"/dev/gpiochip{chip}")
    assert (await home.submit(step, cs_line="5"))["step_id"] == "risky_line"
    assert not touched(board)


@pytest.mark.parametrize(
    ("line", "hint"),
    [(29, "header pin 29, that is GPIO5."), (37, "pin 37, that is GPIO26."), (48, "")],
)
async def test_a_line_off_the_header_is_told_the_gpio_of_that_pin(
    home, board, line, hint
):
    hosts.pi3(board)
    step = await home.submit(await home.open_flow("ncp500x_local"))
    step = await home.submit(step, cs_line=str(line))
    risks = step["description_placeholders"]["risks"]
    assert risks.startswith(f"- GPIO{line} (not on the header): a part of the computer")
    assert risks.endswith(hint or "storage")


@pytest.mark.parametrize(
    ("wiring", "device"),
    [
        ("ncp5623", I2cAdapter("unheard-of", "platform/unheard-of")),
        ("ncp500x_local", GpioChip("unheard-of", "platform/unheard-of")),
        ("ncp500x_pwm", PwmController("unheard-of", "platform/unheard-of")),
    ],
)
async def test_an_unknown_device_of_a_pc_is_no_default(home, board, wiring, device):
    hosts.pc(board)
    board.plug(device, 7)
    assert "was found" in error_shown(await home.try_to_add(wiring)).replace(
        "were", "was"
    )
    assert not touched(board)


@pytest.mark.parametrize("line", [*range(30), 53])
@pytest.mark.parametrize(
    ("lay_out", "risky"),
    [
        (hosts.pi4, (0, 1, 2, 3, 7, 8, 9, 10, 11, 14, 15)),
        (hosts.yellow, {*range(28)} - {4}),
        (partial(hosts.yellow, module=5), {*range(28)} - {4}),
    ],
)
async def test_a_pin_with_another_job_is_not_taken_unasked(
    home, board, lay_out, risky, line
):
    lay_out(board)
    step = await home.submit(await home.open_flow("ncp500x_local"))
    step = await home.submit(step, cs_line=str(line))
    if line in risky or line > 27:
        assert (step["step_id"], board.gpio.ever_claimed) == ("risky_line", set())
        assert f"GPIO{line} " in step["description_placeholders"]["risks"]
        step = await home.submit(step)
    assert step["type"] == "create_entry"


async def test_reconfigure_asks_about_a_risky_line_only_if_it_is_new(home, board):
    light = await home.add("ncp500x_local", cs_line="14")
    for line, outcome in (("15", "risky_line"), ("14", None)):
        step = await home.submit(await home.open_flow("ncp500x_local", light.entry_id))
        assert (await home.submit(step, cs_line=line)).get("step_id") == outcome


async def test_a_line_that_is_tried_and_not_saved_is_left_as_an_input(home, board):
    hosts.pi4(board)
    answers = {"gpio_chip": board.gpio.path, "enable_line": "22"}
    assert "No answer" in error_shown(await home.try_to_add("ncp5623", **answers))
    assert (board.gpio.ever_claimed, board.gpio.outputs) == ({22}, set())


async def test_no_line_is_claimed_if_one_is_held(home, board):
    board.gpio.holders[6] = "doorbell"
    step = await home.try_to_add("ncp500x_remote", cs_line="5", clock_line="6")
    assert "held by doorbell" in error_shown(step)
    assert not board.gpio.ever_claimed


@pytest.mark.parametrize(
    ("answers", "channel"), [({}, 2), ({"pwm_channel": 3}, 3), (None, 0)]
)
async def test_the_repair_of_a_backup_moved_to_a_pi_5(home, board, answers, channel):
    light, _ = await board.add(home, "ncp500x_pwm")
    hosts.pi5(board)
    board.unplug(board.devices["/sys/class/pwm/pwmchip0"])
    await light.reload()
    flows, step = await open_repair(home)
    picked = {"pwm_chip": board.pwm.path}
    if answers is None:
        await flows.async_configure(step["flow_id"], picked)
    else:
        bad = await answer(flows, step, picked | {"pwm_channel": 0.5})
        assert bad["errors"] == {"pwm_channel": "channel_not_whole"}
        bad = await answer(flows, step, picked | {"pwm_channel": 256})
        assert bad["errors"] == {"pwm_channel": "out_of_range"}
        await answer(flows, step, picked | answers)
    await home.hass.async_block_till_done()
    assert (list(board.pwm.exported), light.state.state) == ([channel], "off")


async def test_the_repair_asks_before_it_moves_a_line_onto_the_header(home, board):
    adapter = board.plug(GpioChip("cp2112_gpio", "usb1/1-1"), 3)
    light = await home.add("ncp500x_local", gpio_chip=adapter.path, cs_line="3")
    board.unplug(adapter).name = "another"
    board.plug(adapter, 3)
    await light.reload()
    flows, step = await open_repair(home)
    step = await flows.async_configure(step["flow_id"], {"gpio_chip": board.gpio.path})
    assert (step["step_id"], board.gpio.ever_claimed) == ("risky_line", set())
    assert (await answer(flows, step, {}))["type"] == "create_entry"


async def test_a_saved_entry_keeps_its_controller_and_channel(home, board):
    hosts.pi5(board)
    fan = board.devices["/sys/class/pwm/pwmchip6"]
    assert isinstance(fan, PwmController)
    light = await home.add("ncp500x_pwm", pwm_chip=fan.path, pwm_channel=0)
    assert_saved(await light.reconfigure("ncp500x_pwm"))
    assert (list(fan.exported), touched(board)) == ([0], {fan})
