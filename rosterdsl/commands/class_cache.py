"""Keeps the bytecode of the methods that attrs writes, as Python keeps that of modules.

Compiling them is a sixth of a short command. Only the command's own process does this, and should attrs
stop calling `compile` there, it is merely slower.
"""

from __future__ import annotations

import marshal
import re
from importlib import import_module
from types import CodeType

from rosterdsl.files import cache

_KIND = "classes"
_SALT = re.compile(r"hash\(\(\s+-?\d+")  # in `__hash__`, where attrs writes another in every process
_MOST_KEPT = 1000  # past this, those of other versions are dropped


class ClassCache:
    def __init__(self) -> None:
        kept = cache.recall(_KIND)
        self._kept: dict[tuple[str, str], CodeType] = marshal.loads(kept) if kept else {}
        self._used: dict[tuple[str, str], CodeType] = {}
        vars(import_module("attr._make"))["compile"] = self._compile

    def _compile(self, script: str, filename: str, mode: str) -> CodeType:
        script = _SALT.sub(lambda _: f"hash(({filename!r}", script)
        code = self._kept.get((script, filename)) or compile(script, filename, mode, dont_inherit=True)
        self._used[script, filename] = code
        return code

    def save(self) -> None:
        used = self._used.copy()
        if used.keys() - self._kept.keys():
            cache.keep(_KIND, marshal.dumps(used | self._kept if len(self._kept) < _MOST_KEPT else used))
