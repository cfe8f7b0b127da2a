"""Turns a kernel's object code into a built-in Python function."""

from __future__ import annotations

import ctypes
from collections.abc import Callable
from functools import cache
from typing import Any, cast

import numpy as np
from llvmlite import binding as llvm

from rosterdsl.engine.native.processors import target_machine, variants
from rosterdsl.engine.native.signatures import Kind, expected_objects

# An entry point's `self` is a tuple: the function that takes refused calls, these, and the expected objects.
COMMON_OBJECTS = (np.ndarray, bool, np.bool_, RuntimeError)
_FASTCALL_WITH_KEYWORDS = 0x80 | 0x02


class _MethodDefinition(ctypes.Structure):
    _fields_ = [
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    ]


_new_function = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)(
    ("PyCFunction_NewEx", ctypes.pythonapi)
)
_definitions: dict[str, _MethodDefinition] = {}


def entry_name(fingerprint: str) -> str:
    return f"kernel_{fingerprint}"


def link(
    code: bytes, fingerprint: str, parameters: dict[str, Kind], on_refusal: Callable[..., Any]
) -> Callable[..., Any]:
    name = entry_name(fingerprint)
    if name not in _definitions:
        address = _load(code, name)
        _definitions[name] = _MethodDefinition(name.encode(), address, _FASTCALL_WITH_KEYWORDS, None)
        _keep_for_ever(_definitions[name])
    objects = (on_refusal, *COMMON_OBJECTS, *expected_objects(parameters))
    return cast(Callable[..., Any], _new_function(ctypes.addressof(_definitions[name]), objects, None))


def _load(code: bytes, name: str) -> int:
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    if not (address := engine.get_function_address(name)):
        raise ValueError(f"the stored code has no function `{name}`")
    return int(address)


@cache
def _engine() -> Any:
    baseline = list(variants())[-1]  # it only links, so any variant does
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine(baseline))
    _keep_for_ever(engine)
    return engine


def _keep_for_ever(value: object) -> None:
    """A thread may still be inside a kernel while the interpreter shuts down."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(value))
