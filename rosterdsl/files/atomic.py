"""The one way out for files: a reader sees the old content or the new, never a part."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from rosterdsl.files.confinement import permitted
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

_REMEDIES = {
    errno.ENOSPC: "the disk is full: free some space, or write elsewhere",
    errno.EDQUOT: "your share of the disk is full: free some space, or write elsewhere",
    errno.EACCES: "close any program that has it open, or write elsewhere",
}


class HeldOpen(InputError):
    """The folder has room for a new file, but the old one cannot be replaced."""


def write_atomically(path: Path, content: str | bytes, last_check: Callable[[], None] = lambda: None) -> None:
    """Writes text as UTF-8. On failure it raises InputError, and what was there stays as it was.

    `last_check` is called just before the old file is replaced, and may raise to keep it.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    try:
        if _is_device(permitted(path)):
            last_check()
            path.write_bytes(data)
        else:
            _replace(path, data, last_check)
    except OSError as error:
        raise _cannot_write(path, error.strerror or str(error), _REMEDIES.get(error.errno or 0)) from None


def make_folder(path: Path) -> None:
    try:
        permitted(path).mkdir(exist_ok=True)
    except OSError as error:
        raise _cannot_write(path, error.strerror or str(error), _REMEDIES.get(error.errno or 0)) from None


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Raises InputError unless `path` can be written and is none of `inputs`. Changes nothing."""
    try:
        target = Path(os.path.realpath(permitted(path)))
        if target.is_dir():
            raise _cannot_write(path, "it is a folder", "name a file")
        if not target.parent.is_dir():
            raise _cannot_write(path, f"there is no folder `{target.parent}`", "create the folder first")
        if target.exists():
            if any(source.exists() and target.samefile(source) for source in inputs):
                raise _cannot_write(path, "it is an input of this command", "choose another name")
            if not os.access(target, os.W_OK):
                raise _cannot_write(path, "it is read-only", "choose another name")
        if not _is_device(target):
            probe = _temporary_beside(target)
            probe.touch(exist_ok=False)
            probe.unlink()
    except OSError as error:
        raise _cannot_write(path, error.strerror or str(error), "write elsewhere") from None


def _replace(path: Path, data: bytes, last_check: Callable[[], None]) -> None:
    target = Path(os.path.realpath(permitted(path)))
    temporary = _temporary_beside(target)
    try:
        with temporary.open("xb") as file:
            with suppress(OSError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        last_check()
        try:
            temporary.replace(target)
        except OSError as error:
            # Windows refuses while any program has the file open, and its shares tell Linux that it is busy.
            if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY) or not target.is_file():
                raise
            reason = f"it is open in another program, or protected ({error.strerror})"
            raise HeldOpen(*_cannot_write(path, reason, _REMEDIES[errno.EACCES]).diagnostics) from None
    finally:
        temporary.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".rosterdsl-{os.urandom(6).hex()}.tmp")


def _cannot_write(path: Path, reason: str, remedy: str | None) -> InputError:
    at = Position(Source(str(path)))
    return InputError(Diagnostic("cannot-write", f"cannot write `{path}`: {reason}", at, remedy))
