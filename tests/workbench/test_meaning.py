"""What the page saves means the same to the command line."""

import io
import json
import random
import zipfile
from itertools import chain, product

import openpyxl
import pytest

import rosterdsl
from rosterdsl.formats.tables.workbooks.writing import workbook_of
from tests.commands.ward import run, run_json
from tests.workbench.bench import (
    ARABIC,
    CHINESE,
    DATES,
    FORMULA,
    MARKUP,
    PEOPLE,
    ROSTER,
    RULES,
    Tab,
    cell,
    files_in,
    write_bundle,
)


def scored(tab):
    """By the command line, which must agree with the page."""
    _, found = run_json("score", tab.folder, tab.folder / "roster.csv")
    grid = tab.state["grid"]
    assert (grid["hard"], grid["cost"]) == (found["hard"], f"{found['cost']:,}")
    breaches = chain(grid["team"], *grid["personal"])
    shown = ((one["rule"], [PEOPLE[n] for n in one["people"]], one["detail"]) for one in breaches)
    assert sorted(shown) == sorted((one["rule"], one["people"], one["detail"]) for one in found["breaches"])
    posts = {
        (row["subject"], DATES[int(day)], one["open"])
        for row in grid["cover"]
        for day, one in row["days"].items()
    }
    assert {post for post in posts if post[2]} == {
        (one["cover"], one["date"], one["open"]) for one in found["open_posts"]
    }
    return found


def hard_rules(found):
    return sorted(each["rule"] for each in found["breaches"] if each["hard"])


def test_cells_leave_and_wishes(tab):
    tab.do("change", {"cells": [cell(MARKUP, 3, "Day"), cell("Ana", 6, "Night")]})
    assert hard_rules(scored(tab)) == ["<i>rest</i>", "days"]
    tab.do("undo")
    tab.do("wish", {"cells": [cell(FORMULA, 6)], "cost": 7})
    tab.do(
        "wish", {"cells": [cell(ARABIC, 3), cell(ARABIC, 4)], "shift": "Night", "against": True, "cost": 9}
    )
    tab.do("wish", {"cells": [cell(ARABIC, 4)], "shift": "Day"})
    tab.do("leave", {"cells": [cell(MARKUP, 0)], "paid": 450})
    found = scored(tab)
    assert found["by_rule"]["wish"] == 7 + 2 * 9 and hard_rules(found) == ["nights", "nights", "wish"]
    assert found["leave"] == [{"staff": MARKUP, "date": DATES[0], "paid_minutes": 450, "code": None}]
    tab.do("withdraw", {"cells": [cell(person, day) for person in PEOPLE for day in range(7)]})
    found = scored(tab)
    assert "wish" not in found["by_rule"] and found["leave"] == [] and tab.state["grid"]["notes"] == []


def test_a_run_of_edits_from_two_tabs(tmp_path):
    more = f"cover 02:00-09:00: at least 1 cost 3; apart Ana, {CHINESE} cost 7\n"  # it reads the eve's night
    tab = Tab(write_bundle(tmp_path, rules=RULES + more + "cover 01:00-03:00: at most 1 cost 2\n"))
    draw, tabs = random.Random(0), (tab, Tab(tab.folder, beside=tab))
    for _ in range(25):
        editor = draw.choice(tabs)
        editor.look()
        shifts = draw.choice([(), ("Day",), ("Night",)])
        editor.do(
            "change", {"cells": [cell(who, draw.randrange(7), *shifts) for who in draw.sample(PEOPLE, 2)]}
        )
        scored(editor)


def test_leave_by_its_code_and_leave_that_stands_in_the_roster(tmp_path):
    codes = "code U = leave paid 8h\ncode K = leave paid 8h\ncode X = off\n"
    tab = Tab(write_bundle(tmp_path, ROSTER.replace("Day,,,,", "Day,U,U,,", 1), RULES + codes))
    tab.do("leave", {"cells": [cell("Ana", 5)], "paid": 480, "code": "K"})
    tab.solve()
    assert [each["code"] for each in scored(tab)["leave"]] == ["U", "U", "K"]
    tab.do("withdraw", {"cells": [cell("Ana", 4), cell("Ana", 5)]})
    assert [each["date"] for each in scored(tab)["leave"]] == [DATES[3]]


def test_a_mark_never_lifts_a_wider_rule_of_its_name(tmp_path):
    tab = Tab(write_bundle(tmp_path, rules=RULES + 'for everyone { prefer off on Sun cost 1 as "wish" }\n'))
    response = tab.send("wish", {"cells": [cell("Ana", 0)], "cost": 5})
    assert response.status_code == 422 and "ward.rules:11" in response.json["error"]


