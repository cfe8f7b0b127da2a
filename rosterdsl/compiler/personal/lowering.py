"""Which personal rules look at one day, and the lowering of those that look at more."""

from __future__ import annotations

from typing import TypeGuard

from rosterdsl.compiler.line import Line, Lowered
from rosterdsl.compiler.personal.debts import lower_needs
from rosterdsl.compiler.personal.limits.lowering import lower_limit
from rosterdsl.compiler.personal.patterns import lower_pattern
from rosterdsl.model import rules as ru


def is_day_rule(rule: ru.PersonalRule) -> TypeGuard[ru.Avoid | ru.Prefer | ru.Leave | ru.Absent]:
    return len(rule.entries) == 1 if isinstance(rule, ru.Avoid) else not isinstance(rule, ru.Limit | ru.Needs)


def lower_line_rule(line: Line, rule: ru.PersonalRule) -> list[Lowered]:
    if isinstance(rule, ru.Limit):
        return list(lower_limit(line, rule))
    assert isinstance(rule, ru.Needs | ru.Avoid)
    return [lower_needs(line, rule) if isinstance(rule, ru.Needs) else lower_pattern(line, rule)]
