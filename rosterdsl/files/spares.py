"""Saves under another name what cannot replace a file that is held open, as by Excel."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from attrs import evolve

from rosterdsl.files.atomic import HeldOpen, write_together
from rosterdsl.model.diagnostics import Diagnostic

_HINT = "close it, and rename the new file"


class Spares:
    """One for a whole run, so that saving again and again leaves one spare of a file."""

    def __init__(self) -> None:
        self._spares: dict[Path, Path] = {}

    def write(self, path: Path, content: str | bytes) -> None:
        self.write_together({path: content})

    def write_together(self, files: Mapping[Path, str | bytes]) -> None:
        """All or none. It raises HeldOpen only once every content is safe, and says where."""
        held: dict[Path, Diagnostic] = {}
        while True:
            places = {self._spares[path] if path in held else path: path for path in files}
            try:
                write_together({place: files[path] for place, path in places.items()})
                break
            except HeldOpen as error:
                (cause,) = error.diagnostics
                path = places[Path(cause.at.source.name)]
                if path in held or path not in self._spares:  # the spare may have been opened in its turn
                    names = (path.with_stem(f"{path.stem}.new{n if n > 1 else ''}") for n in count(1))
                    self._spares[path] = next(n for n in names if n not in places and not os.path.lexists(n))
                held.setdefault(path, cause)
        for path in self._spares.keys() & files.keys() - held.keys():
            with suppress(OSError):
                self._spares.pop(path).unlink()
        if held:
            saved = ((cause, f"saved as `{self._spares[path]}` instead") for path, cause in held.items())
            raise HeldOpen(*(evolve(one, message=f"{one.message}; {how}", help=_HINT) for one, how in saved))
