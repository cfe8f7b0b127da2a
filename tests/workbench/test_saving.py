"""Nothing that was saved is lost: not to a second tab, another program, a full disk or a search."""

import errno
import os
import threading

import pytest
import yaml

import rosterdsl
from rosterdsl.model.result import Progress
from rosterdsl.solving import solve as solving
from rosterdsl.workbench.store.listing import with_file, with_table
from rosterdsl.workbench.store.saving import Refusal
from tests.workbench.bench import BUNDLE, ROSTER, RULES, Tab, cell, files_in, write_bundle

NIGHT = {"cells": [cell("Ana", 6, "Night")]}
ELSEWHERE = ROSTER.replace("Ana,Day,Day,Day", "Ana,Day,,Day")


def test_a_second_tab_must_look_again(tab):
    other = Tab(tab.folder, beside=tab)
    tab.do("change", NIGHT)
    assert other.send("change", {"cells": [cell("Ana", 0)]}).status_code == 409
    other.look()
    other.do("change", {"cells": [cell("Ana", 0)]})
    assert Tab(tab.folder).line("Ana") == ["", "D", "D", "", "", "", "N"]


def test_a_file_that_changed_on_disk_is_not_overwritten(tab):
    version = tab.send("text", name="ward.rules").json["version"]
    tab.do("change", NIGHT)
    (tab.folder / "roster.csv").write_bytes(ELSEWHERE.encode())
    (tab.folder / "ward.rules").write_text(RULES + "# by hand\n")
    before = files_in(tab.folder)
    assert tab.send("change", {"cells": [cell("Ana", 0)]}).status_code == 409
    assert tab.send("save", {"name": "ward.rules", "text": "", "version": version}).status_code == 409
    tab.look()
    assert tab.send("undo", {}).status_code == 409
    assert files_in(tab.folder) == before and tab.line("Ana")[:3] == ["D", "", "D"]


def test_nor_is_one_that_changes_while_the_new_one_is_written(tab, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: (tab.folder / "roster.csv").write_bytes(ELSEWHERE.encode()))
    before = files_in(tab.folder)
    assert tab.send("change", NIGHT).status_code == 409
    assert files_in(tab.folder) == before | {"roster.csv": ELSEWHERE.encode()}


def test_a_step_that_fails_half_way_is_taken_back(tab, monkeypatch):
    before, writes = files_in(tab.folder), []

    def fsync(_):
        writes.append(None)
        if len(writes) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    assert "the disk is full" in tab.send("leave", {"cells": [cell("Ana", 0)], "paid": 0}).text
    assert files_in(tab.folder) == before and tab.look()["undo"] is None


def test_every_step_is_undone_and_redone_to_the_byte(tab):
    steps = [
        lambda: tab.do("change", NIGHT),
        lambda: tab.do("leave", {"cells": [cell("Ana", 0), cell("Ana", 1)], "paid": 480}),
        lambda: tab.save("ward.rules", RULES + "# more\n"),
        lambda: tab.do("upload", b"staff,date,request,cost\nAna,Fri,off,5\n", name="requests.csv"),
        tab.solve,
    ]
    states = [files_in(tab.folder)]
    for step in steps:
        step()
        assert files_in(tab.folder) != states[-1]
        states.append(files_in(tab.folder))
    for action, expected in (("undo", states[-2::-1]), ("redo", states[1:])):
        for state in expected:
            tab.do(action)
            assert files_in(tab.folder) == state
        assert tab.send(action, {}).status_code == 422


def test_comments_and_rules_of_ones_own_stay(tab):
    tab.do("pin", {"cells": [cell("Ana", 0), cell("Ana", 1)]})
    marks = tab.folder / "workbench.rules"
    own = "for Ana { prefer off on 2027-03-01..2027-03-02 cost 1 }\n# the end\n"
    heading, first, second = marks.read_text().splitlines()
    marks.write_text(f"{heading}\n{first}  # promised\n{second}\n{own}")
    tab.look()
    tab.do("unpin", {"cells": [cell("Ana", 0), cell("Ana", 1)]})
    assert marks.read_text() == f"{heading}\n# promised\n{own}"
    assert (tab.folder / "bundle.yaml").read_text() == BUNDLE.replace(
        "ward.rules]", "ward.rules, workbench.rules]"
    )
    assert tab.send("withdraw", {"cells": [cell("Ana", 0)]}).status_code == 422


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_from_windows_keeps_its_letters_and_line_ends(ward, encoding):
    text = f"# Für die Frühschicht gültig\n{RULES}"
    (ward / "ward.rules").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    tab = Tab(ward)
    tab.save("ward.rules", tab.send("text", name="ward.rules").json["text"] + "# 李明\n")
    assert (ward / "ward.rules").read_bytes() == f"{text}# 李明\n".replace("\n", "\r\n").encode("utf-8-sig")


