"""The usual slips are answered with the line that was meant, and nothing misleading is offered."""

import json
import random
import re

import pytest

from rosterdsl.language.text.pieces import split
from rosterdsl.loading.load import load
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model.diagnostics import InputError, nearest
from tests.language.helpers import EVERYTHING, HEAD, mistakes_in, run, write

WARD = HEAD + 'contract Full { }\nstaff "Di Fox": Full\n'
STATEMENTS = [
    ("staff Eve Silva", 'staff "Eve Silva"'),
    ("staff Eve de la Cruz, Tom Lee: Full", 'staff "Eve de la Cruz", "Tom Lee": Full'),
    ("staff Eve Full", "staff Eve: Full"),
    ("staff Eve and Tom", "staff Eve, Tom"),
    ("staff Dr. Who", 'staff "Dr. Who"'),
    ("staff 李 明", 'staff "李 明"'),
    ("nurse Eve", "staff Eve"),
    ("for Di Fox { }", 'for "Di Fox" { }'),
    ('for "Di Fix" { }', 'for "Di Fox" { }'),
    ("for DiFox { }", 'for "Di Fox" { }'),
    ("for Ana Bo { }", "for Ana, Bo { }"),
    ("for all { }", "for everyone { }"),
    ("for Ana: forbid Night", "for Ana { forbid Night }"),
    ("forbid Night", "for everyone { forbid Night }"),
    ("cover Early on Mon-Fri: at least 1", "cover Early on Mon..Fri: at least 1"),
    ("cover Early Monday to Friday at least 2 nurses", "cover Early on Mon..Fri: at least 2"),
    ("cover Early at least 3", "cover Early: at least 3"),
    ("cover Early: 2-3", "cover Early: 2 to 3"),
    ("cover Early: 2 or more", "cover Early: at least 2"),
    ("cover Early: at least 2 on Mon", "cover Early on Mon: at least 2"),
    ("cover Early: at least 2.", "cover Early: at least 2"),
    ("cover Early: at least 2 // why", "cover Early: at least 2  # why"),
    ("cover cover Early: at least 2", "cover Early: at least 2"),
    ("Cover Early: at least 2", "cover Early: at least 2"),
    ("shift Mid 7am-3pm", "shift Mid 07:00-15:00"),
    ("shift Mid 7:00 PM - 7:00 AM", "shift Mid 19:00-07:00"),
    ("shift Mid 12am-12pm", "shift Mid 00:00-12:00"),
    ("shift Mid 2-10pm", "shift Mid 14:00-22:00"),
    ("shift Mid 9-5", "shift Mid 09:00-17:00"),
    ("shift Mid 0700-1500", "shift Mid 07:00-15:00"),
    ("shift Mid 07.00–15.00", "shift Mid 07:00-15:00"),
    ("shift Mid from 07:00 to 15:00 paid 7:30", "shift Mid 07:00-15:00 paid 7h30m"),
    ("shift Long Day paid 11 hours 30 minutes", 'shift "Long Day" paid 11h30m'),
    ("shifts Mid 07:00-15:00", "shift Mid 07:00-15:00"),
    ("shifts Days: Early, Late", "shifts Days = Early, Late"),
    ("timezone Europe/Oslo", 'timezone "Europe/Oslo"'),
    ("together Ana and Bo", "together Ana with Bo"),
    ("cover 9-5: at least 1", "cover 09:00-17:00: at least 1"),
    ("week begins on Sunday", "week starts Sun"),
    ("shift Call 06:00-10:00 next day", "shift Call 06:00-10:00+1"),
    ("shift Call 22:00-06:00 next day", "shift Call 22:00-06:00"),
    ("shift Home 17:00-08:00 on call", "shift Home 17:00-08:00 standby"),
    ("cover Night by Lead: at least 50 percent", "cover Night by Lead: at least 50%"),
    ("cover Early on Mon: exactly 0 instead", "cover Early on Mon instead: exactly 0"),
    ("total hours for Seniors: at most 9h", "total of hours among Seniors: at most 9h"),
]
RULES = [
    ("hours: at most 72h in 168h", "hours in any 168h: at most 72h"),
    ("hours between 12am and 6am: at most 9h", "hours between 00:00-06:00: at most 9h"),
    ("count of Night: at most 30% of work", "count of Night: at most 30% of count of work"),
    ("count of rests shorter than 11h: at most 1", "count of rests under 11h: at most 1"),
    ("run of Night: 2 or 4", "run of Night: one of 2, 4"),
    ("rest after 3+ Night: at least 46h", "rest after 3 or more Night: at least 46h"),
    ("every work on Sun needs off in 2 weeks", "each work on Sun needs off within 14 days"),
    ("rest: at least 11 hours", "rest: at least 11h"),
    ("rest: at least 11", "rest: at least 11h"),
    ("rest at least 2 days", "rest: at least 48h"),
    ("rest >= 11h", "rest: at least 11h"),
    ("hours: at most 37.5h per week", "hours per week: at most 37.5h"),
    ("hours: at most 37,5 hours a week cost 3", "hours per week: at most 37.5h cost 3"),
    ("hours: max 48 hrs in 7 days", "hours in any 7 days: at most 48h"),
    ("hours week: at most 40h", "hours per week: at most 40h"),
    ("off on 2027-02-05", "require off on 2027-02-05"),
    ("off on Mon cost 3", "prefer off on Mon cost 3"),
    ("forbid Early on weekends", "forbid Early on Sat..Sun"),
    ("forbid Early on weekdays", "forbid Early on Mon..Fri"),
    ("forbid Late Early", "forbid Late then Early"),
    ("forbid Late -> Early", "forbid Late then Early"),
    ("forbid Night Sat", "forbid Night on Sat"),
    ("forbid Night shift", "forbid Night"),
    ("forbid Nigth", "forbid Night"),
    ("forbid Night cost 5", "avoid Night cost 5"),
    ("forbid Night as no rest", 'forbid Night as "no rest"'),
    ("never Night", "forbid Night"),
    ("run of Night: at most 3 nights in a row", "run of Night: at most 3"),
    ("run work: exacly 5", "run of work: exactly 5"),
    ("count of Night: between 2 and 4", "count of Night: 2 to 4"),
    ("count of Night: fewer than 4 penalty 5", "count of Night: at most 3 cost 5"),
    ("leave from 2027-02-03 to 2027-02-05", "leave on 2027-02-03..2027-02-05"),
    ("leave on 25/02/2027 paid 7.5", "leave on 2027-02-25 paid 7.5h"),
    ("holiday on 3 February 2027", "leave on 2027-02-03"),
]


