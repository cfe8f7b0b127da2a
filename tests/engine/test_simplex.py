"""The simplex solver, called directly and through `mip.Model`."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

import rosterdsl
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master import simplex
from rosterdsl.engine.master.simplex import UNBOUNDED, Lp
from rosterdsl.engine.native import notices


@pytest.fixture
def without_clp(monkeypatch):
    monkeypatch.setattr(simplex, "load_clp", lambda: OSError("no such symbol"))
    monkeypatch.setattr(notices, "_said", set())


@pytest.mark.parametrize("seed", range(10))
def test_optima_are_certified_by_their_duals_as_columns_come_and_go(seed):
    best = certify(seed)
    assert best.basic.sum() + best.slack.sum() == len(best.duals)


@pytest.mark.parametrize("seed", range(10))
def test_mip_model_reaches_certified_optima_too(seed, without_clp):
    certify(seed)


def certify(seed):
    random, lp, rows = np.random.default_rng(seed), Lp(Clock()), 12
    need, matrix = random.integers(1, 9, rows), np.zeros((rows, 0))
    lp.add_rows(need, np.full(rows, UNBOUNDED), np.zeros(rows + 1), [], [])
    for new in (np.eye(rows), *random.integers(0, 2, (4, rows, 15))):
        column, row = np.nonzero(new.T)
        count, matrix = new.shape[1], np.hstack([matrix, new])
        start = np.searchsorted(column, np.arange(count + 1))
        lp.add_columns(
            random.integers(5, 20, count), np.full(count, UNBOUNDED), start, row, np.ones(len(row))
        )
        lp.cost[0] += 3
        best, cost = lp.solve(), lp.cost.copy()
        assert min(*best.values, *best.duals, *(matrix @ best.values - need), *best.reduced_costs) > -1e-6
        assert best.reduced_costs == pytest.approx(cost - best.duals @ matrix, abs=1e-6)
        assert [cost @ best.values, need @ best.duals] == pytest.approx([best.value] * 2)
        idle = np.flatnonzero(~best.basic)[::2]
        lp.delete(idle, np.zeros(0, np.int32))
        matrix = np.delete(matrix, idle, axis=1)
    lp.high[:] = 0
    assert lp.solve() is None
    return best


def test_a_solve_falls_back_to_mip_model_with_one_line(scratch, without_clp, capfd):
    Path("ward.rules").write_text(
        "period 2027-03-01 to 2027-03-07\nshift E\nstaff A, B\ncover E: exactly 1\n"
        "spread of count of E among A, B: at most 0 cost 3"
    )
    result = rosterdsl.solve(rosterdsl.load("ward.rules"))
    assert (result.status, result.cost) == ("optimal", 3)
    line = "rosterdsl: using mip.Model, which is slower, as Clp did not load: OSError: no such symbol\n"
    assert capfd.readouterr() == ("", line)


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra `bench`")
def test_a_process_that_has_loaded_or_tools_can_solve():
    code = "import ortools.sat.python.cp_model_helper, tests.engine.test_simplex as t; t.certify(0)"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(rosterdsl.__file__).parents[1])
