"""What reaches the disk, how soon and how seldom, and what a damaged file does."""

import asyncio
from itertools import pairwise
import json
import logging
from pathlib import Path
from unittest.mock import patch

import pytest

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.restore_state import RestoreStateData
from homeassistant.helpers.storage import Store

from ..bench.calls import recorded_calls
from ..bench.chips import DARK
from ..colours import BLUE, GREEN, RED
from ..messages import PROJECT
from ..repairs import issues


@pytest.fixture
def home(lasting_home):
    return lasting_home


@pytest.fixture
def file(home):
    return Path(home.hass.config.path(".storage/ncp_led"))


@pytest.fixture
def writes(disk):
    return disk.writes


@pytest.fixture
async def added(home, board):
    """Return a light and its chip, once Home Assistant has saved the config entry."""
    light, chip = await board.add(home)
    await asyncio.sleep(15)
    return light, chip


async def cut(home, chip):
    """Cut the power of both the host and the chip, and start Home Assistant again."""
    await home.cut_power()
    chip.cut_power()
    await home.restart()


@pytest.mark.parametrize("after_a_write", [0.01, 1.01, 3, 60])
async def test_a_change_of_alerts_is_on_disk_within_5_s(home, added, after_a_write):
    light, chip = added
    await light.alert(id="washer", priority=90, rgb_color=GREEN)
    await asyncio.sleep(after_a_write)
    await light.alert(id="leak", rgb_color=RED)
    await light.clear_alert(id="washer")
    await asyncio.sleep(5)
    await cut(home, chip)
    assert (home.open_alerts(), chip.output) == (["leak"], (30, 0, 0))


async def test_a_change_of_the_light_is_on_disk_within_30_s(home, added):
    light, chip = added
    await light.on(rgb_color=BLUE)
    await asyncio.sleep(30)
    await cut(home, chip)
    assert (light.state.state, chip.output) == ("on", (0, 0, 30))


async def test_a_stream_of_commands_neither_prevents_nor_hurries_writes(added, writes):
    light, _ = added
    for number in range(240):
        await light.on(brightness=number + 1)
        await asyncio.sleep(0.5)
    assert len(writes) >= 4
    assert max(later - first for first, later in pairwise(writes)) < 30
    writes.clear()
    for number in range(120):
        await light.alert(id=number % 20)
        await asyncio.sleep(0.5)
    gaps = [later - first for first, later in pairwise(writes)]
    assert gaps == pytest.approx([5] * len(gaps), abs=0.01)
    assert len(gaps) >= 10


async def test_two_chips_together_cause_at_most_one_write_in_5_s(
    home, board, added, writes
):
    other, _ = await board.add(home, "ncp500x_remote")
    for number in range(40):
        await (added[0], other)[number % 2].alert(id=number % 3)
        await asyncio.sleep(0.7)
    assert min(later - first for first, later in pairwise(writes)) > 4.99


async def test_nothing_is_written_for_frames_or_for_no_change(added, writes):
    light, _ = added
    await light.set_options(alert_turn_seconds=1)
    await light.on(effect="breathe", transition=1000)
    await light.alert(id="washer", pattern="blink", duration=1000)
    await light.alert(id="dryer")
    await asyncio.sleep(30)
    assert writes
    writes.clear()
    await light.on(effect="breathe")
    await light.on(flash="short")
    await light.alert(id="dryer")
    await light.clear_alert(id="never raised")
    await light.reload()
    await asyncio.sleep(300)
    assert writes == []


async def test_a_failed_action_is_not_stored(home, added):
    light, chip = added
    chip.connected = False
    with pytest.raises(HomeAssistantError, match="No answer"):
        await light.on()
    await light.alert(id="leak", duration=10)
    await asyncio.sleep(30)
    chip.connected = True
    await cut(home, chip)
    assert (light.state.state, chip.output) == ("off", DARK)


async def test_removing_an_entry_removes_what_it_stored(home, board, added, file):
    other, _ = await board.add(home, "ncp500x_remote")
    for light in (added[0], other):
        await light.alert()
    await asyncio.sleep(5)
    await home.hass.config_entries.async_remove(other.entry_id)
    await asyncio.sleep(5.1)
    assert added[0].entry_id in file.read_text()
    assert other.entry_id not in file.read_text()
    await added[0].alert(id="on its way to the disk")
    await home.hass.config_entries.async_remove(added[0].entry_id)
    await home.hass.async_stop()
    assert not file.exists()
    copies = json.loads(file.with_name("core.restore_state").read_text())["data"]
    assert not any(copy["extra_data"] for copy in copies)


