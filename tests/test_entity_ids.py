"""Automations and dashboards rely on entity IDs, and the registry on unique IDs."""

import pytest
from pytest_homeassistant_custom_component.syrupy import HomeAssistantSnapshotExtension

from homeassistant.helpers import entity_registry as er

from .bench.home import assert_saved

CHIPS = {
    "rgb": ("ncp5623", {}),
    "parallel": ("ncp5623", {"layout": "parallel"}),
    "separate": ("ncp5623", {"layout": "separate"}),
    "remote": ("ncp500x_remote", {}),
    "remote NCP5009": ("ncp500x_remote", {"part": "ncp5009"}),
    "local": ("ncp500x_local", {}),
    "pwm": ("ncp500x_pwm", {}),
}
DEVICE_FIELDS = {"ncp5623": "bus", "ncp500x_pwm": "pwm_chip"}


@pytest.mark.parametrize("kind", ["real", "simulated"])
@pytest.mark.parametrize("chip", CHIPS)
async def test_the_ids_of_a_chip_with_a_named_alert(home, board, snapshot, chip, kind):
    wiring, answers = CHIPS[chip]
    if kind == "real":
        light, _ = await board.add(home, wiring, **answers)
    else:
        device = {DEVICE_FIELDS.get(wiring, "gpio_chip"): "simulated"}
        light = await home.add(wiring, **answers | device)
    assert_saved(await light.name_alert(name="Front door"))
    (alert_id,) = light.entry.subentries

    rows = er.async_entries_for_config_entry(er.async_get(home.hass), light.entry_id)
    listed = [
        f"{row.entity_id}: {row.unique_id}".replace(light.entry_id, "ENTRY").replace(
            alert_id, "ALERT"
        )
        for row in rows
    ]
    # The extension decides the folder, so name it for every release of the plugin.
    assert sorted(listed) == snapshot.use_extension(HomeAssistantSnapshotExtension)
