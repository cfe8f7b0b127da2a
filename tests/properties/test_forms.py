"""The random problems draw every form that the grammar has."""

from collections import defaultdict

from rosterdsl.language.text import syntax
from rosterdsl.language.text.grammar import parser
from tests.properties.test_closures import SEEDS

# These only say which file holds a statement, and tests/loading tries them.
ABOUT_FILES = {"use", "table", "table_kind", "text", "reading"}
# These make a ring of the period, which brute force on a line cannot judge.
ABOUT_RINGS = {"rotation", "REPEATS"}
# tests/compiler/test_shapes.py holds these to brute force, and to the same shifts listed one by one.
ABOUT_SHAPES = {"shape", "lengths", "shift_break", "paid_break", "times", "time", "worked"}
# These parse but mean nothing: a third shift on a day, and a third part of a dotted name.
ONLY_FOR_ITS_ERROR = ("cover_times", "with", "EACH")
REPEATS = ("__duty_star", "__reference_star", "__lengths_star", "__worked_star")


def name_of(production):
    return str(production.alias or production.origin.name)


def forms_of(productions):
    """Each named form with each part that it can have, and without each part that it can lack."""
    parts = defaultdict(set)
    for production in parser().rules:
        parts[name_of(production)] |= {symbol.name for symbol in production.expansion}
    return {
        (
            name_of(one),
            "with" if any(symbol.name == part for symbol in one.expansion) else "without",
            str(part),
        )
        for one in productions
        for part in parts[name_of(one)]
        if name_of(one) not in ABOUT_FILES
        and (ABOUT_RINGS | ABOUT_SHAPES).isdisjoint([name_of(one), part])
        and not name_of(one).startswith(REPEATS)
    }


def test_every_form_of_the_grammar_is_drawn(monkeypatch):
    used = set()
    syntax._parsed.cache_clear()  # or statements that earlier tests read are not parsed again

    def noting(production, build):
        return lambda children: used.add(production) or build(children)

    builders = parser().parse_interactive("", start="statement").parser_state.parse_conf.callbacks
    for production in parser().rules:
        monkeypatch.setitem(builders, production, noting(production, builders[production]))
    for kind, seeds in SEEDS.items():
        for seed in seeds:
            kind(seed, tiny=seed % 2 == 0)
    assert sorted(forms_of(parser().rules) - forms_of(used)) == [ONLY_FOR_ITS_ERROR]
