"""Team rules that a mix of lines can dodge: spreads, pairs and flat costs. Work is limited, not time."""

from itertools import combinations, product
from random import Random

import pytest

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.formulation.cliques import with_cliques
from rosterdsl.engine.formulation.ratios import implied_by_ratios
from rosterdsl.loading.parser import parse_problem
from rosterdsl.solving.solve import solve


def proven(text, work=3000):
    result = solve(parse_problem(text), threads=1, work_limit=work)
    assert result.status == "optimal"
    return result.cost


TEN_DAYS = "period 2027-05-03 to 2027-05-12\nshift X\nshift Y\nstaff Ida, Jon, Kay\n"


def test_flat_costs_that_cannot_all_be_dodged():
    # Ida can join only one of the others, on one shift, so three of the four demands fail each day.
    rules = """cover each work by Ida, Jon: at least 2 cost 7 flat
    cover each work by Ida, Kay: at least 2 cost 7 flat
    cover each work: at most 2
    """
    assert proven(TEN_DAYS + rules) == 10 * 3 * 7


def test_company_that_cannot_all_be_had():
    rules = """together Kay with Ida cost 4; together Kay with Jon cost 6
    cover each work: at most 2
    for everyone { require work }
    """
    assert proven(TEN_DAYS + rules) == 10 * 4


@pytest.mark.parametrize(("cost", "optimum"), [("", 10 * 2 * 5), (" cost 2", 10 * (2 + 4))])
def test_three_people_kept_apart_pair_by_pair(cost, optimum):
    pairs = "".join(f"apart {a}, {b}{cost}\n" for a, b in combinations(("Ida", "Jon", "Kay"), 2))
    assert proven(TEN_DAYS + pairs + "for everyone { prefer X cost 5 }") == optimum


@pytest.mark.parametrize(
    ("size", "cost", "each_day"), [(5, "", 3 * 5), (7, "", 4 * 5), (5, " cost 3", 2 * 5 + 3)]
)
def test_an_odd_ring_of_banned_pairs(size, cost, each_day):
    people = "ABCDEFG"[:size]
    pairs = "".join(f"apart {people[n - 1]}, {people[n]}{cost}\n" for n in range(size))
    text = f"period 2027-05-03 to 2027-05-16\nshift X\nshift Y\nstaff {', '.join(people)}\n{pairs}"
    assert proven(text + "for everyone { prefer X cost 5 }") == 14 * each_day


def test_a_total_that_whole_shifts_cannot_make():
    text = "period 2027-05-03 to 2027-05-16\nshift X 08:00-16:00\nstaff A, B, C\n"
    text += "total of hours among everyone: exactly 99h cost 1 per minute\nfor A { avoid work cost 1 }"
    assert proven(text, work=300) == 3 * 60


def test_shares_that_do_not_divide():
    text = """period 2027-05-03 to 2027-05-31
    shift Call
    shift Backup
    staff A, B, C, D, E, F, G
    cover each work: exactly 1
    for everyone { forbid Call then work }
    spread of count of Call among everyone: at most 0 cost 11
    spread of count of Backup among everyone: at most 0 cost 13
    spread of count of work among everyone: at most 0 cost 17
    spread of count of work on Sat..Sun among everyone: at most 0 cost 19
    """
    assert proven(text, work=10_000) == 11 + 13 + 17 + 19  # 29, 29, 58 and 16 among seven


@pytest.mark.parametrize("seed", range(40))
def test_cliques_cost_what_their_pairs_do(seed):
    chance, people = Random(seed), "ABCDEF" if seed < 12 else "ABCDEFGHI"
    groups = [chance.sample(people, chance.choice([2, 2, 2, 3]) if seed < 12 else 2) for _ in range(12)]
    costs = [""] if seed >= 12 else ["", " cost 2", " cost 2"] if seed % 2 else [" cost 2"]
    rules = "".join(f"apart {', '.join(g)}{chance.choice(costs)}\n" for g in groups)
    text = f"period 2027-05-03 to 2027-05-03\nshift X\nstaff {', '.join(people)}\n{rules}"
    written = compile_problem(parse_problem(text)).team_ranges

    def cost(ranges, working):
        excesses = [(sum(working[p] for p in r.forms[0].terms[0].people) - r.high, w) for r, w in ranges]
        return sum(excess * (weight or float("inf")) for excess, weight in excesses if excess > 0)

    restated = list(with_cliques(written))
    for working in product((0, 1), repeat=len(people)):
        assert cost(restated, working) == cost([(rule.range, rule.weight) for rule in written], working)


@pytest.mark.parametrize("side", ["at least", "at most"])
@pytest.mark.parametrize(("fewest", "most"), [(0, 9), (3, 3), (2, 7), (6, 9)])
def test_a_share_is_restated_for_whole_people_and_loses_no_roster(side, fewest, most):
    text = "period 2027-05-03 to 2027-05-03\nshift X\nstaff A, B, C, D, E, F, G, H, I\n"
    text += f"cover X: {fewest} to {most}\n"
    tightened = 0
    for percent in (25, 33, 50, 60, 80):
        program = compile_problem(parse_problem(text + f"cover X by A, B, C, D, E: {side} {percent}%"))
        implied = list(implied_by_ratios(program.team_ranges))

        def kept(part, whole, implied=implied):
            return all(
                sum(
                    term.amounts[1] * count
                    for term, count in zip(limits.forms[0].terms, (part, whole), strict=True)
                )
                >= limits.low
                for limits in implied
            )

        for whole in range(fewest, most + 1):
            exact = percent * whole / 100
            assert all(
                kept(part, whole)
                for part in range(whole + 1)
                if (part >= exact if side == "at least" else part <= exact)
            )
            tightened += not kept(exact, whole)
    assert tightened >= 3
