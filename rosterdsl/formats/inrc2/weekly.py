"""One INRC-II week as a problem, with an eye on the weeks that are not yet known."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from attrs import evolve

from rosterdsl.formats.inrc2.read import Counters, Scenario, Week
from rosterdsl.formats.inrc2.translate import TOTAL_ASSIGNMENTS, WORKING_WEEKENDS, terms_of, translate
from rosterdsl.formats.translating.rules import WORK, Side, any_of, limits, on_weekday, personal_blocks
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import Bound, Cost, Count, WeekendCount
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Clause, Cover

COST_STEP = 5  # the competition's weights are multiples of it, and proofs are quicker if ours are too
# For each nurse missing on a Monday like the busiest day seen, or with every post at its own peak.
LIKELY_SHORTAGE, POSSIBLE_SHORTAGE = 200, 20
MOST_SKILLS_COMBINED = 5
SUNDAY = 6


def plan_week(scenario: Scenario, counters: Counters, week: Week, earlier: Sequence[Week] = ()) -> Problem:
    """The last week has the official costs. Others take a share of the totals, and leave Monday open."""
    problem = translate(scenario, counters, [week])
    weeks_left = scenario.weeks - counters.weeks_done
    if weeks_left == 1:
        return problem
    shares = {nurse: list(_shares(scenario, counters, nurse, weeks_left)) for nurse in scenario.nurses}
    return evolve(
        problem,
        blocks=(*problem.blocks, *personal_blocks(scenario.nurses, shares)),
        team_rules=(*problem.team_rules, *_room_for_monday(scenario, [*earlier, week])),
    )


def _shares(scenario: Scenario, counters: Counters, nurse: str, weeks: int) -> Iterator[Clause]:
    terms, past = terms_of(scenario, nurse), counters.nurses[nurse]
    least, most = (limit - past.assignments for limit in terms.assignments)
    for side in _share(least, weeks, TOTAL_ASSIGNMENTS, 7):
        yield from limits("share of assignments", Count(WORK), side, None)
    for side in _share(most, weeks, TOTAL_ASSIGNMENTS, 7):
        yield from limits("share of assignments", Count(WORK), None, side)
    for side in _share(terms.weekends - past.weekends, weeks, WORKING_WEEKENDS, 1):
        yield from limits("share of weekends", WeekendCount(), None, side)


def _share(left: int, weeks: int, weight: int, possible: int) -> list[Side]:
    """An even share of what is left. A fraction splits the weight between the whole numbers round it."""
    whole, part = divmod(min(max(left, 0), possible * weeks), weeks)
    upper = COST_STEP * round(weight * part / weeks / COST_STEP)
    return [Side(whole, weight - upper), Side(whole + 1, upper)]


def _room_for_monday(scenario: Scenario, weeks: Sequence[Week]) -> Iterator[Cover]:
    """Sunday's shifts bar some of Monday's. Enough of those with each set of skills must stay unbarred."""
    barring = {
        shift: tuple(before for before in scenario.shifts if shift in scenario.banned[before])
        for shift in scenario.shifts
    }
    sizes = range(1, len(scenario.skills) + 1 if len(scenario.skills) <= MOST_SKILLS_COMBINED else 2)
    for sunday_shifts in filter(None, dict.fromkeys(barring.values())):
        barred = [shift for shift, before in barring.items() if set(sunday_shifts) <= set(before)]
        spare: dict[tuple[tuple[str, ...], int], int] = {}
        for skills in (chosen for size in sizes for chosen in combinations(scenario.skills, size)):
            able = tuple(name for name, nurse in scenario.nurses.items() if set(nurse.skills) & set(skills))
            minima = [_minima(weeks, shift, skill) for shift in barred for skill in skills]
            busiest, peaks = max(map(sum, zip(*minima, strict=True))), sum(map(max, minima))
            for needed, weight in ((busiest, LIKELY_SHORTAGE), (peaks, POSSIBLE_SHORTAGE)):
                if able and needed:
                    spare[able, weight] = min(
                        spare.get((able, weight), len(able)), max(len(able) - needed, 0)
                    )
        for (able, weight), most in spare.items():
            yield Cover(
                any_of(sunday_shifts),
                Bound(None, Number(most)),
                by=able,
                on=on_weekday(SUNDAY),
                cost=Cost(weight),
                name="room for next Monday",
            )


def _minima(weeks: Sequence[Week], shift: str, skill: str) -> list[int]:
    """A post's minimum cover on every day seen."""
    return [minimum for week in weeks for minimum, _ in week.demand.get((shift, skill), [(0, 0)] * 7)]
