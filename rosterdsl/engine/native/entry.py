"""Writes, in LLVM IR, the function through which Python calls a kernel.

It checks and unpacks the arguments, releases the GIL, runs the kernel and boxes the result, all through the
stable ABIs of Python and NumPy. A call that it cannot take as it stands goes to a Python function instead.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from rosterdsl.engine.arrays import Layout
from rosterdsl.engine.native.linking import COMMON_OBJECTS
from rosterdsl.engine.native.signatures import Kind, Struct

BIT, BYTE, INT, LONG, DOUBLE = ir.IntType(1), ir.IntType(8), ir.IntType(32), ir.IntType(64), ir.DoubleType()
POINTER, VOID = BYTE.as_pointer(), ir.VoidType()
NULL = POINTER(None)

_WORD = 8
_HEAD = object.__basicsize__
_TYPE = _HEAD - _WORD
# NumPy's PyArrayObject, whose layout is part of its ABI.
_DATA, _DIMENSIONS, _SHAPE, _, _, _DTYPE, _FLAGS = range(_HEAD, _HEAD + 7 * _WORD, _WORD)
_CONTIGUOUS_ALIGNED_WRITEABLE = 0x001 | 0x100 | 0x400
_EQUAL = 2


class Array(NamedTuple):
    data: Any
    shape: list[Any]


# Given a builder and the arguments, with a list for each NamedTuple, emits the call. Returns whether it
# raised, and its result: None, a BIT, LONG or DOUBLE, or a list of results.
Body = Callable[[Any, list[Any]], tuple[Any, Any]]


def define_entry(module: Any, name: str, kernel_name: str, parameters: dict[str, Kind], body: Body) -> None:
    if tuple.__itemsize__ != _WORD:
        raise RuntimeError("rosterdsl needs a 64-bit Python")
    function = ir.Function(module, ir.FunctionType(POINTER, [POINTER, POINTER, LONG, POINTER]), name)
    objects, given, given_count, keywords = function.args
    emit = _Emitter(function, objects)
    builder = emit.builder
    emit.require(builder.icmp_signed("==", given_count, LONG(len(parameters))))
    emit.require(builder.icmp_unsigned("==", keywords, NULL))
    arguments = [
        emit.unpack(kind, _field(builder, given, place * _WORD))
        for place, kind in enumerate(parameters.values())
    ]
    thread = _call(builder, "PyEval_SaveThread", POINTER)
    raised, result = body(builder, arguments)
    _call(builder, "PyEval_RestoreThread", VOID, thread)
    with builder.if_then(raised, likely=False):
        message = _text(builder, f"an exception was raised inside the kernel {kernel_name}")
        _call(builder, "PyErr_SetString", VOID, emit.common(RuntimeError), message)
        builder.ret(NULL)
    shape, values = _build_value_arguments(builder, result)
    build_value = ir.Function(module, ir.FunctionType(POINTER, [POINTER], var_arg=True), "Py_BuildValue")
    builder.ret(builder.call(build_value, [_text(builder, shape), *values]))

    builder.position_at_end(emit.refused)
    _call(builder, "PyErr_Clear", VOID)
    on_refusal = _item(builder, objects, 0)
    builder.ret(_call(builder, "PyObject_Vectorcall", POINTER, on_refusal, given, given_count, keywords))


class _Emitter:
    def __init__(self, function: Any, objects: Any) -> None:
        self.builder = ir.IRBuilder(function.append_basic_block())
        self.refused = function.append_basic_block()
        self._objects, self._places = objects, count(1 + len(COMMON_OBJECTS))
        self._fits = _define_array_check(function.module)

    def require(self, condition: Any) -> None:
        passed = self.builder.append_basic_block()
        self.builder.cbranch(condition, passed, self.refused).set_weights([1_000_000, 1])
        self.builder.position_at_end(passed)

    def common(self, value: Any) -> Any:
        return _item(self.builder, self._objects, 1 + COMMON_OBJECTS.index(value))

    def unpack(self, kind: Kind, value: Any) -> Any:
        builder = self.builder
        if isinstance(kind, Layout):
            wanted = self.common(np.ndarray), self._next_expected(), INT(kind.dimensions)
            self.require(builder.call(self._fits, [value, *wanted]))
            shape = _field(builder, value, _SHAPE)
            sizes = [_field(builder, shape, axis * _WORD, LONG) for axis in range(kind.dimensions)]
            return Array(_field(builder, value, _DATA), sizes)
        if isinstance(kind, Struct):
            self.require(self._has_type(value, self._next_expected()))
            size = _call(builder, "PyTuple_Size", LONG, value)
            self.require(builder.icmp_signed("==", size, LONG(len(kind.fields))))
            fields = enumerate(kind.fields.values())
            return [self.unpack(field, _item(builder, value, place)) for place, field in fields]
        if kind is bool:
            self.require(builder.or_(*(self._has_type(value, self.common(of)) for of in (bool, np.bool_))))
            return builder.trunc(_call(builder, "PyObject_IsTrue", INT, value), BIT)
        self.require(builder.not_(self._has_type(value, self.common(np.ndarray))))
        if kind is int:
            number = _call(builder, "PyLong_AsLongLong", LONG, value)
            suspect = builder.icmp_signed("==", number, LONG(-1))
        else:
            number = _call(builder, "PyFloat_AsDouble", DOUBLE, value)
            suspect = builder.fcmp_ordered("==", number, DOUBLE(-1))
        with builder.if_then(suspect, likely=False):
            self.require(builder.icmp_unsigned("==", _call(builder, "PyErr_Occurred", POINTER), NULL))
        return number

    def _next_expected(self) -> Any:
        return _item(self.builder, self._objects, next(self._places))

    def _has_type(self, value: Any, of: Any) -> Any:
        return self.builder.icmp_unsigned("==", _field(self.builder, value, _TYPE), of)


def _define_array_check(module: Any) -> Any:
    function = ir.Function(module, ir.FunctionType(BIT, [POINTER, POINTER, POINTER, INT]), "array_fits")
    function.attributes.add("noinline")  # a copy for each array would only slow the compiler
    value, ndarray, dtype, dimensions = function.args
    builder = ir.IRBuilder(function.append_basic_block())
    its_type = _field(builder, value, _TYPE)
    with builder.if_then(builder.icmp_unsigned("!=", its_type, ndarray), likely=False):
        is_subtype = _call(builder, "PyType_IsSubtype", INT, its_type, ndarray)
        with builder.if_then(builder.icmp_signed("==", is_subtype, INT(0))):
            builder.ret(BIT(0))
    its_dtype = _field(builder, value, _DTYPE)
    with builder.if_then(builder.icmp_unsigned("!=", its_dtype, dtype), likely=False):
        equal = _call(builder, "PyObject_RichCompareBool", INT, its_dtype, dtype, INT(_EQUAL))
        with builder.if_then(builder.icmp_signed("!=", equal, INT(1))):
            builder.ret(BIT(0))
    wanted = INT(_CONTIGUOUS_ALIGNED_WRITEABLE)
    has_flags = builder.icmp_signed("==", builder.and_(_field(builder, value, _FLAGS, INT), wanted), wanted)
    has_dimensions = builder.icmp_signed("==", _field(builder, value, _DIMENSIONS, INT), dimensions)
    builder.ret(builder.and_(has_flags, has_dimensions))
    return function


def _build_value_arguments(builder: Any, result: Any) -> tuple[str, list[Any]]:
    if result is None:
        return "", []
    if isinstance(result, list):
        parts = [_build_value_arguments(builder, part) for part in result]
        return f"({''.join(shape for shape, _ in parts)})", [value for _, values in parts for value in values]
    if result.type == BIT:
        return "N", [_call(builder, "PyBool_FromLong", POINTER, builder.zext(result, LONG))]
    return "L" if result.type == LONG else "d", [result]


def _field(builder: Any, address: Any, offset: int, of: Any = POINTER) -> Any:
    return builder.load(builder.bitcast(builder.gep(address, [LONG(offset)]), of.as_pointer()))


def _item(builder: Any, sequence: Any, place: int) -> Any:
    return _call(builder, "PyTuple_GetItem", POINTER, sequence, LONG(place))


def _call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    function = builder.module.globals.get(name)
    if function is None:
        function = ir.Function(builder.module, ir.FunctionType(returns, [a.type for a in arguments]), name)
    return builder.call(function, arguments)


def _text(builder: Any, text: str) -> Any:
    content = bytearray(text.encode() + b"\0")
    of = ir.ArrayType(BYTE, len(content))
    variable = ir.GlobalVariable(builder.module, of, builder.module.get_unique_name("text"))
    variable.global_constant, variable.initializer, variable.linkage = True, of(content), "private"
    return builder.bitcast(variable, POINTER)