async def test_restored_state_is_taken_over_and_then_safe(home, added, file):
    light, chip = added
    await light.on(rgb_color=BLUE)
    await light.alert(id="leak", rgb_color=RED)
    await home.hass.async_stop()
    # Without the store's file only the restore data is left, as in release 1.0.
    file.unlink()
    await home.restart()
    await asyncio.sleep(1)
    await home.cut_power()
    file.with_name("core.restore_state").unlink()
    await home.restart()
    assert (light.state.attributes["rgb_color"], chip.output) == (BLUE, (30, 0, 0))


def changed(**fields):
    """Return a function that replaces top-level fields in the text of a JSON file."""
    return lambda text: json.dumps(json.loads(text) | fields)


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda text: text[: len(text) // 2], id="cut short"),
        pytest.param(lambda _: "", id="empty"),
        pytest.param(lambda text: "\0" * len(text), id="zeros"),
        pytest.param(lambda _: "[1]", id="a list"),
        pytest.param(lambda _: "{}", id="no keys"),
        pytest.param(lambda _: "null", id="null"),
        pytest.param(lambda _: "7", id="a number"),
        pytest.param(changed(data=None), id="no data"),
        pytest.param(changed(data={"entries": 7}), id="no entries"),
        pytest.param(changed(data={"entrees": {}}), id="a bad key"),
        pytest.param(changed(version=0), id="an earlier version"),
        pytest.param(lambda text: text.replace("solid", "plaid"), id="a bad value"),
    ],
)
async def test_a_damaged_file_is_reported_and_kept_aside(
    home, added, file, damage, caplog
):
    caplog.set_level(logging.CRITICAL, "homeassistant.util.json")
    light, chip = added
    await light.alert(id="leak")
    await home.hass.async_stop()
    file.write_text(damaged := damage(file.read_text()))
    await home.restart()
    (aside,) = file.parent.glob("ncp_led.corrupt.*")
    assert aside.read_text() == damaged
    (issue,) = ir.async_get(home.hass).issues.values()
    assert str(aside) in issue.translation_placeholders.values()
    assert (light.state.state, chip.output) == ("off", DARK)

    await light.on(rgb_color=BLUE)
    await home.hass.async_stop()
    await home.restart()
    assert (chip.output, len([*file.parent.glob("ncp_led.*")])) == ((0, 0, 30), 1)


def damaged_copies(part):
    """Yield a copy of JSON data for each value in it, with that value spoilt."""
    yield [["nonsense"]]
    if isinstance(part, dict):
        for key, value in part.items():
            yield from (part | {key: damaged} for damaged in damaged_copies(value))
    elif isinstance(part, list) and part:
        yield from ([damaged, *part[1:]] for damaged in damaged_copies(part[0]))


async def test_damage_anywhere_is_reported_or_loses_nothing(home, added, file):
    light, chip = added
    await light.on(rgb_color=BLUE)
    await light.alert(id="leak", rgb_color=RED)
    await home.hass.async_stop()
    whole = json.loads(file.read_text())
    for data in damaged_copies(whole["data"]):
        file.write_text(damaged := json.dumps(whole | {"data": data}))
        file.with_name("core.restore_state").unlink()
        await home.restart()
        if aside := next(file.parent.glob("ncp_led.corrupt.*"), None):
            assert (aside.read_text(), issues(home)) == (damaged, ["store_damaged"])
            aside.unlink()
        else:
            assert (light.state.state, chip.output) == ("on", (30, 0, 0)), damaged
        await light.clear_alert()
        await light.on(rgb_color=GREEN, brightness=255)
        assert chip.output == (0, 30, 0)
        await home.hass.async_stop()


async def test_damage_to_one_chip_s_record_spares_the_other(home, board, added, file):
    other, backlight = await board.add(home, "ncp500x_remote")
    await added[0].alert(pattern="heartbeat")
    await other.alert()
    await home.hass.async_stop()
    file.write_text(file.read_text().replace("heartbeat", "hiccup"))
    await home.restart()
    assert (added[1].output, backlight.output) == (DARK, 7)
    assert issues(home) == ["store_damaged"]


