"""The manual is true: its examples run and print what it shows, and its links and lists are whole."""

import re
import shutil

import click
import pytest

from rosterdsl.commands.group import main
from tests.commands.ward import CHECKOUT
from tests.docs.pages import BLOCK, PAGES, follow, is_shown_as

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def links_of(page):
    links = re.findall(r"]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose_of(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in links]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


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
    assert [(file.name, anchor) for file, anchor in links if anchor and anchor not in anchors_of(file)] == []


def test_the_readme_leads_to_every_page():
    readme = CHECKOUT / "README.md"
    assert set(PAGES) - {file for file, _ in links_of(readme)} == {readme}


@pytest.mark.parametrize("name", main.list_commands(click.Context(main)))
def test_the_table_of_commands_has_just_the_flags_of(name):
    """A row lists flags, or names in italics a section whose table has them."""
    page = prose_of(CHECKOUT / "docs" / "commands.md")
    row = re.search(rf"^\| \[?`{name}[ `].*\|(.*)\|$", page, re.MULTILINE)[1]
    for group in re.findall(r"\*(\w+)\*", row):
        section = page.split(f"\n### {group.title()} flags\n")[1].split("\n#")[0]
        row += " ".join(re.findall(r"^\| (.*?) \|", section, re.MULTILINE))
    command = main.get_command(click.Context(main), name)
    flags = {each.opts[0] for each in command.params if isinstance(each, click.Option) and not each.hidden}
    assert set(re.findall(r"`(--?[\w-]+)", row)) == flags
