"""Words that the grammar took after format 1 was fixed still serve as names wherever a name may stand."""

import pytest
import yaml

from rosterdsl.language.text.formatting import format_text
from rosterdsl.language.text.printer import print_problem
from rosterdsl.language.yaml.writer import print_yaml
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import Source
from rosterdsl.scoring.score import score
from tests.compiler.ward import roster_of

WORDS = """
average between breaches count day hours instead matches more needs one over posts rests runs shared standby
start starts total under week within year
"""
WARD = """\
roster NAME
period 2027-03-01 to 2027-03-07
shift E 06:00-10:00
staff Bo
"""
ENTRIES = """\
pattern P = NAME then NAME
cover NAME: at least 1 cost 1
cover each NAME on Mon: at most 0 cost 1
apart everyone on NAME cost 1
spread of count of NAME among everyone: at most 0 cost 1
for Bo {
  count of NAME: at most 0 cost 1
  count of NAME on Mon per week: at most 0 cost 1
  count of each NAME to date: at most 0 cost 1
  count of NAME or E in any 2 days: at most 0 cost 1
  run of NAME closed: at least 3 cost 1
  longest run of NAME: at most 0 cost 1
  kinds of NAME: at most 0 cost 100
  hours of NAME: at most 1h cost 1
  rest after NAME: at least 50h cost 1
  rest after last NAME: at least 50h cost 1
  avoid NAME then not NAME cost 1
  prefer NAME cost 1
  carry count of NAME: 1
  day.x: at most 0 cost 1
}
attribute day.x { initialise 1 if shift is NAME else 0 }
"""
PEOPLE = """\
group G = NAME, Bo
cover E by NAME: at least 1 cost 1
cover E on Mon by Bo, NAME: at least 2 cost 1
apart NAME, Bo cost 1
together Bo with NAME cost 1
spread of hours among Bo, NAME: at most 0h cost 1
for NAME { prefer E cost 1 }
"""
ROLES = {
    "shift": "shift NAME 14:00-22:00\ndouble E + NAME\ncode K = NAME\nhistory Bo: NAME, E + NAME\n" + ENTRIES,
    "set of shifts": "shifts NAME = E\nshifts S = NAME\n" + ENTRIES,
    "person": "staff Cy, NAME\nhistory NAME: E\n" + PEOPLE,
    "group": "staff Cy\ngroup NAME = Cy\n" + PEOPLE,
    "contract": "staff Cy: NAME\ncontract NAME { }\n" + PEOPLE,
    "skill": "skill NAME\nstaff Cy: skills NAME\nsubstitute NAME for NAME\ncover E/NAME: at least 1\n"
    + PEOPLE,
    "the rest": """\
code NAME = E
dates NAME = Mon
dates D = NAME except NAME
pattern NAME = E on NAME
cover E on NAME: at least 2 cost 1
staff Cy with NAME = 2
shift L 14:00-22:00 with NAME = 3
attribute on_stretch.NAME {
  initialise 50 % 7 if day on NAME else shift.NAME
  accumulate NAME + 50 % (NAME + 1)
}
for Cy {
  count of work on NAME: person.NAME to person.NAME + 1 cost 1 as NAME
  hours on NAME: at least 1h cost 1
  matches of NAME: at least 50 % person.NAME + 1 cost 1
  on_stretch.NAME: at most 0 cost 1
  leave on NAME
  absent 09:00-10:00 on NAME
}
for Cy { except NAME cost 2 }
""",
}


@pytest.mark.parametrize("word", WORDS.split())
def test_a_word_means_what_any_other_name_would(word):
    for role, rules in ROLES.items():
        text = (WARD + rules).replace("NAME", word)
        if word == "day":  # it has always been taken among attributes
            text, rules = (whole.split("attribute on_stretch")[0] for whole in (text, rules))
        problem, usual = parse_problem(text), parse_problem(WARD + rules)
        written = print_yaml(usual).replace("NAME", word)
        assert yaml.safe_load(print_yaml(problem)) == yaml.safe_load(written), role
        assert parse_problem(written) == parse_problem(print_problem(problem)) == problem, role
        assert format_text(Source(role, text)).rstrip() == text.rstrip(), role


@pytest.mark.parametrize("role", ["shift", "set of shifts"])
def test_kinds_of_posts_counts_a_shift_or_set_of_that_name(role):
    def cost(name):
        problem = parse_problem((WARD + ROLES[role]).replace("NAME", name))
        return score(problem, roster_of(problem, f"Bo: {name if role == 'shift' else 'E'} E")).cost

    assert cost("posts") == cost("other") > 100
