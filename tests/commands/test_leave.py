"""A ward's codes, and leave as a part of the roster."""

from pathlib import Path

import lxml.html
import openpyxl
import pytest
from icalendar import Calendar

from rosterdsl import InputError, load, read_roster, score
from rosterdsl.loading.parser import parse_problem
from tests.commands.ward import run, run_json

pytestmark = pytest.mark.usefixtures("scratch")
WARD = "shift Early 07:00-15:00\nshift Night 22:00-06:00\nskill Lead\nstaff Ana, Bo: skills Lead\n"
FIRST = "period 2027-03-01 to 2027-03-03\n" + WARD
CODES = "code F = Early\ncode U = leave paid 8h\ncode K = leave paid 8h\ncode X = off\n"
HEADER = "staff,2027-03-01,2027-03-02,2027-03-03\n"


def write(**files):
    for name, text in files.items():
        Path(name.replace("_", ".")).write_text(text)


@pytest.mark.parametrize("target", ["out.rules", "out.yaml", "out"])
def test_codes_and_dates_of_service_survive_translation(target):
    more = (
        'shift "leave"\ncode "1" = "leave"\ncode D = Early/Lead + Night\n'
        "staff Cy starts 2027-03-02 ends 2027-05-01\n"
    )
    write(ward_rules=FIRST + CODES + more)
    assert run("translate", "ward.rules", "-o", target).exit_code == 0
    assert load(target) == load("ward.rules")


def test_the_new_words_are_still_names():
    problem = parse_problem(
        FIRST + "shift code\ncontract ends { }\nstaff code, starts: ends with starts = 1\n"
    )
    assert [(each.name, each.contract, each.starts) for each in problem.staff[2:]] == [
        ("code", "ends", None),
        ("starts", "ends", None),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("code F = Erly", "unknown shift `Erly`"),
        ("code F = Early\ncode F = off", "declared twice"),
        ("code night = Early", "already means something else"),
        ("staff Cy starts 2027-03-02 ends 2027-03-01", "before starting"),
    ],
)
def test_mistakes(text, words):
    with pytest.raises(InputError, match=words):
        parse_problem(FIRST + text)


@pytest.mark.parametrize("codes", ["", CODES])
@pytest.mark.parametrize("suffix", ["xlsx", "json", "html", "csv"])
def test_leave_reads_back_and_counts_in_the_next_period(codes, suffix):
    hours = "for Ana { hours per week: exactly 40h cost 1 }\n"
    write(
        first_rules=FIRST + codes + hours + "for Ana { leave on Mon..Wed paid 8h as K }",
        second_rules="period 2027-03-04 to 2027-03-07\n" + WARD + codes + hours,
        r_csv=HEADER + "Ana,,,\nBo,Early/Lead,Night,\n",
        next_csv="staff,2027-03-04,2027-03-05,2027-03-06,2027-03-07\nAna,Early,Early,,\nBo,,,,\n",
    )
    written = run("score", "first.rules", "r.csv", "-o", f"out.{suffix}")
    problem = load("first.rules")
    back = read_roster(f"out.{suffix}", problem)
    assert back == read_roster("r.csv", problem)
    if suffix == "csv" and not codes:
        assert (
            Path("out.csv").read_text() == Path("r.csv").read_text()
            and "CSV keeps leave only" in written.stderr
        )
        return
    assert {(each.paid, each.code) for each in back.leave.values()} == {(480, "K" if codes else None)}
    _, scored = run_json("score", "second.rules", "next.csv", "--history", f"out.{suffix}")
    assert (scored["cost"], scored["diagnostics"]) == (0, [])


def test_leave_shows_everywhere():
    write(ward_rules=FIRST + CODES, r_csv=HEADER + "Ana,F,U,K 4h\nBo,X,N,.\n")
    shown = run(
        "score", "ward.rules", "r.csv", *(f"-oout.{kind}" for kind in ("csv", "xlsx", "html", "ics", "json"))
    ).stdout
    assert "Ana  F  U  K" in shown and "2 days  12h paid, beside 8h worked" in shown
    assert Path("out.csv").read_text() == HEADER + "Ana,F,U,K 4h\nBo,X,Night,X\n"
    book = openpyxl.load_workbook("out.xlsx")
    assert list(book["Roster"].values)[1] == ("Ana", "F", "U", "K 4h")
    assert [row[2:4] for row in book["Totals"].values][:2] == [("hours", "paid leave"), (8, 12)]
    assert lxml.html.parse("out.html").xpath("//table[@class='grid']//tr[th/bdi='Ana']/td/text()") == [
        "F",
        "U",
        "K",
    ]
    events = Calendar.from_ical(Path("out-calendars/Ana.ics").read_bytes()).walk("VEVENT")
    assert [str(event["summary"]) for event in events] == ["Early: Ana", "Leave: Ana", "Leave: Ana"]
    _, scored = run_json("score", "ward.rules", "out.json")
    assert scored["roster"]["lines"]["Ana"] == ["Early", "", ""]
    assert scored["leave"][1] == {"staff": "Ana", "date": "2027-03-03", "paid_minutes": 240, "code": "K"}


def test_the_labels_that_we_print_are_read():
    write(
        r_csv=HEADER + "Ana,E/L,N,.\nBo,Lv,E+N,-\n",
        full_csv=HEADER + "Ana,Early/Lead,Night,\nBo,,Early+Night,\n",
    )
    problem = parse_problem(FIRST)
    assert read_roster("r.csv", problem) == read_roster("full.csv", problem)


def test_typed_leave_stays_free_and_is_credited():
    rules = (
        "cover Early: exactly 1\nfor Ana { hours: exactly 24h cost 1 }\n"
        "for Bo { count of work: at most 0 cost 9 }"
    )
    write(
        ward_rules=FIRST + CODES + rules,
        r_csv=HEADER + "Ana,F,U,U\nBo,,,\n",
        bare_csv=HEADER + "Ana,F,leave,U\nBo,,,\n",
    )
    problem = load("ward.rules")
    assert score(problem, read_roster("r.csv", problem)).cost == 0
    _, repaired = run_json("solve", "ward.rules", "--from", "r.csv")
    assert (repaired["roster"]["lines"]["Ana"], repaired["cost"]) == (["Early", "", ""], 2 * 9 + 2)
    _, scored = run_json("score", "ward.rules", "bare.csv")
    assert (scored["cost"], [each["code"] for each in scored["diagnostics"]]) == (8, ["unpaid-leave"])


def test_codes_in_requests_and_cover():
    write(q_csv=HEADER + "Ana,U,X (5),not F\n", c_csv="shift,min\nF,1\n")
    tables = parse_problem(FIRST + CODES + 'requests from "q.csv"\ncover from "c.csv"')
    meant = (
        "for Ana { leave on 2027-03-01 paid 8h as U; prefer off on 2027-03-02 cost 5; "
        "require not Early on 2027-03-03 }"
    )
    assert tables == parse_problem(FIRST + CODES + meant + "\ncover Early: at least 1")