def applied(fix):
    start, end = fix.span
    return fix.at.source.text[:start] + fix.text + fix.at.source.text[end:]


def offers(line):
    return [fix.line for found in mistakes_in(WARD + line) for fix in found.fixes]


@pytest.mark.parametrize(
    ("written", "meant"), STATEMENTS + [tuple(f"for Ana {{ {each} }}" for each in pair) for pair in RULES]
)
def test_the_first_fix_is_what_was_meant(written, meant):
    (found,) = mistakes_in(WARD + written)
    fix = found.fixes[0]
    assert (fix.line, applied(fix)) == (meant, WARD + meant)
    parse_problem(WARD + meant)


def test_what_could_mean_several_things_is_offered_each_way():
    assert offers("dates D = 03/02/2027") == ["dates D = 2027-02-03", "dates D = 2027-03-02"]
    assert offers("staff Eve Lee: Full") == ['staff "Eve Lee": Full', "staff Eve, Lee: Full"]
    assert offers("cover Early: 3") == [f"cover Early: {how} 3" for how in ("at least", "exactly", "at most")]


@pytest.mark.parametrize(
    "line",
    [
        "for Ana { count of work: at most 3 nights }",
        "for Ana { hours: at most 3 days }",
        "for Ana { leave on 2027-02-30 }",
        "for Ana { forbid Zebra }",
        "shift Mid 09:00-25:00",
        "Each nurse should have two days off every week",
    ],
)
def test_nothing_is_offered_that_says_something_else(line):
    assert offers(line) == []
    assert "did you mean" not in str(mistakes_in(WARD + line)[0])


@pytest.mark.parametrize(
    ("word", "far"), [("Silva", "skills"), ("hours", "or"), ("off", "staff"), ("weekends", "Wed")]
)
def test_a_far_word_is_not_near(word, far):
    assert nearest(word, [far]) is None


def test_a_fix_in_a_statement_of_several_lines():
    (found,) = mistakes_in(WARD + "staff Eve,  # new\n    Tom Lee, Al: Full")
    assert applied(found.fixes[0]) == WARD + 'staff Eve,  # new\n    "Tom Lee", Al: Full'


def test_a_name_that_lacks_its_quotes_is_one_mistake():
    assert [found.at.line for found in mistakes_in(HEAD + 'staff Eve Lee\nfor "Eve Lee" { }')] == [8]


