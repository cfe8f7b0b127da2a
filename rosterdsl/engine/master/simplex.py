"""A linear programme in the simplex solver of python-mip's CBC, changed and read in bulk.

This is the only module that imports python-mip. It calls the solver through python-mip's handle on the
library rather than through `mip.Model`, whose first solve prints from C, cannot be interrupted, and does not
count pivots.
"""

from __future__ import annotations

import logging
import os
import re
import sys
from contextlib import chdir, nullcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rosterdsl.engine.arrays import Flags, Floats, Ints, Longs
from rosterdsl.engine.clock import Clock
from rosterdsl.engine.master.declarations import remembering_declarations
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

_DECLARATIONS = """
    void *Clp_newModel(void);
    void Clp_deleteModel(void *);
    void Clp_setLogLevel(void *, int), Clp_setPerturbation(void *, int);
    void Clp_setMaximumIterations(void *, int);
    void Clp_addRows(void *, int, double *, double *, int *, int *, double *);
    void Clp_addColumns(void *, int, double *, double *, double *, int *, int *, double *);
    void Clp_deleteColumns(void *, int, int *), Clp_deleteRows(void *, int, int *);
    double *Clp_objective(void *), *Clp_columnLower(void *), *Clp_columnUpper(void *);
    double *Clp_rowLower(void *), *Clp_rowUpper(void *);
    double *Clp_getColSolution(void *), *Clp_getReducedCost(void *), *Clp_getRowPrice(void *);
    double Clp_objectiveValue(void *);
    unsigned char *Clp_statusArray(void *);
    int Clp_primal(void *, int), Clp_dual(void *, int), Clp_status(void *);
    int Clp_numberIterations(void *), Clp_getNumElements(void *);
"""


def _load_library() -> tuple[Any, Any]:
    """python-mip only logs why CBC did not load, and may leave the working directory changed."""
    log, logged = logging.getLogger("mip.cbc"), list[logging.LogRecord]()
    keep: Any = logged.append  # as a filter, it also holds the record back
    log.addFilter(keep)
    try:
        with remembering_declarations(), chdir(".") if "PMIP_CBC_LIBRARY" in os.environ else nullcontext():
            from mip.cbc import cbclib, ffi

            ffi.cdef(_DECLARATIONS, override=True)
        library = ffi.dlopen("libClp-0.dll") if sys.platform == "win32" else cbclib
        for function in re.findall(r"Clp_\w+", _DECLARATIONS):
            getattr(library, function)
    except (ImportError, OSError, AttributeError) as error:
        reason = logged[0].getMessage().partition("\t")[2].strip() if logged else ""
        message = f"cannot load the CBC library, which solving needs: {reason or error}"
        hint = "unset PMIP_CBC_LIBRARY if it is set, or run `pip install --force-reinstall mip cbcbox`"
        if "ortools" in sys.modules and "undefined symbol" in message:
            hint = "OR-Tools has loaded other libraries of the same names: run it in a process of its own"
        raise InputError(Diagnostic("no-solver", message, Position(Source("python-mip")), hint)) from None
    finally:
        log.removeFilter(keep)
    return ffi, library


ffi, clp = _load_library()

UNBOUNDED = 1e30
OPTIMAL, INTERRUPTED = 0, 3
STATUS_BITS, BASIC = 7, 1
PERTURBED = 50
PIVOTS_BETWEEN_CHECKS = 1500
MOST_CHECKS = 200


class Optimum(NamedTuple):
    value: float
    values: Floats
    reduced_costs: Floats
    basic: Flags
    duals: Floats
    slack: Flags  # by row


class Lp:
    """The arrays that the properties give are the solver's own, good until columns are added or deleted."""

    def __init__(self, clock: Clock) -> None:
        self._model = model = ffi.gc(clp.Clp_newModel(), clp.Clp_deleteModel)
        self._clock, self.rows, self.columns = clock, 0, 0
        clp.Clp_setLogLevel(model, 0)
        clp.Clp_setMaximumIterations(model, PIVOTS_BETWEEN_CHECKS)

    def add_rows(
        self, low: ArrayLike, high: ArrayLike, start: ArrayLike, column: ArrayLike, amount: ArrayLike
    ) -> None:
        count = int(np.size(low))
        clp.Clp_addRows(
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
        clp.Clp_addColumns(
            self._model, count, *limits, _doubles(cost), _ints(start), _ints(row), _doubles(amount)
        )
        self.columns += count

    def delete(self, columns: Ints | Longs, rows: Ints) -> None:
        if len(columns):
            clp.Clp_deleteColumns(self._model, len(columns), _ints(columns))
        if len(rows):
            clp.Clp_deleteRows(self._model, len(rows), _ints(rows))
        self.columns, self.rows = self.columns - len(columns), self.rows - len(rows)

    @property
    def cost(self) -> Floats:
        return _view(clp.Clp_objective(self._model), self.columns)

    @property
    def low(self) -> Floats:
        return _view(clp.Clp_columnLower(self._model), self.columns)

    @property
    def high(self) -> Floats:
        return _view(clp.Clp_columnUpper(self._model), self.columns)

    def fix_first_rows(self, values: Floats) -> None:
        for limits in (clp.Clp_rowLower, clp.Clp_rowUpper):
            _view(limits(self._model), self.rows)[: len(values)] = values

    def solve(self) -> Optimum | None:
        """Starts from the last basis. None if no optimum is reached."""
        model = self._model
        for _ in range(MOST_CHECKS):
            clp.Clp_setPerturbation(model, PERTURBED)
            clp.Clp_primal(model, 0)
            pivots = clp.Clp_numberIterations(model)
            self._clock.spend((pivots + 10) * (3.0 * clp.Clp_getNumElements(model) + self.rows**2))
            if clp.Clp_status(model) != INTERRUPTED:
                break
        if clp.Clp_status(model) != OPTIMAL:
            return None
        status = np.frombuffer(ffi.buffer(clp.Clp_statusArray(model), self.columns + self.rows), np.uint8)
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
        model, pivots = self._model, PIVOTS_BETWEEN_CHECKS
        while pivots >= PIVOTS_BETWEEN_CHECKS:
            clp.Clp_dual(model, 0)
            pivots = clp.Clp_numberIterations(model)
            self._clock.spend(work_a_call + 10.0 * (pivots + 10) * clp.Clp_getNumElements(model))
        if clp.Clp_status(model) != OPTIMAL:
            return None
        values = _view(clp.Clp_getColSolution(model), self.columns)
        return values.copy(), _view(clp.Clp_getRowPrice(model), self.rows).copy()


def _doubles(values: ArrayLike) -> Any:
    return ffi.from_buffer("double[]", np.ascontiguousarray(values, np.float64))


def _ints(values: ArrayLike) -> Any:
    return ffi.from_buffer("int[]", np.ascontiguousarray(values, np.int32))


def _view(pointer: Any, count: int) -> Floats:
    return np.frombuffer(ffi.buffer(pointer, 8 * count))
