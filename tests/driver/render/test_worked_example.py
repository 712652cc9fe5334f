"""The worked example in the docstring of driver/render is true."""

import doctest

from custom_components.ncp_led.driver import render


def test_the_worked_example_gives_the_numbers_that_it_shows():
    results = doctest.testmod(render, verbose=False)
    assert results.attempted > 10
    assert results.failed == 0


async def test_the_worked_example_s_bytes_are_what_the_action_sends(home, board):
    light, chip = await board.add(home)
    already_received = len(chip.received)
    await light.on(brightness=128, rgb_color=(255, 128, 0))
    sent = bytes(byte for _, byte in chip.received)[already_received:]
    assert f"'{sent.hex(' ')}'" in render.__doc__
