"""A linear programme in Clp, the simplex solver that comes with python-mip's CBC, through its C interface.

`mip.Model` takes one entry at a time, cannot be interrupted and does not count pivots. Of Clp's own functions
only `initialSolve` takes Ctrl-C for itself, so it is not used here.
"""

from __future__ import annotations

import ctypes
import os
import sys
import weakref
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rosterdsl.engine.arrays import Flags, Floats, Ints, Longs
from rosterdsl.engine.clock import Clock

_POINTER, _INT = ctypes.c_void_p, ctypes.c_int
_Memory: Any = ctypes.c_double * 2**31  # of any length: ctypes makes a new class for each
# Each line has functions, their result, and their parameters after the model.
_FUNCTIONS: list[tuple[str, Any, list[Any]]] = [
    ("deleteModel", None, []),
    ("setLogLevel setPerturbation setMaximumIterations", None, [_INT]),
    ("addRows", None, [_INT, *[_POINTER] * 5]),
    ("addColumns", None, [_INT, *[_POINTER] * 6]),
    ("deleteColumns deleteRows", None, [_INT, _POINTER]),
    ("objective columnLower columnUpper rowLower rowUpper", _POINTER, []),
    ("getColSolution getReducedCost getRowPrice statusArray", _POINTER, []),
    ("objectiveValue", ctypes.c_double, []),
    ("primal dual", _INT, [_INT]),
    ("status numberIterations getNumElements", _INT, []),
]


@cache
def load_clp() -> ctypes.CDLL | Exception:
    try:
        library = ctypes.CDLL(os.environ.get("PMIP_CBC_LIBRARY") or _path_in_cbcbox())
        library.Clp_newModel.restype = _POINTER
        for names, result, parameters in _FUNCTIONS:
            for name in names.split():
                function = getattr(library, f"Clp_{name}")
                function.restype, function.argtypes = result, [_POINTER, *parameters]
    except Exception as failure:
        return failure
    return library


def _path_in_cbcbox() -> str:
    import cbcbox

    name = {"win32": "bin/libClp-0.dll", "darwin": "lib/libClp.dylib"}.get(sys.platform, "lib/libClp.so")
    return str(Path(cbcbox.cbc_dist_dir(), name))


OPTIMAL, INTERRUPTED = 0, 3
STATUS_BITS, BASIC = 7, 1
PERTURBED = 50
PIVOTS_BETWEEN_CHECKS = 1500
MOST_CHECKS = 200
DENSE = 400  # rows of a basis at most; larger programmes are sparse


class Optimum(NamedTuple):
    value: float
    values: Floats
    reduced_costs: Floats
    basic: Flags
    duals: Floats
    slack: Flags  # by row


class ClpLp:
    """The arrays that the properties give are the solver's own, good until columns are added or deleted."""

    def __init__(self, clp: ctypes.CDLL, clock: Clock) -> None:
        self._clp, self._model = clp, clp.Clp_newModel()
        model = self._model
        weakref.finalize(self, clp.Clp_deleteModel, model).atexit = False  # a thread may still be using it
        self._clock, self.rows, self.columns = clock, 0, 0
        clp.Clp_setLogLevel(model, 0)
        clp.Clp_setMaximumIterations(model, PIVOTS_BETWEEN_CHECKS)

    def add_rows(
        self, low: ArrayLike, high: ArrayLike, start: ArrayLike, column: ArrayLike, amount: ArrayLike
    ) -> None:
        count = int(np.size(low))
        self._clp.Clp_addRows(
            self._model, count, _doubles(low), _doubles(high), _ints(start), _ints(column), _doubles(amount)
        )
        self.rows += count

    def add_columns(
        self, cost: ArrayLike, high: ArrayLike, start: ArrayLike, row: ArrayLike, amount: ArrayLike
    ) -> None:
        count = int(np.size(cost))
        if not count:
            return
        limits = _doubles(np.zeros(count)), _doubles(high)
        self._clp.Clp_addColumns(
            self._model, count, *limits, _doubles(cost), _ints(start), _ints(row), _doubles(amount)
        )
        self.columns += count

    def delete(self, columns: Ints | Longs, rows: Ints) -> None:
        if len(columns):
            self._clp.Clp_deleteColumns(self._model, len(columns), _ints(columns))
        if len(rows):
            self._clp.Clp_deleteRows(self._model, len(rows), _ints(rows))
        self.columns, self.rows = self.columns - len(columns), self.rows - len(rows)

    @property
    def cost(self) -> Floats:
        return _view(self._clp.Clp_objective(self._model), self.columns)

    @property
    def low(self) -> Floats:
        return _view(self._clp.Clp_columnLower(self._model), self.columns)

    @property
    def high(self) -> Floats:
        return _view(self._clp.Clp_columnUpper(self._model), self.columns)

    def fix_first_rows(self, values: Floats) -> None:
        for limits in (self._clp.Clp_rowLower, self._clp.Clp_rowUpper):
            _view(limits(self._model), self.rows)[: len(values)] = values

    def solve(self) -> Optimum | None:
        """Starts from the last basis. None if no optimum is reached."""
        clp, model = self._clp, self._model
        for _ in range(MOST_CHECKS):
            clp.Clp_setPerturbation(model, PERTURBED)
            clp.Clp_primal(model, 0)
            pivots = clp.Clp_numberIterations(model)
            self._clock.spend(
                (pivots + 10) * (3.0 * clp.Clp_getNumElements(model) + min(self.rows, DENSE) ** 2)
            )
            if clp.Clp_status(model) != INTERRUPTED:
                break
        if clp.Clp_status(model) != OPTIMAL:
            return None
        status = np.frombuffer(
            ctypes.string_at(clp.Clp_statusArray(model), self.columns + self.rows), np.uint8
        )
        basic = status & STATUS_BITS == BASIC
        return Optimum(
            clp.Clp_objectiveValue(model),
            _view(clp.Clp_getColSolution(model), self.columns).copy(),
            _view(clp.Clp_getReducedCost(model), self.columns).copy(),
            basic[: self.columns],
            _view(clp.Clp_getRowPrice(model), self.rows).copy(),
            basic[self.columns :],
        )

    def solve_dually(self, work_a_call: float) -> tuple[Floats, Floats] | None:
        """The values and the duals, by the dual simplex method, which suits a change of limits."""
        clp, model, pivots = self._clp, self._model, PIVOTS_BETWEEN_CHECKS
        while pivots >= PIVOTS_BETWEEN_CHECKS:
            clp.Clp_dual(model, 0)
            pivots = clp.Clp_numberIterations(model)
            self._clock.spend(work_a_call + 10.0 * (pivots + 10) * clp.Clp_getNumElements(model))
        if clp.Clp_status(model) != OPTIMAL:
            return None
        values = _view(clp.Clp_getColSolution(model), self.columns)
        return values.copy(), _view(clp.Clp_getRowPrice(model), self.rows).copy()


def _doubles(values: ArrayLike) -> bytes:
    return np.asarray(values, np.float64).tobytes()


def _ints(values: ArrayLike) -> bytes:
    return np.asarray(values, np.int32).tobytes()


def _view(address: int | None, count: int) -> Floats:
    return np.frombuffer(_Memory.from_address(address), count=count) if address else np.zeros(0)
