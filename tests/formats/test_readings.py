"""A sheet is read as its source, or refused with the true cause. None is misread."""

from datetime import date

import pytest

import rosterdsl
from rosterdsl.files.text import recording_reads
from rosterdsl.formats.rosters import read_roster
from rosterdsl.loading.bundles.drafting import draft_from
from tests.commands.ward import run
from tests.formats.sheets import TIMES, Rota

TODAY = date(2031, 6, 1)


def check(rota, folder):
    path = rota.save(folder)
    assert (made := run("init", folder / "ward", "--from", path)).exit_code == 0, f"{made.output}\n{rota}"
    problem = rosterdsl.load(folder / "ward")
    assert (list(problem.period.dates), {one.name for one in problem.staff}) == (
        rota.dates,
        set(rota.people),
    ), rota
    roster, kinds = read_roster(path, problem), {}
    for person, line in roster.lines.items():
        for day, duty in zip(rota.dates, line, strict=True):
            read = duty[0].shift if duty else "leave" if (person, day) in roster.leave else None
            assert kinds.setdefault(rota.source.get((person, day)), read) == read, rota
    assert len(set(kinds.values())) == len(kinds) and kinds.get("leave", "leave") == "leave", rota
    times = {shift.name: shift.times and (shift.times.start, shift.times.end) for shift in problem.shifts}
    assert [times[kinds[n]] for n in range(3)] == (TIMES if rota.has_times else [None] * 3), rota
    assert {one.rule for one in rosterdsl.score(problem, roster).breaches if one.hard} <= {"rest"}, rota


@pytest.mark.parametrize("seed", range(64))
def test_a_sheet_is_read_as_its_source(seed, scratch):
    check(Rota(seed), scratch)


def drafted(scratch, text, statement=""):
    (scratch / "rota.csv").write_text(text, encoding="utf-8")
    with recording_reads() as reads:
        draft = draft_from(scratch / f"rota.csv{statement}", TODAY)
    return draft, [one.code for one in reads.warnings]


def people_of(draft):
    return [member.name for member in draft.month.members]


def test_rivals_are_named_and_one_can_be_chosen(scratch):
    text = ",2027-05-03,2027-05-04,2027-05-05\nRowan,Hazel,Olive,Hazel\nAsh,Olive,Hazel,Olive\n"
    with pytest.raises(rosterdsl.InputError, match=r"Rowan.*Hazel") as raised:
        drafted(scratch, text)
    assert "rota.csv#layout=duties" in raised.value.diagnostics[0].help
    assert people_of(drafted(scratch, text, "#layout=people")[0]) == ["Rowan", "Ash"]
    draft, _ = drafted(scratch, text, "#layout=duties")
    assert people_of(draft) == ["Hazel", "Olive"] and 'reading "rota.csv#layout=duties"' in draft.rules


