"""An INRC2010 instance as a problem with the official costs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

from attrs import evolve

from rosterdsl.formats.inrc2010.contracts import contract_clauses
from rosterdsl.formats.inrc2010.departures import Departures
from rosterdsl.formats.inrc2010.instance import Demand, Instance
from rosterdsl.formats.translating.rules import (
    Request,
    any_of,
    personal_blocks,
    recurring,
    request_rules,
    sequence,
    unused_name,
)
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import Bound
from rosterdsl.model.problem import Block, Contract, Problem, Shift
from rosterdsl.model.rules import Cover
from rosterdsl.model.selectors import Shifts


def translate(instance: Instance, as_written: bool = False) -> Problem:
    departures = Departures(as_written)
    departures.note("Translated from an INRC2010 instance. Its `Preferred` cover is exact and hard.")
    names = _contract_names(instance)
    used = {person.contract for person in instance.staff.values()}
    contracts = tuple(
        Contract(names[key], tuple(contract_clauses(instance, terms, departures)), at=terms.name.at)
        for key, terms in instance.contracts.items()
        if key in used
    )
    requests = request_rules(_requests(instance, departures))
    cover = tuple(_cover(instance, departures))
    return Problem(
        name=str(instance.name),
        period=instance.period,
        shifts=tuple(Shift(name, shift.times, at=shift.name.at) for name, shift in instance.shifts.items()),
        skills=tuple(instance.skills),
        staff=tuple(evolve(one, contract=names[one.contract or ""]) for one in instance.staff.values()),
        contracts=contracts,
        blocks=(*_missing_skills(instance), *personal_blocks(instance.staff, requests)),
        team_rules=cover,
        notes=tuple(departures.notes),
        warnings=(*instance.warnings, *departures.warnings()),
        at=instance.name.at,
    )


def _contract_names(instance: Instance) -> dict[str, str]:
    """Descriptions say more than ids, which are numbers that people have as well."""
    described = Counter(terms.description for terms in instance.contracts.values())
    names: dict[str, str] = {}
    for key, terms in instance.contracts.items():
        telling = terms.description and terms.description.isprintable() and described[terms.description] == 1
        wanted = str(terms.description) if telling else f"contract_{key}"
        names[key] = unused_name(wanted, [*instance.staff, *instance.skills, *names.values()])
    return names


def _missing_skills(instance: Instance) -> Iterator[Block]:
    people = defaultdict(list)
    for person in instance.staff.values():
        rule = instance.contracts[person.contract or ""].rules.get("AlternativeSkillCategory")
        barred = [name for name, shift in instance.shifts.items() if set(shift.skills) - set(person.skills)]
        if rule and barred:
            people[sequence([any_of(barred)], rule.weight, "missing skill", rule.at)].append(person.name)
    for avoid, names in people.items():
        yield Block(tuple(names), (avoid,), at=avoid.at)


def _requests(instance: Instance, departures: Departures) -> Iterator[Request]:
    first_weight: dict[tuple[str, bool], int] = {}
    seen = set()
    for request in instance.requests:
        kind = "Day" if request.shift is None else "Shift"
        if request.wanted:
            if request.weight and departures.applies(f"{kind}On requests", request.at):
                yield request
            continue
        weight = first_weight.setdefault((request.person, request.shift is None), request.weight)
        if weight != request.weight and departures.applies(
            f"each {kind}Off request's own weight (a person's first sets them all)", request.at
        ):
            weight = request.weight
        key = request.person, request.day, request.shift
        if key not in seen or departures.applies(f"repeats of a {kind}Off request", request.at):
            yield evolve(request, weight=weight)
        seen.add(key)


def _demands_on(instance: Instance, day: date, departures: Departures) -> dict[str, Demand]:
    usual = {
        shift: demand
        for shift in instance.shifts
        if (demand := instance.weekday_cover.get((day.weekday(), shift)))
    }
    if not (lines := instance.dated_cover.get(day)):
        return usual
    dated = {demand.shift: demand for demand in lines}
    if departures.as_written:
        departures.note("DateSpecificCover changes only the shifts that it names.")
    elif dropped := [demand for demand in lines if not demand.leading or demand.shift in usual]:
        message = "the official evaluator drops some DateSpecificCover lines; here they apply as written"
        departures.quirk(message, dropped[0].at)
    else:
        departures.note("DateSpecificCover officially replaces the whole of that weekday's cover.")
        return dated
    return usual | dated


def _cover(instance: Instance, departures: Departures) -> Iterator[Cover]:
    demands = {day: _demands_on(instance, day, departures) for day in instance.period.dates}
    for shift, declared in instance.shifts.items():
        nobody = Demand(shift, 0, declared.name.at)
        days = defaultdict(list)
        for day, found in demands.items():
            days[found.get(shift, nobody).people].append(day)
        for people, dates in sorted(days.items(), reverse=True):
            yield Cover(
                Shifts(shift),
                Bound(Number(people), Number(people)),
                on=recurring(dates, instance.period),
                name="cover",
                at=demands[dates[0]].get(shift, nobody).at,
            )
