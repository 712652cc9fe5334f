"""Check the driver, the tests' chip model and the simulator against the datasheets."""

import asyncio

import pytest

from ..bench.clock import now
from ..colours import RED
from custom_components.ncp_led.driver.chips.ncp5623 import Ramp, Registers
from custom_components.ncp_led.driver.simulator.ncp500x import SimulatedNcp500x
from custom_components.ncp_led.driver.simulator.ncp5623 import SimulatedNcp5623

# NCP5623 Table 3: the mA of steps 0 to 30, with a reference current of 11.5 uA.
TABLE_3 = [
    *(0, 0.92, 0.95, 0.98, 1.02, 1.06, 1.10, 1.15, 1.20, 1.25, 1.31, 1.38, 1.45),
    *(1.53, 1.62, 1.72, 1.84, 1.97, 2.12, 2.30, 2.50, 2.76, 3.06, 3.45, 3.94),
    *(4.60, 5.52, 6.90, 9.20, 13.80, 27.60),
]
TABLE_3_KOHM = 0.6 / 11.5e-3


async def test_a_ramp_emits_the_currents_of_table_3(home, board):
    light, chip = await board.add(
        home, options={"fade_engine": "chip"}, bias_kohm=TABLE_3_KOHM
    )
    start = now()
    await light.on(rgb_color=RED, transition=0.96)
    await asyncio.sleep(2)
    emitted = [red for _, (red, _, _) in chip.changes(start)]
    assert emitted == pytest.approx(TABLE_3[1:], abs=0.01)


@pytest.mark.parametrize(("step", "ma"), list(enumerate(TABLE_3)))
def test_driver_and_simulator_agree_with_table_3(step, ma):
    assert Registers(step, (31, 0, 0)).outputs[0] * 27.6 == pytest.approx(ma, abs=0.01)
    chip = SimulatedNcp5623(TABLE_3_KOHM)
    for byte in (0b010_11111, 0b011_10000, 0b001_00000 | step):
        chip.receive(byte)
    assert chip.latest.currents == pytest.approx((ma, ma / 2, 0), abs=0.01)


@pytest.mark.parametrize(
    ("colour", "pwm_bytes"),
    [
        ((255, 0, 0), {0b010_11111, 0b011_00000, 0b100_00000}),
        ((0, 255, 0), {0b010_00000, 0b011_11111, 0b100_00000}),
        ((0, 0, 255), {0b010_00000, 0b011_00000, 0b100_11111}),
    ],
)
async def test_ncp5623_command_bytes_match_tables_1_and_2(
    home, board, colour, pwm_bytes
):
    light, chip = await board.add(home)
    start = now()
    await light.on(rgb_color=colour)
    *pwms, imax = chip.bytes_since(start + 1e-6)
    assert (set(pwms), imax) == (pwm_bytes, 0b001_11110)
    await light.off()
    assert chip.received[-1].value == 0b000_00000
    assert board.i2c.called == {0x70 >> 1}


@pytest.mark.parametrize(
    ("first", "last", "ms", "pair"),
    [
        (5, 15, 24, [0b1010_1111, 0b1110_0011]),
        (15, 1, 32, [0b1100_0001, 0b1110_0100]),
        (5, 15, 16, [0b1010_1111, 0b1110_0010]),
    ],
)
async def test_the_datasheet_s_dimming_examples_give_its_bytes_and_times(
    home, board, first, last, ms, pair
):
    light, chip = await board.add(home, options={"gamma": 1, "fade_engine": "chip"})
    # A dimmer red gives the slider the resolution to land on these steps.
    positions = {}
    for brightness in range(1, 256):
        await light.on(rgb_color=(16, 0, 0), brightness=brightness)
        positions[chip.registers] = brightness
    await light.on(brightness=positions[first, 31, 0, 0])
    steps = abs(last - first)
    await light.on(brightness=positions[last, 31, 0, 0], transition=steps * ms / 1000)
    assert [byte for _, byte in chip.received][-2:] == pair

    start = chip.received[-1].time
    await asyncio.sleep(1)
    times = [when - start for when, _ in chip.changes(start)]
    assert times == pytest.approx([n * ms / 1000 for n in range(1, steps + 1)])


async def test_a_simulated_ramp_of_10_steps_of_16_ms_takes_160_ms(clock):
    ramp = Ramp(Registers(5, (31, 0, 0)), 15, 2)
    chip = SimulatedNcp5623(TABLE_3_KOHM)
    for byte in (0b010_11111, 0b001_00101, *ramp.commands):
        chip.receive(byte)
    start = now()
    await asyncio.sleep(1)
    steps = chip.samples()[2:]
    assert [red for _, (red, _, _) in steps] == pytest.approx(TABLE_3[6:16], abs=0.01)
    assert steps[-1].time - start == pytest.approx(0.16)
    assert ramp.seconds == pytest.approx(0.16)


@pytest.mark.parametrize("level", range(1, 8))
async def test_ncp5008_levels_give_the_currents_of_table_1(home, board, level):
    light, chip = await board.add(home, "ncp500x_remote")
    simulated = await home.add("ncp500x_remote", gpio_chip="simulated")
    for backlight in (light, simulated):
        await backlight.on(brightness=level * 36)
    await asyncio.sleep(1)
    assert chip.latched[-1].value == level
    sensor = home.hass.states.get("sensor.simulated_ncp5008_peak_inductor_current")
    iref_ma = 1.24 / 30
    assert float(sensor.state) == pytest.approx(iref_ma * 746 * (level + 0.5), abs=1e-3)


def test_ncp5008_in_local_mode_runs_at_5595_times_iref():
    chip = SimulatedNcp500x(local=True)
    chip.cs(False)
    assert chip.latest.currents == pytest.approx((1.24 / 30 * 5595,))
    chip.cs(True)
    assert chip.latest.currents == (0,)
