"""What compiles but deserves a warning, and that the API and the commands agree on it."""

import json

import pytest

import rosterdsl
from rosterdsl.compiler import compile as compiler
from rosterdsl.loading.load import checked
from rosterdsl.solving.admission import load
from tests.compiler.ward import DECLARATIONS, ward
from tests.language.helpers import run, write

HEAD = f'period 2027-03-01 to 2027-03-14; accept "unchecked-rest", "unchecked-hours"{DECLARATIONS}'


def warnings(rules):
    return checked(ward(rules)).warnings


@pytest.mark.parametrize(
    ("rules", "code", "text"),
    [
        ("for Bo { avoid N on Fri then E on Fri cost 2 }", "idle-rule", "cannot match"),
        ("for Bo { forbid E and N }", "idle-rule", "cannot match"),
        ("for Bo { prefer work or off cost 2 }", "idle-rule", "holds on every roster"),
        ("for Bo { count of N on Tue per weekend: at most 1 }", "idle-rule", "is 0 on every roster"),
        ("for Bo { rest after off: at least 9h }", "idle-rule", "is 0 on every roster"),
        ("for Bo { matches of x: at most 1 }\nfor Ana { forbid N as x }", "idle-rule", "is 0"),
        ("spread of hours of off among everyone: at most 1h", "idle-rule", "is 0 on every roster"),
        ("spread of hours among everyone relative to 0: at most 1h", "idle-rule", "fewer than two"),
        ("cover E and L: at most 1", "idle-rule", "counts nobody"),
        ("cover each off: at most 1", "idle-rule", "counts nobody"),
        ("apart Ana, Bo on off", "idle-rule", "counts nobody"),
        ("for Bo { avoid N then E cost 2 squared }", "idle-cost", "`squared` does nothing"),
        ("for Bo { absent 09:00-10:00 on Mon cost 2 flat }", "idle-cost", "`flat` does nothing"),
        ("for Bo { run of N: at least 2 cost 2 squared }", "idle-cost", "larger than one unit"),
        ("for Bo { count of N on Sun: at most 1 cost 2 squared }", "idle-cost", "larger than one unit"),
        ("cover E: at least 1 cost 2 squared", "idle-cost", "larger than one unit"),
        ("apart Ana, Bo cost 2 squared", "idle-cost", "larger than one unit"),
        ("for Bo { hours: at most 9h cost 2 flat per 15m }", "idle-cost", "`per` does nothing"),
        ("for Bo { except x cost 1 per minute }\nfor everyone { forbid N as x }", "idle-cost", "`per`"),
        ("cover E: at least 1 cost 0", "idle-cost", "`cost 0` does nothing"),
        ("for Bo { except x }\nfor Ana { forbid N as x }", "idle-exception", "changes nothing"),
        ("substitute Lead for Aide\ncover E by Aide: at least 1", "idle-substitute", "as a post"),
        ("for Bo { require E on Mon as x; forbid N as x; matches of x: at most 1 }", "uncounted-rule", "x"),
        ("shift Pager 08:00-09:30 paid 25h30m", "paid-longer", "lasts 1h30m, but is paid 25h30m"),
        ("for Bo { leave on Mon..Fri paid 37h }", "paid-longer", "each day"),
        ("cover N: at least 1 cost 5; cover N on Sun: at most 0 cost 5", "contradiction", "on 2027-03-07"),
        ("cover N by Lead: at least 1; cover work: at most 0", "contradiction", "at least 1, and at most 0"),
        (
            "cover E/Lead: at least 1; cover E/Aide: at least 1; cover E: at most 1",
            "contradiction",
            "least 2",
        ),
        ("cover 07:00-09:00: at least 2; cover E: at most 1", "contradiction", "at least 2, and at most 1"),
        ("for Bo { hours: at least 30h; hours: at most 20h cost 1 }", "contradiction", "for Bo"),
    ],
)
def test_one_slip_draws_one_warning(rules, code, text):
    (found,) = warnings(rules)
    assert (found.code, found.severity, found.at.line) == (code, "warning", 1)
    assert text in found.message


