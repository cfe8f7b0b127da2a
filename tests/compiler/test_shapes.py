"""Shifts that the solver shapes, against the same shifts listed one by one and against brute force."""

import json
import random
from itertools import pairwise, product

import pytest

import rosterdsl
from rosterdsl.api.rows import roster_from
from rosterdsl.compiler import menu
from rosterdsl.language.text.printer import print_problem
from rosterdsl.model.phrases import clock
from tests.commands.ward import run

HEAD = "period 2027-03-01 to 2027-03-02\nstaff Ana, Bo\n"
FLEX = HEAD + "shift Flex within 07:00-22:00 lasts 4h to 8h every 30m\n"
LUNCH = FLEX + "break 30m in Flex longer than 6h after 3h to 5h\n"


def hours(start, end):
    return f"{clock(start % 24 * 60)}-{clock(end % 24 * 60)}"


def scored(rules, **lines):
    problem = rosterdsl.loads(rules)
    rows = [
        {"staff": who, "2027-03-01": one, "2027-03-02": other}
        for who, (one, other) in {"Bo": ("", ""), **lines}.items()
    ]
    return rosterdsl.score(problem, roster_from(rows, problem))


@pytest.mark.parametrize("seed", range(16))
def test_the_optimum_is_that_of_the_shifts_listed_one_by_one(seed):
    chance = random.Random(seed)
    opens = chance.choice([6, 14, 19])
    spans = [(start, start + n) for n in (3, 5) for start in range(opens, opens + 9 - n) if start < 24]
    closes = min(opens + 8, 26)
    spans = [span for span in spans if span[1] <= closes]
    rules = [
        *(
            f"cover {hours(h, h + 1)}: exactly {chance.randint(0, 2)} cost {chance.randint(1, 9)}"
            for h in range(opens, min(closes, 24))
        ),
        f"for Ana {{ absent {hours(opens, opens + 2)} on Tue }}",
        f"for Ana {{ hours: exactly {chance.randint(3, 10)}h cost 3 }}",
        f"for Bo {{ available {hours(opens + 1, closes)}; hours between 21:00-23:00: at most 1h cost 2 }}",
        "for everyone { rest: at least 20h cost 2; hours in any 26h: at most 7h cost 1 }",
    ]
    shaped = f"shift Flex within {hours(opens, closes)} lasts 3h, 5h every 1h"
    listed = [f"shift S{n} {hours(*span)}" for n, span in enumerate(spans)]
    one, other = (
        rosterdsl.solve(rosterdsl.loads(HEAD + "\n".join([*own, *rules])), threads=1)
        for own in ([shaped], listed)
    )
    assert (one.status, one.cost) == ("optimal", other.cost)


@pytest.mark.parametrize("seed", range(8))
def test_breaks_are_placed_as_by_brute_force(seed):
    chance = random.Random(seed)
    opens, target = chance.choice([8, 21]), chance.randint(5, 8)
    need = {hour: chance.randint(0, 2) for hour in range(opens, opens + 6)}
    rules = f"""{HEAD}shift Flex within {hours(opens, opens + 6)} lasts 3h to 5h every 1h
    break 1h in Flex longer than 3h after 1h to 2h
    for everyone {{ hours: exactly {target}h cost 2; rest: at least 20h }}
    """ + "\n".join(
        f"cover {hours(h, h + 1)} on 2027-03-0{1 + h // 24}: exactly {n} cost 5" for h, n in need.items()
    )
    shapes = [
        set(range(s, s + n)) - {s + b}
        for n in (3, 4, 5)
        for s in range(opens, opens + 7 - n)
        for b in ((1, 2) if n > 3 else (9,))
    ]
    lines = [
        (a, b)
        for a, b in product([set(), *shapes], repeat=2)
        if not (a and b) or min(b) + 24 - max(a) - 1 >= 20
    ]
    best = min(
        sum(2 * abs(len(a) + len(b) - target) for a, b in pair)
        + sum(5 * abs(sum(h in a for a, _ in pair) - n) for h, n in need.items())
        for pair in product(lines, repeat=2)
    )
    result = rosterdsl.solve(rosterdsl.loads(rules), threads=1)
    assert (result.status, result.cost) == ("optimal", best)


