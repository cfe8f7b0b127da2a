"""The one way out for files: all of them are written or none, and a reader never sees a part of one."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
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


def write_together(
    files: Mapping[Path, str | bytes | None], last_check: Callable[[Path], None] = lambda path: None
) -> None:
    """Writes text as UTF-8, makes any folders, and deletes for None. After any failure all is as it was.

    Nothing is replaced until every new file is on the disk. They then move into place in their order, each
    just after `last_check`, which may raise to call it all off. A failure to write raises InputError.
    """
    with ExitStack() as undo:
        try:
            swaps = {}
            for path, content in files.items():
                swaps[path] = swap = _Swap(path, content)
                undo.callback(swap.take_back)
                swap.prepare(keep_old=len(files) > 1)
            for path, swap in swaps.items():
                last_check(path)
                swap.make()
        except OSError as error:
            reason = (error.strerror or str(error)) + ", so no file was changed" * (len(files) > 1)
            raise _cannot_write(path, reason, _REMEDIES.get(error.errno or 0)) from None
        undo.pop_all()
    for swap in swaps.values():
        with suppress(OSError):
            swap.old.unlink()


def write_atomically(path: Path, content: str | bytes, last_check: Callable[[], None] = lambda: None) -> None:
    write_together({path: content}, lambda _: last_check())


class _Swap:
    """One file's change. Taking it back needs no room on the disk, as a copy of the old file is ready."""

    def __init__(self, path: Path, content: str | bytes | None) -> None:
        self._path = path
        self._data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
        self._target = permitted(path)
        if content is not None and not _is_device(self._target):
            self._target = Path(os.path.realpath(self._target))
        self._new, self.old = _temporary_beside(self._target), _temporary_beside(self._target)
        self._folders: list[Path] = []
        self._is_new = self._is_begun = False

    def prepare(self, keep_old: bool) -> None:
        if self._data is None or _is_device(self._target):
            return
        self._folders = [folder for folder in self._target.parents if not folder.exists()]
        self._target.parent.mkdir(parents=True, exist_ok=True)
        self._is_new = not self._target.exists()
        self._save(self._new, self._data)
        if keep_old and not self._is_new:
            self._save(self.old, self._target.read_bytes())

    def _save(self, path: Path, data: bytes) -> None:
        with path.open("xb") as file:
            with suppress(OSError):
                path.chmod(stat.S_IMODE(self._target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())

    def make(self) -> None:
        self._is_begun = True
        try:
            if self._data is None:
                with suppress(FileNotFoundError):
                    self._target.replace(self.old)
            elif _is_device(self._target):
                self._target.write_bytes(self._data)
            else:
                self._new.replace(self._target)
        except OSError as error:
            # Windows refuses while any program has the file open, and its shares tell Linux that it is busy.
            if error.errno not in (errno.EACCES, errno.EPERM, errno.EBUSY) or not self._target.is_file():
                raise
            reason = f"it is open in another program, or protected ({error.strerror})"
            raise HeldOpen(*_cannot_write(self._path, reason, _REMEDIES[errno.EACCES]).diagnostics) from None

    def take_back(self) -> None:
        try:
            if self._is_begun and not self._new.exists():
                if os.path.lexists(self.old):
                    self.old.replace(self._target)
                elif self._is_new:
                    self._target.unlink()
        except OSError as error:
            reason = f"it could not be put back after a failure ({error.strerror})"
            remedy = "delete it" if self._is_new else f"its old content is in `{self.old}`"
            raise _cannot_write(self._path, reason, remedy) from None
        for remove in (self._new.unlink, self.old.unlink, *(folder.rmdir for folder in self._folders)):
            with suppress(OSError):
                remove()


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


def _is_device(path: Path) -> bool:
    return path.is_char_device() or path.is_fifo()


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".rosterdsl-{os.urandom(6).hex()}.tmp")


def _cannot_write(path: Path, reason: str, remedy: str | None) -> InputError:
    at = Position(Source(str(path)))
    return InputError(Diagnostic("cannot-write", f"cannot write `{path}`: {reason}", at, remedy))
