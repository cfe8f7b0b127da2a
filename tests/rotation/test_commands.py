"""Rings through the commands: what is refused, the outputs, and unrolling."""

import json
from pathlib import Path

import pytest
from attrs import evolve, frozen

import rosterdsl
from rosterdsl.compiler.compile import compile_problem
from rosterdsl.language.validation.rings import check_ring
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model import measures, rules
from tests.commands.ward import run

HEAD = "shift Day 08:00-16:00\nshift Night 22:00-06:00\n"
ROTATION = f"""rotation 3 weeks
{HEAD}cover Day: exactly 1
cover Night on Mon..Wed: exactly 1
cover Night on Thu..Sun: exactly 0
for everyone {{
  run of work: 2 to 4
  rest: at least 11h
  run of off: at most 4 cost 3 as "long break"
}}
"""
PERIOD = f"period 2027-03-01 to 2027-03-14 repeats\n{HEAD}staff Ana, Bo\n"
WEEKS = "week,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n1,Day,Day,,,Day,Day,\n2,Night,Night,Night,,,,\n3,,,Day,Day,,,Day\n"


def write(**files):
    for name, text in files.items():
        Path(name.replace("_", ".")).write_text(text)


def answer(*arguments, status=0):
    result = run(*arguments, "--json")
    assert result.exit_code == status, result.output
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    ("head", "line"),
    [
        *(
            (head, line)
            for head in (PERIOD, f"rotation 2 weeks\n{HEAD}staff Ana, Bo\n")
            for line in (
                "history Ana: Day",
                'timezone "Europe/Oslo"',
                "for everyone { leave on Mon }",
                "for everyone { count of Day per month: at most 3 }",
                "for everyone { hours to date: at most 30h }",
                "for everyone { carry count of Day: 3 }",
                "for everyone { longest run of off: at least 3 }",
                "for everyone { each work on Sun needs off within 7 days }",
                "for everyone { count of Day: at most count of Night }",
                "for everyone { hours per 3 weeks from 2027-03-01: at most 70h }",
                "for everyone { prefer leave on Mon paid 8h cost 1 }",
                "total of hours per week among everyone: at most 70h",
                "for everyone { on_stretch.days: at most 3 }",
                "for everyone { hours per stretch: at most 30h cost 1 squared }",
            )
        ),
        (PERIOD, "staff Cy starts 2027-03-03"),
        (PERIOD.replace("03-14", "03-10"), "for Ana { count of Day per week: at most 3 }"),
        (PERIOD.replace("03-14", "03-10"), "for Ana { run of weekends worked: at most 3 }"),
        (
            PERIOD.replace("03-01 to 2027-03-14", "03-07 to 2027-03-20"),
            "spread of count of weekends worked among everyone: at most 1",
        ),
        (ROTATION, "cover Day on 2024-01-02: at least 1"),
        (f"{ROTATION}staff A, B, C\n", "apart A, B"),
        (f"{ROTATION}staff A, B, C\n", "cover Day by A: at least 1"),
        (f"{ROTATION}staff A, B, C\n", "for B { forbid Night }"),
        (f"{HEAD}staff A, B\n", "rotation 3 weeks"),
        (HEAD, "rotation 0 weeks"),
        (HEAD, "rotation 5001 weeks"),
        (ROTATION, "period 2027-03-01 to 2027-03-21"),
    ],
)
def test_what_has_no_meaning_on_a_ring_is_refused_at_its_line(head, line, scratch):
    write(r_rules=f"{head}{line}\n")
    with pytest.raises(rosterdsl.InputError) as refusal:
        rosterdsl.load("r.rules")
    assert [one.at.line for one in refusal.value.diagnostics if one.severity == "error"] == [
        head.count("\n") + 1
    ]


def test_a_new_form_or_field_of_a_rule_is_refused():
    @frozen
    class Novelty(rules.Rule):
        pass

    @frozen
    class Limit(rules.Limit):
        novel: bool = False

    problem = parse_problem(ROTATION)
    (block,), bound = problem.blocks, problem.blocks[0].clauses[0].bound

    def refusals(rule):
        return len(list(check_ring(evolve(problem, blocks=(evolve(block, clauses=(rule,)),)))))

    count = measures.WeekendCount()
    assert [refusals(Limit(count, bound, novel=novel)) for novel in (False, True)] == [0, 1]
    assert refusals(Novelty()) == 1


def test_every_output_reads_back(scratch):
    write(r_rules=ROTATION)
    files = [f"r.{kind}" for kind in ("csv", "xlsx", "html", "json", "txt")]
    solved = answer("solve", "r.rules", *(word for file in files for word in ("-o", file)))
    assert (solved["status"], solved["diagnostics"]) == ("optimal", [])
    assert [sorted(day) for day in zip(*solved["rotation"], strict=True)] == (
        [["", "Day", "Night"]] * 3 + [["", "", "Day"]] * 4
    )
    for file in files:
        scored = answer("score", "r.rules", file)
        assert (scored["rotation"], scored["cost"]) == (solved["rotation"], solved["cost"])
    assert "2024" not in Path("r.csv").read_text() + run("score", "r.rules", "r.csv").output
    assert answer("solve", "r.rules", "--start", "r.csv")["cost"] == solved["cost"]
    assert run("batch", "r.rules", "--out", "out", "--jobs", "1").exit_code == 0
    assert answer("score", "r.rules", "out/r.csv")["cost"] == solved["cost"]


