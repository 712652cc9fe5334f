"""What the actions can be aimed at."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import MockUser

from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized, UnknownUser
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    label_registry as lr,
)
from homeassistant.setup import async_setup_component

from ..bench.chips import DARK
from ..colours import RED

ONE, OTHER = "light.ncp5623", "light.ncp5008"


@pytest.fixture
async def chips(home, board):
    """Put two chips in light groups with another integration's light.

    Return a function that tells whether each chip is lit.
    """
    hass = home.hass
    hass.states.async_set("light.stranger", "off")
    groups = {"inner": [OTHER, "light.stranger"], "outer": [ONE, "light.inner"]}
    lights = [
        {"platform": "group", "name": name, "entities": members}
        for name, members in groups.items()
    ]
    assert await async_setup_component(hass, "light", {"light": lights})
    _, rgb = await board.add(home)
    _, backlight = await board.add(home, "ncp500x_remote")
    return lambda: (rgb.output != DARK, backlight.output != 0)


@pytest.mark.parametrize(
    ("entity_id", "lit"),
    [
        ("light.inner", (False, True)),
        ("light.outer", (True, True)),
        ([ONE, "light.stranger", "light.missing"], (True, False)),
        ("all", (True, True)),
        ("none", (False, False)),
    ],
    ids=str,
)
async def test_groups_are_followed_and_strangers_skipped(home, chips, entity_id, lit):
    await home.act("ncp_led.alert", entity_id=entity_id)
    assert chips() == lit
    await home.act("ncp_led.clear_alert", entity_id=entity_id)
    assert chips() == (False, False)


async def test_an_area_a_label_and_a_device_can_be_targets(home, chips):
    hass, entities = home.hass, er.async_get(home.hass)
    area = ar.async_get(hass).async_create("Hall").id
    label = lr.async_get(hass).async_create("Status").label_id
    known = entities.async_update_entity(ONE, labels={label})
    dr.async_get(hass).async_update_device(known.device_id, area_id=area)
    for target in (
        {"area_id": area},
        {"label_id": label},
        {"device_id": known.device_id},
    ):
        await home.act("ncp_led.alert", **target)
        assert chips() == (True, False)
        await home.act("ncp_led.clear_alert", **target)
        assert chips() == (False, False)


async def test_an_alert_reaches_a_group_of_unavailable_lights(home, board, chips):
    home.hass.states.async_set("light.stranger", "unavailable")
    board.gpio.failure = 5
    await asyncio.sleep(31)
    assert home.state("light.inner") == "unavailable"
    await home.act("ncp_led.alert", entity_id="light.inner")
    board.gpio.failure = None
    await asyncio.sleep(5)
    assert chips() == (False, True)


async def test_a_target_with_none_of_our_lights_is_logged(home, chips, caplog):
    await home.act("ncp_led.alert", entity_id="light.stranger", rgb_color=RED)
    assert "ncp_led.alert has no NCP LED light" in caplog.text


async def test_a_full_light_does_not_keep_an_alert_from_the_others(home, chips):
    for number in range(32):
        await home.act("ncp_led.alert", entity_id=ONE, id=number)
    with pytest.raises(ServiceValidationError, match=f"{ONE} already has 32"):
        await home.act("ncp_led.alert", entity_id="light.outer")
    assert chips() == (True, True)


async def test_stop_fade_reaches_a_group_s_lights(home, chips):
    await home.act("light.turn_on", entity_id=ONE, brightness=255, transition=10)
    await asyncio.sleep(5)
    await home.act("ncp_led.stop_fade", entity_id="light.outer")
    assert 100 < home.hass.states.get(ONE).attributes["brightness"] < 160


async def test_a_user_reaches_only_the_lights_that_they_may_control(home, chips):
    user = MockUser().add_to_hass(home.hass)
    user.mock_policy({"entities": {"entity_ids": {ONE: True}}})

    async def alert(entity_id, user_id):
        data, context = {"entity_id": entity_id}, Context(user_id=user_id)
        await home.hass.services.async_call(
            "ncp_led", "alert", data, blocking=True, context=context
        )

    with pytest.raises(Unauthorized):
        await alert("light.outer", user.id)
    with pytest.raises(UnknownUser):
        await alert(ONE, "nobody")
    assert chips() == (False, False)
    await alert("all", user.id)
    assert chips() == (True, False)
