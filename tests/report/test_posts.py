"""Pages and workbooks for one post at a time."""

from pathlib import Path

import lxml.html
import openpyxl
import pytest

from rosterdsl import load, read_roster
from tests.commands.ward import run

pytestmark = pytest.mark.usefixtures("scratch")


@pytest.fixture(autouse=True)
def hospital(scratch):
    Path("h.rules").write_text(
        "period 2027-03-01 to 2027-03-02\nshift Day 08:00-16:00\nskill Ash, Ash2\n"
        "staff Ana skills Ash\nstaff Bo skills Ash2\nstaff Cy skills Ash, Ash2\nstaff Dee skills Ash\n"
        'cover Day/Ash: at least 2 cost 1 as "ash"\ncover Day/Ash2: at least 2 cost 10 as "other"\n'
        'for Bo { prefer off on Mon cost 100 as "wish" }\nfor Dee { leave on Mon..Tue }'
    )
    Path("r.csv").write_text(
        "staff,2027-03-01,2027-03-02\nAna,Day/Ash,Day/Ash\nBo,Day/Ash2,Day/Ash2\nCy,Day/Ash,Day/Ash2\nDee,,\n"
    )


def test_a_post_has_its_own_people_cover_and_breaches_and_nothing_is_lost():
    result = run("score", "h.rules", "r.csv", "--post=Ash", "-oa.html", "-oa.xlsx", "--staff-page=wall.html")
    assert result.exit_code == 0
    for name in ("wall.html", "a.html"):
        page = lxml.html.parse(name)
        assert page.xpath("//table[@class='grid']//bdi/text()") == ["Ana", "Cy", "Dee"]
        assert page.xpath("//h1/text()") == ["Roster: Ash"]
        assert page.xpath("//td[contains(@class, 'elsewhere')]/@title") == ["Day/Ash2"]
    assert page.xpath("//tbody[@class='cover']/tr/th/text()")[1:] == ["Day/Ash"]
    assert page.xpath("//section[h2='Breaches']//tr/td[2]/text()") == ["ash"]
    book = openpyxl.load_workbook("a.xlsx")
    assert [book["Roster"].row_dimensions[row].hidden for row in range(2, 6)] == [False, True, False, False]
    assert [[cell.value for cell in book[title]["A"]][1:] for title in ("Cover", "Breaches", "Totals")] == [
        ["Day/Ash"],
        ["ash"],
        ["Ana", "Cy", "Dee"],
    ]
    problem = load("h.rules")
    for name in ("a.html", "a.xlsx"):
        assert read_roster(name, problem).lines == read_roster("r.csv", problem).lines


@pytest.mark.parametrize(
    ("flags", "words"), [(["--post=Elm", "-oa.html"], "the posts are Ash, Ash2"), (["--post=Ash"], "add -o")]
)
def test_a_post_that_would_do_nothing_is_refused(flags, words):
    result = run("solve", "h.rules", *flags)
    assert result.exit_code == 2 and words in result.stderr
