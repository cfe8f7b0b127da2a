"""No room to write. A limit on the size of files fails the same calls, in native code too."""

import resource
from pathlib import Path

import pytest

from tests.commands.ward import CHECKOUT, run, run_process, write_ward

FORMATS = ["csv", "xlsx", "html", "ics", "json", "xml", "txt", "roster"]


@pytest.fixture(autouse=True)
def ward(scratch, monkeypatch):
    write_ward()
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")


def room_for(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


@pytest.mark.parametrize("size", [0, 200])
def test_every_format_fails_in_plain_words_and_keeps_the_old_file(size, monkeypatch):
    people = [f"P{number}" for number in range(40)]  # more than a library's buffer holds
    Path("big.rules").write_text(f"period 2027-03-01 to 2027-03-28\nshift D\nstaff {', '.join(people)}")
    header = ",".join(["staff", *(f"2027-03-{day:02}" for day in range(1, 29))])
    Path("big.csv").write_text("\n".join([header, *(person + ",D" * 28 for person in people)]))
    outputs = [Path(f"out.{suffix}") for suffix in FORMATS]
    for path in outputs:
        path.write_text("old")
    monkeypatch.setenv("TMPDIR", str(Path.cwd()))
    before = set(Path().iterdir())
    options = [f"-o{path}" for path in outputs]
    done = run_process("score", "big.rules", "big.csv", *options, preexec_fn=room_for(size))
    assert done.returncode == 2 and "P39" in done.stdout and "Traceback" not in done.stderr
    assert done.stderr.count("error[cannot-write]") == 1 and "no file was changed" in done.stderr
    assert {path.read_text() for path in outputs} == {"old"} and set(Path().iterdir()) == before


def test_a_clash_is_printed_though_it_cannot_be_saved(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    Path("more.rules").write_text('cover Early: at least 9 as "nine earlies"')
    monkeypatch.setattr("os.fsync", full)
    done = run("solve", "ward.rules", "more.rules", "-o", "out.json")
    assert done.exit_code == 2 and "nine earlies" in done.stdout and "the disk is full" in done.stderr


def test_init_leaves_no_half_bundle():
    sizes = [path.stat().st_size for path in (CHECKOUT / "rosterdsl/loading/bundles/starter").iterdir()]
    assert run_process("init", "new", preexec_fn=room_for(max(sizes) - 1)).returncode == 2
    assert run("init", "new").exit_code == 0
