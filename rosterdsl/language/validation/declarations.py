"""Checks on what a problem declares: its period, shifts, people and sets."""

from __future__ import annotations

import graphlib
from collections.abc import Iterable, Iterator, Mapping, Sequence

from rosterdsl.model import limits
from rosterdsl.model.clock import clock_span
from rosterdsl.model.diagnostics import Diagnostic, Position, correction, nearest, position_of, text_at
from rosterdsl.model.phrases import phrase, quoted
from rosterdsl.model.problem import Contract, DateSet, NamedSet, Pattern, Person, Problem, Shift
from rosterdsl.model.roster import Assignment
from rosterdsl.model.rules import EVERYONE, Weekend
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange

Named = tuple[str, Position]
_YEARS = range(1900, 9000)  # leaves room for history before the period and rest after it


def check_declarations(problem: Problem) -> Iterator[Diagnostic]:
    yield from _time_zone(problem)
    yield from _presence(problem)
    yield from _duplicates(problem)
    yield from _doubles(problem)
    yield from _codes(problem)
    yield from _tenures(problem)
    yield from check_nesting(problem)


def check_nesting(problem: Problem) -> Iterator[Diagnostic]:
    for sets in (problem.shift_sets, problem.groups, problem.date_sets):
        yield from _nesting(sets)


def check_size(problem: Problem) -> Iterator[Diagnostic]:
    """What makes a problem unfit for any further work."""
    period = problem.period
    if period.last < period.first:
        message = f"the period ends on {period.last}, before it starts on {period.first}"
        yield Diagnostic("bad-period", message, period.at, "the first date comes first")
    elif period.first.year not in _YEARS or period.last.year not in _YEARS:
        message = f"the period is not between the years {_YEARS[0]} and {_YEARS[-1]}"
        yield Diagnostic("bad-period", message, period.at, "check the year")
    elif period.length > limits.MAX_DAYS:
        message = f"the period has {period.length} days, and the limit is {limits.MAX_DAYS}"
        yield Diagnostic("too-large", message, period.at, "check the year")
    for what, declared, most in (
        ("people", problem.staff, limits.MAX_PEOPLE),
        ("shifts", problem.shifts, limits.MAX_SHIFTS),
    ):
        if len(declared) > most:
            message = f"there are more {what} than the limit of {most:,}"
            yield Diagnostic("too-large", message, declared[most].at, "split the problem")


def _time_zone(problem: Problem) -> Iterator[Diagnostic]:
    zone = problem.timezone
    if zone is None:
        return
    import zoneinfo  # many problems have no time zone

    try:
        zoneinfo.ZoneInfo(str(zone))
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError, ImportError, TypeError):
        zones = sorted(zoneinfo.available_timezones())
        cities = [known for known in zones if known.casefold().endswith("/" + zone.casefold())]
        meant = cities[0] if cities else nearest(zone, zones)
        hint = f"did you mean `{meant}`?" if meant else 'name a zone such as "Europe/Oslo"'
        at = position_of(zone, problem.at)
        fixes = correction(at, text_at(at), meant and quoted(meant))
        yield Diagnostic("unknown-zone", f"unknown time zone `{zone}`", at, hint, fixes=fixes)


def _presence(problem: Problem) -> Iterator[Diagnostic]:
    if not problem.shifts:
        hint = "add a line such as `shift Early 06:30-14:30`"
        yield Diagnostic("no-shift", "the problem has no shifts", problem.at, hint)
    if not problem.staff:
        yield Diagnostic("no-staff", "the problem has no staff", problem.at, "add a line such as `staff Ana`")


def _named(declared: Iterable[Shift | Person | Contract | NamedSet | DateSet | Pattern]) -> list[Named]:
    return [(each.name, each.at) for each in declared]


def _duplicates(problem: Problem) -> Iterator[Diagnostic]:
    people = _named(problem.staff + problem.groups)
    contracts = _named(problem.contracts)
    skills = [(skill, problem.at) for skill in problem.skills]
    for name, at in people + contracts + skills:
        if name == EVERYONE:
            message = f"`{EVERYONE}` already means all the staff"
            yield Diagnostic("reserved-word", message, position_of(name, at), "choose another name")
    # Tables match these ids in any letter case, so case alone must not tell them apart.
    shifts = _named(problem.shifts)
    for ids in (shifts, people[: len(problem.staff)], contracts, skills):
        yield from _alike(ids)
    for names in (
        shifts + _named(problem.shift_sets),
        people,
        contracts,
        skills,
        _named(problem.date_sets),
        _named(problem.patterns),
    ):
        yield from _repeated(names, "`{}` is declared twice")
    attributes = [(f"{each.entity}.{each.name}", each.at) for each in problem.attributes]
    yield from _repeated(attributes, "`{}` is declared twice")
    yield from _repeated([(past.person, past.at) for past in problem.history], "`{}` has two histories")
    for holder in problem.shifts + problem.staff + problem.contracts:
        yield from _repeated([(key, holder.at) for key, _ in holder.values], "`{}` is given two values")
    for block in problem.contracts + problem.blocks:
        weekends = [("weekend", clause.at) for clause in block.clauses if isinstance(clause, Weekend)]
        yield from _repeated(weekends, "the {} is set twice here")


