"""An alert's duration, on a host whose clock is wrong and is set later."""

import asyncio

import pytest

from ..bench.clock import now

HOURS_8 = 8 * 3600
WRONG = [-HOURS_8, HOURS_8]


@pytest.fixture
def home(wall_clock, lasting_home):
    return lasting_home


@pytest.fixture
async def light(home, board):
    light, _ = await board.add(home)
    await asyncio.sleep(15)
    return light


async def raise_for_15_minutes(light):
    """Raise the alert "washer", and return the monotonic time at which it ends."""
    await light.alert(id="washer", duration=900)
    return now() + 900


async def ends_at(home, end):
    """Assert that the alert "washer" closes within 3 s of the time `end`."""
    await asyncio.sleep(end - 3 - now())
    assert home.open_alerts() == ["washer"]
    await asyncio.sleep(6)
    assert home.open_alerts() == []


@pytest.mark.parametrize("error", WRONG)
@pytest.mark.parametrize("ending", ["none", "stop", "power cut", "disabled"])
async def test_an_alert_raised_on_a_wrong_clock_ends_on_time(
    home, light, wall_clock, error, ending
):
    wall_clock.error = error
    end = await raise_for_15_minutes(light)
    await asyncio.sleep(6)
    await light.set_disabled(disabled=ending == "disabled")
    wall_clock.error = 0
    if ending == "stop":
        await home.hass.async_stop()
    elif ending != "none":
        await asyncio.sleep(30)
        await home.cut_power()
    if ending != "none":
        await asyncio.sleep(100)
        await home.restart()
    await light.set_disabled(disabled=False)
    await ends_at(home, end)


@pytest.mark.parametrize("error", [*WRONG, -300])
async def test_time_spent_down_counts_once_the_clock_is_right(
    home, light, wall_clock, error
):
    end = await raise_for_15_minutes(light)
    await home.hass.async_stop()
    await asyncio.sleep(300)
    wall_clock.error = error
    await home.restart()
    await asyncio.sleep(100)
    wall_clock.error = 0
    await ends_at(home, end)


async def test_an_alert_that_ended_while_down_closes_within_a_minute_of_the_right_time(
    home, light, wall_clock
):
    await raise_for_15_minutes(light)
    await home.hass.async_stop()
    await asyncio.sleep(1000)
    wall_clock.error = -1000
    await home.restart()
    await asyncio.sleep(100)
    assert home.open_alerts() == ["washer"]
    wall_clock.error = 0
    await asyncio.sleep(60)
    assert home.open_alerts() == []


@pytest.mark.parametrize("error", WRONG)
async def test_a_second_start_on_the_wrong_clock_loses_nothing(
    home, light, wall_clock, error
):
    end = await raise_for_15_minutes(light)
    await home.hass.async_stop()
    wall_clock.error = error
    await home.restart()
    await asyncio.sleep(700)
    await home.hass.async_stop()
    await home.restart()
    wall_clock.error = 0
    await ends_at(home, end)


async def test_a_clock_that_is_never_set_adds_no_time(home, light, wall_clock):
    end = await raise_for_15_minutes(light)
    await asyncio.sleep(500)
    await home.hass.async_stop()
    wall_clock.error = -HOURS_8
    await home.restart()
    await ends_at(home, end)


async def test_a_clock_that_is_set_back_revives_no_alert_that_was_cleared(
    home, light, wall_clock
):
    await raise_for_15_minutes(light)
    await home.hass.async_stop()
    wall_clock.error = HOURS_8
    await home.restart()
    await light.clear_alert()
    wall_clock.error = 0
    await asyncio.sleep(60)
    assert home.open_alerts() == []
