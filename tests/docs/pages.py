"""Follows a page of the manual as its reader would.

| Block's tag | Is |
| `rules`, `yaml problem` | loaded |
| `rules fragment` | parsed |
| `python` | run |
| `console` | run, one `$ rosterdsl` line at a time |
| any with `file=NAME` | saved under that name |

A command must exit with 0, unless the output shown is a failure or a comment says `# exits with 1`.
Output that is shown must be what is printed, where `...` stands for anything. A block tagged `console varies`
shows one of several right answers, and its output is not compared.

A table under `<!-- type into BOOK.xlsx#SHEET -->` is typed into that sheet, by its headings and first column.
"""

import re
import shlex
from datetime import datetime
from pathlib import Path

import openpyxl

import rosterdsl
from rosterdsl.language.text.reader import read_text
from rosterdsl.model.diagnostics import Source
from tests.commands.ward import CHECKOUT, run

PAGES = sorted([*CHECKOUT.glob("README.md"), *CHECKOUT.glob("docs/*.md")])
BLOCK = re.compile(r"^```([^\n]*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
STEP = re.compile(rf"{BLOCK.pattern}|^<!-- type into (\S+) -->\n\n((?:\|[^\n]*\n)+)", BLOCK.flags)
COMMAND = re.compile(r"^\$ rosterdsl (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def follow(page):
    names = {"__name__": "example"}
    for tag, text, sheet, table in STEP.findall(page.read_text(encoding="utf-8")):
        kind, _, name = (part.strip() for part in tag.partition("file="))
        file = Path(name or f"example.{kind.partition(' ')[0]}")
        if name or kind in ("rules", "yaml problem"):
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, encoding="utf-8")
        if sheet:
            type_into(*sheet.split("#"), table)
        elif kind in ("rules", "yaml problem"):
            rosterdsl.load(file)
        elif kind == "rules fragment":
            assert read_text(Source(page.name, text)).mistakes == []
        elif kind == "python":
            exec(compile(text, str(page), "exec"), names)
        elif kind in ("console", "console varies"):
            run_commands(text, compare=kind == "console")


def run_commands(text, compare):
    for line, shown in COMMAND.findall(text.replace("\\\n", " ")):
        result = run(*shlex.split(line, comments=True))
        assert result.exit_code == expected_status(line, shown), f"{line}\n{result.output}"
        if compare and shown.strip():
            assert is_shown_as(result.output, shown), f"{line}\n{result.output}"


def expected_status(line, shown):
    if stated := re.search(r"#.*exits with (\d)", line):
        return int(stated[1])
    return 2 if "error[" in shown else 1 if re.search(r"infeasible|\d hard breach", shown) else 0


def is_shown_as(output, shown):
    """But for spaces at the ends of lines, the time taken, and Windows' paths."""
    output, shown = (
        re.sub(r" +$| \([\d.]+ s\)$", "", text, flags=re.MULTILINE).replace("\\", "/").strip()
        for text in (output, shown)
    )
    parts = (re.escape(part.strip("\n")) for part in shown.split("..."))
    return bool(re.fullmatch(".*".join(parts), output, re.DOTALL))


def type_into(path, title, table):
    headings, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines())
    book = openpyxl.load_workbook(path)
    sheet = book[title]
    columns = [as_displayed(cell.value) for cell in sheet[1]]
    columns += [heading for heading in headings if heading not in columns]
    names = [cell.value for cell in sheet["A"]]
    for heading in headings:
        if not (top := sheet.cell(1, columns.index(heading) + 1)).value:
            top.value = heading
        for row in rows:
            sheet.cell(names.index(row[0]) + 1, top.column).value = row[headings.index(heading)] or None
    book.save(path)


def as_displayed(value):
    return f"{value:%a} {value.day} {value:%b}" if isinstance(value, datetime) else value
