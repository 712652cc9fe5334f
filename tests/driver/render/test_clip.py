"""A player that sleeps until a clip's next change misses nothing that can be seen."""

import pytest

from ...colours import AMBER
from .test_properties import rgb_palette
from custom_components.ncp_led.const import ALERT_PATTERNS, PERIOD_RANGE
from custom_components.ncp_led.driver.render.clip import (
    CLOCK_SLACK,
    FRAME_SECONDS,
    Clip,
)
from custom_components.ncp_led.driver.render.palette import Look
from custom_components.ncp_led.driver.render.patterns import Pattern, pattern_clip

MOVING_PATTERNS = [pattern for pattern in Pattern if pattern is not Pattern.SOLID]


def due_and_shown(clip):
    """Yield each frame of two periods, with the frame that a sleeping player shows."""
    wakes_at = 0
    for index in range(2 * round(clip.end / FRAME_SECONDS)):
        now = index * FRAME_SECONDS
        due = clip.frame(now)
        if now + CLOCK_SLACK >= wakes_at:
            shown, wakes_at = clip.play(now)
        yield due, shown


@pytest.mark.parametrize("first", range(1, 40))
def test_a_pulse_of_two_frames_is_found_wherever_it_lies(first):
    def path(phase):
        return round(phase * 50) in (first, first + 1)

    due, shown = zip(*due_and_shown(Clip(path, 0, 1, loops=True)), strict=True)
    assert sum(due) == 4
    assert shown == due


@pytest.mark.parametrize("pattern", MOVING_PATTERNS)
@pytest.mark.parametrize("brightness", [1, 40, 255])
def test_no_pattern_has_a_pulse_short_enough_to_be_skipped(pattern, brightness):
    palette, look = rgb_palette(), Look(brightness, AMBER)
    periods = [None]
    if pattern in ALERT_PATTERNS:
        periods += [PERIOD_RANGE[0] + extra * FRAME_SECONDS for extra in range(30)]
    small_step = 0.06 * palette.lightness(palette.frame(Look(255, AMBER)))
    for period in periods:
        clip = pattern_clip(palette, look, pattern, 0, period)
        for due, shown in due_and_shown(clip):
            assert (due == palette.dark) == (shown == palette.dark), period
            missed = abs(palette.lightness(due) - palette.lightness(shown))
            assert missed <= small_step, period
