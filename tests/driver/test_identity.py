"""Following a device when its number changes, and asking when that cannot be done."""

import asyncio
import re

import pytest

from ..bench import hosts
from ..bench.devices import GpioChip, I2cAdapter
from ..bench.home import answer
from ..colours import RED
from ..repairs import issues, open_repair

NUMBERS = {"ncp5623": 1}


def replace_with_stranger(board, wiring):
    device = board.unplug(board.device_of(wiring))
    stranger = type(device)("stranger", "platform/stranger")
    return device, board.plug(stranger, NUMBERS.get(wiring, 0))


async def test_a_renumbered_device_is_followed_past_a_stranger(home, board, wiring):
    light, chip = await board.add(home, wiring)
    await light.on()
    lit = chip.output
    await light.off()
    device, stranger = replace_with_stranger(board, wiring)
    board.plug(device, 4)
    await light.reload()
    await light.on()
    assert (chip.output, stranger.transfers, issues(home)) == (lit, 0, [])


async def test_a_stranger_alone_is_never_written_to(home, board, wiring):
    light, _ = await board.add(home, wiring)
    device, stranger = replace_with_stranger(board, wiring)
    await asyncio.sleep(100)
    assert (light.state.state, stranger.transfers) == ("unavailable", 0)
    assert len(issues(home)) == 1
    board.plug(device, 4)
    await asyncio.sleep(5)
    assert (light.state.state, issues(home)) == ("off", [])


async def test_usb_addresses_in_an_adapter_name_do_not_count(home, board):
    adapter = I2cAdapter("i2c-tiny-usb at bus 001 device 004", "usb1/1-1/1-1:1.0")
    chip = board.wire_ncp5623(bus=board.plug(adapter, 3))
    light = await home.add("ncp5623", bus="/dev/i2c-3")
    board.unplug(adapter).name = "i2c-tiny-usb at bus 001 device 009"
    board.plug(adapter, 6)
    await light.on(rgb_color=RED)
    assert chip.output == (30, 0, 0)


async def test_equal_adapters_are_told_apart_by_their_place(home, board):
    ours = board.plug(I2cAdapter("CP2112", "usb1/1-1"), 3)
    twin = board.plug(I2cAdapter("CP2112", "usb1/1-2"), 4)
    chip = board.wire_ncp5623(bus=ours)
    light = await home.add("ncp5623", bus="/dev/i2c-3")
    board.unplug(ours), board.unplug(twin)
    board.plug(ours, 4), board.plug(twin, 3)
    await light.on(rgb_color=RED)
    assert (chip.output, twin.transfers) == ((30, 0, 0), 0)


async def test_equal_multiplexers_are_told_apart_by_their_address(home, board):
    def plug(channel, number, address):
        board.plug(channel, number)
        home_folder = board.root / "sys/devices" / channel.place
        (home_folder / address).mkdir(exist_ok=True)
        (home_folder / f"i2c-{number}/mux_device").symlink_to(f"../{address}")

    ours, twin = (I2cAdapter("i2c-1-mux (chan_id 0)", "soc/i2c-1") for _ in range(2))
    plug(ours, 22, "1-0070"), plug(twin, 30, "1-0071")
    chip = board.wire_ncp5623(bus=ours)
    light = await home.add("ncp5623", bus="/dev/i2c-22")
    board.unplug(ours), board.unplug(twin)
    plug(twin, 23, "1-0071"), plug(ours, 31, "1-0070")
    await light.on(rgb_color=RED)
    assert (chip.output, twin.transfers) == ((30, 0, 0), 0)


async def test_perfect_twins_are_trusted_only_while_they_stay_put(home, board):
    twin = board.plug(GpioChip(), 1)
    light, chip = await board.add(home, "ncp500x_remote")
    await light.on()
    assert chip.output == 7
    board.plug(board.unplug(board.gpio), 2)
    await asyncio.sleep(31)
    assert (light.state.state, twin.transfers) == ("unavailable", 0)
    assert len(issues(home)) == 1


