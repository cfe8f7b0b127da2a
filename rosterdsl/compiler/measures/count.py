"""`count of Night`: shifts worked, or days where the entry is a day off."""

from __future__ import annotations

from rosterdsl.compiler.entries import matches, picked
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Amounts, Piece
from rosterdsl.model.measures import Count
from rosterdsl.model.phrases import phrase
from rosterdsl.model.roster import Duty


def meter(line: Line, measure: Count) -> Amounts:
    context, entry = line.context, measure.entry

    def counted(duty: Duty) -> Duty:
        """Those that match only together count once."""
        shifts = picked(context.lookup, entry, duty)
        return tuple(one for one in shifts if matches(context.lookup, entry, (one,))) or shifts[:1]

    def count(duty: Duty, on_leave: bool) -> int:
        return len(counted(duty)) if duty else int(matches(context.lookup, entry, duty, on_leave))

    row = line.rows("count", entry, measure.on, count)

    def pieces(day: int) -> list[list[Piece]]:
        """A shift counts in its first minute, and so does a day off."""

        def starts(duty: Duty) -> list[int]:
            return [context.span(one, day, measure.at)[0] for one in counted(duty)]

        return [
            [(start, start + 1, 1) for start in starts(duty) or [context.minute(day)]] if amount else []
            for duty, amount in zip(context.choices.duties, row(day), strict=True)
        ]

    key = measure, line.leave_seen_by(entry), line.tenure
    return Amounts(context.table(key, row), row, key, pieces, noun=f"of {phrase(entry)}", on=measure.on)
