"""Times of day as people type them: `06:30`, `0630`, `6.30pm`, `7a`, `7h`; and ranges such as `9-5`."""

from __future__ import annotations

import re
from fractions import Fraction
from functools import lru_cache

from rosterdsl.formats.tables.cells import Cell
from rosterdsl.model.phrases import clock
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange

_TIME = r"(?:noon|midnight|\d\d?(?:[:.hu]?\d\d(?::00)?)?(?: ?(?:[ap]\.?m\b\.?|[apu]\b|h(?:rs)?\b|uhr\b))?)"
_PARTS = re.compile(r"(\d\d?)(?:[:.hu]?([0-5]\d)(?::00)?)?(?:([ap])(?:\.?m\.?)?|(h(?:rs)?|u(?:hr)?))?")
CLOCK_RANGE = re.compile(
    rf"(?<![\d:/-])(?<!\d\.)({_TIME}) ?(?:[-–—~〜]|to|till?|until|bis|tot|à) ?({_TIME})(?![\d:/]|[.-]\d)",
    re.IGNORECASE,
)
_HOUR, _NOON = 60, 720


def read_time(cell: Cell) -> int:
    """Minutes after midnight."""
    text = cell.text
    # A spreadsheet keeps a time as a part of a day; `0.30` as text is half past midnight.
    if re.fullmatch(r"0[.,]\d{1,20}", text) and (cell.numeric or not re.fullmatch(r"0[.,][0-5]\d", text)):
        return round(Fraction(text.replace(",", ".")) * MINUTES_A_DAY)
    if text in ("0.25", "0.50"):
        raise cell.error("ambiguous", f"`{text}` could be a time or a part of a day", "write it as 6:30")
    if not (times := times_of(text)):
        raise cell.error("bad-time", f"`{text}` is not a time" if cell else "a time is missing", "write 6:30")
    return times[0]


def times_of(text: str) -> list[int]:
    """As on a 24-hour clock, and then twelve hours away if nothing rules that out."""
    text = text.lower().replace(" ", "").replace("noon", "12pm").replace("midnight", "12am")
    if not (match := _PARTS.fullmatch(text)):
        return []
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[3]:
        return [(hour % 12 + 12 * (match[3] == "p")) * _HOUR + minute] if 1 <= hour <= 12 else []
    time = hour * _HOUR + minute
    if hour > 12 or text[0] == "0" or "h" in text or match[4]:
        return [time] if time <= MINUTES_A_DAY else []
    return [time, (time + _NOON) % MINUTES_A_DAY]


@lru_cache(maxsize=4096)
def ranges_of(text: str) -> list[ClockRange]:
    """What a range may mean as a shift, the likeliest first: `9-5` is 09:00-17:00, or else 21:00-05:00."""
    if not (match := CLOCK_RANGE.fullmatch(text)):
        return []
    starts, ends = times_of(match[1]), times_of(match[2])
    if min(len(starts), len(ends)) == 1 and not re.search(r"\d ?[ap]|noon|mid", text, re.IGNORECASE):
        starts, ends = starts[:1], ends[:1]  # one end shows that the clock has 24 hours
    found = [ClockRange(start % MINUTES_A_DAY, end % MINUTES_A_DAY) for start in starts for end in ends]
    return sorted(found, key=lambda each: (not is_usual(each), not 6 * _HOUR <= each.start < 18 * _HOUR))


def length_of(times: ClockRange) -> int:
    return (times.end - times.start - 1) % MINUTES_A_DAY + 1


def is_usual(times: ClockRange) -> bool:
    return 2 * _HOUR <= length_of(times) < 14 * _HOUR


def read_clock_range(start: Cell, end: Cell) -> ClockRange:
    return ClockRange(read_time(start) % MINUTES_A_DAY, read_time(end) % MINUTES_A_DAY, at=start.at)


def clock_range_in(cell: Cell) -> ClockRange | None:
    """For cover and absence, which may have any length: as written, unless `9-5` would last 20 hours."""
    if not (match := CLOCK_RANGE.fullmatch(cell.text)):
        return None
    written = read_clock_range(cell.holding(match[1]), cell.holding(match[2]))
    likeliest = next(iter(ranges_of(cell.text)), written)
    is_odd = _NOON < length_of(written) < MINUTES_A_DAY
    return ClockRange(likeliest.start, likeliest.end, at=cell.at) if is_odd else written


def joined_times(start: Cell, end: Cell) -> str:
    """Two cells as one range. A word such as `OFF` in either, or in both, stands for the day."""
    texts = [
        clock(read_time(cell)) if cell.numeric and cell.text[:2] == "0." else cell.text
        for cell in (start, end)
    ]
    return "-".join(texts if all(map(times_of, texts)) else dict.fromkeys(filter(None, texts)))


def without_times(cell: Cell) -> tuple[Cell, Cell | None]:
    """`Early (7-3)` as its words and its range."""
    match = CLOCK_RANGE.search(cell.text)
    words = re.sub(r"[(\[] ?[)\]]", "", CLOCK_RANGE.sub("", cell.text, 1)).strip(" ,:-–")
    return (cell.holding(" ".join(words.split())), cell.holding(match[0])) if match else (cell, None)
