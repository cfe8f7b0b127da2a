"""How much of a measure falls in one window: what is settled, and what each day to come can add."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from itertools import accumulate
from typing import NamedTuple, cast

from attrs import frozen

from rosterdsl.compiler.context import Context, Row, Table
from rosterdsl.compiler.line import Line, Step, no_units
from rosterdsl.compiler.measures import weekend_count, windowed_meter
from rosterdsl.compiler.measures.meters import YESTERDAY, Amounts, Peak, Piece, Pulses, Tracker
from rosterdsl.compiler.past import carry_into
from rosterdsl.compiler.program import Form, State, Tally, Term
from rosterdsl.compiler.windows import Window, weekends_in
from rosterdsl.model.measures import Measure, Scope, WeekendCount

MOST_STATES_TO_FOLLOW = 20_000  # on a day, when looking for the most that is within reach
_ITSELF = cast(Row, range(2**62))  # as a row, it gives any pulse back

Seen = tuple[State, int]  # what a tracker holds, and its peak so far


class Source(NamedTuple):
    """A machine whose pulses are a portion's *signals*, and its state after the settled days.

    Where there is none, the duty itself is the signal.
    """

    step: Step
    start: State


@frozen(eq=False)
class Scale:
    """What each signal adds on each day. The days before n add at most `room[n]`, less a constant.

    If `tight`, no day's amount raises what can still be reached, so a shortfall can be certain early.
    """

    table: Table | Mapping[int, Row]
    room: Sequence[int] | Mapping[int, int]
    tight: bool


@frozen
class Portion:
    """A person's value in one window: `past`, `credit` for leave to come, and what the signals of `days` add.

    `unknown` is the most that the window's unknown days could add. Two windows that `hold` the same are one.
    """

    source: Source | None
    scale: Scale
    days: range
    past: int
    credit: int
    unknown: int
    has_past: bool
    holds: Window

    @property
    def settled(self) -> int:
        return self.past + self.credit

    def room_from(self, day: int) -> int:
        days, room = self.days, self.scale.room
        return room[days.stop] - room[max(day, days.start)] if day < days.stop and days else 0

    def adds(self, day: int, signal: int) -> int:
        return self.scale.table[day][signal] if day in self.days else 0

    def added(self, line: Line, duties: Sequence[int], known: dict[Source, list[int]]) -> int:
        """`known` keeps a line's signals for the next window."""
        signals = duties
        if source := self.source:
            if source not in known:
                known[source], state = list(duties), source.start
                for day in range(line.live, line.days):
                    state, known[source][day] = source.step(state, day, duties[day])
            signals = known[source]
        return sum(self.scale.table[day][signals[day]] for day in self.days)

    def reachable(self, line: Line) -> int:
        """The most that its `days` can add."""
        if self.source is None:
            return sum(max(self.adds(day, duty) for duty in line.options(day)) for day in self.days)
        best = {self.source.start: 0}
        for day in range(line.live, self.days.stop):
            before, best = best, {}
            for state, total in before.items():
                for duty in line.options(day):
                    after, pulse = self.source.step(state, day, duty)
                    best[after] = max(best.get(after, 0), total + self.adds(day, pulse))
            if len(best) > MOST_STATES_TO_FOLLOW:
                return max(best.values()) + self.room_from(day + 1)
        return max(best.values())

    def form(self, line: Line, base: int, factor: int = 1) -> Form:
        """`factor` times the sum of `base` and what its `days` add."""
        context, table, days = line.context, self.scale.table, self.days
        if self.source is None or not days:
            parts = context.shared((self.scale, days, factor), partial(_by_row, context, table, days, factor))
            return Form(tuple(Term((line.person,), *part) for part in parts), constant=base * factor)
        pulsing = step = self.source.step

        def within(state: State, day: int, duty: int) -> tuple[State, int]:
            if day >= days.stop:
                return None, 0
            state, pulse = pulsing(state, day, duty)
            return state, table[day][pulse] if day in days else 0

        if table[days[0]] is not _ITSELF or days != range(line.live, line.days):
            step = context.shared((pulsing, self.scale, days), lambda: within)
        tally = Tally(line.person, line.machine(step, no_units, self.source.start), factor)
        return Form(tallies=(tally,), constant=base * factor)

    def any_of(self, line: Line, factor: int) -> Tally:
        """`factor` if its days add anything, and otherwise 0."""
        source, days, table = self.source, self.days, self.scale.table

        def step(state: tuple[State] | None, day: int, duty: int) -> tuple[State, int]:
            if state is None or day >= days.stop:
                return None, 0
            inner, signal = signal_of(source, state[0], day, duty)
            return (None, 1) if day in days and table[day][signal] else ((inner,), 0)

        shared = line.context.shared(("any", source and source.step, self.scale, days), lambda: step)
        return Tally(line.person, line.machine(shared, no_units, (start_of(source),)), factor)


