"""A date whose year or order had to be settled means the same in the next period."""

from datetime import date

import openpyxl
import pytest
from click.testing import CliRunner

import rosterdsl
from rosterdsl.commands.group import main

STAFF = [["name", "starts", "ends"], ["Ana", "", "20/12/2027"], ["Bo", "03/04/2027", ""], ["Cy", "2 Apr", ""]]


def read_table(path):
    return path.read_text() if path.suffix == ".csv" else list(openpyxl.load_workbook(path).active.values)


@pytest.mark.parametrize("table", ["staff.csv", "staff.xlsx"])
def test_the_copy_of_a_table_has_iso_dates(table, tmp_path):
    ward, after = tmp_path / "ward", tmp_path / "after"
    ward.mkdir()
    book = openpyxl.Workbook()
    for row in STAFF:
        book.active.append(row)
    book.save(ward / "staff.xlsx")
    (ward / "staff.csv").write_text("".join(",".join(row) + "\n" for row in STAFF))
    (ward / "ward.rules").write_text("shift Day 08:00-16:00\ncover Day: exactly 1\n")
    period = "period: {first: 2027-04-01, last: 2027-04-07}"
    (ward / "bundle.yaml").write_text(
        f"format: 1\n{period}\nfiles: [ward.rules]\ntables: {{staff: {table}}}\n"
    )
    rosterdsl.solve(rosterdsl.load(ward), threads=1).write(tmp_path / "roster.csv")
    run = CliRunner().invoke(main, ["next", str(ward), str(tmp_path / "roster.csv"), "-o", str(after)])
    assert run.exit_code == 0, run.output
    assert "2027-04-03" in str(read_table(after / table))
    assert [(person.starts, person.ends) for person in rosterdsl.load(after).staff] == [
        (None, date(2027, 12, 20)),
        (date(2027, 4, 3), None),
        (date(2027, 4, 2), None),
    ]
