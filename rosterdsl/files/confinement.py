"""Keeps reading and writing inside one folder, wherever a name or a symbolic link may lead."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

_folder: ContextVar[Path | None] = ContextVar("folder", default=None)
_has_no_files = ContextVar("has_no_files", default=False)


@contextmanager
def confined_to(folder: Path) -> Iterator[None]:
    """It holds for the thread that enters the block, and not for those that it starts."""
    token = _folder.set(Path(os.path.realpath(folder)))
    try:
        yield
    finally:
        _folder.reset(token)


@contextmanager
def no_files() -> Iterator[None]:
    """Only what is held in memory can be read."""
    token = _has_no_files.set(True)
    try:
        yield
    finally:
        _has_no_files.reset(token)


def check_files_allowed(path: Path, at: Position) -> None:
    if _has_no_files.get():
        raise InputError(
            Diagnostic(
                "no-files", f"these rules may name no file, such as `{path}`", at, "send it as a table"
            )
        )


def permitted(path: Path, asked_at: Position | None = None) -> Path:
    """The path to open. The refusal is the same whether or not such a file exists."""
    folder = _folder.get()
    if folder is None:
        return path
    if "\0" in str(path) or not (real := Path(os.path.realpath(path))).is_relative_to(folder):
        at, hint = asked_at or Position(Source(str(path))), "copy the file into the bundle's folder"
        raise InputError(Diagnostic("outside-bundle", f"`{path}` leads outside the bundle", at, hint))
    return real
