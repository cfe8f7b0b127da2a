"""The one way in for input files: size limit, decoding, Unicode form and line ends."""

from __future__ import annotations

import os
import re
import stat
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from pathlib import Path
from typing import NamedTuple

from attrs import Factory, define

from rosterdsl.files.confinement import check_files_allowed, permitted
from rosterdsl.files.encodings import decode
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source, nearest
from rosterdsl.model.limits import MAX_FILE_BYTES


class SettledDate(NamedTuple):
    """`text` is all or part of the cell at `at`."""

    at: Position
    text: str
    day: date


@define
class Reads:
    """The files that were opened, and what had to be inferred or passed over in them.

    `accounts` says, for each table, which sheet, rows and columns were taken. `contents` holds each file
    as it was when it was first read. `dates` are those whose year or order had to be settled.
    """

    paths: list[Path] = Factory(list)
    warnings: list[Diagnostic] = Factory(list)
    accounts: list[str] = Factory(list)
    contents: dict[Path, bytes] = Factory(dict)
    dates: list[SettledDate] = Factory(list)


_MOST_WARNINGS = 50
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_recorders: ContextVar[tuple[Reads, ...]] = ContextVar("recorders", default=())
_drafts: ContextVar[Mapping[str, bytes] | None] = ContextVar("drafts", default=None)


@contextmanager
def recording_reads() -> Iterator[Reads]:
    """Records every file read inside the block, however deeply it was included. Blocks may nest."""
    reads = Reads()
    token = _recorders.set((*_recorders.get(), reads))
    try:
        yield reads
    finally:
        _recorders.reset(token)


def record_warning(warning: Diagnostic) -> None:
    for reads in _recorders.get():
        # A file may be read twice, first to recognise it.
        if len(reads.warnings) < _MOST_WARNINGS and str(warning) not in map(str, reads.warnings):
            reads.warnings.append(warning)


def record_date(at: Position, text: str, day: date) -> None:
    for reads in _recorders.get():
        reads.dates.append(SettledDate(at, text, day))


def record_account(account: str) -> None:
    for reads in _recorders.get():
        if account not in reads.accounts:
            reads.accounts.append(account)


@contextmanager
def on_trial() -> Iterator[Reads]:
    """Keeps what is recorded inside the block from the blocks round it."""
    reads = Reads()
    token = _recorders.set((reads,))
    try:
        yield reads
    finally:
        _recorders.reset(token)


@contextmanager
def as_if_saved(drafts: Mapping[Path, bytes]) -> Iterator[None]:
    """Inside the block these files read as given, whatever is on the disk."""
    token = _drafts.set({os.path.realpath(path): data for path, data in drafts.items()})
    try:
        yield
    finally:
        _drafts.reset(token)


def without_controls(text: str) -> str:
    """With a space for each character that a table's cell cannot hold."""
    return _CONTROL.sub(" ", text)


def read_source(path: Path, asked_at: Position | None = None) -> Source:
    """A text file. `asked_at` is where another file named it, for when it cannot be opened."""
    return decode_source(str(path), read_bytes(path, asked_at))


def decode_source(name: str, data: bytes) -> Source:
    text, warning = decode(name, data)
    if warning:
        record_warning(warning)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Some Windows tools end a file with Ctrl-Z.
    return Source(name, unicodedata.normalize("NFC", text.removesuffix("\x1a")))


def read_bytes(path: Path, asked_at: Position | None = None) -> bytes:
    at = asked_at or Position(Source(str(path)))
    try:
        data = _content(path, at)
    except FileNotFoundError:
        raise InputError(Diagnostic("missing-file", f"there is no file `{path}`", at, _meant(path))) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(Diagnostic("cannot-read", f"cannot read `{path}`: {reason}", at)) from None
    if len(data) > MAX_FILE_BYTES:
        message = f"`{path}` is larger than the limit of {MAX_FILE_BYTES // 2**20} MB"
        raise InputError(Diagnostic("too-large", message, at, "check that this is the file you meant"))
    for reads in _recorders.get():
        reads.paths.append(path)
        reads.contents.setdefault(path, data)
    return data


def _content(path: Path, at: Position) -> bytes:
    target, drafts = permitted(path, at), _drafts.get()
    if drafts and (draft := drafts.get(os.path.realpath(target))) is not None:
        return draft
    check_files_allowed(path, at)
    # Opening a pipe or a device could wait for ever.
    if not stat.S_ISREG(target.stat().st_mode):
        kind = "a folder, not a file" if target.is_dir() else "not an ordinary file"
        raise InputError(Diagnostic("cannot-read", f"`{path}` is {kind}", at))
    with target.open("rb") as file:
        return file.read(MAX_FILE_BYTES + 1)


def _meant(path: Path) -> str:
    try:
        name = nearest(path.name, os.listdir(permitted(path.parent)))  # noqa: PTH208
    except (OSError, InputError):
        return f"there is no folder `{path.parent}` to read from"
    return f"the closest name in that folder is `{name}`" if name else "check the name and the folder"