@pytest.mark.parametrize(
    "rules",
    [
        "for everyone { count of work: at most 14; run of work: at most 20; avoid N then leave cost 1 }"
        "\nfor Bo { leave on Fri }",
        "for Bo { run of N: at least 3 cost 2 squared; count of N: at most 1 cost 2 flat }",
        "for Bo { avoid N then E cost 0 as x }\nfor everyone { matches of x: at most 1 }",
        "shift Course 09:00-12:00 reserved\nfor Bo { prefer Course on Mon cost 0 }",
        "cover E: 1 to 2; cover E: at least 2 cost 4; cover E by Lead: at most 1; cover L: at most 0",
        "cover E/Lead: at least 1; cover E/Aide: at least 1",
        "cover E/Lead: exactly 1; cover E: at least 2",
        "cover 23:00-07:00 on 2027-02-28: at most 0",
        "history Bo: N, N, N, N\nfor Bo { run of N: at most 2 cost 3 }",
        "history Bo: N, N, N, N, off\nfor Bo { run of N: at most 2; count of N per month: at most 2 }",
    ],
)
def test_sound_rules_draw_none(rules):
    assert warnings(rules) == ()


def test_a_rule_that_touches_no_date_is_not_also_called_idle():
    assert [found.code for found in warnings("for Bo { forbid N on 2028-01-01 }")] == ["touches-no-date"]


def test_the_line_that_a_warning_gives_forbids_a_shift_with_no_post():
    rules = "cover N/Lead: exactly 1\ncover N/Aide: at most 1\n"
    (found,) = warnings(rules)
    assert found.help.endswith("`for everyone { forbid N and not (N/Aide or N/Lead) }`")
    assert warnings(rules + found.help.split("`")[1]) == ()


@pytest.mark.parametrize(
    ("past", "rule", "change"),
    [
        ("", "count of N on Sat to date: at least 9; carry count of N on Sat: 3", "at least 9 to 5"),
        ("", "hours to date: at most 90h; carry hours: 100h", "at most 90h to 100h"),
        ("N, N, N", "count of N in any 5 days: at most 1", "at most 1 to 3"),
        ("off, off, off", "count of work in any 4 days: at least 3", "at least 3 to 1"),
        ("E, L, N", "kinds of work in any 5 days: at most 2", "at most 2 to 3"),
        ("E, E, E", "longest run of off in any 4 days: at least 2", "at least 2 to 1"),
        ("E, E, E", "run of E: at most 2 cost 4 flat", "at most 2 to 3"),
        ("E, E", "hours per stretch: at most 12h", "at most 12h to 16h"),
        ("E, off, off, off, off, off, off, E", "run of weekends worked: at most 1", "at most 1 to 2"),
        ("E, off, off", "rest: at most 48h", "at most 48h to 64h"),
        ("off, off, off", "longest rest in any 5 days uncut: at most 48h", "at most 48h to 78h"),
        ("E, E, E, E", "on_stretch.days: at most 2", "at most 2 to 4"),
        ("", "day.owed: at least 0; carry day.owed: -5", "at least 0 to -4"),
    ],
)
def test_an_eased_limit_is_told(past, rule, change):
    owed = "attribute day.owed { initialise 0; accumulate owed + (1 if shift is work else 0) }"
    (found,) = warnings(f"for Bo {{ {rule} }}\n{owed}\n{past and 'history Bo: '}{past}")
    assert (found.code, found.message.partition(" is eased ")[2]) == ("eased-limit", f"for Bo from {change}")


def test_cover_that_the_last_night_has_settled_is_told():
    (found,) = warnings("history Ana: N\nhistory Bo: off\ncover 02:00-05:00 on Mon: at least 2")
    assert found.message.endswith("for 02:00-05:00 on 2027-03-01 from at least 2 to 1")


def diagnostics(*arguments):
    found = json.loads(run(*arguments, "--json").stdout)["diagnostics"]
    return [(one["code"], one["line"], one["message"]) for one in found]


