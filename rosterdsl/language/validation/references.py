"""Every name that a problem uses is declared, and means one thing."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

from rosterdsl.model import phrases
from rosterdsl.model import problem as pr
from rosterdsl.model import rules as ru
from rosterdsl.model.diagnostics import (
    Diagnostic,
    Fix,
    Name,
    Position,
    correction,
    nearest,
    position_of,
    text_at,
)
from rosterdsl.model.measures import POSTS, Breaches, Matches
from rosterdsl.model.measures import Kinds as KindsOf
from rosterdsl.model.selectors import WEEKDAYS, Dates, InPost, Node, Shifts

Kinds = tuple[str, ...]

_SHIFT = ("shift",)
_ENTRY = ("shift", "set of shifts")
_DATES = ("set of dates",)
_PEOPLE = ("person", "group", "contract", "skill")
_SKILL = ("skill",)
_WARNING = ("warning to accept",)
_WORDS = {_ENTRY: ("work", "off", "any", "leave"), _DATES: WEEKDAYS, _PEOPLE: (ru.EVERYONE,)}
_HOW_TO_DECLARE = {
    "shift": "declare it with `shift {}`",
    "set of dates": "declare it with `dates {} = ...`, or write a date such as 2027-02-01",
    "person": "declare a person with `staff {}`",
    "contract": "declare it with `contract {} {{ ... }}`",
    "skill": "declare it with `skill {}`",
    "pattern": "declare it with `pattern {} = ... then ...`",
    "warning to accept": f"it is one of {', '.join(map(phrases.quoted, pr.ACCEPTABLE))}",
    "rule": 'give a rule of a contract or a `for` block that name, with `as "name"`',
}


class References:
    """`lost` holds names that a statement with a mistake may have declared; they are not reported."""

    def __init__(self, problem: pr.Problem, lost: Container[str]) -> None:
        named = [clause for clause in problem.clauses if isinstance(clause, ru.Rule) and clause.name]
        patterns = [pattern.name for pattern in problem.patterns]
        self._lost = lost
        self._posts: Node | None = None
        self._advised: dict[tuple[str, Kinds], tuple[str, str | None]] = {}
        self._declared = {
            "shift": {shift.name for shift in problem.shifts},
            "set of shifts": {shifts.name for shifts in problem.shift_sets},
            "set of dates": {dates.name for dates in problem.date_sets},
            "person": {person.name for person in problem.staff},
            "group": {group.name for group in problem.groups},
            "contract": {contract.name for contract in problem.contracts},
            "warning to accept": set(pr.ACCEPTABLE),
            "skill": set(problem.skills),
            "pattern": {*patterns, *(str(rule.name) for rule in named if isinstance(rule, ru.Avoid))},
            "rule": {str(rule.name) for rule in named},
        }

    def check(self, node: Node, at: Position) -> Iterator[Diagnostic]:
        if isinstance(node, KindsOf) and node.entry == POSTS:
            self._posts = node.entry  # it comes next, and need not be a shift
        elif node is self._posts:
            return
        for names, kinds in _uses(node):
            for name in names:
                if name is None or (name == ru.EVERYONE and kinds is _PEOPLE):
                    continue
                meanings = [kind for kind in kinds if name in self._declared[kind]]
                if not meanings and name not in self._lost:
                    message = f"unknown {' or '.join(kinds[:2]) if kinds is _PEOPLE else kinds[0]} `{name}`"
                    if isinstance(node, Dates):
                        message = f"`{name}` is not a weekday or a set of dates"
                    hint, meant = self._advice(name, kinds)
                    fixes = self._fixes(name, kinds, meant)
                    yield Diagnostic("unknown-name", message, position_of(name, at), hint, fixes=fixes)
                elif len(meanings) > 1 and kinds is _PEOPLE:
                    message = f"`{name}` is both a {meanings[0]} and a {meanings[1]}"
                    yield Diagnostic("ambiguous-name", message, position_of(name, at), "rename one of them")

    def _advice(self, name: str, kinds: Kinds) -> tuple[str, str | None]:
        """The help, and what was probably meant."""
        if (name, kinds) not in self._advised:
            self._advised[name, kinds] = self._find_advice(name, kinds)
        return self._advised[name, kinds]

    def _find_advice(self, name: str, kinds: Kinds) -> tuple[str, str | None]:
        for kind, names in self._declared.items():
            if name in names:
                return f"`{name}` is a {kind}, and a {kinds[0]} is needed here", None
        known = sorted(declared for kind in kinds for declared in self._declared[kind])
        meant = nearest(name, [*_WORDS.get(kinds, ()), *known])
        if kinds is _DATES and name[:3].title() in WEEKDAYS and meant not in known:
            meant = name[:3].title()
        hint = f"did you mean `{meant}`?" if meant else _HOW_TO_DECLARE[kinds[0]].format(phrases.name(name))
        return hint, meant

    def _fixes(self, name: str, kinds: Kinds, meant: str | None) -> tuple[Fix, ...]:
        """A word of the language has no quotes, and a name keeps any that it was given."""
        if not (meant and isinstance(name, Name)):
            return ()
        written = text_at(name.at)
        if any(meant in self._declared[kind] for kind in kinds):
            meant = phrases.quoted(meant) if written.startswith('"') else phrases.name(meant)
        return correction(name.at, written, meant)


def _uses(node: Node) -> Iterable[tuple[Iterable[str | None], Kinds]]:
    """The names in a node itself, with what they must be."""
    match node:
        case Shifts(name, post):
            return [([name], _ENTRY), ([post], _SKILL)]
        case InPost(post):
            return [([post], _SKILL)]
        case ru.Cover(by=people, post=place):
            return [(people, _PEOPLE), ([place], _SKILL)]
        case Dates(items, excluded):
            return [([item for item in items + excluded if isinstance(item, str)], _DATES)]
        case ru.Apart(people) | ru.Spread(among=people) | pr.Block(people):
            return [(people, _PEOPLE)]
        case ru.Total(among=people) | ru.SharedShifts(people):
            return [(people, _PEOPLE)]
        case ru.Together(people, companions):
            return [(people + companions, _PEOPLE)]
        case ru.Except(rule) | Breaches(rule):
            return [([rule], ("rule",))]
        case Matches(pattern):
            return [([pattern], ("pattern",))]
        case pr.Person(_, contract, skills):
            return [([contract], ("contract",)), (skills, _SKILL)]
        case pr.Double(first, second):
            return [([first, second], _SHIFT)]
        case pr.Break(shift):
            return [([shift], _ENTRY)]
        case pr.Substitute(skill, post):
            return [([skill, post], _SKILL)]
        case pr.History(person, days):
            worked = [assignment for duty in days for assignment in duty]
            shifts, posts = [one.shift for one in worked], [one.post for one in worked]
            return [([person], ("person",)), (shifts, _SHIFT), (posts, _SKILL)]
        case pr.Code(_, means) if means != "leave":
            return [([one.shift for one in means], _SHIFT), ([one.post for one in means], _SKILL)]
        case pr.Problem(shift_sets=shift_sets, groups=groups):
            return [
                *((s.members, _ENTRY) for s in shift_sets),
                *((g.members, _PEOPLE) for g in groups),
                (node.accepted, _WARNING),
            ]
    return ()
