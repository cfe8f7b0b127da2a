"""Why somebody has an entry: what the best roster without it costs, or the clash that forces it."""

from __future__ import annotations

import datetime
import threading
from collections.abc import Callable, Iterator
from typing import Literal

from attrs import evolve, frozen

from rosterdsl.compiler.leave import leave_by_rules
from rosterdsl.compiler.program import DayRule, Origin, Program
from rosterdsl.formats.tables.codes import duty_text
from rosterdsl.model.phrases import priority_name
from rosterdsl.model.problem import Problem
from rosterdsl.model.result import Clash, ClashingRule, Report, Result, ranked_costs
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
from rosterdsl.questions.rescoring import Cell, Rescorer, shifts_of
from rosterdsl.questions.wording import (
    MOST_LISTED,
    change_text,
    clash_lines,
    cost_text,
    edit_text,
    figure_text,
    indented,
    payment_text,
    rises,
)
from rosterdsl.report.as_json import Json
from rosterdsl.report.dates import day_text
from rosterdsl.report.wording import counted

TIME_LIMIT = 4.5  # seconds


@frozen
class Reason:
    """`without` is the best roster that lacks the entry, and `effect` how that differs from the one `given`.

    `keeping` is the best roster that has the entry. It is None if the entry is forced. Unless
    `without` is proven, it is the nearest roster that was found. `fixed` says how a rule settles the cell.
    """

    person: str
    date: datetime.date
    entry: Duty
    whole_day: bool
    given: Report
    without: Result
    effect: Effect | None
    keeping: Result | None
    fixed: Literal["", "on leave", "pinned"] = ""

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
        state = f"costs {figure_text(given)}{f' and has {breaches}' if given.hard else ''}"
        if self.fixed and without.clash:
            fact = "is on leave" if self.fixed == "on leave" else has
            pinned = ", and that is pinned" * (fact == has)
            yield f"{self.person} {fact} on {day_text(self.date)}{pinned}, by:"
            yield from clash_lines(evolve(without.clash, rules=without.clash.rules[1:]))
            return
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
            more = f"is {abs(change)} {'more' if change > 0 else 'less'}" if change else "is the same"
            cost = f"costs {without.cost}, which {cost_text(self.effect) if given.priorities else more}"
            if self.proven:
                yield f"The best roster without {that} {cost}. That is proven."
                yield from self._verdict(that)
            else:
                yield f"The nearest roster that was found without {that} {cost}."
                yield self._doubt(that)
            yield from self._differences(self.effect)

    def _verdict(self, that: str) -> Iterator[str]:
        keeping, without = self.keeping, self.without
        if keeping and keeping.status == "infeasible":
            yield f"It is proven that no roster with {that} keeps the hard rules."
        if keeping is None or keeping.cost is None:
            return
        is_exact = keeping.status == "optimal"
        if self.given.hard or ranked_costs(keeping) < ranked_costs(self.given):
            best = "the best" if is_exact else "the best found"
            yield f"This roster can be bettered anyway: {best} with {that} costs {figure_text(keeping)}."
        if ranked_costs(keeping) < ranked_costs(without):
            or_more = "" if is_exact else ", or does better still"
            yield f"So {that} {change_text(rises(without, keeping))}{or_more}."
        elif is_exact:
            how = "as good" if ranked_costs(keeping) == ranked_costs(without) else "better"
            yield f"So nothing speaks for {that}: a roster without it is {how}."
        else:
            yield f"It is not proven that {that} makes any difference: a roster with it may do as well."

    def _doubt(self, that: str) -> str:
        without, given = self.without, self.given
        least = (without.priorities[0].bound if without.priorities else without.bound) or 0
        if not given.hard and (saving := least - ranked_costs(given)[0]) > 0:
            where = f" in {priority_name(given.priorities[0].priority)}" if given.priorities else ""
            return f"A better one may exist, but it is proven that {that} saves at least {saving}{where}."
        return (
            f"That is the price of this one change, and no reason for {that}: nothing was proven in the time."
        )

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
            "fixed": self.fixed or None,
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
    is_on_leave = not entry and (person, date) in leave_by_rules(scorer.problem)
    if not (entry or day_off or is_on_leave):
        raise refusal(
            "no-shift", f"{person} has no shift on {date}", "to ask why they are off, add --day-off"
        )

    def has_entry(duty: Duty) -> bool:
        return bool(duty) == bool(entry) and (whole_day or shifts_of(entry) <= shifts_of(duty))

    lacks = "works" if not entry else "is off" if whole_day else f"does not work {duty_text(entry)}"
    question = Origin(f"what if {person} {lacks}", QUESTION)
    if pins := _pins(scorer.program, (who, day), has_entry):
        rules = tuple(ClashingRule(one.name, one.at, (person,), (date,)) for one in (question, *pins))
        forced = Result("infeasible", None, None, None, clash=Clash(rules, minimal=True))
        fixed: Literal["on leave", "pinned"] = "on leave" if is_on_leave else "pinned"
        return Reason(person, date, entry, whole_day, scorer.report, forced, None, None, fixed)
    from rosterdsl.questions.searching import limits_until
    from rosterdsl.questions.why.rivals import rivals  # they load the engine

    found = rivals(scorer, (who, day), has_entry, question, limits_until(deadline, problem, stop))
    return Reason(person, date, entry, whole_day, scorer.report, *found)


def _pins(program: Program, cell: Cell, has_entry: Callable[[Duty], bool]) -> list[Origin]:
    """Hard rules on that one cell which leave it no other entry, with none to spare. Leave goes last."""
    allowed = program.allowed[cell[0]]
    others = [n for n, duty in enumerate(program.choices) if allowed[n] and not has_entry(duty)]
    own = [rule for rule in program.day_rules if (rule.person, rule.day) == cell and rule.weight is None]

    def settles(rules: list[DayRule]) -> bool:
        return all(any(rule.units[choice] for rule in rules) for choice in others)

    if settles(own) and any(may and not any(rule.units[n] for rule in own) for n, may in enumerate(allowed)):
        for rule in sorted(own, key=lambda rule: rule.absence):
            rest = [other for other in own if other is not rule]
            own = rest if settles(rest) else own
        return list(dict.fromkeys(rule.origin for rule in own))
    return []
