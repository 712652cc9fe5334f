"""Fixtures. Every test also fails on a broken chip rule or a warning about us."""

from asyncio import constants
import logging
from traceback import StackSummary
from unittest.mock import patch

import pytest

from .bench.board import Board
from .bench.clock import virtual_time
from .bench.home import Home, boot
from .bench.misfortunes import settable_clock, watched_disk

# Imported first, or the test plugin's own custom_components would hide it.
import custom_components.ncp_led  # noqa: F401

WIRINGS = ["ncp5623", "ncp500x_remote", "ncp500x_local", "ncp500x_pwm"]
# The wirings that can dim, each with the set-up answers that pick its layout.
DIMMABLE = [
    ("ncp5623", {}),
    ("ncp5623", {"layout": "parallel"}),
    ("ncp5623", {"layout": "separate"}),
    ("ncp500x_remote", {}),
    ("ncp500x_pwm", {}),
]


@pytest.fixture(scope="session", autouse=True)
def without_stack_records():
    """Keep the loop's debug checks, but not its slow record of each future's stack."""
    with (
        patch.object(StackSummary, "extract", lambda *_, **__: StackSummary()),
        patch.object(constants, "DEBUG_STACK_DEPTH", 0),
    ):
        yield


@pytest.fixture
async def clock():
    """Run on virtual time, so that a sleep returns at once."""
    with virtual_time():
        yield


@pytest.fixture
def wall_clock(clock):
    with settable_clock() as wall_clock:
        yield wall_clock


@pytest.fixture
def disk():
    with watched_disk() as disk:
        yield disk


@pytest.fixture
def board(tmp_path):
    """Yield the fake host. Fail if a rule was broken or a device was left open."""
    board = Board(tmp_path / "board")
    with board.installed():
        yield board
    assert not board.broken_rules
    assert not board.handles


@pytest.fixture
def no_complaints(caplog):
    """Fail on a deprecation, a blocking call or a crash that involves us."""
    yield
    for record in caplog.get_records("call"):
        text = logging.Formatter().format(record)
        if record.levelno >= logging.WARNING and "ncp_led" in text + record.name:
            assert "deprecat" not in text.lower()
            assert "Detected" not in text
            assert not record.exc_info


@pytest.fixture
def home(clock, board, hass, enable_custom_integrations, no_complaints):
    """Return the test plugin's Home Assistant, on the board."""
    return Home(hass)


@pytest.fixture
async def lasting_home(clock, board, no_complaints, tmp_path):
    """Return a Home Assistant with real storage, which can be restarted."""
    home = Home(await boot(tmp_path))
    yield home
    await home.hass.async_stop()


@pytest.fixture(params=WIRINGS)
def wiring(request):
    """Run a test for each wiring."""
    return request.param
