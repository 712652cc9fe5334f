"""The options."""

import pytest

from ..bench.home import answer, fill
from ..messages import asked_in, error_shown, refusal_in

ALWAYS = {
    "startup",
    "shutdown",
    "urgent_priority",
    "alert_turn_seconds",
    "alerts_while_on",
}
FADING = ALWAYS | {"default_transition"}
LIMITS = {"gamma", "max_led_ma", "max_total_ma"}


@pytest.mark.parametrize(
    ("wiring", "layout", "shown"),
    [
        ("ncp5623", "separate", FADING | LIMITS),
        ("ncp5623", "parallel", FADING | LIMITS | {"fade_engine"}),
        ("ncp500x_remote", None, FADING),
        ("ncp500x_local", None, ALWAYS),
        ("ncp500x_pwm", None, FADING | {"gamma"}),
    ],
)
async def test_only_the_options_that_apply_are_shown(
    home, board, wiring, layout, shown
):
    light, _ = await board.add(home, wiring, layout=layout)
    assert set((await light.set_options())["data"]) == shown


async def test_the_defaults(home, board):
    light, _ = await board.add(home, presets=True)
    assert (await light.set_options())["data"] == {
        "default_transition": 0,
        "fade_engine": "auto",
        "gamma": 2.2,
        "red_gain": 100,
        "green_gain": 100,
        "blue_gain": 100,
        "max_led_ma": 20,
        "max_total_ma": 55,
        "urgent_priority": 90,
        "alert_turn_seconds": 0,
        "alerts_while_on": "all",
        "startup": "restore",
        "shutdown": "keep",
    }


@pytest.mark.parametrize("layout", ["rgb", "separate", "parallel"])
@pytest.mark.parametrize(
    ("option", "lowest", "most"), [("max_led_ma", 1, 37), ("max_total_ma", 0.1, 90)]
)
async def test_a_limit_s_range_starts_at_the_lowest_that_works(
    home, board, layout, option, lowest, most
):
    light, chip = await board.add(home, layout=layout)
    before = light.entry.options
    if (layout, option) == ("parallel", "max_led_ma"):
        lowest, most = 3, 90
    for value in (-2, 0, lowest - 0.01, most + 1):
        step = await light.set_options(**{option: value})
        assert f"from {lowest} to {most} mA" in error_shown(step, "options")
    assert light.entry.options == before
    await light.set_options(**{option: lowest})
    await light.on(brightness=1)
    assert any(chip.output)


async def test_nan_is_refused(home, board):
    light, _ = await board.add(home)
    assert "not a number" in error_shown(
        await light.set_options(gamma="nan"), "options"
    )


async def open_options(light):
    flows = light.home.hass.config_entries.options
    return flows, await flows.async_init(light.entry_id)


async def test_the_rare_options_are_folded(home, board):
    light, _ = await board.add(home)
    _, step = await open_options(light)
    assert asked_in(step) == ["default_transition", "startup", "shutdown"]


async def test_a_program_s_flat_answers_are_checked(home, board):
    light, _ = await board.add(home, "ncp500x_pwm", {"urgent_priority": 7})
    flows, step = await open_options(light)
    for bad in ({"gamma": "high"}, {"red_gain": 50}, {"limits": 5}):
        refused = await flows.async_configure(step["flow_id"], bad)
        assert next(iter(bad)) in error_shown(refused, "options")
    refused = await flows.async_configure(step["flow_id"], {"gamma": 4})
    assert refusal_in(refused) == ("dimming", "out_of_range")
    await flows.async_configure(step["flow_id"], {"gamma": "1.5", "startup": "on"})
    await home.hass.async_block_till_done()
    expected = {"gamma": 1.5, "startup": "on", "urgent_priority": 7}
    assert light.entry.options.items() >= expected.items()


CHOSEN = {"default_transition": 3, "urgent_priority": 7, "alert_turn_seconds": 5}


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"startup": "on", "shutdown": "off"},
        {"alerts": {"alerts_while_on": "urgent"}},
        {"startup": "on", "alerts": {}},
    ],
    ids=str,
)
async def test_an_option_that_a_program_leaves_out_stays(home, board, given):
    light, _ = await board.add(home, "ncp500x_remote", CHOSEN)
    flows, step = await open_options(light)
    step = await flows.async_configure(step["flow_id"], given)
    await home.hass.async_block_till_done()
    assert step["data"].items() >= CHOSEN.items()


@pytest.mark.parametrize("after_a_refusal", [False, True])
@pytest.mark.parametrize(
    ("option", "default"),
    [("default_transition", 0), ("urgent_priority", 90), ("max_led_ma", 20)],
)
async def test_an_emptied_option_goes_back_to_its_default(
    home, board, option, default, after_a_refusal
):
    light, _ = await board.add(home, options=CHOSEN)
    before = light.entry.options
    flows, step = await open_options(light)
    if after_a_refusal:
        step = await answer(flows, step, {option: -1})
    await answer(flows, step, {option: None})
    assert light.entry.options == before | {option: default}


async def test_no_answer_is_lost_over_several_refusals(home, board):
    light, _ = await board.add(home, options=CHOSEN)
    before = light.entry.options
    flows, step = await open_options(light)
    changes = {
        "shutdown": "off",
        "red_gain": 50,
        "alert_turn_seconds": 4000,
        "gamma": 9,
    }
    step = await answer(flows, step, changes | {"default_transition": None})
    assert fill(step["data_schema"], {}) == {"alerts": {"alert_turn_seconds": 4000}}
    cures = {"alert_turn_seconds": 40, "gamma": 2}
    for _ in cures:
        step = await answer(flows, step, cures)
    assert light.entry.options == before | changes | cures | {"default_transition": 0}


@pytest.mark.parametrize(
    ("option", "value", "place", "sentence"),
    [
        ("max_led_ma", 50, "limits", "from 1 to 37 mA."),
        ("red_gain", 0, "white_balance", "from 1 to 100 %."),
        ("default_transition", -1, "default_transition", "from 0 to 6553 s."),
    ],
)
async def test_an_option_out_of_range_is_told_its_range(
    home, board, option, value, place, sentence
):
    light, _ = await board.add(home)
    before = light.entry.options
    step = await light.set_options(**{option: value})
    assert sentence in error_shown(step, "options")
    assert refusal_in(step)[0] == place
    assert asked_in(step) == [option]
    assert light.entry.options == before
