import subprocess
import sys
from pathlib import Path

from tests.commands.ward import CHECKOUT, run_process

PATTERNS = r"""
import re, re._compiler as compiler
from rosterdsl.commands.process.compiled import CompiledCache
sources = [(p, f) for p in (r"(?P<day>\d+)\.(ä|[^\W_]{2,})(?!x)\1", "(?i)é.$") for f in (0, 2, 16, 256)]
plain = [compiler.compile(*source) for source in sources]
kept = CompiledCache("patterns")
kept.serve_regular_expressions()
parsed, parse = [], compiler._parser.parse
compiler._parser.parse = lambda *source: parsed.append(source) or parse(*source)
served = [re.compile(*source) for source in sources]
assert served == plain and [p.groupindex for p in served] == [p.groupindex for p in plain]
print(len(parsed))
kept.save()
"""


def test_kept_code_changes_no_answer_and_is_made_again_if_damaged(monkeypatch, scratch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(scratch / "cache"))
    Path("a.rules").write_text("period 2027-03-01 to 2027-03-07\nshift E\nstaff A\ncover X: exactly 1")
    first = run_process("check", "a.rules")
    (kept,) = scratch.glob("cache/*/compiled/*")
    whole, written = kept.stat().st_size, kept.stat().st_mtime_ns
    second = run_process("check", "a.rules")
    assert kept.stat().st_mtime_ns == written
    kept.write_bytes(kept.read_bytes()[: whole // 2])
    third = run_process("check", "a.rules")
    assert kept.stat().st_size > whole // 2
    assert "a.rules:4:7" in first.stderr and first.stderr == second.stderr == third.stderr


def test_kept_patterns_equal_fresh_ones_and_are_not_parsed_again(monkeypatch, scratch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(scratch / "cache"))
    counts = [subprocess.check_output([sys.executable, "-c", PATTERNS], cwd=CHECKOUT) for _ in range(2)]
    assert list(map(int, counts)) == [8, 0]
