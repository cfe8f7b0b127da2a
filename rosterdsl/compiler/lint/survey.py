"""What the checks share: who has which rule, and ways to try a rule out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from rosterdsl.compiler.bound.limits import lower_limit
from rosterdsl.compiler.compile import Compilation
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lint.reach import Reach
from rosterdsl.compiler.program import Origin, TeamRange
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position
from rosterdsl.model.measures import Measure
from rosterdsl.model.rules import Clause, Except, Limit, PersonalRule, Spread, TeamRule, Total


def warning(code: str, message: str, at: Position, hint: str, *related: tuple[str, Position]) -> Diagnostic:
    return Diagnostic(code, message, at, hint, "warning", related)


def measures_in(clause: Clause | TeamRule) -> list[Measure]:
    """What a rule measures, and any measure in its bound."""
    own = [clause.measure] if isinstance(clause, Limit | Spread | Total) else []
    bound = clause.bound if isinstance(clause, Limit | Except) else None
    return [*own, *(share.of for share in (bound.shares if bound else ()) if share.of)]


class Survey:
    """`personal` holds each rule as it applies after exceptions, with the lines that it reaches."""

    def __init__(self, compilation: Compilation) -> None:
        self.program, self.context, self.lines = compilation.program, compilation.context, compilation.lines
        problem = self.problem = self.context.problem
        self.reach = Reach(self.program)
        self.clauses = problem.clauses
        reached: dict[int, tuple[PersonalRule, list[Line]]] = {}
        for line in self.lines:
            for rule in line.terms.rules:
                reached.setdefault(id(rule), (rule, []))[1].append(line)
        self.personal = list(reached.values())
        self.instances: dict[Origin, list[TeamRange]] = defaultdict(list)
        for instance in self.program.team_ranges:
            self.instances[instance.origin].append(instance)

    def can_break(self, trial: Limit, lines: Iterable[Line]) -> bool:
        """Whether any of these people could break a limit, if they had it."""
        try:
            lowered = (one for line in lines for one in lower_limit(line, trial))
            return any(self.reach.can_break(one.machine, one.ranges) for one in lowered)
        except InputError:  # the trial's own fault, which says nothing of the author's rule
            return True
