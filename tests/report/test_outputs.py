"""What `-o` writes, and that it reads back."""

import csv
import json
from datetime import UTC, date, datetime
from pathlib import Path

import lxml.html
import openpyxl
import pytest

from rosterdsl import load, read_roster
from rosterdsl.formats.benchmarks import SOLUTION_SUFFIXES
from rosterdsl.formats.tables.codes import abbreviate
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.roster import Assignment, Roster
from rosterdsl.report.outcome import Outcome
from rosterdsl.report.writing import format_of
from tests.commands.ward import COST, FILES, run, run_json, write_ward
from tests.report.calendars import events

pytestmark = pytest.mark.usefixtures("scratch")
HOSTILE = ["=1+1", "<b>x</b>", "[red]", "../x", "'=2", "@a;=b", "#N/A", "-", "{{ 1 }}", "con", "x"]


def write_hostile():
    names = ", ".join(f'"{name}"' for name in HOSTILE)
    Path("hostile.rules").write_text(
        f'roster "</title><i>"\nperiod 2027-03-01 to 2027-03-02\nshift "=A1" 08:00-16:00\nstaff {names}\n'
        'for everyone { count of work: at most 0 cost 1 as "=<u>rule" }\ncover "=A1": at least 1'
    )
    roster = {"dates": ["2027-03-01", "2027-03-02"], "lines": dict.fromkeys(HOSTILE, ["=A1", "=A1"])}
    Path("given.json").write_text(json.dumps({"roster": roster}))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html", ".json", ".xml"])
def test_hostile_names_read_back_the_same(suffix):
    write_hostile()
    assert run("score", "hostile.rules", "given.json", "-o", f"out{suffix}").exit_code == 0
    problem = load("hostile.rules")
    assert read_roster(f"out{suffix}", problem) == read_roster("given.json", problem)


def test_hostile_names_are_text_everywhere():
    write_hostile()
    Path("out").mkdir()
    outputs = [f"--output=out/r.{kind}" for kind in ("csv", "xlsx", "html", "ics")]
    shown = run("score", "hostile.rules", "given.json", *outputs).stdout
    assert all(f"\n{name} " in shown for name in HOSTILE)

    fields = [field for row in csv.reader(Path("out/r.csv").read_text().splitlines()) for field in row]
    assert "'=1+1" in fields and not any(field.startswith(tuple("=+-@")) for field in fields)

    book = openpyxl.load_workbook("out/r.xlsx")
    assert [cell.value for cell in book["Roster"]["A"]][1:] == HOSTILE
    assert not {cell.data_type for sheet in book for row in sheet for cell in row} & {"f", "e"}

    page = lxml.html.parse("out/r.html")
    assert page.xpath("//table[@class='grid']//bdi/text()") == HOSTILE
    assert not page.xpath("//b[text()='x'] | //i | //u | //script")

    assert [str(event["summary"]) for event in events("out/r.ics")][::2] == [
        f"=A1: {name}" for name in HOSTILE
    ]
    calendars = set(Path().rglob("*.ics")) - {Path("out/r.ics")}
    assert len(calendars) == len(HOSTILE) and {path.parent for path in calendars} == {Path("out/r-calendars")}


def test_the_csv_grid_is_plain():
    write_ward()
    run("score", "ward.rules", "roster.csv", "-o", "out.csv")
    assert Path("out.csv").read_bytes() == FILES["roster.csv"].encode()


