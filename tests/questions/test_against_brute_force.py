"""The answers on tiny random problems, against the independent scorer and brute force."""

import random
from collections import Counter
from copy import copy
from functools import cache
from itertools import combinations, combinations_with_replacement, product, starmap

from attrs import evolve

import rosterdsl
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.problem import Block
from rosterdsl.model.rules import Avoid, Cover, Spread
from rosterdsl.model.selectors import AllOf, DatedEntry, DateRange, Dates, DayKind, Shifts
from rosterdsl.questions.rescoring import Rescorer, shifts_of
from rosterdsl.questions.stand_ins.long_chains import long_chains
from rosterdsl.questions.stand_ins.vacancy import Vacancy
from tests.properties.agreements import Agreement
from tests.properties.brute_force import BruteForce
from tests.properties.generator import Case
from tests.properties.pairings import Pairings


def changed(roster, cells):
    lines = {
        who: tuple(cells.get((who, day), duty) for day, duty in enumerate(line))
        for who, line in roster.lines.items()
    }
    return evolve(roster, lines=lines)


def worked(roster):
    return [(who, day) for who, line in roster.lines.items() for day, duty in enumerate(line) if duty]


def hard_units(naive, roster):
    """By rule and person, or by team rule and side."""
    units = Counter()
    for who, line in roster.lines.items():
        for charge in naive.personal(who, line):
            units[who, id(charge.source), charge.day] += charge.units * (charge.weight is None)
    for place, check in enumerate(naive.checks()):
        if check.weight is None:
            views = [check.view(who, roster.lines[who]) for who in check.people]
            for side, number in enumerate(check.judge(views)):
                units[Spread if isinstance(check.source, Spread) else None, place, side] += max(number, 0)
    return +units


def kinds(seeds):
    """The usual forms, and those of working-time agreements and of free pairings."""
    return [*product([Case, Agreement], seeds), *product([Pairings], seeds[::2])]


def drawn(seeds, **options):
    return (kind(seed, **options) for kind, seed in kinds(seeds))


def solved(seeds):
    return starmap(with_its_best, kinds(seeds))


@cache
def with_its_best(kind, seed):
    case = kind(seed, hard=0.35)
    return case, rosterdsl.solve(case.problem, threads=1).roster


def test_rescoring_agrees_with_scoring_afresh():
    new = 0
    for case in drawn(range(30), tiny=False):
        roster, naive, dates = case.roster(), case.naive(case.problem), case.problem.period.dates
        scorer, cost, before = (
            Rescorer(case.problem, roster),
            naive.score(roster)[1],
            hard_units(naive, roster),
        )
        for size in (1, 3):
            pick = case.chance
            cells = {
                (pick.choice(case.people), pick.randrange(case.days)): pick.choice(case.duties)
                for _ in range(size)
            }
            effect = scorer.effect({(who, dates[day]): duty for (who, day), duty in cells.items()})
            assert effect.cost_change == naive.score(changed(roster, cells))[1] - cost, case
            assert naive.score(effect.roster)[1] == cost + effect.cost_change, case
            after = hard_units(naive, changed(roster, cells))
            if after - before:
                assert effect.hard, case
                new += 1
            assert after or not effect.hard, case
            assert not before - after or any(breach.hard for breach in effect.mended), case
    assert new > 10


def leaves_the_post_open(naive, roster, who, day, after):
    """Whether priced cover, for which the person counted only by their post, is shorter than it was."""
    line = roster.lines[who]
    reposted = (
        tuple(evolve(one, post=post) for one, post in zip(line[day], posts, strict=True))
        for posts in product([None, "Lead"], repeat=len(line[day]))
    )
    others = [(*line[:day], duty, *line[day + 1 :]) for duty in reposted]
    for check in naive.checks():
        is_priced_cover = isinstance(check.source, Cover) and check.weight and not check.source.bound.shares
        if is_priced_cover and who in check.people:
            was, now = (
                check.judge([check.view(p, r.lines[p]) for p in check.people]) for r in (roster, after)
            )
            if now[0] > was[0] and any(check.view(who, other) < check.view(who, line) for other in others):
                return True
    return False