@pytest.mark.parametrize("reloaded", [False, True])
async def test_the_repair_asks_tests_and_moves(home, board, reloaded):
    light, chip = await board.add(home)
    await light.on(rgb_color=RED)
    board.another_bus(5)
    board.unplug(board.i2c).name = "renamed by a newer kernel"
    board.plug(board.i2c, 2)
    chip.cut_power()
    await (light.reload() if reloaded else asyncio.sleep(31))

    flows, step = await open_repair(home)
    assert step["description_placeholders"]["path"] == "/dev/i2c-1"
    step = await answer(flows, step, {})
    assert step["errors"] == {"base": "device_missing"}
    step = await answer(flows, step, {"bus": "/dev/i2c-5"})
    assert step["errors"] == {"base": "no_answer"}
    step = await answer(flows, step, {"bus": "/dev/i2c-2"})
    assert step["type"] == "create_entry"
    assert (light.state.state, chip.output, issues(home)) == ("on", (30, 0, 0), [])


async def test_two_lost_devices_are_repaired_in_turn(home, board):
    chip = board.wire_ncp5623()
    light = await home.add("ncp5623", **board.wire_enable(chip))
    await light.on(rgb_color=RED)
    for device, number in ((board.i2c, 1), (board.gpio, 0)):
        board.unplug(device).name = f"new {device.name}"
        board.plug(device, number)
    await asyncio.sleep(31)
    for _ in range(2):
        answers = {"bus": "/dev/i2c-1", "gpio_chip": "/dev/gpiochip0"}
        await answer(*await open_repair(home), answers)
    assert (light.state.state, chip.output, issues(home)) == ("on", (30, 0, 0), [])


async def test_removing_the_entry_ends_its_repair(home, board):
    light, _ = await board.add(home)
    replace_with_stranger(board, "ncp5623")
    await light.reload()
    flows, step = await open_repair(home)
    await home.hass.config_entries.async_remove(light.entry_id)
    assert issues(home) == []
    assert (await answer(flows, step, {}))["reason"] == "entry_removed"


def store_as_release_1_2_did(light, field, device):
    stored = {"name": device.name, "twins": []}
    stored["place"] = re.sub(r"i2c-\d+/", "i2c-N/", f"/sys/devices/{device.place}")
    data = light.entry.data | {"identities": {field: stored}}
    light.home.hass.config_entries.async_update_entry(light.entry, data=data)


@pytest.mark.parametrize("from_1_2", [False, True])
async def test_a_replugged_dln2_is_found_again(home, board, from_1_2):
    hosts.pc(board, "dln2")
    light, chip = await board.add(home)
    if from_1_2:
        store_as_release_1_2_did(light, "bus", board.i2c)
    board.unplug(board.i2c).place = board.i2c.place.replace("1.auto", "5.auto")
    board.plug(board.i2c, 11)
    await light.reload()
    await light.on(rgb_color=RED)
    assert (chip.output, issues(home)) == ((30, 0, 0), [])


@pytest.mark.parametrize("from_1_2", [False, True])
async def test_a_pca9685_whose_bus_is_renumbered_is_found_again(home, board, from_1_2):
    old = board.plug(hosts.pca9685(5), 1)
    light = await home.add("ncp500x_pwm", pwm_chip=old.path)
    if from_1_2:
        store_as_release_1_2_did(light, "pwm_chip", old)
    board.unplug(old)
    stranger = board.plug(hosts.pca9685(5, "platform/another.i2c"), 1)
    ours = board.plug(hosts.pca9685(7), 2)
    await light.reload()
    assert (light.state.state, [*ours.exported], stranger.transfers) == ("off", [0], 0)


@pytest.mark.parametrize("from_1_2", [False, True])
async def test_a_pca9685_behind_a_multiplexer_is_never_taken_for_its_neighbour(
    home, board, from_1_2
):
    parent = f"{board.i2c.place}/i2c-1"
    ours = board.plug(hosts.pca9685(22, parent), 1)
    light = await home.add("ncp500x_pwm", pwm_chip=ours.path)
    if from_1_2:
        store_as_release_1_2_did(light, "pwm_chip", ours)
    twin = board.plug(hosts.pca9685(23, parent), 2)
    await light.reload()
    assert light.state.state == "off"
    board.unplug(ours)
    await light.reload()
    assert (light.state.state, twin.transfers, len(issues(home))) == (
        "unavailable",
        0,
        1,
    )
