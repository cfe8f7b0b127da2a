"""Kernels through Numba's `njit` alone, for when our own way of compiling or loading them fails.

They give the same results, more slowly: nothing is stored, and each vector is an array of its own.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from types import CellType, FunctionType
from typing import Any

from numba import from_dtype, njit, types

from rosterdsl.engine.arrays import Layout
from rosterdsl.engine.native import vectors
from rosterdsl.engine.native.fingerprints import names_in
from rosterdsl.engine.native.routines import Routine
from rosterdsl.engine.native.signatures import Kind, Struct, parameters_of

_dispatchers: dict[FunctionType, Any] = {}


def compile_plainly(kernel: Routine) -> Callable[..., Any]:
    parameters, signature = parameters_of(kernel.function), inspect.signature(kernel.function)
    dispatcher, argument_types = _jitted(kernel), tuple(map(numba_type, parameters.values()))
    dispatcher.compile(argument_types)

    def call(*arguments: Any, **keywords: Any) -> Any:
        if len(arguments) != len(parameters) or keywords:
            bound = signature.bind(*arguments, **keywords)
            bound.apply_defaults()
            arguments = bound.args
        return dispatcher(*map(_converted, parameters.values(), arguments))

    return call


def numba_type(kind: Kind) -> Any:
    if isinstance(kind, Layout):
        return types.Array(from_dtype(kind.dtype), kind.dimensions, "C")
    if isinstance(kind, Struct):
        return types.BaseTuple.from_types([numba_type(field) for field in kind.fields.values()], kind.of)
    return {int: types.int64, float: types.float64, bool: types.boolean}[kind]


def _converted(kind: Kind, value: Any) -> Any:
    """Numba would compile again for an int in the place of a float."""
    if isinstance(kind, Struct):
        return kind.of(*map(_converted, kind.fields.values(), value))
    return value if isinstance(kind, Layout) else kind(value)


def _jitted(value: Any) -> Any:
    """A routine or a vector operation as Numba's own, and any other value as it is."""
    function = value.function if isinstance(value, Routine) else value
    is_vector_operation = isinstance(value, FunctionType) and value.__module__ == vectors.__name__
    if not (isinstance(value, Routine) or is_vector_operation):
        return value
    if function not in _dispatchers:
        # A copy, whose names lead to what Numba can call.
        scope, enclosed = dict(function.__globals__), function.__closure__ or ()
        cells = tuple(CellType() for _ in enclosed)
        copy = FunctionType(function.__code__, scope, function.__name__, function.__defaults__, cells)
        _dispatchers[function] = njit(nogil=True, error_model="numpy")(copy)
        scope.update({name: _jitted(scope[name]) for name in names_in(function.__code__) if name in scope})
        for cell, original in zip(cells, enclosed, strict=True):
            cell.cell_contents = _jitted(original.cell_contents)
    return _dispatchers[function]
