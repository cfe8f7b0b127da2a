"""Numbers, durations and costs in cells."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from fractions import Fraction
from typing import Literal

from rosterdsl.formats.tables.cells import Cell
from rosterdsl.formats.tables.times import read_time
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.expressions import Number
from rosterdsl.model.limits import MAX_NUMBER, MAX_WEIGHT
from rosterdsl.model.measures import Cost
from rosterdsl.model.selectors import MINUTES_A_DAY

_DECIMAL = r"\d{1,15}(?:[.,]\d{1,20})?"
_HOURS = r" ?(?:h|hrs?|hours?)"
_MINUTES = r" ?(?:m|mins?|minutes?)"
_MOST_FULL_TIME = Fraction(3, 2)
_FULL_TIME = re.compile(r"\b(?:[fw]te|fraction|share)\b", re.IGNORECASE)
COST = rf"(?:hard|{_DECIMAL}(?: (?:flat|squared))?)"


def read_count(cell: Cell, most: int = MAX_NUMBER) -> int:
    value = _decimal(cell, most=most)
    if value.denominator != 1 or value < 0:
        raise cell.error("bad-number", f"`{cell.text}` is not a whole number of 0 or more", "round it")
    return int(value)


def read_cost(cell: Cell) -> Cost | None:
    """None stands for a hard rule."""
    text = cell.text.lower()
    if text in ("", "hard"):
        return None
    shape: Literal["linear", "flat", "squared"] = "linear"
    if text.endswith((" flat", " squared")):
        shape = "flat" if text.endswith("flat") else "squared"
    return Cost(read_count(cell.holding(text.removesuffix(shape)), MAX_WEIGHT), shape, at=cell.at)


def read_minutes(cell: Cell) -> int:
    """`7h30m`, `7:30`, `450m`, or hours as `7.5` or `7,5h`."""
    text = cell.text.lower()
    sign, text = (-1, text[1:]) if text.startswith(("-", "−")) else (1, text)
    if match := re.fullmatch(rf"(\d{{1,9}})(?:{_HOURS} ?|:)([0-5]?\d)(?:{_MINUTES}|:00)?", text):
        return sign * (int(match[1]) * 60 + int(match[2]))
    if match := re.fullmatch(rf"(\d{{1,9}}){_MINUTES}", text):
        return sign * int(match[1])
    minutes = 60 * _decimal(cell.holding(re.sub(f"{_HOURS}$", "", text)), "write it as 7h30m or 7.5")
    if abs(minutes - round(minutes)) > Fraction(1, 4):  # 7.67 is as near as two places come to 7h40m
        raise cell.error("bad-number", f"`{cell.text}` is not a whole number of minutes", "write it as 7h30m")
    return sign * round(minutes)


def read_value(cell: Cell, form: str | None) -> Number:
    """A person's own value. `form` is what the column is known to hold, if anything."""
    text = cell.text.lower()
    if form == "clock":
        return Number(read_time(cell), "clock", at=cell.at)
    if form == "duration" or re.search(rf"\d(?:{_HOURS}|{_MINUTES}|:)", text):
        minutes = read_minutes(cell)
        is_time_of_day = form is None and ":" in text and 0 <= minutes <= MINUTES_A_DAY
        return Number(minutes, "clock" if is_time_of_day else "duration", at=cell.at)
    value = _decimal(cell.holding(text.removesuffix("%")))
    if value.denominator != 1:
        hint = f"for hours, write `{cell.text}h` or end the heading with `(h)`; for a share, use per cent"
        raise cell.error("bad-number", f"`{cell.text}` is not a whole number", hint)
    return Number(int(value), at=cell.at)


def are_fractions(cells: Sequence[Cell], heading: Cell) -> bool:
    """Whether a column holds parts of full time, as `0.8` and `1`, perhaps among `80%` and `80`."""
    plain = [value for cell in cells if (value := _plain_number(cell)) is not None]
    parts = [value for value in plain if value <= _MOST_FULL_TIME]
    if any(value.denominator > 1 for value in parts):
        return all(value.denominator == 1 and value >= 10 for value in plain if value not in parts)
    has_per_cent = any(cell.text.endswith("%") for cell in cells)
    if 1 in parts and (has_per_cent or (len(parts) == len(plain) and _FULL_TIME.search(heading.text))):
        one = next(cell for cell in cells if _plain_number(cell) == 1)
        one.warn("full-time", f"`{one.text}` was read as the number 1", "if it means full time, write `100%`")
    return False


def read_fraction(cell: Cell) -> Number:
    """In per cent."""
    if (value := _plain_number(cell)) is None or value > _MOST_FULL_TIME:
        return read_value(cell, "plain")
    if (100 * value).denominator > 1:
        cell.warn(
            "rounded",
            f"`{cell.text}` was read as {round(100 * value)}%",
            "a value is a whole number of per cent",
        )
    return Number(round(100 * value), at=cell.at)


def _plain_number(cell: Cell) -> Fraction | None:
    try:
        value = _decimal(cell)
    except InputError:
        return None
    return value if value >= 0 else None


def _decimal(cell: Cell, hint: str = "write it in digits", most: int = MAX_NUMBER) -> Fraction:
    text = unicodedata.normalize("NFKC", cell.text).replace("−", "-")
    if not cell.numeric and re.fullmatch(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", text):
        message = f"`{cell.text}` is ambiguous: `{text[-4]}` could mark thousands or decimals"
        raise cell.error("ambiguous-number", message, "leave out the thousands mark, or the last zeros")
    grouped = re.fullmatch(r"([-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d+)?", text)
    if grouped and not cell.numeric:
        text = grouped[1].replace(grouped[2], "") + (grouped[3] or "")
    if not re.fullmatch(rf"[-+]?{_DECIMAL}(?:[eE][-+]?[01]?\d)?", text):
        raise cell.error("bad-number", f"`{cell.text}` is not a number", hint)
    value = Fraction(text.replace(",", "."))
    if abs(value) > most:
        raise cell.error("too-large", f"`{cell.text}` is past the limit of {most:,}", "use a smaller number")
    return value
