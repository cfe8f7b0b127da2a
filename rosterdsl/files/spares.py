"""Saves under another name what cannot replace a file that is held open, as by Excel."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from attrs import evolve

from rosterdsl.files.atomic import HeldOpen, write_atomically
from rosterdsl.model.diagnostics import Diagnostic


class Spares:
    """One for a whole run, so that saving again and again leaves one spare of a file."""

    def __init__(self) -> None:
        self._spares: dict[Path, Path] = {}

    def write(self, path: Path, content: str | bytes) -> None:
        """As `write_atomically`, but raises HeldOpen only once the content is safe, and says where."""
        try:
            write_atomically(path, content)
        except HeldOpen as error:
            spare = self._write_spare(path, content)
            (cause,) = error.diagnostics
            message, hint = (
                f"{cause.message}; saved as `{spare}` instead",
                "close it, and rename the new file",
            )
            raise HeldOpen(evolve(cause, message=message, help=hint)) from None
        if outdated := self._spares.pop(path, None):
            with suppress(OSError):
                outdated.unlink()

    def _write_spare(self, path: Path, content: str | bytes) -> Path:
        if path in self._spares:
            with suppress(HeldOpen):  # the spare may have been opened in its turn
                write_atomically(self._spares[path], content)
                return self._spares[path]
        names = (path.with_stem(f"{path.stem}.new{number if number > 1 else ''}") for number in count(1))
        spare = next(name for name in names if not os.path.lexists(name))
        write_atomically(spare, content)
        self._spares[path] = spare
        return spare


def save_all(files: Mapping[Path, str], on_saved: Callable[[Path], None] = lambda path: None) -> None:
    """A file that is held open is saved under another name, and does not hold up the others."""
    spares, held = Spares(), list[Diagnostic]()
    for path, text in files.items():
        try:
            spares.write(path, text)
            on_saved(path)
        except HeldOpen as error:
            held += error.diagnostics
    if held:
        raise HeldOpen(*held)
