"""Writes the files of a new bundle: all of them, or none."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from rosterdsl.files.atomic import check_writable, write_atomically
from rosterdsl.files.confinement import permitted
from rosterdsl.model.diagnostics import InputError, Position, Source, mistake


def write_folder(
    folder: Path,
    files: Mapping[Path, str | bytes],
    hint: str,
    force: bool = False,
    inputs: Iterable[Path] = (),
) -> None:
    """Only with `force` is a file replaced, and never one of `inputs`. `hint` is for one in the way."""
    paths = {folder / name: content for name, content in sorted(files.items())}
    there, inputs = [path for path in paths if os.path.lexists(path)], list(inputs)
    for path in there:
        if not force:
            raise mistake("exists", f"`{path}` is already there", Position(Source(str(path))), hint)
        check_writable(path, inputs)
    try:
        for path, content in paths.items():
            permitted(path.parent).mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
    except InputError:
        for path in paths.keys() - there:  # half a bundle would stand in the way of a second try
            path.unlink(missing_ok=True)
        raise
