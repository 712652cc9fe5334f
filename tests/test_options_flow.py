"""The options."""

import pytest

from homeassistant.data_entry_flow import InvalidData

from .messages import error_shown, refusal_in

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


async def test_the_rare_options_are_folded_until_one_is_refused(home, board):
    light, _ = await board.add(home)

    def in_view(step):
        fields = step["data_schema"].schema.items()
        return [
            name
            for name, field in fields
            if not getattr(field, "options", {}).get("collapsed")
        ]

    first = await home.hass.config_entries.options.async_init(light.entry_id)
    assert in_view(first) == ["default_transition", "startup", "shutdown"]
    assert in_view(await light.set_options(max_led_ma=0))[3:] == ["limits"]
    assert in_view(await light.set_options(gamma=0))[3:] == ["dimming"]


async def test_a_program_s_flat_answers_still_work_and_are_checked(home, board):
    light, _ = await board.add(home, "ncp500x_pwm", {"urgent_priority": 7})
    flows = home.hass.config_entries.options
    flow_id = (await flows.async_init(light.entry_id))["flow_id"]
    for bad in ({"gamma": "high"}, {"red_gain": 50}, {"limits": 5}):
        with pytest.raises(InvalidData):
            await flows.async_configure(flow_id, bad)
    refused = await flows.async_configure(flow_id, {"gamma": 4})
    assert refusal_in(refused) == ("dimming", "gamma_out_of_range")
    await flows.async_configure(flow_id, {"gamma": "1.5"})
    await home.hass.async_block_till_done()
    assert light.entry.options.items() >= {"gamma": 1.5, "urgent_priority": 7}.items()


@pytest.mark.parametrize(
    ("option", "value", "place", "sentence"),
    [
        ("max_led_ma", 50, "limits", 'for each LED" has to be from 1 to 37 mA.'),
        ("red_gain", 0, "white_balance", '"Red" has to be from 1 to 100 %.'),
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
    assert light.entry.options == before


async def test_the_fields_of_a_section_count_for_the_way_to_its_error(home, board):
    light, _ = await board.add(home)
    assert (await light.set_options(blue_gain=120))["errors"] == {
        "white_balance": "blue_gain_out_of_range",
        "base": "see_below",
        "dimming": "see_above",
    }
