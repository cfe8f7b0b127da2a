"""What a workbook holds besides plain cells: sheets to choose from, hidden parts, formulas and formats."""

import io
import re
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from rosterdsl import InputError, load, read_roster
from rosterdsl.files.text import recording_reads
from rosterdsl.formats.tables.workbooks.writing import workbook_of
from rosterdsl.loading.parser import parse_problem
from tests.commands.ward import run, run_json
from tests.formats.books import KINDS, Share, Wide, repacked, write_book

pytestmark = pytest.mark.usefixtures("scratch")
SHIFTS = "period 2027-03-01 to 2027-03-07\nshift Early 07:00-15:00\nshift Late 14:00-22:00\n"
RULES = SHIFTS + "staff Ana, Bo\n"
DATES = [date(2027, 3, day) for day in range(1, 8)]
GRID = [["Name", *DATES], ["Ana", "Early"], ["Bo", None, "Late"]]
OTHER = [["Name", *DATES], ["Ana", "Late"], ["Bo"]]
NUMBERED = [["March 2027"], [None, *"MTWTFSS"], ["Name", *range(1, 8)], *GRID[1:]]


def read(name, rules=RULES):
    """The first two days of each line, and the warnings."""
    with recording_reads() as reads:
        roster = read_roster(name, parse_problem(rules))
    days = ["+".join(map(str, duty)) for line in roster.lines.values() for duty in line[:2]]
    return days, {each.code: each.message for each in reads.warnings}


def refused(name):
    with pytest.raises(InputError) as caught:
        read(name)
    return str(caught.value)


def loaded(kind, name, rules=RULES):
    Path("ward.rules").write_text(f'{rules}{kind} from "{name}"\n', encoding="utf-8")
    return load("ward.rules")


AS_GRID, AS_OTHER = ["Early", "", "", "Late"], ["Late", "", "", ""]


@pytest.mark.parametrize("kind", KINDS)
def test_two_sheets_that_fit_are_both_named_and_one_can_be_chosen(kind):
    name = write_book(f"r.{kind}", {"Draft": GRID, "Final #2": OTHER})
    assert all(words in refused(name) for words in ("`Draft`, `Final #2`", f"`{name}#Draft`"))
    assert read(f"{name}#final #2") == (AS_OTHER, {})
    assert "its sheets are `Draft`, `Final #2`" in refused(f"{name}#Last")
    days, warnings = read(write_book(name, {"Roster (2)": OTHER, "Roster": GRID}))
    assert days == AS_GRID and "`Roster (2)`" in warnings["other-sheet"]


@pytest.mark.parametrize("kind", KINDS)
def test_hidden_sheets_and_rows_are_spoken_of(kind):
    days, warnings = read(write_book(f"r.{kind}", {"New": GRID, "Old": OTHER}, ["Old"], hidden_rows=[3]))
    assert days == AS_GRID and "hidden sheet `Old`" in warnings["other-sheet"]
    assert warnings["hidden-cells"].endswith("row 3")
    name = write_book(f"r.{kind}", {"Cover page": [["Ward 7"]], "Old": OTHER}, ["Old"])
    assert "only the hidden sheet `Old`" in refused(name)
    assert read(f"{name}#Old") == (AS_OTHER, {})


def test_a_second_sheet_of_requests_is_not_lost_in_silence():
    header = ["Name", "Date", "Request"]
    write_book(
        "q.xlsx",
        {"Requests": [header, ["Ana", DATES[0], "off"]], "Leave": [header, ["Bo", DATES[1], "leave"]]},
    )
    assert [each.code for each in loaded("requests", "q.xlsx").warnings] == ["other-sheet"]
    both = loaded("requests", "q.xlsx#Leave", RULES + 'requests from "q.xlsx#Requests"\n')
    assert ([block.people for block in both.blocks], both.warnings) == ([("Ana",), ("Bo",)], ())


@pytest.mark.parametrize(
    "head",
    [
        [["Week commencing 1 March 2027"], ["Name", *"MTWTFSS"]],
        [["Week ending", DATES[-1]], ["Name", *"MTWTFSS"]],
        [["Woche ab 01.03.2027", "Mo", "Di", "Mi", "Do", "Fr", "Sa", "So"]],
    ],
)
def test_a_week_may_have_one_date_in_its_title(head):
    assert read(write_book("r.xlsx", [*head, *GRID[1:]])) == (AS_GRID, {})


