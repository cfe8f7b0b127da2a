"""Mistakes that only show when rules are compiled."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position


class Mistakes:
    """Gathers errors so that one run reports them all, and each once however many people a rule reaches."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, Position], Diagnostic] = {}

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return list(self._found.values())

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            for diagnostic in error.diagnostics:
                self._found.setdefault((diagnostic.message, diagnostic.at), diagnostic)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._found.values())
