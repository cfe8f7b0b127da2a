"""The commands on wards small enough to work out by hand."""

import threading
from datetime import date
from pathlib import Path

import pytest
from attrs import evolve

import rosterdsl
from rosterdsl.model.problem import Rotation
from rosterdsl.questions.rescoring import Rescorer
from rosterdsl.questions.staffing.copies import with_copies
from rosterdsl.questions.stand_ins.long_chains import long_chains
from rosterdsl.questions.stand_ins.vacancy import Vacancy
from tests.commands.ward import run, run_json

pytestmark = pytest.mark.usefixtures("scratch")
MON, TUE, WED = "2027-03-01", "2027-03-02", "2027-03-03"
FILES = "w.rules", "r.csv"


def ward(rules, staff=None, **lines):
    """Each line is a day's entries with spaces between them, and `.` for off."""
    days = len(next(iter(lines.values())).split())
    dates = [f"2027-03-{day + 1:02}" for day in range(days)]
    head = f"period {MON} to {dates[-1]}\nshift E 06:00-12:00\nshift L 14:00-20:00\nskill Lead\n"
    people = "".join(f"staff {name}{(staff or {}).get(name, '')}\n" for name in lines)
    Path("w.rules").write_text(head + people + rules.replace("; ", "\n") + "\n")
    rows = [["staff", *dates], *([name, *line.replace(".", "").split(" ")] for name, line in lines.items())]
    Path("r.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    problem = rosterdsl.load("w.rules")
    return problem, rosterdsl.read_roster("r.csv", problem)


def answer(*arguments):
    """The JSON and the sentences."""
    (status, found), plain = run_json(*arguments), run(*arguments)
    assert status == plain.exit_code == 0
    return found, plain.stdout


def options(found):
    return [(one["staff"], one["hard"], one["cost_change"]) for one in found["options"]]


@pytest.mark.parametrize("cost", ["", " cost 1000", " cost 1 flat"])
def test_only_those_who_can_fill_the_post_may_stand_in(cost):
    skills = dict.fromkeys(("Ana", "Cy"), ": skills Lead")
    ward(f"cover E/Lead: at least 2{cost}", skills, Ana="E/Lead", Bo=".")
    found, text = answer("stand-in", *FILES, "Ana", MON)
    assert [option["hard"] for option in found["options"]] == [1] and not found["chains"] and found["proven"]
    assert text.startswith("Nobody can take Ana's E/Lead on Mon 1 Mar without leaving the post open")
    ward(f"cover E/Lead: at least 1{cost}; cover L: at least 1", skills, Ana="E/Lead", Bo=".", Cy="L")
    (chain,) = answer("stand-in", *FILES, "Ana", MON)[0]["chains"]
    assert {edit["staff"]: edit["after"] for edit in chain["changes"]} == {
        "Ana": "",
        "Bo": "L",
        "Cy": "E/Lead",
    }


def test_stand_ins_come_best_first_and_the_others_with_their_rule():
    rules = (
        "cover E on Mon: exactly 2; cover L on Mon: at least 1 cost 7; for Bo { prefer off on Mon cost 3 }"
    )
    rules += f"; for Di {{ leave on {MON} }}"
    ward(
        rules,
        {"Ed": f" starts {TUE}"},
        Ana="E .",
        Bo=". .",
        Cy="L .",
        Di=". .",
        Ed=". .",
        Flo="E .",
        Gus=". .",
    )
    found, text = answer("stand-in", *FILES, "Ana", MON)
    assert options(found) == [("Gus", 0, 0), ("Bo", 0, 3), ("Cy", 0, 7), ("Di", 1, 0), ("Ed", 1, 0)]
    assert (found["on_shift"], found["uncovered"]["hard"], found["proven"]) == (["Flo"], 1, True)
    assert "Cy (in place of L): costs 7 more" in text
    assert f'Di: breaks "leave on {MON}"' in text and f'Ed: breaks "Ed starts {TUE}"' in text


def test_the_absent_persons_own_minimum_is_nobodys_fault():
    ward("cover E: exactly 1; for Ana { hours: at least 12h }", Ana="E E", Bo=". .")
    found, text = answer("stand-in", *FILES, "Ana", MON)
    assert options(found) == [("Bo", 0, 0)]
    assert [one["rule"] for one in found["options"][0]["excused"]] == ["hours: at least 12h"]
    assert "held against nobody" in text


def test_a_breach_that_was_there_counts_only_if_it_gets_worse():
    lines = {"Ana": ". . . E . .", "Bo": "L L L . . .", "Cy": "L L . . . .", "Di": ". . . . . ."}
    ward("for everyone { run of work: at most 1 }", **lines)
    assert options(answer("stand-in", *FILES, "Ana", "2027-03-04")[0]) == [
        ("Cy", 0, 0),
        ("Di", 0, 0),
        ("Bo", 1, 0),
    ]


def test_mending_a_rule_in_one_place_does_not_pay_for_breaking_it_in_another():
    problem, roster = ward("for Ana { run of work: at most 1 }", Ana="E E . . E .")
    early = (rosterdsl.Assignment("E"),)
    effect = Rescorer(problem, roster).effect(
        {("Ana", date(2027, 3, 1)): (), ("Ana", date(2027, 3, 6)): early}
    )
    assert (effect.hard, len(effect.mended)) == (1, 1)


def test_a_double_is_offered_and_can_be_given_up_by_halves():
    ward("double E + L; cover each work: exactly 1", Ana="E E+L", Bo="L .")
    (option,) = answer("stand-in", *FILES, "Ana", MON)[0]["options"]
    assert (option["after"], option["hard"]) == ("E+L", 0)
    (option,) = answer("stand-in", *FILES, "Ana", TUE, "--shift", "L")[0]["options"]
    assert [one["after"] for one in option["changes"]] == ["E", "L"]


def test_a_post_needs_its_skill_only_where_it_is_needed():
    leads = dict.fromkeys(("Ana", "Cy"), ", skills Lead")
    ward("cover E/Lead: at least 1", leads, Ana="E/Lead E/Lead", Bo=". L", Cy=". E/Lead")
    assert options(answer("stand-in", *FILES, "Ana", MON)[0]) == [("Cy", 0, 0), ("Bo", 1, 0)]
    assert answer("swap", *FILES, "Ana", "Bo", MON)[0]["hard"] == 1
    found, _ = answer("swap", *FILES, "Ana", "Bo", TUE)
    assert (found["hard"], [one["after"] for one in found["changes"]]) == (0, ["L", "E"])


@pytest.mark.parametrize(
    ("rules", "chain"),
    [
        ("", [("Bo", MON, "E"), ("Bo", TUE, "")]),
        ("; cover L on Tue: exactly 1", [("Bo", MON, "E"), ("Bo", TUE, ""), ("Cy", TUE, "L")]),
        ("; for Bo { require L on Tue }", None),
        ("; for Bo { leave on Mon }", None),
    ],
)
def test_chains(rules, chain):
    always = "for Bo { count of work: at most 1 }; for Cy { forbid E }"
    ward(always + rules, Ana="E .", Bo=". L", Cy=". .")
    found, text = answer("stand-in", *FILES, "Ana", MON, "--time-limit", 600)
    chains = [
        [(one["staff"], one["date"], one["after"]) for one in each["changes"][1:]] for each in found["chains"]
    ]
    assert (chains, found["proven"]) == ([chain] if chain else [], True)
    assert ("none is shorter" if chain else "proven that no chain") in text


def test_two_who_share_too_many_shifts_already_stop_no_chain():
    rules = "shared shifts among Cy, Di: at most 0"
    problem, roster = ward(rules, Ana="E . .", Bo=". . .", Cy="L L L", Di="L L L")
    vacancy = Vacancy(Rescorer(problem, roster), 0, 0, roster.lines["Ana"][0])
    (chain,), proven = long_chains(vacancy, 0, 1, float("inf"), None)
    assert (len(chain.edits), chain.hard, proven) == (2, 0, True)


def test_a_chain_leaves_earlier_days_alone_unless_it_may_change_them():
    ward("for Bo { count of work: at most 1 }", Ana=". E", Bo="L .")
    ask = "stand-in", *FILES, "Ana", TUE, "--time-limit", 600
    assert run_json(*ask)[1]["chains"] == []
    assert len(run_json(*ask, "--change-from", MON)[1]["chains"]) == 1
    assert run_json(*ask, "--change-from", MON, "--from", "r.csv", "--freeze-until", MON)[1]["chains"] == []


def test_history_counts():
    ward("for everyone { forbid L then E }", Ana="E", Bo=".")
    Path("h.csv").write_text("staff,2027-02-28\nAna,\nBo,L\n")
    ask = "stand-in", *FILES, "Ana", MON, "--chains", 0
    assert [options(run_json(*ask, *more)[1]) for more in ((), ("--history", "h.csv"))] == [
        [("Bo", 0, 0)],
        [("Bo", 1, 0)],
    ]


def test_swaps_of_one_date_and_of_two():
    ward(
        "for everyone { count of work: at most 1 }; for Ana { prefer off on Mon cost 5 }", Ana="E .", Bo=". L"
    )
    found, text = answer("swap", *FILES, "Ana", "Bo", MON)
    assert (found["hard"], found["cost_change"]) == (1, -5) and "may not swap" in text
    for second in ([TUE], ["--other-date", TUE]):
        found, text = answer("swap", *FILES, "Ana", "Bo", MON, *second)
        assert (found["hard"], found["cost_change"], len(found["changes"])) == (
            0,
            -5,
            4,
        ) and "may swap" in text


def why(*arguments):
    return answer("why", *FILES, *arguments, "--time-limit", 600)


def test_why_says_who_pays_or_what_clashes():
    ward(
        'cover E: exactly 1; for Bo { prefer off on Mon cost 9 as "wish"; forbid E on Tue }',
        Ana="E E",
        Bo=". .",
    )
    found, text = why("Ana", MON)
    assert (found["without"]["status"], found["without"]["cost"], found["with"]["cost"]) == ("optimal", 9, 0)
    assert 'Bo pays 9 under "wish"' in text and "So that shift saves 9" in text
    found, text = why("Ana", TUE)
    assert (found["without"]["status"], found["without"]["cost"]) == ("infeasible", None)
    assert len(found["without"]["clash"]["rules"]) == 3 and "forbid E on Tue" in text
    assert why("Bo", MON, "--day-off")[0]["without"]["cost"] == 9
    frozen = why("Ana", MON, "--from", "r.csv", "--freeze-until", MON)
    assert frozen[0]["without"]["status"] == "infeasible" and "frozen days" in frozen[1]


def test_why_does_not_credit_an_entry_with_what_is_wrong_elsewhere():
    ward(
        "cover E: exactly 1; for Bo { prefer off on Mon cost 2 }; for Ana { prefer off on Tue cost 50 }",
        Ana="E E",
        Bo=". .",
    )
    found, text = why("Ana", MON)
    assert (found["cost"], found["without"]["cost"], found["with"]["cost"]) == (50, 2, 0)
    assert "can be bettered anyway" in text and "So that shift saves 2" in text


def test_why_of_the_whole_day():
    ward("for Ana { prefer work cost 4 }", Ana="E")
    assert [why("Ana", MON, *more)[0]["without"]["cost"] for more in ((), ("--whole-day",))] == [0, 4]


def staffing(like):
    return answer("staffing", "w.rules", "--like", like, "--time-limit", 600)


def test_staffing_counts_those_needed_and_prices_the_next():
    ward("cover E: at least 3; cover L: at least 2 cost 10", Ana=". .")
    found, text = staffing("Ana")
    assert (found["extra"], found["proven"]) == (2, True) and "proven that fewer cannot do" in text
    assert [(one["cost"], one["saves"]) for one in found["steps"]][2:] == [(40, None), (20, 20), (0, 20)]


@pytest.mark.parametrize(
    "rules",
    [
        "cover E by Lead: at least 2",
        "cover E: at least 2; for Ana { forbid E }",
        "cover E: at least 2; for Ana { count of E: at most 0 }",
        "cover E: at least 5; cover L: at most 2; for Ana { count of L: at least 1 }",
    ],
)
def test_staffing_proves_that_no_number_helps(rules):
    ward(rules, {"Bo": ", skills Lead"}, Ana=". .", Bo=". .")
    found, text = staffing("Ana")
    assert (found["extra"], found["proven"]) == (None, True) and "No number" in text
    assert staffing("Bo")[0]["extra"] >= 1


def test_more_people_bring_an_average_down_though_they_add_nothing_to_it():
    rules = "for Ana { leave on Mon..Thu }; average of count of leave among everyone: at most 1"
    ward(rules, Ana=". . . .")
    found, _ = staffing("Ana")
    assert (found["extra"], found["proven"]) == (3, True)


def test_a_copy_has_the_standing_rules_and_none_of_the_diary():
    rules = f"""group Pair = Ana, Bo
        for Pair {{ count of work: at most 1 as "group" }}
        for Ana {{ forbid L as "standing"; leave on {MON}; prefer off on Tue cost 1; require off on {TUE} }}
        apart Ana, Bo as "apart"
        spread of hours among Ana, Bo: at most 6h as "spread"
        history Ana: L
        for everyone {{ forbid L then E }}"""
    problem, roster = ward(rules, {"Ana": f" ends {TUE}"}, Ana=". . .", Bo=". E .")
    early, late = (rosterdsl.Assignment("E"),), (rosterdsl.Assignment("L"),)
    roster = evolve(roster, lines={**roster.lines, "Extra 1": (early, early, late)})
    report = rosterdsl.score(with_copies(problem, "Ana", 1), roster)
    assert sorted(breach.rule for breach in report.breaches) == ["apart", "group", "spread", "standing"]


def test_a_stopped_search_claims_no_proof():
    problem, roster = ward("cover E: exactly 1; for Bo { count of E: at most 0 }", Ana="E", Bo=".")
    stop, day = threading.Event(), problem.period.first
    stop.set()
    for found in (
        rosterdsl.stand_in(problem, roster, "Ana", day, stop=stop),
        rosterdsl.why(problem, roster, "Ana", day, stop=stop),
        rosterdsl.staffing(problem, "Ana", stop=stop),
    ):
        assert not found.json()["proven"] and "time" in " ".join(found.sentences())


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("stand-in", *FILES, "Anna", MON), "unknown-name", "did you mean `Ana`"),
        (("stand-in", *FILES, "Ana", WED), "outside-period", f"{MON} to {TUE}"),
        (("stand-in", *FILES, "Ana", TUE), "no-shift", "Ana has no shift"),
        (("stand-in", *FILES, "Ana", MON, "--shift", "L"), "no-shift", "no `L` shift"),
        (("swap", *FILES, "Ana", "Bob", MON), "unknown-name", "did you mean `Bo`"),
        (("swap", *FILES, "Ana", "Ana", MON), "same-person", "two people"),
        (("swap", *FILES, "Ana", "Bo", TUE), "no-shift", "neither"),
        (("swap", *FILES, "Ana", "Bo", MON, WED), "outside-period", WED),
        (("why", *FILES, "Bo", MON), "no-shift", "--day-off"),
        (("why", *FILES, "Ana", "2027-02-28"), "outside-period", "2027-02-28"),
        (("why", *FILES, "Ana", "Monday"), "usage", "Monday"),
        (("staffing", "w.rules", "--like", "Cy"), "unknown-name", "unknown person"),
    ],
)
def test_bad_questions(arguments, code, words):
    ward("cover E on Mon: exactly 1", Ana="E .", Bo=". .")
    (status, found), plain = run_json(*arguments), run(*arguments)
    assert (status, plain.exit_code, found["diagnostics"][0]["code"]) == (2, 2, code)
    assert words in plain.stderr


def test_what_repeats_is_refused():
    problem, roster = ward("", Ana="E")
    for other in (
        evolve(problem, rotation=Rotation(1)),
        evolve(problem, period=evolve(problem.period, repeats=True)),
    ):
        with pytest.raises(rosterdsl.InputError, match="repeats"):
            rosterdsl.stand_in(other, roster, "Ana", problem.period.first)
