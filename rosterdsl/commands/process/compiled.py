"""Keeps what libraries compile afresh in every process, as Python keeps the bytecode of modules.

The methods that attrs writes and the programs of regular expressions would be a third of a short command.
Each is kept under its whole source, so none can go out of date. Should a library stop compiling in the place
that is replaced here, the command is merely slower.
"""

from __future__ import annotations

import builtins
import marshal
import re
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from types import FunctionType, SimpleNamespace
from typing import Any

from rosterdsl.files import cache

_KIND = "compiled"
_MOST_KEPT = 1000  # past this, what the present run did not use is dropped
_SALT = r"hash\(\(\s+-?\d+"  # in `__hash__`, where attrs writes another in every process
_compile = builtins.compile


class CompiledCache:
    def __init__(self, purpose: str) -> None:
        # Each installation and purpose has a file of its own, since a large one is slow to read.
        self._recipe = ascii((__file__, purpose)).encode()
        kept = cache.recall(_KIND, self._recipe)
        # Values stay marshalled until they are asked for, since a run needs only some.
        self._kept: dict[tuple[object, ...], bytes] = marshal.loads(kept) if kept else {}
        self._used: dict[tuple[object, ...], bytes] = {}

    def serve_attrs(self) -> None:
        """Call this before attrs is imported, since it has classes of its own."""
        vars(builtins)["compile"] = self._method
        try:
            vars(import_module("attr._make"))["compile"] = self._method
        finally:
            vars(builtins)["compile"] = _compile

    def serve_regular_expressions(self) -> None:
        with suppress(ImportError, AttributeError, TypeError, ValueError):
            compiler = import_module("re._compiler")
            original, finish = compiler.compile, compiler._sre.compile
            # The same function, but it returns what it would have handed to the matcher.
            scope = vars(compiler) | {"_sre": SimpleNamespace(compile=_without_named_numbers)}
            prepare = FunctionType(original.__code__, scope)

            def compile_pattern(pattern: Any, flags: int = 0) -> Any:
                if type(pattern) is not str or type(flags) is not int:
                    return original(pattern, flags)
                return finish(*self._recall((pattern, flags), lambda: prepare(pattern, flags)))

            if finish(*marshal.loads(marshal.dumps(prepare("(?P<a>b)+", 0)))) == original("(?P<a>b)+", 0):
                vars(compiler)["compile"] = compile_pattern

    def save(self) -> None:
        used = self._used.copy()
        if used.keys() - self._kept.keys():
            wanted = used | self._kept if len(self._kept) < _MOST_KEPT else used
            cache.keep(_KIND, marshal.dumps(wanted), self._recipe)

    def _method(self, script: Any, filename: Any, *options: Any, **named: Any) -> Any:
        if named or options != ("exec",) or not str(filename).startswith("<attrs "):
            return _compile(script, filename, *options, **named)  # a module that has no bytecode yet
        script = re.sub(_SALT, lambda _: f"hash(({filename!r}", script)
        return self._recall((script, filename), lambda: _compile(script, filename, "exec", dont_inherit=True))

    def _recall(self, source: tuple[object, ...], make: Callable[[], Any]) -> Any:
        self._used[source] = made = self._kept.get(source) or marshal.dumps(make())
        return marshal.loads(made)


def _without_named_numbers(*arguments: Any) -> list[Any]:
    return [list(map(int, each)) if isinstance(each, list) else each for each in arguments]
