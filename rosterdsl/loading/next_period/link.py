"""The note in a bundle of what `next` made it from, by which it can tell that it is out of date."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from datetime import date
from hashlib import sha256
from pathlib import Path

from attrs import asdict, field, frozen
from attrs.validators import deep_iterable, deep_mapping, instance_of

from rosterdsl.files.text import on_trial, read_bytes, read_source
from rosterdsl.language.draft import LINK_FILE
from rosterdsl.model.diagnostics import InputError, Position, Source, mistake

_TEXT = instance_of(str)


@frozen
class Link:
    """Paths are from the bundle's folder. `read` and `written` give a digest for each file."""

    first: str = field(validator=_TEXT)
    bundle: str = field(validator=_TEXT)
    roster: str = field(validator=_TEXT)
    history: list[str] = field(validator=deep_iterable(_TEXT, instance_of(list)))
    read: dict[str, str] = field(validator=deep_mapping(_TEXT, _TEXT, instance_of(dict)))
    written: dict[str, str] = field(validator=deep_mapping(_TEXT, _TEXT, instance_of(dict)))


def link_text(
    folder: Path,
    first: date,
    sources: tuple[Path, ...],
    read: Iterable[Path],
    written: Mapping[Path, str],
) -> str:
    """`sources` are the bundle, its roster, and any history that was given beside them."""

    def name(path: Path) -> str:
        return Path(os.path.relpath(os.path.realpath(path), os.path.realpath(folder))).as_posix()

    bundle, roster, *history = map(name, sources)
    digests = {path.as_posix(): digest(text.encode()) for path, text in written.items()}
    link = Link(str(first), bundle, roster, history, {name(path): digest_of(path) for path in read}, digests)
    return json.dumps(asdict(link), indent=1, ensure_ascii=False) + "\n"


def link_in(folder: Path) -> Link | None:
    path = folder / LINK_FILE
    if not os.path.lexists(path):
        return None
    try:
        with on_trial():
            return Link(**json.loads(read_source(path).text))
    except (TypeError, ValueError, RecursionError):
        raise mistake("bad-json", f"`{path}` is damaged", Position(Source(str(path))), "delete it") from None


def place(folder: Path, name: str) -> Path:
    """Of a file that the link names."""
    path = os.path.normpath(Path(os.path.realpath(folder), name))
    return Path(path if folder.is_absolute() else os.path.relpath(path))


def digest(data: bytes) -> str:
    """Line ends are set aside, since version control may change them."""
    return sha256(data.replace(b"\r\n", b"\n")).hexdigest()[:24]


def digest_of(path: Path) -> str:
    try:
        with on_trial():
            return digest(read_bytes(path))
    except InputError:
        return ""