def test_a_breach_is_followed_across_the_join(scratch):
    write(r_rules=ROTATION.replace("2 to 4", "at most 2"), r_csv=WEEKS)
    scored = answer("score", "r.rules", "r.csv", status=1)
    assert [(one["when"], one["cost"]) for one in scored["breaches"]] == [
        ("Week 2 Mon to Week 2 Wed", 0),
        ("Week 3 Sun to Week 1 Tue", 0),
        ("Week 2 Thu to Week 3 Tue", 6),
    ]
    assert scored["by_staff"] == {"Week 1": 0, "Week 2": 6, "Week 3": 0}


@pytest.mark.parametrize(
    ("text", "line"),
    [(WEEKS.replace("Night,,", "Nihgt,,"), 3), (WEEKS + "4,Day\n", 5), (WEEKS.replace("3,,", "3,leave,"), 4)],
)
def test_a_faulty_rotation_is_refused_at_its_line(text, line, scratch):
    write(r_rules=ROTATION, r_csv=text)
    assert [one["line"] for one in answer("score", "r.rules", "r.csv", status=2)["diagnostics"]] == [line]


@pytest.mark.parametrize(
    "arguments",
    [
        "solve r.rules --from r.csv",
        "solve r.rules --pricer nested",
        "solve r.rules --scheduler nowhere",
        "solve r.rules -o r.ics",
        "swap r.rules r.csv A B 2024-01-01",
        "unroll r.rules r.csv",
        "unroll r.rules r.csv --start 2027-03-01 --staff A,B",
        "unroll r.rules r.csv --start 2027-03-01 --staff A,B,a",
        "unroll r.rules r.csv --start 2027-03-01 --until 2027-02-01",
        "unroll r.rules r.csv --start 2027-03-01 --problem r.rules",
    ],
)
def test_what_does_not_go_with_a_rotation_is_refused(arguments, scratch):
    write(r_rules=ROTATION, r_csv=WEEKS)
    result = run(*arguments.split())
    assert result.exit_code == 2 and any(
        word in result.output.lower() for word in ("rotation", "unroll", "input")
    )
    assert Path("r.rules").read_text() == ROTATION


def test_a_clash_is_minimal_and_relaxing_breaks_cover_least(scratch):
    write(
        r_rules=ROTATION
        + "for everyone { forbid Night then Night }\nfor everyone { run of Night: at least 2 }\n"
    )
    result = answer("solve", "r.rules", status=1)
    assert (result["status"], result["rotation"], result["clash"]["minimal"]) == ("infeasible", None, True)
    assert [rule["line"] for rule in result["clash"]["rules"]] == [5, 13, 12]
    relaxed = answer("solve", "r.rules", "--relax", status=1)
    assert relaxed["status"] == "infeasible"
    assert [(one["line"], one["when"]) for one in relaxed["breaches"] if one["hard"]] == [
        (5, day) for day in ("Mon", "Tue", "Wed")
    ]


def test_an_unrolled_rotation_is_an_ordinary_roster_that_can_be_repaired(scratch):
    write(r_rules=ROTATION, r_csv=WEEKS, sick_rules="for Ana { leave on 2027-03-05..2027-03-06 }\n")
    crews = ("--crew", "Ana,Al", "--crew", "Bo,Bea", "--crew", "Cy,Cat")
    dates = ("--start", "2027-03-03", "--weeks", "2")
    unrolled = answer("unroll", "r.rules", "r.csv", *crews, *dates, "--problem", "m.rules", "-o", "m.csv")
    lines = {
        name: "".join(day[:1] or "-" for day in line) for name, line in unrolled["roster"]["lines"].items()
    }
    assert (lines["Ana"], lines["Al"], lines["Cy"]) == ("--DD-NNN------", "--DD-NNN------", "DD--DDD--DD-NN")
    ordinary = rosterdsl.load("m.rules")
    assert [str(*duty) for duty in ordinary.history[0].days[-4:]] == ["", "Day", "Day", "Day"]
    assert answer("score", "m.rules", "m.csv")["cost"] == unrolled["cost"]
    assert answer("score", "m.rules", "sick.rules", "m.csv", status=1)["hard"] == 2
    assert answer("solve", "m.rules", "sick.rules", "--from", "m.csv", "--work-limit", "300")["changes"]
    later = answer("unroll", "r.rules", "r.csv", *crews, "--start", "2027-03-10", "--anchor", "2027-03-01")
    assert later["roster"]["lines"]["Bo"][:7] == unrolled["roster"]["lines"]["Bo"][7:]