def test_a_pin_allows_its_own_entry_and_no_other(tmp_path):
    rules = """
        shift Am 06:00-10:00; shift Pm 14:00-18:00; double Am + Pm; skill Lead
        staff Lee: skills Lead
        cover Am/Lead: at most 1
    """
    tab = Tab(write_bundle(tmp_path, None, rules))
    entries = [(), ("Am",), ("Am/Lead",), ("Pm",), ("Am", "Pm"), ("Am/Lead", "Pm")]
    tab.do("change", {"cells": [cell("Lee", day, *entry) for day, entry in enumerate(entries)]})
    tab.do("pin", {"cells": [cell("Lee", day) for day in range(len(entries))]})
    problem = rosterdsl.load(tmp_path)
    duties = rosterdsl.read_roster(tmp_path / "roster.csv", problem).lines["Lee"]
    for day, other in product(range(len(entries)), repeat=2):
        roster = rosterdsl.Roster(
            problem.period.first, {"Lee": (*duties[:day], duties[other], *duties[day + 1 :])}
        )
        assert rosterdsl.score(problem, roster).hard == (day != other)


def test_pins_follow_an_edit_and_hold_in_the_page_and_on_the_command_line(tab):
    week = [cell("Ana", day) for day in range(5)]
    tab.do("pin", {"cells": week})
    tab.do("change", {"cells": [cell("Ana", 3, "Day"), cell("Ana", 4, "Night")]})
    search = tab.solve()
    assert (search["status"], search["cost"]) == ("optimal", "20") and "keeps the pins" in search["detail"]
    assert tab.line("Ana")[:5] == ["D", "D", "D", "D", "N"] and scored(tab)["hard"] == 0
    _, solved = run_json("solve", tab.folder)
    assert solved["cost"] == 20 and solved["roster"]["lines"]["Ana"][:5] == ["Day"] * 4 + ["Night"]
    tab.do("unpin", {"cells": week})
    assert tab.solve()["cost"] == "0"


def test_each_stand_in_does_what_it_says(tmp_path):
    tab = Tab(write_bundle(tmp_path, rules=RULES + "for everyone { hours: at most 24h cost 1 }\n"))
    tab.do("change", {"cells": [cell("Ana", 6, "Night")]})
    tab.do("sick", {"cells": [cell(CHINESE, 4)]})
    before = scored(tab)
    assert hard_rules(before) == ["days"]
    answer = tab.do("stand_in", cell(CHINESE, 4, "Day"))
    assert answer["offers"][0]["title"] == FORMULA and [each["title"] for each in answer["others"]] == [
        ARABIC
    ]
    for offer in answer["offers"] + answer["others"]:
        tab.do("change", {"cells": offer["cells"]})
        after = scored(tab)
        assert (after["hard"], after["cost"] - before["cost"]) == (
            offer["hard"],
            int(offer["change"].strip("±")),
        )
        assert after["leave"] == [{"staff": CHINESE, "date": DATES[4], "paid_minutes": 480, "code": None}]
        if offer["title"] != "Leave it open":
            tab.do("undo")


def test_why_of_a_shift_a_day_off_and_a_pinned_cell(tab):
    tab.solve()
    for day in (tab.line("Ana").index(""), next(day for day, label in enumerate(tab.line("Ana")) if label)):
        (offer,) = tab.do("why", cell("Ana", day))["offers"]
        assert offer["change"] == "±0" and ("Ana", DATES[day]) in [
            (c["person"], c["date"]) for c in offer["cells"]
        ]
    tab.do("pin", {"cells": [cell("Ana", 0)]})
    rules = tab.do("why", cell("Ana", 0))["clash"]["rules"]
    assert [(each["rule"], each["at"]["file"], each["at"]["line"]) for each in rules if each["at"]] == [
        ("pinned", "workbench.rules", 2)
    ]


def test_mending_changes_only_what_it_must(tab):
    search = tab.solve(mend=True, freezeUntil=DATES[3])
    assert search["headline"] == "Mended with 1 change" and search["changed"][0][1] == 6
    assert scored(tab)["hard"] == 0


def test_a_clash_leaves_the_roster_and_can_be_relaxed(tab):
    tab.do("leave", {"cells": [cell(person, 6) for person in PEOPLE[:4]], "paid": 0})
    before = files_in(tab.folder)
    search = tab.solve()
    assert search["status"] == "infeasible" and files_in(tab.folder) == before
    assert {each["at"]["file"] for each in search["clash"]["rules"]} == {"ward.rules", "workbench.rules"}
    assert tab.solve(relax=True)["status"] == "infeasible" and scored(tab)["hard"] == 1


def test_a_workbook_is_loaded_by_the_names_of_its_sheets_or_not_at_all(tab):
    sheets = {"Staff": [["staff"], *([name] for name in PEOPLE), ["Bo"]]}
    before, wishes = files_in(tab.folder), [["staff", "date", "request"], ["Bo", "2027-03-02", "leave"]]
    wrong = tab.send("upload", workbook_of({"Requests": wishes}), name="ward.xlsx")
    assert "`Bo`" in wrong.json["diagnostics"][0]["message"] and files_in(tab.folder) == before
    remarks = tab.do("upload", workbook_of(sheets | {"Requests": wishes}), name="ward.xlsx")["remarks"]
    assert [remark.partition(":")[0] for remark in remarks] == ["staff", "requests"]
    assert tab.line("Bo")[1] == "Lv" and tab.line("Ana")[0] == "D"
    assert "people: 6" in run("check", tab.folder).output


