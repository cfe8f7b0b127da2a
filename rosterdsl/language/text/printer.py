"""Writes a problem as rule text, laid out as `fmt` would leave it."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from rosterdsl.model import phrases
from rosterdsl.model.phrases import name, names, phrase, quoted, words
from rosterdsl.model.problem import (
    UNDATED_WEEK,
    Attribute,
    Block,
    Break,
    Code,
    History,
    NamedSet,
    Person,
    Problem,
    Shape,
    Shift,
    Values,
)
from rosterdsl.model.roster import Duty
from rosterdsl.model.selectors import WEEKDAYS, Node, Shifts

INDENT = "  "
CONTINUED = "    "  # the further indent of a statement's later lines
_WIDTH = 110
_UP_TO_A_COMMA = re.compile(r'(?:"(?:[^"\\]|\\.)*"|[^",])+,?')

Paragraph = list[str]


def print_problem(problem: Problem) -> str:
    """Everything but the solver settings and a repair, which are no part of the language."""
    return join(
        [
            comments(problem.notes),
            heading(problem),
            *definitions(problem),
            staff(problem.staff),
            *standing_rules(problem),
            history(problem.history),
        ]
    )


def join(paragraphs: Iterable[Paragraph]) -> str:
    return "\n".join("\n".join(map(_wrapped, lines)) + "\n" for lines in paragraphs if lines)


def _wrapped(line: str) -> str:
    """A long statement breaks after commas."""
    if len(line) <= _WIDTH or line.startswith("#"):
        return line
    indent = line[: len(line) - len(line.lstrip())] + CONTINUED
    first, *parts = _UP_TO_A_COMMA.findall(line)
    lines = [first]
    for part in parts:
        if len(lines[-1]) + len(part) > _WIDTH:
            lines.append(indent + part.lstrip())
        else:
            lines[-1] += part
    return "\n".join(lines)


def comments(notes: Iterable[str]) -> Paragraph:
    printable = ("".join(c if c.isprintable() else " " for c in note) for note in notes)
    return [f"# {line}".rstrip() for note in printable for line in textwrap.wrap(note, _WIDTH - 2)]


def heading(problem: Problem) -> Paragraph:
    lines = [f"roster {quoted(problem.name)}"] if problem.name else []
    period, rotation = problem.period, problem.rotation
    if not (rotation and period == UNDATED_WEEK):
        lines.append(f"period {period.first} to {period.last}" + " repeats" * period.repeats)
    if rotation:
        lines.append(f"rotation {rotation.weeks} week" + "s" * (rotation.weeks != 1))
    return lines + time_zone(problem)


def time_zone(problem: Problem) -> Paragraph:
    return [f"timezone {quoted(problem.timezone)}"] if problem.timezone else []


def definitions(problem: Problem) -> list[Paragraph]:
    return [
        [f"week starts {WEEKDAYS[problem.week.starts]}"] if problem.week else [],
        [
            *map(shift_text, problem.shifts),
            *map(_break, problem.breaks),
            *(f"double {name(d.first)} + {name(d.second)}" for d in problem.doubles),
        ],
        list(map(code, problem.codes)),
        [
            *([f"skill {names(problem.skills)}"] if problem.skills else []),
            *(
                words(f"substitute {name(s.skill)} for {name(s.post)}", s.cost > 0 and f"cost {s.cost}")
                for s in problem.substitutes
            ),
        ],
        [
            *(_named_set("shifts", shifts) for shifts in problem.shift_sets),
            *(f"dates {name(dates.name)} = {phrase(dates.dates)}" for dates in problem.date_sets),
            *(_named_set("group", group) for group in problem.groups),
            *(f"pattern {name(p.name)} = {phrases.sequence(p.entries)}" for p in problem.patterns),
        ],
    ]


def standing_rules(problem: Problem) -> Iterator[Paragraph]:
    yield from map(_attribute, problem.attributes)
    for contract in problem.contracts:
        head = words("contract", name(contract.name), _values(contract.values))
        yield _block(head, statements(contract.clauses))
    yield from blocks(problem.blocks)
    yield statements(problem.team_rules)
    yield [f"priority {one.level}: {', '.join(map(quoted, one.rules))}" for one in problem.priorities]
    yield [f"accept {', '.join(map(quoted, problem.accepted))}"] if problem.accepted else []
    yield [f"reading {quoted(each)}" for each in problem.readings]


def blocks(given: Iterable[Block]) -> Iterator[Paragraph]:
    """Blocks that fit on one line stand together."""
    written = (_block(f"for {names(block.people)}", statements(block.clauses)) for block in given)
    for short, group in groupby(written, key=lambda lines: len(lines) == 1):
        neighbours = list(group)
        yield from [[lines[0] for lines in neighbours]] if short else neighbours


def statements(nodes: Iterable[Node]) -> Paragraph:
    return [phrase(node) for node in nodes]


def staff(people: Sequence[Person]) -> Paragraph:
    """Neighbours with the same terms share a line; the order of people is the order of the roster."""
    lines: Paragraph = []
    for terms, alike in groupby(people, key=_terms_of):
        listed = ""
        for person in alike:
            if listed and len(f"staff {listed}, {name(person.name)}{terms}") > _WIDTH:
                lines.append(f"staff {listed}{terms}")
                listed = ""
            listed += (", " if listed else "") + name(person.name)
        lines.append(f"staff {listed}{terms}")
    return lines


def history(entries: Iterable[History]) -> Paragraph:
    return [
        f"history {name(past.person)}: {', '.join(map(_duty, past.days))}" for past in entries if past.days
    ]


def code(declared: Code) -> str:
    means = "leave" if declared.means == "leave" else _duty(declared.means)
    paid = declared.paid > 0 and f"paid {phrases.duration(declared.paid)}"
    return words("code", name(declared.name), "=", means, paid)


def _duty(duty: Duty) -> str:
    return " + ".join(phrase(Shifts(worked.shift, worked.post)) + worked.when for worked in duty) or "off"


def _terms_of(person: Person) -> str:
    parts = [] if person.contract is None else [name(person.contract)]
    if person.skills:
        parts.append(f"skills {names(person.skills)}")
    options = words(
        person.starts is not None and f"starts {person.starts}",
        person.ends is not None and f"ends {person.ends}",
        _values(person.values),
    )
    return (f": {', '.join(parts)}" if parts else "") + (options and f" {options}")


def _values(values: Values) -> str:
    listed = ", ".join(f"{name(key, frozenset())} = {phrase(number)}" for key, number in values)
    return listed and f"with {listed}"


def shift_text(shift: Shift) -> str:
    return words(
        f"shift {name(shift.name)}",
        shift.times is not None and phrase(shift.times),
        shift.shape is not None and phrase_of_shape(shift.shape),
        shift.paid is not None and f"paid {phrases.duration(shift.paid)}",
        shift.reserved and "reserved",
        not shift.covers and "no cover",
        shift.standby and "standby",
        _values(shift.values),
    )


def phrase_of_shape(shape: Shape) -> str:
    lengths = ", ".join(map(phrases.duration, shape.lasts)) + _up_to(shape.to)
    return f"within {phrase(shape.within)} lasts {lengths} every {phrases.duration(shape.every)}"


def _break(one: Break) -> str:
    return words(
        f"break {phrases.duration(one.lasts)} in {name(one.shift)}",
        one.longer_than is not None and f"longer than {phrases.duration(one.longer_than)}",
        f"after {phrases.duration(one.after)}{_up_to(one.to)}",
        one.paid and "paid",
    )


def _up_to(minutes: int | None) -> str:
    return "" if minutes is None else f" to {phrases.duration(minutes)}"


def _named_set(keyword: str, named: NamedSet) -> str:
    return f"{keyword} {name(named.name)} = {names(named.members) or 'none'}"


def _attribute(attribute: Attribute) -> Paragraph:
    body = [f"initialise {phrase(attribute.initialise)}"]
    if attribute.accumulate:
        body.append(f"accumulate {phrase(attribute.accumulate)}")
    if attribute.dominance:
        body.append(f"dominance {attribute.dominance}")
    return _block(f"attribute {attribute.entity}.{name(attribute.name, frozenset())}", body)


def _block(head: str, body: Paragraph) -> Paragraph:
    one_line = words(head, "{", *body, "}")
    if len(body) <= 1 and len(one_line) <= _WIDTH:
        return [one_line]
    return [f"{head} {{", *(INDENT + line for line in body), "}"]