@pytest.mark.parametrize("form", ["%d.%m", "%d-%m", "%m/%d", "%a %d", "%d %b"])
def test_dates_with_no_year_and_shifts_that_look_like_them(form):
    rows = [["Name", *(day.strftime(form) for day in DATES)], ["Ana", "7/3", "3/11", "11/7"], ["Bo"]]
    rules = RULES + 'shift "7/3"\nshift "3/11"\nshift "11/7"\n'
    assert read(write_book("r.csv", [*rows, ["Notes", "Book the bank"]]), rules) == (
        ["7/3", "3/11", "", ""],
        {},
    )


def test_sheets_may_share_the_staff():
    assert read(write_book("r.ods", {"Nurses": GRID[:2], "Aides": GRID[::2]})) == (AS_GRID, {})


def test_a_formula_that_was_never_calculated_is_not_zero():
    def saved_as(value, marks):
        def change(_, part):
            part = re.sub(rb"<v ?/>|<v></v>", b"<v>%d</v>" % value, part)
            return part.replace(b'fullCalcOnLoad="1"', marks)

        return repacked(write_book("c.xlsx", [["shift", "min"], ["Early", "=1-1"]]), change)

    with pytest.raises(InputError, match=r"cell B2.*never calculated"):
        loaded("cover", saved_as(0, b'fullCalcOnLoad="1"'))
    assert loaded("cover", saved_as(0, b"")).team_rules[0].bound.low.value == 0
    assert loaded("cover", saved_as(2, b'fullCalcOnLoad="1"')).team_rules[0].bound.low.value == 2


def test_formulas_matter_only_in_cells_that_are_read():
    totals = [[*GRID[0], "Hours"], ["Ana", "Early", *[None] * 6, "=1+1"], GRID[2], ["Early", *["=1"] * 7]]
    assert read(write_book("r.xlsx", totals)) == (AS_GRID, {})
    assert "never calculated" in refused(
        write_book("r.xlsx", [["Name", DATES[0], *["=B1+1"] * 6], *GRID[1:]])
    )


def test_strict_files_and_escaped_characters():
    def strict(_, part):
        part = re.sub(
            rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/",
            rb"purl.oclc.org/ooxml/\1/",
            part,
        )
        return part.replace(b">Ana<", b">Ana_x000D_<")

    assert read(repacked(write_book("r.xlsx", GRID), strict)) == (AS_GRID, {})


@pytest.mark.parametrize("kind", [*KINDS, "csv"])
def test_working_fractions(kind):
    shares = ["0,8", "0.5", "1", "60%"] if kind == "csv" else [Share(0.8), 0.5, 1, Share(0.6)]
    name = write_book(f"s.{kind}", [["staff", "fte"], *zip("ABCD", shares, strict=True)])
    problem = loaded("staff", name, SHIFTS + "for everyone { hours: at most 40h * person.fte / 100 }\n")
    assert [person.values[0][1].value for person in problem.staff] == [80, 50, 100, 60]


def test_merged_names_and_days_make_one_entry():
    header = ["Name", *(cell for day in DATES for cell in (Wide(day, 2), None))]
    rows = [
        header,
        [Wide("Ana", 1, 2), Wide("Early", 2)],
        [None, None, None, "Late"],
        ["Bo", "Early", "Late"],
    ]
    assert read(write_book("r.xlsx", rows)) == (["Early", "Late", "Early+Late", ""], {})


def test_names_in_two_halves_and_in_either_order():
    rules = SHIFTS + 'staff "Ana Ng", "Bo Li"\n'
    halves = [["Surname", "First name", *DATES], ["Ng", "Ana", "Early"], ["Li", "Bo", None, "Late"]]
    assert read(write_book("r.csv", halves), rules) == (AS_GRID, {})
    assert (
        read(write_book("r.csv", [GRID[0], ["NG, Ana", "Early"], ["Li Bo", None, "Late"]]), rules)[0]
        == AS_GRID
    )


