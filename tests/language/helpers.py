"""What the language tests share."""

from collections import Counter
from pathlib import Path

import pytest
from attrs import evolve
from click.testing import CliRunner

from rosterdsl.commands.group import main
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import InputError

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
EVERYTHING = (HERE / "stored" / "everything.rules").read_text(encoding="utf-8")

# Seven lines, so that what a test adds starts on line 8.
HEAD = """\
period 2027-02-01 to 2027-02-28
shift Early 06:30-14:30
shift Late 14:00-22:00
shift Night 21:45-06:45
skill Lead
group Seniors = Ana, Bo
staff Ana, Bo, Cy
"""


def mistakes_in(text, name="ward.rules"):
    with pytest.raises(InputError) as caught:
        parse_problem(text, name)
    return list(caught.value.diagnostics)


def marked(diagnostic):
    """The text under the carets."""
    at = diagnostic.at
    return at.source.text.split("\n")[at.line - 1][at.column - 1 :][: at.length]


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder / next(iter(files))


def regardless_of_order(problem):
    rules = Counter((block.people, clause) for block in problem.blocks for clause in block.clauses)
    return evolve(problem, blocks=(), team_rules=()), rules, Counter(problem.team_rules)
