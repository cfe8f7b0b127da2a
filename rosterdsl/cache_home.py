"""Where the user's cache is."""

from __future__ import annotations

import os
import sys
from pathlib import Path


def cache_home() -> Path:
    """rosterdsl's folder in it, which may not exist yet. Raises OSError if the user has no home."""
    try:
        folder = _platforms_own()
    except RuntimeError as error:
        raise OSError(str(error)) from error
    if not folder.is_absolute():  # it would lie among the user's input files
        raise OSError("there is no home folder")
    return folder


def _platforms_own() -> Path:
    chosen = os.environ.get("XDG_CACHE_HOME", "").strip()
    if sys.platform == "linux" and (not chosen or chosen.startswith("/")):
        return Path(chosen or "~/.cache").expanduser() / "rosterdsl"
    from platformdirs import user_cache_path  # importing it would be a twentieth of a `check`

    return user_cache_path("rosterdsl")
