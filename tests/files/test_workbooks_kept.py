"""Nothing of a ward's workbook is lost or shifted, in reading it or in moving on."""

import base64
import io
from datetime import date
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from rosterdsl import load
from rosterdsl.formats.tables.workbooks.opening import workbook_sheets
from rosterdsl.model.diagnostics import Source
from tests.commands.ward import run

pytestmark = pytest.mark.usefixtures("scratch")
DOT = base64.b64decode("R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7") + bytes(40)
EXTRAS = {
    "macros": lambda book, sheet: book.add_vba_project(io.BytesIO(b"macros"), True),
    "picture": lambda book, sheet: sheet.insert_image("D1", "dot.gif", {"image_data": io.BytesIO(DOT)}),
    "text box": lambda book, sheet: sheet.insert_textbox("D5", "Ask first"),
    "comment": lambda book, sheet: sheet.write_comment("A2", "Part time"),
    "sparkline": lambda book, sheet: sheet.add_sparkline("F1", {"range": "G1:J1"}),
    "formula": lambda book, sheet: book.add_worksheet("Sums").write_formula("A1", "=1+1", None, 2),
}


def move_on(extra):
    Path("ward").mkdir()
    with xlsxwriter.Workbook("ward/ward.xlsm") as book:
        staff = book.add_worksheet("Staff")
        for row, name in enumerate(["staff", "Ana", "=Bo"]):
            staff.write_string(row, 0, name)
        requests = book.add_worksheet("Requests")
        requests.write_row(0, 0, ["staff", "date", "request"])
        requests.write_row(1, 0, ["Ana", "2027-03-02", "off"])
        extra(book, staff)
    Path("ward/ward.rules").write_text("shift Day\n")
    Path("ward/bundle.yaml").write_text(
        "format: 1\nperiod: {first: 2027-03-01, last: 2027-03-02}\nfiles: [ward.rules]\n"
        "tables: {staff: ward.xlsm, requests: ward.xlsm}\n"
    )
    Path("r.csv").write_text("staff,2027-03-01,2027-03-02\nAna,Day,\n=Bo,,Day\n")
    assert run("next", "ward", "r.csv", "-o", "later").exit_code == 0
    assert not load("later").blocks


@pytest.mark.parametrize("extra", EXTRAS)
def test_a_workbook_with_more_than_values_is_copied_as_it_is(extra):
    move_on(EXTRAS[extra])
    assert Path("later/ward.xlsm").read_bytes() == Path("ward/ward.xlsm").read_bytes()
    assert [cell.value for cell in openpyxl.load_workbook("later/requests.xlsx").active["A"]][1:] == [
        "Ana",
        "=Bo",
    ]


def test_a_plain_workbook_gets_a_new_sheet_of_requests_in_which_names_stay_text():
    move_on(lambda book, sheet: None)
    sheet = openpyxl.load_workbook("later/ward.xlsm")["Requests"]
    assert (sheet["A3"].value, sheet["A3"].data_type, sheet["D2"].number_format) == ("=Bo", "s", "@")
    assert sheet["D1"].value.date() == date(2027, 3, 3) and not Path("later/requests.xlsx").exists()


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_and_times_in_the_formats_of_east_asia_and_thailand(from_1904):
    data, forms = io.BytesIO(), [14, 27, 31, 36, 55, 58, 71, 81, "aaa", '[$-411]ggge"年"']
    with xlsxwriter.Workbook(data, {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet()
        for column, form in enumerate(forms):
            sheet.write_datetime(0, column, date(2027, 3, 1), book.add_format({"num_format": form}))
        sheet.write_number(1, 0, 7.5 / 24, book.add_format({"num_format": 32}))
    Path("book.xlsx").write_bytes(data.getvalue())
    (read,) = workbook_sheets(Source("book.xlsx"), Path("book.xlsx").read_bytes())
    assert [list(row.texts.values()) for row in read.rows] == [["2027-03-01"] * len(forms), ["7:30"]]
