"""From parse trees to declarations and the heads of blocks."""

from __future__ import annotations

from datetime import date
from typing import Any

from attrs import frozen
from lark import Token

from rosterdsl.language.draft import Declared, Include, TableKind
from rosterdsl.language.text.build_rules import Flag, RuleBuilder
from rosterdsl.model import phrases
from rosterdsl.model import problem as pr
from rosterdsl.model.diagnostics import Name, Position, mistake
from rosterdsl.model.expressions import Expression, Number
from rosterdsl.model.measures import Entity
from rosterdsl.model.roster import Assignment, Duty
from rosterdsl.model.selectors import WEEKDAYS, ClockRange, DatedEntry, Dates, Node, Shifts

Names = tuple[Name, ...]


@frozen
class AttributeHead(Node):
    entity: Entity
    name: str


@frozen
class Setting(Node):
    """One line of an attribute or one option of a shift or a person, by the author's word for it."""

    word: str
    value: Any


def by_word(settings: list[Setting]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for setting in settings:
        if setting.word in values:
            raise mistake("duplicate", f"`{setting.word}` is given twice", setting.at, "remove one")
        values[setting.word] = setting.value
    return values


def _one(field: str, node: Node) -> Declared:
    return Declared(field, (node,), at=node.at)


def _usable(name: Name, reserved: frozenset[str]) -> Name:
    """Rules would take a bare keyword for the keyword, so a declaration must quote it as they must."""
    bare = name.at.length == len(name)
    if bare and name in reserved:
        hint = f'choose another name, or quote it here and wherever it is used: "{name}"'
        raise mistake("reserved-word", f"`{name}` is a word of the rule language", name.at, hint)
    return name


class StatementBuilder(RuleBuilder):
    table_kind = direction = RuleBuilder._keyword
    values = lengths = duty = RuleBuilder._listed

    def title(self, at: Position, name: Name) -> Declared:
        return Declared("name", (name,), at=at)

    def period(self, at: Position, first: date, last: date, repeats: Flag) -> Declared:
        return _one("period", pr.Period(first, last, bool(repeats), at=at))

    def rotation(self, at: Position, weeks: int) -> Declared:
        return _one("rotation", pr.Rotation(weeks, at=at))

    def timezone(self, at: Position, name: Name) -> Declared:
        return Declared("timezone", (name,), at=at)

    def week(self, at: Position, first: Token) -> Declared:
        return _one("week", pr.Week(WEEKDAYS.index(first), at=at))

    def use(self, at: Position, path: Name) -> Include:
        return Include(path, at=path.at)

    def table(self, at: Position, kind: TableKind, path: Name) -> Include:
        return Include(path, kind, at=path.at)

    def value(self, at: Position, name: Name, minus: Flag, number: Number) -> tuple[str, Number]:
        return name, Number(-number.value, number.form, at=number.at) if minus else number

    def paid_option(self, at: Position, minutes: int) -> Setting:
        return Setting("paid", minutes, at=at)

    def reserved_option(self, at: Position) -> Setting:
        return Setting("reserved", True, at=at)

    def no_cover_option(self, at: Position) -> Setting:
        return Setting("no cover", True, at=at)

    def standby_option(self, at: Position) -> Setting:
        return Setting("standby", True, at=at)

    def shift(self, at: Position, name: Name, times: ClockRange | pr.Shape | None, *rest: Any) -> Declared:
        *settings, values = rest
        options = by_word(settings)
        shift = pr.Shift(
            _usable(name, phrases.ENTRY_WORDS),
            None if isinstance(times, pr.Shape) else times,
            shape=times if isinstance(times, pr.Shape) else None,
            paid=options.get("paid"),
            reserved="reserved" in options,
            covers="no cover" not in options,
            values=values or (),
            standby="standby" in options,
            at=at,
        )
        return _one("shifts", shift)

    def shape(
        self, at: Position, within: ClockRange, lasts: tuple[int, ...], to: int | None, every: int
    ) -> pr.Shape:
        return pr.Shape(within, lasts, every, to, at=at)

    def paid_break(self, at: Position) -> bool:
        return True

    def shift_break(
        self, at: Position, lasts: int, shift: Name, longer_than: int | None, *rest: Any
    ) -> Declared:
        after, to, paid = rest
        return _one("breaks", pr.Break(shift, lasts, after, to, longer_than, bool(paid), at=at))

    def double(self, at: Position, first: Name, second: Name) -> Declared:
        return _one("doubles", pr.Double(first, second, at=at))

    def code(self, at: Position, name: Name, duty: Duty) -> Declared:
        return _one("codes", pr.Code(name, duty, at=at))

    def leave_code(self, at: Position, name: Name, paid: int | None) -> Declared:
        return _one("codes", pr.Code(name, "leave", paid or 0, at=at))

    def skills(self, at: Position, names: Names) -> Declared:
        return Declared("skills", tuple(_usable(name, phrases.PEOPLE_WORDS) for name in names), at=at)

    def substitute(self, at: Position, skill: Name, post: Name, cost: int | None) -> Declared:
        return _one("substitutes", pr.Substitute(skill, post, cost or 0, at=at))

    def shift_set(self, at: Position, name: Name, members: Names) -> Declared:
        return _one("shift_sets", pr.NamedSet(_usable(name, phrases.ENTRY_WORDS), members, at=at))

    def group(self, at: Position, name: Name, members: Names) -> Declared:
        return _one("groups", pr.NamedSet(_usable(name, phrases.PEOPLE_WORDS), members, at=at))

    def date_set(self, at: Position, name: Name, dates: Dates) -> Declared:
        return _one("date_sets", pr.DateSet(_usable(name, phrases.DATE_WORDS), dates, at=at))

    def pattern(self, at: Position, name: Name, entries: tuple[DatedEntry, ...]) -> Declared:
        return _one("patterns", pr.Pattern(name, entries, at=at))

    def employment(self, at: Position, contract: Name, skills: Names | None) -> tuple[Name, Names]:
        return contract, skills or ()

    def skills_only(self, at: Position, skills: Names) -> tuple[None, Names]:
        return None, skills

    def starts_option(self, at: Position, day: date) -> Setting:
        return Setting("starts", day, at=at)

    def ends_option(self, at: Position, day: date) -> Setting:
        return Setting("ends", day, at=at)

    def values_option(self, at: Position, values: pr.Values) -> Setting:
        return Setting("with", values, at=at)

    def staff(self, at: Position, *parts: Any) -> Declared:
        options = by_word([part for part in parts if isinstance(part, Setting)])
        *names, employment = (part for part in parts if not isinstance(part, Setting))
        contract, skills = employment or (None, ())
        values = options.pop("with", ())
        people = (
            pr.Person(_usable(name, phrases.PEOPLE_WORDS), contract, skills, values, **options, at=name.at)
            for name in names
        )
        return Declared("staff", tuple(people), at=at)

    def worked(self, at: Position, shift: Shifts, *starts: Token | None) -> Assignment:
        breaks = tuple(self.times(at, start, start).start for start in starts if start)
        return Assignment(shift.name, shift.post, shift.times, breaks)

    def history(self, at: Position, person: Name, *days: Duty) -> Declared:
        return _one("history", pr.History(person, days, at=at))

    def priority(self, at: Position, level: int, rules: Names) -> Declared:
        return _one("priorities", pr.Priority(level, rules, at=at))

    def accept(self, at: Position, codes: Names) -> Declared:
        return Declared("accepted", codes, at=at)

    def reading(self, at: Position, statement: Name) -> Declared:
        return Declared("readings", (statement,), at=at)

    def contract_head(self, at: Position, name: Name, values: pr.Values | None) -> pr.Contract:
        return pr.Contract(_usable(name, phrases.PEOPLE_WORDS), (), values or (), at=at)

    def block_head(self, at: Position, people: Names) -> pr.Block:
        return pr.Block(people, (), at=at)

    def attribute_head(self, at: Position, entity: Entity, name: Name) -> AttributeHead:
        return AttributeHead(entity, name, at=at)

    def initialise(self, at: Position, expression: Expression) -> Setting:
        return Setting("initialise", expression, at=at)

    def accumulate(self, at: Position, expression: Expression) -> Setting:
        return Setting("accumulate", expression, at=at)

    def dominance(self, at: Position, direction: Token) -> Setting:
        return Setting("dominance", direction, at=at)
