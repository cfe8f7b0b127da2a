"""What a roster still owes people as its period ends."""

from __future__ import annotations

from collections import defaultdict

from rosterdsl.compiler.compile import compile_afresh
from rosterdsl.compiler.leave import with_leave_of
from rosterdsl.compiler.personal.debts import open_debts
from rosterdsl.compiler.program import Origin
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster
from rosterdsl.model.rules import Needs


def debts_left(problem: Problem, roster: Roster) -> list[Diagnostic]:
    """One warning for each `each ... needs` rule that has debts open."""
    if not any(isinstance(clause, Needs) for clause in problem.clauses):
        return []
    compilation = compile_afresh(with_leave_of(problem, roster), roster)
    context, owed = compilation.context, defaultdict[Origin, list[str]](list)
    for line in compilation.lines:
        duties = [
            context.choices.duty_number(context.entry(roster, line.name, d) or ()) for d in range(line.days)
        ]
        for rule in line.terms.rules:
            if isinstance(rule, Needs) and not (line.member.ends and line.member.ends <= problem.period.last):
                owed[context.origin(rule)] += open_debts(line, rule, duties)
    hint = "it is no breach yet; give this roster as the next period's history, as `rosterdsl next` does"
    return [
        Diagnostic("open-debt", f"after the period, {'; '.join(debts)}", origin.at, hint, "warning")
        for origin, debts in owed.items()
        if debts
    ]
