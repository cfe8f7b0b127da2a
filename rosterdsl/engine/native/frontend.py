"""From a kernel's Python to LLVM IR that suits any processor.

Numba types and lowers each function. Its dispatchers, its cache and its own code generation are not used.
Only this module reaches into `numba.core`: should that change, kernels fall back to `plain`.
"""

from __future__ import annotations

import inspect
import operator
from functools import cache, partial
from typing import Any

from llvmlite import ir as llvm_ir
from numba import typeof, types
from numba.core import cgutils, ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder, Flags, compile_extra
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import get_definition, guard
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, ConcreteTemplate, infer_global
from numba.core.untyped_passes import GenericRewrites
from numba.extending import intrinsic, lower_builtin, models, register_model, typeof_impl
from numba.np.arrayobj import populate_array

from rosterdsl.engine.native import vectors
from rosterdsl.engine.native.entry import DOUBLE, INT, LONG, define_entry
from rosterdsl.engine.native.fingerprints import Fingerprints
from rosterdsl.engine.native.plain import numba_type
from rosterdsl.engine.native.routines import Routine
from rosterdsl.engine.native.signatures import parameters_of
from rosterdsl.engine.native.vectors import LANES


def translate(kernel: Routine, entry_name: str) -> Any:
    """An LLVM module with the kernel, all that it calls, and its entry point."""
    parameters = parameters_of(kernel.function)
    with global_compiler_lock:
        lowered = _lower(kernel, tuple(map(numba_type, parameters.values())))
        library = _Library(lowered.library.codegen, entry_name)
        module = library.create_ir_module(entry_name)
        define_entry(module, entry_name, kernel.name, parameters, partial(_call_from_entry, lowered))
        library.add_ir_module(module)
        library.add_linking_library(lowered.library)
        if library.has_dynamic_globals:
            raise TypeError(f"{kernel.name} uses an object by its address, which no other process shares")
        return library._final_module


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """Gathers IR and leaves the rest to `backend`, so that nothing is vectorised for this processor."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


def _lower(routine: Routine, argument_types: tuple[Any, ...]) -> Any:
    return _lower_version(routine, Fingerprints().of_function(routine.function), argument_types)


@cache
def _lower_version(routine: Routine, _fingerprint: str, argument_types: tuple[Any, ...]) -> Any:
    flags = Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt = False  # no allocation, and so no reference counts
    flags.error_model = "numpy"
    flags.forceinline = routine.inlined
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Library(target.codegen(), routine.name)
    return compile_extra(
        typing, target, routine.function, argument_types, None, flags, {}, library, _Compiler
    )


# The entry point's values, to and from Numba's.


def _call_from_entry(lowered: Any, builder: Any, arguments: list[Any]) -> tuple[Any, Any]:
    context, signature = lowered.target_context, lowered.signature
    values = [_to_numba(context, builder, *pair) for pair in zip(signature.args, arguments, strict=True)]
    status, result = context.call_internal_no_propagate(builder, lowered.fndesc, signature, values)
    return status.is_error, _from_numba(context, builder, signature.return_type, result)


def _to_numba(context: Any, builder: Any, of: Any, value: Any) -> Any:
    if isinstance(of, types.BaseTuple):
        parts = [_to_numba(context, builder, *pair) for pair in zip(of, value, strict=True)]
        return context.make_tuple(builder, of, parts)
    if not isinstance(of, types.Array):
        return value
    array = context.make_array(of)(context, builder)
    strides = [LONG(context.get_abi_sizeof(context.get_data_type(of.dtype)))]
    for size in reversed(value.shape[1:]):
        strides.insert(0, builder.mul(strides[0], size))
    data = builder.bitcast(value.data, array.data.type)
    populate_array(array, data=data, shape=value.shape, strides=strides, itemsize=strides[-1], meminfo=None)
    return array._getvalue()


def _from_numba(context: Any, builder: Any, of: Any, value: Any) -> Any:
    if of == types.none:
        return None
    if isinstance(of, types.BaseAnonymousTuple):
        parts = cgutils.unpack_tuple(builder, value, len(of))
        return [_from_numba(context, builder, *pair) for pair in zip(of, parts, strict=True)]
    for family, widest in (
        (types.Boolean, types.boolean),
        (types.Integer, types.int64),
        (types.Float, types.float64),
    ):
        if isinstance(of, family):
            return context.cast(builder, value, of, widest)
    raise TypeError(f"a kernel returns nothing, a scalar or a tuple of scalars, not {of}")


# Calls from one routine to another.


@cache
def _routine_type(routine: Routine) -> Any:
    python_signature = inspect.signature(routine.function)

    class Template(AbstractTemplate):  # type: ignore[misc]
        key = staticmethod(routine.function)

        def generic(self, arguments: Any, keywords: Any) -> Any:
            given = python_signature.bind(*arguments, **keywords).arguments
            argument_types = tuple(
                _plain(given[name] if name in given else typeof(parameter.default))
                for name, parameter in python_signature.parameters.items()
            )
            return _lower(routine, argument_types).signature.replace(pysig=python_signature)

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lowered = _lower(routine, signature.args)
        context.add_linking_libs([lowered.library])
        return context.call_internal(builder, lowered.fndesc, signature, arguments)

    lower_builtin(routine.function, types.VarArg(types.Any))(call)
    return types.Function(Template)


def _plain(of: Any) -> Any:
    """A function would otherwise be compiled again for each width of integer, and each literal."""
    return types.int64 if isinstance(of, types.Integer) else types.unliteral(of)


typeof_impl.register(Routine)(lambda routine, _: _routine_type(routine))


# Indices.


def _unsigned_type(of: Any) -> Any:
    if isinstance(of, types.BaseTuple):
        return types.Tuple([_unsigned_type(part) for part in of])
    return types.uintp if isinstance(of, types.Integer) else of


def _as_unsigned(_: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], signature.args[0], signature.return_type)

    return _unsigned_type(index)(index), generate


_unsigned = intrinsic(_as_unsigned)


def _refuse_negative_part(function: Any, index: Any) -> None:
    built = guard(get_definition, function, index)
    for part in built.items if getattr(built, "op", None) == "build_tuple" else ():
        value = guard(get_definition, function, part)
        if isinstance(value, ir.Const) and isinstance(value.value, int) and value.value < 0:
            raise TypeError(f"{index.loc}: a negative index cannot stand beside a computed one")


class _UnsignedIndices(FunctionPass):  # type: ignore[misc]
    """Takes every computed index to be non-negative.

    Numba otherwise tests each one for Python's counting from the end, which is a good part of a table walk. A
    literal such as `values[-1]` still counts from the end, but `values[row, -1]` is refused.
    """

    _name = "rosterdsl_unsigned_indices"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            statements, block.body = block.body, []
            for statement in statements:
                access = statement.value if isinstance(statement, ir.Assign) else statement
                if isinstance(access, ir.SetItem) or (isinstance(access, ir.Expr) and access.op == "getitem"):
                    _refuse_negative_part(state.func_ir, access.index)
                    place = statement.loc
                    function, index = block.scope.make_temp(place), block.scope.make_temp(place)
                    block.append(ir.Assign(ir.Global("unsigned", _unsigned, place), function, place))
                    block.append(ir.Assign(ir.Expr.call(function, [access.index], (), place), index, place))
                    access.index = index
                block.append(statement)
        return True


register_pass(mutates_CFG=False, analysis_only=False)(_UnsignedIndices)


class _Compiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_UnsignedIndices, GenericRewrites)
        pipeline.finalize()
        return [pipeline]


# The operations of `vectors`.

_VECTOR = llvm_ir.VectorType(DOUBLE, LANES)
_FLOATS = types.Array(types.float64, 1, "C")


class _VectorType(types.Type):  # type: ignore[misc]
    pass


_LANES = _VectorType("lanes")
register_model(_VectorType)(lambda manager, of: models.PrimitiveModel(manager, of, _VECTOR))


def _operation(function: Any, result: Any, *parameters: Any) -> Any:
    """Declares a function's types to Numba, and takes `emit(context, builder, *arguments)` for its code."""

    class Template(ConcreteTemplate):  # type: ignore[misc]
        key = function
        cases = [result(*parameters)]

    def register(emit: Any) -> None:
        infer_global(function, types.Function(Template))
        lower_builtin(function, *parameters)(
            lambda context, builder, _, values: emit(context, builder, *values)
        )

    return register


