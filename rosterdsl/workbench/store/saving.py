"""Changes files only if they still hold what was read from them."""

from __future__ import annotations

import os
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from rosterdsl.files.atomic import write_together
from rosterdsl.files.confinement import permitted
from rosterdsl.files.text import on_trial, read_bytes

Changes = Mapping[Path, tuple[bytes | None, bytes | None]]  # before and after; None is no file


class Refusal(Exception):
    """What was asked cannot be done, and nothing has changed. The text is for the manager."""


class Stale(Refusal):
    """It was asked of files that have changed since."""


def content_of(path: Path) -> bytes | None:
    with on_trial():
        return read_bytes(path) if os.path.lexists(permitted(path)) else None


def free_name(path: Path) -> Path:
    """That path, or the first of `NAME2`, `NAME3` and so on that is not taken."""
    names = (path.with_stem(f"{path.stem}{number if number > 1 else ''}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def apply(changes: Changes) -> None:
    """All or none, in their order. List a new file before the one that names it, in case of a kill."""
    for path, (before, _) in changes.items():
        _expect(path, before)
    new = {path: after for path, (_, after) in changes.items()}
    write_together(new, lambda path: _expect(path, changes[path][0]))


def _expect(path: Path, content: bytes | None) -> None:
    if content_of(path) != content:
        raise Stale(f"`{path.name}` has changed on disk, so it was not overwritten.")