def fits(naive, roster, who, day, cells):
    """For a roster with no hard breach: whether these changes fill the shift, and break nothing more."""
    vacated = changed(roster, {(who, day): ()})
    after = changed(vacated, cells)
    for one in roster.lines[who][day]:
        had, has = (
            sum(one.shift in shifts_of(line[day]) for line in r.lines.values()) for r in (roster, after)
        )
        if has < had:
            return False
    excused = Counter({key: n for key, n in hard_units(naive, vacated).items() if key[0] in (who, Spread)})
    return not (hard_units(naive, after) - excused or leaves_the_post_open(naive, roster, who, day, after))


def fewest_changes(case, naive, roster, who, day, most):
    """The length and least cost of the shortest chains, or None if they are longer."""
    cells = [(other, later) for other in case.people if other != who for later in range(day, case.days)]
    for length in range(1, most + 1):
        costs = []
        for some in (some for some in combinations(cells, length) if any(cell[1] == day for cell in some)):
            others = ([duty for duty in case.duties if set(duty) != set(roster.lines[p][d])] for p, d in some)
            for duties in product(*others):
                if fits(naive, roster, who, day, chain := dict(zip(some, duties, strict=True))):
                    costs.append(naive.score(changed(roster, {(who, day): (), **chain}))[1])
        if costs:
            return length, min(costs)
    return None


def test_stand_ins_and_chains_agree_with_trying_everything():
    seen = Counter()
    for case, roster in solved(range(40)):
        if not (roster and worked(roster) and case.people[1:]):
            continue
        naive, (who, day) = case.naive(case.problem), case.chance.choice(worked(roster))
        cost, answer = (
            naive.score(roster)[1],
            rosterdsl.stand_in(case.problem, roster, who, case.problem.period.dates[day]),
        )
        assert answer.proven, case
        assert {*answer.on_shift, *(option.staff for option in answer.options), who} == set(case.people)
        for option in answer.options:
            assert naive.score(option.roster)[1] == cost + option.cost_change, case
            least, own = shifts_of(answer.shift), shifts_of(roster.lines[option.staff][day])
            ways = [
                {(option.staff, day): duty} for duty in case.duties if least <= shifts_of(duty) <= least | own
            ]
            costs = [
                naive.score(changed(roster, {(who, day): (), **way}))[1]
                for way in ways
                if fits(naive, roster, who, day, way)
            ]
            assert min(costs, default=None) == (None if option.hard else cost + option.cost_change), case
            seen[bool(option.hard)] += 1
        if all(option.hard for option in answer.options):
            best = fewest_changes(case, naive, roster, who, day, 2)
            found = [(len(chain.edits) - 1, cost + chain.cost_change) for chain in answer.chains]
            assert best == (found[0] if found and found[0][0] <= 2 else None), case
            seen["chain"] += bool(found)
    assert seen[True] > 3 and seen[False] > 3, seen


def test_the_engine_finds_the_shortest_chain_in_a_roster_that_breaks_hard_rules():
    lengths = Counter()
    for case in drawn(range(200, 224), hard=0.5):
        roster = case.roster()
        if not (worked(roster) and case.people[1:]):
            continue
        who, day = case.chance.choice(worked(roster))
        vacancy = Vacancy(Rescorer(case.problem, roster), case.people.index(who), day, roster.lines[who][day])
        cells = [(person, d) for person in vacancy.colleagues for d in range(case.days)]
        allowed, given = vacancy.scorer.program.allowed, vacancy.scorer.choices
        steps = [
            (cell, n)
            for cell in cells
            for n, may in enumerate(allowed[cell[0]])
            if may and n != given[cell[0]][cell[1]]
        ]
        tries = (dict(some) for length in (1, 2) for some in combinations(steps, length))
        effects = (vacancy.effect(chain) for chain in tries if vacancy.is_refilled(chain))
        best = next((len(effect.edits) for effect in effects if not effect.hard), None)
        chains, proven = long_chains(vacancy, 0, 1, float("inf"), None)
        assert proven and not any(chain.hard for chain in chains), case
        assert best == next((len(chain.edits) for chain in chains if len(chain.edits) <= 3), None), case
        lengths[best] += 1
    assert len(lengths) == 3, lengths


