"""Calendars as a program that imports them sees them (RFC 5545)."""

import hashlib
import json
import shutil
from datetime import UTC, datetime
from pathlib import Path

import pytest
from icalendar import Calendar

from tests.commands.ward import run
from tests.report.calendars import events

pytestmark = pytest.mark.usefixtures("scratch")
NAMES = pytest.mark.parametrize("name", ["", "East"], ids=["unnamed", "named"])


def rules(path="ward.rules", name="", staff="Ana, Bo", more="", month=3):
    Path(path).parent.mkdir(exist_ok=True)
    Path(path).write_text(
        (f'roster "{name}"\n' if name else "")
        + f"period 2027-0{month}-01 to 2027-0{month}-03\nshift Day 08:00-16:00\nstaff {staff}\n{more}"
    )


def publish(stem, *rows, problem="ward.rules", after=None, to=None, month=3):
    """Scores a roster of the given rows, kept as STEM.csv, and returns the path of its calendar."""
    header = ",".join(["staff", *(f"2027-0{month}-0{day}" for day in (1, 2, 3))])
    Path(f"{stem}.csv").write_text("\n".join([header, *rows]))
    to = to or f"{stem}.ics"
    result = run("score", problem, f"{stem}.csv", "-o", to, *(["--from", after] if after else []))
    assert result.exit_code == 0, result.output
    return Path(to)


def uids(path):
    return {str(event["uid"]) for event in events(path)}


class Phone(dict):
    """Keeps the highest revision of each event, and forgets none that a file merely leaves out."""

    def take(self, path):
        for event in events(path):
            held = self.get(event["uid"])
            if held is None or event["sequence"] > held["sequence"]:
                self[event["uid"]] = event
        live = (event for event in self.values() if event["status"] == "CONFIRMED")
        return sorted(f"{event['dtstart'].dt.day} {event['summary']}" for event in live)


def released_calendar(path, name, shifts):
    """As version 0.1.0 wrote it."""
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//rosterdsl//roster//EN"]
    lines.append(f"X-WR-CALNAME:{name or 'Roster'}")
    for person, day in shifts:
        uid = hashlib.sha256(json.dumps([name, person, f"2027-03-0{day}", 0]).encode()).hexdigest()[:32]
        lines += ["BEGIN:VEVENT", f"SUMMARY:Day: {person}", f"DTSTART:2027030{day}T080000"]
        lines += [f"DTEND:2027030{day}T160000", "DTSTAMP:20240102T000000Z", f"UID:{uid}@rosterdsl"]
        lines += ["SEQUENCE:86400", "STATUS:CONFIRMED", "END:VEVENT"]
    Path(path).write_bytes("\r\n".join([*lines, "END:VCALENDAR", ""]).encode())
    return path


@NAMES
@pytest.mark.parametrize("to", [None, "same.ics"], ids=["new files", "one file"])
def test_someone_who_misses_a_repair_still_gets_its_cancellations(name, to):
    rules(name=name)
    phone = Phone()
    phone.take(publish("a", "Ana,Day,Day,Day", "Bo,,,", to=to))
    publish("b", "Ana,,Day,Day", "Bo,Day,,", after="a.csv", to=to)
    last = publish("c", "Ana,,,Day", "Bo,Day,Day,", after="b.csv", to=to)
    assert phone.take(last) == ["1 Day: Bo", "2 Day: Bo", "3 Day: Ana"]
    again = publish("d", "Ana,Day,,Day", "Bo,,Day,", after="c.csv", to=to)
    assert phone.take(again) == ["1 Day: Ana", "2 Day: Bo", "3 Day: Ana"]


@NAMES
@pytest.mark.parametrize("kept", ["both", "calendar", "csv", "xlsx", "json", "html"])
def test_a_leaver_gets_cancellations(name, kept):
    leaver = r"Dr: Bö, \ the; " + "long " * 20 + "one"
    rules(name=name, staff=f"Ana, {json.dumps(leaver, ensure_ascii=False)}")
    phone = Phone()
    publish("a", "Ana,Day,,", f'"{leaver}",,Day,Day', to="out.ics")
    (own,) = Path("out-calendars").glob("Dr*")
    assert len(phone.take(own)) == 2
    for event in phone.values():  # it was imported some time ago
        event["sequence"] = event["sequence"] - 60
    run("score", "ward.rules", "a.csv", "-oa.xlsx", "-oa.json", "-oa.html")
    if kept not in ("both", "calendar"):
        Path("out.ics").unlink()
    rules(name=name, staff="Ana")
    after = {"both": "a.csv", "calendar": None}.get(kept, f"a.{kept}")
    publish("b", "Ana,Day,Day,", after=after, to="out.ics")
    assert phone.take(own) == [] and len(phone) == 2
    assert [event["status"] for event in events("out.ics")].count("CANCELLED") == 2


def test_a_leaver_whose_shift_has_gone_too_gets_cancellations():
    rules(name="East", more="shift Night 22:00-06:00")
    given = uids(publish("a", "Ana,,,", "Bo,,Night,"))
    Path("a.ics").unlink()
    rules(name="East", staff="Ana")
    repaired = publish("b", "Ana,,,", after="a.csv")
    assert given <= uids(repaired) and {event["status"] for event in events(repaired)} == {"CANCELLED"}