def test_check_shows_the_corrected_line_and_gives_it_as_data(tmp_path):
    path = write(tmp_path, {"w.rules": HEAD + "for Ana { rest: at least 11 hours }"})
    result = run("check", path, "--json")
    assert "= try: for Ana { rest: at least 11h }" in result.stderr
    (fix,) = json.loads(result.stdout)["diagnostics"][0]["fixes"]
    assert fix == {"file": str(path), "line": 8, "column": 28, "length": 6, "text": "h"}


@pytest.mark.parametrize(
    ("times", "meant"),
    [
        ("7:00-3:00", ["07:00-15:00", "19:00-03:00"]),
        ("09:00-05:00", ["09:00-17:00", "21:00-05:00"]),
        ("09:00-05:00 paid 20h", []),
        ("08:00-07:30", []),
        ("8:00-8:00", []),
        ("21:00-7:00", []),
    ],
)
def test_times_that_look_like_a_twelve_hour_clock(times, meant, tmp_path):
    warnings = load(write(tmp_path, {"w.rules": f"{HEAD}shift Mid {times}"})).warnings
    assert [fix.line for found in warnings for fix in found.fixes] == [f"shift Mid {each}" for each in meant]


def test_that_warning_stands_beside_errors_and_does_not_stop_fmt(tmp_path):
    path = write(tmp_path, {"w.rules": HEAD + "shift  Mid 7:00-3:00\nfor Anna { }"})
    assert re.findall(r"^\w+\[.*?]", run("check", path).stderr, re.MULTILINE) == [
        "warning[twelve-hour-clock]",
        "error[unknown-name]",
    ]
    assert run("fmt", path).exit_code == 0 and "shift Mid" in path.read_text()


@pytest.mark.parametrize("name", ["roster.xlsx", "staff.csv"])
def test_a_table_in_place_of_the_rules(name, tmp_path):
    (tmp_path / name).write_bytes(b"PK\3\4\0\0" if name.endswith("xlsx") else b"name,contract\nAna,Full\n")
    for result in (
        run("check", tmp_path / name),
        run("translate", tmp_path / name, "-o", tmp_path / "a.rules"),
    ):
        assert result.exit_code == 2 and result.stderr.count("error[") == 1
        assert "is a table" in result.stderr and "in a bundle" in result.stderr


TOKEN = re.compile(r'#.*|"[^"\n]*"|\w[\w:.-]*\w|\S')
TOKENS = [token for token in TOKEN.finditer(EVERYTHING) if not token[0].startswith("#")]
STRANGERS = [*'{}()",:;#-.=%', "9" * 30, "0", "é", "😀", "25:61", "2027-02-31", "none", "7am"]
DECLARING = re.compile(r"(?:period|shifts?|skill|dates|group|pattern|staff|contract|attribute)\b|.* as ")


def line_of(offset):
    return EVERYTHING.count("\n", 0, offset) + 1


def lines_to_blame(token, new):
    """Its own; or, for a brace, any of its block, since nothing shows where that should open or close."""
    if {token[0], new}.isdisjoint("{}#") and "{" not in new and "}" not in new and new != '"':
        return {line_of(token.start())}
    pieces = list(split(EVERYTHING))
    first = max([0, *(piece.start for piece in pieces if piece.opens and piece.start <= token.start())])
    last = min([len(EVERYTHING), *(p.end for p in pieces if p.kind == "close" and p.end > token.start())])
    return set(range(line_of(first), line_of(last) + 1))


@pytest.mark.parametrize("seed", range(40))
def test_damage_to_one_token_is_found_on_its_line(seed):
    chance = random.Random(seed)
    token = chance.choice(TOKENS)
    old, other = token[0], chance.choice([chance.choice(TOKENS)[0], chance.choice(STRANGERS)])
    new = chance.choice(["", other, other, f"{old} {old}", old[:-1], old[1:] + old[0], old.swapcase()])
    try:
        parse_problem(EVERYTHING[: token.start()] + new + EVERYTHING[token.end() :], "w.rules")
    except InputError as error:
        found = error.diagnostics
    else:
        return
    blamed = {at.line for each in found for at in (each.at, *(place for _, place in each.related))}
    if blamed.isdisjoint(lines_to_blame(token, new)):
        # A sound statement now declares something else, which shows only where the old name is used.
        line = EVERYTHING.split("\n")[line_of(token.start()) - 1]
        assert DECLARING.match(line) and all(re.match("unknown-name|no-", each.code) for each in found)
    for each in found:
        for fix in each.fixes[:1]:
            try:
                parse_problem(applied(fix), "w.rules")
            except InputError as error:
                assert str(each) not in map(str, error.diagnostics)
