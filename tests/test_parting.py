"""What the LED is left showing when its entry lets go of it."""

import asyncio
import errno

import pytest

from .bench import hosts
from .bench.chips import DARK
from .bench.clock import mark
from .bench.devices import I2cAdapter
from .bench.home import assert_saved
from .colours import BLUE, RED
from .repairs import issues

OFF = {"shutdown": "off"}


@pytest.fixture
def home(lasting_home):
    return lasting_home


async def fail_a_reload(light, device):
    device.failure = errno.EIO
    await light.reload()
    device.failure = None
    assert light.state.state == "unavailable"


async def test_shutdown_off_is_dark_from_the_stop_to_the_start(home, board, wiring):
    light, chip = await board.add(home, wiring, OFF)
    dark = chip.output
    await light.on(rgb_color=BLUE, brightness=200)
    lit, before, start = chip.output, light.state.attributes, await mark()
    await light.reload()
    assert chip.changes(start) == []
    await home.hass.async_stop()
    assert (chip.output, board.handles) == (dark, {})
    await home.restart()
    assert (chip.output, light.state.attributes) == (lit, before)
    assert [output for _, output in chip.changes(start)] == [dark, lit]


async def test_shutdown_off_loses_no_alert_and_no_fade(home, board):
    light, chip = await board.add(home, options=OFF)
    await light.on(rgb_color=RED, transition=600)
    await light.alert(rgb_color=BLUE, pattern="blink", duration=300)
    await asyncio.sleep(100)
    await home.hass.async_stop()
    await asyncio.sleep(100)
    assert chip.output == DARK
    await home.restart()
    assert home.open_alerts() == ["default"]
    await asyncio.sleep(101)
    assert chip.output == pytest.approx((30 * 0.5**2.2, 0, 0), rel=0.2)
    await asyncio.sleep(300)
    assert chip.output == (30, 0, 0)


@pytest.mark.parametrize(("startup", "output"), [("off", DARK), ("on", (30, 0, 0))])
async def test_startup_still_rules_the_start(home, board, startup, output):
    light, chip = await board.add(home, options=OFF | {"startup": startup})
    await light.on(rgb_color=RED)
    if startup == "on":
        await light.off()
    await home.hass.async_stop()
    await home.restart()
    assert chip.output == output


@pytest.mark.parametrize("shutdown", ["keep", "off"])
@pytest.mark.parametrize("entry_is", ["unavailable", "unloaded"])
async def test_shutdown_counts_for_an_entry_that_is_not_running(
    home, board, entry_is, shutdown
):
    light, chip = await board.add(home, options={"shutdown": shutdown})
    await light.on(rgb_color=RED)
    if entry_is == "unavailable":
        await fail_a_reload(light, board.i2c)
    else:
        await home.hass.config_entries.async_unload(light.entry_id)
    await home.hass.async_stop()
    assert chip.output == (DARK if shutdown == "off" else (30, 0, 0))
    await home.restart()
    assert chip.output == (30, 0, 0)


async def test_shutdown_off_drives_no_line_that_another_board_needs(home, board):
    hosts.pi4(board)
    await home.add("ncp500x_remote", OFF, cs_line="24", clock_line="25")
    await home.hass.async_stop()
    hosts.yellow(board)
    await home.restart()
    await asyncio.sleep(1)
    await home.hass.async_stop()
    assert not board.gpio.ever_claimed


@pytest.mark.parametrize("wiring", ["ncp5623", "ncp500x_pwm"])
async def test_disabling_an_entry_without_its_chip_darkens_it(home, board, wiring):
    light, chip = await board.add(home, wiring)
    dark = chip.output
    await light.on()
    lit, device = chip.output, board.unplug(board.device_of(wiring))
    await light.reload()
    board.plug(device, 5)
    assert (light.state.state, chip.output) == ("unavailable", lit)
    await light.set_disabled(disabled=True)
    assert (chip.output, board.handles) == (dark, {})
    await light.set_disabled(disabled=False)
    assert chip.output == lit


@pytest.mark.parametrize("problem", ["bus", "board"])
async def test_disabling_an_entry_without_its_chip_closes_its_issue(
    home, board, problem
):
    hosts.pi4(board)
    light = await home.add("ncp5623", **board.wire_enable(board.wire_ncp5623()))
    await home.hass.async_stop()
    if problem == "bus":
        board.unplug(board.i2c)
        board.plug(I2cAdapter("another adapter", "usb/1-1"), 1)
    else:
        hosts.yellow(board)
    await home.restart()
    await asyncio.sleep(1)
    assert len(issues(home)) == 1
    await light.set_disabled(disabled=True)
    assert issues(home) == []


async def test_an_entry_from_another_pi_takes_no_chip_that_is_in_use(home, board):
    hosts.pi4(board)
    old, chip = await board.add(home)
    await old.set_disabled(disabled=True)
    await home.hass.async_stop()
    hosts.pi5(board)
    board.i2c.chips[0x38] = chip
    await home.restart()
    new = await home.add("ncp5623")
    await new.on(rgb_color=RED)
    await old.set_disabled(disabled=False)
    (issue,) = issues(home)
    assert issue.startswith(f"device_unclear_{old.entry_id}")
    await home.hass.config_entries.async_remove(old.entry_id)
    assert chip.output == (30, 0, 0)


@pytest.mark.parametrize("brightness", [1, 186, 255])
@pytest.mark.parametrize("hertz", [100, 400, 5000])
async def test_a_new_pwm_frequency_leaves_the_led_lit(home, board, hertz, brightness):
    light, chip = await board.add(home, "ncp500x_pwm")
    await light.on(brightness=brightness)
    before, start = chip.output, await mark()
    assert_saved(await light.reconfigure("ncp500x_pwm", pwm_frequency=hertz))
    assert board.pwm.exported[0]["period"] == 1e9 / hertz
    dimmest = 0.99 * min(before, chip.output)
    assert all(output >= dimmest > 0 for _, output in chip.changes(start))


@pytest.mark.parametrize("wiring", ["ncp500x_remote", "ncp500x_pwm"])
async def test_reconfiguring_a_renumbered_chip_leaves_it_lit(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on(brightness=100)
    board.plug(board.unplug(board.device_of(wiring)), 7)
    await asyncio.sleep(35)
    lit, start = chip.output, await mark()
    assert_saved(await light.reconfigure(wiring))
    assert (chip.output, chip.changes(start)) == (lit, [])
