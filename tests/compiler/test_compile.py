"""The shape of a compiled program, exceptions, and rules that make no sense."""

from datetime import date

import pytest

from rosterdsl.compiler.compile import compile_problem
from rosterdsl.compiler.lint import lint
from rosterdsl.compiler.rosters import decode_roster, encode_roster
from rosterdsl.model.clock import paid_minutes, shift_interval
from rosterdsl.model.diagnostics import InputError
from tests.compiler.ward import roster_of, scored, ward


def allowed_to(program, person):
    choices = zip(program.choices, program.allowed[program.people.index(person)], strict=True)
    return ["+".join(map(str, choice)) for choice, is_allowed in choices if is_allowed]


def test_a_shift_without_its_post_is_barred_only_where_the_post_is_as_good():
    program = compile_problem(ward("cover E/Lead: at least 1\ncover L/Lead: exactly 1"))
    assert allowed_to(program, "Ana") == ["", "E/Lead", "L", "L/Lead", "N"]
    assert allowed_to(program, "Bo") == ["", "E", "L", "N"]


def test_a_roster_is_encoded_by_the_closest_allowed_choices():
    problem = ward("cover E/Lead: at least 1")
    program = compile_problem(problem)
    choices = encode_roster(program, roster_of(problem, "Ana: E N; Bo: E/Lead L+N"))
    assert decode_roster(program, problem.period.first, choices) == roster_of(
        problem, "Ana: E/Lead N; Bo: E L"
    )


def test_rules_about_one_day_are_no_machines():
    program = compile_problem(
        ward("for Ana { forbid N on Mon; leave on 2027-03-02; prefer E on Fri cost 1 }")
    )
    assert (program.line_rules, [rule.day for rule in program.day_rules]) == ((), [0, 7, 1, 4, 11])


@pytest.mark.parametrize(
    "rule",
    [
        "run of work: 2 to 4",
        "rest: at least 11h",
        "forbid N then off then work",
        "hours in any 3 days: at most 20h",
        "count of weekends worked: at most 1",
        "run of weekends worked: at most 1",
        "longest rest per week: at least 36h",
        "work_stretch.days: at most 9",
    ],
)
def test_people_share_a_machine_whatever_their_contract_and_history(rule):
    own = f"for Ana {{ {rule} }}\nfor Bo {{ {rule} }}\nhistory Ana: off, N, N\nhistory Bo: E, off, off"
    first, second = compile_problem(ward(own)).line_rules
    assert first.machine.key == second.machine.key


@pytest.mark.parametrize(
    ("rule", "most"),
    [
        ("run of work: 2 to 3 cost 1", 5),
        ("count of N in any 4 days: at most 1 cost 1", 8),
        ("count of work: at least 3 cost 1", 4),
        ("on_stretch.shifts: at most 2 cost 1", 4),
    ],
)
def test_states_saturate(rule, most):
    (compiled,) = compile_problem(ward(f"for Ana {{ {rule} }}")).line_rules
    states = {compiled.machine.start}
    for day in range(14):
        states = {compiled.machine.step(state, day, duty)[0] for state in states for duty in range(4)}
        assert len(states) <= most


@pytest.mark.parametrize(
    ("own", "cost"),
    [
        ("", 20),
        ('for Ana, Lead { except "long" }', 0),
        ('for Ana { except "long": at most 3 }', 10),
        ('for Ana { except "long": at most 1 cost 1 }', 3),
        ('for Ana { run of work: at most 3 cost 7 as "long" }', 7),
        ('for Lead { run of work: at most 3 cost 7 as "long" }', 27),
        ('for Lead { except "long"; run of work: at most 3 cost 7 as "long" }', 7),
        ('for Ana { except "long": at most 3 }\nfor Lead { except "long" }', 10),
    ],
)
def test_exceptions(own, cost):
    shared = 'for everyone, Lead { run of work: at most 2 cost 10 as "long" }'
    assert scored(f"{shared}\n{own}", "Ana: E E E E").cost == cost


def test_every_senseless_rule_is_reported_once_at_its_line():
    rules = [
        "for everyone { rest per week: at least 11h }",
        "for everyone { count of E: at most hours }",
        "for everyone { count of work closed: at most 2 }",
        "for everyone { run of work: at most 2 pro rata }",
        "for everyone { hours: at most 40h }",
        "for everyone { rest: at least 11h }",
        "for Cy { count of work: person.least to 2 }",
        "for everyone { count of work: at most person.least }",
        "cover E: one of 2, 4",
        "spread of run of work among everyone: at most 1",
        "spread of count of N per stretch among everyone: at most 1",
    ]
    with pytest.raises(InputError) as raised:
        compile_problem(ward("\n".join([*rules, "shift Vague", "staff Cy with least = 3"])))
    assert sorted(found.at.line for found in raised.value.diagnostics) == list(range(1, len(rules) + 1))


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ("cover E by Lead: at least 2", "on 2027-03-01: it needs 2, and at most 1 can count"),
        ("cover E/Lead on Tue: at least 2 cost 1", "on 2027-03-02: it needs 2, and at most 1 can count"),
        ("for everyone { count of work per week: at least 8 }", "by Ana"),
        ("for Bo { count of weekends worked: at least 3 }", "by Bo"),
        ("for Bo { require E/Lead on Wed }", "by Bo on 2027-03-03"),
        ("for everyone { count of work per week: at least 7; run of work closed: exactly 14 }", None),
    ],
)
def test_rules_that_can_never_be_met(rules, reason):
    problem = ward(rules)
    warnings = [found for found in lint(problem) if found.code == "never-met"]
    assert [found.message.partition("never be met ")[2] for found in warnings] == [reason] * bool(reason)


@pytest.mark.parametrize(("scope", "codes"), [("", ["idle-carry"]), ("to date", [])])
def test_a_running_total_that_nothing_reads(scope, codes):
    problem = ward(f"for Ana {{ carry count of N: 4; count of each work {scope}: at most 9 }}")
    assert [found.code for found in lint(problem)] == codes


@pytest.mark.parametrize(
    ("on", "hours"), [(date(2027, 3, 27), 6), (date(2027, 10, 30), 8), (date(2027, 6, 1), 7)]
)
def test_paid_time_follows_the_clocks(on, hours):
    problem = ward('timezone "Europe/Berlin"\nshift Watch 22:00-06:00 paid 7h')
    start, end = shift_interval(problem, problem.shifts[0], on)
    assert paid_minutes(problem, problem.shifts[0], on) == hours * 60
    assert (start.hour, end.hour, end.timestamp() - start.timestamp()) == (22, 6, (hours + 1) * 3600)