def test_a_legend_explains_codes_and_keeps_ours_from_being_assumed():
    rows = [GRID[0], ["Ana", "F"], ["Bo", None, "L"], []]
    assert read(write_book("r.csv", [*rows, ["F = Early; S = Study"]])) == (AS_GRID, {})
    assert "the legend has it as `Annual leave`" in refused(
        write_book("r.csv", [*rows, ["F = Early, L = Annual leave"]])
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["February 2027"], *NUMBERED[1:]], "cell B3: 2027-02-01 is outside the period"),
        ([["März 2026"], NUMBERED[2], *GRID[1:]], "2026-03-01 is outside the period"),
        ([NUMBERED[0], [None, *"TWTFSSM"], *NUMBERED[2:]], "does not go with"),
        ([NUMBERED[0], ["Name", *range(1, 8), *range(7, 20)], *GRID[1:]], "day 7 comes after day 7"),
        ([["Name", *DATES[:3], "4 Mrach", *DATES[4:]], ["Ana", *["Early"] * 7]], "`4 Mrach` is not a date"),
        ([*GRID, ["Cy", "Early"]], "cell A4: unknown person `Cy`"),
        ([*GRID[:2], [None, "Early"], GRID[2]], "cell A3: the person is missing"),
        ([GRID[0], ["Ana", *[None] * 7, "Early"], GRID[2]], "cell I2: `Early` is under no heading"),
        (
            [GRID[0], ["Ana", "Q", "Q"], ["Bo", "Q"]],
            "cell B2: unknown shift or code `Q` (and in 2 more cells)",
        ),
        ([[None, None, *DATES], ["Ana", "Bo", "Early"], ["Bo", "Ana"]], "of `Ana` or of `Bo`"),
        ([[*DATES, "Hours"], ["Early", *[None] * 6, 8]], "no names beside them"),
        ([["Name", *"MTWTFSS"], *GRID[1:]], "no row or column of dates"),
    ],
)
def test_a_refusal_gives_the_true_cause_once(rows, words):
    (line,) = refused(write_book("r.csv", rows)).splitlines()
    assert words in line


def test_what_had_to_be_assumed_is_a_warning():
    assert read(write_book("r.csv", NUMBERED[2:]))[1].keys() == {"no-month"}
    assert read(write_book("r.xlsx", {"April": NUMBERED}))[1].keys() == {"two-months"}
    Path("q.csv").write_text("staff,date,request\nAna,03/04/2027,leave\n")
    assert [each.code for each in loaded("requests", "q.csv").warnings] == ["date-order"]


def test_a_template_of_31_days_serves_for_february():
    rows = [["Feb 2027"], ["Name", *range(1, 32)], ["Ana", *[None] * 27, "Late"]]
    assert loaded("history", write_book("h.xls", rows)).history[0].days[-1][0].shift == "Late"
    with pytest.raises(InputError, match="under day 30, which that month does not have"):
        loaded("history", write_book("h.xls", [*rows, ["Bo", *[None] * 29, "Late"]]))


def test_check_says_what_it_took():
    write_book("r.xlsx", {"Mar": [*NUMBERED[:3], ["Nurses"], *GRID[1:], ["Total", *[1] * 7]]})
    Path("ward.rules").write_text(RULES)
    account = (
        "roster: r.xlsx, sheet `Mar`: rows 3, 5-6, columns A-H; people in column A; "
        "2027-03-01 to 2027-03-07 in row 3; passed over row 4 (headings), row 7 (totals)"
    )
    assert run("check", "ward.rules", "--from", "r.xlsx").stdout.splitlines()[0] == account
    assert run_json("check", "ward.rules", "--from", "r.xlsx")[1]["tables"] == [account]


