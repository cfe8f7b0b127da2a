"""Where one period meets the next: first balances, and catching up with later changes."""

import shlex
import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

from rosterdsl.loading.next_period.catching_up import behind
from tests.commands.ward import run, run_json

pytestmark = pytest.mark.usefixtures("scratch")
RULES = """shift Early 07:00-15:00 paid 7h30m
shift Night 22:00-06:00 paid 7h30m
for everyone {
  forbid Night then Early
  count of Night to date: at most 9
}
"""


def grid(path, first, **lines):
    days = [str(first + timedelta(n)) for n in range(len(lines["Ana"]))]
    names = {"E": "Early", "N": "Night", "-": ""}
    rows = [["staff", *days], *([who, *map(names.get, line)] for who, line in lines.items())]
    Path(path).write_text("".join(",".join(row) + "\n" for row in rows))


@pytest.mark.parametrize(
    ("first", "before", "worked", "more", "balance"),
    [
        (date(2027, 3, 8), "EEE----", "EE-----", "", "7h30m under"),
        (date(2027, 3, 8), "EE-----", "EEE----", "", "7h30m under"),
        (date(2027, 3, 8), "EEE", "EE-----", "", "7h30m under"),
        (date(2027, 3, 8), "EE" + "EEEE---" + "EEE----", "EEE----", "", "7h30m over"),
        (date(2027, 3, 8), "EE-----", "EEE-----------", "", "3h45m over"),
        (date(2027, 3, 1), "E" + "EEE" + "-" * 25, "EEE" + "-" * 28, "", "on target"),
        (date(2027, 3, 8), "EEEEE--", "EE-----", "for Ana { carry hours: 1h }", "6h30m under"),
        (date(2027, 3, 8), "-------", "EEE----", "starts 2027-03-08", "on target"),
    ],
)
def test_a_first_balance_sets_a_target_against_the_history(first, before, worked, more, balance):
    grid("before.csv", first - timedelta(len(before)), Ana=before)
    grid("r.csv", first, Ana=worked)
    staff = f"staff Ana {more}" if more.startswith("starts") else f"staff Ana\n{more}"
    Path("w.rules").write_text(
        f'period {first} to {first + timedelta(len(worked) - 1)}\nhistory from "before.csv"\n{RULES}{staff}\n'
        "for everyone { hours to date: 15h to 30h cost 1 }"
    )
    moved = run("next", "w.rules", "r.csv", "-o", "later")
    assert f"Carried the balance of `hours`\n  Ana: {balance}\n" in moved.stdout
    assert ("no-balance" in moved.stderr) == ("carry" not in more)
    assert "no-balance" not in run("check", "later").stderr


@pytest.fixture
def two_weeks():
    Path("one").mkdir()
    Path("one/ward.rules").write_text(RULES)
    Path("one/staff.csv").write_text("staff\nAna\nBo\n")
    Path("one/bundle.yaml").write_text(
        "format: 1\nname: 'N'\nperiod: {first: 2027-03-01, last: 2027-03-07}\nfiles: [ward.rules]\n"
        "tables: {staff: staff.csv}\n"
    )
    grid("one.csv", date(2027, 3, 1), Ana="EE-----", Bo="-----NN")
    grid("two.csv", date(2027, 3, 8), Ana="EE-----", Bo="-------")
    assert run("next", "one", "one.csv", "-o", "two").exit_code == 0


def stand_in(path="one.csv"):
    grid(path, date(2027, 3, 1), Ana="EE----N", Bo="-----N-")


def follow_the_advice(result):
    (line,) = (line for line in result.stderr.splitlines() if "--catch-up" in line)
    return run(*shlex.split(line.partition(": rosterdsl ")[2]))


def test_a_night_on_the_last_day_is_caught_up_with(two_weeks):
    assert "out-of-date" not in run("check", "two").stderr
    requests = Path("two/requests.xlsx").read_bytes()
    stand_in()
    for command in (["check"], ["score", "two.csv"], ["next", "two.csv", "-o", "three"], ["solve"]):
        result = run(command[0], "two", *command[1:])
        assert "Ana on 2027-03-07: off -> Night" in result.stderr and "the totals" in result.stderr
    assert "out-of-date" in [each["code"] for each in run_json("check", "two")[1]["diagnostics"]]
    assert follow_the_advice(result).exit_code == 0
    scored = run("score", "two", "two.csv")
    assert (
        scored.exit_code == 1 and "Night then Early" in scored.stdout and "out-of-date" not in scored.stderr
    )
    assert Path("two/requests.xlsx").read_bytes() == requests
    run("next", "one", "one.csv", "-o", "fresh")
    for name in ("history.csv", "carried.rules"):
        assert Path("two", name).read_text() == Path("fresh", name).read_text()


def test_the_period_after_an_outdated_one_is_outdated_too(two_weeks):
    run("next", "two", "two.csv", "-o", "three")
    stand_in()
    result = run("check", "three")
    assert "because `two` before it is" in result.stderr
    follow_the_advice(result)
    follow_the_advice(run("check", "three"))
    assert behind(Path("three")) is None and "count of Night: 1" in Path("three/carried.rules").read_text()


def test_a_change_that_hands_nothing_else_on_is_no_news(two_weeks):
    Path("one/ward.rules").write_text(RULES + "# a remark\n")
    Path("moved").mkdir()
    for name in ("one", "two", "one.csv"):
        shutil.move(name, "moved")
    assert behind(Path("moved/two")) is None


def test_a_repair_under_a_new_name_offers_to_be_followed(two_weeks):
    stand_in("mended.csv")
    result = run("score", "one", "mended.csv", "--from", "one.csv", "-o", "mended.json")
    assert "starts from `one.csv` and not from this repair" in result.stderr
    assert follow_the_advice(result).exit_code == 0
    assert run("score", "two", "two.csv").exit_code == 1


def test_catching_up_replaces_no_edit_unless_forced_and_no_other_period(two_weeks):
    mine = Path("two/carried.rules").read_text().replace("Night: 2", "Night: 5")
    Path("two/carried.rules").write_text(mine)
    assert behind(Path("two")) is None
    stand_in()
    assert behind(Path("two")).edited == (Path("two/carried.rules"),)
    assert "edited by hand" in follow_the_advice(run("check", "two")).stderr
    assert Path("two/carried.rules").read_text() == mine
    assert run("next", "two", "two.csv", "-o", "one", "--catch-up", "--force").exit_code == 2
    assert run("next", "one", "one.csv", "-o", "two", "--catch-up", "--force").exit_code == 0
    assert behind(Path("two")) is None


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("one.csv", None),
        ("one/ward.rules", "shift"),
        ("two/follows.json", '{"first": 1}'),
        ("two/follows.json", "["),
    ],
)
def test_what_cannot_be_compared_is_a_warning(two_weeks, name, text):
    Path(name).write_text(text) if text else Path(name).unlink()
    result = run("check", "two")
    assert result.exit_code == 0 and "cannot be compared with the one before" in result.stderr


def test_quotes_in_the_bundle_stay(two_weeks):
    assert "name: 'N'" in Path("two/bundle.yaml").read_text()