@pytest.mark.parametrize(("other", "to"), [("west.rules", "a.ics"), ("west/ward.rules", "b.ics")])
def test_two_unnamed_rosters_share_no_id(other, to):
    rules(), rules(other)
    east = uids(publish("a", "Ana,Day,Day,", "Bo,,,Day"))
    west = uids(publish("b", "Ana,Day,Day,", "Bo,,,Day", problem=other, to=to))
    assert len(east) == len(west) == 3 and not east & west
    assert uids(publish("c", "Ana,Day,Day,", "Bo,,,Day")) == east


@pytest.mark.parametrize(
    ("problem", "after", "to"), [("ward.rules", None, "given.ics"), ("copy.rules", "a.csv", "b.ics")]
)
def test_an_unnamed_roster_keeps_its_ids_when_its_files_move(problem, after, to, monkeypatch):
    rules("here/ward.rules"), rules("here/copy.rules")
    monkeypatch.chdir("here")
    phone = Phone()
    phone.take(publish("a", "Ana,Day,Day,", "Bo,,,", to="given.ics"))
    monkeypatch.chdir(shutil.copytree(".", "../there"))
    assert phone.take(publish("b", "Ana,Day,,", "Bo,,,", problem=problem, after=after, to=to)) == [
        "1 Day: Ana"
    ]


@NAMES
@pytest.mark.parametrize(("after", "to"), [(None, "given.ics"), ("a.csv", "b.ics")])
def test_calendars_of_the_first_release_are_updated_and_not_duplicated(name, after, to):
    rules(name=name)
    Path("a.csv").write_text("staff,2027-03-01,2027-03-02,2027-03-03\nAna,Day,Day,\nBo,,,Day\n")
    phone = Phone()
    phone.take(released_calendar("given.ics", name, [("Ana", 1), ("Ana", 2), ("Bo", 3)]))
    expected = ["1 Day: Ana", "2 Day: Bo", "3 Day: Bo"]
    assert phone.take(publish("b", "Ana,Day,,", "Bo,,Day,Day", after=after, to=to)) == expected
    assert phone.take(publish("c", "Ana,Day,,", "Bo,,Day,", after="b.csv")) == expected[:2]


@NAMES
def test_other_months_rosters_and_files_are_never_cancelled(name):
    rules(name=name), rules("west.rules", "West"), rules("april.rules", name, month=4)
    publish("west", "Ana,Day,Day,Day", "Bo,,,", problem="west.rules")
    publish("april", "Ana,Day,Day,Day", "Bo,,,", problem="april.rules", to="out.ics", month=4)
    Path("foreign.ics").write_bytes(b"\xff\x00BEGIN:VEVENT")
    Path("folder.ics").mkdir()
    whole = publish("a", "Ana,Day,,", "Bo,,,").read_bytes()
    Path("damaged.ics").write_bytes(whole.replace(b"DTSTART:2027", b"DTSTART:x"))
    repaired = publish("b", "Ana,Day,,", "Bo,,,", after="a.csv", to="out.ics")
    assert [event["status"] for event in events(repaired)] == ["CONFIRMED"]


@pytest.mark.parametrize("zone", ["Pacific/Auckland", "America/Los_Angeles"])
def test_a_cancellation_is_kept_where_the_date_differs_in_utc(zone):
    rules(name="East", more=f'timezone "{zone}"\nshift Night 22:00-06:00\ndouble Day + Night')
    phone = Phone()
    assert len(phone.take(publish("a", "Ana,Day+Night,,Day+Night", "Bo,,,", to="out.ics"))) == 4
    assert phone.take(publish("b", "Ana,,,", "Bo,,,", to="out.ics")) == []


def test_a_calendar_with_no_shifts_still_has_a_component():
    rules()
    publish("a", "Ana,,,", "Bo,,,")
    for path in ("a.ics", "a-calendars/Bo.ics"):
        (zone,) = Calendar.from_ical(Path(path).read_bytes()).subcomponents
        assert zone.name == "VTIMEZONE"
        assert set(zone.subcomponents[0]) == {"DTSTART", "TZOFFSETFROM", "TZOFFSETTO"}


@pytest.mark.parametrize(
    ("day", "times", "start", "end"),
    [
        ("2027-03-28", "02:30-10:00", (1, 30), (8, 0)),
        ("2027-03-28", "00:00-02:30", (-1, 0), (1, 30)),
        ("2027-03-28", "02:00-03:00", (1, 0), None),
        ("2027-03-28", "02:30-03:15", (1, 30), None),
        ("2027-10-31", "02:30-10:00", (0, 30), (9, 0)),
    ],
)
def test_times_inside_a_clock_change_take_the_offset_from_before_it(day, times, start, end):
    Path("a.rules").write_text(f'period {day} to {day}\ntimezone "Europe/Berlin"\nshift S {times}\nstaff Ana')
    Path("a.csv").write_text(f"staff,{day}\nAna,S")
    run("score", "a.rules", "a.csv", "-o", "a.ics")
    (event,) = events("a.ics")
    midnight = datetime.fromisoformat(day).replace(tzinfo=UTC)
    minutes = [
        divmod((event[key].dt - midnight).total_seconds() // 60, 60) if key in event else None
        for key in ("dtstart", "dtend")
    ]
    assert minutes == [start, end]


def test_times_float_without_a_time_zone():
    rules()
    text = publish("a", "Ana,Day,,", "Bo,,,").read_bytes()
    assert b"\r\nDTSTART:20270301T080000\r\nDTEND:20270301T160000\r\n" in text