async def test_named_alerts_at_rest_cause_no_write_and_no_wake_up(home, added, writes):
    light, _ = added
    await light.on()
    await asyncio.sleep(40)
    without_alerts = await wake_ups()
    home.hass.states.async_set("sensor.co2", "1500")
    await light.name_alert(name="Air", entity_id="sensor.co2", above=1200, delay=5)
    await light.alert(id="brief", duration=5)
    await asyncio.sleep(30)
    writes.clear()
    for value in range(1500, 1600):
        home.hass.states.async_set("sensor.co2", value)
        await asyncio.sleep(1)
    # One more of the regular rewrites may fall within the ten minutes.
    assert await wake_ups() <= without_alerts + 1
    assert (home.open_alerts(), writes) == (["Air"], [])
    for seconds in (100, 200, 310, 410):
        await light.alert(id=seconds, duration=seconds)
    assert await wake_ups() > without_alerts + 1


async def wake_ups():
    """Wait ten minutes, and return how often the integration's code ran meanwhile."""
    with recorded_calls() as times:
        await asyncio.sleep(600)
    return sum(later - first > 0.5 for first, later in pairwise([0, *times]))


@pytest.mark.parametrize("ending", ["stop", "power cut"])
async def test_a_write_that_failed_is_tried_again(home, added, disk, ending, caplog):
    light, chip = added
    disk.full = True
    await light.alert(id="leak", rgb_color=RED)
    await asyncio.sleep(20)
    (issue,) = ir.async_get(home.hass).issues.values()
    assert issue.translation_placeholders["path"].endswith("ncp_led")
    assert "No space left on device" in caplog.text
    disk.full = False
    if ending == "stop":
        await home.hass.async_stop()
        await home.restart()
    else:
        await asyncio.sleep(5)
        assert issues(home) == []
        await cut(home, chip)
    assert (home.open_alerts(), chip.output) == (["leak"], (30, 0, 0))


async def test_a_disk_that_stays_full_is_tried_less_often(added, disk):
    disk.full = True
    await added[0].alert()
    await asyncio.sleep(3600)
    assert 100 < disk.refused < 140
    disk.full, before = False, len(disk.writes)
    await asyncio.sleep(30)
    assert len(disk.writes) == before + 1


@pytest.mark.parametrize("other", ["parallel", "separate"])
async def test_alerts_that_a_layout_has_dropped_stay_gone(home, added, other):
    light, chip = added
    await light.alert(id="leak")
    await asyncio.sleep(10)
    for layout in (other, "rgb"):
        await light.reconfigure("ncp5623", layout=layout)
    await asyncio.sleep(15)
    await cut(home, chip)
    assert (home.open_alerts(), chip.output) == ([], DARK)


@pytest.mark.parametrize(
    ("cause", "spoil"),
    [
        ("store_newer", changed(version=99)),
        ("store_newer", changed(minor_version=99)),
        ("store_unreadable", None),
    ],
)
@pytest.mark.parametrize("copy_restored", [False, True])
async def test_a_file_that_may_be_whole_is_left_alone_and_nothing_is_lost(
    home, added, file, cause, spoil, copy_restored, caplog
):
    caplog.set_level(logging.CRITICAL, "homeassistant.util.json")
    caplog.handler.setLevel(logging.NOTSET)
    light, chip = added
    await light.on(rgb_color=BLUE)
    await light.alert(id="before")
    night = "number.ncp5623_alert_brightness"
    await home.act("number.set_value", entity_id=night, value=30)
    await home.hass.async_stop()
    if not copy_restored:
        file.with_name("core.restore_state").unlink()
    whole = file.read_text()
    if spoil:
        file.write_text(spoil(whole))
    else:
        file.unlink()
        file.mkdir()

    await home.restart()
    (issue,) = ir.async_get(home.hass).issues.values()
    assert issue.translation_key == cause
    if not spoil:
        assert issue.translation_placeholders["reason"] == "Is a directory"
    await light.alert(id="meanwhile")
    await asyncio.sleep(6)
    await cut(home, chip)
    assert home.open_alerts() == ["meanwhile", "before"][: 1 + copy_restored]
    await home.hass.async_stop()

    if spoil:
        assert file.read_text() == spoil(whole)
    else:
        file.rmdir()
    file.write_text(whole)
    await home.restart()
    await asyncio.sleep(1)
    assert home.open_alerts() == ["meanwhile", "before"]
    assert (light.state.attributes["rgb_color"], home.state(night)) == (BLUE, "30")
    assert [*file.parent.glob("ncp_led*")] == [file]


