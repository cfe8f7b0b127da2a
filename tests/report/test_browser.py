"""The HTML page in a real browser."""

import json
import os
import re
import shutil
import subprocess
from datetime import date, timedelta
from pathlib import Path

import pytest

from tests.commands.ward import run

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")

# The page itself allows no script, so it is measured from a frame around it.
FRAME = """<iframe src="page.html" width="700" height="400" onload="
  const page = this.contentDocument, grid = page.querySelector('.scroll');
  grid.scrollTo(200, 200);
  const from = (selector, side) =>
    page.querySelector(selector).getBoundingClientRect()[side] - grid.getBoundingClientRect()[side];
  document.title = JSON.stringify({
    scrolled: [grid.scrollLeft, grid.scrollTop],
    edges: [from('thead .weekend', 'top'), from('tbody .name', 'left')].map(Math.round),
    name: page.querySelector('tbody .name').innerText,
    colour: getComputedStyle(page.querySelector('td.worked')).backgroundColor,
    fetched: this.contentWindow.performance.getEntriesByType('resource').length,
  })"></iframe>"""


def browse(file, *flags):
    quiet = "gpu quic background-networking component-update sync".replace(" ", " --disable-")
    command = [CHROMIUM, "--headless", "--no-first-run", f"--user-data-dir={Path('profile').resolve()}"]
    command += f"--disable-{quiet}".split() + ["--no-sandbox"] * (os.geteuid() == 0)
    command += [*flags, Path(file).resolve().as_uri()]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


@pytest.fixture(autouse=True)
def page(scratch):
    names = ["<b>x</b>", *(f"Nurse {number}" for number in range(29))]
    staff = ", ".join(f'"{name}"' for name in names)
    Path("ward.rules").write_text(f"period 2027-03-01 to 2027-03-31\nshift Early\nstaff {staff}")
    dates = [str(date(2027, 3, 1) + timedelta(day)) for day in range(31)]
    Path("roster.csv").write_text(
        "\n".join([",".join(["staff", *dates]), *(f"{name},Early" for name in names)])
    )
    run("score", "ward.rules", "roster.csv", "-o", "page.html")


def test_headers_stay_in_view_and_nothing_is_fetched():
    Path("frame.html").write_text(FRAME)
    title = re.search(
        "<title>(.*)</title>", browse("frame.html", "--allow-file-access-from-files", "--dump-dom")
    )
    assert json.loads(title[1]) == {
        "scrolled": [200, 200],
        "edges": [1, 1],
        "name": "&lt;b&gt;x&lt;/b&gt;",
        "colour": "rgb(255, 230, 153)",
        "fetched": 0,
    }


def test_a_month_prints_on_one_landscape_page_and_the_totals_and_statement_on_two_more():
    browse("page.html", "--print-to-pdf=page.pdf")
    boxes = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)]", Path("page.pdf").read_bytes())
    assert [float(width) > float(height) for width, height in boxes] == [True] * 3


def test_the_page_for_staff_is_one_sheet_with_nothing_of_costs():
    Path("more.rules").write_text('cover Early: at least 1 cost 7 as "thin cover"')
    run("score", "ward.rules", "more.rules", "roster.csv", "--staff-page", "wall.html")
    assert not re.search("cost|breach|thin cover", Path("wall.html").read_text(), re.IGNORECASE)
    browse("wall.html", "--print-to-pdf=wall.pdf")
    assert Path("wall.pdf").read_bytes().count(b"/MediaBox") == 1
