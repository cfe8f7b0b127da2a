"""Keeps the parsed form of C declarations, since parsing python-mip's is half of the time to load CBC."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from importlib import import_module
from typing import Any

from rosterdsl.engine.native import store


class _RememberingParser:
    def parse(self, text: str) -> Any:
        pycparser = import_module("pycparser")
        digest = sha256(f"{pycparser.__version__}\n{text}".encode()).hexdigest()[:32]
        name = store.file_name("declarations", digest, "parsed")
        if kept := store.find(name):
            return pickle.loads(kept)
        tree = pycparser.CParser().parse(text)
        with suppress(OSError):
            store.keep(name, pickle.dumps(tree))
        return tree


@contextmanager
def remembering_declarations() -> Iterator[None]:
    """Should cffi stop looking for its parser in this place, loading is merely slower."""
    scope = vars(import_module("cffi.cparser"))
    earlier, scope["_parser_cache"] = scope.get("_parser_cache"), _RememberingParser()
    try:
        yield
    finally:
        scope["_parser_cache"] = earlier
