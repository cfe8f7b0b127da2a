"""A digest of everything that goes into a kernel's machine code.

It is taken from the live objects that the compiler reads, and not from their files, which may have changed
since they were imported. So comments and the rest of a file do not count.
"""

from __future__ import annotations

from enum import Enum
from hashlib import sha256
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from rosterdsl.engine.arrays import Layout
from rosterdsl.engine.native.routines import Routine
from rosterdsl.engine.native.signatures import Struct, parameters_of

# The compiler has its own version of what it knows from these, so a name says all.
_LIBRARIES = {"builtins", "math", "cmath", "operator", "_operator", "numpy"}


def _digest(*parts: str) -> str:
    return sha256("\0".join(parts).encode()).hexdigest()[:32]


def read_toolchain() -> str:
    """Covers the compiler's options, passes and intrinsics, and the interpreter that the code talks to."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    return _digest(EXTENSION_SUFFIXES[0], *(sha256(path.read_bytes()).hexdigest() for path in sources))


TOOLCHAIN = read_toolchain()


class Fingerprints:
    """Remembers each function that it has seen, so it must not be kept while constants may change."""

    def __init__(self) -> None:
        self._known: dict[FunctionType, str | None] = {}
        self._kinds: dict[int, tuple[Layout | Struct, str]] = {}  # each is held, so its `id` stays its own

    def of_kernel(self, kernel: Routine) -> str:
        parameters = tuple(parameters_of(kernel.function).values())
        return _digest(TOOLCHAIN, kernel.name, self.of_function(kernel.function), self._describe(parameters))

    def of_function(self, function: FunctionType) -> str:
        if function not in self._known:
            self._known[function] = None
            enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
            defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
            code, scope = function.__code__, function.__globals__
            names = names_in(code)
            used = tuple((name, scope[name]) for name in names if name in scope and name != function.__name__)
            self._known[function] = _digest(self._describe((code, defaults, enclosed, used), names))
        digest = self._known[function]
        if digest is None:
            raise TypeError(f"{function.__qualname__} calls itself, which a kernel cannot do")
        return digest

    def _describe(self, value: Any, attributes: tuple[str, ...] = ()) -> str:
        """`attributes` are the names that may be looked up in the value, if it is a module."""
        if value is None or value is Ellipsis or type(value) in (bool, int, float, complex, str, bytes):
            return repr(value)
        if isinstance(value, Routine):
            return f"routine({value.inlined}, {self.of_function(value.function)})"
        if isinstance(value, (Layout, Struct)):
            if id(value) not in self._kinds:
                self._kinds[id(value)] = value, self._describe_kind(value)
            return self._kinds[id(value)][1]
        if isinstance(value, tuple):
            items = ", ".join([self._describe(item, attributes) for item in value])
            return f"{getattr(value, '_fields', '')}({items})"
        if isinstance(value, slice):
            return f"slice{self._describe((value.start, value.stop, value.step))}"
        if isinstance(value, frozenset):
            return f"set{sorted(self._describe(item) for item in value)}"
        if isinstance(value, CodeType):
            shape = value.co_argcount, value.co_kwonlyargcount, value.co_varnames, value.co_freevars
            body = value.co_code.hex(), value.co_exceptiontable, value.co_names
            return f"code({shape}, {body}, {self._describe(value.co_consts)})"
        if isinstance(value, np.dtype):
            return f"dtype({value.str}, {value.fields})"
        if isinstance(value, np.ndarray | np.generic):
            return (
                f"{type(value).__name__}({self._describe(value.dtype)}, {value.shape}, {value.tobytes()!r})"
            )
        return self._describe_named(value, attributes)

    def _describe_kind(self, kind: Layout | Struct) -> str:
        if isinstance(kind, Layout):
            return f"layout({kind.dtype.str}, {kind.dtype.fields}, {kind.dimensions})"
        return self._describe(tuple(kind.fields.items()))

    def _describe_named(self, value: Any, attributes: tuple[str, ...]) -> str:
        if isinstance(value, ModuleType):
            if value.__name__.partition(".")[0] in _LIBRARIES:
                return f"module({value.__name__})"
            found = [name for name in attributes if hasattr(value, name)]
            return ", ".join(
                f"{name}={self._describe(getattr(value, name), tuple(n for n in attributes if n != name))}"
                for name in found
            )
        if isinstance(value, np.ufunc):
            return f"ufunc({value.__name__})"
        if (getattr(value, "__module__", None) or "").partition(".")[0] in _LIBRARIES and callable(value):
            return f"{value.__module__}.{value.__qualname__}"
        if isinstance(value, FunctionType):
            return self.of_function(value)
        if isinstance(value, Enum):
            return f"member({value.name}, {self._describe(value.value)})"
        if isinstance(value, type) and issubclass(value, Enum):
            return f"enum{self._describe(tuple(value.__members__.items()))}"
        if isinstance(value, type) and hasattr(value, "_field_defaults"):
            return f"class{self._describe((value._fields, tuple(value._field_defaults.items())))}"  # type: ignore[attr-defined]
        raise TypeError(f"a kernel cannot use {value!r}: a change in it would go unnoticed")


def names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and the attributes that it reads. Telling them apart would add 0.1 s to every solve."""
    nested = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return code.co_names + tuple(name for each in nested for name in names_in(each))
