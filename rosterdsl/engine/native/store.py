"""Machine code on disk: what was built into the package, and the user's cache.

A file's name says everything that went into it, so no file is ever out of date: it only falls out of use.
"""

from __future__ import annotations

import os
import time
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from rosterdsl.cache_home import cache_home

BUILT = Path(__file__).with_name("built")
DAY = 24 * 60 * 60
KEPT_UNUSED = 30 * DAY
_SUFFIX = ".kernel"
_CHECKSUM_SIZE = sha256().digest_size


def file_name(kernel_name: str, fingerprint: str, variant: str) -> str:
    return f"{kernel_name.rpartition('.')[2]}-{fingerprint}-{variant}{_SUFFIX}"


def find(name: str) -> bytes | None:
    """The code, if there is an undamaged copy."""
    if code := _read(BUILT / name):
        return code
    with suppress(OSError):
        path = _cached(name)
        code = _read(path)
        if code and path.stat().st_mtime < time.time() - DAY:
            os.utime(path)  # still in use
    return code


def keep(name: str, code: bytes) -> None:
    """Adds to the user's cache, or raises OSError."""
    path = _cached(name)
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    _prune(path.parent)
    write(path, code)


def write(path: Path, code: bytes) -> None:
    """Other processes see the whole file or none of it."""
    draft = path.with_name(f"{os.urandom(8).hex()}{_SUFFIX}")
    try:
        draft.write_bytes(_checksum(path, code) + code)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def cache_folder() -> Path:
    return cache_home() / "kernels"


def _cached(name: str) -> Path:
    return cache_folder() / f"{_compiler()}-{name}"


@cache
def _compiler() -> str:
    """Tells Numba's versions and settings apart, without importing it. Built code needs no Numba."""
    digest = sha256(
        repr(sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_"))).encode()
    )
    for package in ("numba", "llvmlite"):
        # `importlib.metadata` would take as long to import as the kernels take to load.
        if (spec := find_spec(package)) and spec.origin:
            installed = Path(spec.origin).parents[1].glob(f"{package}-*-info")
            digest.update(repr(sorted(path.name for path in installed)).encode())
    return digest.hexdigest()[:8]


def _read(path: Path) -> bytes | None:
    try:
        content = path.read_bytes()
    except OSError:
        return None
    code = content[_CHECKSUM_SIZE:]
    return code if content[:_CHECKSUM_SIZE] == _checksum(path, code) else None


def _checksum(path: Path, code: bytes) -> bytes:
    """Covers the name too, so that one kernel's code cannot pass for another's."""
    return sha256(path.name.encode() + code).digest()


def _prune(folder: Path) -> None:
    oldest = time.time() - KEPT_UNUSED
    for path in folder.glob(f"*{_SUFFIX}"):
        with suppress(OSError):  # another process may be pruning too
            if path.stat().st_mtime < oldest:
                path.unlink()