def test_why_agrees_with_brute_force():
    statuses = Counter()
    for case, best in solved(range(18)):
        if case.problem.repair:
            continue  # a written rule does not reach a frozen day
        roster = best if best and case.chance.random() < 0.6 else case.roster()
        who, day = case.chance.choice(case.people), case.chance.randrange(case.days)
        date, entry = case.problem.period.dates[day], roster.lines[who][day]
        if not next(person for person in case.problem.staff if person.name == who).is_present(date):
            continue
        answer = rosterdsl.why(case.problem, roster, who, date, day_off=True, time_limit=600)
        what = AllOf(tuple(Shifts(one.shift) for one in entry)) if entry else DayKind("off")
        rule = Avoid((DatedEntry(what, Dates((DateRange(date, date),))),))
        barred = copy(case)
        barred.problem = evolve(case.problem, blocks=(*case.problem.blocks, Block((who,), (rule,))))
        least = BruteForce(barred).least_cost()
        assert (answer.without.status, answer.without.cost) == (
            "infeasible" if least is None else "optimal",
            least,
        ), case
        if least is not None:
            naive = case.naive(barred.problem)
            assert naive.score(answer.without.roster)[:2] == (0, least), case
            assert answer.effect.cost_change == least - case.naive(case.problem).score(roster)[1], case
            costs = [cost for cost in (least, answer.keeping.cost) if cost is not None]
            assert min(costs) == case.naive(case.problem).score(best)[1], case
        assert answer.sentences() and answer.json()["proven"]
        statuses[answer.without.status] += 1
    assert statuses["optimal"] > 3 and statuses["infeasible"] > 1, statuses


def least_cost(people, work, cover):
    """Over two days and two shifts. `cover` has each shift's minimum, maximum and wished-for number."""
    lines = [line for line in product(".EL", repeat=2) if work[0] <= 2 - line.count(".") <= work[1]]
    costs = []
    for roster in combinations_with_replacement([line for line in lines if line != ("L", "E")], people):
        counts = [
            (sum(line[day] == shift for line in roster), *cover[shift]) for shift in cover for day in (0, 1)
        ]
        if all(low <= count <= high for count, low, high, _ in counts):
            costs.append(sum(3 * max(0, wish - count) for count, _, _, wish in counts))
    return min(costs, default=None)


def test_staffing_agrees_with_trying_every_roster():
    seen = set()
    for seed in range(16):
        chance = random.Random(seed)
        work = chance.choice([(0, 1), (1, 2), (2, 2), (1, 1), (0, 0)])
        cover = {shift: (low := chance.randint(0, 1), low + chance.randint(0, 1), 2) for shift in "EL"}
        text = "period 2027-03-01 to 2027-03-02\nshift E\nshift L\nstaff A\nstaff B\n"
        text += f"for A, B {{ count of work: {work[0]} to {work[1]}; forbid L then E }}\n".replace("; ", "\n")
        for shift, (low, high, wish) in cover.items():
            text += f"cover {shift}: {low} to {high}\ncover {shift}: at least {wish} cost 3\n"
        answer = rosterdsl.staffing(parse_problem(text), "A", further=1, time_limit=600)
        costs = [least_cost(2 + extra, work, cover) for extra in range(5)]
        fewest = next((extra for extra, cost in enumerate(costs) if cost is not None), None)
        assert (answer.extra, answer.proven) == (fewest, True), text
        assert [step.result.cost for step in answer.steps] == costs[: len(answer.steps)], text
        seen.add(fewest)
    assert {None, 0, 2} <= seen