def test_a_period_that_repeats_is_solved_repaired_and_unrolled(scratch):
    rules = """cover Night: exactly 1
    spread of count of Night among everyone: at most 0
    for everyone { forbid Day; run of Night: 3 to 4; count of Night in any 7 days: at most 4 }
    for Ana { require off on 2027-03-02; require Night on 2027-03-01 }
    """
    write(p_rules=PERIOD + rules, wish_rules="for Bo { prefer Night on 2027-03-05 cost 100 }\n")
    assert answer("solve", "p.rules", "-o", "p.csv")["roster"]["lines"]["Ana"][-2:] == ["Night", "Night"]
    repaired = answer("solve", "p.rules", "wish.rules", "--from", "p.csv")
    assert (repaired["status"], repaired["cost"]) == ("optimal", len(repaired["changes"]))
    assert answer("check", "p.rules", "--from", "p.csv", "--freeze-until", "2027-03-02", status=2)
    twice = answer("unroll", "p.rules", "p.csv", "--weeks", "4", "--problem", "u.yaml")
    assert twice["roster"]["lines"]["Ana"][:14] == twice["roster"]["lines"]["Ana"][14:]
    assert [one["code"] for one in twice["diagnostics"]] == ["left-out"]
    assert "2027-03-16" in Path("u.yaml").read_text()


@pytest.mark.parametrize(
    ("rules", "cost"),
    [
        ("shift Call 08:00-10:00+1\nfor Bo { require Call on Sun; prefer Day on Mon cost 3 }", 6),
        ("shift Home 17:00-08:00 standby\nfor Bo { require Home; run of work: at most 0 }", 0),
        ("week starts Sun\nfor Bo { require Day on Sun..Mon; count of Day per week: at most 1 cost 1 }", 2),
        ("for Bo { absent 08:00-09:00 on Mon paid 1h; hours in any 14 days: at most 1h cost 1 }", 14),
        ("for Bo { require Night on Sun..Mon; hours between 00:00-06:00: at most 20h cost 1 }", 4),
        ("cover Day: exactly 2\ncover Day on Sun instead: exactly 0\nfor Bo { avoid Day cost 1 }", 12),
        ("cover Day: exactly 2\nshared shifts among everyone: at most 10 cost 1", 4),
        ("cover Day: exactly 1\ntotal of count of Day among everyone: at most 9 cost 1", 5),
        ("for Ana { require Night on Sun }\ncover 01:00-02:00 by Bo on Mon: at least 60% cost 1", 2),
        ("staff Cy with age = 4\nfor Cy { require Day; run of Day: at most 3 cost 2 * person.age }", 112),
    ],
)
def test_further_forms_hold_across_the_join(rules, cost):
    result = rosterdsl.solve(parse_problem(f"{PERIOD}{rules}\n"), threads=1)
    assert (result.status, result.cost) == ("optimal", cost)


def test_explain_says_where_each_rule_goes(scratch):
    write(r_rules=ROTATION + "for everyone { hours: at most 99h; hours in any 8 weeks: at most 300h }\n")
    said = run("explain", "r.rules").output
    assert "long break: in the graph" in said and "99h: a row over the flow" in said
    assert "300h: too many states" in said


def test_very_large_costs_stay_exact():
    rules = "cover Day on Sat: at least 2 cost 1000000000000\nfor everyone { avoid Night cost 1 }\n"
    usual, result = (rosterdsl.solve(parse_problem(ROTATION + more)) for more in ("", rules))
    assert (result.status, result.cost) == ("optimal", 10**12 + 3 + usual.cost)


def test_warnings_speak_of_weekdays_and_of_the_whole_ring(scratch):
    rules = "cover Day on Sat: at least 2\nfor everyone { count of Day: exactly 7; hours: at least 80h }\n"
    write(r_rules=ROTATION + rules)
    (warning,) = rosterdsl.load("r.rules").warnings
    assert warning.code == "contradiction" and "on Sat:" in warning.message.rpartition("`")[2]


def test_the_api_scores_a_ring_and_a_bundle_keeps_it(scratch):
    write(r_rules=ROTATION, r_csv=WEEKS)
    problem = rosterdsl.load("r.rules")
    roster = rosterdsl.read_roster("r.csv", problem)
    assert rosterdsl.score(problem, roster).cost == 6
    assert run("translate", "r.rules", "-o", "bundle").exit_code == 0
    assert rosterdsl.score(rosterdsl.load("bundle"), roster).cost == 6
    with pytest.raises(rosterdsl.InputError, match="does not repeat"):
        compile_problem(problem)


def test_each_crew_meets_fixed_blocks_in_its_own_alignment():
    rule = "for everyone { count of Day per 2 weeks from 2027-03-01: exactly 7 }"
    problem = parse_problem(f"rotation 4 weeks\nshift Day\ncover Day: at least 1\n{rule}")
    lines = list(rosterdsl.solve(problem, threads=1).roster.lines.values())
    weeks = [sum(map(bool, line)) for line in lines]
    assert [one + other for one, other in zip(weeks, weeks[1:] + weeks[:1], strict=True)] == [7] * 4
