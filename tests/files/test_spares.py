"""Outputs that another program holds open."""

import errno
from pathlib import Path

import pytest

from rosterdsl import load, solve
from rosterdsl.files.atomic import HeldOpen
from rosterdsl.files.spares import Spares
from tests.commands.ward import run, run_json, write_ward
from tests.files.locks import hold_open

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.mark.parametrize("code", [errno.EACCES, errno.EBUSY])
def test_the_roster_is_saved_under_another_name(code, monkeypatch):
    write_ward()
    Path("out.xlsx").write_text("old"), Path("out.new.xlsx").write_text("somebody's")
    hold_open(monkeypatch, "out.xlsx", code=code)
    status, solved = run_json("solve", "ward.rules", "-o", "out.xlsx")
    assert status == 2 and "saved as `out.new2.xlsx`" in solved["diagnostics"][-1]["message"]
    assert run_json("score", "ward.rules", "out.new2.xlsx")[1]["roster"] == solved["roster"]
    assert (Path("out.xlsx").read_text(), Path("out.new.xlsx").read_text()) == ("old", "somebody's")


def test_one_open_calendar_does_not_hold_up_the_others(monkeypatch):
    write_ward()
    Path("out-calendars").mkdir(), Path("out-calendars/Ana.ics").touch()
    hold_open(monkeypatch, "Ana.ics")
    assert run("score", "ward.rules", "roster.csv", "-o", "out.ics").exit_code == 2
    assert {path.stem for path in Path("out-calendars").iterdir()} == {"Ana", "Ana.new", "Zoë", "007", "NO"}


def test_a_run_keeps_one_spare_and_drops_it_when_the_file_is_free(monkeypatch):
    spares, locked = Spares(), hold_open(monkeypatch, "a.csv")
    Path("a.csv").write_text("old")

    def files():
        return {path.name: path.read_text() for path in Path().iterdir()}

    for content in "12":
        with pytest.raises(HeldOpen, match="a.new.csv"):
            spares.write(Path("a.csv"), content)
    assert files() == {"a.csv": "old", "a.new.csv": "2"}
    locked.add("a.new.csv")
    with pytest.raises(HeldOpen, match="a.new2.csv"):
        spares.write(Path("a.csv"), "3")
    locked.remove("a.csv")
    spares.write(Path("a.csv"), "4")
    assert files() == {"a.csv": "4", "a.new.csv": "2"}


def test_a_stand_in_that_is_open_does_not_cost_the_result(monkeypatch):
    def search(self, on_tick, scoring_seconds):
        result = solve(load("ward.rules"))
        on_tick(result)
        return result

    def unlink(path, missing_ok=False, real=Path.unlink):
        if path.name == "out.partial.csv":
            raise PermissionError(errno.EACCES, "in use")
        real(path, missing_ok)

    write_ward()
    monkeypatch.setattr("rosterdsl.commands.shared.checkpoints._PAUSE", 0)
    monkeypatch.setattr("rosterdsl.commands.shared.watching.Search.watch", search)
    monkeypatch.setattr(Path, "unlink", unlink)
    status, solved = run_json("solve", "ward.rules", "-o", "out.ics")
    assert (status, solved["status"], Path("out.partial.csv").exists()) == (0, "optimal", True)
