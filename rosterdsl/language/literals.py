"""Names, numbers, dates, times and verbs as an author typed them, in rule text or YAML."""

from __future__ import annotations

import calendar
import re
import unicodedata
from datetime import date
from fractions import Fraction

from rosterdsl.model import phrases
from rosterdsl.model.diagnostics import InputError, Name, Position, located, mistake
from rosterdsl.model.expressions import Number
from rosterdsl.model.limits import MAX_NUMBER, MAX_WEIGHT
from rosterdsl.model.measures import Cost
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange

_DATE = re.compile(r"([0-9]{4})-([0-9]{1,2})-([0-9]{1,2})")
_CLOCK = re.compile(r"([0-9]+):([0-5][0-9])")
_DURATION = re.compile(r"([0-9]+(?:\.[0-9]+)?)h(?:([0-5]?[0-9])m?)?|([0-9]+)m")
_ESCAPE = re.compile(r"\\(u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|.)")
_LONGEST_FIGURE = 40  # Python itself refuses to convert thousands of digits
_SOFT_VERB = {"forbid": "avoid", "require": "prefer"}
_HARD_VERB = {soft: hard for hard, soft in _SOFT_VERB.items()}


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_FIGURE else text[: _LONGEST_FIGURE - 3] + "..."


def word(text: str, at: Position) -> Name:
    if not phrases.is_word(text):
        curly = any(mark in text for mark in "“”„«»")
        hint = 'only straight quotes count: "Ana Berg"' if curly else f"quote it: {phrases.quoted(text)}"
        raise mistake("syntax", f"{shortened(text)!r} is not a word", at, hint)
    return located(text, at)


def unquote(text: str, at: Position) -> Name:
    def character(escape: re.Match[str]) -> str:
        if len(escape[1]) > 1:
            return chr(int(escape[1][1:], 16))
        if escape[1] not in phrases.ESCAPES:
            hint = "write `\\\\` for a backslash, or `/` in a path"
            raise mistake("syntax", f"`{escape[0]}` means nothing inside quotes", at, hint)
        return phrases.ESCAPES[escape[1]]

    return located(unicodedata.normalize("NFC", _ESCAPE.sub(character, text[1:-1])), at)


def _too_large(text: str, at: Position, most: int) -> InputError:
    return mistake("too-large", f"`{shortened(text)}` is too large", at, f"the limit is {most:,}")


def _matched(
    pattern: re.Pattern[str], text: str, at: Position, most: int = MAX_NUMBER
) -> re.Match[str] | None:
    match = pattern.fullmatch(text)
    if match and len(text) > _LONGEST_FIGURE:
        raise _too_large(text, at, most)
    return match


def _limited(value: int, text: str, at: Position, most: int = MAX_NUMBER) -> int:
    if value > most:
        raise _too_large(text, at, most)
    return value


def integer(text: str, at: Position, most: int = MAX_NUMBER) -> int:
    if not _matched(re.compile("[0-9]+"), text, at, most):
        hint = "counts and costs are whole numbers, 0 or more; time takes a unit, as in `7.5h` or `7h30m`"
        raise mistake("bad-number", f"`{shortened(text)}` is not a whole number", at, hint)
    return _limited(int(text), text, at, most)


def weight(text: str, at: Position) -> int:
    return integer(text, at, MAX_WEIGHT)


def duration(text: str, at: Position) -> int:
    """In minutes."""
    match = _matched(_DURATION, text, at)
    minutes = match and Fraction(match[1] or 0) * 60 + int(match[2] or match[3] or 0)
    if minutes is None or minutes.denominator != 1:
        message = f"`{shortened(text)}` is not a length of time in whole minutes"
        raise mistake("bad-duration", message, at, "write it like `8h`, `7h30m`, `7.5h` or `45m`")
    return _limited(int(minutes), text, at)


def _clock(text: str, at: Position, latest: int) -> int:
    match = _matched(_CLOCK, text, at)
    minutes = match and int(match[1]) * 60 + int(match[2])
    if minutes is None or minutes > latest:
        hint = "times run from 00:00 to 24:00; a shift that ends earlier than it starts ends the next day"
        raise mistake("bad-time", f"`{shortened(text)}` is not a time of day", at, hint)
    return minutes


def clock_range(
    start: str, end: str, start_at: Position, end_at: Position, at: Position, later: int = 0
) -> ClockRange:
    first = _clock(start, start_at, MINUTES_A_DAY - 1)
    return ClockRange(first, _clock(end, end_at, MINUTES_A_DAY) % MINUTES_A_DAY, later, at=at)


def number(text: str, at: Position) -> Number:
    """`3`, `-3`, `8h30m` or `06:30`."""
    sign, figure = (-1, text[1:]) if text.startswith("-") else (1, text)
    if ":" in figure:
        return Number(sign * _clock(figure, at, MAX_NUMBER), "clock", at=at)
    if "h" in figure or "m" in figure:
        return Number(sign * duration(figure, at), "duration", at=at)
    return Number(sign * integer(figure, at), at=at)


def calendar_date(text: str, at: Position) -> date:
    match = _DATE.fullmatch(text)
    if not match:
        hint = "write dates as year-month-day, such as 2027-02-01"
        raise mistake("bad-date", f"`{shortened(text)}` is not a date", at, hint)
    year, month, day = map(int, match.groups())
    if not year or not 1 <= month <= 12:
        raise mistake("bad-date", f"there is no date {text}", at, "the order is year-month-day")
    days = calendar.monthrange(year, month)[1]
    if not 1 <= day <= days:
        hint = f"{calendar.month_name[month]} {year} has {days} days"
        raise mistake("bad-date", f"there is no date {text}", at, hint)
    return date(year, month, day)


def check_verb(verb: str, cost: Cost | None, at: Position) -> None:
    """The verb says whether a rule is hard, and so does the cost: they must agree."""
    if verb in _SOFT_VERB and cost:
        hint = f"remove the cost, or write `{_SOFT_VERB[verb]}`"
        raise mistake("unexpected-cost", f"`{verb}` is a hard rule, so it has no cost", cost.at, hint)
    if verb in _HARD_VERB and not cost:
        hint = f"add a cost such as `cost 10`, or write `{_HARD_VERB[verb]}` for a hard rule"
        raise mistake("missing-cost", f"`{verb}` needs a cost", at, hint)