def test_weekdays_are_not_taken_for_people(scratch):
    rows = "".join(f"{day},E,L,E,L,E\n" for day in ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"))
    with pytest.raises(rosterdsl.InputError, match="look like shifts or days"):
        drafted(scratch, f"Plan May 2027\nWeek,1,2,3,4,5\n{rows}")


def test_any_sheet_is_read_by_saying_where_things_are(scratch):
    (scratch / "odd.csv").write_text("x,,one,two\n,Ida,D,\n,Jon,,D\n")
    rules = "period 2027-05-03 to 2027-05-04\nshift D\nstaff Ida, Jon\ncover D: exactly 1\n"
    (scratch / "w.rules").write_text(rules)
    assert run("score", "w.rules", "odd.csv").exit_code == 2
    assert run("score", "w.rules", "odd.csv#people=B2:B3,dates=C1:D1,first=2027-05-03").exit_code == 0
    (scratch / "w.rules").write_text(f'{rules}reading "o*.csv#people=B2:B3,dates=C1:D1,first=2027-05-03"')
    assert run("score", "w.rules", "odd.csv").exit_code == 0


@pytest.mark.parametrize(
    ("head", "first", "warnings"),
    [
        ("Rota 2022\nName,Mon 3 Jan,Tue 4 Jan,Wed 5 Jan", date(2022, 1, 3), []),
        ("Name,Mon 3 Jan,Tue 4 Jan,Wed 5 Jan", date(2033, 1, 3), ["no-year"]),
        ("Name,3 May,4 May,5 May", date(2031, 5, 3), ["no-year"]),
        ("Name,03/05/2031,04/05/2031,05/05/2031", date(2031, 5, 3), []),
        ("W/C 06/09/2021\nName,Mon,Tue,Wed,Thu,Fri,Sat,Sun", date(2021, 9, 6), []),
        ("Week ending 12/09/2021\nName,Mon,Tue,Wed,Thu,Fri,Sat,Sun", date(2021, 9, 6), []),
    ],
)
def test_the_year_is_never_taken_from_today_in_silence(scratch, head, first, warnings):
    draft, warned = drafted(scratch, f"{head}\nIda,E,L,E\nJon,L,E,L\n")
    assert (draft.period.first, warned) == (first, warnings)


def test_one_name_a_day_under_week_numbers(scratch):
    draft, _ = drafted(
        scratch,
        "On call 2027\nWeek,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n"
        "9,Ida,Jon,Ida,Jon,Kai,Kai,Kai\n10,Jon,Ida,Jon,Kai,Ida,Ida,Ida\n",
    )
    assert (draft.period.first, draft.period.length, people_of(draft)) == (
        date(2027, 3, 1),
        14,
        ["Ida", "Jon", "Kai"],
    )


def ward_sheet(legend):
    turn = "EEL--NN--E"
    lines = ["Lead Nurse One,Sister,1," + ",".join("EEEEE--" * 4)]
    for number in range(20):
        lines += ["Assistants"] * (number == 10)
        role = "Nurse" if number < 10 else "Carer"
        days = ",".join(turn[(number + day) % 10] for day in range(28))
        lines.append(f"Person {chr(65 + number)}x,{role},{0.5 if number == 3 else 1},{days}")
    dates = ",".join(f"2027-02-{day:02}" for day in range(1, 29))
    return "\n".join([f"Name,Role,FTE,{dates}", "Nurses", *lines, "New Starter,Carer,1", "", legend])


@pytest.mark.parametrize(
    "legend", ["E = Early 7-3; L = Late 1-9pm; N = Night 9pm-7am; AL = Annual leave (7.5 hrs)", ""]
)
def test_the_month_after_a_draft_could_be_worked(scratch, legend):
    (scratch / "feb.csv").write_text(ward_sheet(legend))
    assert run("init", "feb", "--from", "feb.csv").exit_code == run("score", "feb", "feb.csv").exit_code == 0
    assert run("next", "feb", "feb.csv", "-o", "mar").exit_code == 0
    requests = "Name,From,To,Request\nPerson Ax,2027-03-01,2027-03-05,Annual leave\n"
    requests += f"Person Bx,2027-03-01,2027-03-28,No {'nights' if legend else 'N'}\n"
    (scratch / "mar" / "requests.csv").write_text(requests)
    problem = rosterdsl.load("mar")
    lines = rosterdsl.solve(problem, work_limit=3000, threads=1).roster.lines
    shifts = {name: [duty[0].shift[0] if duty else "-" for duty in line] for name, line in lines.items()}
    nurses = [shifts[one.name] for one in problem.staff if "Nurses" in one.skills]
    assert all("N" in day for day in zip(*nurses, strict=True)) and "N" not in shifts["Person Bx"][:28]
    assert not any("NE" in "".join(line) or "NL" in "".join(line) for line in shifts.values())
    assert set(shifts["Lead Nurse One"]) == {"E", "-"} and shifts["Person Ax"][:5] == ["-"] * 5
    assert shifts["Person Dx"].count("-") > shifts["Person Ex"].count("-") and "New Starter" in shifts