async def test_the_issue_of_a_full_disk_goes_once_there_is_room(
    lasting_home, board, disk
):
    light, _ = await board.add(lasting_home)
    await asyncio.sleep(60)
    disk.full = True
    await light.alert()
    await asyncio.sleep(20)
    assert issues(lasting_home) == ["store_unwritable"]
    await light.clear_alert()
    disk.full = False
    await asyncio.sleep(31)
    assert issues(lasting_home) == []


async def test_a_change_in_home_assistant_s_restore_data_stops_no_light(
    home, board, caplog
):
    with patch.object(RestoreStateData, "async_get_stored_states", None):
        light, chip = await board.add(home)
        await light.alert(rgb_color=BLUE)
    assert "copy of a light cannot be read" in caplog.text
    assert chip.output == (0, 0, 30)


@pytest.mark.usefixtures("added")
async def test_nothing_private_of_a_store_is_overridden_but_its_migration():
    ours = [kind for kind in Store.__subclasses__() if "ncp_led" in kind.__module__]
    names = {name for kind in ours for name in vars(kind)}
    private = {name for name in names if name.startswith("_") and "__" not in name}
    assert private & {*vars(Store)} == {"_async_migrate_func"}


async def test_restore_data_counts_however_old_it_is(home, added, file):
    light, _ = added
    await light.alert(id="leak")
    await home.hass.async_stop()
    file.unlink()
    await asyncio.sleep(8 * 24 * 3600)
    await home.restart()
    assert home.open_alerts() == ["leak"]


@pytest.mark.parametrize("copy_restored", [False, True])
@pytest.mark.parametrize("act", ["clear", "clear all", "rename"])
async def test_what_was_done_while_the_file_was_unreadable_stays_done(
    home, added, file, act, copy_restored
):
    light, _ = added
    await light.name_alert(name="Door")
    for name in ("Door", "washer"):
        await light.alert(id=name)
    await home.hass.async_stop()
    if not copy_restored:
        file.with_name("core.restore_state").unlink()
    whole = file.read_text()
    file.write_text(changed(version=99)(whole))
    await home.restart()
    if act == "rename":
        await light.rename_alert("Door", "Porch", "menu")
    elif act == "clear":
        for name in ("Door", "washer"):
            await light.clear_alert(id=name)
    else:
        await light.clear_alert()
    await home.hass.async_stop()
    file.write_text(whole)
    await home.restart()
    assert home.open_alerts() == (["washer", "Porch"] if act == "rename" else [])


async def test_an_interim_file_of_format_1_is_merged(home, added, file):
    light, chip = added
    await light.alert(id="before", priority=1)
    await home.hass.async_stop()
    sample = json.loads((PROJECT / "tests/fixtures/store_v1_2_fades.json").read_text())
    text = json.dumps(sample["store"] | {"key": "ncp_led_interim"})
    text = text.replace(sample["entry"]["entry_id"], light.entry_id)
    file.with_name("ncp_led_interim").write_text(text)
    await home.restart()
    assert (home.open_alerts(), any(chip.output)) == (["washer", "before"], True)


@pytest.mark.parametrize("on", [False, True])
async def test_on_and_off_are_on_disk_at_once(home, added, on):
    light, chip = added
    await (light.off() if on else light.on())
    await asyncio.sleep(60)
    await (light.on() if on else light.off())
    await asyncio.sleep(0.2)
    await cut(home, chip)
    assert any(chip.output) == on


async def test_defaults_and_ends_count_while_the_file_is_unreadable(home, added, file):
    light, chip = added
    number = "number.ncp5623_alert_brightness"
    await light.on()
    await light.alert(id="washer")
    await home.act("number.set_value", entity_id=number, value=0)
    await home.hass.async_stop()
    whole = file.read_text()
    file.write_text(changed(version=99)(whole))
    await home.restart()
    await light.off()
    await light.alert(id="washer", duration=5)
    await home.act("number.set_value", entity_id=number, value=100)
    await asyncio.sleep(10)
    await home.hass.async_stop()
    file.write_text(whole)
    await home.restart()
    assert (chip.output, home.open_alerts(), home.state(number)) == (DARK, [], "100")


async def test_a_full_disk_s_issue_goes_with_the_last_entry(home, added, disk):
    disk.full = True
    await added[0].on()
    await asyncio.sleep(20)
    assert issues(home) == ["store_unwritable"]
    await home.hass.config_entries.async_remove(added[0].entry_id)
    assert issues(home) == []
