"""Whichever step of a write fails, a command that writes several files leaves the folder as it was."""

import errno
import os
from itertools import count
from pathlib import Path

import pytest

from rosterdsl import InputError
from rosterdsl.files.atomic import write_together
from tests.commands.ward import run, write_ward
from tests.files.locks import hold_open

pytestmark = pytest.mark.usefixtures("scratch")

COMMANDS = {
    "init": "init deep/er/new",
    "next": "next ward.rules roster.csv -o old --force",
    "translate": "translate ward.rules -o old --force",
    "fmt": "fmt old",
    "score": "score ward.rules roster.csv -o old/staff.csv -o old/new.json -o old/all.ics",
}


def folder():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def fail(monkeypatch, name, step, error):
    calls, real = count(), getattr(os, name)

    def failing(*arguments, **options):
        if next(calls) == step:
            raise error
        return real(*arguments, **options)

    monkeypatch.setattr(os, name, failing)


@pytest.fixture
def old_bundle():
    write_ward()
    assert run("init", "old").exit_code == 0
    for name in "ab":
        Path(f"old/{name}.rules").write_text(f"shift    {name}")
    assert run("check", "ward.rules").exit_code == 0  # so that no write to the cache is counted


@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("command", COMMANDS)
def test_a_failure_at_any_step_changes_nothing(command, call, old_bundle):
    before = folder()
    for step in count():
        with pytest.MonkeyPatch.context() as patch:
            fail(patch, call, step, OSError(errno.EIO, "Input/output error"))
            done = run(*COMMANDS[command].split())
        if done.exit_code == 0:
            break
        assert done.exit_code == 2 and "no file was changed" in done.stderr
        assert folder() == before
    assert step > 1 and folder() != before and not list(Path().rglob("*.tmp"))


@pytest.mark.parametrize("command", ["next", "translate"])
def test_a_table_that_is_open_in_excel_leaves_the_old_bundle_whole(command, old_bundle, monkeypatch):
    before = folder()
    hold_open(monkeypatch, "staff.csv")
    assert "open in another program" in run(*COMMANDS[command].split()).stderr
    assert folder() == before


def test_translate_replaces_a_bundle_only_by_force_and_never_its_input(old_bundle):
    before = folder()
    done = run("translate", "ward.rules", "-o", "old")
    assert done.exit_code == 2 and "--force" in done.stderr
    assert "an input" in run("translate", "old", "-o", "old", "--force").stderr
    assert folder() == before


@pytest.mark.parametrize("step", range(3))
def test_ctrl_c_takes_back_new_changed_and_deleted_files(step, monkeypatch):
    Path("changed").write_text("1"), Path("deleted").write_text("2")
    Path("changed").chmod(0o600)
    before = folder()
    fail(monkeypatch, "replace", step, KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write_together({Path("deleted"): None, Path("changed"): "3", Path("a/new"): "4"})
    assert folder() == before and Path("changed").stat().st_mode & 0o777 == 0o600


def test_a_file_that_cannot_be_put_back_is_kept_under_another_name(monkeypatch):
    Path("a").write_text("old"), Path("b").write_text("old")
    locked = hold_open(monkeypatch)
    with pytest.raises(InputError, match="could not be put back") as caught:
        write_together(
            {Path("a"): "new", Path("b"): "new"}, lambda path: path.name == "b" and locked.update("ab")
        )
    (kept,) = Path().glob("*.tmp")
    assert kept.read_text() == "old" and kept.name in caught.value.diagnostics[0].help
