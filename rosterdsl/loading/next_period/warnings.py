"""What the commands say of the joins between periods. It imports little, as every run asks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from rosterdsl.language.draft import BUNDLE_FILE, LINK_FILE
from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Carry, Limit


def period_warnings(root: Path, problem: Problem) -> Iterator[Diagnostic]:
    """`root` is the file that the problem was read from."""
    if root.name == BUNDLE_FILE and root.with_name(LINK_FILE).exists():
        from rosterdsl.loading.next_period.catching_up import behind

        if found := behind(root.parent):
            yield found.warning
    if problem.history:
        carried = {clause.measure for clause in problem.clauses if isinstance(clause, Carry)}
        for rule in (rule for rule in problem.clauses if isinstance(rule, Limit)):
            is_target = rule.scope.kind == "to_date" and None not in (rule.bound.low, rule.bound.high)
            if (
                is_target
                and rule.measure not in carried
                and not (rule.bound.shares or getattr(rule.measure, "each", None))
            ):
                message = "with no `carry`, all of the history counts towards this range"
                hint = (
                    "if the range is one period's target, give opening balances with `carry`, or 0 for none"
                )
                yield Diagnostic("no-balance", message, rule.at, hint, "warning")


def repair_warnings(root: Path, saved: Sequence[Path]) -> Iterator[Diagnostic]:
    if saved:
        from rosterdsl.loading.next_period.catching_up import left_behind

        yield from left_behind(root, saved)
