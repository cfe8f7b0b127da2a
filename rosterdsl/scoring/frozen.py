"""Hard rules that the frozen days of a repair already break. The repair takes those days as history."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from attrs import evolve

from rosterdsl.compiler.compile import compilation_of, compile_afresh
from rosterdsl.compiler.program import Form, Origin, Program
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.problem import Problem
from rosterdsl.scoring.breaches import Scorer


def frozen_breaches(problem: Problem) -> Iterator[Diagnostic]:
    """One warning a rule, with everybody who breaks it and the last date on which they do."""
    context = compilation_of(problem).context
    if not (problem.repair and context.frozen):
        return
    program = compile_afresh(evolve(problem, repair=evolve(problem.repair, freeze_until=None))).program
    number = {choice: index for index, choice in enumerate(program.choices)}
    choices = [
        [number[context.settled(name, day)] if day < context.frozen else 0 for day in range(program.days)]
        for name in program.people
    ]
    latest: dict[Origin, dict[str, int]] = defaultdict(dict)
    for origin, people, day in sorted(
        _breaches(program, choices, context.frozen), key=lambda found: found[2]
    ):
        latest[origin][", ".join(program.people[person] for person in people)] = day
    last = context.date(context.frozen - 1)
    for origin, days in latest.items():
        when = "; ".join(f"{who and f'by {who} '}on {context.date(day)}" for who, day in days.items())
        message = f"the hard rule `{origin.name}` is broken on a frozen day: {when}"
        hint = f"all days stay as published, up to and including {last}; check --freeze-until"
        yield Diagnostic("frozen-breach", message, origin.at, hint, "warning")


def _breaches(
    program: Program, choices: Sequence[Sequence[int]], frozen: int
) -> Iterator[tuple[Origin, tuple[int, ...], int]]:
    """Those that are certain, whatever is worked after the frozen days."""
    scorer, all_frozen = Scorer(program, choices), frozen == program.days
    for day_rule in program.day_rules:
        person, day = day_rule.person, day_rule.day
        if day_rule.weight is None and day < frozen and day_rule.units[choices[person][day]]:
            yield day_rule.origin, (person,), day
    for rule in program.line_rules:
        if rule.weight is None:
            charges = rule.machine.charges(scorer.duties(rule.person))
            days = (min(day, frozen - 1) for day, _ in charges if day < frozen or all_frozen)
            yield from ((rule.origin, (rule.person,), day) for day in days)

    def is_frozen(form: Form) -> bool:
        return all_frozen or (not form.tallies and all(max(term.days) < frozen for term in form.terms))

    for instance in program.team_ranges:
        if instance.weight is not None or instance.days[0] >= frozen:
            continue
        forms = tuple(filter(is_frozen, instance.range.forms))
        if forms and (not instance.range.spread or forms == instance.range.forms):
            settled = evolve(instance, range=evolve(instance.range, forms=forms), labels=())
            day = min(instance.days[-1], frozen - 1)
            yield from ((instance.origin, people, day) for people, _ in scorer.findings(settled))
