"""What start-up would work out afresh. It holds code, so it lives only where nobody else can write."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from pathlib import Path
from zlib import crc32

from rosterdsl.cache_home import cache_home

_CHECKSUM_SIZE = 4


def recall(kind: str, recipe: bytes = b"") -> bytes | None:
    """What was last kept for this recipe and this Python, if it is whole."""
    heading = _heading(recipe)
    with suppress(OSError), _path(kind, heading).open("rb") as file:
        if _is_private(os.fstat(file.fileno())) and file.read(len(heading)) == heading:
            checksum, content = file.read(_CHECKSUM_SIZE), file.read()
            return content if _checksum(content) == checksum else None
    return None


def keep(kind: str, content: bytes, recipe: bytes = b"") -> None:
    """Does nothing where there is no room or no right to write."""
    from rosterdsl.files.atomic import write_atomically  # recalling must define no class
    from rosterdsl.model.diagnostics import InputError

    heading = _heading(recipe)
    with suppress(OSError, InputError):
        path = _path(kind, heading)
        write_atomically(path, heading + _checksum(content) + content)
        path.chmod(0o600)


def _heading(recipe: bytes) -> bytes:
    """A file begins with its whole recipe, since a short name could stand for two."""
    return f"{sys.version}\n{len(recipe)}\n".encode() + recipe


def _checksum(content: bytes) -> bytes:
    return crc32(content).to_bytes(_CHECKSUM_SIZE)


def _path(kind: str, heading: bytes) -> Path:
    folder = cache_home() / kind
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not _is_private(folder.stat()):
        raise PermissionError(folder)
    return folder / _checksum(heading).hex()


def _is_private(status: os.stat_result) -> bool:
    return sys.platform == "win32" or (status.st_uid == os.getuid() and not status.st_mode & 0o022)
