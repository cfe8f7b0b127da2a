"""Kernels, as the rest of the engine sees them. See docs/kernels.md.

A kernel releases the GIL and allocates nothing: its caller hands it every array. That leaves out reference
counting, which would otherwise cost more than the work in the small kernels.
"""

from __future__ import annotations

import inspect
import random
import threading
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

from rosterdsl.engine.native import store
from rosterdsl.engine.native.compiling import compile_and_keep, fall_back, is_compiling, seconds_compiling
from rosterdsl.engine.native.fingerprints import Fingerprints
from rosterdsl.engine.native.memory import require_executable_memory
from rosterdsl.engine.native.routines import Routine
from rosterdsl.engine.native.signatures import mismatches, parameters_of

__all__ = ["inner", "is_compiling", "kernel", "load_kernels", "seconds_compiling", "subroutine"]

Function = TypeVar("Function", bound=Callable[..., Any])

ENGINE_KERNELS: list[Kernel] = []  # those that have been imported
_loading = threading.Lock()


def kernel(function: Function) -> Function:
    """Marks a function that Python calls. It is compiled for the types in its annotations."""
    made = Kernel(cast(FunctionType, function))
    if made.name.startswith("rosterdsl."):
        ENGINE_KERNELS.append(made)
    return cast(Function, made)


def inner(function: Function) -> Function:
    """Marks a function that only kernels call. It is compiled into them, for the types that they give it."""
    return cast(Function, Routine(cast(FunctionType, function), inlined=True))


def subroutine(function: Function) -> Function:
    """Like `inner`, for a function that is too large to be copied into each of its callers."""
    return cast(Function, Routine(cast(FunctionType, function), inlined=False))


def load_kernels(should_stop: Callable[[], bool]) -> None:
    """Makes the engine's kernels ready, so that no search is held up by compiling."""
    waiting = [kernel for kernel in ENGINE_KERNELS if not kernel.is_loaded]
    # Processes that start together on an empty cache then share the work.
    random.Random().shuffle(waiting)
    fingerprints = Fingerprints()
    for kernel in waiting:
        if should_stop():
            return
        kernel.load(fingerprints)


class Kernel(Routine):
    # Each kernel has its own `__call__`, so that a call reaches machine code with no Python in between.
    __slots__ = ("__call__",)
    __call__: Callable[..., Any]

    def __init__(self, function: FunctionType) -> None:
        super().__init__(function, inlined=False)
        self.is_loaded = False
        self.__call__ = self._first_call

    def load(self, fingerprints: Fingerprints) -> None:
        with _loading:
            if self.is_loaded:
                return
            require_executable_memory()
            try:
                self.__call__ = self._linked(fingerprints)
            except Exception as error:  # whatever a new Python, Numba or LLVM may bring
                self.__call__ = fall_back(self, error)
            self.is_loaded = True

    def _linked(self, fingerprints: Fingerprints) -> Callable[..., Any]:
        from rosterdsl.engine.native.linking import link
        from rosterdsl.engine.native.processors import host_variant

        fingerprint, variant = fingerprints.of_kernel(self), host_variant()
        code = store.find(store.file_name(self.name, fingerprint, variant))
        if code is None:
            fingerprint = Fingerprints().of_kernel(self)  # as of now, since the code will be
            code = compile_and_keep(self, fingerprint, variant)
        return link(code, fingerprint, parameters_of(self.function), self._refused_call)

    def _first_call(self, *arguments: Any, **keywords: Any) -> Any:
        self.load(Fingerprints())
        return self.__call__(*arguments, **keywords)

    def _refused_call(self, *arguments: Any, **keywords: Any) -> Any:
        """Machine code takes only a full list of the right arguments, by position."""
        parameters = parameters_of(self.function)
        call = inspect.signature(self.function).bind_partial(*arguments, **keywords)
        call.apply_defaults()
        if missing := [name for name in parameters if name not in call.arguments]:
            raise TypeError(f"{self.name}: `{missing[0]}` is missing")
        if keywords or len(arguments) < len(parameters):
            return self.__call__(*(call.arguments[name] for name in parameters))
        faults = [
            text for name, kind in parameters.items() for text in mismatches(kind, call.arguments[name], name)
        ]
        raise TypeError(f"{self.name}: {'; '.join(faults) or 'wrong arguments'}")