def test_the_commands_and_the_api_give_the_same_warnings(scratch):
    path = write(scratch, {"w.rules": HEAD + "for Bo { prefer N cost 1 flat; forbid E and L }"})
    told = [(found.code, found.at.line, found.message) for found in rosterdsl.load(path).warnings]
    assert len(told) == 2
    assert diagnostics("check", path) == diagnostics("solve", path, "-o", "r.csv") == told
    assert diagnostics("score", path, "r.csv") == told


@pytest.mark.parametrize("command", ["check", "solve"])
def test_history_and_frozen_days_on_the_command_line_are_heeded(scratch, command):
    dates = ",".join(f"2027-03-{day:02}" for day in range(1, 15))
    files = {
        "w.rules": HEAD
        + "for Bo { leave on 2027-03-02 as flu }\nfor Ana { count of N in any 3 days: at most 1 }",
        "past.csv": "staff,2027-02-27,2027-02-28\nAna,N,N\nBo,,\n",
        "published.csv": f"staff,{dates}\nAna{',' * 14}\nBo,E,E{',' * 12}\n",
    }
    path, repair = write(scratch, files), ["--from", "published.csv", "--freeze-until"]
    assert [found[:2] for found in diagnostics(command, path, "--history", "past.csv")] == [
        ("eased-limit", 9)
    ]
    assert diagnostics(command, path, *repair, "2027-03-01") == []
    assert diagnostics(command, path, *repair, "2027-03-02") == [
        ("frozen-breach", 8, "the hard rule `flu` is broken on a frozen day: by Bo on 2027-03-02")
    ]


FALSE_CLAIM = """attribute day.n { initialise 0; accumulate n + (1 if shift is N else 0); dominance higher }
for Bo { day.n: at most 2 cost 1 }"""


@pytest.mark.parametrize("rules", ["cover E: one of 2, 4", "for Bo { rest per week: 9h to 9h }", FALSE_CLAIM])
def test_the_api_refuses_what_the_commands_do(scratch, rules):
    path = write(scratch, {"w.rules": HEAD + rules})
    with pytest.raises(rosterdsl.InputError) as caught:
        load(path)
    refused = [(found.code, found.at.line, found.message) for found in caught.value.diagnostics]
    assert diagnostics("check", path) == diagnostics("solve", path) == refused
    assert run("translate", path, "-o", "w.yaml").exit_code == run("explain", path).exit_code == 2


def test_a_problem_is_compiled_once_from_loading_to_scoring(scratch, monkeypatch):
    made, context = [], compiler.Context
    monkeypatch.setattr(compiler, "Context", lambda *given: made.append(given) or context(*given))
    path = write(scratch, {"w.rules": HEAD + "cover E: exactly 1"})
    problem = rosterdsl.load(path)
    assert rosterdsl.score(problem, rosterdsl.solve(problem).roster).hard == 0
    assert run("solve", path, "-o", "r.csv").exit_code == run("score", path, "r.csv").exit_code == 0
    assert len(made) == 3


@pytest.mark.parametrize(
    ("rules", "codes"),
    [
        ("", ["unchecked-rest", "unchecked-hours"]),
        ("for everyone { rest: at least 9h cost 1 }", ["unchecked-hours"]),
        ("for everyone { run of work: at most 13 cost 1 }", ["unchecked-rest"]),
        ('for everyone { hours per week: at most 90h cost 1 }\naccept "unchecked-rest"', []),
    ],
)
def test_check_and_solve_say_what_is_not_checked(scratch, rules, codes):
    back_to_back = "for Ana { require N on Mon; require E on Tue }"
    path = write(
        scratch, {"w.rules": f"period 2027-03-01 to 2027-03-14{DECLARATIONS}{back_to_back}\n{rules}"}
    )
    assert [found[0] for found in diagnostics("check", path)] == codes
    assert [found[0] for found in diagnostics("solve", path)] == codes
    assert ("Not checked" in run("solve", path).stdout) == bool(codes)
