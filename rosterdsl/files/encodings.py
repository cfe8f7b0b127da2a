"""Works out how a file's bytes are encoded: by its mark, its declaration, or its words."""

from __future__ import annotations

import codecs
import re
from typing import NoReturn

from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

_MARKS = (  # UTF-32's marks come first, since one begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]{0,200}?encoding\s*=\s*["']([\w.:-]+)["']""")
_SAVE_AS_UTF8 = "save the file as UTF-8 (in a spreadsheet, as `CSV UTF-8` or as .xlsx)"
_SAMPLE_BYTES = 200_000

# Statistical detectors need more text than a list of names has. Among the Latin code pages the right one
# is rather that in which each word is spelt with the letters of one language. Earlier pages win ties.
_ALPHABETS = {
    "cp1252": (
        "àâæçéèêëîïôœùûüÿ",
        "äöüßé",
        "áéíñóúüï",
        "áâãàçéêíóôõú",
        "àèéìíòóùç",
        "æøåéüä",
        "åäöéšž",
        "áðéíóúýþæö",
        "õäöüšž",
    ),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıi̇öşüâîû",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950"]
_PUNCTUATION = "\u00a0‘’‚“”„–—…•·«»´€°§½¼×"
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")


def decode(name: str, data: bytes) -> tuple[str, Diagnostic | None]:
    """The text, and a warning if its code page had to be inferred."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _decode_as(name, data[len(mark) :], encoding).lstrip("\ufeff"), None
    if b"\0" in data:
        return _decode_as(name, data, _unmarked_utf16(name, data)), None
    if declared := _declared_encoding(name, data):
        return _decode_as(name, data, declared), None
    try:
        return data.decode(), None
    except UnicodeDecodeError:
        return _decode_code_page(name, data)


def _unmarked_utf16(name: str, data: bytes) -> str:
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) < len(data) / 8 or min(even, odd) > max(even, odd) / 8:
        _refuse_binary(name)
    return "utf-16-be" if even > odd else "utf-16-le"


def _declared_encoding(name: str, data: bytes) -> str | None:
    match = _DECLARATION.match(data)
    if not match:
        return None
    declared = match[1].decode()
    try:
        readable = match[0].decode(declared, "replace") == match[0].decode()
    except (LookupError, ValueError):
        at = _position(name, data, match.start(1), "utf-8")
        raise InputError(
            Diagnostic("bad-encoding", f"unknown encoding `{declared}`", at, _SAVE_AS_UTF8)
        ) from None
    # Editors leave `UTF-16` or `UTF-8` standing in files that they have saved otherwise.
    return declared if readable and codecs.lookup(declared).name != "utf-8" else None


def _decode_as(name: str, data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        message = f"the file is in {encoding.upper()}, but this character is not"
        at = _position(name, data, error.start, encoding)
        raise InputError(Diagnostic("bad-encoding", message, at, _SAVE_AS_UTF8)) from None
    if "\0" in text:
        _refuse_binary(name)
    return text


def _decode_code_page(name: str, data: bytes) -> tuple[str, Diagnostic | None]:
    first = re.search(rb"[\x80-\xff]", data)
    assert first is not None
    start = data.rfind(b"\n", 0, first.start()) + 1
    sample = data[max(start, first.start() - 100) :][:_SAMPLE_BYTES]
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(sample)))
    if sum(map(_is_utf8, words)) * 3 >= len(words):  # UTF-8 with something else pasted in
        return _decode_as(name, data, "utf-8"), None
    page = _likeliest_page(sample, words)
    text = _decode_as(name, data, page)
    word = words[0].decode(page, "replace")
    message = f"the file is not UTF-8, so it was read in the Windows code page {page}, giving `{word}`"
    at = _position(name, data, first.start(), page)
    return text, Diagnostic("code-page", message, at, f"if that is wrong, {_SAVE_AS_UTF8}", "warning")


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode(errors="replace")


def _likeliest_page(sample: bytes, words: list[bytes]) -> str:
    misfits = {page: sum(not _is_spelt_in(page, word) for word in words) for page in _ALPHABETS}
    latin = min(misfits, key=misfits.__getitem__)
    if misfits[latin] * 2 <= len(words):
        return latin
    from charset_normalizer import from_bytes

    match = from_bytes(b" ".join(words), cp_isolation=_OTHER_PAGES).best()
    match = match or from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
    return match.encoding if match else latin


def _is_spelt_in(page: str, word: bytes) -> bool:
    text = word.decode(page, "replace").lower()
    accented = [letter for letter in text if not letter.isascii() and letter not in _PUNCTUATION]
    if len(accented) > 1 and not any(map(str.isascii, text)):  # another script, seen through a Latin page
        return False
    return any(set(accented) <= set(alphabet) for alphabet in _ALPHABETS[page])


def _position(name: str, data: bytes, offset: int, encoding: str) -> Position:
    before = data[:offset].decode(encoding, "replace")
    source = Source(name, data.decode(encoding, "replace").replace("\r\n", "\n"))
    return Position(source, before.count("\n") + 1, len(before) - before.rfind("\n"))


def _refuse_binary(name: str) -> NoReturn:
    raise InputError(Diagnostic("not-text", "this is not a text file", Position(Source(name)), _SAVE_AS_UTF8))