@pytest.mark.parametrize(
    "rule, cell, cost",
    [
        ("for Ana { hours: at most 0h cost 1 per minute }", "Flex 09:00-17:00 (12:30)", 450),
        ("for Ana { hours: at most 0h cost 1 per minute }", "9-3", 360),
        (
            "break 15m in Flex after 1h paid\nfor Ana { hours: at most 0h cost 1 per minute }",
            "Flex 09:00-17:00 (12:30, 10:00)",
            450,
        ),
        ("cover 12:00-13:00 on Mon: at least 1 cost 7", "Flex 09:00-17:00 (12:30)", 7),
        ("cover 12:00-13:00 on Mon: at least 1 cost 7", "Flex 09:00-17:00 (13:00)", 0),
        (
            "shift Early 06:00-14:00\nbreak 15m in Early after 2h to 3h\n"
            "cover 08:00-08:30 on Mon: at least 1 cost 7",
            "Early (08:15)",
            7,
        ),
        ("for Ana { prefer Flex 09:00-13:00 on Mon cost 4 }", "Flex 09:30-13:30", 4),
    ],
)
def test_what_a_cell_comes_to(rule, cell, cost):
    report = scored(LUNCH + rule, Ana=(cell, ""))
    assert (report.hard, report.cost) == (0, cost)


def test_rules_see_one_shift_with_real_times():
    rules = (
        FLEX
        + """for Ana { kinds of work: at most 1; run of each work: at most 1 cost 1 }
    for Ana { rest: at least 11h cost 10 }
    apart Ana, Bo cost 100"""
    )
    report = scored(rules, Ana=("Flex 18:00-22:00", "Flex 07:00-11:00"), Bo=("Flex 07:00-12:00", ""))
    assert (report.hard, report.cost) == (0, 121)


@pytest.mark.parametrize(
    "cell, rule",
    [
        ("Flex 09:10-13:10", "times"),
        ("Flex 09:00-12:00", "times"),
        ("Flex 09:00-17:00", "breaks"),
        ("Flex 09:00-17:00 (10:00)", "breaks"),
    ],
)
def test_a_shape_that_is_not_allowed_breaks_a_hard_rule(cell, rule):
    assert [(one.rule, one.hard) for one in scored(LUNCH, Ana=(cell, "")).breaches] == [
        (f"the {rule} of Flex", True)
    ]


@pytest.mark.parametrize(
    "line",
    [
        "shift A within 09:00-12:00 lasts 4h every 1h",
        "shift A within 09:00-18:00 lasts 6h to 4h every 1h",
        "shift A within 09:00-18:00 lasts 4h every 0m",
        "break 30m in Flex after 5h to 6h",
        "break 30m in Flex after 2h10m to 2h20m",
        "break 2h in Flex longer than 6h after 3h30m to 4h; break 1h in Flex longer than 6h after 4h",
        "break 5m in Flex after 1h; break 5m in Flex after 2h; break 5m in Flex after 3h",
        "break 30m in Nothing after 1h",
        "history Ana: Flex",
        "for Ana { require Flex 09:10-13:10 }",
        "shift A within 00:00-00:00+1 lasts 12h to 24h every 5m; "
        "break 5m in A after 1h to 5h; break 5m in A after 6h to 11h",
    ],
)
def test_a_mistake_is_named_at_its_line(line):
    with pytest.raises(rosterdsl.InputError) as caught:
        rosterdsl.loads(LUNCH + line)
    assert [one.at.line for one in caught.value.diagnostics] == [5]


WHOLE = (
    LUNCH
    + """skill Tills
staff Cy: skills Tills
history Ana: Flex 14:00-22:00 (17:00)
for everyone { rest: at least 11h }
for Ana { prefer Flex 09:00-16:30 cost 1 }
cover 09:00-18:00: at least 1
cover 10:00-15:00/Tills: at least 1
"""
)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "html", "json"])
def test_times_breaks_and_posts_read_back(suffix, tmp_path):
    result = rosterdsl.solve(problem := rosterdsl.loads(WHOLE), threads=1)
    result.write(path := tmp_path / f"a.{suffix}")
    assert (
        rosterdsl.read_roster(path, problem).lines
        == result.roster.lines
        == roster_from(result.records(), problem).lines
    )
    assert any(row["breaks"] and row["post"] is None for row in result.records()) and result.cost == 0
    assert suffix != "html" or path.read_text("utf-8").count('class="day"') == 2