@pytest.mark.parametrize("roster", [f"Posted on the wall\n{ROSTER}", ROSTER.replace("2027", "2026")])
def test_a_roster_file_with_more_in_it_is_kept(tmp_path, roster):
    tab = Tab(write_bundle(tmp_path, roster))
    tab.do("change", NIGHT)
    tab.do("change", {"cells": [cell("Ana", 0)]})
    assert tab.state["spares"] == ["roster.kept.csv"]
    assert (tmp_path / "roster.kept.csv").read_bytes() == roster.encode()


def test_a_roster_file_that_is_the_history_is_left_alone(tmp_path):
    history = "staff,2027-02-28\nAna,Night\n"
    write_bundle(tmp_path, history, RULES + 'history from "roster.csv"\n')
    tab = Tab(tmp_path)
    tab.do("change", NIGHT)
    assert (tmp_path / "roster.csv").read_text() == history and tab.state["rosterFile"] == "roster-draft.csv"


@pytest.fixture
def held(monkeypatch):
    """Makes a search report its roster, and then wait to be stopped."""
    found, solve = threading.Event(), solving.solve

    def slowly(problem, *, on_progress, stop, **options):
        result = solve(problem, **options)
        on_progress(Progress(0, result.cost, 0), result.roster)
        found.set()
        stop.wait()
        return result

    monkeypatch.setattr(solving, "solve", slowly)
    monkeypatch.setattr("rosterdsl.workbench.actions.searching._PAUSE", 0)
    return found


def test_a_search_keeps_its_best_on_disk_and_the_roster_that_it_replaces(tab, held):
    tab.do("solve")
    assert held.wait(100)
    assert tab.look()["search"]["running"] and tab.send("change", NIGHT).status_code == 422
    after_a_kill = Tab(tab.folder)
    assert after_a_kill.state["spares"] == ["roster.partial.csv"] and after_a_kill.state["grid"]["hard"] == 1
    best = (tab.folder / "roster.partial.csv").read_bytes()
    tab.do("stop")
    assert tab.state["spares"] == ["roster.before.csv"] and (tab.folder / "roster.csv").read_bytes() == best
    tab.do("take", {"name": "roster.before.csv"})
    assert (tab.folder / "roster.csv").read_bytes() == ROSTER.encode()


def test_a_search_does_not_overwrite_a_roster_that_changed_meanwhile(tab, held):
    tab.do("solve")
    (tab.folder / "roster.csv").write_bytes(ELSEWHERE.encode())
    search = tab.do("stop")["state"]["search"]
    assert "roster.new.csv" in search["detail"] and search["status"] is None
    assert (tab.folder / "roster.csv").read_bytes() == ELSEWHERE.encode()
    problem = rosterdsl.load(tab.folder)
    assert rosterdsl.score(problem, rosterdsl.read_roster(tab.folder / "roster.new.csv", problem)).hard == 0


def test_a_proof_is_not_claimed_for_other_rules_or_another_roster(tab, held):
    tab.do("solve")
    tab.save("ward.rules", RULES + "for Ana { prefer off cost 3 }\n")
    assert tab.do("stop")["state"]["search"]["status"] is None
    assert "optimal" not in tab.send("download", {"kind": "json"}).text
    tab.do("solve")
    assert tab.do("stop")["state"]["search"]["status"] == "optimal"
    assert "optimal" in tab.send("download", {"kind": "json"}).text
    tab.do("change", {"cells": [cell("Ana", day, "Day") for day in range(7)]})
    assert tab.state["search"] is None and "optimal" not in tab.send("download", {"kind": "json"}).text


@pytest.mark.parametrize(
    "text",
    [
        "format: 1 # a\n# b",
        "files: a.rules # a\ntables: {staff: 员工.csv} # b\nformat: 1\n",
        "files:\n- a.rules # a\ntables:\n    requests:\n    - x.csv # b\n    - y.csv # c\n# d\nformat: 1\n",
        "name: 😀\nfiles: [\n  a.rules, # a\n] # b\ntables:\n  requests: [x.csv, # c\n    y.csv]\n",
        '{"format": 1, "files": [], "tables": {}} # a\n',
        "---\nfiles:\ntables: # a\nsolver:\n  seed: 1 # b\n...\n",
    ],
)
def test_files_are_listed_in_any_spelling_of_a_bundle(text):
    old = yaml.load(text, yaml.BaseLoader)
    changed = with_table(with_file(text, "new.rules"), "requests", "März 1.csv")
    files = old.get("files") or []
    assert yaml.load(changed, yaml.BaseLoader) == old | {
        "files": [*([files] if isinstance(files, str) else files), "new.rules"],
        "tables": (old.get("tables") or {}) | {"requests": "März 1.csv"},
    }
    assert all(f"# {letter}" in changed for letter in "abcd" if f"# {letter}" in text)


def test_a_bundle_that_would_change_in_another_place_too_is_refused():
    with pytest.raises(Refusal, match="could not be changed safely"):
        with_table("tables:\n  staff: &book ward.xlsx\n  cover: *book\n", "cover", "new.csv")
