"""CBC in its own process: whatever it is doing, the caller can stop, and nothing is left behind."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import rosterdsl
from rosterdsl.engine.cbc import calling
from rosterdsl.engine.cbc.jobs import Job
from rosterdsl.engine.clock import Clock, Stopped
from rosterdsl.model.diagnostics import InputError

# Says which process holds CBC, once that has been busy for some wakings.
ENDLESS_CALLER = """
import signal
from rosterdsl.engine.cbc import calling
from tests.engine.test_cbc import Clock, market_split

class Telling(Clock):
    def spend(self):
        self.work += 1
        if self.work == 10:
            print(worker, flush=True)

signal.signal(signal.SIGINT, signal.default_int_handler)
calling.solve_by_cbc(market_split(1), Clock())
worker = calling._idle[0].pid
calling.solve_by_cbc(market_split(8), Telling())
"""


def market_split(rows):
    """With more than a few rows, branch-and-cut never ends."""
    size = 10 * rows
    matrix = np.random.default_rng(0).integers(1, 100, (rows, size)).astype(float)
    half, entries = matrix.sum(axis=1) // 2, (np.tile(np.arange(size), rows), matrix.ravel())
    ones = np.ones(size)
    return Job(ones, 0 * ones, ones, half, half, size * np.arange(rows + 1), *entries, whole=ones > 0)


def is_running(pid):
    try:
        return "zombie" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def test_a_stopped_job_takes_its_process_with_it_and_the_next_gets_its_own_answer():
    first = calling.solve_by_cbc(market_split(1), Clock())
    worker = calling._idle[-1]
    with pytest.raises(Stopped):
        calling.solve_by_cbc(market_split(8), Clock(np.ones(1, bool)))
    assert worker.poll() is not None
    again = calling.solve_by_cbc(market_split(1), Clock())
    assert (again.status, again.bound) == (first.status, first.bound) == ("optimal", 4)


def test_a_crash_is_a_plain_error():
    class Killing(Clock):
        def spend(self):
            worker.kill()

    calling.solve_by_cbc(market_split(1), Clock())
    worker = calling._idle[-1]
    with pytest.raises(InputError, match="its process ended"):
        calling.solve_by_cbc(market_split(8), Killing())


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_to_the_caller_ends_both_processes(number):
    command, checkout = [sys.executable, "-c", ENDLESS_CALLER], Path(rosterdsl.__file__).parents[1]
    with subprocess.Popen(command, cwd=checkout, stdout=subprocess.PIPE, process_group=0) as caller:
        worker = int(caller.stdout.readline())
        assert is_running(worker)
        os.killpg(caller.pid, number)  # as a terminal does
    assert caller.returncode == -number
    for _ in range(1000):
        time.sleep(0.02 * is_running(worker))
    assert not is_running(worker)
