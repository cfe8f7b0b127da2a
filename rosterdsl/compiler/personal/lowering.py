"""The lowering of personal rules that look at more than one day."""

from __future__ import annotations

from rosterdsl.compiler.bound.limits import lower_limit
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.lowered import Lowered
from rosterdsl.compiler.personal.debts import lower_needs
from rosterdsl.compiler.personal.patterns import lower_pattern
from rosterdsl.model import rules as ru


def lower_line_rule(line: Line, rule: ru.PersonalRule) -> list[Lowered]:
    if isinstance(rule, ru.Limit):
        return lower_limit(line, rule)
    assert isinstance(rule, ru.Needs | ru.Avoid)
    return [lower_needs(line, rule) if isinstance(rule, ru.Needs) else lower_pattern(line, rule)]
