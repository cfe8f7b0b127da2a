"""Rule text means what it says."""

import logging
from datetime import date

import lark
import pytest

from rosterdsl.language.text import grammar
from rosterdsl.language.text.printer import print_problem
from rosterdsl.loading.parser import parse_problem
from rosterdsl.model import expressions as ex
from rosterdsl.model import measures as ms
from rosterdsl.model import rules as ru
from rosterdsl.model import selectors as se
from rosterdsl.model.problem import Person, Shift
from tests.language.helpers import EVERYTHING, HEAD

EARLY, LATE, NIGHT = map(se.Shifts, ["Early", "Late", "Night"])
WORK, OFF = se.DayKind("work"), se.DayKind("off")
FRIDAY = se.Dates((se.WeekdayRange(4, 4),))
FIRST_DAYS = se.Dates((se.DateRange(date(2027, 2, 1), date(2027, 2, 3)),))


def at_most(value, form="plain"):
    return ms.Bound(None, ex.Number(value, form))


@pytest.mark.parametrize(
    ("text", "clause"),
    [
        ("run of work: at most 5", ru.Limit(ms.Run(WORK), at_most(5))),
        (
            'run of Night closed: 2 to 3 cost 10 flat as "blocks"',
            ru.Limit(
                ms.Run(NIGHT),
                ms.Bound(ex.Number(2), ex.Number(3)),
                closed=True,
                cost=ms.Cost(10, "flat"),
                name="blocks",
            ),
        ),
        (
            "hours in any 14 days: at most 37.5h cost 1 per minute",
            ru.Limit(ms.Hours(), at_most(2250, "duration"), ms.Scope("days", 14), cost=ms.Cost(1, per=1)),
        ),
        (
            "count of work on 2027-02-01 to 2027-02-03 to date: at most 1",
            ru.Limit(ms.Count(WORK, FIRST_DAYS), at_most(1), ms.Scope("to_date")),
        ),
        ("count of weekends worked: at most 2", ru.Limit(ms.WeekendCount(), at_most(2))),
        ("rest after last Night: at most 7h30m", ru.Limit(ms.Rest(NIGHT, True), at_most(450, "duration"))),
        (
            "avoid off on Fri then work cost 3",
            ru.Avoid((se.DatedEntry(OFF, FRIDAY), se.DatedEntry(WORK)), cost=ms.Cost(3)),
        ),
        (
            "require Early or not Late and work on Fri",
            ru.Prefer(se.DatedEntry(se.AnyOf((EARLY, se.AllOf((se.Not(LATE), WORK)))), FRIDAY)),
        ),
        ("require not (Early or Late)", ru.Prefer(se.DatedEntry(se.Not(se.AnyOf((EARLY, LATE)))))),
        ("leave on 2027-02-01..2027-02-03 paid 8h", ru.Leave(FIRST_DAYS, 480)),
        ("absent 22:00-24:00 on Fri", ru.Absent(se.ClockRange(1320, 0), FRIDAY)),
        ("weekend Fri..Mon whole", ru.Weekend(4, 0, True)),
    ],
)
def test_clauses(text, clause):
    assert parse_problem(f"{HEAD}for Ana {{ {text} }}").blocks[0].clauses == (clause,)


def test_cover_filters_come_in_either_order():
    text = "cover Early by Lead on Fri: at most 2\ncover Early on Fri by Lead: at most 2"
    assert parse_problem(HEAD + text).team_rules == (ru.Cover(EARLY, at_most(2), ("Lead",), FRIDAY),) * 2


def test_operators_bind_as_in_arithmetic():
    text = "attribute day.x { initialise 1 - 2 - 3 * 4 if not x < 5 and shift is Night or true else -x }"
    one, two, three, four, five = map(ex.Number, range(1, 6))
    x, is_night = ex.Reference(("x",)), ex.Is(ex.Reference(("shift",)), NIGHT)
    test = ex.Binary(
        "or", ex.Binary("and", ex.Unary("not", ex.Binary("<", x, five)), is_night), ex.Truth(True)
    )
    then = ex.Binary("-", ex.Binary("-", one, two), ex.Binary("*", three, four))
    assert parse_problem(HEAD + text).attributes[0].initialise == ex.Conditional(test, then, ex.Unary("-", x))


def test_ordinary_words_are_names():
    problem = parse_problem(
        "period 2027-02-01..2027-02-02\nshift D paid 8h\nshift day\nshift rest\n"
        "staff Mon, May, cost, on, 李明, Ольга, हिन्दी, offa\n"
        "attribute day.hours { initialise min(days, max) }\n"
        "for Mon, on, cost { forbid day then rest on Mon; count of D: at most 1 cost 2 }"
    )
    assert " ".join(person.name for person in problem.staff) == "Mon May cost on 李明 Ольга हिन्दी offa"
    assert problem.shifts == (Shift("D", paid=480), Shift("day"), Shift("rest"))
    assert problem.blocks[0].people == ("Mon", "on", "cost")


def test_quoted_names_have_escapes_and_one_unicode_form():
    problem = parse_problem(
        HEAD + 'staff "a \\"b\\" \\\\ #;{", Zoe\u0308\r\nfor "Zo\\u00eb" { forbid Night }'
    )
    assert problem.staff[3:] == (Person('a "b" \\ #;{'), Person("Zoë"))


def test_a_statement_goes_on_after_a_comma_or_in_parentheses():
    problem = parse_problem(
        HEAD + "staff Di,  # new\n\n  Ed\nfor Di\n{\n  forbid (Early or\n    Late\n  )\n}"
    )
    assert [person.name for person in problem.staff[3:]] == ["Di", "Ed"]
    assert problem.blocks[0].clauses[0].entries[0].entry == se.AnyOf((EARLY, LATE))


def test_every_form_prints_back_as_it_was_written():
    assert print_problem(parse_problem(EVERYTHING)) == EVERYTHING.partition("\n")[2]


def test_the_grammar_has_no_conflicts(caplog):
    with caplog.at_level(logging.WARNING, lark.logger.name):
        grammar.build_parser(debug=True)
    assert not caplog.records


@pytest.mark.parametrize("trouble", ["none", "damaged", "open to others", "not a folder"])
def test_the_parser_cache_is_used_only_when_it_is_sound(trouble, tmp_path, monkeypatch):
    built, builds = grammar.build_parser(), []
    monkeypatch.setattr(grammar, "build_parser", lambda: builds.append(1) or built)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    grammar.parser.__wrapped__()
    (cache,) = tmp_path.glob("*/grammar/*")
    if trouble == "damaged":
        cache.write_bytes(cache.read_bytes()[:500])
    elif trouble == "open to others":
        cache.parent.chmod(0o777)
    elif trouble == "not a folder":
        monkeypatch.setenv("XDG_CACHE_HOME", str(cache))
    assert grammar.parser.__wrapped__().parse("skill A", start="statement").data == "skills"
    assert len(builds) == (1 if trouble == "none" else 2)
