"""Months, weekdays and other words of the calendar in every official language, from Babel's data.

English is tried first, and needs no import. Gathering the rest takes a second or two, so it is cached.
"""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from typing import Any

from attrs import asdict, frozen

from rosterdsl.files.cache import keep, recall

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_CACHE_FORMAT = 1


@frozen(eq=False)
class Language:
    """Each weekday from Monday and each month from January has its spellings.

    `fillers` are the other words that its dates are written with, such as `de`.
    """

    weekdays: list[list[str]]
    months: list[list[str]]
    fillers: list[str]
    full_months: list[str]

    def weekdays_of(self, word: str) -> set[int]:
        return _matching(self, word, is_month=False)

    def months_of(self, word: str) -> set[int]:
        return _matching(self, word, is_month=True)


ENGLISH = Language(
    [[day, f"{day}s"] for day in WEEKDAYS], [[month] for month in MONTHS], ["st", "nd", "rd", "th", "of"], []
)


def languages() -> Iterator[Language]:
    """Lazily, so that whoever is content with English never loads the others."""
    yield ENGLISH
    yield from _others()


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Without case, full stops and the accents of Latin letters, which people often leave out."""
    apart = unicodedata.normalize("NFKD", text.casefold())
    return unicodedata.normalize("NFC", re.sub("[.\u0300-\u036f]", "", apart).replace("ı", "i")).strip()


@lru_cache(maxsize=4096)
def words_in(text: str) -> list[str]:
    """`\\w` would split a word at the vowel signs of many scripts."""
    kept = (letter if unicodedata.category(letter)[0] in "LM" else " " for letter in text)
    return plain("".join(kept)).split()


@lru_cache(maxsize=65536)
def _matching(language: Language, word: str, is_month: bool) -> set[int]:
    """A spelling, or the start of one, since people shorten them in their own ways."""
    is_enough = len(word) >= (3 if is_month else 1)
    return {
        place
        for place, spellings in (enumerate(language.months, 1) if is_month else enumerate(language.weekdays))
        if word in spellings or (is_enough and any(name.startswith(word) for name in spellings))
    }


@cache
def _others() -> list[Language]:
    from importlib.metadata import version

    recipe = f"{_CACHE_FORMAT} {version('babel')}".encode()
    if kept := recall("languages", recipe):
        return [Language(**each) for each in json.loads(kept)]
    found = list({repr(each): each for each in map(_language, _official_locales())}.values())
    keep("languages", json.dumps(list(map(asdict, found))).encode(), recipe)
    return found


def _official_locales() -> list[str]:
    """Each language, and those of its countries and scripts that have months of their own."""
    from babel import localedata
    from babel.core import get_global

    spoken: Mapping[str, Any] = get_global("territory_languages")
    official = {
        language.partition("_")[0]
        for territory in spoken.values()
        for language, facts in territory.items()
        if facts["official_status"] in ("official", "de_facto_official", "official_regional")
    }
    return [
        name
        for name in sorted(localedata.locale_identifiers())
        if name.partition("_")[0] in official - {"en"} and _has_calendar(name)
    ]


def _has_calendar(name: str) -> bool:
    import pickle
    from pathlib import Path

    from babel import localedata

    # `localedata.load` would keep these unmerged data in Babel's own cache.
    return bool(pickle.loads(Path(localedata.resolve_locale_filename(name)).read_bytes()).get("months"))


def _language(name: str) -> Language:
    from babel import Locale

    locale = Locale.parse(name)

    def spellings(names: Any, key: int, widths: tuple[str, ...]) -> list[str]:
        found = (plain(names[use][width][key]) for width in widths for use in ("stand-alone", "format"))
        return list(dict.fromkeys(found))

    patterns = (locale.date_formats[width].pattern for width in ("full", "long", "medium"))
    literals = (re.sub(r"'([^']*)'|[A-Za-z]", r" \1 ", pattern) for pattern in patterns)
    return Language(
        [spellings(locale.days, day, ("wide", "abbreviated", "short", "narrow")) for day in range(7)],
        [spellings(locale.months, month, ("wide", "abbreviated")) for month in range(1, 13)],
        sorted({word for literal in literals for word in words_in(literal)}),
        [name for month in range(1, 13) for name in spellings(locale.months, month, ("wide",))],
    )
