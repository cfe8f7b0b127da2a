"""A roster's breaches and cover, kept by person and day: after an edit, only what it touches is scored."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import chain

from attrs import frozen

from rosterdsl.compiler.program import Program, TeamRange
from rosterdsl.compiler.selection import Compiled, cells_read, rules_of, with_rules
from rosterdsl.model.result import Breach, Report
from rosterdsl.model.rings import is_ring
from rosterdsl.report.coverage import Coverage, coverage_of
from rosterdsl.scoring.breaches import report_of
from rosterdsl.scoring.score import score_compiled
from rosterdsl.workbench.store.draft import Draft


@frozen(eq=False)
class _Parts:
    """A program's rules: each person's own, the team's for each day with the days they read, and the rest."""

    program: Program
    personal: Mapping[str, Sequence[Compiled]]
    daily: Mapping[int, Sequence[Compiled]]
    reads: Mapping[int, Set[int]]
    others: Sequence[Compiled]


@frozen(eq=False)
class Findings:
    """Where a line has not changed, its breaches are the very object that the earlier findings hold."""

    draft: Draft
    personal: Mapping[str, Sequence[Breach]]
    daily: Mapping[int, Sequence[Breach]]
    others: Sequence[Breach]
    coverage: Mapping[str, Mapping[int, Coverage]]
    parts: _Parts | None

    @property
    def team(self) -> list[Breach]:
        return [*chain(*self.daily.values()), *self.others]

    def report(self) -> Report:
        personal = [*chain(*self.personal.values())]
        return report_of(self.personal, [*self.team, *personal], personal)


def findings_of(draft: Draft, earlier: Findings | None) -> Findings:
    outcome, program, roster = draft.outcome, draft.program, draft.roster
    if is_ring(draft.problem):  # its rows run into each other, so it is scored whole
        nothing = dict.fromkeys(roster.lines, ())
        return Findings(draft, nothing, {}, outcome.report.breaches, outcome.coverage, None)
    if earlier and earlier.parts and earlier.parts.program is program:
        parts, old = earlier.parts, earlier.draft.roster.lines
        people = [person for person, line in roster.lines.items() if line != old[person]]
        edited = {
            day for who in people for day, duty in enumerate(roster.lines[who]) if duty != old[who][day]
        }
        days = [day for day, read in parts.reads.items() if read & edited]
    else:
        parts = _parts_of(program)
        earlier, people, days = Findings(draft, {}, {}, (), {}, parts), [*program.people], [*parts.daily]

    def only(rules: Iterable[Sequence[Compiled]]) -> Program:
        return with_rules(program, [*chain(*rules)])

    def breaches_of(part: Program) -> Sequence[Breach]:
        return score_compiled(draft.problem, roster, part).breaches if rules_of(part) else ()

    personal: dict[str, list[Breach]] = {person: [] for person in people}
    daily: dict[int, list[Breach]] = {day: [] for day in days}
    for breach in breaches_of(only(parts.personal[person] for person in people)):
        personal[breach.people[0]].append(breach)
    touched = only(parts.daily[day] for day in days)
    for breach in breaches_of(touched):
        daily[(breach.dates[0] - roster.start).days].append(breach)
    coverage = {subject: dict(by_day) for subject, by_day in earlier.coverage.items()}
    for subject, by_day in coverage_of(touched, roster).items():
        coverage.setdefault(subject, {}).update(by_day)
    others = breaches_of(only([parts.others]))
    return Findings(
        draft, {**earlier.personal, **personal}, {**earlier.daily, **daily}, others, coverage, parts
    )


def _parts_of(program: Program) -> _Parts:
    personal: dict[str, list[Compiled]] = {person: [] for person in program.people}
    daily: dict[int, list[Compiled]] = defaultdict(list)
    reads: dict[int, set[int]] = defaultdict(set)
    others = []
    for rule in rules_of(program):
        if not isinstance(rule, TeamRange):
            personal[program.people[rule.person]].append(rule)
        elif rule.kind == "cover" or len(rule.days) == 1:
            daily[rule.days[0]].append(rule)
            reads[rule.days[0]].update(day for _, day in cells_read(program, rule))
        else:
            others.append(rule)
    return _Parts(program, personal, daily, reads, others)
