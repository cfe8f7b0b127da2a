"""Attributes that are sums, or nearly: ranges and tables against the closures and the naive scorer."""

import random
from collections import Counter
from datetime import date, timedelta
from itertools import product

import pytest
from attrs import evolve

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.engine.graphs.tables import Tables
from rosterdsl.engine.graphs.tabulation import tabulate
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.problem import Repair
from rosterdsl.model.roster import Assignment, Roster
from rosterdsl.scoring.team import TeamScorer
from rosterdsl.solving.solve import solve
from tests.compiler.ward import ward
from tests.properties.brute_force import BruteForce
from tests.properties.generator import Case
from tests.properties.naive_attributes import MEASURES, SUM_DEFINITIONS, SUMS
from tests.properties.test_closures import check_scores, range_units
from tests.properties.test_solver import check_result

DUTIES = ["off", "E", "N", "E + N"]
TESTS = ["shift is N", "shift is work", "shift is off", "day on Sat..Sun", "day.index == 1", "day.at_start"]
GAINS = ["1", "2", "shift.load", "shift.minutes / 120", "person.share", "day.weekday % 2", "shift.odd"]


class Draw(random.Random):
    def pick(self, *options):
        return self.choice(options)

    def gain(self, *more):
        one = self.pick(*GAINS, *more)
        return self.pick(one, *[f"({one} if {self.pick(*TESTS)} else {self.pick(0, 0, 0, 1, -1)})"] * 3)

    def growth(self, name, gain):
        test, cap = self.pick(*TESTS), self.pick(2, 3, 5, 40, "person.share")
        return self.pick(
            *[f"{name} + {gain}"] * 4,
            f"{name} + {gain} if {test} else {name}",
            f"min({name} + {gain}, {cap})",
            f"min({cap}, {gain} + {name}) if {test} else {name}",
            f"min({name} + 1, {cap}) if {test} else {name} + {gain}",
            f"{name} - {gain}",
            f"{name} + {gain} if {test} else 0",
            f"{self.pick(2, -1)} * {name} + {gain}",
            f"{name} + {gain} if {name} < {cap} else {name}",
            f"max({name}, {gain})",
        )

    def function(self, name):
        return self.pick(
            f"(max(0, {name} - 2) + 1) / 2",
            f"abs({name} - person.share)",
            f"1 if {name} > 2 else 0",
            f"max(0, {name} - 1) * max(0, {name} - 1)",
            f"{name} % 3",
            f"3 * {name} - 2",
            f"max(0, 4 - {name})",
        )

    def attributes(self):
        """Their definitions, and the measures of a whole line."""
        first, each = self.pick("0", "0", "3", "person.share", self.gain()), self.gain()
        gain = self.gain("previous.flag", "(1 if previous.flag == 1 else 0)", "flag")
        part = self.pick(*["on_stretch.n"] * 3, "2 * on_stretch.n + off_stretch.days", "min(on_stretch.n, 2)")
        part = self.pick(part, part, "work_stretch.rest / 600", "(1 if on_stretch.last_shift is N else 0)")
        line = self.pick(*["s + work_stretch.n"] * 2, "min(s + work_stretch.n, 3)", "work_stretch.n")
        inner, outer = self.pick(*[f"n + {each}"] * 3, self.growth("n", each)), self.function("s")
        function = self.pick(f"initialise {outer}", f"initialise 0; accumulate {outer}")
        text = f"""
        attribute shift.odd {{ initialise shift.day % 2 + (1 if shift.opens_day else 0) }}
        attribute day.flag {{ initialise 1 if {self.pick(*TESTS)} else 0 }}
        attribute day.s {{ initialise {first}; accumulate {self.growth("s", gain)} }}
        attribute day.f {{ {self.pick(function, function, f"initialise s; accumulate {outer}")} }}
        attribute on_stretch.n {{ initialise {self.pick(each, each, each, 0)}; accumulate {inner} }}
        attribute work_stretch.n {{ initialise {part} }}
        attribute roster_line.s {{
          initialise {self.pick("work_stretch.n", "work_stretch.n", "min(work_stretch.n, 3)")}
          accumulate {line}
        }}
        attribute roster_line.f {{ {self.pick(function, f"initialise {outer}; accumulate {outer}")} }}
        """
        return text, ["day.s at end", "day.f at end", "roster_line.s", "roster_line.f"]

    def limit(self):
        low = self.randint(0, 4)
        bound = self.pick(
            f"at most {low}", f"at least {low}", f"{low} to {low + 2}", f"none or at least {low}"
        )
        return bound + self.pick("", " cost 1", " cost 1", " cost 1 flat", " cost 1 squared")

    def problem(self):
        text, measures = self.attributes()
        first, days = date(2027, 3, 3) + timedelta(self.randrange(4)), self.pick(1, 2, 3, 3, 4)
        rules = [f"{measure}: {self.limit()}" for measure in (*measures, "day.f", "on_stretch.n")]
        rules += [
            f"carry {name}: {self.pick(0, 2, 6)}"
            for name in ("day.s", "roster_line.s")
            if self.random() < 0.2
        ]
        history = ", ".join(self.choices(DUTIES, k=self.pick(0, 0, 1, 3)))
        self.text = f"""
        period {first} to {first + timedelta(days - 1)}
        shift E 06:00-12:00 with load = 1
        shift N 20:00-06:00 with load = {self.pick(3, 3, -1)}
        double E + N
        staff A with share = {self.pick(1, 3)}
        {f"history A: {history}" if history else ""}
        {text}
        for A {{ {"; ".join(rules)} }}
        """
        problem = parse_problem(self.text)
        if self.random() < 0.3:
            line = tuple(self.pick((), (Assignment("E"),), (Assignment("N"),)) for _ in range(days))
            frozen = first + timedelta(self.randrange(days))
            problem = evolve(problem, repair=Repair(Roster(first, {"A": line}), frozen, 0))
        return problem


