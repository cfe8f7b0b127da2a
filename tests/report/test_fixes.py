"""A misspelt word comes with a fix, which says what was meant and loads."""

import pytest

import rosterdsl
from rosterdsl.report.diagnostics import diagnostic_json, render_diagnostic

WARD = """period 2027-03-01 to 2027-03-07
shift Night 22:00-06:00 with load = 1
shift "last" 14:00-22:00
staff Ana, "St.John" with target = 5
"""


def mistake_in(path, text):
    path.write_text(text)
    with pytest.raises(rosterdsl.InputError) as raised:
        rosterdsl.load(path)
    (found,) = [each for each in raised.value.diagnostics if each.severity == "error"]
    return found


@pytest.mark.parametrize(
    ("line", "written", "meant"),
    [
        ("for Ana { forbid % }", "Nigth", "Night"),
        ("for Ana { forbid % }", '"Nigth"', '"Night"'),
        ("for Ana { forbid % }", '"wrok"', "work"),
        ("for Ana { forbid % }", "lastt", '"last"'),
        ("for % { forbid Night }", "StJohn", '"St.John"'),
        ("cover Night on %: at least 1", "weekends", "Sat..Sun"),
        ("timezone %", "Oslo", '"Europe/Oslo"'),
        ("for Ana { hours: at most % }", "40", "40h"),
        ("for Ana { count of work: at most %(1, 2) }", "mx", "max"),
        ("for Ana { count of work: at most person.% }", "targt", "target"),
        ("for Ana { on_stretch.%: at most 3 }", "dayz", "days"),
        ("attribute on_stretch.x { initialise 0; accumulate previous.% }", "dayz", "days"),
    ],
)
def test_the_fix_is_what_was_meant(tmp_path, line, written, meant):
    path, mended = tmp_path / "ward.rules", line.replace("%", meant)
    assert f"= try: {mended}" in render_diagnostic(mistake_in(path, WARD + line.replace("%", written)))
    path.write_text(WARD + mended)
    rosterdsl.load(path)


def test_yaml_gets_the_hint_but_no_fix_in_the_spelling_of_rule_text(tmp_path):
    text = "format: 1\nperiod: {first: 2027-03-01, last: 2027-03-07}\nshifts: [{name: Night}]\n"
    text += "staff: [{name: Ana}]\nteam_rules: [{cover: Nigth, bound: {at_least: 1}}]\n"
    found = diagnostic_json(mistake_in(tmp_path / "ward.yaml", text))
    assert (found["help"], found["fixes"]) == ("did you mean `Night`?", [])
