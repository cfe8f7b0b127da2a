"""Input past a limit is refused by a process that has little memory and little time to do it in."""

import io
import re
import resource
import zipfile
import zlib
from pathlib import Path

import openpyxl
import pytest

from rosterdsl.model import limits
from tests.commands.ward import run, run_process
from tests.formats.books import Wide, repacked, write_book

pytestmark = pytest.mark.usefixtures("scratch")
HEAD = "period 2027-03-01 to 2027-03-07\nshift Early\n"
TABLE = HEAD + 'staff from "table"\n'
LAUGHS = '<!DOCTYPE a [<!ENTITY e0 "ha">{}]>'.format(
    "".join(f'<!ENTITY e{level + 1} "{f"&e{level};" * 10}">' for level in range(10))
)


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (768 * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (15, 15))


def workbook(change):
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.active.append(["staff"])
    book.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED, 1, 1) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return changed.getvalue()


def rows_added(markup):
    return workbook(lambda sheet: sheet.replace(b"</sheetData>", markup))


def numbered(word, count):
    return "".join(f"{word}{number}\n" for number in range(count + 1))


CASES = {
    "file size": lambda: {"input": b"#" * (limits.MAX_FILE_BYTES + 1)},
    "people": lambda: {"input": TABLE, "table": "staff\n" + numbered("P", limits.MAX_PEOPLE)},
    "days": lambda: {"input": "period 2027-01-01 to 8027-01-01\nshift Early\nstaff Ana\n"},
    "shifts": lambda: {"input": HEAD + "staff Ana\n" + numbered("shift S", limits.MAX_SHIFTS)},
    "expression depth": lambda: {"input": HEAD + f"staff Ana\ncover {'not ' * 5000}Early: at least 1\n"},
    "include depth": lambda: (
        {"input": HEAD + 'staff Ana\nuse "0"\n'}
        | {str(depth): f'use "{depth + 1}"\n' for depth in range(limits.MAX_INCLUDE_DEPTH + 5)}
    ),
    "YAML aliases": lambda: {
        "input": "format: 1\na0: &a0 [x, x]\n"
        + "".join(f"a{level + 1}: &a{level + 1} [{f'*a{level}, ' * 9}]\n" for level in range(12))
    },
    "XML entities": lambda: {"input": LAUGHS + "<SchedulingPeriod>&e10;</SchedulingPeriod>"},
    "table rows": lambda: {"input": TABLE, "table": "staff\n" + "a\n" * limits.MAX_TABLE_ROWS},
    "table cells": lambda: {"input": TABLE, "table": "staff\n" + "a," * (5 * limits.MAX_TABLE_CELLS)},
    "unpacked workbook": lambda: {
        "input": TABLE,
        "table": workbook(lambda sheet: sheet + b" " * limits.MAX_UNPACKED_WORKBOOK_BYTES),
    },
    "workbook entities": lambda: {"input": TABLE, "table": workbook(lambda sheet: LAUGHS.encode() + sheet)},
    "merged cells": lambda: {
        "input": TABLE,
        "table": rows_added(b'</sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'),
    },
    "far-away row": lambda: {
        "input": TABLE,
        "table": rows_added(b'<row r="4000000000"><c r="A4000000000"><v>1</v></c></row></sheetData>'),
    },
}


@pytest.mark.parametrize("case", CASES)
def test_a_quick_clear_refusal(case):
    for name, content in CASES[case]().items():
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    done = run_process("check", "input", preexec_fn=cap)
    assert done.returncode == 2 and done.stderr.startswith("error[")
    assert any(words in done.stderr for words in ("limit", "not allowed", "more than", "at most", "too "))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", 'format: 1\nname: !!python/object/apply:os.mkdir ["ran"]\n'),
        ("a.rules", HEAD + 'staff Ana\nattribute day.x { initialise __import__("os").mkdir("ran") }\n'),
    ],
)
def test_a_rule_file_cannot_run_code(name, text):
    Path(name).write_text(text)
    assert run("check", name).exit_code == 2
    assert not Path("ran").exists()


def understated(method, megabytes):
    """The first part holds far more than the size and checksum that the package gives for it."""
    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(rows_added(ANA))) as old, zipfile.ZipFile(data, "w") as new:
        for name in old.namelist():
            if name != "[Content_Types].xml":
                new.writestr(name, old.read(name))
        head = old.read("[Content_Types].xml")
        packer = zlib.compressobj(wbits=-15)
        start, block = (packer.compress(b) + packer.flush(zlib.Z_FULL_FLUSH) for b in (head, bytes(2**20)))
        new.writestr("[Content_Types].xml", start + block * megabytes + packer.flush())
        entry = new.getinfo("[Content_Types].xml")
        entry.compress_type, entry.file_size, entry.CRC = method, len(head), zlib.crc32(head)
    return data.getvalue()


def one_sheet_listed(times):
    Path("book").write_bytes(rows_added(b"</sheetData>" + b"<x/>" * 200_000))

    def repeat(name, part):
        listed = re.search(rb"<sheet [^>]*/>", part) if name == "xl/workbook.xml" else None
        copies = listed and (listed[0].replace(b'"Sheet"', b'"S%d"' % n) for n in range(times))
        return part.replace(listed[0], b"".join(copies)) if listed else part

    return Path(repacked("book", repeat)).read_bytes()


def long_text(kind):
    """One text of 30,000 characters, stored once and used 2,000 times."""
    if kind == "ods":
        row = b'<table:table-row table:number-rows-repeated="2000"'
        write_book("book.ods", [["Ab " * 10_000]])
        repacked("book.ods", lambda _, part: part.replace(b"<table:table-row", row, 1))
    else:
        write_book(f"book.{kind}", [[Wide("Ab " * 10_000, 1, 2000)]])
    return Path(f"book.{kind}").read_bytes()


ANA = b'<row r="2"><c r="A2" t="inlineStr"><is><t>Ana</t></is></c></row></sheetData>'
SMALL_WORKBOOKS = {
    "no mistakes found (people: 1,": lambda: understated(zipfile.ZIP_DEFLATED, 900),
    "compressed in a way": lambda: understated(zipfile.ZIP_BZIP2, 1),
    "listed more than once": lambda: one_sheet_listed(1000),
    "beside its cells": lambda: rows_added(b"</sheetData>" + b"<x/>" * 5_000_000),
    "characters in its cells": lambda: long_text("ods"),
}


@pytest.mark.parametrize("words", SMALL_WORKBOOKS)
def test_a_small_workbook_that_stands_for_a_huge_one(words):
    Path("input").write_text(TABLE)
    Path("table").write_bytes(SMALL_WORKBOOKS[words]())
    done = run_process("check", "input", preexec_fn=cap)
    assert words in done.stdout + done.stderr and done.returncode == 2 * ("no mistakes" not in words)


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_each_use_of_a_text_counts(kind):
    Path("input").write_text(TABLE)
    Path("table").write_bytes(long_text(kind))
    assert "characters in its cells" in run("check", "input").stderr