def signal_of(source: Source | None, state: State, day: int, duty: int) -> tuple[State, int]:
    return source.step(state, day, duty) if source else (None, duty)


def start_of(source: Source | None) -> State:
    return source.start if source else None


def terms_of(context: Context, person: int, table: Table, days: range, factor: int = 1) -> tuple[Term, ...]:
    parts = context.shared(("terms", table, days, factor), partial(_by_row, context, table, days, factor))
    return tuple(Term((person,), *part) for part in parts)


def _by_row(
    context: Context, table: Table | Mapping[int, Row], days: range, factor: int
) -> list[tuple[tuple[int, ...], Row]]:
    grouped: dict[Row, list[int]] = {}
    for day in days:
        grouped.setdefault(table[day], []).append(day)
    return [(tuple(on), context.by_choice(row, factor)) for row, on in grouped.items() if any(row)]


class Portions:
    """One person's portions of one measure, in the windows of one scope."""

    def __init__(self, line: Line, measure: Measure, scope: Scope) -> None:
        self.line, self.measure, self.scope = line, measure, scope
        self.meter = windowed_meter(line, measure)
        if isinstance(measure, WeekendCount) and scope.kind == "period":
            self.meter = weekend_count.meter(line, measure, since=0)  # a weekend counts by its days in it

    def of(self, window: Window) -> Portion:
        """It has no `days` if all is settled."""
        line, meter = self.line, self.meter
        if isinstance(meter, Peak):
            return _of_peak(line, meter, window)
        if isinstance(meter, Amounts) and window.minutes:
            return _by_the_clock(line, meter, window, *window.minutes)
        carry = carry_into(line, self.measure, self.scope, window)
        if meter.weekends is not None and self.scope.kind not in ("period", "to_date"):
            held, others = weekends_in(line, window)
            window = Window(held.first, held.last) if held else Window(line.live, line.live - 1)
            unknown = sum(carry is None or day >= 0 for day in others)
        else:
            beyond = (*window.before, *window.after) if carry is None else window.after
            unknown = sum(_most_on(line, meter, day) for day in beyond)
        first = window.first if carry is None else max(window.first, 0)
        is_late = isinstance(meter, Pulses) and meter.late and window.last >= line.live
        days = range(max(first, line.live), min(window.last + 1 + is_late, line.days))
        settled = range(first, min(line.live, window.last + 1))
        if isinstance(meter, Pulses):
            source, pulses = self._replayed
            past, credit = sum(pulses[day] for day in settled), 0
        else:
            source, past = None, sum(meter.table[d][line.past[d]] + meter.credit.get(d, 0) for d in settled)
            credit = sum(paid for day, paid in meter.credit.items() if day in days)
        scale = _scale(line, meter, range(first, window.last + 1) if is_late else None)
        has_past = window.first < line.live or carry is not None
        return Portion(source, scale, days, past + (carry or 0), credit, unknown, has_past, window)

    @cached_property
    def _replayed(self) -> tuple[Source, Counter[int]]:
        line, meter = self.line, cast(Pulses, self.meter)
        state, past = meter.first, Counter[int]()
        for day in range(line.first, line.live):
            state, pulse = meter.step(state, day, line.past[day])
            past[day - (meter.late and pulse == YESTERDAY)] += bool(pulse) if meter.late else pulse
        return Source(meter.step, state), past


def _most_on(line: Line, meter: Amounts | Pulses, day: int) -> int:
    if line.is_away(day):
        return 0
    if isinstance(meter, Pulses):
        return meter.possible(day)
    row = meter.row(day)
    return max(row[duty] for duty in line.context.choices.workable)


def _scale(line: Line, meter: Amounts | Pulses, owned: range | None) -> Scale:
    """A late pulse counts if the day that it belongs to is `owned`."""
    days = range(line.days)

    def build() -> Scale:
        if isinstance(meter, Amounts):
            duties = line.context.choices.duty_of[-1] + 1
            return Scale(meter.table, [0, *accumulate(max(meter.table[day][:duties]) for day in days)], True)
        rows = [_ITSELF if owned is None else (0, int(day - 1 in owned), int(day in owned)) for day in days]
        return Scale(Table(rows), [0, *accumulate(map(meter.possible, days))], False)

    return line.context.shared(
        ("scale", meter.table if isinstance(meter, Amounts) else meter.step, owned), build
    )