def test_rule_text_yaml_and_the_next_period_keep_shapes(scratch):
    (scratch / "a.rules").write_text(WHOLE)
    assert (
        run("translate", "a.rules", "-o", "a.yaml").exit_code
        == run("translate", "a.yaml", "-o", "b").exit_code
        == 0
    )
    assert (
        rosterdsl.load("a.yaml")
        == rosterdsl.loads(print_problem(rosterdsl.load("a.rules")))
        == rosterdsl.load("a.rules")
    )
    assert run("fmt", "a.rules").exit_code == run("solve", "b", "-o", "r.csv", "-o", "r.ics").exit_code == 0
    assert (scratch / "a.rules").read_text() == WHOLE
    assert run("next", "b", "r.csv", "-o", "c").exit_code == 0
    worked = rosterdsl.read_roster("r.csv", rosterdsl.load("b")).lines["Ana"]
    assert next(one for one in rosterdsl.load("c").history if one.person == "Ana").days[-2:] == worked
    assert "DTSTART:20270301T090000" in (scratch / "r.ics").read_text()


def test_a_changed_time_is_a_change_and_a_stand_in_takes_the_same_times():
    rules = FLEX + "cover 09:00-13:00: exactly 1\n"
    published = [{"staff": "Ana", "date": f"2027-03-0{n}", "shift": "Flex 09:00-13:00"} for n in (1, 2)]
    longer = rosterdsl.loads(rules + "cover 13:00-14:00 on Tue: exactly 1\nfor Bo { forbid work }")
    changes = json.loads(rosterdsl.solve(longer, published=published).to_json())["changes"]
    assert [(one["date"], one["before"]) for one in changes] == [("2027-03-02", "Flex 09:00-13:00")]
    problem = rosterdsl.loads(rules)
    answer = rosterdsl.stand_in(problem, roster_from(published, problem), "Ana", problem.period.first).json()
    assert [(one["staff"], one["after"]) for one in answer["options"]] == [("Bo", "Flex 09:00-13:00")]


def test_a_sample_of_shapes_proves_nothing_and_its_breaks_are_moved(monkeypatch):
    for name in ("_WHOLE", "_FEWEST", "_MOST"):
        monkeypatch.setattr(menu, name, 1)
    rules = (
        HEAD
        + """shift Day 08:00-16:00
    break 30m in Day after 1h to 6h
    for everyone { require Day; prefer off cost 1 }
    cover 08:00-13:30: at least 2 cost 50
    cover 08:00-16:00: at least 1 cost 50
    """
    )
    result = rosterdsl.solve(problem := rosterdsl.loads(rules), threads=1)
    assert (result.status, result.bound) == ("feasible", 0) and result.cost == rosterdsl.score(
        problem, result.roster
    ).cost
    assert "sampled-shapes" in [one.code for one in problem.warnings] and result.cost <= 104
    assert (
        rosterdsl.solve(rosterdsl.loads(rules + "cover 08:00-16:00: at least 3"), time_limit=5).status
        == "unknown"
    )


def test_a_day_of_quarter_hours_with_two_breaks_is_within_the_limit():
    rules = (
        HEAD
        + """shift Any within 00:00-12:00+1 lasts 4h to 12h every 15m
    break 15m in Any after 1h to 3h
    break 30m in Any longer than 6h after 3h to 6h
    cover 00:00-24:00 on Tue: at least 1 cost 9
    """
    )
    assert scored(rules, Ana=("Any 23:45-11:45 (01:00, 04:00)", "")).cost == 9


@pytest.mark.parametrize(
    "text",
    [
        "time,Mon,Tue\n09:00,1,2\n09:30,2,0\n10:00,1,1",
        "interval,2027-03-01,2027-03-02\n09:00-09:30,1+,2+\n09:30-10:00,2+,0+\n10:00-10:30,1+,1+",
        ",09:00,09:30,10:00\nMon,1,2,1\nTue,2,0,1",
        "date,time,required\n"
        + "\n".join(
            f"2027-03-0{d},{t},{n}"
            for d, own in ((1, "121"), (2, "201"))
            for t, n in zip(("09:00", "09:30", "10:00"), own, strict=True)
        ),
    ],
)
def test_a_forecast_is_read_as_minimums(text, scratch):
    (scratch / "d.csv").write_text(text)
    (scratch / "a.rules").write_text(FLEX + 'cover from "d.csv"')
    rules = rosterdsl.load("a.rules").team_rules
    assert sorted((r.what.start, r.what.end, r.bound.low.value, r.bound.high) for r in rules) == sorted(
        (*times, n, None)
        for times, own in zip(pairwise([540, 570, 600, 630]), [(1, 2), (2, 0), (1, 1)], strict=True)
        for n in own
    )
