"""The files that make up a problem, found without gathering it."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rosterdsl.files.text import on_trial, read_source
from rosterdsl.language.draft import Include
from rosterdsl.language.text.pieces import split
from rosterdsl.language.text.reader import read_text
from rosterdsl.loading.openings import is_yaml
from rosterdsl.model.diagnostics import InputError, Source
from rosterdsl.model.limits import MAX_INCLUDE_DEPTH


class Members(NamedTuple):
    """Rule text and YAML in the order in which they are opened, and the tables that they name."""

    sources: list[Source]
    tables: list[Path]

    @property
    def rule_texts(self) -> list[Source]:
        return [source for source in self.sources if not is_yaml(source)]


def members_of(roots: Iterable[Path]) -> Members:
    """What cannot be read is left out."""
    members, seen = Members([], []), set()

    def add(path: Path, depth: int) -> None:
        with suppress(InputError, ValueError):
            if depth <= MAX_INCLUDE_DEPTH and (identity := os.path.realpath(path)) not in seen:
                seen.add(identity)
                members.sources.append(source := read_source(path))
                for include in _includes(source.name, source.text):
                    if include.table:
                        members.tables.append(path.parent / include.path)
                    else:
                        add(path.parent / include.path, depth + 1)

    with on_trial():
        for root in roots:
            add(root, 0)
    return members


@functools.lru_cache(maxsize=64)
def _includes(name: str, text: str) -> tuple[Include, ...]:
    return tuple(each for each in _statements(Source(name, text)) if isinstance(each, Include))


def _statements(source: Source) -> Iterator[object]:
    if is_yaml(source):
        from rosterdsl.language.yaml.reader import read_yaml

        yield from read_yaml(source).statements
    else:
        # A file's name is the last thing in its statement, and always in quotes.
        naming = (piece.text for piece in split(source.text) if piece.text.endswith('"'))
        for statement in naming:
            if statement.startswith("use") or "from" in statement:
                yield from read_text(Source(source.name, statement)).statements
