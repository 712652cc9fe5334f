"""With debug logging on, the log says why a light is on or off."""

import asyncio
import logging

import pytest

from homeassistant.core import Context
from homeassistant.setup import async_setup_component

from .alerts.door import add_door

OURS = "custom_components.ncp_led"
LIGHT = "light.ncp5623"
TAKES_OVER = (
    "takes over as the newest of the highest priority (the light itself is off)"
)


@pytest.fixture
def new_lines(caplog):
    """Turn debug logging on, and return a way to get the lines since the last call."""
    caplog.set_level(logging.DEBUG, OURS)

    def take():
        ours = (record for record in caplog.records if record.name.startswith(OURS))
        lines = [record.getMessage() for record in ours]
        caplog.clear()
        return lines

    return take


async def test_a_command_is_one_line_however_many_frames_follow(home, board, new_lines):
    light, chip = await board.add(home, presets=True)
    assert new_lines() == ["NCP5623: starts off because it was left so, or is new"]
    await light.on(brightness=213, transition=2)
    await asyncio.sleep(100)
    await light.stop_fade()
    await light.off()
    await home.press("button.ncp5623_identify")
    assert len(chip.received) > 50
    assert [
        line.removesuffix(" from an integration or program") for line in new_lines()
    ] == [
        f"{LIGHT}: turn_on(brightness=213, transition=2.0)",
        f"{LIGHT}: stop_fade()",
        f"{LIGHT}: turn_off()",
        f"{LIGHT}: identify()",
    ]


async def test_a_command_names_its_automation_or_its_user(
    home, board, new_lines, hass_admin_user
):
    await board.add(home)
    action = {"action": "light.turn_on", "target": {"entity_id": LIGHT}}
    trigger = {"trigger": "state", "entity_id": "sun.sun"}
    dusk = {"id": "17", "alias": "Dusk", "triggers": trigger, "actions": action}
    assert await async_setup_component(home.hass, "automation", {"automation": dusk})
    new_lines()
    home.hass.states.async_set("sun.sun", "below_horizon")
    await home.hass.async_block_till_done()
    context = Context(user_id=hass_admin_user.id)
    await home.hass.services.async_call(
        "light", "turn_off", {"entity_id": LIGHT}, blocking=True, context=context
    )
    assert new_lines() == [
        f"{LIGHT}: turn_on() from automation.dusk",
        f"{LIGHT}: turn_off() from user {hass_admin_user.name}",
    ]


async def test_an_alert_that_gives_way_to_the_lamp_is_logged(home, board, new_lines):
    light, _ = await board.add(home, options={"alerts_while_on": "urgent"})
    await light.alert(id="washer")
    new_lines()
    await light.on()
    await light.off(transition=600)
    await light.alert(id="leak", priority=100)
    lines = new_lines()
    assert lines[-1] == f"{LIGHT}: alert 'leak' {TAKES_OVER}"
    waits = TAKES_OVER.replace(" (", " once the light is dark (")
    assert lines[1:4:2] == [
        f"{LIGHT}: shows no alert because none is urgent (the light itself is on)",
        f"{LIGHT}: alert 'washer' {waits}",
    ]


async def test_an_alert_is_logged_with_the_report_that_moved_it(home, board, new_lines):
    door = await add_door(home, board, entity_id="sensor.co2", above=1000)
    new_lines()
    await door.after("400", "1234", "1300", "unavailable", "567", "568")
    assert new_lines() == [
        f"{LIGHT}: alert 'Door' opens because sensor.co2 is '1234'",
        f"{LIGHT}: alert 'Door' {TAKES_OVER}",
        f"{LIGHT}: alert 'Door' closes because sensor.co2 is '567'",
        f"{LIGHT}: has no alert left to show (the light itself is off)",
    ]


@pytest.mark.parametrize(
    ("end", "cause"),
    [
        (lambda door: door.switch("off"), "of an action by an integration or program"),
        (lambda _: asyncio.sleep(61), "of its duration"),
        (lambda door: door.light.remove_alert("Door"), "it was edited or removed"),
        (lambda door: door.light.enable_device("Door", enabled=False), "it is paused"),
    ],
)
async def test_each_way_to_close_has_its_cause_and_the_next_alert_takes_over(
    home, board, new_lines, end, cause
):
    door = await add_door(home, board, duration=60)
    await door.light.alert(id="post", priority=1)
    await door.after("on")
    new_lines()
    await end(door)
    assert new_lines()[-2:] == [
        f"{LIGHT}: alert 'Door' closes because {cause}",
        f"{LIGHT}: alert 'post' {TAKES_OVER}",
    ]


async def test_a_closed_alert_that_is_paused_is_logged_once(home, board, new_lines):
    door = await add_door(home, board)
    new_lines()
    await door.light.enable_device("Door", enabled=False)
    await door.after("on", "off")
    await door.light.alert(id="Door")
    assert new_lines() == [
        "NCP5623: alert 'Door' is paused because its device is disabled",
        f"{LIGHT}: alert(id=Door) from an integration or program",
        f"{LIGHT}: alert 'Door' stays closed because it is paused",
    ]


async def test_a_healthy_home_logs_nothing_without_debug(
    lasting_home, board, new_lines, caplog
):
    caplog.set_level(logging.INFO, OURS)
    door = await add_door(lasting_home, board)
    await door.light.on(transition=2)
    await door.after("on", "off", "on")
    await door.interrupt("restart")
    await asyncio.sleep(100)
    assert (lasting_home.open_alerts(), new_lines()) == (["Door"], [])


async def test_the_log_says_why_an_open_alert_is_dark_or_gone(home, board, new_lines):
    light, _ = await board.add(home)
    number = "number.ncp5623_alert_brightness"
    await home.act("number.set_value", entity_id=number, value=0)
    await light.alert(id="post")
    assert "shows no alert because its alert brightness is 0" in new_lines()[-1]
    await light.reconfigure("ncp5623", layout="separate")
    dropped = "NCP5623: alert 'post' closes because the chip was reconfigured"
    assert dropped in new_lines()


async def test_an_alert_that_opens_after_its_delay_does_not_blame_unavailable(
    home, board, new_lines
):
    door = await add_door(home, board, delay=10)
    await door.after("on", "unavailable")
    await asyncio.sleep(10)
    assert "opens because its delay is over" in new_lines()[-2]


async def test_a_hush_says_that_the_alert_comes_back(home, board, new_lines):
    door = await add_door(home, board, priority=100)
    await door.after("on")
    new_lines()
    await door.switch("off")
    assert any("it comes back while its cause lasts" in line for line in new_lines())
    await asyncio.sleep(601)
    assert home.open_alerts() == ["Door"]
    assert not any("it comes back" in line for line in new_lines())
