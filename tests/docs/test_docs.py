"""The manual is true: its examples run and print what it shows, and its links and lists are whole."""

import re
import shutil

import pytest

from tests.commands.ward import CHECKOUT
from tests.docs.pages import BLOCK, PAGES, follow, is_shown_as

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def links_of(page):
    links = re.findall(r"]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose_of(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in links]


@each_page
def test_examples(page, scratch):
    shutil.copytree(CHECKOUT / "configs", "configs")
    shutil.copytree(CHECKOUT / "docs" / "examples", ".", dirs_exist_ok=True)
    follow(page)


@pytest.mark.parametrize(
    ("shown", "same"),
    [
        ("a\nb\ncost 5 (9.9 s)", True),
        ("...\ncost 5", True),
        ("a\n...\ncost ...", True),
        ("cost 5", False),
        ("a\nb", False),
        ("...\ncost 6", False),
    ],
)
def test_shown_output_may_differ_only_where_it_says(shown, same):
    assert is_shown_as("a \nb\ncost 5 (0.1 s)\n", shown) == same


@each_page
def test_links_lead_somewhere(page):
    links = links_of(page)
    assert [file for file, _ in links if not file.exists()] == []
