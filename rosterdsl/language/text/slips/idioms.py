"""Everyday ways to write times, dates and bounds, each with the language's own.

An idiom only proposes. It may be as eager as it likes, since nothing is offered unless it parses.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, get_args

from rosterdsl.model.phrases import clock, quoted
from rosterdsl.model.selectors import Nth

Match = re.Match[str]

_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"|#.*')
_DAY = r"\b(mon|tue|wed|thu|fri|sat|sun)(?:s|r|rs|(?:s|nes|rs|ur)?days?)?\b"
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH = rf"(?P<month>{_MONTHS.replace(' ', '|')})[a-z]*\.?"
_DATE = r"\d{4}-\d\d?-\d\d?"
_UNTIL = r"\s*(?:[-–—]|\.{2,}|\b(?:to|through|thru|until|till)\b)\s*"
_TIME = r"(\d\d?)(?:[:.h]?([0-5]\d))?(?:\s*([ap])\.?m\b\.?|h\b)?"
_FIGURE = r"\d+(?:\.\d+)?(?:h\d*m?|m|%)?(?![\w:])"
_BOUND = r"(?<!\d):|:(?!\d)"  # the colon before a bound, and not that of a time
_BEFORE_THE_COLON = "(?:per|in any|on|by|between|to date|closed|uncut|instead)"
_TERMS = r"(?=\s+(?:cost|as)\b|\s*\Z)"
_COUNTED = r"(?:days?|shifts?|times?|people|persons?|staff|nurses?|doctors?)"


class Proposal(NamedTuple):
    """Puts `new` in place of the text from `start` to `end`. `advice` says why."""

    start: int
    end: int
    new: str
    advice: str

    def applied_to(self, text: str) -> str:
        before, after = text[: self.start], text[self.end :]
        before = before.rstrip(" ") if self.new.startswith(" ") else before
        return (before + self.new + (after.lstrip(" ") if self.new.endswith(" ") else after)).strip()


class _Idiom(NamedTuple):
    """`rewrite` is a template or gives the alternatives; `{}` in `advice` stands for the new text."""

    pattern: str
    rewrite: str | Callable[[Match], list[str]]
    advice: str = "write `{}`"


def _times(match: Match) -> list[str]:
    def minutes(hour: str, minute: str | None, half: str | None) -> int:
        hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
        return hours * 60 + int(minute or 0)

    first, last = match.groups()[:3], match.groups()[3:]
    start, end = minutes(*first), minutes(*last)
    if not first[2] and last[2] and 0 < start < 13 * 60:  # in `7-3pm` and `2-10pm`, the shorter span
        start = min(start, (start + 720) % 1440, key=lambda each: (end - each - 1) % 1440)
    elif not last[2] and len(last[0]) == 1 and 60 <= end < start < 13 * 60:  # `9-5`
        end += 720
    return [f"{clock(start)}-{clock(end)}"]


def _numeric_date(match: Match) -> list[str]:
    first, second, last = map(int, match.groups())
    if first > 31:
        return [f"{first}-{second:02}-{last:02}"]
    year = last + 2000 * (last < 100)
    return [f"{year}-{second:02}-{first:02}", f"{year}-{first:02}-{second:02}"]


def _worded_date(match: Match) -> list[str]:
    month = _MONTHS.split().index(match["month"].lower()) + 1
    return [f"{match['year']}-{month:02}-{int(match['day']):02}"]


def _weekdays(match: Match) -> list[str]:
    return ["..".join(day.title() for day in match.groups())]


def _hours(match: Match) -> list[str]:
    return [match[1].replace(",", ".") + "h" + (f"{int(match[2])}m" if match[2] and int(match[2]) else "")]


def _without_unit(match: Match) -> list[str]:
    """A unit may go if it only repeats what is counted: `run of Night: at most 3 nights`."""
    subject, unit = match.string[: match.start()].lower(), match[2].lower()
    if re.match(r"(?:(?:spread|total|average) of )?(?:longest )?(?:rest|hours)\b", subject):
        return [f"{int(match[1]) * 24}h"] if unit.startswith("day") and "rest" in subject else []
    return [match[1]] if re.fullmatch(_COUNTED, unit) or unit.removesuffix("s") in subject else []


def _within(match: Match) -> list[str]:
    return [f"within {int(match[1]) * (7 if match[2].lower() == 'week' else 1)} days"]


def _next_day(match: Match) -> list[str]:
    start, end = (int(match[group]) * 60 + int(match[group + 1]) for group in (1, 3))
    return [f"{clock(start)}-{clock(end)}" + "+1" * (end > start)]


def _request(match: Match) -> list[str]:
    return [("prefer " if re.search(r"\bcost\b", match.string) else "require ") + match[0]]


_DATE_ADVICE = "write dates as year-month-day: `{}`"
_WINDOW_ADVICE = "write `{}`, or for fixed blocks a start, as in `per 2 weeks from 2027-01-04`"
_IDIOMS = (
    _Idiom(
        r"[“”„«‘']([^“”„«»‘’\n]+?)[“”»’'](?!\w)", lambda m: [quoted(m[1])], "only straight quotes count: {}"
    ),
    _Idiom(r"\s*//", "  #", "a comment starts with `#`"),
    _Idiom(r"(?<!\d[.:])\b(\d{1,4})[-./](\d\d?)[-./](\d{1,4})\b(?![.:]\d)", _numeric_date, _DATE_ADVICE),
    _Idiom(rf"\b(?P<day>\d\d?)(?:st|nd|rd|th|\.)? {_MONTH},? (?P<year>\d{{4}})", _worded_date, _DATE_ADVICE),
    _Idiom(rf"\b{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{{4}})", _worded_date, _DATE_ADVICE),
    _Idiom(rf"(?:from )?({_DATE}){_UNTIL}({_DATE})", r"\1..\2", "write a range as `{}`"),
    _Idiom(rf"(?:from|between) ({_DATE})(?:{_UNTIL}| and )({_DATE})", r"on \1..\2"),
    _Idiom(rf"(?:from )?{_DAY}{_UNTIL}{_DAY}", _weekdays, "write a range as `{}`"),
    _Idiom(_DAY, _weekdays),
    _Idiom(
        r"\b([1-4])(?:st|nd|rd|th)(?= (?:mon|tue|wed|thu|fri|sat|sun))",
        lambda m: [get_args(Nth)[int(m[1]) - 1]],
    ),
    _Idiom(
        rf"(?:from )?(?<![\w:.-]){_TIME}{_UNTIL}{_TIME}(?![\w-]|:\d)",
        _times,
        "write times on the 24-hour clock, as in `{}`",
    ),
    _Idiom(
        r"\b(\d+(?:[.,]\d+)?)\s*(?:hours?|hrs?|h)(?:\s*(?:and )?(\d\d?)\s*(?:minutes?|mins?|m))?\b",
        _hours,
        "write a length of time as `{}`",
    ),
    _Idiom(r"\b(\d+):(\d\d)\s*(?:hours?|hrs?|h)\b", _hours, "write a length of time as `{}`"),
    _Idiom(r"\b(\d+)\s*(?:minutes?|mins?|m)\b", r"\1m", "write a length of time as `{}`"),
    _Idiom(r"(?<=paid )(\d+):(\d\d)\b", _hours, "write a length of time as `{}`"),
    _Idiom(r"(?<=paid )\d+(?:\.\d+)?(?![\w:.,]|\s+[hm])", r"\g<0>h", "a length of time has a unit: `{}`"),
    _Idiom(r"\b(\d+) *(?:per ?cent)\b", r"\1%"),
    _Idiom(r"\b(\d{1,3})[, ](\d{3})\b", r"\1\2", "write a number with digits only: `{}`"),
    _Idiom(r"\b(\d+) (?:consecutive )?([a-z]+)\b(?: in a row)?", _without_unit, "write just `{}`"),
    _Idiom(r"(?<=\d) in a row", "", "a `run` is in a row already"),
    _Idiom(r"\b(?:max(?:imum)?\b\.?(?: of)?|(?:no|not) more than|up to|atmost)|<=|≤", " at most "),
    _Idiom(r"\b(?:min(?:imum)?\b\.?(?: of)?|(?:no|not) (?:less|fewer) than|atleast)|>=|≥", " at least "),
    _Idiom(r"(?:\b(?:less|fewer) than |<\s*)(\d+)(?![\w.:]| h)", lambda m: [f" at most {int(m[1]) - 1}"]),
    _Idiom(r"(?:\bmore than |>\s*)(\d+)(?![\w.:]| h)", lambda m: [f" at least {int(m[1]) + 1}"]),
    _Idiom(rf"==?(?=\s*{_FIGURE})", " exactly "),
    _Idiom(rf"({_FIGURE}) or more\b", r"at least \1"),
    _Idiom(rf"({_FIGURE}) or (?:less|fewer)\b", r"at most \1"),
    _Idiom(rf"\b(?:between|from) ({_FIGURE}) (?:and|to) ({_FIGURE})", r"\1 to \2"),
    _Idiom(rf"\bat least ({_FIGURE})(?:,| and| but)? at most ({_FIGURE})", r"\1 to \2"),
    _Idiom(rf"(?<=: )({_FIGURE})\s*(?:[-–—]|\.\.)\s*({_FIGURE})", r"\1 to \2", "a range is `N to M`: `{}`"),
    _Idiom(
        rf"(?<=:)\s*({_FIGURE}){_TERMS}",
        lambda m: [f" {bound} {m[1]}" for bound in ("at least", "exactly", "at most")],
        "a bound is `at least N`, `at most N`, `exactly N` or `N to M`",
    ),
    _Idiom(r"(?<=: )\d+(?:, \d+)*(?: or \d+)+", lambda m: ["one of " + m[0].replace(" or", ",")]),
    _Idiom(rf"(?<=between ){_TIME} and {_TIME}(?![\w-]|:\d)", _times, "write times as in `{}`"),
    _Idiom(r"(\d+):(\d\d)-(\d+):(\d\d) \(?(?:the )?next day\)?", _next_day),
    _Idiom(r"\b(?:on[- ]call|stand[- ]by)\b", "standby"),
    _Idiom(r"% of (?!count|hours)", "% of count of ", "a share is of a measure: `{}`"),
    _Idiom(r"\brests? (?:of )?(?:less than|shorter than|below|<)", "rests under "),
    _Idiom(r"\brests? (?:of )?(?:more than|longer than|above|>)", "rests over "),
    _Idiom(r"\b(runs|breaches) (?!of\b)", r"\1 of "),
    _Idiom(r"(?<=after )(?:at least )?(\d+)\+?(?= (?!or\b))", r"\1 or more"),
    _Idiom(r"\b(?:with)?in (\d+) (day|week)s?\b", _within),
    _Idiom(r"\b(?:for|between|across|over)\b", "among"),
    _Idiom(r"\b(?:an?|each|every|in a) (day|week|weekend|month|year)\b", r"per \1"),
    _Idiom(r"\b(week|month|year)ly\b", r"per \1"),
    _Idiom(
        r"\b(?:in|per|within|over|every|in every) (\d+(?: days?| weeks?|h| hours))\b",
        r"in any \1",
        _WINDOW_ADVICE,
    ),
    _Idiom(r"\b(?:per|a|each|every) fortnight\b", "in any 2 weeks", _WINDOW_ADVICE),
    _Idiom(
        rf"\s*(?:{_BOUND})(\s*[^\n]+?)\s+({_BEFORE_THE_COLON}\b[^\n]*?){_TERMS}",
        lambda m: [f" {m[2]}:{m[1]}"],
        "only the bound follows the colon: `{}`",
    ),
    _Idiom(r"\b(as \S+) (cost \d+(?: flat| squared)?)", r"\2 \1", "the cost comes before the name"),
    _Idiom(r"\s*(?:-+>|=>|→|\b(?:followed by|before)\b)\s*", " then "),
    _Idiom(r"\s*(?:&|\band\b)\s*", ", ", "a list takes commas"),
    _Idiom(r"\A(together .+) and\b", r"\1 with"),
    _Idiom(r"\A(?!leave\b)\w+(?= on\b[^:]*\Z)", _request, "say how firm the request is: `{}`"),
    _Idiom(r"\Aforbid(?=.*\bcost\b)", "avoid", "`forbid` is a hard rule; with a cost, write `avoid`"),
    _Idiom(r"\Arequire(?=.*\bcost\b)", "prefer", "`require` is a hard rule; with a cost, write `prefer`"),
)


def idioms(text: str, stop: int) -> Iterator[Proposal]:
    """What the idioms at the place of the mistake may mean."""
    hidden = _QUOTED.sub(lambda match: "\0" * len(match[0]), text)
    for pattern, rewrite, advice in _IDIOMS:
        for masked in re.finditer(pattern, hidden, re.IGNORECASE):
            start, end = masked.span()
            if (start <= stop and not text[end:stop].strip()) or pattern.startswith(r"\A"):
                match = re.compile(pattern, re.IGNORECASE).match(text, start)
                if match and match.end() == end:
                    meant = [match.expand(rewrite)] if isinstance(rewrite, str) else rewrite(match)
                    yield from (Proposal(start, end, new, advice.format(new.strip())) for new in meant)
