"""Writes the files of a new bundle: all of them, or none."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from rosterdsl.files.atomic import check_writable, write_together
from rosterdsl.model.diagnostics import Position, Source, mistake

OR_FORCE = "name another folder with -o, or add --force to replace its files"


def write_folder(
    folder: Path,
    files: Mapping[Path, str | bytes],
    hint: str,
    force: bool = False,
    inputs: Iterable[Path] = (),
) -> None:
    """Only with `force` is a file replaced, and never one of `inputs`. `hint` is for one in the way."""
    paths = {folder / name: content for name, content in sorted(files.items())}
    inputs = list(inputs)
    for path in filter(os.path.lexists, paths):
        if not force:
            raise mistake("exists", f"`{path}` is already there", Position(Source(str(path))), hint)
        check_writable(path, inputs)
    write_together(paths)
