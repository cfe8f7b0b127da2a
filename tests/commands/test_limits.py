"""A time limit and a request to stop hold in phases that never look at the clock."""

import threading
import time
from pathlib import Path

import pytest

import rosterdsl
from rosterdsl.commands.shared import job, watching
from rosterdsl.solving import solve as solving
from tests.commands.ward import run_json, write_ward


@pytest.fixture
def endless(scratch):
    """Stands for any step that never ends, and checks that it is unwound in the end."""
    write_ward()
    began, unwound = threading.Event(), threading.Event()

    def spin(*_, **__):
        try:
            began.set()
            while True:
                time.sleep(0.01)
        finally:
            unwound.set()

    spin.began = began
    yield spin
    assert unwound.wait(60)


@pytest.mark.parametrize(
    "command",
    [
        "solve ward.rules -o out.csv",
        "why ward.rules roster.csv Ana 2027-03-01",
        "stand-in ward.rules roster.csv Ana 2027-03-01",
        "staffing ward.rules --like Ana",
    ],
)
def test_the_time_limit_holds_while_the_rules_are_read(command, endless, monkeypatch):
    monkeypatch.setattr(watching, "_SHORTEST_START", 0)
    monkeypatch.setattr(job, "read_problem", endless)
    status, found = run_json(*command.split(), "--time-limit", 0.05)
    assert (status, found["status"], found["diagnostics"][0]["code"]) == (1, "unknown", "out-of-time")
    assert not Path("out.csv").exists()


@pytest.mark.parametrize("by", ["time_limit", "stop"])
def test_solve_returns_while_the_rules_are_still_being_compiled(by, endless, monkeypatch):
    problem = rosterdsl.load("ward.rules")
    monkeypatch.setattr(solving, "program_of", endless)
    limit = {"time_limit": 0.05} if by == "time_limit" else {"stop": endless.began, "work_limit": 10**9}
    result = rosterdsl.solve(problem, **limit)
    assert (result.status, result.roster) == ("unknown", None)
