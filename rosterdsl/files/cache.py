"""What start-up would work out afresh. It holds code, so it lives only where nobody else can write."""

from __future__ import annotations

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path


def recall(kind: str, recipe: bytes = b"") -> bytes | None:
    """What was last kept for this recipe and this Python, if it is whole."""
    with suppress(OSError), _path(kind, recipe).open("rb") as file:
        if _is_private(os.fstat(file.fileno())):
            checksum, content = file.read(hashlib.sha256().digest_size), file.read()
            return content if hashlib.sha256(content).digest() == checksum else None
    return None


def keep(kind: str, content: bytes, recipe: bytes = b"") -> None:
    """Does nothing where there is no room or no right to write."""
    from rosterdsl.files.atomic import write_atomically  # recalling must define no class
    from rosterdsl.model.diagnostics import InputError

    with suppress(OSError, InputError):
        path = _path(kind, recipe)
        write_atomically(path, hashlib.sha256(content).digest() + content)
        path.chmod(0o600)


def _path(kind: str, recipe: bytes) -> Path:
    try:
        folder = user_cache_path("rosterdsl") / kind
    except RuntimeError as error:
        raise OSError(str(error)) from error
    if not folder.is_absolute():  # it would lie among the user's input files
        raise OSError("there is no home folder")
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not _is_private(folder.stat()):
        raise PermissionError(folder)
    return folder / hashlib.sha256(sys.version.encode() + recipe).hexdigest()[:24]


def _is_private(status: os.stat_result) -> bool:
    return sys.platform == "win32" or (status.st_uid == os.getuid() and not status.st_mode & 0o022)