@pytest.mark.parametrize("part", range(2))
def test_ranges_give_the_units_of_the_machine_on_every_line(part):
    kinds = Counter()
    for seed in range(part, 160, 2):
        draw = Draw(seed)
        program = compile_problem(draw.problem())
        restated = [rule for rule in program.line_rules if rule.ranges is not None]
        for rule in restated:
            (form,) = rule.ranges[0].forms
            kinds[rule.origin.name.split()[0].rstrip(":"), bool(form.tallies)] += 1
            assert all(min(t.amounts) >= 0 and list(t.days) == sorted(t.days) for t in form.terms)
        for choices in product(range(len(program.choices)), repeat=program.days):
            value, duties = TeamScorer(program, [choices]).value, [program.duty_of[c] for c in choices]
            for rule in restated:
                units = sum(range_units(bounds, value(*bounds.forms)) for bounds in rule.ranges)
                assert units == sum(u for _, u in rule.machine.charges(duties)), (rule.origin.name, draw.text)
    assert len(kinds) == 8, kinds  # each of four measures, both with terms and with a tally


def test_remembered_steps_give_the_same_table():
    for seed in range(80):
        draw = Draw(seed)
        program = compile_problem(draw.problem())
        for rule in program.line_rules:
            (quick, states), (slow, all_states) = (
                tabulate(machine, [machine.start], program, rule.weight is None)
                for machine in (rule.machine, evolve(rule.machine, signals=None))
            )
            assert states == all_states, draw.text
            assert all(a.tolist() == b.tolist() for a, b in zip(quick, slow, strict=True)), draw.text


def test_rules_that_differ_only_in_their_bound_share_a_walk_and_keep_their_tables():
    text = """
    attribute day.n { initialise 0; accumulate n + (1 if shift is N else 0) }
    attribute day.all { initialise 0; accumulate all + (1 if shift is work else 0) }
    attribute day.ratio { initialise 100 * n / max(1, all) }
    for Ana { day.ratio at end: at most 30; day.ratio at end: at least 60; day.ratio at end: 10 to 20 }
    """
    program = compile_problem(ward(text))
    machines = [rule.machine for rule in program.line_rules]
    assert len({machine.step for machine in machines}) == 1
    together = Tables(program, machines)
    for machine, weight in product(machines, (None, 2)):
        shared, alone = (
            one.of_rule([machine], weight)
            for one in (together, Tables(evolve(program, tables={}), [machine]))
        )
        assert all(a.tolist() == b.tolist() for a, b in zip(shared, alone, strict=True))


class CaseOfSums(Case):
    def _declarations(self):
        yield from (*super()._declarations(), *SUM_DEFINITIONS)

    def _personal_rule(self):
        name = self.pick(*SUMS, "day.balance", "day.worked", "roster_line.stretches")
        return f"{name}{' at end' * name.startswith('day')}: {self.bound(4)}{self.cost()}"

    def _carry(self):
        return f"carry {self.pick('day.balance', 'day.worked')}: {self.pick(0, 1, 4)}"


@pytest.fixture
def naive_sums(monkeypatch):
    for name, measure in SUMS.items():
        monkeypatch.setitem(MEASURES, name, measure)


def test_the_solver_equals_brute_force(naive_sums):
    for seed in range(20):
        case = CaseOfSums(seed)
        check_result(case, BruteForce(case).least_cost(), solve(case.problem, threads=1))


def test_ranges_and_closures_agree_with_the_naive_scorer(naive_sums):
    restated = set()
    for seed in range(120):
        case = CaseOfSums(seed)
        check_scores(case)
        rules = compile_problem(case.problem).line_rules
        restated |= {rule.origin.name.split()[0].rstrip(":") for rule in rules if rule.ranges}
    assert restated >= set(SUMS)
