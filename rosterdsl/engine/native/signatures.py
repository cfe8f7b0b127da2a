"""The kinds of value that a kernel takes, read from its annotations."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cache
from types import FunctionType
from typing import Any, NamedTuple, get_type_hints

import numpy as np

from rosterdsl.engine.arrays import Layout


class Struct(NamedTuple):
    """A NamedTuple class, and the kinds of its fields."""

    of: type[Any]
    fields: dict[str, Kind]


Kind = Layout | Struct | type  # the types are int, float and bool


@cache
def parameters_of(function: FunctionType) -> dict[str, Kind]:
    code, annotations = function.__code__, get_type_hints(function, include_extras=True)
    return {
        name: _kind(annotations.get(name), f"{function.__qualname__}: `{name}`")
        for name in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    }


def _kind(annotation: Any, where: str) -> Kind:
    if annotation in (int, float, bool):
        return annotation  # type: ignore[no-any-return]
    if isinstance(annotation, type) and hasattr(annotation, "_fields"):
        return _bundle(annotation)
    for note in getattr(annotation, "__metadata__", ()):
        if isinstance(note, Layout):
            return note
    raise TypeError(f"{where} must be annotated as int, float, bool, an array with a Layout or a NamedTuple")


@cache
def _bundle(of: type[Any]) -> Struct:
    annotations = get_type_hints(of, include_extras=True)
    return Struct(of, {name: _kind(annotations.get(name), f"{of.__name__}.{name}") for name in of._fields})


def expected_objects(parameters: dict[str, Kind]) -> Iterator[object]:
    """The class of each NamedTuple and the dtype of each array, in the order that they are checked."""
    for kind in parameters.values():
        if isinstance(kind, Layout):
            yield kind.dtype
        elif isinstance(kind, Struct):
            yield kind.of
            yield from expected_objects(kind.fields)


def mismatches(kind: Kind, value: Any, name: str) -> Iterator[str]:
    """Puts into words why machine code has refused a value."""
    if isinstance(kind, Layout):
        wanted = f"a {kind.dimensions}-dimensional array of {kind.dtype}"
        if not isinstance(value, np.ndarray):
            yield f"`{name}` must be {wanted}, not {type(value).__name__}"
        elif value.dtype != kind.dtype or value.ndim != kind.dimensions:
            yield f"`{name}` must be {wanted}, not a {value.ndim}-dimensional array of {value.dtype}"
        elif not (value.flags.c_contiguous and value.flags.aligned and value.flags.writeable):
            yield f"`{name}` must be C-contiguous, aligned and writeable"
    elif isinstance(kind, Struct):
        if type(value) is not kind.of or len(value) != len(kind.fields):
            yield f"`{name}` must be a {kind.of.__name__}, not {type(value).__name__}"
        else:
            for (field, field_kind), item in zip(kind.fields.items(), value, strict=True):
                yield from mismatches(field_kind, item, f"{name}.{field}")
    elif not _is_scalar(kind, value):
        yield f"`{name}` must be {'a 64-bit int' if kind is int else 'a ' + kind.__name__}, not {value!r:.60}"


def _is_scalar(kind: type, value: Any) -> bool:
    if kind is bool:
        return isinstance(value, bool | np.bool_)
    if kind is float:
        return isinstance(value, int | float | np.integer | np.floating)
    return isinstance(value, int | np.integer) and -(2**63) <= operator.index(value) < 2**63