def _address(context: Any, builder: Any, values: Any, first: Any) -> Any:
    data = context.make_array(_FLOATS)(context, builder, values).data
    return builder.bitcast(builder.gep(data, [first]), _VECTOR.as_pointer())


def _store(context: Any, builder: Any, values: Any, first: Any, vector: Any) -> Any:
    builder.store(vector, _address(context, builder, values, first), align=8)
    return context.get_dummy_value()


def _shuffled(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, llvm_ir.VectorType(INT, LANES)(lanes))


def _spread(_: Any, builder: Any, value: Any) -> Any:
    return _shuffled(builder, builder.insert_element(_VECTOR(llvm_ir.Undefined), value, INT(0)), [0] * LANES)


def _pick(comparison: str, _: Any, builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(comparison, one, other), one, other)


def _add(_: Any, builder: Any, one: Any, other: Any) -> Any:
    return builder.fadd(one, other)


def _fold(combine: Any, context: Any, builder: Any, vector: Any) -> Any:
    distance = LANES
    while distance := distance // 2:
        vector = combine(
            context, builder, vector, _shuffled(builder, vector, [n ^ distance for n in range(LANES)])
        )
    return builder.extract_element(vector, INT(0))


_operation(vectors.load_from, _LANES, _FLOATS, types.intp)(
    lambda context, builder, *place: builder.load(_address(context, builder, *place), align=8)
)
_operation(vectors.store_from, types.void, _FLOATS, types.intp, _LANES)(_store)
_operation(vectors.spread, _LANES, types.float64)(_spread)
_operation(vectors.lesser, _LANES, _LANES, _LANES)(partial(_pick, "<"))
_operation(vectors.greater, _LANES, _LANES, _LANES)(partial(_pick, ">"))
_operation(vectors.largest, types.float64, _LANES)(partial(_fold, partial(_pick, ">")))
_operation(operator.add, _LANES, _LANES, _LANES)(_add)
_operation(operator.sub, _LANES, _LANES, _LANES)(lambda _, builder, one, other: builder.fsub(one, other))
_operation(operator.mul, _LANES, _LANES, types.float64)(
    lambda context, builder, vector, factor: builder.fmul(vector, _spread(context, builder, factor))
)