@pytest.mark.parametrize("kind", ["csv", "xlsx", "html", "staff-page", "json"])
def test_a_download_loads_back(tab, kind):
    response = tab.send("download", {"kind": kind})
    tab.do("change", {"cells": [cell(person, 0) for person in PEOPLE]})
    tab.do("upload", response.data, name=response.headers["Content-Disposition"].partition("=")[2])
    assert (tab.folder / "roster.csv").read_bytes() == ROSTER.encode()


@pytest.mark.parametrize("kind", ["xml", "txt", "roster"])
def test_the_benchmarks_formats_are_those_of_score(tab, tmp_path, kind):
    run("score", tab.folder, tab.folder / "roster.csv", "-o", tmp_path / f"out.{kind}")
    assert tab.send("download", {"kind": kind}).data == (tmp_path / f"out.{kind}").read_bytes()


def test_later_calendars_cancel_a_shift_that_has_gone(tab):
    def calendar_of_ana():
        with zipfile.ZipFile(io.BytesIO(tab.send("download", {"kind": "ics"}).data)) as files:
            assert len(files.namelist()) == 1 + len(PEOPLE)
            return files.read("roster-calendars/Ana.ics")

    assert b"CANCELLED" not in calendar_of_ana()
    tab.do("change", {"cells": [cell("Ana", 0)]})
    assert calendar_of_ana().count(b"CANCELLED") == 1


def contents(folder):
    """A workbook by its cells, since its bytes hold the time at which it was written."""
    books = {path.name: openpyxl.load_workbook(path) for path in folder.glob("*.xlsx")}
    files = files_in(folder)
    files["follows.json"] = json.loads(files["follows.json"])["written"]  # the rest is relative paths
    return files | {name: [list(sheet.values) for sheet in book] for name, book in books.items()}


def test_the_next_period_is_that_of_the_command_and_has_no_old_marks(tab, tmp_path):
    tab.do("pin", {"cells": [cell("Ana", 0)]})
    tab.do("leave", {"cells": [cell("Ana", 6)], "paid": 480})
    early = "for Ana { leave on 2027-03-09 }\n"
    tab.save("workbench.rules", (tab.folder / "workbench.rules").read_text() + early)
    assert run("next", tab.folder, tab.folder / "roster.csv").exit_code == 0
    following = Tab(tab.folder, tab, tab.do("next")["month"])
    assert contents(tab.folder / "2027-03-08") == contents(tmp_path / "ward-2027-03-08")
    assert following.state["diagnostics"] == [] and following.line("Ana") == ["", "Lv", "", "", "", "", ""]
    following.solve()
    following.do("next")
    assert tab.look()["months"] == ["", "2027-03-08", "2027-03-15"]


def test_an_empty_folder_starts_from_the_wards_roster_or_an_example(tmp_path):
    for name in ("drafted", "example"):
        (tmp_path / name).mkdir()
    drafted, example = Tab(tmp_path / "drafted"), Tab(tmp_path / "example")
    assert not drafted.state["isBundle"]
    drafted.do("upload", ROSTER.encode(), name="March.csv")
    assert drafted.line(ARABIC) == ["", "", "", "N", "N", "N", ""] and scored(drafted)["hard"] == 0
    example.do("start")
    assert example.state["title"] == "My ward" and not example.state["grid"]["exists"]


def test_rules_with_a_mistake_are_saved_and_the_roster_waits(tab):
    tab.save("ward.rules", RULES.replace("forbid Night", "forbid Nigth"))
    (found,) = tab.state["diagnostics"]
    assert tab.state["grid"] is None and found["at"] == {
        "file": "ward.rules",
        "line": 8,
        "column": 10,
        "length": 5,
    }
    tab.save("ward.rules", RULES)
    assert tab.line("Ana")[0] == "D"


def test_a_rotation_in_a_plain_rule_file_is_solved(tmp_path):
    (tmp_path / "a.rules").write_text("rotation 2 weeks\nshift Day 08:00-16:00\ncover Day: exactly 1\n")
    tab = Tab(tmp_path, file="a.rules")
    assert tab.solve()["status"] == "optimal" and sum(p["shifts"] for p in tab.state["grid"]["people"]) == 7


def test_sickness_earns_only_the_hours_that_the_shift_would_have(tmp_path):
    tab = Tab(write_bundle(tmp_path, rules=RULES + "shift Home 17:00-08:00 standby\n"))
    tab.do("change", {"cells": [cell("Ana", 4, "Home")]})
    tab.do("sick", {"cells": [cell("Ana", 0), cell("Ana", 4)]})
    assert [each["paid_minutes"] for each in scored(tab)["leave"]] == [480, 0]
