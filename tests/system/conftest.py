"""Options of the system tests."""

from pathlib import Path


def pytest_addoption(parser):
    parser.addoption("--screenshots", type=Path, help="a folder to keep pictures in")