def _inside(piece: Piece, opens: int, closes: int) -> int:
    """Pay is spread evenly over a piece, and rounded so that its parts add up."""
    start, end, paid = piece
    first, last = max(start, opens), min(end, closes)
    if first >= last:
        return 0
    return paid * (last - start) // (end - start) - paid * (first - start) // (end - start)


def _by_the_clock(line: Line, meter: Amounts, window: Window, opens: int, closes: int) -> Portion:
    """Paid leave is spread over its date."""
    context, dates = line.context, window.whole

    def earned(day: int, paid: Mapping[int, int]) -> int:
        return _inside((context.minute(day), context.minute(day + 1), paid[day]), opens, closes)

    def row(day: int) -> Row:
        is_whole = opens <= context.minute(day) and context.minute(day + context.reach + 1) <= closes
        if is_whole:
            return meter.row(day)
        own = [sum(_inside(piece, opens, closes) for piece in pieces) for pieces in meter.pieces(day)]
        return (earned(day, meter.if_free), *own[1:]) if day in meter.if_free else tuple(own)

    def build() -> tuple[dict[int, Row], range, Scale]:
        rows = {day: row(day) for day in range(dates.start - context.reach, dates.stop)}
        ahead = [day for day in rows if line.live <= day < line.days and any(rows[day])]
        ahead = ahead or [min(max(dates.start, line.live), line.days - 1)]
        days = range(ahead[0], ahead[-1] + 1) if max(dates.start, line.live) < dates.stop else range(0)
        table = {day: rows.get(day, (0,) * len(context.works)) for day in days}
        room = dict(enumerate(accumulate(map(max, table.values()), initial=0), days.start))
        return rows, days if line.live < line.days else range(0), Scale(table, room, True)

    free = (meter.if_free.get(day) for day in dates)
    rows, days, scale = context.shared((meter.key, opens, closes, line.live, *free), build)
    past = sum(row[line.past[day]] for day, row in rows.items() if line.first <= day < line.live)
    past += sum(earned(day, meter.credit) for day in dates if day < line.live and day in meter.credit)
    credit = sum(earned(day, meter.credit) for day in dates if day >= line.live and day in meter.credit)
    beyond = (row for day, row in rows.items() if not line.first <= day < line.days)
    unknown = sum(max(row[duty] for duty in context.choices.workable) for row in beyond)
    return Portion(None, scale, days, past, credit, unknown, min(rows) < line.live, window)


def tracked(line: Line, peak: Peak, window: Window, duties: Sequence[int], stop: int) -> Seen:
    """After the window's known days until `stop`, with its unknown days before them taken at their best."""
    tracker = peak.tracker(window)
    held, most = at_best(tracker, (tracker.empty, 0), window.before)
    for day in range(max(line.first, window.first - peak.lead), min(stop, window.last + 1)):
        held, value = tracker.add(held, day, duties[day])
        most = max(most, value)
    return held, most


def at_best(tracker: Tracker, seen: Seen, days: range) -> Seen:
    held, most = seen
    for day in days:
        held, value = tracker.best(held, day)
        most = max(most, value)
    return held, most


def known_part(line: Line, window: Window) -> Window:
    minutes = window.minutes and (window.minutes[0], min(window.minutes[1], line.context.minute(line.days)))
    return Window(window.first, window.last, minutes=minutes)


def _of_peak(line: Line, peak: Peak, whole: Window) -> Portion:
    """A peak is the sum of its rises, which a machine of the window's own gives."""
    window = known_part(line, whole)
    days = range(max(window.first - peak.lead, line.live), window.last + 1)
    seen, add = tracked(line, peak, window, line.past, line.live), peak.tracker(window).add

    def step(before: Seen, day: int, duty: int) -> tuple[State, int]:
        if day not in days:
            return before if day < days.start else None, 0
        held, value = add(before[0], day, duty)
        return (held, max(before[1], value)), max(0, value - before[1])

    def scale() -> Scale:
        return Scale(Table([_ITSELF] * line.days), range(0, (line.days + 1) * peak.rise, peak.rise), False)

    source = Source(line.context.shared(("rises", peak.key, window, days), lambda: step), seen)
    tracker = peak.tracker(Window(whole.whole.start, whole.whole.stop - 1))
    unknown = range(whole.whole.start, whole.whole.start + len(whole.before) + len(whole.after))
    rises, hoped = (
        line.context.shared(("rises", peak.rise), scale),
        at_best(tracker, (tracker.empty, 0), unknown),
    )
    return Portion(source, rises, days, seen[1], 0, hoped[1], window.first < line.live, window)