def _repeated(names: Iterable[Named], message: str) -> Iterator[Diagnostic]:
    first: dict[str, Position] = {}
    for name, otherwise in names:
        at = position_of(name, otherwise)
        if not name.strip():
            yield Diagnostic("bad-name", "a name cannot be empty", at, "write a name between the quotes")
        elif name in first:
            related = (("first given here", first[name]),)
            yield Diagnostic("duplicate", message.format(name), at, "remove or rename one", related=related)
        first.setdefault(name, at)


def _alike(names: Iterable[Named]) -> Iterator[Diagnostic]:
    first: dict[str, Named] = {}
    for name, at in names:
        other, other_at = first.setdefault(" ".join(name.casefold().split()), (name, at))
        if other != name:
            how = "letter case" if other.casefold() == name.casefold() else "spaces"
            yield Diagnostic(
                "ambiguous-name",
                f"`{name}` and `{other}` differ only in {how}",
                position_of(name, at),
                "tables could not tell them apart: rename one",
                related=((f"`{other}` is declared here", position_of(other, other_at)),),
            )


def _doubles(problem: Problem) -> Iterator[Diagnostic]:
    times = {shift.name: shift.times for shift in problem.shifts}
    pairs = [(" + ".join(sorted([double.first, double.second])), double.at) for double in problem.doubles]
    yield from _repeated(pairs, "the double `{}` is declared twice")
    for double in problem.doubles:
        first, second = times.get(double.first), times.get(double.second)
        if double.first == double.second:
            message = f"`{double.first}` cannot be worked twice on one date"
            yield Diagnostic("overlap", message, double.at, "a double is two different shifts")
        elif first and second and _overlap(first, second):
            message = f"`{double.first}` ({phrase(first)}) and `{double.second}` ({phrase(second)}) overlap"
            yield Diagnostic("overlap", message, double.at, "nobody can work both; change their times")


def _codes(problem: Problem) -> Iterator[Diagnostic]:
    yield from _repeated([(code.name, code.at) for code in problem.codes], "the code `{}` is declared twice")
    taken: dict[str, object] = {"off": (), "leave": "leave", "work": None, "any": None}
    taken |= {shifts.name.casefold(): None for shifts in problem.shift_sets}
    taken |= {shift.name.casefold(): (Assignment(shift.name),) for shift in problem.shifts}
    for code in problem.codes:
        if taken.get(code.name.strip().casefold(), code.means) != code.means:
            message = f"in a table `{code.name}` already means something else"
            yield Diagnostic("ambiguous-name", message, code.at, "choose another code, or rename the shift")
        if code.paid and code.means != "leave":
            yield Diagnostic("bad-rule", "only a code for leave is paid", code.at, "give `paid` to the shift")
        if code.paid > MINUTES_A_DAY:
            message = f"each day of `{code.name}` is paid more than 24 hours"
            yield Diagnostic("bad-number", message, code.at, "give the hours of one day")


def _tenures(problem: Problem) -> Iterator[Diagnostic]:
    for person in problem.staff:
        if person.starts and person.ends and person.ends < person.starts:
            message = f"`{person.name}` ends on {person.ends}, before starting on {person.starts}"
            yield Diagnostic("bad-date", message, person.at, "`starts` is the first day, and `ends` the last")


def _overlap(first: ClockRange, second: ClockRange) -> bool:
    return first.start < clock_span(second)[1] and second.start < clock_span(first)[1]


def _members(named: NamedSet | DateSet) -> Iterable[object]:
    return named.members if isinstance(named, NamedSet) else named.dates.items + named.dates.excluded


def _nesting(sets: Sequence[NamedSet | DateSet]) -> Iterator[Diagnostic]:
    places = {named.name: position_of(named.name, named.at) for named in sets}
    inner = {named.name: [m for m in _members(named) if isinstance(m, str) and m in places] for named in sets}
    for _ in range(limits.MAX_REPORTED_MISTAKES):
        try:
            order = list(graphlib.TopologicalSorter(inner).static_order())
        except graphlib.CycleError as error:
            cycle = error.args[1][::-1]
            message = f"the set `{cycle[0]}` contains itself"
            yield Diagnostic("cycle", message, places[cycle[0]], f"break the chain {' > '.join(cycle)}")
            inner |= {name: [] for name in cycle}
        else:
            yield from _too_deep(order, inner, places)
            return


def _too_deep(
    order: Iterable[str], inner: Mapping[str, list[str]], places: Mapping[str, Position]
) -> Iterator[Diagnostic]:
    depth: dict[str, int] = {}
    size: dict[str, int] = {}  # sets that each name the last one twice double in size at every step
    for name in order:
        depth[name] = 1 + max((depth[member] for member in inner[name]), default=0)
        size[name] = 1 + sum(size[member] for member in inner[name])
        if depth[name] > limits.MAX_SET_DEPTH or size[name] > limits.MAX_NESTED_SETS:
            hint = f"the limit is {limits.MAX_SET_DEPTH} levels and {limits.MAX_NESTED_SETS:,} sets in one"
            yield Diagnostic("too-deep", f"too many sets are nested in `{name}`", places[name], hint)
            return
