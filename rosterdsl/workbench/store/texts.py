"""A bundle's text files, as the page edits them."""

from __future__ import annotations

import codecs
from pathlib import Path

from rosterdsl.files.text import decode_source, on_trial
from rosterdsl.formats.tables.book import is_workbook
from rosterdsl.workbench.store.month import Month, Stage

_TEXTS = (".rules", ".yaml", ".yml", ".csv", ".tsv")


def text_files(month: Month) -> dict[str, Path]:
    """By name, rules first. All that the bundle reads, and any rule file that a mistake may hide."""
    paths = [path for path, data in month.rules.contents.items() if not is_workbook(data)]
    if month.stage is Stage.MISTAKEN:
        near = (*month.folder.glob("*.rules"), *month.last_read)
        paths += [path for path in near if path.suffix in _TEXTS and path.is_file() and not path.is_symlink()]
    return {month.name_of(path): path for path in sorted(paths, key=lambda path: path.suffix != ".rules")}


def text_of(path: Path, data: bytes) -> str:
    with on_trial():
        return decode_source(str(path), data).text


def encoded_like(old: bytes | None, text: str) -> bytes:
    """Line ends are kept. Another encoding becomes UTF-8 with a mark, which Windows programs also read."""
    old = old or b""
    if b"\r\n" in old.replace(b"\0", b""):
        text = text.replace("\r\n", "\n").replace("\n", "\r\n")
    is_plain = old.decode(errors="ignore").encode() == old and not old.startswith(codecs.BOM_UTF8)
    return text.encode("utf-8" if is_plain else "utf-8-sig", errors="backslashreplace")
