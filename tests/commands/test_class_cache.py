from pathlib import Path

from tests.commands.ward import run_process


def test_kept_classes_change_no_answer_and_damaged_ones_are_made_again(monkeypatch, scratch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(scratch / "cache"))
    Path("a.rules").write_text("period 2027-03-01 to 2027-03-07\nshift E\nstaff A\ncover X: exactly 1")
    first = run_process("check", "a.rules")
    (kept,) = scratch.glob("cache/*/classes/*")
    whole, written = kept.stat().st_size, kept.stat().st_mtime_ns
    second = run_process("check", "a.rules")
    assert kept.stat().st_mtime_ns == written
    kept.write_bytes(kept.read_bytes()[: whole // 2])
    third = run_process("check", "a.rules")
    assert kept.stat().st_size > whole // 2
    assert "a.rules:4:7" in first.stderr and first.stderr == second.stderr == third.stderr
