"""Times that are sound as they stand, but look as if they were read off a 12-hour clock."""

from __future__ import annotations

import re

from rosterdsl.language.text.pieces import Lines, Piece
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.phrases import clock, duration

_RANGE = re.compile(r'"(?:[^"\\]|\\.)*"|#.*|\b([0-9]{1,2}):([0-9]{2})\s*-\s*([0-9]{1,2}):([0-9]{2})(\s*\+)?')
_NOON = 12 * 60
_DAWN = 7 * 60  # a long duty that began in the morning may well end after this, but hardly before


def twelve_hour_clock(piece: Piece, lines: Lines) -> Diagnostic | None:
    times = next((match for match in _RANGE.finditer(piece.text) if match[1]), None)
    if not times or times[5]:
        return None
    start, end = (int(times[group]) * 60 + int(times[group + 1]) for group in (1, 3))
    padded = len(times[3]) == 2
    if not 60 <= end < start < _NOON + 60 or (padded and (end >= _DAWN or "paid" in piece.text.split())):
        return None
    meant = [f"{clock(start)}-{clock(end + _NOON)}", f"{clock((start + _NOON) % (2 * _NOON))}-{clock(end)}"]
    before, after = piece.text[: times.start()], piece.text[times.end() :]
    return Diagnostic(
        "twelve-hour-clock",
        f"`{times[0]}` lasts {duration(end + 2 * _NOON - start)}, and ends on the next day",
        lines.within(piece)(*times.span()),
        f"times are on the 24-hour clock, as in `{meant[0]}`",
        "warning",
        fixes=tuple(lines.fix(piece, before + each + after) for each in meant),
    )
