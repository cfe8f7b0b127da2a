"""Warns of rules that no roster can meet, each judged by itself, and of running totals that nothing reads."""

from __future__ import annotations

from collections.abc import Iterator, Set

from rosterdsl.compiler.program import Form, LineRule, Machine, Origin, Program, Range
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.measures import AttributeValue, Count, Measure
from rosterdsl.model.phrases import phrase
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Carry, Limit, Spread

STEPS_A_RULE = 5_000  # a search that would take longer gives the rule the benefit of the doubt


def lint(problem: Problem, program: Program) -> list[Diagnostic]:
    """One warning a rule, for the first person or day on which it fails."""
    found: dict[Origin, Diagnostic] = {}
    for origin, weight, reason in _never_met(problem, program):
        hint = "no roster is possible while it is hard" if weight is None else "every roster pays its cost"
        message = f"`{origin.name}` can never be met {reason}"
        found.setdefault(origin, Diagnostic("never-met", message, origin.at, hint, "warning"))
    return [*found.values(), *_idle_carries(problem)]


def _idle_carries(problem: Problem) -> Iterator[Diagnostic]:
    clauses = [c for holder in problem.contracts for c in holder.clauses]
    clauses += [c for block in problem.blocks for c in block.clauses]
    rules = [rule for rule in (*clauses, *problem.team_rules) if isinstance(rule, Limit | Spread)]
    read = {rule.measure for rule in rules if rule.scope.kind == "to_date"}
    for carry in (clause for clause in clauses if isinstance(clause, Carry)):
        if not _is_read(carry.measure, read):
            message = f"no rule reads the running total of `{phrase(carry.measure)}`"
            hint = "a bound or a spread reads it when it is taken `to date`"
            yield Diagnostic("idle-carry", message, carry.at, hint, "warning")


def _is_read(measure: Measure, read: Set[Measure]) -> bool:
    if isinstance(measure, AttributeValue):
        return measure.entity in ("day", "roster_line")
    counts = [other for other in read if isinstance(other, Count)]
    by_shift = isinstance(measure, Count) and any(
        (c.each or measure.each) and c.on == measure.on for c in counts
    )
    return by_shift or measure in read


def _never_met(problem: Problem, program: Program) -> Iterator[tuple[Origin, int | None, str]]:
    dates, reach = problem.period.dates, _Reach(program)
    for day_rule in program.day_rules:
        if reach.of_row((day_rule.person,), day_rule.units)[0]:
            yield (
                day_rule.origin,
                day_rule.weight,
                f"by {program.people[day_rule.person]} on {dates[day_rule.day]}",
            )
    for rule in program.line_rules:
        if not reach.can_meet(rule):
            yield rule.origin, rule.weight, f"by {program.people[rule.person]}"
    for instance in program.team_ranges:
        if instance.kind == "cover" and (reason := reach.shortfall(instance.range)):
            yield instance.origin, instance.weight, f"on {dates[instance.days[0]]}: {reason}"


class _Reach:
    """The least and the most that forms can come to, whatever the other rules say."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._rows: dict[tuple[tuple[int, ...], tuple[int, ...]], tuple[int, int]] = {}
        self._machines: dict[object, bool] = {}

    def of_row(self, people: tuple[int, ...], amounts: tuple[int, ...]) -> tuple[int, int]:
        if (people, amounts) not in self._rows:
            allowed = self._program.allowed
            each = [
                [a for a, is_allowed in zip(amounts, allowed[p], strict=True) if is_allowed] for p in people
            ]
            self._rows[people, amounts] = sum(map(min, each)), sum(map(max, each))
        return self._rows[people, amounts]

    def of_form(self, form: Form) -> tuple[int, int]:
        least = most = form.constant
        for term in form.terms:
            low, high = self.of_row(term.people, term.amounts)
            least, most = least + low * len(term.days), most + high * len(term.days)
        return least, most

    def shortfall(self, bounds: Range) -> str | None:
        for least, most in map(self.of_form, bounds.forms):
            if bounds.low is not None and most < bounds.low:
                return f"it needs {bounds.low}, and at most {most} can count"
            if bounds.high is not None and least > bounds.high:
                return f"it allows {bounds.high}, and at least {least} count"
        return None

    def can_meet(self, rule: LineRule) -> bool:
        ranges = rule.ranges
        if ranges and not any(form.tallies for bounds in ranges for form in bounds.forms):
            return not any(map(self.shortfall, ranges))
        key = rule.machine.key, rule.machine.start
        if key not in self._machines:
            self._machines[key] = self._has_free_line(rule.machine)
        return self._machines[key]

    def _has_free_line(self, machine: Machine) -> bool:
        days, duties = self._program.days, range(self._program.duty_of[-1] + 1)
        waiting = [(0, machine.start, duty) for duty in reversed(duties)]
        seen = set()
        for _ in range(STEPS_A_RULE):
            if not waiting:
                return False
            day, state, duty = waiting.pop()
            after, units = machine.step(state, day, duty)
            if units or (day, after) in seen:
                continue
            seen.add((day, after))
            if day + 1 < days:
                waiting += ((day + 1, after, duty) for duty in reversed(duties))
            elif not machine.finish(after):
                return True
        return True
