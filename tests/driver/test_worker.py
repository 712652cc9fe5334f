"""The worker thread of a bus, with the real clock and lock that other tests replace."""

import math
from queue import SimpleQueue
import time

import pytest

from custom_components.ncp_led.driver.worker import Worker


@pytest.fixture
def worker():
    worker = Worker("test")
    yield worker
    worker.shutdown()


def test_jobs_do_not_wait_for_a_repeat_that_is_far_off(worker):
    runs = []
    worker.repeat(runs.append, time.monotonic() + 3600)
    for number in range(100):
        assert worker.submit(lambda number=number: number).result() == number
    assert runs == []


def test_a_repeat_runs_when_it_is_due_whatever_jobs_come_between(worker):
    runs = SimpleQueue()

    def run_once(_):
        runs.put(time.monotonic())
        return math.inf

    worker.repeat(run_once, due := time.monotonic() + 0.05)
    worker.submit(lambda: None)
    assert runs.get() >= due
