"""The simplex solver through python-mip's handle, whichever release of it is installed."""

import subprocess
import sys
from importlib.util import find_spec

import cffi
import numpy as np
import pytest

from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master.declarations import remembering_declarations
from rosterdsl.engine.master.simplex import UNBOUNDED, Lp
from rosterdsl.engine.native import store


@pytest.mark.parametrize("seed", range(10))
def test_optima_are_certified_by_their_duals_as_columns_come_and_go(seed):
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
        assert best.basic.sum() + best.slack.sum() == rows
        idle = np.flatnonzero(~best.basic)[::2]
        lp.delete(idle, np.zeros(0, np.int32))
        matrix = np.delete(matrix, idle, axis=1)
    lp.high[:] = 0
    assert lp.solve() is None


@pytest.mark.skipif(not find_spec("ortools"), reason="needs the extra `bench`")
def test_a_clash_with_the_libraries_of_or_tools_is_named():
    code = "import ortools.sat.python.cp_model_helper, rosterdsl.engine.master.simplex"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    if done.returncode == 0:
        pytest.skip("they do not clash here")
    assert "OR-Tools has loaded other libraries" in done.stderr and "reinstall" not in done.stderr


def test_declarations_are_parsed_once_and_mean_the_same_when_recalled(tmp_path, monkeypatch):
    def declared():
        with remembering_declarations():
            ffi = cffi.FFI()
            ffi.cdef("typedef struct { int days; double *costs; } Line;")
        return [(name, field.type.cname) for name, field in ffi.typeof("Line").fields]

    monkeypatch.setattr(store, "cache_folder", lambda: tmp_path)
    assert declared() == [("days", "int"), ("costs", "double *")]
    monkeypatch.setattr(store, "keep", lambda *_: pytest.fail("parsed again"))
    assert declared() == [("days", "int"), ("costs", "double *")]
    assert list(tmp_path.iterdir())
