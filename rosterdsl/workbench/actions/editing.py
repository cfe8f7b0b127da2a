"""Checks and saves a text file of the bundle."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from rosterdsl.workbench.store.month import Month
from rosterdsl.workbench.store.rules import Rules, digest, load_rules
from rosterdsl.workbench.store.saving import Refusal, Stale, content_of
from rosterdsl.workbench.store.texts import encoded_like, text_files, text_of


def opened(month: Month, name: str) -> tuple[str, str]:
    """The text, and the version that saving it must name."""
    path, data = _file(month, name)
    return text_of(path, data), digest([data])


def tried(month: Month, texts: Mapping[str, str]) -> Rules:
    """What the bundle would be with these texts saved."""
    files = text_files(month)
    drafts = {files[name]: encoded_like(None, text) for name, text in texts.items() if name in files}
    return load_rules(month.root, drafts) if drafts else month.rules


def save_text(month: Month, name: str, text: str, version: str) -> str:
    """Also with mistakes in it: half-done work is worth keeping. Gives the new version."""
    path, old = _file(month, name)
    new = encoded_like(old, text)
    if digest([old]) != version and new != old:
        raise Stale(f"`{name}` has changed since it was opened here, so it was not overwritten.")
    month.save(f"edit of {name}", {path: (old, new)})
    return digest([new])


def _file(month: Month, name: str) -> tuple[Path, bytes]:
    if (path := text_files(month).get(name)) is None:
        raise Refusal(f"The bundle reads no text file `{name}`.")
    return path, content_of(path) or b""