def test_a_manager_edits_the_workbook_and_scores_it():
    write_ward()
    run("score", "ward.rules", "roster.csv", "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    sheet = book["Roster"]
    assert sheet.freeze_panes == "B2" and sheet["B2"].fill.fgColor != sheet["B4"].fill.fgColor
    assert sum(row[3] for row in list(book["Breaches"].values)[1:]) == COST
    assert [row[:3] for row in book["Totals"].values][1] == ("Ana", 3, 27)
    sheet["D4"] = "early "
    book.save("out.xlsx")
    assert run_json("score", "ward.rules", "out.xlsx")[1]["cost"] == COST - 2 - 20


def test_the_page_marks_breaches_cover_and_holidays():
    write_ward()
    run("score", "ward.rules", "roster.csv", "-o", "out.html")
    page = lxml.html.parse("out.html")
    ana_on_tuesday = page.xpath("//tr[th/bdi='Ana']/td")[1]
    assert "breach" in ana_on_tuesday.classes and "prefer off on 2027-03-02" in ana_on_tuesday.get("title")
    (short,) = page.xpath("//tbody[@class='cover']//td[contains(@class, 'breach')]")
    assert (short.get("title"), short.text_content()) == ("ward round", "1/2+1")
    assert page.xpath("//thead//th[contains(@class, 'holiday')]/text()") == ["4*"]
    assert not page.xpath("//*[@src or @href]")


def test_cover_shows_on_frozen_days():
    write_ward()
    run(
        "score",
        "ward.rules",
        "roster.csv",
        "--from=roster.csv",
        "--freeze-until=2027-03-03",
        "-oout.xlsx",
        "-oout.html",
    )
    assert list(openpyxl.load_workbook("out.xlsx")["Cover"].values)[1][:3] == (
        "Early",
        "1 of 1–2",
        "1 of 1–2",
    )
    assert (
        lxml.html.parse("out.html").xpath("//tbody[@class='cover']/tr[th='Early']/td")[0].text_content()
        == "1/1–2"
    )


def test_a_crowded_month_fits_a_page_with_labels_and_reads_back_by_its_legend():
    head = 'roster "A & E"\nperiod 2027-03-01 to 2027-03-31\nstaff Ana\nshift Afternoon 14:00-22:00\n'
    Path("w.rules").write_text(head)
    Path("r.csv").write_text("staff,date,shift\nAna,2027-03-01,Afternoon\n")
    run("score", "w.rules", "r.csv", "-o", "out.xlsx")
    sheet = openpyxl.load_workbook("out.xlsx")["Roster"]
    assert (sheet["B2"].value, sheet["A4"].value) == ("A", "A = Afternoon 14:00-22:00")
    assert (
        sheet.oddHeader.center.text == "A && E, March 2027" and sheet.sheet_properties.pageSetUpPr.fitToPage
    )
    pages = sheet.page_setup
    assert (pages.fitToWidth, pages.fitToHeight, pages.orientation) == (None, None, "landscape")  # None is 1
    Path("w.rules").write_text(head + "shift A1\nshift Admin\n")  # which changes the labels
    assert read_roster("out.xlsx", load("w.rules")) == read_roster("r.csv", load("w.rules"))


def test_calendars_cross_midnight_and_clock_changes_and_follow_a_repair():
    Path("spring.rules").write_text(
        'period 2027-03-27 to 2027-03-29\ntimezone "Europe/Berlin"\n'
        "shift Night 22:00-06:00\nshift Call\nstaff Ana"
    )
    header = "staff,2027-03-27,2027-03-28,2027-03-29\n"
    Path("first.csv").write_text(header + "Ana,Night,Night,Call\n")
    Path("second.csv").write_text(header + "Ana,Call,,Call\n")
    run("score", "spring.rules", "first.csv", "-o", "first.ics")
    run("score", "spring.rules", "second.csv", "--from", "first.csv", "-o", "second.ics")
    before, after = events("first-calendars/Ana.ics"), events("second-calendars/Ana.ics")
    assert [(event.start, event.end) for event in before] == [
        (datetime(2027, 3, 27, 21, tzinfo=UTC), datetime(2027, 3, 28, 4, tzinfo=UTC)),
        (datetime(2027, 3, 28, 20, tzinfo=UTC), datetime(2027, 3, 29, 4, tzinfo=UTC)),
        (date(2027, 3, 29), date(2027, 3, 30)),
    ]
    assert [event["uid"] for event in after] == [event["uid"] for event in before]
    assert len({event["uid"] for event in after}) == 3
    assert [event["status"] for event in after] == ["CONFIRMED", "CANCELLED", "CONFIRMED"]


def test_labels_are_short_and_never_confused():
    names = ["Early", "Evening", "Night", "LongDay", "Late", "D1", "day", "Day"]
    assert list(abbreviate(names).values()) == ["Ea", "Ev", "N", "LD", "L", "D1", "day", "Day"]


def test_every_benchmark_suffix_is_an_output_format():
    assert len({format_of(Path(f"x{suffix}")) for suffix in SOLUTION_SUFFIXES}) == 1


def test_standby_counts_in_a_persons_totals_as_it_does_in_rules():
    problem = parse_problem(
        "period 2027-03-05 to 2027-03-07\nshift Day 08:00-16:00\nstaff Ana\n"
        "shift Home 17:00-08:00 standby\nshift Call 17:00-08:00 standby paid 2h"
    )
    line = tuple((Assignment(shift),) for shift in ("Day", "Home", "Call"))
    totals = Outcome(problem, Roster(problem.period.first, {"Ana": line})).totals["Ana"]
    assert (totals.shifts, totals.minutes, totals.weekends) == (3, 10 * 60, 0)


@pytest.mark.parametrize(
    ("rules", "hours_off"),
    [
        ("absent 17:00-20:00 on Mon..Tue paid 3h", 6),
        ("absent 17:00-18:00 on Mon paid 1h; absent 19:00-21:00 on Mon paid 2h", 3),
        ("absent 17:00-20:00 on Tue..Wed paid 3h; leave on Tue paid 8h; leave on Wed paid 1h", 11),
        ("absent 17:00-20:00 on Tue paid 3h; prefer leave on Tue paid 8h cost 1", 8),
        ("absent 17:00-20:00 on Wed..Fri paid 3h", 3),
    ],
)
def test_paid_absence_counts_in_a_persons_totals_as_it_does_in_rules(rules, hours_off):
    Path("w.rules").write_text(
        "period 2027-03-01 to 2027-03-05\nshift Day 08:00-16:00\nstaff Ana ends 2027-03-03\n"
        f"for Ana {{ {rules}; hours: at most 0h cost 1 }}"
    )
    Path("r.csv").write_text("staff,date,shift\nAna,2027-03-01,Day\n")
    shown = run("score", "w.rules", "r.csv", "-o", "out.html", "-o", "out.xlsx").stdout
    assert f"{hours_off}h paid, beside 8h worked" in shown and f"cost {8 + hours_off}\n" in shown
    row = lxml.html.parse("out.html").xpath("//section[h2='Totals per person']//tr[th='Ana']/td/text()")
    assert row[1:3] == ["8:00", f"{hours_off}:00"]
    assert list(openpyxl.load_workbook("out.xlsx")["Totals"].values)[1][2:4] == (8, hours_off)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "html", "json"])
def test_names_with_control_codes_read_back_as_text(scratch, suffix):
    names = r'"a\u000d=1+1", "b\u0000c", "d\u001b[31m", "e\n@f", "g_x0041_", "\u0009=h"'
    (scratch / "w.rules").write_text(
        f"period 2027-03-01 to 2027-03-02\nshift D\nstaff {names}\ncover D: exactly 6"
    )
    assert run("solve", "w.rules", "-o", f"r.{suffix}").exit_code == 0
    assert run("score", "w.rules", f"r.{suffix}").exit_code == 0
    if suffix == "csv":
        with (scratch / "r.csv").open(newline="", encoding="utf-8-sig") as file:
            assert [row[0].strip()[0] for row in csv.reader(file)] == list("sabdeg'")