@pytest.mark.parametrize(
    ("rows", "meaning"),
    [
        (
            [
                ["Shift", "Weekdays", "Weekend", "Fri", "cost"],
                ["Early", 2, "1+", "0-1", 5],
                ["Late", None, "-"],
            ],
            "cover Early on Mon..Fri except Fri: exactly 2 cost 5; "
            "cover Early on Sat..Sun: at least 1 cost 5\n"
            "cover Early on Fri: 0 to 1 cost 5; cover Late on Sat..Sun: exactly 0",
        ),
        (
            [["Minimum staffing"], [None, *"MDMDFSS"], ["E", 1, None, 2], ["Total", 1, 0, 2, 0, 0, 0, 0]],
            "cover Early on Mon: at least 1; cover Early on Wed: at least 2",
        ),
        (
            [["Jour", "Early", "Late"], ["lundi", 1, 2], ["samedi", None, "at most 1"]],
            "cover Early on Mon: exactly 1; cover Late on Mon: exactly 2; cover Late on Sat: at most 1",
        ),
        (
            [["Shift", "Weekdays", "Sat", "Sun"], ["Early", 2, None, "-"]],
            "cover Early on Mon..Fri: exactly 2; cover Early on Sun: exactly 0",
        ),
        ([["shift", "days", "min"], ["L", "Weekend", 1]], "cover Late on Sat..Sun: at least 1"),
    ],
)
def test_cover_as_a_grid(rows, meaning):
    assert loaded("cover", write_book("c.xlsx", rows)).team_rules == parse_problem(RULES + meaning).team_rules


def test_lists_under_headings_of_another_language():
    terms = SHIFTS + "skill Lead\ncontract FT { }\n"
    staff = [["Mitarbeiter", "Vertrag", "Qualifikation"], ["Ana", "FT", "Lead"], ["Bo", "FT"]]
    assert (
        loaded("staff", write_book("s.ods", staff), terms).staff
        == parse_problem(terms + "staff Ana: FT, skills Lead\nstaff Bo: FT").staff
    )
    asked = [
        ["Wünsche"],
        ["Wer", "Datum", "Wunsch"],
        ["Ana", "2. März 2027", "off"],
        ["Bo", "Mi, 03.03.2027", "Late"],
    ]
    meant = "for Ana { require off on 2027-03-02 }\nfor Bo { require Late on 2027-03-03 }"
    assert loaded("requests", write_book("q.csv", asked)).blocks == parse_problem(RULES + meant).blocks


def test_a_section_or_a_total_in_the_staff_table_is_no_person():
    rules = SHIFTS + "contract FT { }\n"
    rows = [
        ["Name", "Contract"],
        ["Registered nurses"],
        ["Ana", "FT"],
        [Wide("HCA", 2)],
        ["Bo", "FT"],
        ["Cy"],
    ]
    problem = loaded("staff", write_book("s.xlsx", rows), rules)
    assert [person.name for person in problem.staff] == ["Ana", "Bo", "Cy"]
    assert [(each.code, each.at.line) for each in problem.warnings] == [("section-row", n) for n in (2, 4, 6)]
    with pytest.raises(InputError, match="`Total: 2` looks like a footer"):
        loaded("staff", write_book("s.xlsx", [*rows, ["Total: 2"]]), rules)


@pytest.mark.parametrize("repeat", [b'rows-repeated="999999999"', b'columns-repeated="999999999"'])
def test_repeats_in_ods_are_within_the_limits(repeat):
    def change(_, part):
        tag = b"<table:table-row" if b"rows" in repeat else b"<table:table-cell"
        return part.replace(tag, tag + b" table:number-" + repeat, 1)

    assert "past the limit" in refused(repacked(write_book("r.ods", GRID), change))


def test_merges_in_xls_are_within_the_limits():
    data = Path(write_book("r.xls", [[Wide("Name", 2, 2)]])).read_bytes()
    merge = bytes([0xE5, 0, 10, 0, 1, 0, 0, 0])
    Path("r.xls").write_bytes(
        data.replace(merge + bytes([1, 0, 0, 0, 1, 0]), merge + bytes([255, 255, 0, 0, 255, 0]))
    )
    assert "past the limit" in refused("r.xls")


def test_the_layouts_that_wards_keep():
    folder = Path(__file__).parents[3] / "shared" / "cases" / "workbooks" / "layouts"
    if not folder.is_dir():
        pytest.skip("the sample workbooks are not in ../shared")
    problem = load(folder / "w.rules")
    rosters = [read_roster(path, problem) for path in sorted(folder.glob("[0-9]*"))]
    assert len(rosters) > 10 and all(roster == rosters[0] for roster in rosters)


def test_characters_that_xml_cannot_hold_become_spaces():
    data = workbook_of({"Staff": [["a\x01b\uffffc"]]})
    assert openpyxl.load_workbook(io.BytesIO(data))["Staff"]["A1"].value == "a b c"
