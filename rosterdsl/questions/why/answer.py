"""Why somebody has an entry: what the best roster without it costs, or the clash that forces it."""

from __future__ import annotations

import datetime
import threading
from collections.abc import Iterator

from attrs import frozen

from rosterdsl.compiler.program import Origin
from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Report, Result
from rosterdsl.model.roster import Duty, Roster
from rosterdsl.questions.asking import (
    QUESTION,
    check_dated,
    day_number,
    deadline_after,
    person_number,
    refusal,
    with_threads,
)
from rosterdsl.questions.effects import Effect, figures_json
from rosterdsl.questions.rescoring import Rescorer, shifts_of
from rosterdsl.questions.wording import MOST_LISTED, clash_lines, edit_text, indented, payment_text
from rosterdsl.report.as_json import Json
from rosterdsl.report.dates import day_text
from rosterdsl.report.wording import counted

TIME_LIMIT = 4.5  # seconds


@frozen
class Reason:
    """`without` is the best roster that lacks the entry, and `effect` how that differs from the one `given`.

    `keeping` is the best roster that has the entry. It is None if the entry is forced.
    """

    person: str
    date: datetime.date
    entry: Duty
    whole_day: bool
    given: Report
    without: Result
    effect: Effect | None
    keeping: Result | None

    @property
    def proven(self) -> bool:
        """Whether the status and cost of `without` are."""
        return self.without.status in ("optimal", "infeasible")

    def sentences(self) -> list[str]:
        return list(self._sentences())

    def _sentences(self) -> Iterator[str]:
        without, given = self.without, self.given
        has = f"works {duty_text(self.entry)}" if self.entry else "is off"
        that = "that day off" if not self.entry else "work on that day" if self.whole_day else "that shift"
        breaches = counted(given.hard, "hard breach", "hard breaches")
        state = f"costs {given.cost}{f' and has {breaches}' if given.hard else ''}"
        yield f"{self.person} {has} on {day_text(self.date)}, in a roster that {state}."
        if without.clash:
            if given.hard and all(rule.at != QUESTION for rule in without.clash.rules):
                yield f"It is proven that no roster keeps the hard rules, with or without {that}:"
            else:
                yield f"It is proven that no roster without {that} keeps the hard rules. These clash:"
            yield from clash_lines(without.clash)
        elif self.effect is None:
            yield f"No roster without {that} was found in the time, and it is not proven that there is none."
        else:
            change = self.effect.cost_change
            more = f"{abs(change)} {'more' if change > 0 else 'less'}" if change else "the same"
            if self.proven:
                yield f"The best roster without {that} costs {without.cost}, which is {more}. That is proven."
            else:
                yield f"The best found in the time without {that} costs {without.cost}, which is {more}."
                floor = f", but none costs less than {without.bound}" if without.bound else ""
                yield f"That is not proven to be the best{floor}."
            yield from self._verdict(that)
            yield from self._differences(self.effect)

    def _verdict(self, that: str) -> Iterator[str]:
        keeping, without = self.keeping, self.without
        if keeping is None or without.cost is None:
            return
        if keeping.status == "infeasible":
            yield f"It is proven that no roster with {that} keeps the hard rules."
        if keeping.cost is None:
            return
        if self.given.hard or keeping.cost < self.given.cost:
            best = "the best" if keeping.status == "optimal" else "the best found"
            yield f"This roster can be bettered anyway: {best} with {that} costs {keeping.cost}."
        gain, is_exact = without.cost - keeping.cost, self.proven and keeping.status == "optimal"
        so = "So" if is_exact else "As far as the search got,"
        if gain > 0:
            yield f"{so} {that} saves {gain}."
        else:
            yield f"{so} nothing speaks for {that}: a roster without it is {'better' if gain else 'as good'}."

    def _differences(self, effect: Effect) -> Iterator[str]:
        own = next(edit for edit in effect.edits if (edit.person, edit.date) == (self.person, self.date))
        now = f"works {duty_text(own.after)}" if own.after else "is off"
        others = counted(len(effect.edits) - 1, "other entry changes", "other entries change")
        yield f"In the roster without it, {self.person} {now} on that day, and {others}."
        if len(effect.edits) <= MOST_LISTED:
            yield from indented(edit_text(edit) for edit in effect.edits if edit != own)
        paying = [one for one in effect.payments if one.cost_change > 0]
        saving = [one for one in reversed(effect.payments) if one.cost_change < 0]
        for heading, payments in (("Who pays:", paying), ("Who gains:", saving)):
            if payments:
                yield from (heading, *indented(map(payment_text, payments), MOST_LISTED))

    def json(self) -> Json:
        effect = self.effect.json() if self.effect else {}
        differences = {key: effect.get(key, []) for key in ("changes", "payments")}
        return {
            "staff": self.person,
            "date": self.date.isoformat(),
            "shift": duty_text(self.entry),
            "cost": self.given.cost,
            "hard": self.given.hard,
            "without": {
                **figures_json(self.without),
                "cost_change": effect.get("cost_change"),
                **differences,
            },
            "with": self.keeping and figures_json(self.keeping),
            "proven": self.proven,
        }


def why(
    problem: Problem,
    roster: Roster,
    person: str,
    date: datetime.date,
    *,
    day_off: bool = False,
    whole_day: bool = False,
    time_limit: float | None = None,
    threads: int | None = None,
    stop: threading.Event | None = None,
) -> Reason:
    """What the best roster costs in which a person does not have their shift of that date.

    With `whole_day` they have no other shift in its place. With `day_off`, a day off may be asked about.
    """
    deadline = deadline_after(time_limit, TIME_LIMIT)
    problem = with_threads(problem, threads)
    check_dated(problem)
    who, day = person_number(problem, person), day_number(problem, date)
    scorer = Rescorer(problem, roster)
    entry, date = scorer.roster.lines[person][day], scorer.date(day)
    if not (entry or day_off):
        raise refusal(
            "no-shift", f"{person} has no shift on {date}", "to ask why they are off, add --day-off"
        )
    from rosterdsl.questions.searching import limits_until
    from rosterdsl.questions.why.rivals import rivals  # they load the engine

    def has_entry(duty: Duty) -> bool:
        return bool(duty) == bool(entry) and (whole_day or shifts_of(entry) <= shifts_of(duty))

    lacks = "works" if not entry else "is off" if whole_day else f"does not work {duty_text(entry)}"
    question, limits = Origin(f"what if {person} {lacks}", QUESTION), limits_until(deadline, problem, stop)
    found = rivals(scorer, (who, day), has_entry, question, limits)
    return Reason(person, date, entry, whole_day, scorer.report, *found)
